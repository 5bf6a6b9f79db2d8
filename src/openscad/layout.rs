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
}

impl Statement {
    /// A call with no children.
    pub fn leaf(call: String) -> Self {
        Self::Call(call, Vec::new())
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
                block(depth, "} else", otherwise, out);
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
                    || (self.nesting == 0 && text[..at].ends_with(['=', ')', ':']));
                return Some(Break { at, cost: self.nesting + if after_pause { 0 } else { 100 } });
            }
            _ => {}
        }
        None
    }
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
        if at - start <= room {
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
