//! The values that `burin test` tries. Each parameter's are numbered, with its default as 0, so that
//! proptest's shrinking toward zero is shrinking toward the defaults.

use crate::eval::Value;
use crate::eval::params::{Allowed, Parameter};
use crate::syntax::Name;
use proptest::num::i64::BinarySearch;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::ops::RangeInclusive;

/// A number for each parameter.
pub type Case = Vec<i64>;

/// One parameter's change can let another shrink further, but rarely for long.
const SHRINKING_ROUNDS: usize = 3;

enum Axis {
    /// The default first.
    Choices(Vec<Value>),
    /// Steps of `1 / per_unit` from the default, held to `low..=high`.
    Numbers { default: f64, low: f64, high: f64, per_unit: f64, whole: bool },
}

pub struct Space(Vec<(Name, Axis)>);

impl Axis {
    fn of(parameter: &Parameter) -> Self {
        let default = parameter.default.clone();
        match (&parameter.allowed, &default) {
            (&Allowed::Range { low, high, inclusive }, _) => {
                let whole = matches!(default, Value::Int(_));
                // Hundredths, or finer if that would leave fewer than a hundred values.
                let per_unit = if whole {
                    1.0
                } else {
                    10f64.powf((2.0 - (high - low).max(1e-9).log10()).ceil().max(2.0))
                };
                let default = default.as_number().unwrap_or(low);
                Self::Numbers {
                    default,
                    low,
                    high: if inclusive {
                        high
                    } else {
                        (high - 1.0 / per_unit).max(default)
                    },
                    per_unit,
                    whole,
                }
            }
            (Allowed::Choices(choices), _) => Self::Choices(
                std::iter::once(&default)
                    .chain(choices.iter().filter(|choice| **choice != default))
                    .cloned()
                    .collect(),
            ),
            (Allowed::Any, &Value::Bool(truth)) => {
                Self::Choices(vec![default, Value::Bool(!truth)])
            }
            (Allowed::Any, _) => Self::Choices(vec![default]),
        }
    }

    fn numbers(&self) -> RangeInclusive<i64> {
        match *self {
            Self::Choices(ref choices) => 0..=choices.len() as i64 - 1,
            Self::Numbers { default, low, high, per_unit, .. } => {
                let steps = |to: f64| ((to - default).abs() * per_unit).ceil().min(1e15) as i64;
                -steps(low)..=steps(high)
            }
        }
    }

    fn value(&self, number: i64) -> Value {
        match *self {
            Self::Choices(ref choices) => choices[number as usize].clone(),
            Self::Numbers { default, whole: true, .. } => {
                Value::Int((default as i64 + number) as i32)
            }
            Self::Numbers { default, .. } if number == 0 => Value::Real(default),
            Self::Numbers { low, .. } if number == *self.numbers().start() => Value::Real(low),
            Self::Numbers { high, .. } if number == *self.numbers().end() => Value::Real(high),
            Self::Numbers { default, low, high, per_unit, .. } => Value::Real(
                (((default * per_unit).round() + number as f64) / per_unit)
                    .max(low)
                    .min(high),
            ),
        }
    }
}

impl Space {
    pub fn new(parameters: Vec<Parameter>) -> Self {
        Self(
            parameters
                .iter()
                .map(|parameter| (parameter.name.clone(), Axis::of(parameter)))
                .collect(),
        )
    }

    /// The defaults; each end and each choice of one parameter at a time; all low and all high; then
    /// `random` more. None comes twice.
    pub fn cases(&self, random: u32, seed: u64) -> Vec<Case> {
        let ranges: Vec<RangeInclusive<i64>> =
            self.0.iter().map(|entry| entry.1.numbers()).collect();
        let mut cases = indexmap::IndexSet::from([vec![0; ranges.len()]]);
        for (position, range) in ranges.iter().enumerate() {
            let numbers = if let Axis::Choices(_) = self.0[position].1 {
                range.clone().collect()
            } else {
                vec![*range.start(), *range.end()]
            };
            cases.extend(numbers.into_iter().map(|number| {
                (0..ranges.len())
                    .map(|other| if other == position { number } else { 0 })
                    .collect::<Case>()
            }));
        }
        cases.extend([
            ranges.iter().map(|range| *range.start()).collect::<Case>(),
            ranges.iter().map(|range| *range.end()).collect(),
        ]);
        let mut runner = TestRunner::new(Config {
            rng_seed: RngSeed::Fixed(seed),
            failure_persistence: None,
            ..Config::default()
        });
        cases.extend(
            (0..random)
                .filter_map(|_| ranges.new_tree(&mut runner).ok().map(|tree| tree.current())),
        );
        cases.into_iter().collect()
    }

    /// The parameters that are not at their defaults.
    pub fn changes(&self, case: &Case) -> Vec<(Name, Value)> {
        self.0
            .iter()
            .zip(case)
            .filter(|entry| *entry.1 != 0)
            .map(|((name, axis), &number)| (name.clone(), axis.value(number)))
            .collect()
    }

    /// The case nearest the defaults that still `fails`. It is the last for which `fails` said so.
    pub fn shrink(&self, case: &Case, mut fails: impl FnMut(&Case) -> bool) -> Case {
        let mut best = case.clone();
        for _ in 0..SHRINKING_ROUNDS {
            let before = best.clone();
            for position in 0..best.len() {
                let mut search = BinarySearch::new(best[position]);
                let mut still_fails = |number: i64| {
                    let mut simpler = best.clone();
                    simpler[position] = number;
                    let failed = simpler == best || fails(&simpler);
                    if failed {
                        best = simpler;
                    }
                    failed
                };
                let mut searching = !still_fails(0) && search.simplify();
                while searching {
                    searching = if still_fails(search.current()) {
                        search.simplify()
                    } else {
                        search.complicate()
                    };
                }
            }
            if best == before {
                break;
            }
        }
        best
    }
}
