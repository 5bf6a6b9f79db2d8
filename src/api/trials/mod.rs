//! Tries a model across its parameters' ranges, and shrinks a failure toward the defaults.
//!
//! [`space`] numbers the values of each parameter and chooses the cases. A case passes if the
//! script runs and each frame meshes to the solid that [`rays`] find in the model. With a
//! [`Renderer`], a [`comparison`] also has it render the [`conversions`], to within a [`margin`].

pub(super) mod comparison;
mod conversions;
mod margin;
mod rays;
mod renderer;
mod space;

pub use renderer::{Mass, Mismatch, Render, Renderer};

use super::{Diagnostic, Error, Options, Script, Value, in_thread_pool};
use crate::diagnostic::{Cause, Problem};
use crate::kernel::Progress;
use comparison::{Agreement, Compared, Comparison, Disagreement, Outlook};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use space::{Case, Space};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// Cases run in lots of a fixed size, so the first failure is the same on any number of cores.
const LOT: usize = 16;

/// How many random values [`Script::test`] tries. Start from [`Trials::default`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Trials {
    /// Sets of random values, after the defaults and the ends of each range.
    pub cases: u32,
    /// The same seed gives the same values.
    pub seed: u64,
}

/// How [`Script::test`] went. It stops at the first failure.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TrialReport {
    /// The cases that passed.
    pub passed: usize,
    /// The cases whose values the script turned down.
    pub skipped: usize,
    /// How many renders OpenSCAD made of the cases that passed or were skipped.
    pub renders: usize,
    /// Why the first skipped case was turned down.
    pub rejection: Option<Error>,
    /// Those of the cases that passed, one for each place and for each limit of a printer; then
    /// those of their conversions.
    pub warnings: Vec<Diagnostic>,
    /// The case that failed, shrunk toward the defaults.
    pub failure: Option<TrialFailure>,
}

/// A set of values at which a model fails.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TrialFailure {
    /// What went wrong.
    pub error: Error,
    /// The parameters that are not at their defaults.
    pub values: Vec<(String, Value)>,
    /// The options that fail again.
    pub options: Options,
    /// The frame whose mesh is at fault, from 1, if it is not the last.
    pub frame: Option<usize>,
    /// What OpenSCAD was given and what it made, if the fault lies there.
    pub mismatch: Option<Mismatch>,
}

/// What became of one case.
#[derive(Clone)]
enum Verdict {
    Passed(Vec<Problem>, Agreement),
    Skipped(Error, Agreement),
    Failed(Box<TrialFailure>, Outlook),
}

/// One test under way.
struct Runner<'a> {
    script: &'a Script,
    options: &'a Options,
    space: Space,
    comparison: Option<Comparison<'a>>,
    /// Kept only with a `comparison`, since renders are slow and shrinking comes back to a case.
    verdicts: Mutex<FxHashMap<Case, Verdict>>,
    progress: &'a Progress,
}

impl Default for Trials {
    fn default() -> Self {
        Self { cases: 32, seed: 0 }
    }
}

impl Trials {
    /// Fewer cases than by default, for [`Script::test_with_openscad`], since renders are slow.
    pub fn for_openscad() -> Self {
        Self { cases: 8, ..Self::default() }
    }
}

impl TrialReport {
    /// Whether no case failed, and not all were skipped.
    pub fn is_ok(&self) -> bool {
        self.failure.is_none() && self.passed > 0
    }
}

impl Script {
    /// Tries the defaults, each end of each range and each choice, all ends together, and then
    /// random values, on every core. A parameter that `options` defines stays as it is.
    ///
    /// A failing case is in the report. An error means that the options are wrong, or that the test
    /// was cancelled. [`Options::progress`] counts the cases.
    pub fn test(&self, options: &Options, trials: Trials) -> Result<TrialReport, Error> {
        self.try_values(options, trials, None)
    }

