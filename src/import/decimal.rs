//! The decimal number that a 32-bit float was most likely meant to be.

/// The powers of ten up to here are exact as 64-bit floats.
const LARGEST_EXACT_POWER: f64 = 1e22;

/// The number with the fewest digits that rounds to `value`.
pub fn as_written(value: f32) -> f64 {
    by_arithmetic(value).unwrap_or_else(|| by_printing(value))
}

fn by_printing(value: f32) -> f64 {
    format!("{value:e}").parse().expect("it is a number")
}

/// Ten times as quick, for all but very large and very small numbers.
fn by_arithmetic(value: f32) -> Option<f64> {
    let exact = f64::from(value);
    // A power of two is nearer to the float below it than to the one above.
    if value.to_bits().trailing_zeros() >= 23 || exact.abs() >= 1e6 {
        return (value == 0.0).then_some(exact);
    }
    // No two numbers of six digits round alike, so those stand for all shorter ones too.
    let mut scale = 1.0;
    while exact.abs() * scale < 1e5 && scale < LARGEST_EXACT_POWER {
        scale *= 10.0;
    }
    while scale <= LARGEST_EXACT_POWER {
        let digits = (exact.abs() * scale + 0.5) as u64;
        let decimal = (digits as f64 / scale).copysign(exact);
        if decimal as f32 == value {
            return Some(decimal);
        }
        scale *= 10.0;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_gives_what_printing_does() {
        let spread = (0..u32::MAX).step_by(4099).map(f32::from_bits);
        let round = (-40_000..40_000).map(|step| step as f32 / 200.0);
        let mut quick = 0;
        for value in spread.chain(round).filter(|value| value.is_finite()) {
            quick += usize::from(by_arithmetic(value).is_some());
            assert_eq!(as_written(value), by_printing(value), "{value:e}");
        }
        assert!(quick > 300_000, "only {quick} took the quick way");
    }
}
