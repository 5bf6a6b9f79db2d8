//! Moves, turns and the other affine transforms.

use crate::geometry::{cos_degrees, hash_reals, sin_degrees};
use glam::{DAffine3, DMat3, DVec3};
use std::hash::{Hash, Hasher};

/// A transform as the script gave it, so that it can be written out the same way.
#[derive(Clone, Debug)]
pub enum Motion {
    Translate(DVec3),
    /// Degrees about X, then Y, then Z.
    Rotate(DVec3),
    Scale(DVec3),
    /// The normal of the mirror.
    Mirror(DVec3),
    Matrix(Box<DAffine3>),
}

impl Motion {
    /// The plainest motion with this matrix.
    pub fn from_matrix(matrix: DAffine3) -> Self {
        if matrix.matrix3 == DMat3::IDENTITY {
            Self::Translate(matrix.translation)
        } else {
            Self::Matrix(Box::new(matrix))
        }
    }

    /// A turn by `angle` degrees, counter-clockwise as seen from the tip of `axis`.
    pub fn about_axis(angle: f64, axis: DVec3) -> Self {
        assert_ne!(axis, DVec3::ZERO, "an axis has a direction");
        let axis = axis / axis.abs().max_element();
        if axis.cmpne(DVec3::ZERO).bitmask().count_ones() == 1 {
            return Self::Rotate(axis * angle + 0.0);
        }
        // Rodrigues' formula. Dividing last keeps a half turn about a diagonal exact.
        let turn = |v: DVec3| {
            let along = axis * axis.dot(v) * (1.0 - cos_degrees(angle)) / axis.length_squared();
            let across = axis.cross(v) * sin_degrees(angle) / axis.length();
            v * cos_degrees(angle) + across + along
        };
        let linear = DMat3::from_cols(turn(DVec3::X), turn(DVec3::Y), turn(DVec3::Z));
        Self::from_matrix(DAffine3::from_mat3(linear))
    }

    /// The same motion, with `centre` in the origin's place.
    pub fn about_point(&self, centre: DVec3) -> Self {
        let there = DAffine3::from_translation(centre);
        Self::from_matrix(there * self.matrix() * DAffine3::from_translation(-centre))
    }

    /// Its matrix, which is exact for turns by right angles.
    pub fn matrix(&self) -> DAffine3 {
        match *self {
            Self::Translate(offset) => DAffine3::from_translation(offset),
            Self::Rotate(angles) => DAffine3::from_mat3(rotation(angles)),
            Self::Scale(factors) => DAffine3::from_scale(factors),
            Self::Mirror(normal) => DAffine3::from_mat3(reflection(normal)),
            Self::Matrix(ref matrix) => **matrix,
        }
    }

    /// See [`super::Shape::fingerprint`].
    pub(super) fn fingerprint(&self, hasher: &mut impl Hasher) {
        std::mem::discriminant(self).hash(hasher);
        match self {
            Self::Translate(vector)
            | Self::Rotate(vector)
            | Self::Scale(vector)
            | Self::Mirror(vector) => hash_reals(vector.to_array(), hasher),
            Self::Matrix(matrix) => hash_reals(matrix.to_cols_array(), hasher),
        }
    }
}

fn rotation(angles: DVec3) -> DMat3 {
    let sin = angles.map(sin_degrees);
    let cos = angles.map(cos_degrees);
    let about_x = DMat3::from_cols_array(&[1.0, 0.0, 0.0, 0.0, cos.x, sin.x, 0.0, -sin.x, cos.x]);
    let about_y = DMat3::from_cols_array(&[cos.y, 0.0, -sin.y, 0.0, 1.0, 0.0, sin.y, 0.0, cos.y]);
    let about_z = DMat3::from_cols_array(&[cos.z, sin.z, 0.0, -sin.z, cos.z, 0.0, 0.0, 0.0, 1.0]);
    about_z * about_y * about_x
}

fn reflection(normal: DVec3) -> DMat3 {
    let normal = normal / normal.abs().max_element();
    let reflect = |axis: DVec3| axis - normal * (2.0 * axis.dot(normal) / normal.length_squared());
    DMat3::from_cols(reflect(DVec3::X), reflect(DVec3::Y), reflect(DVec3::Z))
}
