//! The surface that takes an edge's place, as a grid of sections and of rails that run along it.
//!
//! A place on it is a station, which is about how far along it is in millimetres, and a rail's
//! number, from 0 on the left. Either may lie between those of the grid, or past its ends, where
//! the band goes straight on.

use super::Sizes;
use super::patch::Side;
use super::section::Section;
use glam::{DVec2, DVec3};

/// A band that no corner has trimmed yet.
pub struct Band {
    pub sections: Vec<Section>,
    /// Those of the sections.
    pub stations: Vec<f64>,
    /// The number of the last rail.
    pub strips: usize,
    pub is_closed: bool,
    /// The stations that are level with the ends of its edge.
    pub corners: [f64; 2],
    /// For each section, its point on each rail.
    grid: Vec<DVec3>,
}

impl Band {
    /// There are two sections at least. A loop has no `ends`.
    pub fn new(sections: Vec<Section>, ends: Option<[DVec3; 2]>, sizes: &Sizes) -> Self {
        let widest = sections.iter().map(|section| section.angle).fold(0.0, f64::max);
        let strips = sizes.steps_for(widest);
        let mut grid = Vec::with_capacity(sections.len() * (strips + 1));
        for section in &sections {
            grid.push(section.contacts[0]);
            grid.extend((1..strips).map(|rail| section.point(rail as f64 / strips as f64)));
            grid.push(section.contacts[1]);
        }
        let mut stations = vec![0.0];
        for pair in sections.windows(2) {
            let step = |side: usize| pair[0].contacts[side].distance(pair[1].contacts[side]);
            stations
                .push(stations[stations.len() - 1] + step(0).max(step(1)).max(f64::MIN_POSITIVE));
        }
        let corners = [0.0; 2];
        let mut band = Self {
            sections,
            stations,
            strips,
            is_closed: ends.is_none(),
            corners,
            grid,
        };
        if let Some([start, end]) = ends {
            let spans = 0..band.sections.len() - 1;
            let first = spans
                .clone()
                .map(|span| band.level_with(start, span))
                .find(|at| at.0 <= 1.0);
            let last = spans
                .rev()
                .map(|span| band.level_with(end, span))
                .find(|at| at.0 >= 0.0);
            band.corners = [first.map_or(0.0, |at| at.1), last.map_or(band.length(), |at| at.1)];
        }
        band
    }

    /// How far `point` is from a section toward the next, and the station between them nearest it.
    fn level_with(&self, point: DVec3, section: usize) -> (f64, f64) {
        let [from, to] = [section, section + 1].map(|at| self.sections[at].point(0.5));
        let share = (point - from).dot(to - from) / from.distance_squared(to);
        let [start, end] = [section, section + 1].map(|at| self.stations[at]);
        (share, start + (end - start) * share.clamp(0.0, 1.0))
    }

    /// The station of its last section.
    pub fn length(&self) -> f64 {
        self.stations[self.stations.len() - 1]
    }

    /// Where a section meets a rail.
    pub fn node(&self, section: usize, rail: usize) -> DVec3 {
        self.grid[section * (self.strips + 1) + rail]
    }

    /// The section before a station, the share of the way to the next, and the way past the end.
    fn locate(&self, station: f64) -> (usize, f64, DVec3) {
        let last = self.stations.len() - 1;
        let within = station.clamp(0.0, self.length());
        let before = self.stations.partition_point(|&other| other <= within).clamp(1, last) - 1;
        let [from, to] = [before, before + 1].map(|section| self.stations[section]);
        let end = &self.sections[if station < 0.0 { 0 } else { last }];
        let share = if to > from { (within - from) / (to - from) } else { 0.0 };
        (before, share, end.heading * (station - within))
    }

    /// The point at a station and a rail.
    pub fn point(&self, at: DVec2) -> DVec3 {
        let (section, share, past) = self.locate(at.x);
        let rail = (at.y.max(0.0) as usize).min(self.strips - 1);
        let across = |section: usize| {
            self.node(section, rail)
                .lerp(self.node(section, rail + 1), at.y - rail as f64)
        };
        across(section).lerp(across(section + 1), share) + past
    }

    /// The ball's centre at a station.
    pub fn centre(&self, station: f64) -> DVec3 {
        let (section, share, past) = self.locate(station);
        self.sections[section]
            .centre
            .lerp(self.sections[section + 1].centre, share)
            + past
    }

    /// The left and the right side, as they face near a station.
    pub fn sides(&self, station: f64) -> [Side; 2] {
        let (section, share, _) = self.locate(station);
        self.sections[section + usize::from(share > 0.5)].sides
    }
}
