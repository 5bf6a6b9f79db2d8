//! Part of a font as a plain table, from which text can be set with no shaper.
//!
//! The table has glyphs, ligatures and the kerning of pairs, all found by asking the shaper. A font
//! or a character that needs more than that has no table.

use super::Font;
use super::contours::{GlyphShape, Recorder};
use super::runs::{self, Run};
use super::shaper::Shaper;
use harfrust::{Direction, Script, Tag};
use skrifa::instance::Size;
use skrifa::outline::DrawSettings;
use skrifa::raw::TableProvider;
use skrifa::string::StringId;
use skrifa::{FontRef, GlyphId, MetadataProvider};
use std::collections::{BTreeMap, BTreeSet};

/// The scripts whose letters stand side by side. The first is that of digits and signs.
const SCRIPTS: [Script; 9] = [
    Script::COMMON,
    Script::LATIN,
    Script::GREEK,
    Script::CYRILLIC,
    Script::ARMENIAN,
    Script::GEORGIAN,
    Script::HAN,
    Script::HIRAGANA,
    Script::KATAKANA,
];
/// The features by which a letter's shape follows its neighbours.
const CONTEXTUAL: [Tag; 3] = [Tag::new(b"calt"), Tag::new(b"rclt"), Tag::new(b"rand")];
/// Every pair of glyphs is shaped, so the time goes as the square of their number.
const MOST_GLYPHS: usize = 500;

/// The glyphs for some characters. All lengths are in the font's units.
pub struct GlyphTable {
    pub units_per_em: u16,
    pub line_height: f64,
    /// Those of more characters come first.
    pub glyphs: Vec<Glyph>,
}

/// The sign for one character, or the ligature of several.
pub struct Glyph {
    pub text: String,
    pub advance: i32,
    /// Zero for digits and signs, which belong to the script before them. A change of script is
    /// not kerned.
    pub script: usize,
    /// For each change to its advance, the glyphs that make it by coming next.
    pub kerning: BTreeMap<i32, Vec<String>>,
    pub shapes: Vec<GlyphShape>,
    id: u32,
}

/// The id and the advance of each glyph of a line.
type Shaped = Vec<(u32, i32)>;

/// A shaper that gives only what a table can hold.
struct Prober<'a>(Shaper<'a>);

impl Font {
    /// Its name, weight and version, and then each line of its copyright notice.
    pub fn credit(&self) -> Vec<String> {
        let Ok(tables) = self.tables() else { return Vec::new() };
        let entry = |id| {
            tables
                .localized_strings(id)
                .english_or_first()
                .map(|it| it.to_string())
        };
        let weight = self.weights().ok().filter(|range| range.start() != range.end());
        let weight = weight.map(|_| format!("weight {}", self.weight));
        let title = [entry(StringId::FULL_NAME), weight, entry(StringId::VERSION_STRING)];
        let mut lines = vec![Vec::from_iter(title.into_iter().flatten()).join(", ")];
        for notice in [StringId::COPYRIGHT_NOTICE, StringId::LICENSE_URL]
            .map(entry)
            .iter()
            .flatten()
        {
            lines.extend(
                notice
                    .lines()
                    .filter(|line| !line.trim().is_empty())
                    .map(str::to_owned),
            );
        }
        lines
    }

