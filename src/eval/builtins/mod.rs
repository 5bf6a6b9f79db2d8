//! The one table of built-in functions. A row is one way to call one of them.

mod call;
mod commands;
mod maths;
mod outlines;
mod solids;
mod transforms;

use super::State;
use crate::diagnostic::{Problem, Result, counted, excerpt};
use crate::eval::{Term, Value};
use crate::model::Operation;
use crate::syntax::Name;
use Run::{Any, Promotion, Real, Whole};
use call::Call;
use std::sync::LazyLock;

/// Functions of one number are told apart, so that [`Row::quick`] can run them with no call.
#[derive(Clone, Copy)]
enum Run {
    Any(fn(&mut Call) -> Result<Value>),
    Real(fn(f64) -> f64),
    /// Rounds to an int.
    Whole(fn(f64) -> f64),
    Promotion,
}

/// A parameter that ends in `:` may be left out, and is given by name. One that ends in `…` takes any
/// number of arguments.
const TABLE: &[(&str, Run)] = &[
    ("cube(e, center:)", Any(solids::cube)),
    ("cube(x, y, z, center:)", Any(solids::cuboid)),
    ("box(x, y, z, center:)", Any(solids::cuboid)),
    ("sphere(r, segments:)", Any(solids::sphere)),
    ("sphere(x, y, z, r, segments:)", Any(solids::sphere_at)),
    ("cylinder(r, h, segments:, center:)", Any(solids::cylinder)),
    ("cylinder(x, y, z, r, segments:)", Any(solids::rod)),
    ("cone(r, h, top:, segments:, center:)", Any(solids::cone)),
    ("torus(r, R, segments:)", Any(solids::torus)),
    ("pyramid(e, h, center:)", Any(solids::pyramid)),
    ("tetrahedron(e, center:)", Any(solids::tetrahedron)),
    ("polyhedron(points, faces)", Any(solids::polyhedron)),
    ("import(path)", Any(solids::import)),
    ("circle(r, segments:)", Any(outlines::circle)),
    ("rect(x, y, center:)", Any(outlines::rect)),
    ("polygon(points)", Any(outlines::polygon)),
    ("text(string, size, font:)", Any(outlines::text)),
    ("offset(outline, d, segments:)", Any(outlines::offset)),
    ("extrude(outline, h, twist:, scale:, segments:)", Any(outlines::extrude)),
    ("revolve(outline, angle:, segments:)", Any(outlines::revolve)),
    ("translate(solid, x, y, z)", Any(transforms::translate)),
    ("translate(outline, x, y)", Any(transforms::translate)),
    ("rotate(solid, x, y, z)", Any(transforms::rotate)),
    ("rotate(outline, angle)", Any(transforms::turn)),
    ("scale(solid, x, y, z)", Any(transforms::scale)),
    ("scale(outline, x, y)", Any(transforms::scale)),
    ("scale(shape, k)", Any(transforms::scale_evenly)),
    ("mirror(solid, nx, ny, nz)", Any(transforms::mirror)),
    ("mirror(outline, nx, ny)", Any(transforms::mirror)),
    ("transform(shape, rows)", Any(transforms::transform)),
    ("color(solid, color)", Any(transforms::color)),
    ("union(shapes…)", Any(|call| transforms::combine(call, Operation::Union))),
    ("difference(shapes…)", Any(|call| transforms::combine(call, Operation::Difference))),
    ("intersection(shapes…)", Any(|call| transforms::combine(call, Operation::Intersection))),
    ("hull(shapes…)", Any(|call| transforms::combine(call, Operation::Hull))),
    ("minkowski(shapes…)", Any(|call| transforms::combine(call, Operation::Minkowski))),
    ("copy(shape)", Any(commands::copy)),
    ("remove(shapes…)", Any(commands::remove)),
    ("init()", Any(commands::clear)),
    ("init(w, h)", Any(commands::init)),
    ("clear()", Any(commands::clear)),
    ("paint()", Any(commands::paint)),
    ("paint(name)", Any(commands::paint)),
    ("segments(n)", Any(commands::segments)),
    ("test()", Any(|_| Ok(Value::Empty))),
    ("backend(name, a, b)", Any(commands::backend)),
    ("print()", Any(commands::print)),
    ("print(values…)", Any(commands::print)),
    ("assert(ok)", Any(commands::assert)),
    ("assert(ok, message)", Any(commands::assert)),
    ("require(ok)", Any(commands::require)),
    ("require(ok, message)", Any(commands::require)),
    ("volume(solid)", Any(commands::volume)),
    ("area(shape)", Any(commands::area)),
    ("bodies(solid)", Any(commands::bodies)),
    ("bounds(shape)", Any(commands::bounds)),
    ("int2real(n)", Promotion),
    ("real2int(x)", Whole(f64::trunc)),
    ("floor(x)", Whole(f64::floor)),
    ("ceil(x)", Whole(f64::ceil)),
    ("round(x)", Whole(f64::round)),
    ("sin(angle)", Real(crate::geometry::sin_degrees)),
    ("cos(angle)", Real(crate::geometry::cos_degrees)),
    ("tan(angle)", Real(maths::tan)),
    ("asin(x)", Real(|x| maths::degrees(x.asin()))),
    ("acos(x)", Real(|x| maths::degrees(x.acos()))),
    ("atan(x)", Real(|x| maths::degrees(x.atan()))),
    ("atan2(y, x)", Any(|call| maths::real_of_two(call, |y, x| maths::degrees(y.atan2(x))))),
    ("sqrt(x)", Real(f64::sqrt)),
    ("pow(x, y)", Any(|call| maths::real_of_two(call, f64::powf))),
    ("exp(x)", Real(f64::exp)),
    ("ln(x)", Real(f64::ln)),
    ("abs(x)", Any(maths::abs)),
    ("min(numbers…)", Any(|call| maths::extreme(call, std::cmp::Ordering::Less))),
    ("max(numbers…)", Any(|call| maths::extreme(call, std::cmp::Ordering::Greater))),
    ("str(values…)", Any(maths::str)),
    ("len(list)", Any(maths::len)),
    ("append(list, item)", Any(maths::append)),
];

