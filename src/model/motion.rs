use crate::geometry::{cos_degrees, sin_degrees};
use glam::{DAffine3, DMat3, DVec3};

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
    pub fn from_matrix(matrix: DAffine3) -> Self {
        if matrix.matrix3 == DMat3::IDENTITY {
            Self::Translate(matrix.translation)
        } else {
            Self::Matrix(Box::new(matrix))
        }
    }

    pub fn matrix(&self) -> DAffine3 {
        match *self {
            Self::Translate(offset) => DAffine3::from_translation(offset),
            Self::Rotate(angles) => {
                let (sin, cos) = (angles.map(sin_degrees), angles.map(cos_degrees));
                let about_x =
                    DMat3::from_cols_array(&[1.0, 0.0, 0.0, 0.0, cos.x, sin.x, 0.0, -sin.x, cos.x]);
                let about_y =
                    DMat3::from_cols_array(&[cos.y, 0.0, -sin.y, 0.0, 1.0, 0.0, sin.y, 0.0, cos.y]);
                let about_z =
                    DMat3::from_cols_array(&[cos.z, sin.z, 0.0, -sin.z, cos.z, 0.0, 0.0, 0.0, 1.0]);
                DAffine3::from_mat3(about_z * about_y * about_x)
            }
            Self::Scale(factors) => DAffine3::from_scale(factors),
            Self::Mirror(normal) => {
                let normal = normal / normal.abs().max_element();
                let reflect = |axis: DVec3| {
                    axis - normal * (2.0 * axis.dot(normal) / normal.length_squared())
                };
                DAffine3::from_mat3(DMat3::from_cols(
                    reflect(DVec3::X),
                    reflect(DVec3::Y),
                    reflect(DVec3::Z),
                ))
            }
            Self::Matrix(ref matrix) => **matrix,
        }
    }
}