    /// A table that sets each of `texts` as [`super::set`] does, if there is one. It also has those
    /// of `others` that it can hold, and then it sets every text of its characters.
    pub fn table(&self, texts: &BTreeSet<String>, others: &[char]) -> Option<GlyphTable> {
        let tables = self.tables().ok()?;
        if !others.is_empty() && is_contextual(&tables) {
            return None;
        }
        let location = self.location(&tables);
        let shaping_font = self.for_shaping(&location).ok()?;
        let prober = Prober(Shaper::new(&shaping_font));
        let mut glyphs = prober.singles(&tables, texts, others)?;
        prober.add_pairs(&mut glyphs)?;
        glyphs.sort_by_key(|glyph| std::cmp::Reverse(glyph.text.chars().count()));
        for glyph in &mut glyphs {
            let mut recorder = Recorder::default();
            let settings = DrawSettings::unhinted(Size::unscaled(), &location);
            tables
                .outline_glyphs()
                .get(GlyphId::new(glyph.id))?
                .draw(settings, &mut recorder)
                .ok()?;
            glyph.shapes = recorder.shapes()?;
        }
        let metrics = tables.metrics(Size::unscaled(), &location);
        let table = GlyphTable {
            units_per_em: Some(metrics.units_per_em).filter(|&units| units > 0)?,
            line_height: f64::from(metrics.ascent - metrics.descent + metrics.leading),
            glyphs,
        };
        let mixed = table.mixed_lines(if others.is_empty() { 0 } else { 12 });
        for line in texts.iter().chain(&mixed).flat_map(|text| text.split('\n')) {
            for joins in [true, false] {
                if let Some(predicted) = table.set(line, joins)
                    && Some(predicted) != prober.line(line, joins)
                {
                    return None;
                }
            }
        }
        Some(table)
    }
}

fn is_contextual(tables: &FontRef) -> bool {
    let features = tables.gsub().and_then(|substitutions| substitutions.feature_list());
    features.is_ok_and(|list| {
        list.feature_records()
            .iter()
            .any(|record| CONTEXTUAL.contains(&record.feature_tag()))
    })
}

impl GlyphTable {
    /// Lines that put its glyphs in `count` different orders.
    fn mixed_lines(&self, count: usize) -> Vec<String> {
        let glyphs = &self.glyphs;
        let line = |stride: usize| {
            (0..glyphs.len()).map(move |i| &*glyphs[i * stride % glyphs.len()].text)
        };
        (1..=count).map(|stride| line(stride).collect()).collect()
    }

    /// What the table makes of `line`. `None` if it lacks a glyph.
    fn set(&self, mut line: &str, joins: bool) -> Option<Shaped> {
        let mut glyphs: Vec<&Glyph> = Vec::new();
        while !line.is_empty() {
            let mut usable = self.glyphs.iter().filter(|glyph| joins || !glyph.is_ligature());
            let glyph = usable.find(|glyph| line.starts_with(&glyph.text))?;
            line = &line[glyph.text.len()..];
            glyphs.push(glyph);
        }
        let mut script = 0;
        let each = glyphs.iter().enumerate().map(|(position, glyph)| {
            if glyph.script != 0 {
                script = glyph.script;
            }
            let next = glyphs.get(position + 1);
            let next = next.filter(|next| script == 0 || next.script == 0 || next.script == script);
            let kerning =
                next.and_then(|next| glyph.kerning.iter().find(|it| it.1.contains(&next.text)));
            (glyph.id, glyph.advance + kerning.map_or(0, |pair| *pair.0))
        });
        Some(each.collect())
    }
}

impl Glyph {
    fn new(text: String, script: usize, (id, advance): (u32, i32)) -> Self {
        Self {
            text,
            advance,
            script,
            kerning: BTreeMap::new(),
            shapes: Vec::new(),
            id,
        }
    }

    /// Whether it stands for several characters.
    pub fn is_ligature(&self) -> bool {
        self.text.chars().nth(1).is_some()
    }
}

