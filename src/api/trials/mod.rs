//! Tries a model across its parameters' ranges, and shrinks a failure toward the defaults.
//!
//! [`space`] numbers the values of each parameter and chooses the cases. A case passes if the
//! script runs and each frame meshes to the solid that [`rays`] find in the model.

mod rays;
mod space;

use super::{Diagnostic, Error, Options, Script, Value, in_thread_pool};
use crate::diagnostic::Problem;
use crate::kernel::Progress;
use rayon::prelude::*;
use space::{Case, Space};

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
    /// Why the first of those was turned down.
    pub rejection: Option<Error>,
    /// Those of the cases that passed, one for each place.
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
}

/// What became of one case.
enum Verdict {
    Passed(Vec<Problem>),
    Skipped(Error),
    Failed(Box<TrialFailure>),
}

/// One test under way.
struct Runner<'a> {
    script: &'a Script,
    options: &'a Options,
    space: Space,
}

impl Default for Trials {
    fn default() -> Self {
        Self { cases: 32, seed: 0 }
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
        let each_case = Options { progress: Progress::default(), ..options.clone() };
        let mut parameters = self.parameters(&each_case)?;
        parameters.retain(|found| options.defines.iter().all(|(name, _)| *name != found.name));
        let runner = Runner {
            script: self,
            options: &each_case,
            space: Space::new(&parameters),
        };
        let cases = runner.space.cases(trials.cases, trials.seed);
        let report = in_thread_pool(|| runner.run(&cases, &options.progress))?;
        options.cancel.check().map_err(Error::unplaced)?;
        Ok(report)
    }
}

impl Runner<'_> {
    fn run(&self, cases: &[Case], progress: &Progress) -> TrialReport {
        progress.expect(cases.len());
        let judge = |case| {
            let verdict = self.judge(case);
            progress.advance();
            verdict
        };
        let verdicts = cases
            .chunks(LOT)
            .flat_map(|lot| lot.par_iter().map(judge).collect::<Vec<_>>());
        let mut report = TrialReport::default();
        let mut warnings = Vec::<Problem>::new();
        for (case, verdict) in cases.iter().zip(verdicts) {
            match verdict {
                Verdict::Passed(mut new) => {
                    report.passed += 1;
                    new.retain(|warning| warnings.iter().all(|known| known.span != warning.span));
                    warnings.extend(new);
                }
                Verdict::Skipped(error) => {
                    report.skipped += 1;
                    report.rejection.get_or_insert(error);
                }
                Verdict::Failed(failure) => {
                    report.failure = Some(self.shrunk(case, *failure));
                    break;
                }
            }
        }
        report.warnings = Diagnostic::warnings(&warnings, &self.script.program.sources);
        report
    }

    fn judge(&self, case: &Case) -> Verdict {
        let values = self.space.changes(case);
        let mut options = self.options.clone();
        for (name, value) in &values {
            options = options.set(name, value);
        }
        let failed = |error: Error, frame: Option<usize>| {
            let (values, options) = (values.clone(), options.clone());
            Verdict::Failed(Box::new(TrialFailure { error, values, options, frame }))
        };
        let design = match self.script.run_printing(&options, |_| {}) {
            Ok(design) => design,
            Err(error) if error.is_rejection() => return Verdict::Skipped(error),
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
                    let earlier =
                        Some(frame.number()).filter(|&number| number < design.frames().len());
                    return failed(self.script.error(problem), earlier);
                }
            }
        }
        Verdict::Passed(warnings)
    }

    fn shrunk(&self, case: &Case, mut failure: TrialFailure) -> TrialFailure {
        space::shrink(case, |simpler| match self.judge(simpler) {
            Verdict::Failed(again) => {
                failure = *again;
                true
            }
            Verdict::Passed(_) | Verdict::Skipped(_) => false,
        });
        failure
    }
}
