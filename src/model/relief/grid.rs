//! Samples in rows, and resampling them.

/// Values from 0 to 1, row by row. The first row is at the back, as the top of a picture is.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    pub columns: usize,
    pub rows: usize,
    pub values: Vec<f64>,
}

/// The old samples along one axis that make a new one.
struct Taps {
    first: usize,
    /// They add up to 1.
    weights: Vec<f64>,
}

impl Grid {
    /// A grid of the size `to`, from the one of the size `from` whose value at each column and row
    /// `sample` gives. Sizes are columns and then rows.
    pub fn resampled(
        from: [usize; 2],
        to: [usize; 2],
        sample: impl Fn(usize, usize) -> f64,
    ) -> Self {
        let [columns, rows] = to;
        let across = taps(from[0], columns);
        let mut values = Vec::with_capacity(columns * rows);
        for down in taps(from[1], rows) {
            for across in &across {
                values.push(down.mean(|row| across.mean(|column| sample(column, row))));
            }
        }
        Self { columns, rows, values }
    }

    /// Whether all of its values are the same.
    pub fn is_level(&self) -> bool {
        self.values.iter().all(|&value| value == self.values[0])
    }
}

impl Taps {
    /// It sums differences from the first sample, so that a level area stays exactly level.
    fn mean(&self, sample: impl Fn(usize) -> f64) -> f64 {
        let first = sample(self.first);
        let mut mean = first;
        for (offset, weight) in self.weights.iter().enumerate().skip(1) {
            mean += weight * (sample(self.first + offset) - first);
        }
        mean.clamp(0.0, 1.0)
    }
}

/// A triangle filter, which averages where it shrinks and interpolates where it grows.
fn taps(from: usize, to: usize) -> Vec<Taps> {
    let step = from as f64 / to as f64;
    let radius = step.max(1.0);
    let mut all = Vec::with_capacity(to);
    for index in 0..to {
        let centre = (index as f64 + 0.5) * step - 0.5;
        let first = ((centre - radius).floor() + 1.0).max(0.0) as usize;
        let end = ((centre + radius).ceil() as usize).min(from);
        let tent = (first..end).map(|old| 1.0 - (old as f64 - centre).abs() / radius);
        let total: f64 = tent.clone().sum();
        assert!(total > 0.0, "each new sample has an old one near it");
        all.push(Taps { first, weights: tent.map(|weight| weight / total).collect() });
    }
    all
}
