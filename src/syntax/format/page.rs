//! Chooses where lines break, in the manner of Oppen's printer.
//!
//! The `pretty` crate does that too. But a comment may end a line anywhere, and then white space
//! and indentation must wait for whatever comes next, which it cannot express.

use super::gap::Gap;

/// The most characters in a line, unless a comment or one long token makes more.
const WIDTH: usize = 100;
const INDENT: usize = 2;
/// The width of what cannot be on one line.
const TOO_WIDE: usize = WIDTH + 1;

/// Some of a script, before its lines are chosen.
pub enum Piece<'a> {
    /// A token, with the comments before it.
    Token(Gap<'a>, &'a str),
    Space,
    /// A line end if its group is broken, and otherwise a space or nothing.
    Break {
        or_space: bool,
    },
    /// So many line ends.
    LineEnds(usize),
    /// Only if its group is broken.
    LastComma,
    /// What is up to the matching `Close` is on one line if it fits, and is otherwise broken.
    Open,
    Close,
    Indent,
    Outdent,
}

/// The text so far, and the white space that is owed before more.
#[derive(Default)]
struct Page {
    text: String,
    column: usize,
    indent: usize,
    owes_space: bool,
    owed_lines: usize,
}

/// The text of `pieces`.
pub fn print(pieces: &[Piece]) -> String {
    let mut widths = group_widths(pieces).into_iter();
    let mut page = Page::default();
    let mut broken = vec![true];
    for piece in pieces {
        let is_broken = broken[broken.len() - 1];
        match *piece {
            Piece::Token(ref gap, text) => page.token(gap, text),
            Piece::Break { .. } if is_broken => page.owed_lines = page.owed_lines.max(1),
            Piece::Space | Piece::Break { or_space: true } => page.owes_space = true,
            Piece::LineEnds(count) => page.owed_lines = count,
            Piece::LastComma if is_broken => page.write(","),
            Piece::Break { .. } | Piece::LastComma => {}
            Piece::Open => {
                let Group { width, end } = widths.next().expect("each group was measured");
                let needed = page.next_column() + width + unbreakable_width(&pieces[end..]);
                broken.push(is_broken && needed > WIDTH);
            }
            Piece::Close => _ = broken.pop(),
            Piece::Indent => page.indent += INDENT,
            Piece::Outdent => page.indent -= INDENT,
        }
    }
    if !page.text.is_empty() {
        page.text.push('\n');
    }
    page.text
}

/// What a group takes on one line, and the position of its `Close`.
#[derive(Clone, Copy, Default)]
struct Group {
    width: usize,
    end: usize,
}

/// One for each `Open`, in order. Comments before a group's first token are not in it.
fn group_widths(pieces: &[Piece]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    // Each group that is open, with the running width at its start.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut with_no_token = 0;
    let mut total = 0;
    for (position, piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Token(gap, text) => {
                total += gap_width(gap);
                for (_, start) in open.iter_mut().rev().take(std::mem::take(&mut with_no_token)) {
                    *start += gap_width(gap);
                }
                total += text.chars().count();
            }
            Piece::Space | Piece::Break { or_space: true } => total += 1,
            Piece::LineEnds(_) => total += TOO_WIDE,
            Piece::Open => {
                open.push((groups.len(), total));
                groups.push(Group::default());
                with_no_token += 1;
            }
            Piece::Close => {
                let (group, start) = open.pop().expect("each `Close` has its `Open`");
                groups[group] = Group { width: total - start, end: position };
                with_no_token = with_no_token.saturating_sub(1);
            }
            Piece::Break { .. } | Piece::LastComma | Piece::Indent | Piece::Outdent => {}
        }
    }
    groups
}

fn gap_width(gap: &Gap) -> usize {
    if gap.breaks_line() {
        return TOO_WIDE;
    }
    gap.remarks.iter().map(|remark| remark.text.chars().count() + 1).sum()
}

/// What `pieces` take up to the first place where a line may end.
fn unbreakable_width(pieces: &[Piece]) -> usize {
    let mut width = 0;
    for piece in pieces {
        width += match piece {
            _ if width > WIDTH => break,
            Piece::Break { .. } | Piece::LineEnds(_) => break,
            Piece::Token(gap, _) if gap.breaks_line() => break,
            Piece::Token(gap, text) => gap_width(gap) + text.chars().count(),
            Piece::Space | Piece::LastComma => 1,
            Piece::Open | Piece::Close | Piece::Indent | Piece::Outdent => 0,
        };
    }
    width
}

impl Page {
    fn next_column(&self) -> usize {
        if self.owed_lines > 0 {
            self.indent
        } else {
            self.column + usize::from(self.owes_space)
        }
    }

    fn token(&mut self, gap: &Gap, text: &str) {
        let is_closer = matches!(text, ")" | "]" | "}");
        let starts_line =
            self.owed_lines > 0 || self.text.is_empty() || matches!(text, "else" | "{");
        // What only a comment pushes down is indented as the rest of a statement is.
        let of_remarks = self.indent + if is_closer || !starts_line { INDENT } else { 0 };
        let of_token = if is_closer { self.indent } else { of_remarks };
        let (mut lines, mut space) = (self.owed_lines, self.owes_space);
        let mut is_first_below = true;
        for remark in &gap.remarks {
            if remark.breaks == 0 {
                let is_snug = !remark.ends_line && self.text.ends_with(['(', '[']);
                self.put(0, !is_snug, 0, remark.text);
                space = !matches!(text, ")" | "]" | "," | ";" | "." | ":");
            } else {
                let is_at_top = is_first_below && self.text.ends_with(['(', '[', '{']);
                self.put(if is_at_top { 1 } else { remark.breaks }, false, of_remarks, remark.text);
                is_first_below = false;
            }
            lines = lines.max(usize::from(remark.ends_line));
        }
        if !is_first_below {
            lines = if is_closer { 1 } else { gap.breaks.max(1) };
        }
        // `1.` and `..5` would otherwise be read as `1`, `..` and `.5`.
        space |= self.text.ends_with('.') && text.starts_with('.');
        if !text.is_empty() {
            self.put(lines, space, of_token, text);
        }
        (self.owed_lines, self.owes_space) = (0, false);
    }

    /// Writes `text` after so many line ends and `indent`, or else after a `space`.
    fn put(&mut self, lines: usize, space: bool, indent: usize, text: &str) {
        if !self.text.is_empty() && lines > 0 {
            self.write(&("\n".repeat(lines) + &" ".repeat(indent)));
        } else if !self.text.is_empty() && space {
            self.write(" ");
        }
        self.write(text);
    }

    fn write(&mut self, text: &str) {
        self.text += text;
        self.column = match text.rsplit_once('\n') {
            Some((_, last_line)) => last_line.chars().count(),
            None => self.column + text.chars().count(),
        };
    }
}
