//! Every reason for fixing a parameter, with what to change. A test holds the manual to this list.

/// Declares the reasons, each with its cause and its advice.
macro_rules! reasons {
    ($($name:ident { $cause:literal, $advice:literal })*) => {
        /// Why something cannot be left for OpenSCAD to work out.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Reason {
            $(#[doc = $cause] $name,)*
        }

        impl Reason {
            /// Each of them.
            #[cfg(test)]
            const ALL: &[Self] = &[$(Self::$name,)*];

            /// Completes "it …", said of a parameter.
            pub fn cause(self) -> &'static str {
                match self {
                    $(Self::$name => $cause,)*
                }
            }

            /// Completes "to keep it, …".
            pub fn advice(self) -> &'static str {
                match self {
                    $(Self::$name => $advice,)*
                }
            }
        }
    };
}

reasons! {
    Measured {
        "feeds a measurement that has no closed form",
        "work the number out from the parameters, or measure the shape before it is cut, \
         twisted or intersected"
    }
    Placed {
        "shapes what is placed by bounds that have no closed form",
        "place it with `translate`, or align it before it is cut, twisted or intersected"
    }
    RevolvedSize {
        "shapes an outline whose size sets the segments of `revolve`",
        "give `revolve` its `segments:`"
    }
    Rounding {
        "feeds a fillet or a chamfer that is written as points",
        "round a box, a cylinder or a polygon first, and cut, join or extrude it afterwards"
    }
    SweptOutline {
        "shapes the outline of a sweep, a loft or a helix, whose points OpenSCAD cannot work \
         out",
        "make the outline a circle, a rectangle or a polygon, or one cut from another"
    }
    Wrapped {
        "shapes a solid that is wrapped",
        "keep it out of what `wrap` is given, and join that part on afterwards"
    }
    Projected {
        "shapes a solid's outline",
        "draw the outline itself, and make the solid from it"
    }
    Relief {
        "shapes a relief, which is written as points",
        "give `surface` constants, and `scale` what it makes"
    }
    BentFaces {
        "shapes a polyhedron whose faces are not flat",
        "split those faces into triangles"
    }
    Shaping {
        "feeds `text` in a script or a font that a table of glyphs cannot set",
        "use precomposed letters that run left to right, and the built-in font"
    }
    Choice {
        "chooses a file, a font, a weight, an anchor, edges, corners or the operation of \
         `backend`",
        "write a call for each choice, under an `if`"
    }
    Painted {
        "decides what is painted or cleared",
        "move `paint`, `clear` and `init` out of the `if`, the loop or the function"
    }
    Exported {
        "decides what is exported",
        "give the part a constant name, or convert without `--part`"
    }
    OperandCount {
        "decides how many solids are intersected or cut from",
        "give the first operand by itself, and intersect a constant number of solids"
    }
    MissingOperand {
        "decides whether an operand of `minkowski` is there",
        "put the `if` round the whole call"
    }
    Aliased {
        "decides which solid a variable holds",
        "give the variable a `copy`, or use only that variable afterwards"
    }
    Compared {
        "shapes a solid that is compared with another",
        "keep a bool beside the solid, and test that"
    }
    Dimensions {
        "decides whether a shape is an outline or a solid",
        "extrude the outline inside its own branch"
    }
    SolidList {
        "decides what a list of solids holds, and that is read item by item",
        "loop over the numbers that make the solids, and only unite or subtract the list"
    }
    SolidRecord {
        "is in a record that holds solids",
        "keep the numbers in the record, and make the solids from it"
    }
    UncertainType {
        "decides what type a value has",
        "give each branch and item the same type: all vectors, all lists, or records of the \
         same fields"
    }
    Division {
        "decides whether a division is of ints or of reals",
        "write its numbers with a decimal point"
    }
    Counter {
        "decides whether a loop counts in ints",
        "start the counter and step it with the same kind of number"
    }
    Spelling {
        "is made into a string, which OpenSCAD would spell otherwise",
        "put only ints and strings in `str`, or use the string only as a message"
    }
    NoFunction {
        "is used in a way that OpenSCAD has no function for",
        "give the built-in plain numbers, or a list of them"
    }
    Unassigned {
        "decides whether a variable or the count of segments is set",
        "set it before the `if` too"
    }
    WouldFail {
        "decides whether a line runs that would fail",
        "mend that line, or rule those values out with `require`"
    }
    Entangled {
        "steers a loop whose turns build on each other",
        "make each turn's solid from the loop's counter, not from an earlier turn's solid"
    }
    LastTurn {
        "steers a loop whose last turn sets a value",
        "set the value again after the loop"
    }
    Recursion {
        "steers a recursion that OpenSCAD cannot express",
        "have the function return one solid or one value, and change nothing else"
    }
    HandleAsNumber {
        "is in a script that uses handles as numbers",
        "keep each solid in a variable, and do no arithmetic on it"
    }
    TermOnly {
        "is in a term that jumps out of an expression, or assigns inside a comprehension",
        "make that a statement of its own"
    }
    TooLarge {
        "is in a script that is too long to unroll",
        "shorten its loops or its nesting, or write each turn from the counter alone"
    }
}

#[cfg(test)]
mod tests {
    use super::Reason;

    #[test]
    fn the_manual_has_each_reason_and_no_other() {
        let manual = include_str!("../../../docs/openscad.md");
        let (_, rest) = manual.split_once("| It | To keep it |\n|---|---|\n").unwrap();
        let rows = Vec::from_iter(rest.lines().take_while(|line| !line.is_empty()));
        let row = |reason: &Reason| format!("| {} | {} |", reason.cause(), reason.advice());
        assert_eq!(rows, Vec::from_iter(Reason::ALL.iter().map(row)));
    }
}
