//! `text`. Static text is written as points. Any other is set by a helper, from a table of glyphs
//! that the file ends with: one for each font.

use super::call::Call;
use super::shapes::Spelling;
use crate::eval::params::Allowed;
use crate::eval::{Form, Value};
use crate::model::text::{Font, Glyph, GlyphShape, GlyphTable};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::data::Data;
use crate::openscad::analysis::definitions::Definition;
use crate::openscad::analysis::division::{Attempt, Dependencies, Dependency, blocked};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::types::Type;
use crate::openscad::helpers::{Helper, Lettering};
use crate::openscad::ir::{Body, DefinitionId, ExprKind, Function, Id, Module};
use std::collections::BTreeSet;

const LEGEND: &str = "The first row has the units to the em, and to a line. Each other is a glyph:
[text, advance, script, [[kerning, before these letters, or these ligatures]], shapes].
A shape is an outer contour and its holes, or the text of a glyph whose shapes it shares.";

impl Analyser<'_> {
    /// A new outline of text.
    pub(super) fn text(&mut self, call: &Call) -> Attempt<Symbolic> {
        if !self.may_follow_parameter(&self.call_dependencies(call)) {
            return self.points(call, Reason::Shaping);
        }
        self.make(call, |this, call| {
            let string = call.data("string")?;
            if string.ty == Type::Message {
                return blocked(string.dependencies.clone(), call.span(), Reason::Spelling);
            }
            if string.known.is_none() && !this.may_follow_parameter(&string.dependencies) {
                return blocked(string.dependencies.clone(), call.span(), Reason::Shaping);
            }
            let font = this.font(call)?;
            let Some(table) = this.glyph_table(&font, string) else {
                let culprits = match string.known {
                    Some(_) => this.call_dependencies(call),
                    None => string.dependencies.clone(),
                };
                return blocked(culprits, call.span(), Reason::Shaping);
            };
            let given =
                [string.expr.clone(), call.expr("size")?, Function::Defined(table).call([])];
            let lettering = Module::Helper(Helper::Lettering(Lettering::Draw))
                .call(given)
                .with_optional("align", call.optional_data("align")?.map(|it| it.expr.clone()))
                .with_optional("spacing", call.unless_usual("spacing", 1.0)?);
            Ok(Spelling::of([lettering]))
        })
    }

    /// Whether what depends on `own` is worth glyphs. If not, loops are unrolled and functions
    /// inlined until it is static, or is seen to follow a parameter after all.
    fn may_follow_parameter(&self, own: &Dependencies) -> bool {
        let all = own | &self.context.control_dependencies(0);
        let is_in_loop = own.iter().any(|each| matches!(each, Dependency::Loop(_)));
        let relevant = if is_in_loop { &all } else { own };
        let mut parameters = self.outcome.parameters.iter().enumerate();
        let offers_string = parameters.any(|(position, parameter)| {
            let is_fixed = self.division.is_static(Dependency::Parameter(Id::at(position)));
            matches!(parameter.value, Value::Str(_)) && !is_fixed
        });
        relevant.iter().any(|each| match each {
            Dependency::Parameter(_) => true,
            Dependency::Function(_) => offers_string,
            _ => false,
        })
    }

    fn font(&mut self, call: &Call) -> Attempt<Font> {
        for name in ["font", "weight"] {
            if let Some(given) = call.optional_data(name)?.filter(|given| given.known.is_none()) {
                return blocked(given.dependencies.clone(), call.span(), Reason::Choice);
            }
        }
        let known = call
            .arguments
            .iter()
            .map(|argument| argument.as_data()?.known.clone());
        let mut arguments = Vec::from_iter(known.map(|value| value.unwrap_or(Value::Empty)));
        let font = call.binding.font(&mut self.concrete, call.term, &mut arguments);
        font.or_else(|_| self.context.would_fail(call.span()))
    }

    /// The definition of a table of `font` that can set `string`. An earlier one grows if need be.
    fn glyph_table(&mut self, font: &Font, string: &Data) -> Option<DefinitionId> {
        let mut texts = self.texts_in(string);
        let others = Vec::from_iter(latin_1().filter(|_| string.known.is_none()));
        let comment = format!("The glyphs of {}\n{LEGEND}", font.credit().join("\n"));
        let earlier = self
            .definitions
            .iter()
            .find_map(|(id, definition)| match &definition.body {
                Body::Table(rows) if definition.comment.as_ref() == Some(&comment) => {
                    Some((id, rows))
                }
                _ => None,
            });
        if let Some((id, rows)) = earlier {
            let mut has = BTreeSet::new();
            for row in rows {
                if let Value::List(cells) = row {
                    gather_strings(&cells[0], &mut has);
                }
            }
            let mut wanted = texts.iter().flat_map(|text| text.chars()).chain(others.clone());
            let is_enough = wanted.all(|each| each == '\n' || has.contains(&each.to_string()));
            // A table of a few characters is sure to set only the texts that it was made for.
            if is_enough && latin_1().all(|each| has.contains(&each.to_string())) {
                return Some(id);
            }
            texts.extend(has);
        }
        let earlier = earlier.map(|(id, _)| id);
        let body = Body::Table(rows(&font.table(&texts, &others)?)?);
        let id = earlier.unwrap_or_else(|| self.definitions.reserve("glyphs"));
        let table: &mut Definition = &mut self.definitions[id];
        table.comment = Some(comment);
        table.body = body;
        Some(id)
    }

    /// The strings that `string` may be made of, unless a user types another.
    fn texts_in(&self, string: &Data) -> BTreeSet<String> {
        let mut texts = BTreeSet::new();
        if let Some(known) = &string.known {
            gather_strings(known, &mut texts);
            return texts;
        }
        let itself = match string.expr.kind {
            ExprKind::Variable(variable) => self.parameters.of_variable(variable),
            _ => None,
        };
        for (position, parameter) in self.outcome.parameters.iter().enumerate() {
            if itself.is_none_or(|id| id.index() == position) {
                gather_strings(&parameter.value, &mut texts);
                if let Allowed::Choices(choices) = &parameter.allowed {
                    for choice in choices {
                        gather_strings(choice, &mut texts);
                    }
                }
            }
        }
        let units = self.program.units.iter().filter(|_| itself.is_none());
        for term in units.flat_map(|unit| unit.term.walk()) {
            if let Form::Value(value) = &term.form {
                gather_strings(value, &mut texts);
            }
        }
        texts
    }
}

