//! Errors and warnings, with the places that they point at.

/// A stretch of text. The files of one program share a numbering of bytes, so it names a file too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this one to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end.max(self.start) }
    }

    /// The empty place just after this one.
    pub fn after(self) -> Self {
        Self { start: self.end, end: self.end }
    }
}

/// An error or a warning. Helpers make one with no place, and whoever knows the place adds it.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem(pub Box<Details>);

/// What a [`Problem`] holds. It is boxed, so that a `Result` stays small.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Details {
    pub message: String,
    pub help: Option<String>,
    pub span: Option<Span>,
    /// The calls that led here, innermost first.
    pub calls: Vec<(String, Span)>,
    pub cause: Cause,
    /// The edit that `help` describes, if it is a plain one.
    pub fix: Option<(Mistake, String)>,
}

/// The text that a fix replaces.
#[derive(Clone, Debug, PartialEq)]
pub enum Mistake {
    At(Span),
    /// This word, if it stands just once in the problem's place.
    Word(String),
}

/// What `burin test` and the evaluators need to tell apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cause {
    #[default]
    Other,
    /// A `require`, or a range that depends on another parameter, turned the values down.
    Rejected,
    OutOfSteps,
    Cancelled,
    /// A warning that the part is past one of a printer's limits.
    Printer(Limit),
}

/// What a part may ask too much of a printer in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Bed,
    Wall,
    Gap,
    Overhang,
    Floating,
}

/// What nearly every stage returns.
pub type Result<T, E = Problem> = std::result::Result<T, E>;

impl Problem {
    /// With no place and no help yet.
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), ..Details::default() }))
    }

    /// Gives a way out, in place of any that it had.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Gives the place, unless a more exact one is known already.
    pub fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// Says that `text` in place of `span` mends it.
    pub fn fix(mut self, span: Span, text: impl Into<String>) -> Self {
        self.0.fix = Some((Mistake::At(span), text.into()));
        self
    }

    /// Says that `text` in place of `word` mends it, where its place is not known yet.
    pub fn fix_word(mut self, word: &str, text: impl Into<String>) -> Self {
        self.0.fix = Some((Mistake::Word(word.to_owned()), text.into()));
        self
    }

    /// Says what kind of failure it is.
    pub fn because(mut self, cause: Cause) -> Self {
        self.0.cause = cause;
        self
    }

    /// Suggests the nearest of `known` to the misspelt `name`, if one is near.
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, known) {
            Some(best) => self.help(format!("did you mean `{best}`?")).fix_word(name, best),
            None => self,
        }
    }
}

impl std::ops::Deref for Problem {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

/// The one of `known` that `name` is most likely a slip for, if any is near enough.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    let allowed = length.div_ceil(3).min(length.saturating_sub(1)).min(3);
    let lower = name.to_lowercase();
    let alike = known
        .into_iter()
        .filter(|other| length < 100 && *other != name && other.len().abs_diff(name.len()) <= 6);
    let scored = alike.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    scored
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, other)| other)
}

/// Users' text for the inside of a message, cut short if it is long.
pub fn excerpt(text: &str) -> String {
    excerpt_of(text, 80)
}

/// `text`, or if it has more characters than `longest`, so many and an ellipsis.
pub fn excerpt_of(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Whether a terminal or an editor would act on `character`, not show it.
pub fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{fffe}' | '\u{ffff}')
}

/// `text` with whatever a terminal would act on spelt out. Line ends and tabs stay.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) && !matches!(character, '\n' | '\t') {
            shown.extend(character.escape_unicode());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// "1 body", "2 bodies".
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{} {}", crate::limits::grouped(count), if count == 1 { one } else { many })
}
