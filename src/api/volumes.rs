//! The material of each colour, as a closed mesh of its own.

use super::wording::figure;
use super::{Error, Frame, Mesh};
use crate::diagnostic::{Problem, Result};
use crate::geometry::Colour;
use crate::kernel::ColourVolume;
use crate::mesh::{Checked, Measures, spacing};
use crate::model::{Colouring, NodeId};

/// The share by which the colours' volumes may miss the whole, besides the rounding of floats.
const ALLOWED_LOSS: f64 = 1e-6;

/// Material of one colour, or of none.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Volume {
    /// What a slicer calls it.
    pub name: String,
    /// Red, green and blue.
    pub colour: Option<[u8; 3]>,
    /// It has no warnings of its own.
    pub mesh: Mesh,
}

impl Volume {
    /// The CSS name of its colour, or else `#rrggbb`; `plain` if it has none.
    pub fn colour_name(&self) -> String {
        colour_name(self.colour)
    }
}

pub(super) fn colour_name(colour: Option<Colour>) -> String {
    let Some(colour @ [red, green, blue]) = colour else { return "plain".to_owned() };
    let names = csscolorparser::NAMED_COLORS
        .entries()
        .filter(|(_, known)| **known == colour);
    // Of two names for one colour, the first is the better known in all but these.
    let name = names
        .map(|(name, _)| name.as_str())
        .filter(|name| !["aqua", "fuchsia"].contains(name))
        .min();
    name.map_or_else(|| format!("#{red:02x}{green:02x}{blue:02x}"), str::to_owned)
}

impl Frame<'_> {
    /// Whether the script gave it several colours, or coloured only some of it. Nothing is meshed,
    /// so one of them may yet be covered or cut away.
    pub fn may_have_several_colours(&self) -> bool {
        self.colouring(&self.scene().roots()).is_mixed
    }

    fn colouring(&self, roots: &[NodeId]) -> Colouring {
        Colouring::of_all(roots.iter().map(|&root| self.model()[root].colouring))
    }

    /// A volume for each of its colours, named for that, in the order that they first come. They do
    /// not overlap, and together they are [`Self::mesh`].
    pub fn colours(&self) -> Result<Vec<Volume>, Error> {
        let volumes = self.roots().and_then(|roots| self.by_colour(&roots));
        let volumes = volumes.map_err(|problem| self.design.script.error(problem))?;
        Ok(volumes.into_iter().map(|(volume, _)| volume).collect())
    }

    /// The volumes of `roots`, each with the positions of those that it comes from.
    pub(super) fn by_colour(&self, roots: &[NodeId]) -> Result<Vec<(Volume, Vec<usize>)>> {
        let whole = self.plain_mesh(roots)?;
        let volume = |colour, mesh| Volume { name: colour_name(colour), colour, mesh };
        let colouring = self.colouring(roots);
        if !colouring.is_mixed {
            return Ok(vec![(volume(colouring.first, whole), (0..roots.len()).collect())]);
        }
        let span = self.last_solid(roots);
        let found = self.design.mesher.colour_volumes(self.model(), roots);
        let step = spacing(whole.checked.measures.bounds.reach());
        let mut volumes = Vec::new();
        for ColourVolume { colour, solid, roots } in found.map_err(|problem| problem.at(span))? {
            // A colour that is covered but for rounding leaves a skin.
            let measures = Measures::of(&solid);
            if measures.volume > measures.area * step {
                let checked = Checked::round(&solid).map_err(|problem| problem.at(span))?;
                volumes.push((volume(colour, Mesh::plain(checked, whole.kernel)), roots));
            }
        }
        add_up_to(&whole, volumes.iter().map(|(volume, _)| &volume.mesh))
            .map_err(|problem| problem.at(span))?;
        Ok(volumes)
    }

    /// The union of `roots`, with no search for warnings.
    pub(super) fn plain_mesh(&self, roots: &[NodeId]) -> Result<Mesh> {
        let (checked, meshed) =
            self.rounded(self.design.mesher.united(self.model(), roots)?, roots)?;
        Ok(Mesh::plain(checked, self.kernel_of(&meshed)))
    }
}

fn add_up_to<'a>(whole: &Mesh, colours: impl Iterator<Item = &'a Mesh> + Clone) -> Result<()> {
    let total: f64 = colours.clone().map(Mesh::volume).sum();
    let area = colours.map(Mesh::area).sum::<f64>() + whole.area();
    let rounding = area * spacing(whole.checked.measures.bounds.reach());
    if total > 0.0 && (total - whole.volume()).abs() <= ALLOWED_LOSS * whole.volume() + rounding {
        return Ok(());
    }
    let [total, whole] = [total, whole.volume()].map(figure);
    let problem = Problem::new(format!("the colours hold {total} mm³, and the part {whole} mm³"));
    Err(problem.help("this is a fault in burin; try the other `--kernel`"))
}
