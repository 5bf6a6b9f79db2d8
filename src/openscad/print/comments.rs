//! The author's comments, each written once: above its line, or at the end of it.

use super::Printer;
use crate::openscad::ir::{CommentId, Reference};
use crate::openscad::layout::{Remarks, Statement as Layout};
use crate::openscad::spell;

impl<F> Printer<'_, F> {
    /// Those of `comments` that have not been written yet.
    pub(super) fn remarks(&mut self, comments: &[CommentId]) -> Remarks {
        let mut fresh = comments.to_vec();
        fresh.sort_unstable();
        fresh.retain(|&id| self.written_comments.insert(id));
        let mut remarks = Remarks::default();
        for comment in fresh.into_iter().map(|id| &self.file.comments.all[id]) {
            match &comment.lines[..] {
                [only] if comment.is_trailing && remarks.beside.is_none() => {
                    remarks.beside = Some(spell::comment(only));
                }
                lines => remarks.above.extend(lines.iter().map(|line| spell::comment(line))),
            }
        }
        remarks
    }

    /// As [`Self::remarks`], for those on `subject`.
    pub(super) fn remarks_on(&mut self, subject: Reference) -> Remarks {
        self.remarks(self.file.comments.on(subject))
    }

    /// What `write` gives, under the comments on the variables that it binds within its own line.
    pub(super) fn with_inner_remarks(&mut self, write: impl FnOnce(&mut Self) -> Layout) -> Layout {
        let outer = std::mem::take(&mut self.bound_in_line);
        let layout = write(self);
        let bound = std::mem::replace(&mut self.bound_in_line, outer);
        let about = bound
            .into_iter()
            .map(|id| self.file.comments.on(Reference::Variable(id)));
        layout.with_remarks(self.remarks(&Vec::from_iter(about.flatten().copied())))
    }

    /// The comments of the main file that have found no place.
    pub(super) fn stray_comments(&self) -> String {
        let mut text = String::new();
        for (id, comment) in self.file.comments.all.iter() {
            let Some(line) = comment.line.filter(|_| !self.written_comments.contains(&id)) else {
                continue;
            };
            for (offset, words) in comment.lines.iter().enumerate() {
                text += &spell::comment(&format!("Line {}: {words}", line + offset));
                text.push('\n');
            }
        }
        if !text.is_empty() {
            text.insert_str(0, "// Comments on lines of the script that leave nothing here:\n");
        }
        text
    }
}
