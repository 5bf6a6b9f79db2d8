//! Sines of degrees, exact where OpenSCAD's are, so that both put points in the same places.

use glam::DVec2;
use std::f64::consts::FRAC_1_SQRT_2;

/// Exact at the multiples of 90°, and the nearest float at those of 30° and 45°.
pub fn sin_degrees(angle: f64) -> f64 {
    let turn = angle.abs() % 360.0;
    let half = turn % 180.0;
    let size = sine_in_first_quadrant(if half > 90.0 { 180.0 - half } else { half });
    // Adding zero turns -0.0 into 0.0.
    (if (turn >= 180.0) == (angle < 0.0) { size } else { -size }) + 0.0
}

/// As exact as [`sin_degrees`].
pub fn cos_degrees(angle: f64) -> f64 {
    let turn = angle.abs() % 360.0;
    sin_degrees(90.0 - if turn > 180.0 { 360.0 - turn } else { turn })
}

fn sine_in_first_quadrant(angle: f64) -> f64 {
    match angle {
        30.0 => 0.5,
        45.0 => FRAC_1_SQRT_2,
        60.0 => 3f64.sqrt() / 2.0,
        _ if angle < 45.0 => angle.to_radians().sin(),
        _ => (90.0 - angle).to_radians().cos(),
    }
}

/// The corners of a circle of radius 1, counter-clockwise from +X.
pub fn unit_circle(segments: u32) -> Vec<DVec2> {
    let angles = (0..segments).map(|index| 360.0 * f64::from(index) / f64::from(segments));
    angles
        .map(|angle| DVec2::new(cos_degrees(angle), sin_degrees(angle)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn right_angles_are_exact_and_the_rest_match_radians() {
        assert_eq!(
            [0.0, 90.0, 180.0, 270.0, -90.0, 450.0].map(sin_degrees),
            [0.0, 1.0, 0.0, -1.0, -1.0, 1.0]
        );
        assert_eq!([0.0, 90.0, 180.0, -270.0, 60.0].map(cos_degrees), [1.0, 0.0, -1.0, 0.0, 0.5]);
        for step in -300..300 {
            let angle = f64::from(step) * 2.7;
            assert!((sin_degrees(angle) - angle.to_radians().sin()).abs() < 1e-14);
            assert!((cos_degrees(angle) - angle.to_radians().cos()).abs() < 1e-14);
        }
    }
}
