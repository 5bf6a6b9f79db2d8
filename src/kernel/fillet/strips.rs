//! Turns a band into faces, between the borders that its corners gave it.

use super::band::Band;
use super::draft::Draft;
use super::{Fit, Misfit};
use crate::geometry::Colour;
use glam::DVec2;
use std::ops::Range;

/// A cell shorter than this share of the size is a sliver.
const SLIVER: f64 = 0.125;

/// A point of a band, with its number in the draft.
#[derive(Clone, Copy)]
pub struct Mark {
    /// Its station and its rail.
    pub at: DVec2,
    pub point: u32,
}

/// Where a band ends: marks from its left to its right, with one on every rail.
pub type Border = Vec<Mark>;

/// A band that is being added to a draft.
struct Layer<'a, 'b> {
    band: &'a Band,
    draft: &'a mut Draft<'b>,
    /// For each section, the colours of the two sides after it.
    colours: Vec<[Option<Colour>; 2]>,
}

/// Adds a band's faces, and the cuts along its two sides. A loop has no borders.
pub fn add_band(draft: &mut Draft, band: &Band, borders: Option<[Border; 2]>) -> Fit<()> {
    draft.start_owner();
    let count = band.sections.len();
    let colours = (0..count).map(|at| {
        let [from, to] = [at, (at + 1) % count].map(|at| &band.sections[at]);
        [0, 1].map(|side| {
            let middle = from.contacts[side].midpoint(to.contacts[side]);
            draft.colour_on(from.sides[side].midway_to(to.sides[side]), middle)
        })
    });
    let mut layer = Layer { band, colours: colours.collect(), draft };
    match borders {
        None => layer.add_loop(),
        Some(borders) => layer.add_between(&borders),
    }
}

impl Layer<'_, '_> {
    fn node(&mut self, section: usize, rail: usize) -> Mark {
        let position = self.band.node(section, rail);
        let point = match [0, self.band.strips].iter().position(|&outer| outer == rail) {
            Some(side) => self.draft.point_on(self.band.sections[section].sides[side], position),
            None => self.draft.point(position),
        };
        Mark {
            at: DVec2::new(self.band.stations[section], rail as f64),
            point,
        }
    }

    /// Each half of a band has the colour of the side beside it.
    fn colour(&self, station: f64, strip: usize) -> Option<Colour> {
        let section = self.band.stations.partition_point(|&other| other <= station);
        let last = self.colours.len() - 1 - usize::from(!self.band.is_closed);
        let [left, right] = self.colours[section.saturating_sub(1).min(last)];
        match (2 * strip + 1).cmp(&self.band.strips) {
            std::cmp::Ordering::Less => left,
            // The middle goes by the colours themselves, since which side is left is chance.
            std::cmp::Ordering::Equal => left.max(right),
            std::cmp::Ordering::Greater => right,
        }
    }

    fn add_loop(&mut self) -> Fit<()> {
        let mut rails = Vec::with_capacity(self.band.strips + 1);
        for rail in 0..=self.band.strips {
            let sections = (0..self.band.sections.len()).chain([0]);
            rails.push(sections.map(|section| self.node(section, rail)).collect::<Vec<_>>());
        }
        for (strip, pair) in rails.windows(2).enumerate() {
            self.add_cells(&pair[0], &pair[1], strip);
        }
        self.cut_sides(&rails)
    }

    fn add_cells(&mut self, left: &[Mark], right: &[Mark], strip: usize) {
        for (left, right) in left.windows(2).zip(right.windows(2)) {
            let corners = [left[0], right[0], right[1], left[1]].map(|mark| mark.point);
            self.draft.quadrilateral(corners, self.colour(left[0].at.x, strip));
        }
    }

    fn cut_sides(&mut self, rails: &[Vec<Mark>]) -> Fit<()> {
        for (index, rail) in [&rails[0], &rails[self.band.strips]].into_iter().enumerate() {
            for pair in rail.windows(2) {
                let [from, to] = [pair[0], pair[1]].map(|mark| self.band.sides(mark.at.x)[index]);
                let edge = [pair[index].point, pair[1 - index].point];
                self.draft.cut(from.midway_to(to), edge)?;
            }
        }
        Ok(())
    }

    fn add_between(&mut self, borders: &[Border; 2]) -> Fit<()> {
        let [starts, ends] = borders.each_ref().map(|border| on_rails(border, self.band.strips));
        let mut rails = Vec::with_capacity(self.band.strips + 1);
        for rail in 0..=self.band.strips {
            rails.push(self.rail_between(
                borders[0][starts[rail]],
                borders[1][ends[rail]],
                rail,
            )?);
        }
        for (strip, pair) in rails.windows(2).enumerate() {
            let start = &borders[0][starts[strip]..=starts[strip + 1]];
            let end = &borders[1][ends[strip]..=ends[strip + 1]];
            self.add_strip([&pair[0], &pair[1]], [start, end], strip);
        }
        self.cut_sides(&rails)
    }

