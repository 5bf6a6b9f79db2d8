//! Statements, and their indentation.

const WIDTH: usize = 100;

#[derive(Clone, Debug)]
pub enum Statement {
    /// An assignment or a comment, as it stands.
    Line(String),
    /// A call or the like, with what it applies to.
    Call(String, Vec<Statement>),
    /// As `Call`, with braces even round one child.
    Block(String, Vec<Statement>),
    If(String, Vec<Statement>, Vec<Statement>),
}

impl Statement {
    pub fn leaf(call: String) -> Self {
        Self::Call(call, Vec::new())
    }

    /// A chain of calls as one line, if it is only that.
    fn on_one_line(&self) -> Option<String> {
        match self {
            Self::Call(head, children) if head.len() <= WIDTH => match &children[..] {
                [] => Some(format!("{head};")),
                [only] => only
                    .on_one_line()
                    .map(|rest| format!("{head} {rest}"))
                    .filter(|line| line.len() <= WIDTH),
                _ => None,
            },
            _ => None,
        }
    }

    pub fn write(&self, depth: usize, out: &mut String) {
        match self {
            Self::Line(text) if text.starts_with("//") => line(depth, text, out),
            Self::Line(text) => wrapped(depth, text, out),
            Self::Call(head, children) => {
                match (
                    self.on_one_line().filter(|text| 4 * depth + text.len() <= WIDTH),
                    &children[..],
                ) {
                    (Some(text), _) => line(depth, &text, out),
                    (None, []) => wrapped(depth, &format!("{head};"), out),
                    (None, [only @ (Self::Call(..) | Self::Block(..))]) => {
                        wrapped(depth, head, out);
                        only.write(depth + 1, out);
                    }
                    _ => block(depth, head, children, out),
                }
            }
            Self::Block(head, children) => block(depth, head, children, out),
            Self::If(condition, yes, no) => {
                if yes.is_empty() && !no.is_empty() {
                    return Self::If(opposite(condition), no.clone(), Vec::new()).write(depth, out);
                }
                let head = format!("if ({condition})");
                if no.is_empty() {
                    return Self::Call(head, yes.clone()).write(depth, out);
                }
                wrapped(depth, &format!("{head} {{"), out);
                yes.iter().for_each(|child| child.write(depth + 1, out));
                block(depth, "} else", no, out);
            }
        }
    }
}

fn opposite(condition: &str) -> String {
    let is_word =
        |text: &str| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    match condition.split_once(" == ") {
        Some((left, right)) if is_word(left) && is_word(right) => format!("{left} != {right}"),
        _ if is_word(condition) => format!("!{condition}"),
        _ => format!("!({condition})"),
    }
}

fn block(depth: usize, head: &str, children: &[Statement], out: &mut String) {
    if children.is_empty() {
        return wrapped(depth, &format!("{head} {{}}"), out);
    }
    wrapped(depth, &format!("{head} {{"), out);
    children.iter().for_each(|child| child.write(depth + 1, out));
    line(depth, "}", out);
}

fn line(depth: usize, text: &str, out: &mut String) {
    out.extend(std::iter::repeat_n("    ", depth));
    out.push_str(text);
    out.push('\n');
}

/// Breaks a long line at spaces outside strings, choosing those that are least deep in brackets.
fn wrapped(depth: usize, text: &str, out: &mut String) {
    let room = WIDTH.saturating_sub(4 * depth + 4).max(60);
    let (mut start, mut nesting, mut in_string, mut escaped) = (0, 0, false, false);
    let mut breaks: Vec<(usize, i32)> = Vec::new();
    for (at, byte) in text.bytes().enumerate().filter(|_| text.len() > room + 4) {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b'(' | b'[' => nesting += 1,
            b')' | b']' => nesting -= 1,
            b' ' if !text[at..].starts_with(" {") => {
                let after_pause = text[..at].ends_with([',', ';', '?'])
                    || (nesting == 0 && text[..at].ends_with(['=', ')', ':']));
                breaks.push((at, nesting + if after_pause { 0 } else { 100 }));
            }
            _ => {}
        }
        if at - start > room {
            let late_enough = breaks.iter().filter(|candidate| candidate.0 > start + room / 5);
            if let Some(&(end, _)) = late_enough.rev().min_by_key(|candidate| candidate.1) {
                line(depth + usize::from(start > 0), &text[start..end], out);
                start = end + 1;
                breaks.retain(|candidate| candidate.0 > end);
            }
        }
    }
    line(depth + usize::from(start > 0), &text[start..], out);
}
