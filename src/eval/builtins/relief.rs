//! `surface`, which makes a relief of a picture or of rows of numbers.

use super::{Call, Kind};
use crate::diagnostic::{Problem, Result};
use crate::eval::Value;
use crate::limits::{self, grouped};
use crate::model::relief::{Grid, Picture, Relief};
use crate::model::{Solid, Surfaces};
use std::path::Path;
use std::sync::Arc;

/// About how many steps' worth of time one sample takes to mesh.
const WORK_PER_SAMPLE: u64 = 50;

/// A relief. Each of its sizes is 1 mm unless it is given.
pub fn surface(call: &mut Call) -> Result<Value> {
    let pitch = call.optional("pitch", Call::size)?.unwrap_or(1.0);
    let height = call.optional("h", Call::size)?.unwrap_or(1.0);
    let base = call.optional("base", Call::size_or_zero)?.unwrap_or(1.0);
    let invert = call.optional("invert", Call::flag)?.unwrap_or(false);
    let grid = match call.value("source", Kind::Samples) {
        Value::Str(name) => {
            let path = call.state.program.path_from(call.term.span, &name);
            from_picture(call, &path, invert)?
        }
        Value::List(_) => from_rows(call, invert)?,
        other => return Err(call.wrong_type("source", "a file's name or a list of rows", &other)),
    };
    let surface = Relief { grid, pitch, height, base }.surface()?;
    call.new_solid(Solid::Surfaces(Arc::new(Surfaces::new(vec![surface], 0.0))))
}

fn from_picture(call: &mut Call, path: &Path, invert: bool) -> Result<Grid> {
    let span = call.span("source");
    let bytes = call.state.host.files().read(path, limits::PICTURE_BYTES);
    let bytes = bytes.map_err(|problem| problem.at(span))?;
    let picture = Picture::open(&bytes).map_err(|problem| in_file(path, problem).at(span))?;
    let [columns, rows] = picture.size();
    let size = size_for(call, [columns, rows])?;
    call.state.spend((bytes.len() + columns * rows) as u64)?;
    let grid = picture.into_grid(size, invert);
    let grid = grid.map_err(|problem| in_file(path, problem).at(span))?;
    if grid.is_level() {
        call.state.warn(span, "level picture", || {
            Problem::new("this picture gives a relief that is level all over").help(
                "white is high, and black and transparent are low; \
                 for black on transparent, give `invert: true`",
            )
        });
    }
    Ok(grid)
}

fn in_file(path: &Path, mut problem: Problem) -> Problem {
    problem.0.message = format!("{}: {}", path.display(), problem.message);
    problem
}

fn from_rows(call: &mut Call, invert: bool) -> Result<Grid> {
    let rows = call.list("source", Kind::Samples)?;
    let mut values = Vec::new();
    let mut columns = 0;
    for (number, row) in rows.iter().enumerate() {
        let row = read_row(call, row, number)?;
        if number > 0 && row.len() != columns {
            let complaint =
                format!("has {columns} numbers in row 0, and {} in row {number}", row.len());
            return Err(call.fault("source", complaint));
        }
        columns = row.len();
        values.extend(row.iter().map(|&value| if invert { 1.0 - value } else { value }));
    }
    let given = [columns, rows.len()];
    let size = size_for(call, given)?;
    Ok(Grid::resampled(given, size, |column, row| values[row * columns + column]))
}

fn read_row(call: &mut Call, row: &Value, number: usize) -> Result<Vec<f64>> {
    // Sums and sines that are meant to reach an end may pass it by this much.
    const SLACK: f64 = 1e-9;
    let items: Vec<Value> = match row {
        Value::List(items) => items.iter().cloned().collect(),
        Value::Vector(vector) => vector.reals().collect(),
        other => {
            let complaint = format!("must hold rows, and item {number} is {}", other.kind());
            return Err(call.fault("source", complaint));
        }
    };
    let mut values = Vec::with_capacity(items.len());
    for (column, item) in items.iter().enumerate() {
        let found = match call.state.promote(item).filter(|_| !item.is_handle()) {
            Some(value) if (-SLACK..=1.0 + SLACK).contains(&value) => {
                values.push(value.clamp(0.0, 1.0));
                continue;
            }
            Some(value) => value.to_string(),
            None => item.kind().to_string(),
        };
        let complaint =
            format!("must hold numbers from 0 to 1, and item {column} of row {number} is {found}");
        return Err(call
            .fault("source", complaint)
            .help("`h:` gives the height that 1 stands for"));
    }
    Ok(values)
}

/// The columns and rows of the relief from a source that has those `given`, counted as work.
fn size_for(call: &mut Call, given @ [columns, rows]: [usize; 2]) -> Result<[usize; 2]> {
    if columns < 2 || rows < 2 {
        let complaint = format!("must have at least 2 × 2 samples, not {columns} × {rows}");
        return Err(call.fault("source", complaint));
    }
    let allowed = 2..=limits::RELIEF_SIDE as u32;
    let asked = call.optional("columns", |call, name| call.count(name, allowed))?;
    let [columns, rows] = asked.map_or(given, |asked| {
        let in_proportion = (rows as f64 * f64::from(asked) / columns as f64).round();
        [asked as usize, (in_proportion as usize).max(2)]
    });
    if columns.max(rows) > limits::RELIEF_SIDE || columns * rows > limits::RELIEF_SAMPLES {
        let problem = Problem::new(format!(
            "a relief of {columns} × {rows} is past the limit of {} samples, or {} a side",
            grouped(limits::RELIEF_SAMPLES),
            grouped(limits::RELIEF_SIDE),
        ));
        return Err(problem.help(
            "resample it with `columns:`; `columns: 500, pitch: 0.2` is 100 mm wide, \
             and finer than a nozzle",
        ));
    }
    call.state.spend(WORK_PER_SAMPLE * (columns * rows) as u64)?;
    Ok([columns, rows])
}