    /// As [`Self::test`], but each case must also be rendered from the converted script with the
    /// volume and the centre of mass of burin's mesh, or be refused if the script refuses it.
    ///
    /// The script is converted once, and again for other values of a parameter that the file
    /// fixes. No case is rendered twice. It is an error too if `renderer` cannot be run.
    pub fn test_with_openscad(
        &self,
        options: &Options,
        trials: Trials,
        renderer: &dyn Renderer,
    ) -> Result<TrialReport, Error> {
        self.try_values(options, trials, Some(renderer))
    }

    fn try_values(
        &self,
        options: &Options,
        trials: Trials,
        renderer: Option<&dyn Renderer>,
    ) -> Result<TrialReport, Error> {
        let each_case = Options { progress: Progress::default(), ..options.clone() };
        let mut parameters = self.parameters(&each_case)?;
        parameters.retain(|found| options.defines.iter().all(|(name, _)| *name != found.name));
        let runner = Runner {
            script: self,
            options: &each_case,
            space: Space::new(&parameters),
            comparison: renderer.map(|renderer| Comparison::new(self, &each_case, renderer)),
            verdicts: Mutex::default(),
            progress: &options.progress,
        };
        let cases = runner.space.cases(trials.cases, trials.seed);
        let report = in_thread_pool(|| runner.run(&cases))?;
        options.cancel.check().map_err(Error::unplaced)?;
        report
    }
}

