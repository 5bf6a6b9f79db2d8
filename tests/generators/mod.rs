//! Random scripts, for the property tests in the library and for those against outside programs.

pub mod features;
pub mod idioms;
pub mod programs;
pub mod solids;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Random source text.
pub type Text = BoxedStrategy<String>;

/// Holds `property` against `cases` seeded values. `BURIN_SOAK` multiplies the count, and
/// `BURIN_SEED` chooses other values.
pub fn check<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let setting =
        |name: &str, usual: u32| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let config = Config {
        cases: cases * setting("BURIN_SOAK", 1),
        rng_seed: RngSeed::Fixed(setting("BURIN_SEED", 0).into()),
        failure_persistence: None,
        max_shrink_iters: 400,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        property(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// One of some fixed texts.
pub fn one_of(choices: &[&'static str]) -> Text {
    prop::sample::select(choices.to_vec()).prop_map(str::to_owned).boxed()
}

/// `template` with a value of each of `parts` in place of each `{}`.
pub fn fill(template: &'static str, parts: &[&Text]) -> Text {
    let parts: Vec<Text> = parts.iter().map(|&part| part.clone()).collect();
    parts.prop_map(move |parts| filled(template, &parts)).boxed()
}

fn filled(template: &str, parts: &[String]) -> String {
    let mut pieces = template.split("{}");
    let mut text = pieces.next().unwrap().to_owned();
    for (part, piece) in parts.iter().zip(pieces) {
        text += part;
        text += piece;
    }
    text
}

/// A text from any one of `choices`.
pub fn any_of(choices: impl IntoIterator<Item = Text>) -> Text {
    prop::strategy::Union::new(choices).boxed()
}

/// Some values of `part`, with `separator` between.
pub fn several(part: &Text, count: std::ops::Range<usize>, separator: &'static str) -> Text {
    prop::collection::vec(part.clone(), count)
        .prop_map(move |parts| parts.join(separator))
        .boxed()
}
