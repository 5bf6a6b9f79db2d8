//! `export`, which says what a scene's parts are.

use super::Call;
use super::outlines::region;
use crate::diagnostic::{Problem, Result, excerpt};
use crate::eval::{Frame, Value};
use rustc_hash::FxHashSet;

/// Records solids or outlines, as they are now, as a part.
pub fn export(call: &mut Call) -> Result<Value> {
    let name = new_name(call)?;
    let mut seen = FxHashSet::default();
    let mut part = Frame::default();
    let mut has_area = false;
    for (held, span) in call.shapes()? {
        let Some(held) = held.filter(|held| !call.is_nothing(held.node)) else { continue };
        if !seen.insert(held.number) {
            call.state.warn(span, "handle twice", || given_twice(held.is_outline));
        } else if held.is_outline {
            has_area |= region(call, held.node)?.area() > 0.0;
            part.outlines.push((held.number, held.node));
        } else {
            part.solids.push((held.number, held.node));
        }
        if !part.solids.is_empty() && !part.outlines.is_empty() {
            return Err(Problem::new("a part cannot hold both solids and outlines")
                .help("`extrude` the outline, or give it an `export` of its own")
                .at(span));
        }
    }
    if part.is_flat() && !has_area {
        return Err(Problem::new(format!("the part `{}` is empty", excerpt(&name))).help(
            "check that its outlines overlap as you meant, \
             and that the one to cut from comes first",
        ));
    }
    if seen.is_empty() {
        return Err(Problem::new(format!("the part `{}` has no solid in it", excerpt(&name)))
            .help("for a part that is not always wanted, put its `export` under an `if`"));
    }
    call.state.export(name, part, call.term.span)?;
    Ok(Value::Done)
}

fn new_name(call: &mut Call) -> Result<String> {
    let name = call.string("name")?;
    if name.trim().is_empty() {
        return Err(call.fault("name", "cannot be blank"));
    }
    if call.state.scene.part_names.contains(&*name) {
        return Err(Problem::new(format!("there is a part `{}` already", excerpt(&name)))
            .help(
                "give all of a part's solids to one `export`; in a loop, number the names, \
                 as in `str(\"clip \", i)`",
            )
            .at(call.span("name")));
    }
    Ok(name.to_string())
}

fn given_twice(is_outline: bool) -> Problem {
    let shape = if is_outline { "outline" } else { "solid" };
    Problem::new(format!("`export` is given the same {shape} twice")).help(format!(
        "a transform moves its {shape} in place, so both are where it is now; \
         move a `copy` for each other: `copy(a).translate(…)`",
    ))
}