impl Runner<'_> {
    fn run(&self, cases: &[Case]) -> Result<TrialReport, Error> {
        self.progress.expect(cases.len());
        // The defaults are rendered alone, so that the others find the script converted.
        let (first, rest) = cases.split_at(usize::from(self.comparison.is_some()));
        let lots = first.chunks(1).chain(rest.chunks(LOT));
        let mut report = TrialReport::default();
        let mut warnings = Vec::<Problem>::new();
        let mut of_conversions = Vec::new();
        for (case, verdict) in cases.iter().zip(lots.flat_map(|lot| self.judge_lot(lot))) {
            let agreement = match verdict {
                Verdict::Passed(mut new, agreement) => {
                    report.passed += 1;
                    new.retain(|warning| !warnings.iter().any(|known| are_alike(known, warning)));
                    warnings
                        .extend(new.into_iter().map(|warning| self.with_setting(warning, case)));
                    agreement
                }
                Verdict::Skipped(error, agreement) => {
                    report.skipped += 1;
                    report.rejection.get_or_insert(error);
                    agreement
                }
                Verdict::Failed(failure, outlook) => {
                    report.failure = Some(match outlook {
                        Outlook::Shrinks => self.shrunk(case, *failure),
                        Outlook::TooSlow => *failure,
                        Outlook::Hopeless => return Err(failure.error),
                    });
                    break;
                }
            };
            report.renders += agreement.renders;
            for warning in agreement.warnings {
                if !of_conversions.contains(&warning) {
                    of_conversions.push(warning);
                }
            }
        }
        report.warnings = Diagnostic::warnings(&warnings, &self.script.program.sources);
        report.warnings.extend(of_conversions);
        Ok(report)
    }

    /// A printer's warning as it is at the values nearest the defaults that draw it, with those.
    fn with_setting(&self, mut warning: Problem, case: &Case) -> Problem {
        if !matches!(warning.cause, Cause::Printer(_)) {
            return warning;
        }
        let mut nearest = case.clone();
        space::shrink(case, |simpler| {
            let Verdict::Passed(found, _) = self.judge(simpler) else { return false };
            let Some(again) = found.into_iter().find(|again| again.cause == warning.cause) else {
                return false;
            };
            (warning, nearest) = (again, simpler.clone());
            true
        });
        let options = Options::default().set_all(&self.space.changes(&nearest));
        let flags = options
            .defines()
            .iter()
            .map(|(name, value)| format!("-D {name}={value}"));
        let flags = Vec::from_iter(flags).join(" ");
        if !flags.is_empty() {
            warning.0.message = format!("with {flags}, {}", warning.message);
        }
        warning
    }

    /// The verdicts up to the first failure at least. No case after one is started.
    fn judge_lot(&self, lot: &[Case]) -> Vec<Verdict> {
        let first_failure = AtomicUsize::new(lot.len());
        let judge = |(position, case): (usize, &Case)| {
            let verdict = (position < first_failure.load(Relaxed)).then(|| self.judge(case));
            if let Some(Verdict::Failed(..)) = verdict {
                first_failure.fetch_min(position, Relaxed);
            }
            self.progress.advance();
            verdict
        };
        let verdicts: Vec<_> = lot.par_iter().enumerate().map(judge).collect();
        verdicts.into_iter().map_while(|verdict| verdict).collect()
    }

    fn judge(&self, case: &Case) -> Verdict {
        if self.comparison.is_none() {
            return self.judge_afresh(case);
        }
        let verdicts = || self.verdicts.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = verdicts().get(case) {
            return known.clone();
        }
        let verdict = self.judge_afresh(case);
        verdicts().insert(case.clone(), verdict.clone());
        verdict
    }

    fn judge_afresh(&self, case: &Case) -> Verdict {
        let values = self.space.changes(case);
        let options = self.options.clone().set_all(&values);
        let failure = |error: Error, frame: Option<usize>, mismatch: Option<Mismatch>| {
            let (values, options) = (values.clone(), options.clone());
            Box::new(TrialFailure { error, values, options, frame, mismatch })
        };
        let failed = |error, frame| Verdict::Failed(failure(error, frame, None), Outlook::Shrinks);
        let differed = |found: Box<Disagreement>| {
            let Disagreement { problem, frame, mismatch, outlook } = *found;
            Verdict::Failed(failure(self.script.error(problem), frame, mismatch), outlook)
        };
        let design = match self.script.run_printing(&options, |_| {}) {
            Ok(design) => design,
            Err(error) if error.is_rejection() => {
                let compared = self.compare(|comparison| comparison.of_rejection(&error, &values));
                return compared.map_or_else(differed, |agreed| Verdict::Skipped(error, agreed));
            }
            Err(error) => return failed(error, None),
        };
        if let Err(problem) = rays::check_outlines(&design.outcome.model) {
            return failed(self.script.error(problem), None);
        }
        let mut warnings = design.outcome.warnings.clone();
        for frame in design.frames_to_check() {
            match frame.mesh_against_rays() {
                Ok(mesh) => warnings.extend(mesh.warnings),
                Err(problem) => {
                    return failed(self.script.error(problem), frame.number_if_earlier());
                }
            }
        }
        let compared = self.compare(|comparison| comparison.of_design(&design, &values));
        compared.map_or_else(differed, |agreed| Verdict::Passed(warnings, agreed))
    }

    fn compare(&self, work: impl FnOnce(&Comparison) -> Compared) -> Compared {
        self.comparison
            .as_ref()
            .map_or_else(|| Ok(Agreement::default()), work)
    }

    fn shrunk(&self, case: &Case, mut failure: TrialFailure) -> TrialFailure {
        let mut has_given_up = false;
        space::shrink(case, |simpler| {
            if has_given_up {
                return false;
            }
            self.progress.expect(1);
            let verdict = self.judge(simpler);
            self.progress.advance();
            match verdict {
                Verdict::Failed(again, Outlook::Shrinks) => {
                    failure = *again;
                    return true;
                }
                Verdict::Failed(_, Outlook::TooSlow | Outlook::Hopeless) => has_given_up = true,
                Verdict::Passed(..) | Verdict::Skipped(..) => {}
            }
            false
        });
        failure
    }
}

/// Whether one report need not hold both: they are at one place, or about one limit of a printer.
fn are_alike(a: &Problem, b: &Problem) -> bool {
    a.cause == b.cause && (a.span == b.span || matches!(a.cause, Cause::Printer(_)))
}
