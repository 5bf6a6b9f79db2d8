//! Fillets and chamfers, from the mesh alone.
//!
//! The surface is cut and joined as a B-rep modeller would do it, with no boolean, so nothing is
//! touched but what a rounding is joined to.
//!
//! 1. The [`surface`] gathers faces into planar facets. Its [`edges`] are chains of sharp creases,
//!    which part it into smooth [`patch`]es. The [`choice`] says which edges are taken.
//! 2. A ball rolls along each of those ([`spine`]). Wherever it passes from one facet to the next
//!    it leaves a [`section`], and the sections make a [`band`].
//! 3. Each [`corner`] gives the bands that end there their borders, and closes the gap. The bands
//!    are then cut into [`strips`] of faces. All this goes into a [`draft`], with the lines along
//!    which it is to join the old surface ([`trace`]).
//! 4. The [`graft`] removes what lies between those lines, and fills the facets again.
//!
//! Any step of an [`attempt`] may find a [`Misfit`], and the result is [`check`]ed besides. The
//! largest size that fits is then found by trying.

mod attempt;
mod band;
mod check;
mod choice;
mod corner;
mod draft;
mod edges;
mod graft;
mod patch;
mod section;
mod spine;
mod strips;
mod surface;
mod trace;

use crate::cancel::CancelToken;
use crate::diagnostic::{Problem, Result};
use crate::geometry::{Polyhedron, place};
use crate::model::{Profile, Rounding};
use attempt::Work;
use choice::Chooser;
use edges::Edges;
use glam::DVec3;
use patch::Patches;
use surface::Surface;

/// The shares of the tolerance by which a size is shrunk before it is refused. Facets fall short of
/// a curve, so half of a round wall's thickness is a little less than it was meant to be.
const SHRINKINGS: [f64; 4] = [0.0, 0.02, 0.25, 1.0];
/// No size is shrunk by more than this share of itself.
const MOST_SHRUNK: f64 = 0.02;
/// A band goes on past its corner by this many sizes, at most.
const FURTHEST: f64 = 64.0;
/// No smaller size than this is offered.
const SMALLEST_OFFER: f64 = 1e-3;

/// A rounding, with the solids that it works on.
pub struct Job<'a> {
    pub solid: &'a Polyhedron,
    pub rounding: &'a Rounding,
    pub within: Option<&'a Polyhedron>,
    /// Those of the boolean that made the solid, if its seams are asked for.
    pub operands: &'a [Polyhedron],
    /// How far the points of an imported mesh in it may have been rounded.
    pub coarseness: f64,
    pub cancel: &'a CancelToken,
}

/// A place at which a size does not fit.
#[derive(Clone, Copy, Debug)]
struct Misfit(DVec3);

/// The result of a step that depends on the size.
type Fit<T> = std::result::Result<T, Misfit>;

/// A size, and the distances that follow from it.
struct Sizes {
    profile: Profile,
    size: f64,
    /// How far a facet may stray from the true surface.
    tolerance: f64,
    /// A new point this near an old vertex or crease is put on it.
    snap: f64,
    /// Sections are no nearer to each other than this.
    spacing: f64,
    /// How far past its border a curved side is carried on.
    reach: f64,
}

impl Sizes {
    fn new(rounding: &Rounding, size: f64, noise: f64) -> Self {
        let tolerance = rounding.tolerance.min(size / 16.0);
        let snap = (tolerance / 20.0).min(size / 1024.0).max(4.0 * noise);
        Self {
            profile: rounding.profile,
            size,
            tolerance,
            snap,
            spacing: 4.0 * snap,
            reach: 3.0 * size,
        }
    }

    /// That of the ball, where the surface turns by `angle`.
    fn radius_for(&self, angle: f64) -> f64 {
        match self.profile {
            Profile::Fillet { .. } => self.size,
            Profile::Chamfer => self.size / (angle / 2.0).tan(),
        }
    }

    /// The number of facets across an arc.
    fn steps_for(&self, angle: f64) -> usize {
        match self.profile {
            Profile::Fillet { segments } => {
                let steps = angle / std::f64::consts::TAU * f64::from(segments);
                (steps - 1e-3).ceil().max(1.0) as usize
            }
            Profile::Chamfer => 1,
        }
    }
}

