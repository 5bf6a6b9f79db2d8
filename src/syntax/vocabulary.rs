//! The words and signs that have a meaning of their own.

use super::Operator;

/// Declares an enum, some of whose variants are always written one way.
macro_rules! spelt_enum {
    (
        $(#[$doc:meta])*
        $name:ident { $($(#[$variant_doc:meta])* $variant:ident $(= $text:literal)?,)* }
    ) => {
        $(#[$doc])*
        ///
        /// See [`Self::spelt`] for the variants that are written one way.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)*
        }

        impl $name {
            const SPELLINGS: &[(Self, &str)] = &[$($((Self::$variant, $text),)?)*];

            /// The one that is written as `text`.
            pub fn spelt(text: &str) -> Option<Self> {
                match text {
                    $($($text => Some(Self::$variant),)?)*
                    _ => None,
                }
            }

            /// How it is written, which must be one way only.
            pub fn spelling(self) -> &'static str {
                let entry = Self::SPELLINGS.iter().find(|(variant, _)| *variant == self);
                entry.expect("only what is written one way is spelt out").1
            }
        }
    };
}

spelt_enum! {
    /// What a piece of text is. Trivia come first and words last, which the methods rely on.
    TokenKind {
        Space,
        LineComment,
        BlockComment,
        /// A character that means nothing.
        Stray,
        /// A string that its line does not close, or a comment that the file does not.
        Unterminated,

        /// The empty token at the end of every file.
        End,
        Int,
        Real,
        Str,

        Plus = "+",
        Minus = "-",
        Star = "*",
        Slash = "/",
        Percent = "%",
        Less = "<",
        LessEquals = "<=",
        Greater = ">",
        GreaterEquals = ">=",
        EqualsEquals = "==",
        BangEquals = "!=",
        Bang = "!",
        AndAnd = "&&",
        OrOr = "||",
        DotDot = "..",
        DotDotEquals = "..=",
        Dot = ".",
        Comma = ",",
        Semicolon = ";",
        Colon = ":",
        ColonEquals = ":=",
        Equals = "=",
        LeftParen = "(",
        RightParen = ")",
        LeftBracket = "[",
        RightBracket = "]",
        LeftBrace = "{",
        RightBrace = "}",

        Name,
        If = "if",
        Then = "then",
        Else = "else",
        While = "while",
        Do = "do",
        For = "for",
        In = "in",
        Fn = "fn",
        Return = "return",
        Param = "param",
        Use = "use",
        True = "true",
        False = "false",
    }
}

impl TokenKind {
    /// Whether the grammar passes over it.
    pub fn is_trivia(self) -> bool {
        self < Self::End
    }

    /// Whether it is trivia that is an error.
    pub fn is_stray(self) -> bool {
        matches!(self, Self::Stray | Self::Unterminated)
    }

    /// Whether it is an int or a real.
    pub fn is_number(self) -> bool {
        matches!(self, Self::Int | Self::Real)
    }

    /// How tightly it binds between two operands, if it can stand there.
    pub fn binding_power(self) -> Option<i64> {
        Some(match self {
            Self::OrOr => 0,
            Self::AndAnd => 1,
            Self::EqualsEquals | Self::BangEquals => 2,
            Self::Less | Self::LessEquals | Self::Greater | Self::GreaterEquals => 2,
            Self::DotDot | Self::DotDotEquals => 3,
            Self::Plus | Self::Minus => 4,
            Self::Star | Self::Slash | Self::Percent => 5,
            _ => return None,
        })
    }

    /// Whether it is a sign that works something out, or assigns it.
    pub fn is_operator(self) -> bool {
        self.binding_power().is_some() || matches!(self, Self::Bang | Self::ColonEquals)
    }

    /// Whether it is a name or a keyword. A term file makes no difference between them.
    pub fn is_word(self) -> bool {
        self >= Self::Name
    }

    /// Whether it is a word that a script cannot use as a name.
    pub fn is_keyword(self) -> bool {
        self > Self::Name
    }

    /// The text of each keyword.
    pub fn keywords<'a>() -> impl Iterator<Item = &'a str> {
        Self::SPELLINGS
            .iter()
            .filter(|(kind, _)| kind.is_keyword())
            .map(|&(_, text)| text)
    }
}

spelt_enum! {
    /// The word before the bracket, in a term file, of each form that is not an operator.
    Head {
        Seq = "seq",
        Assign = "assign",
        Deref = "deref",
        If = "if",
        While = "while",
        For = "for",
        And = "and",
        Or = "or",
        List = "list",
        Call = "call",
        Function = "fn",
        Return = "return",
        Param = "param",
        Use = "use",
        Frame = "frame",
    }
}

impl Head {
    /// Whether a name comes first in its brackets.
    pub fn has_subject(self) -> bool {
        match self {
            Self::Assign
            | Self::Deref
            | Self::For
            | Self::Call
            | Self::Function
            | Self::Param
            | Self::Use
            | Self::Frame => true,
            Self::Seq
            | Self::If
            | Self::While
            | Self::And
            | Self::Or
            | Self::List
            | Self::Return => false,
        }
    }
}

spelt_enum! {
    /// As [`Head`], for the forms whose operands stand in braces. `field(…)` is thus still a call.
    BracedHead {
        Record = "record",
        Field = "field",
        Comprehension = "comprehension",
        Turn = "turn",
        Collect = "collect",
        Yield = "yield",
    }
}

/// The built-in whose call on plain reals is how a term file spells a vector.
pub const VECTOR: &str = "vec";

/// The words that end a loop's turn, where they are not variables.
pub const LOOP_EXITS: [&str; 2] = ["break", "continue"];

/// The words that give a literal's type in a term file, as in `int32(3)`.
pub const WRAPPERS: [&str; 6] = ["int32", "real64", "bool", "string", "solid", "outline"];

/// The built-ins that may be called with no brackets.
pub const COMMANDS: [&str; 4] = ["init", "paint", "clear", "test"];

/// Whether `name(…)` is something other than a call of `name` in a term file.
pub fn is_reserved(name: &str) -> bool {
    Head::spelt(name).is_some() || WRAPPERS.contains(&name) || Operator::named(name).is_some()
}