pub struct Row {
    pub signature: &'static str,
    pub name: &'static str,
    /// The required ones first.
    pub parameters: Vec<&'static str>,
    pub required: usize,
    pub is_variadic: bool,
    run: Run,
}

pub static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let row = |&(signature, run): &(&'static str, Run)| {
        let mut words = signature.split(['(', ')', ',', ' ']).filter(|word| !word.is_empty());
        let name = words.next().unwrap_or_default();
        let required = words.clone().filter(|word| !word.ends_with(':')).count();
        let parameters = words.map(|word| word.trim_end_matches([':', '…'])).collect();
        Row {
            signature,
            name,
            parameters,
            required,
            is_variadic: signature.contains('…'),
            run,
        }
    };
    TABLE.iter().map(row).collect()
});

/// A row, and for each argument of a call the parameter that it is for.
#[derive(Clone)]
pub struct Binding {
    pub row: &'static Row,
    pub order: Vec<usize>,
}

pub fn names() -> impl Iterator<Item = &'static str> {
    ROWS.iter().map(|row| row.name)
}

pub fn exists(name: &str) -> bool {
    names().any(|known| known == name)
}

/// Our name for what OpenSCAD calls `name`.
pub fn ours_for_openscad(name: &str) -> Option<&'static str> {
    let pairs = [
        ("square", "rect"),
        ("linear_extrude", "extrude"),
        ("rotate_extrude", "revolve"),
        ("echo", "print"),
        ("multmatrix", "transform"),
        ("concat", "append"),
    ];
    pairs.iter().find(|pair| pair.0 == name).map(|pair| pair.1)
}

fn forms(name: &str) -> String {
    let forms: Vec<String> = ROWS
        .iter()
        .filter(|row| row.name == name)
        .map(|row| format!("`{}`", row.signature.replace(':', ": …")))
        .collect();
    format!("it is called as {}", forms.join(" or "))
}

/// Chooses a row from the shape of a call alone, so that it can be done before the call runs.
pub fn bind(name: &str, positional: usize, labels: &[Name]) -> Result<Binding> {
    let mut closest = None;
    for row in ROWS.iter().filter(|row| row.name == name) {
        let order = match labels.first() {
            None if row.is_variadic && positional > 0 => Ok((0..positional).collect()),
            Some(label) if row.is_variadic => {
                Err(Problem::new(format!("`{name}` takes no `{label}:`")))
            }
            _ => match_arguments(
                name,
                &row.parameters,
                row.required,
                |index| index < row.required,
                positional,
                labels,
            ),
        };
        match order {
            Ok(order) => return Ok(Binding { row, order }),
            Err(problem)
                if !labels.is_empty() && (closest.is_none() || row.required == positional) =>
            {
                closest = Some(problem)
            }
            Err(_) => {}
        }
    }
    let problem = closest.unwrap_or_else(|| {
        Problem::new(format!(
            "`{name}` cannot take {}",
            counted(positional, "argument", "arguments")
        ))
    });
    let guess = problem
        .help
        .as_ref()
        .map(|guess| format!("{guess} "))
        .unwrap_or_default();
    Err(problem.help(guess + &forms(name)))
}

