//! The driver: analyses and prints a script, giving up the least that lets both succeed.

use super::analysis::{self, Budget, Division, Obstacle};
use super::{flat, print};
use crate::diagnostic::Problem;
use crate::eval::{Host, Outcome, Program, Selection, Settings, State};

/// The text for what `selection` picks, and a warning for each parameter that it does not offer.
/// `outcome` is that of a run of `program`. If the work is cancelled, the text is the flat form.
pub fn convert(
    program: &Program,
    settings: &Settings,
    outcome: &Outcome,
    selection: Selection,
    host: &mut dyn Host,
) -> (String, Vec<Problem>) {
    let mut division = Division::default();
    let mut budget = Budget::new(settings.cancel.clone());
    let too_large = |print::TooLarge| Obstacle::too_large(program.units[0].term.span);
    let text = loop {
        let concrete = State::new(program, settings, host);
        let file = analysis::analyse(concrete, outcome, selection, &division, &mut budget);
        match file.and_then(|file| print::print(&file).map_err(too_large)) {
            Ok(text) => break text,
            Err(obstacle) if division.yield_to(&obstacle) => {}
            Err(obstacle) => {
                let parameters = analysis::fix_all(program, outcome, &mut division, &obstacle);
                host.start_model();
                let surface_of = |node| host.surface(&outcome.model, node);
                let model = flat::write(outcome, outcome.selected(selection), surface_of);
                break header(program) + &print::hidden_parameters(&parameters) + &model;
            }
        }
    };
    (text, analysis::warnings(program, outcome, &division))
}

/// The comments that head the script, for the head of its flat form.
pub fn header(program: &Program) -> String {
    print::header(&analysis::header(program))
}
