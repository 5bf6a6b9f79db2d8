//! The values that a test tries. Each parameter's are numbered, with its default as 0, so that
//! proptest's shrinking toward zero is shrinking toward the defaults.

use crate::api::{Allowed, Parameter, Value};
use indexmap::IndexSet;
use proptest::num::i64::BinarySearch;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::ops::RangeInclusive;

/// A number for each parameter.
pub type Case = Vec<i64>;

/// One parameter's change can let another shrink further, but rarely for long.
const SHRINKING_ROUNDS: usize = 3;

/// The values of one parameter.
enum Axis {
    /// The default first.
    Choices(Vec<Value>),
    Numbers(Scale),
}

/// Steps of `1 / per_unit` from the default, held to `low..=high`.
struct Scale {
    default: f64,
    low: f64,
    high: f64,
    per_unit: f64,
    is_whole: bool,
}

/// An axis for each parameter, with its name.
pub struct Space(Vec<(String, Axis)>);

impl Scale {
    fn new(default: &Value, low: f64, high: f64, inclusive: bool) -> Self {
        let is_whole = matches!(default, Value::Int(_));
        let default = default.as_number().expect("only numbers have ranges");
        // Hundredths, or finer if that would leave fewer than a hundred values.
        let decimals = (2.0 - (high - low).max(1e-9).log10()).ceil().max(2.0);
        let per_unit = if is_whole { 1.0 } else { 10f64.powf(decimals) };
        let high = if inclusive {
            high
        } else {
            (high - 1.0 / per_unit).max(default)
        };
        Self { default, low, high, per_unit, is_whole }
    }

    fn numbers(&self) -> RangeInclusive<i64> {
        let steps = |to: f64| ((to - self.default).abs() * self.per_unit).ceil().min(1e15) as i64;
        -steps(self.low)..=steps(self.high)
    }

    fn value(&self, number: i64) -> Value {
        if self.is_whole {
            return Value::Int((self.default as i64 + number) as i32);
        }
        Value::Real(match number {
            0 => self.default,
            _ if number == *self.numbers().start() => self.low,
            _ if number == *self.numbers().end() => self.high,
            _ => {
                let steps = (self.default * self.per_unit).round() + number as f64;
                (steps / self.per_unit).max(self.low).min(self.high)
            }
        })
    }
}

impl Axis {
    fn of(Parameter { default, allowed, .. }: &Parameter) -> Self {
        let mut choices = vec![default.clone()];
        match (allowed, default) {
            (&Allowed::Range { low, high, inclusive }, _) => {
                return Self::Numbers(Scale::new(default, low, high, inclusive));
            }
            (Allowed::Choices(all), _) => {
                choices.extend(all.iter().filter(|&choice| choice != default).cloned());
            }
            (Allowed::Any, &Value::Bool(truth)) => choices.push(Value::Bool(!truth)),
            (Allowed::Any, _) => {}
        }
        Self::Choices(choices)
    }

    fn numbers(&self) -> RangeInclusive<i64> {
        match self {
            Self::Choices(choices) => 0..=choices.len() as i64 - 1,
            Self::Numbers(scale) => scale.numbers(),
        }
    }

    /// The numbers that are always tried: every choice, or both ends.
    fn extremes(&self) -> Vec<i64> {
        let numbers = self.numbers();
        match self {
            Self::Choices(_) => numbers.collect(),
            Self::Numbers(_) => vec![*numbers.start(), *numbers.end()],
        }
    }

    fn value(&self, number: i64) -> Value {
        match self {
            Self::Choices(choices) => choices[number as usize].clone(),
            Self::Numbers(scale) => scale.value(number),
        }
    }
}

impl Space {
    /// The space in which these parameters vary.
    pub fn new(parameters: &[Parameter]) -> Self {
        Self(
            parameters
                .iter()
                .map(|found| (found.name.clone(), Axis::of(found)))
                .collect(),
        )
    }

    /// The defaults; each end and each choice of one parameter at a time; all low and all high;
    /// then `random` more. None comes twice.
    pub fn cases(&self, random: u32, seed: u64) -> Vec<Case> {
        let defaults = vec![0; self.0.len()];
        let mut cases = IndexSet::from([defaults.clone()]);
        for (position, (_, axis)) in self.0.iter().enumerate() {
            for number in axis.extremes() {
                let mut case = defaults.clone();
                case[position] = number;
                cases.insert(case);
            }
        }
        let ranges: Vec<_> = self.0.iter().map(|(_, axis)| axis.numbers()).collect();
        cases.insert(ranges.iter().map(|range| *range.start()).collect());
        cases.insert(ranges.iter().map(|range| *range.end()).collect());
        let mut runner = TestRunner::new(Config {
            rng_seed: RngSeed::Fixed(seed),
            failure_persistence: None,
            ..Config::default()
        });
        for _ in 0..random {
            cases.insert(ranges.new_tree(&mut runner).expect("no range is empty").current());
        }
        cases.into_iter().collect()
    }

    /// The parameters that are not at their defaults.
    pub fn changes(&self, case: &Case) -> Vec<(String, Value)> {
        let changed = self.0.iter().zip(case).filter(|&(_, &number)| number != 0);
        changed
            .map(|((name, axis), &number)| (name.clone(), axis.value(number)))
            .collect()
    }
}

/// Tries cases ever nearer the defaults. The nearest that fails is the last for which `fails` says
/// so.
pub fn shrink(case: &Case, mut fails: impl FnMut(&Case) -> bool) {
    let mut best = case.clone();
    for _ in 0..SHRINKING_ROUNDS {
        let before = best.clone();
        for position in 0..best.len() {
            shrink_one(&mut best, position, &mut fails);
        }
        if best == before {
            break;
        }
    }
}

fn shrink_one(best: &mut Case, position: usize, fails: &mut impl FnMut(&Case) -> bool) {
    let mut search = BinarySearch::new(best[position]);
    let mut still_fails = |number: i64| {
        let mut simpler = best.clone();
        simpler[position] = number;
        let failed = simpler == *best || fails(&simpler);
        if failed {
            *best = simpler;
        }
        failed
    };
    let mut is_searching = !still_fails(0) && search.simplify();
    while is_searching {
        let failed = still_fails(search.current());
        is_searching = if failed { search.simplify() } else { search.complicate() };
    }
}
