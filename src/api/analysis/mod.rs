//! What an editor asks about a script.

mod positions;

pub use positions::Position;

use super::threads::on_large_stack;
use super::{Error, Workspace};
use crate::diagnostic::{Problem, Span};
use crate::editing::{Forms, Index, Mention, Role, Suggestion};
use crate::eval::{Form, Program, standard};
use crate::limits;
use crate::syntax::{NodeKind, SourceFile, TokenKind};
use positions::{Counter, offset_of};
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// A script as it stands in an editor, errors and all. Nothing is run.
pub struct Analysis {
    index: Index,
    workspace: Workspace,
}

/// A stretch of some file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// As [`Files::identity`](crate::Files::identity) gives it, or one such as `std:gears`.
    pub path: PathBuf,
    /// Where in it.
    pub range: Range<Position>,
    /// All of its text, if it is a module of the standard library and so in no file.
    pub built_in_text: Option<&'static str>,
}

/// Something that a script defines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Symbol {
    /// Its name.
    pub name: String,
    /// What it is.
    pub role: Role,
    /// Where that name is.
    pub place: Range<Position>,
    /// The whole statement.
    pub whole: Range<Position>,
    /// A function's parameters and variables.
    pub children: Vec<Symbol>,
}

/// What a name in a script stands for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// Where the name is.
    pub range: Range<Position>,
    /// Each way to call it or else its definition, with its help or comment, which may be empty.
    pub entries: Vec<(String, String)>,
}

impl Workspace {
    /// Reads a script for an editor. It fails only if the file cannot be read, or is no script.
    pub fn analyse(&self, path: impl AsRef<Path>) -> Result<Analysis, Error> {
        let path = path.as_ref();
        let bytes = self.read_input(path, limits::SOURCE_BYTES).map_err(Error::unplaced)?;
        on_large_stack(|| {
            let mut program = Program::default();
            match program.load_what_is_sound(path, &bytes, self) {
                Ok(()) => Ok(Analysis { index: Index::new(program), workspace: self.clone() }),
                Err(problems) => Err(Error { problems, sources: program.sources }),
            }
        })
    }
}

impl Analysis {
    fn file(&self) -> &SourceFile {
        self.index.program.sources.file(Span::default())
    }

    fn range(&self, span: Span) -> Range<Position> {
        Counter::new(self.index.program.sources.file(span)).range(span)
    }

    fn mention_at(&self, position: Position) -> Option<&Mention> {
        self.index.mention_at(offset_of(self.file(), position))
    }

    fn location(&self, span: Span) -> Location {
        let file = self.index.program.sources.file(span);
        Location {
            path: self.identity_of(file),
            range: self.range(span),
            built_in_text: file.path.to_str().and_then(standard::text_of),
        }
    }

    /// As [`Location::path`].
    fn identity_of(&self, file: &SourceFile) -> PathBuf {
        match file.path.to_str().and_then(standard::text_of) {
            Some(_) => file.path.clone(),
            None => self.workspace.files.identity(&file.path),
        }
    }

    /// `None` if this script does not read that file.
    fn span_of(&self, location: &Location) -> Option<Span> {
        let program = &self.index.program;
        let mut files = program.units.iter().map(|unit| program.sources.file(unit.term.span));
        let file = files.find(|file| self.identity_of(file) == location.path)?;
        let start = offset_of(file, location.range.start);
        Some(Span { start, end: offset_of(file, location.range.end).max(start) })
    }

    /// Of spans of the main file, in order.
    fn ranges(&self, spans: impl IntoIterator<Item = Span>) -> Vec<Range<Position>> {
        let mut counter = Counter::new(self.file());
        spans.into_iter().map(|span| counter.range(span)).collect()
    }

    /// Each word, literal, operator and comment, in order. None has a line end in it.
    pub fn highlights(&self) -> Vec<(Range<Position>, Role)> {
        let mut counter = Counter::new(self.file());
        let mut mentions = self.index.mentions.iter();
        let mut found = Vec::new();
        for token in self.index.tree().root().tokens() {
            let trivia = token.trivia().map(|piece| (piece.kind, piece.span));
            for (kind, span) in trivia.chain([(token.kind(), token.span())]) {
                let role = match kind {
                    TokenKind::Name => mentions.next().map(|mention| mention.role),
                    TokenKind::LineComment | TokenKind::BlockComment => Some(Role::Comment),
                    TokenKind::Str => Some(Role::String),
                    _ if kind.is_number() => Some(Role::Number),
                    _ if kind.is_keyword() => Some(Role::Keyword),
                    _ => kind.is_operator().then_some(Role::Operator),
                };
                let Some(role) = role else { continue };
                let mut start = span.start;
                for line in self.file().slice(span).split('\n') {
                    let end = start + line.len() as u32;
                    found.extend((start < end).then(|| (counter.range(Span { start, end }), role)));
                    start = end + 1;
                }
            }
        }
        found
    }

