//! Which frames and parts are exported, and under what names.

use super::arguments::Build;
use super::{Done, Failure, error};
use crate::front::label;
use burin::{Design, Frame, Volume};
use rustc_hash::FxHashSet;

/// A frame or a part to export, with the label for its files if there are to be several.
pub struct Chosen<'a> {
    pub frame: Frame<'a>,
    pub label: Option<String>,
}

/// The frames and parts that the flags ask for.
pub fn choose<'a>(design: &'a Design, build: &Build) -> Done<Vec<Chosen<'a>>> {
    let frames: Vec<Frame> = match &build.frame {
        Some(wanted) => vec![design.frame(wanted)?],
        None if build.all_frames => design.frames().collect(),
        None => vec![design.last_frame()],
    };
    if let Some(wanted) = &build.part {
        return Ok(vec![Chosen { frame: frames[0].part(wanted)?, label: None }]);
    }
    let is_one_thing =
        |frame: &Frame| frame.parts().len() == 0 && !frame.may_have_several_colours();
    if build.all_parts && frames.iter().all(is_one_thing) {
        let mut problem = error("`--all-parts` was given, and this model has no parts or colours");
        problem.help = Some("`export(\"name\", solid);` makes a part".to_owned());
        return Err(Failure::Input(vec![problem]));
    }
    let mut taken = FxHashSet::default();
    let mut chosen = Vec::new();
    for frame in frames {
        let of_frame = build.all_frames.then(|| label(frame.name(), frame.number()));
        if !build.all_parts || frame.parts().len() == 0 {
            let label = of_frame.map(|label| unique(label, frame.number(), &mut taken));
            chosen.push(Chosen { frame, label });
            continue;
        }
        let prefix = of_frame.map_or(String::new(), |label| label + "-");
        for (part, number) in frame.parts().zip(1..) {
            let wanted = prefix.clone() + &label(part.part_name(), number);
            chosen.push(Chosen { frame: part, label: Some(unique(wanted, number, &mut taken)) });
        }
    }
    Ok(chosen)
}

/// The label for one colour of what has the label `whole`, if any. It is like none that is `taken`.
pub fn colour_label(whole: Option<&str>, volume: &Volume, taken: &mut FxHashSet<String>) -> String {
    let colour = volume.colour_name().replace('#', "");
    unique(whole.map_or(colour.clone(), |whole| format!("{whole}-{colour}")), 2, taken)
}

/// Like none that is `taken`, even to a file system that ignores case.
fn unique(mut label: String, number: usize, taken: &mut FxHashSet<String>) -> String {
    while !taken.insert(label.to_lowercase()) {
        label = format!("{label}-{number}");
    }
    label
}
