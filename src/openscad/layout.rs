//! Lines of text in blocks, with their indentation and their breaks.

const WIDTH: usize = 100;
const INDENT: &str = "    ";
/// However deep a line is indented, it has this much room.
const LEAST_ROOM: usize = 60;

/// A statement whose text has been written, and not yet laid out.
#[derive(Clone, Debug)]
pub enum Statement {
    /// An assignment or a comment, as it stands.
    Line(String),
    /// A call or the like, with what it applies to.
    Call(String, Vec<Statement>),
    /// As `Call`, with braces even round one child.
    Block(String, Vec<Statement>),
    /// A condition, and the two branches.
    If(String, Vec<Statement>, Vec<Statement>),
    /// What a list is assigned to, and its items, each of which starts a line.
    Table(String, Vec<String>),
    /// `function name(…) =`, and the steps of its body, which are lines and `Let`s.
    Function(String, Vec<Statement>),
    /// The lines of a `let`, with no commas.
    Let(Vec<Statement>),
    Remarked(Remarks, Box<Statement>),
}

/// The comments on a statement, with their marks.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    pub above: Vec<String>,
    /// For the end of its first line, if there is room.
    pub beside: Option<String>,
}

impl Remarks {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.above.is_empty() && self.beside.is_none()
    }

    /// Writes them round `text`, which is whole lines.
    fn write(&self, depth: usize, text: &str, out: &mut String) {
        let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
        let fits = |beside: &&String| first.len() + 1 + beside.chars().count() <= WIDTH;
        let beside = self.beside.as_ref().filter(fits);
        for remark in self
            .above
            .iter()
            .chain(self.beside.iter().filter(|_| beside.is_none()))
        {
            line(depth, remark, out);
        }
        match beside {
            Some(beside) => *out += &format!("{first} {beside}\n{rest}"),
            None => *out += text,
        }
    }
}

impl Statement {
    /// A call with no children.
    pub fn leaf(call: String) -> Self {
        Self::Call(call, Vec::new())
    }

    /// A transform or the like. The comments on a lone child move out to it, so that a chain of
    /// calls can stay on one line.
    pub fn chained(head: String, mut children: Vec<Self>) -> Self {
        let is_lone = children.len() == 1;
        match children.pop_if(|child| is_lone && matches!(child, Self::Remarked(..))) {
            Some(Self::Remarked(remarks, child)) => {
                Self::Call(head, vec![*child]).with_remarks(remarks)
            }
            _ => Self::Call(head, children),
        }
    }

    /// This with `remarks`, which come after any that it has.
    pub fn with_remarks(self, remarks: Remarks) -> Self {
        match self {
            _ if remarks.is_empty() => self,
            Self::Remarked(mut own, inner) => {
                own.above.extend(remarks.above);
                if remarks.beside.is_some() {
                    own.above.extend(std::mem::replace(&mut own.beside, remarks.beside));
                }
                Self::Remarked(own, inner)
            }
            _ => Self::Remarked(remarks, Box::new(self)),
        }
    }

    /// Whether the end of its first line is free for a comment.
    pub fn has_no_remark_beside(&self) -> bool {
        !matches!(self, Self::Remarked(Remarks { beside: Some(_), .. }, _))
    }

    /// This without its comments.
    pub fn bare(&self) -> &Self {
        match self {
            Self::Remarked(_, inner) => inner,
            _ => self,
        }
    }

    /// A step of a function as one line, if it has no comments.
    fn as_line(&self) -> Option<String> {
        match self {
            Self::Line(text) => Some(text.clone()),
            Self::Let(lines) => {
                let lines: Option<Vec<String>> = lines.iter().map(Self::as_line).collect();
                Some(format!("let ({})", lines?.join(", ")))
            }
            _ => None,
        }
    }

    /// A line with `ending` after it.
    fn ending_with(&self, ending: &str) -> Self {
        match self {
            Self::Line(text) => Self::Line(format!("{text}{ending}")),
            Self::Remarked(remarks, inner) => {
                inner.ending_with(ending).with_remarks(remarks.clone())
            }
            _ => self.clone(),
        }
    }

    /// Appends its lines to `out`, indented `depth` times.
    pub fn write(&self, depth: usize, out: &mut String) {
        match self {
            Self::Line(text) if text.starts_with("//") => line(depth, text, out),
            Self::Line(text) => wrapped(depth, text, out),
            Self::Call(head, children) => call(depth, head, children, out),
            Self::Block(head, children) => block(depth, head, children, out),
            Self::If(condition, then, otherwise) if otherwise.is_empty() => {
                call(depth, &format!("if ({condition})"), then, out);
            }
            Self::If(condition, then, otherwise) => {
                open_block(depth, &format!("if ({condition})"), then, out);
                else_branch(depth, otherwise, out);
            }
            Self::Function(head, steps) => function(depth, head, steps, out),
            Self::Let(lines) => match self.as_line().filter(|text| fits(depth, text)) {
                Some(text) => line(depth, &text, out),
                None => {
                    line(depth, "let (", out);
                    for (position, each) in lines.iter().enumerate() {
                        let comma = if position + 1 < lines.len() { "," } else { "" };
                        each.ending_with(comma).write(depth + 1, out);
                    }
                    line(depth, ")", out);
                }
            },
            Self::Remarked(remarks, inner) => {
                let mut text = String::new();
                inner.write(depth, &mut text);
                remarks.write(depth, &text, out);
            }
            Self::Table(head, rows) => {
                line(depth, &format!("{head} ["), out);
                for row in rows {
                    wrapped(depth + 1, &format!("{row},"), out);
                }
                line(depth, "];", out);
            }
        }
    }
}