    /// Its parameters, top-level variables and functions, in order.
    pub fn symbols(&self) -> Vec<Symbol> {
        let (mut of_names, mut of_statements) =
            (Counter::new(self.file()), Counter::new(self.file()));
        let mut symbols = Vec::new();
        for statement in self.index.tree().root().children() {
            let whole = of_statements.range(statement.span());
            let is_function = statement.kind() == NodeKind::Function;
            let mentions = self.index.mentions_in(statement.span()).iter();
            let defined = mentions
                .filter(|own| own.definition == Some(own.span) && (is_function || own.is_global));
            let mut own = Vec::from_iter(defined.map(|mention| {
                let place = of_names.range(mention.span);
                let is_inner = is_function && mention.role != Role::Function;
                Symbol {
                    name: self.file().slice(mention.span).to_owned(),
                    role: mention.role,
                    whole: if is_inner { place.clone() } else { whole.clone() },
                    place,
                    children: Vec::new(),
                }
            }));
            if own.first().is_some_and(|first| first.role == Role::Function) {
                own[0].children = own.split_off(1);
            }
            symbols.append(&mut own);
        }
        symbols
    }

    /// What the name at `position` is.
    pub fn explain(&self, position: Position) -> Option<Explanation> {
        let mention = self.mention_at(position)?;
        let entries = self.index.explain(mention);
        (!entries.is_empty()).then(|| Explanation { range: self.range(mention.span), entries })
    }

    /// Where the name at `position` is defined, or the start of the file that a `use` there names.
    pub fn definition(&self, position: Position) -> Option<Location> {
        if let Some(mention) = self.mention_at(position) {
            return Some(self.location(mention.definition?));
        }
        let (program, offset) = (&self.index.program, offset_of(self.file(), position));
        let mut statements = program.units[0].term.statements().into_iter();
        let statement =
            statements.find(|each| (each.span.start..=each.span.end).contains(&offset))?;
        let Form::Use { path } = &statement.form else { return None };
        let start = program
            .sources
            .file(program.units[*program.units[0].uses.get(path)?].term.span)
            .base;
        Some(self.location(Span { start, end: start }))
    }

    /// What could be written at `position`, likeliest first, and what it would replace.
    pub fn suggestions(&self, position: Position) -> (Range<Position>, Vec<Suggestion>) {
        let end = offset_of(self.file(), position);
        let (start, suggestions) = self.index.suggestions(end);
        (self.range(Span { start, end }), suggestions)
    }

    /// The ways to finish the call whose brackets `position` is in.
    pub fn forms(&self, position: Position) -> Option<Forms> {
        self.index.forms_at(offset_of(self.file(), position))
    }

    /// The place that stands for the name at `position` in [`Self::uses`]. A built-in has none.
    pub fn subject(&self, position: Position) -> Option<Location> {
        Some(self.location(self.mention_at(position)?.identity?))
    }

    /// Where this script names what some script's [`Self::subject`] gave, in order.
    pub fn uses(&self, subject: &Location) -> Vec<Range<Position>> {
        let Some(identity) = self.span_of(subject) else { return Vec::new() };
        self.ranges(self.index.mentions_of(identity).map(|mention| mention.span))
    }

    /// The name at `position`, and the place that stands for it in [`Self::renames`]. It fails if
    /// that cannot be renamed.
    pub fn renamable(&self, position: Position) -> Result<(Range<Position>, Location), Error> {
        let mention = self
            .mention_at(position)
            .ok_or_else(|| Problem::new("there is no name here"));
        let found = mention.and_then(|mention| Ok((mention.span, self.index.renamable(mention)?)));
        let (name, identity) = found.map_err(Error::unplaced)?;
        Ok((self.range(name), self.location(identity)))
    }

    /// What must become `name` in this script, to rename what some script's [`Self::renamable`]
    /// gave. It fails if the script would then mean something else.
    pub fn renames(&self, subject: &Location, name: &str) -> Result<Vec<Range<Position>>, Error> {
        let Some(identity) = self.span_of(subject) else { return Ok(Vec::new()) };
        Ok(self.ranges(self.index.renames(identity, name).map_err(Error::unplaced)?))
    }
}

impl fmt::Debug for Analysis {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_tuple("Analysis").field(&self.file().path).finish()
    }
}
