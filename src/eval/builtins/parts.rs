//! `export`, which says what a scene's parts are.

use super::Call;
use crate::diagnostic::{Problem, Result, excerpt};
use crate::eval::Value;
use rustc_hash::FxHashSet;

/// Records solids, as they are now, as a part.
pub fn export(call: &mut Call) -> Result<Value> {
    let name = new_name(call)?;
    let mut seen = FxHashSet::default();
    let mut solids = Vec::new();
    for (held, span) in call.shapes()? {
        match held.filter(|held| !call.is_nothing(held.node)) {
            Some(held) if held.is_outline => {
                return Err(Problem::new("a part is made of solids, and this is an outline")
                    .help("`extrude` or `revolve` makes a solid of it")
                    .at(span));
            }
            Some(held) if seen.insert(held.number) => solids.push((held.number, held.node)),
            Some(_) => call.state.warn(span, "handle twice", given_twice),
            None => {}
        }
    }
    if solids.is_empty() {
        return Err(Problem::new(format!("the part `{}` has no solid in it", excerpt(&name)))
            .help("for a part that is not always wanted, put its `export` under an `if`"));
    }
    call.state.export(name, solids, call.term.span)?;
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

fn given_twice() -> Problem {
    Problem::new("`export` is given the same solid twice").help(
        "a transform moves its solid in place, so both are where it is now; \
         move a `copy` for each other: `copy(a).translate(…)`",
    )
}