/// The printable characters of Latin-1, which leave out the soft hyphen.
fn latin_1() -> impl Iterator<Item = char> {
    (' '..='~').chain('\u{a0}'..='ÿ').filter(|&each| each != '\u{ad}')
}

fn gather_strings(value: &Value, found: &mut BTreeSet<String>) {
    match value {
        Value::Str(text) => _ = found.insert(text.to_string()),
        Value::List(items) => {
            for item in items.iter() {
                gather_strings(item, found);
            }
        }
        Value::Record(record) => {
            for (_, field) in record.fields() {
                gather_strings(field, found);
            }
        }
        _ => {}
    }
}

/// The rows that [`LEGEND`] describes.
fn rows(table: &GlyphTable) -> Option<Vec<Value>> {
    let units = Value::Int(table.units_per_em.into());
    let mut rows = vec![list([Value::string(""), units, Value::Real(table.line_height)])?];
    for glyph in &table.glyphs {
        let kerning = glyph.kerning.iter().map(|(&amount, texts)| {
            let (letters, ligatures): (Vec<_>, Vec<_>) =
                texts.iter().cloned().partition(|text| text.chars().count() == 1);
            let ligatures = list(ligatures.into_iter().map(Value::string))?;
            list([Value::Int(amount), Value::string(letters.concat()), ligatures])
        });
        rows.push(list([
            Value::string(&*glyph.text),
            Value::Int(glyph.advance),
            Value::Int(glyph.script as i32),
            list(kerning.collect::<Option<Vec<_>>>()?)?,
            shapes(glyph, table)?,
        ])?);
    }
    Some(rows)
}

/// The shapes of `glyph`. A letter with an accent names the plain one, which is written out.
fn shapes(glyph: &Glyph, table: &GlyphTable) -> Option<Value> {
    let base = table.glyphs.iter().find(|base| {
        let is_shared = |shape| glyph.shapes.contains(shape);
        let may_be_base = base.text.is_ascii() && !glyph.text.is_ascii();
        may_be_base && !base.shapes.is_empty() && base.shapes.iter().all(is_shared)
    });
    let mut parts = Vec::from_iter(base.map(|base| Value::string(&*base.text)));
    for own in &glyph.shapes {
        if base.is_none_or(|base| !base.shapes.contains(own)) {
            parts.push(shape(own)?);
        }
    }
    list(parts)
}

fn shape(contours: &GlyphShape) -> Option<Value> {
    let step = |step: &Vec<f32>| list(step.iter().map(|&number| Value::Real(number.into())));
    let each = contours
        .iter()
        .map(|steps| list(steps.iter().map(step).collect::<Option<Vec<_>>>()?));
    list(each.collect::<Option<Vec<_>>>()?)
}

fn list(items: impl IntoIterator<Item = Value>) -> Option<Value> {
    Value::list(items).ok()
}
