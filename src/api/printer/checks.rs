//! The warnings for a part that is past a printer's limits.

use super::Printer;
use crate::api::Frame;
use crate::api::parts::name_of;
use crate::api::review::Review;
use crate::api::wording::{figure, grouped};
use crate::diagnostic::{Cause, Limit, Problem, Result, Span};
use crate::geometry::{Polyhedron, place};
use crate::kernel::Meshed;
use crate::printing::{self, Facets, Footprint, ON_THE_BED, Overhang};
use glam::{DVec2, DVec3};

/// A part or a frame, meshed.
struct Subject<'a> {
    frame: Frame<'a>,
    meshed: &'a Meshed,
}

impl Frame<'_> {
    /// Each part is taken as it would stand on the bed by itself, but gaps are those of the
    /// `whole`.
    pub(in crate::api) fn past_limits(
        &self,
        printer: &Printer,
        whole: &Meshed,
    ) -> Result<Vec<Problem>> {
        let mut warnings = Vec::new();
        for frame in self.parts_or_whole() {
            let meshed = self.design.mesher.united(self.model(), &frame.roots()?)?;
            let part = Subject { frame, meshed: &meshed };
            if let Some(bed) = printer.bed {
                warnings.extend(part.too_large(bed.into())?);
            }
            if let Some(least) = printer.min_wall {
                warnings.extend(part.too_thin(least)?);
            }
            warnings.extend(printer.max_overhang.and_then(|angle| part.too_steep(angle)));
            warnings.extend(part.floating());
        }
        if let Some(least) = printer.min_gap {
            warnings.extend(Subject { frame: *self, meshed: whole }.too_close(least)?);
        }
        Ok(warnings)
    }
}

impl Subject<'_> {
    fn too_large(&self, bed: DVec3) -> Result<Option<Problem>> {
        let roots = self.frame.roots()?;
        let solids = self.frame.design.mesher.apart(self.frame.model(), &roots)?;
        let room = bed + self.facets(&self.meshed.solid).noise;
        for members in self.frame.objects()?.iter().map(|object| object.members()) {
            let footprint = Footprint::of(
                members
                    .iter()
                    .flat_map(|&member| solids[member].points.iter().copied()),
            );
            let size = footprint.bounds.size();
            if size.z > room.z || !footprint.fits(DVec2::new(room.x, room.y)) {
                let [size, bed] = [size, bed].map(|sides| sides.to_array().map(figure).join(" × "));
                let words = format!(
                    "an object of {size} mm, at {}, does not fit the printer's {bed} mm",
                    place(footprint.bounds.centre())
                );
                let own = Vec::from_iter(members.iter().map(|&member| roots[member]));
                let span = self.frame.part_name().and(self.frame.scene().span);
                let warning =
                    self.warning(Limit::Bed, &words, span.unwrap_or(self.frame.last_solid(&own)));
                return Ok(Some(
                    warning.help("no turn about Z helps; lay it another way, or split it"),
                ));
            }
        }
        Ok(None)
    }

    fn too_thin(&self, least: f64) -> Result<Option<Problem>> {
        let facets = self.facets(&self.meshed.solid);
        let cancel = &self.frame.design.settings.cancel;
        let wall = printing::thinnest_wall(&facets, least - facets.noise, cancel)?;
        Ok(wall.map(|wall| {
            let words = format!(
                "a wall is {} mm thick at {}, and the printer needs {least}",
                under(wall.length(), least),
                place(wall.middle()),
            );
            let help = "a picture with `--highlight` shows every thin wall";
            self.warning(Limit::Wall, &words, self.maker_of(wall.from)).help(help)
        }))
    }

    fn too_close(&self, least: f64) -> Result<Option<Problem>> {
        let bodies = printing::bodies(&self.meshed.solid);
        let each: Vec<Facets> = bodies.iter().map(|body| self.facets(body)).collect();
        let noise = self.facets(&self.meshed.solid).noise;
        let gap =
            printing::narrowest_gap(&each, least - noise, &self.frame.design.settings.cancel)?;
        Ok(gap.map(|gap| {
            let words = format!(
                "two bodies are {} mm apart at {}, and the printer needs {least}",
                under(gap.length(), least),
                place(gap.middle()),
            );
            let help = "they may fuse: widen the gap, or let them overlap if they are one thing";
            let later = self.maker_of(gap.from).max(self.maker_of(gap.to));
            self.warning(Limit::Gap, &words, later).help(help)
        }))
    }

    fn too_steep(&self, angle: f64) -> Option<Problem> {
        let Overhang { area, place: point } = Overhang::of(&self.meshed.solid, angle, ON_THE_BED);
        let words = format!(
            "{} mm² overhangs by more than the printer's {angle}°, with the largest face at {}",
            figure(area),
            place(point?),
        );
        let help = "turn the part, slope the underside, or print it with supports; \
                    a picture with `--highlight` shows every overhang";
        Some(
            self.warning(Limit::Overhang, &words, self.maker_of(point?))
                .help(help),
        )
    }

    fn floating(&self) -> Option<Problem> {
        let feet = printing::floating(&printing::bodies(&self.meshed.solid));
        let first = *feet.first()?;
        let mut words = format!(
            "a body floats with nothing round it, {} mm above the bed at {}",
            figure(first.z - self.meshed.solid.bounds().min.z),
            place(first),
        );
        if feet.len() > 1 {
            words += &format!(", the first of {}", grouped(feet.len()));
        }
        let help = "set it on the bed, join it to the rest, or `export` it as a part of its own";
        Some(self.warning(Limit::Floating, &words, self.maker_of(first)).help(help))
    }

    fn facets<'s>(&self, solid: &'s Polyhedron) -> Facets<'s> {
        Facets::new(solid, self.meshed.coarseness)
    }

    /// The call that made the surface at `point`.
    fn maker_of(&self, point: DVec3) -> Span {
        let roots = self.frame.scene().roots();
        let review = Review {
            model: self.frame.model(),
            mesher: &self.frame.design.mesher,
            roots: &roots,
        };
        review.meeting_at(point, self.meshed.solid.bounds().reach()).span
    }

    fn warning(&self, limit: Limit, words: &str, span: Span) -> Problem {
        let message = match self.frame.part_name() {
            Some(_) => format!("in the part {}, {words}", name_of(self.frame.scene())),
            None => words.to_owned(),
        };
        Problem::new(message).because(Cause::Printer(limit)).at(span)
    }
}

/// A length that is under `limit`, with the decimals that it takes to show that.
fn under(length: f64, limit: f64) -> String {
    let rounded = |decimals: i32| (length * 10f64.powi(decimals)).round() / 10f64.powi(decimals);
    (3..12)
        .map(rounded)
        .find(|&shown| shown < limit)
        .unwrap_or(length)
        .to_string()
}