    fn rail_between(&mut self, start: Mark, end: Mark, rail: usize) -> Fit<Vec<Mark>> {
        if start.point != end.point && start.at.x >= end.at.x {
            return Err(Misfit(self.band.point(start.at.midpoint(end.at))));
        }
        let mut marks = vec![start];
        for section in self.clear_sections(start.at.x, end.at.x) {
            marks.push(self.node(section, rail));
        }
        marks.push(end);
        Ok(marks)
    }

    /// The sections between two stations, but those so near either that only a sliver lies between,
    /// if the band hardly bends there.
    fn clear_sections(&self, from: f64, to: f64) -> Range<usize> {
        let Band { sections, stations, .. } = self.band;
        let sizes = self.draft.sizes;
        let margin = |at: usize| {
            let bend = sections[at - 1].heading.distance(sections[at].heading);
            (sizes.tolerance / bend).min(SLIVER * sizes.size).max(sizes.spacing)
        };
        let inner = 1..sections.len() - 1;
        let first = inner.clone().find(|&at| stations[at] - margin(at) > from);
        let last = inner.rev().find(|&at| stations[at] + margin(at) < to);
        first.zip(last).map_or(0..0, |(first, last)| first..last + 1)
    }

    /// Whole cells lie between the sections that neither border reaches.
    fn add_strip(&mut self, rails: [&[Mark]; 2], [start, end]: [&[Mark]; 2], strip: usize) {
        let first = start.iter().map(|mark| mark.at.x).fold(f64::MIN, f64::max);
        let last = end.iter().map(|mark| mark.at.x).fold(f64::MAX, f64::min);
        let clear = self.clear_sections(first, last);
        let [left, right] = rails;
        let [on_left, on_right] = rails.map(|rail| {
            let before = |section: usize| {
                rail.partition_point(|mark| mark.at.x < self.band.stations[section])
            };
            if clear.is_empty() {
                0..0
            } else {
                before(clear.start)..before(clear.end - 1) + 1
            }
        });
        let inner = |border: &'_ [Mark]| border[1..border.len() - 1].to_vec();
        if on_left.is_empty() {
            return self.add_polygon([&inner(start), right, &inner(end), left], strip);
        }
        self.add_polygon(
            [&inner(start), &right[..=on_right.start], &[], &left[..=on_left.start]],
            strip,
        );
        self.add_polygon(
            [&[], &right[on_right.end - 1..], &inner(end), &left[on_left.end - 1..]],
            strip,
        );
        self.add_cells(&left[on_left], &right[on_right], strip);
    }

    /// Fills the part of a strip between a start, a right rail, an end and a left rail.
    fn add_polygon(&mut self, [start, right, end, left]: [&[Mark]; 4], strip: usize) {
        let onward = start.iter().chain(right);
        let mut ring: Vec<Mark> = onward
            .chain(end.iter().rev())
            .chain(left.iter().rev())
            .copied()
            .collect();
        let colour = self.colour(left[0].at.x.midpoint(left[1].at.x), strip);
        if let [a, b, c, d] = ring[..] {
            return self.draft.quadrilateral([a, b, c, d].map(|mark| mark.point), colour);
        }
        let borders = [(start, 0), (end, 1)].map(|(inner, end)| {
            let outer = [left, right].map(|rail| rail[end * (rail.len() - 1)]);
            inner.iter().chain(&outer).map(|mark| mark.point).collect()
        });
        while ring.len() >= 3 {
            let tip = shortest_ear(&ring, &borders);
            self.draft.triangle(ear(&ring, tip).map(|mark| mark.point), colour);
            ring.remove(tip);
        }
    }
}

/// For each rail, the position of its mark in a border.
fn on_rails(border: &Border, strips: usize) -> Vec<usize> {
    let position = |rail: usize| border.iter().position(|mark| mark.at.y == rail as f64);
    (0..=strips)
        .map(|rail| position(rail).expect("a border meets every rail"))
        .collect()
}

fn ear(ring: &[Mark], tip: usize) -> [Mark; 3] {
    [ring.len() - 1, 0, 1].map(|step| ring[(tip + step) % ring.len()])
}

/// The tip of the ear that spans the fewest stations, which keeps triangles within their cells. One
/// that is all on one of the `borders` comes last, since it lies in the face across the end.
fn shortest_ear(ring: &[Mark], borders: &[Vec<u32>; 2]) -> usize {
    // Stations run up and rails to the right, so a left turn is negative.
    let turns_left = |a: DVec2, b: DVec2, c: DVec2| (b - a).perp_dot(c - a) < -1e-12;
    let cost = |tip: usize| {
        let [a, b, c] = ear(ring, tip).map(|mark| mark.at);
        let covers = |at: DVec2| {
            ![a, b, c].contains(&at)
                && ![[a, b], [b, c], [c, a]]
                    .iter()
                    .any(|side| turns_left(side[1], side[0], at))
        };
        let is_ear = turns_left(a, b, c) && !ring.iter().any(|mark| covers(mark.at));
        let holds =
            |border: &Vec<u32>| ear(ring, tip).iter().all(|mark| border.contains(&mark.point));
        ((!is_ear, borders.iter().any(holds)), a.x.max(b.x).max(c.x) - a.x.min(b.x).min(c.x))
    };
    let costs = (0..ring.len()).map(|tip| (cost(tip), tip));
    let best = costs.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    best.expect("a ring has marks").1
}