fn fits(depth: usize, text: &str) -> bool {
    INDENT.len() * depth + text.len() <= WIDTH
}

/// What follows the open block of an `if`. A chain of them stays at one depth.
fn else_branch(depth: usize, mut otherwise: &[Statement], out: &mut String) {
    while let [Statement::If(condition, then, rest)] = otherwise {
        open_block(depth, &format!("}} else if ({condition})"), then, out);
        otherwise = rest;
    }
    match otherwise {
        [] => line(depth, "}", out),
        _ => block(depth, "} else", otherwise, out),
    }
}

fn function(depth: usize, head: &str, steps: &[Statement], out: &mut String) {
    let lines: Option<Vec<String>> = steps.iter().map(Statement::as_line).collect();
    let whole = lines.map(|lines| format!("{head} {}", lines.join(" ")));
    if let Some(whole) = whole.filter(|whole| fits(depth, whole)) {
        return line(depth, &whole, out);
    }
    wrapped(depth, head, out);
    for step in steps {
        step.write(depth + 1, out);
    }
}

/// A chain of calls as one line, if it is only that and fits in `room`.
fn on_one_line(head: &str, children: &[Statement], room: usize) -> Option<String> {
    let room = room.checked_sub(head.len() + 1)?;
    match children {
        [] => Some(format!("{head};")),
        [Statement::Call(next, rest)] => Some(format!("{head} {}", on_one_line(next, rest, room)?)),
        _ => None,
    }
}

fn call(depth: usize, head: &str, children: &[Statement], out: &mut String) {
    if let Some(text) = on_one_line(head, children, WIDTH.saturating_sub(INDENT.len() * depth)) {
        return line(depth, &text, out);
    }
    match children {
        [] => wrapped(depth, &format!("{head};"), out),
        [only @ (Statement::Call(..) | Statement::Block(..))] => {
            wrapped(depth, head, out);
            only.write(depth + 1, out);
        }
        _ => block(depth, head, children, out),
    }
}

fn block(depth: usize, head: &str, children: &[Statement], out: &mut String) {
    if children.is_empty() {
        return wrapped(depth, &format!("{head} {{}}"), out);
    }
    open_block(depth, head, children, out);
    line(depth, "}", out);
}

/// All of a block but its closing brace.
fn open_block(depth: usize, head: &str, children: &[Statement], out: &mut String) {
    wrapped(depth, &format!("{head} {{"), out);
    for child in children {
        child.write(depth + 1, out);
    }
}

fn line(depth: usize, text: &str, out: &mut String) {
    out.extend(std::iter::repeat_n(INDENT, depth));
    out.push_str(text);
    out.push('\n');
}

/// A space at which a line could be broken.
struct Break {
    at: usize,
    cost: i32,
}

/// Follows the strings and brackets of a line, byte by byte.
#[derive(Default)]
struct Scanner {
    nesting: i32,
    in_string: bool,
    is_escaped: bool,
}

impl Scanner {
    /// Takes in the byte of `text` at `at`, and gives the break there if there is one. The cheapest
    /// are those that come after a pause, and are least deep in brackets.
    fn advance(&mut self, text: &str, at: usize) -> Option<Break> {
        match text.as_bytes()[at] {
            _ if self.is_escaped => self.is_escaped = false,
            b'\\' => self.is_escaped = true,
            b'"' => self.in_string = !self.in_string,
            _ if self.in_string => {}
            b'(' | b'[' => self.nesting += 1,
            b')' | b']' => self.nesting -= 1,
            b' ' if !text[at..].starts_with(" {") => {
                let after_pause = text[..at].ends_with([',', ';', '?'])
                    || (self.nesting == 0 && text[..at].ends_with(['=', ')', ':']))
                    || is_after_clause(text, at);
                return Some(Break { at, cost: self.nesting + if after_pause { 0 } else { 100 } });
            }
            _ => {}
        }
        None
    }
}

/// Whether the space at `at` follows the `for (…)`, `if (…)` or `let (…)` of a list. After any
/// other closing bracket and a space comes an operator.
fn is_after_clause(text: &str, at: usize) -> bool {
    let starts_value = |next: char| next.is_alphanumeric() || "[(_$\"".contains(next);
    text[..at].ends_with(')') && text[at + 1..].starts_with(starts_value)
}

/// Writes `text` on as many lines as it needs. Those after the first are indented once more.
fn wrapped(depth: usize, text: &str, out: &mut String) {
    let room = WIDTH.saturating_sub(INDENT.len() * (depth + 1)).max(LEAST_ROOM);
    if text.len() <= room + INDENT.len() {
        return line(depth, text, out);
    }
    let mut scanner = Scanner::default();
    let mut breaks = Vec::new();
    let mut start = 0;
    for at in 0..text.len() {
        breaks.extend(scanner.advance(text, at));
        if at - start < room {
            continue;
        }
        let late_enough = breaks.iter().filter(|candidate| candidate.at > start + room / 5);
        if let Some(&Break { at: end, .. }) = late_enough.rev().min_by_key(|each| each.cost) {
            line(depth + usize::from(start > 0), &text[start..end], out);
            start = end + 1;
            breaks.retain(|candidate| candidate.at > end);
        }
    }
    line(depth + usize::from(start > 0), &text[start..], out);
}