/// The job's solid with its chosen edges rounded.
pub fn round(job: &Job) -> Result<Polyhedron> {
    if job.solid.is_empty() {
        return Ok(Polyhedron::default());
    }
    let surface = Surface::new(job.solid, job.coarseness);
    let chooser = Chooser::new(job, &surface);
    let mut edges = Edges::of(&surface, &[]);
    let promoted = chooser.creases_to_end_at(&edges);
    if !promoted.is_empty() {
        edges = Edges::of(&surface, &promoted);
    }
    let work = Work::new(Patches::new(&surface, &edges), chooser.choose(&edges)?);
    let attempt = |size: f64| -> Result<Fit<Polyhedron>> {
        job.cancel.check()?;
        Ok(work.attempt(&Sizes::new(job.rounding, size, surface.noise)))
    };
    let Rounding { size, tolerance, .. } = *job.rounding;
    let mut first_misfit = None;
    for share in SHRINKINGS {
        match attempt(size - share * tolerance.min(MOST_SHRUNK * size))? {
            Ok(solid) => return Ok(solid),
            Err(misfit) => first_misfit = first_misfit.or(Some(misfit)),
        }
    }
    let misfit = first_misfit.expect("the size was tried");
    let (largest, misfit) = largest_that_fits(size, misfit, |size| Ok(attempt(size)?.err()))?;
    Err(refusal(job.rounding, largest, misfit))
}

/// The largest size of three figures that was seen to fit, and what stops the next.
fn largest_that_fits(
    mut too_large: f64,
    mut misfit: Misfit,
    misfit_of: impl Fn(f64) -> Result<Option<Misfit>>,
) -> Result<(Option<f64>, Misfit)> {
    let mut fitting = None;
    loop {
        let size = three_figures(fitting.map_or(too_large / 3.0, |fits| too_large.midpoint(fits)));
        if size < SMALLEST_OFFER || size >= too_large || fitting == Some(size) {
            return Ok((fitting, misfit));
        }
        match misfit_of(size)? {
            None => fitting = Some(size),
            Some(found) => (too_large, misfit) = (size, found),
        }
    }
}

fn three_figures(size: f64) -> f64 {
    format!("{size:.2e}").parse().expect("a number reads back")
}

fn refusal(rounding: &Rounding, largest: Option<f64>, Misfit(at): Misfit) -> Problem {
    let what = match rounding.profile {
        Profile::Fillet { .. } => "radius",
        Profile::Chamfer => "chamfer",
    };
    let message = format!("a {what} of {} does not fit at {}", rounding.size, place(at));
    Problem::new(message).help(match largest {
        Some(largest) => format!("the largest that fits is {largest}"),
        None => "no size fits there; leave that edge out with `edges:` or `within:`".to_owned(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Cuboid, EdgeChoice, Primitive};

    #[test]
    fn each_half_of_a_fillet_has_the_colour_of_the_face_beside_it() {
        let colour_facing = |normal: DVec3| Some([normal.abs().max_position() as u8; 3]);
        let cube = Primitive::Cuboid(Cuboid { size: DVec3::splat(10.0), centred: true });
        let mut solid = cube.tessellate();
        for face in &mut solid.faces {
            face.colour = colour_facing(face.plane.normal);
        }
        let profile = Profile::Fillet { segments: 32 };
        let rounding = Rounding {
            profile,
            size: 2.0,
            choice: EdgeChoice::all(),
            tolerance: 0.02,
        };
        let cancel = &CancelToken::default();
        let job = Job {
            solid: &solid,
            rounding: &rounding,
            within: None,
            operands: &[],
            coarseness: 0.0,
            cancel,
        };
        let rounded = round(&job).unwrap();
        let is_on_band = |normal: DVec3| normal.abs().min_element() < 1e-9;
        let bands = rounded.faces.iter().filter(|face| is_on_band(face.plane.normal));
        assert_eq!(bands.clone().count(), 6 + 12 * 8);
        for face in bands {
            assert_eq!(face.colour, colour_facing(face.plane.normal));
        }
        assert!(rounded.faces.iter().all(|face| face.colour.is_some()));
    }
}