/// For each argument, the parameter that it is for. The first `by_position` need no label.
pub fn match_arguments(
    callee: &str,
    parameters: &[&str],
    by_position: usize,
    required: impl Fn(usize) -> bool,
    positional: usize,
    labels: &[Name],
) -> Result<Vec<usize>> {
    if positional > by_position {
        return Err(Problem::new(format!(
            "`{callee}` cannot take {}",
            counted(positional, "argument", "arguments")
        )));
    }
    let mut order: Vec<usize> = (0..positional).collect();
    let mut given: Vec<bool> = (0..parameters.len()).map(|index| index < positional).collect();
    for label in labels {
        let unknown = || {
            Problem::new(format!("`{callee}` takes no `{}:`", excerpt(label)))
                .suggest(label, parameters.iter().copied())
        };
        let index = parameters
            .iter()
            .position(|parameter| *parameter == &**label)
            .ok_or_else(unknown)?;
        if std::mem::replace(&mut given[index], true) {
            return Err(Problem::new(format!("`{callee}` is given `{label}` twice")));
        }
        order.push(index);
    }
    match (0..parameters.len()).find(|&index| required(index) && !given[index]) {
        Some(missing) => {
            Err(Problem::new(format!("`{callee}` needs `{}` too", parameters[missing])))
        }
        None => Ok(order),
    }
}

impl Row {
    /// Whether it changes the shape that is its first parameter, and gives the same handle.
    pub fn changes_in_place(&self) -> bool {
        matches!(self.name, "translate" | "rotate" | "scale" | "mirror" | "transform" | "color")
    }

    /// The common cases of a function of one number. `None` leaves the case, or the error, to [`Binding::run`].
    #[inline(always)]
    pub fn quick(&self, argument: &Value) -> Option<Value> {
        match (self.run, argument) {
            (Promotion, &(Value::Int(number) | Value::Quotient(number, _))) => {
                Some(Value::Real(f64::from(number)))
            }
            (Real(function), Value::Int(_) | Value::Real(_)) => {
                Some(function(argument.as_number()?))
                    .filter(|result| result.is_finite())
                    .map(Value::Real)
            }
            (Whole(rounding), &Value::Real(number)) => {
                maths::as_int(rounding(number)).map(Value::Int)
            }
            _ => None,
        }
    }
}

impl Binding {
    /// Runs the built-in on the values of `call`'s operands.
    pub fn run(&self, state: &mut State, call: &Term, arguments: &mut [Value]) -> Result<Value> {
        self.run_from(state, call, 0, arguments)
    }

    /// `first` is the operand of `term` that the first argument came from.
    fn run_from(
        &self,
        state: &mut State,
        term: &Term,
        first: usize,
        arguments: &mut [Value],
    ) -> Result<Value> {
        let call = &mut Call { state, binding: self, arguments, term, first, subject: None };
        let result = match self.row.run {
            Any(run) => run(call),
            Real(function) => maths::real(call, function),
            Whole(rounding) => maths::whole(call, rounding),
            Promotion => maths::int2real(call),
        };
        result.map_err(|problem| problem.at(term.span))
    }
}

/// Binds the operation of a `backend` call, given which of its two operands are `empty`. To a
/// boolean `empty` is a solid; any other operation gets as few trailing ones as it can take.
pub fn bind_dropping_empties(name: &str, is_empty: [bool; 2]) -> Result<Binding> {
    let takes_shapes = ROWS
        .iter()
        .any(|row| row.name == name && row.parameters == ["shapes"]);
    let fewest = if takes_shapes {
        2
    } else {
        is_empty.iter().rposition(|empty| !empty).map_or(0, |last| last + 1)
    };
    (fewest..=2)
        .find_map(|count| bind(name, count, &[]).ok())
        .map_or_else(|| bind(name, fewest, &[]), Ok)
}

#[cfg(test)]
mod tests {
    use super::ROWS;

    /// The command's tests run those examples.
    #[test]
    fn the_manual_has_each_form_and_an_example_of_each_built_in() {
        let page = include_str!("../../../docs/language.md");
        let examples: Vec<&str> = page
            .split("```burin")
            .skip(1)
            .filter_map(|block| block.split("```").next())
            .collect();
        let words: Vec<&str> = examples
            .iter()
            .flat_map(|example| example.split(|letter: char| !letter.is_alphanumeric()))
            .collect();
        for row in ROWS.iter() {
            assert!(
                page.contains(&format!("`{}`", row.signature.trim_end_matches("()"))),
                "no form {}",
                row.signature
            );
            assert!(words.contains(&row.name), "no example of {}", row.name);
        }
    }
}
