//! The helpers that carry an outline along a path, round a helix or on to another outline.
//!
//! OpenSCAD cannot read the points of a shape, so these take an outline as a value: a list of
//! loops, counter-clockwise round what is filled and clockwise round holes. Each lays the points
//! and creases that its namesake in `model::sweep` does, so the two must be changed together.

mod lofts;
mod outlines;
mod paths;

use super::{Helper, Source};

/// One of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sweeping {
    CircleOutline,
    SquareOutline,
    PolygonOutline,
    RoundedOutline,
    Combined,
    Chained,
    Hull,
    Corners,
    Translated,
    Rotated,
    Scaled,
    Mirrored,
    Transformed,
    Width,
    Subdivided,
    FromCorner,
    Sides,
    Area,
    Mean,
    IsStar,
    IsTangled,
    Sweep,
    TwistedSweep,
    Helix,
    Legs,
    Carried,
    LegFrame,
    Trail,
    Skin,
    Triangles,
    Loft,
    Rungs,
    Fitted,
    Untangled,
    Paired,
}

/// The [`Source`] that has a name and a text, and calls the helpers after them.
macro_rules! source {
    ($name:literal, $text:path $(, $needed:ident)*) => {
        Source { name: $name, text: $text, needs: &[$(Helper::Sweeping(Sweeping::$needed)),*] }
    };
}

impl Sweeping {
    pub(super) fn source(self) -> Source {
        match self {
            Self::CircleOutline => source!("circle_outline", outlines::CIRCLE),
            Self::SquareOutline => source!("square_outline", outlines::SQUARE),
            Self::PolygonOutline => {
                source!("polygon_outline", outlines::POLYGON, Corners, IsStar, Combined, Area)
            }
            Self::RoundedOutline => source!("rounded_outline", outlines::ROUNDED, Corners),
            Self::Combined => source!("combined", outlines::COMBINED, Sides, Chained, Corners),
            Self::Chained => source!("chained", outlines::CHAINED),
            Self::Hull => source!("hull_outline", outlines::HULL, Corners),
            Self::Corners => source!("corners_of", outlines::CORNERS, Sides),
            Self::Translated => source!("translated", outlines::TRANSLATED),
            Self::Rotated => source!("rotated", outlines::ROTATED, Transformed),
            Self::Scaled => source!("scaled", outlines::SCALED, Transformed),
            Self::Mirrored => source!("mirrored", outlines::MIRRORED, Transformed),
            Self::Transformed => source!("transformed", outlines::TRANSFORMED),
            Self::Width => source!("radius_about_y", outlines::WIDTH),
            Self::Subdivided => source!("subdivided", outlines::SUBDIVIDED, Sides),
            Self::FromCorner => source!("from_corner", outlines::FROM_CORNER),
            Self::Sides => source!("sides_of", outlines::SIDES),
            Self::Area => source!("signed_area", outlines::AREA, Sides),
            Self::Mean => source!("mean", outlines::MEAN),
            Self::IsStar => source!("is_star_shaped", outlines::IS_STAR, Sides, Mean),
            Self::IsTangled => source!("is_tangled", outlines::IS_TANGLED, Sides, IsStar),
            Self::Sweep => source!("sweep", paths::SWEEP, Legs, LegFrame, Trail),
            Self::TwistedSweep => source!(
                "twisted_sweep",
                paths::TWISTED_SWEEP,
                Legs,
                Carried,
                LegFrame,
                Subdivided,
                FromCorner,
                Trail
            ),
            Self::Helix => source!("helix_extrude", paths::HELIX, Sides, Skin),
            Self::Legs => source!("path_legs", paths::LEGS, Carried),
            Self::Carried => source!("carried", paths::CARRIED),
            Self::LegFrame => source!("leg_frame", paths::LEG_FRAME),
            Self::Trail => source!("trail", paths::TRAIL, Mean, Skin),
            Self::Skin => source!("skin", paths::SKIN, Mean, Area, Triangles),
            Self::Triangles => source!("triangles", paths::TRIANGLES, Area),
            Self::Loft => source!("loft", lofts::LOFT, Area, Rungs),
            Self::Rungs => source!("rungs", lofts::RUNGS, Area, FromCorner, Fitted),
            Self::Fitted => source!("fitted", lofts::FITTED),
            Self::Untangled => source!("untangled", lofts::UNTANGLED, Rungs, IsTangled, Subdivided),
            Self::Paired => source!("paired", lofts::PAIRED, Area, Fitted),
        }
    }
}