impl Prober<'_> {
    /// `None` if a glyph is missing, is out of its place, or goes from right to left.
    fn run(&self, line: &str, run: &Run, joins: bool) -> Option<Shaped> {
        let shaped = self.0.shape(line, run, joins).ok()?;
        let each = shaped
            .glyph_infos()
            .iter()
            .zip(shaped.glyph_positions())
            .map(|(info, at)| {
                let is_plain =
                    info.glyph_id != 0 && [at.x_offset, at.y_offset, at.y_advance] == [0; 3];
                is_plain.then_some((info.glyph_id, at.x_advance))
            });
        each.collect::<Option<_>>()
            .filter(|_| run.direction == Direction::LeftToRight)
    }

    fn line(&self, line: &str, joins: bool) -> Option<Shaped> {
        let runs = runs::from_left_to_right(line);
        let each = runs.iter().map(|run| self.run(line, run, joins));
        Some(each.collect::<Option<Vec<_>>>()?.concat())
    }

    /// As [`Self::run`], for all of `text` in the script of that number.
    fn in_script(&self, text: &str, script: usize, joins: bool) -> Option<Shaped> {
        let script = (script != 0).then_some(SCRIPTS[script]);
        let run = Run {
            bytes: 0..text.len(),
            direction: Direction::LeftToRight,
            script,
        };
        self.run(text, &run, joins)
    }

    /// The glyph of each character. `None` if the font can set one of `texts` and a table cannot.
    fn singles(
        &self,
        tables: &FontRef,
        texts: &BTreeSet<String>,
        others: &[char],
    ) -> Option<Vec<Glyph>> {
        let needed = BTreeSet::from_iter(texts.iter().flat_map(|text| text.chars()));
        let mut glyphs = Vec::new();
        for &character in needed.union(&others.iter().copied().collect()) {
            let text = character.to_string();
            let script = harfrust::unicode::script(u32::from(character));
            let script = SCRIPTS.iter().position(|known| *known == script);
            match (script, self.line(&text, true).as_deref()) {
                _ if character == '\n' => {}
                (Some(script), Some(&[only])) if only.1 > 0 => {
                    glyphs.push(Glyph::new(text, script, only));
                }
                (_, shaped) if needed.contains(&character) => {
                    let is_lacking = shaped.is_none() && tables.charmap().map(character).is_none();
                    (is_lacking && !others.is_empty()).then_some(())?;
                }
                _ => {}
            }
        }
        Some(glyphs)
    }

    /// Shapes each pair of `glyphs`, and adds the ligatures and the kerning that this shows.
    fn add_pairs(&self, glyphs: &mut Vec<Glyph>) -> Option<()> {
        let scripts = BTreeSet::from_iter(glyphs.iter().map(|glyph| glyph.script).chain([0]));
        let mut newest = 0;
        while newest < glyphs.len() {
            (glyphs.len() <= MOST_GLYPHS).then_some(())?;
            let both_ways = (0..newest).flat_map(|other| [[other, newest], [newest, other]]);
            for pair in both_ways.chain([[newest; 2]]) {
                self.add_pair(glyphs, pair, &scripts)?;
            }
            newest += 1;
        }
        Some(())
    }

    fn add_pair(
        &self,
        glyphs: &mut Vec<Glyph>,
        [left, right]: [usize; 2],
        scripts: &BTreeSet<usize>,
    ) -> Option<()> {
        let [a, b] = [&glyphs[left], &glyphs[right]];
        let script = a.script.max(b.script);
        if a.script != b.script && a.script.min(b.script) != 0 {
            return Some(());
        }
        let text = format!("{}{}", a.text, b.text);
        let mut shaped = self.in_script(&text, script, true)?;
        // Two signs take the script of whatever letters are near.
        for &other in scripts.iter().filter(|&&other| script == 0 && other != 0) {
            (self.in_script(&text, other, true)? == shaped).then_some(())?;
        }
        let has_ligature = a.is_ligature() || b.is_ligature();
        let ligature = match shaped[..] {
            [only] => Some(Glyph::new(text.clone(), script, only)),
            _ => None,
        };
        if ligature.is_some() && !has_ligature {
            shaped = self.in_script(&text, script, false)?;
        }
        match shaped[..] {
            [(first, advance), second] if first == a.id && second == (b.id, b.advance) => {
                let (kerning, next) = (advance - a.advance, b.text.clone());
                if kerning != 0 {
                    glyphs[left].kerning.entry(kerning).or_default().push(next);
                }
            }
            // The letters join in another way, so these two glyphs never meet.
            _ if has_ligature => {}
            _ => return None,
        }
        let is_new = !glyphs.iter().any(|glyph| ligature.is_some() && glyph.text == text);
        glyphs.extend(ligature.filter(|_| is_new));
        Some(())
    }
}
