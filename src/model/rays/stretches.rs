//! The parts of one ray that lie inside a shape, and booleans on them.

use crate::model::Boolean;

/// The distances at which a ray enters and leaves, in turn.
#[derive(Clone, Debug, Default)]
pub struct Stretches(Vec<f64>);

impl Stretches {
    /// Each crossing is a distance, and 1 if the ray leaves there or -1 if it enters.
    pub(super) fn from_crossings(
        mut crossings: Vec<(f64, i32)>,
        is_inside: impl Fn(i32) -> bool,
    ) -> Self {
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut ends = Vec::new();
        let mut winding = 0;
        for (distance, leaving) in crossings {
            if is_inside(winding) != is_inside(winding - leaving) {
                ends.push(distance);
            }
            winding -= leaving;
        }
        Self(ends)
    }

    /// The boolean of these and `other`, in that order.
    pub(super) fn combine(&self, boolean: Boolean, other: &Self) -> Self {
        self.merge(other, |ours, theirs| match boolean {
            Boolean::Union => ours || theirs,
            Boolean::Difference => ours && !theirs,
            Boolean::Intersection => ours && theirs,
        })
    }

    /// What lies in one and not in the other.
    pub(super) fn disputed(&self, other: &Self) -> Self {
        self.merge(other, |ours, theirs| ours != theirs)
    }

    fn merge(&self, other: &Self, is_inside: impl Fn(bool, bool) -> bool) -> Self {
        let (a, b) = (&self.0, &other.0);
        let mut ends = Vec::new();
        let (mut passed_a, mut passed_b) = (0, 0);
        while passed_a < a.len() || passed_b < b.len() {
            let from_a = passed_b == b.len() || (passed_a < a.len() && a[passed_a] <= b[passed_b]);
            let distance = if from_a { a[passed_a] } else { b[passed_b] };
            *(if from_a { &mut passed_a } else { &mut passed_b }) += 1;
            if is_inside(passed_a % 2 == 1, passed_b % 2 == 1) != (ends.len() % 2 == 1) {
                ends.push(distance);
            }
        }
        Self(ends)
    }

    /// Where each starts and ends.
    pub(super) fn each(&self) -> &[[f64; 2]] {
        self.0.as_chunks().0
    }

    /// Their lengths, summed.
    pub(super) fn length(&self) -> f64 {
        self.each().iter().map(|[enters, leaves]| leaves - enters).sum()
    }
}
