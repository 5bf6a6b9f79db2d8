//! The constants at the head of a file.

use super::{Printer, comment, text_of};
use crate::openscad::ir::{Assignment, Expr, Reference};
use crate::openscad::layout::Statement as Layout;

/// A list with fewer items may be a point, and many of those share a line.
const SHORTEST_ROW: usize = 4;
/// A table with fewer rows is short enough to read as a line.
const FEWEST_ROWS: usize = 3;

impl<F> Printer<'_, F> {
    /// The text of `constants`, with the positions of fields set apart at the top.
    pub(super) fn constants(&mut self, constants: &[Assignment]) -> String {
        let is_position = |each: &Assignment| self.file.field_positions.contains(&each.variable);
        let (mut positions, others): (Vec<_>, Vec<_>) =
            constants.iter().cloned().partition(is_position);
        positions.sort_by_key(|each| each.value.as_literal().and_then(|value| value.as_int()));
        let mut text = String::new();
        if !positions.is_empty() {
            text +=
                &text_of(&[comment("Where each field is, in the lists that stand for records")]);
            text += &text_of(&self.assignments(&positions, ";"));
            text += if others.is_empty() { "" } else { "\n" };
        }
        for constant in others {
            text += &match rows_of(&constant.value) {
                Some(rows) => text_of(&[self.table(&constant, &rows)]),
                None => text_of(&self.assignments(&[constant], ";")),
            };
        }
        text
    }

    fn table(&mut self, constant: &Assignment, rows: &[Expr]) -> Layout {
        let remarks = self.remarks_on(Reference::Variable(constant.variable));
        let head = format!("{} =", self.names.variable(constant.variable));
        let table = self.with_inner_remarks(|this| {
            Layout::Table(head, rows.iter().map(|row| this.expr(row)).collect())
        });
        table.with_remarks(remarks)
    }
}

/// The rows of `value`, if it reads best with a line for each.
fn rows_of(value: &Expr) -> Option<Vec<Expr>> {
    let is_row = |row: &Expr| row.written_items().is_some_and(|items| items.len() >= SHORTEST_ROW);
    value
        .written_items()
        .filter(|rows| rows.len() >= FEWEST_ROWS && rows.iter().all(is_row))
}
