//! How a built-in reads points, each of which is a vector or a list of numbers.

use super::{Call, Kind};
use crate::diagnostic::{Problem, Result, excerpt};
use crate::eval::{Value, Vector, operators};
use crate::geometry::within_coordinates;
use glam::{DVec2, DVec3};

impl Call<'_, '_> {
    /// A vector or a list of two or three numbers, for a parameter of this kind.
    fn vector(&mut self, name: &str, kind: Kind) -> Result<Vector> {
        let value = self.value(name, kind);
        if !is_point(&value) {
            return Err(self.wrong_type(name, "a vector or a list of numbers", &value));
        }
        operators::point(self.state, &value).map_err(|problem| problem.at(self.span(name)))
    }

    /// Reads a [`Kind::Vector`].
    pub fn direction(&mut self, name: &str) -> Result<Vector> {
        self.vector(name, Kind::Vector)
    }

    /// Reads a [`Kind::Point`]. One of two numbers is at z = 0.
    pub fn point(&mut self, name: &str) -> Result<DVec3> {
        let point = self.vector(name, Kind::Point)?;
        for &coordinate in point.iter() {
            self.allow_length(name, coordinate)?;
        }
        Ok(point.to_space())
    }

    /// Reads [`Kind::Angles`], [`Kind::Factors`] or [`Kind::Growth`].
    pub fn amounts(&mut self, name: &str, kind: Kind) -> Result<Amounts> {
        let value = self.value(name, kind);
        match self.state.promote(&value) {
            Some(number) => Ok(Amounts::One(number)),
            None if is_point(&value) => self.vector(name, kind).map(Amounts::EachAxis),
            None => Err(self.wrong_type(name, "a number, or one for each axis", &value)),
        }
    }

    /// Reads [`Kind::Sizes`].
    pub fn sizes(&mut self, name: &str) -> Result<DVec3> {
        let value = self.value(name, Kind::Sizes);
        if let Some(size) = self.state.promote(&value) {
            return self.allow_size(name, size).map(DVec3::splat);
        }
        if !is_point(&value) {
            return Err(self.wrong_type(name, "a number", &value));
        }
        let sides = self.vector(name, Kind::Sizes)?;
        if sides.len() != 3 {
            return Err(self.fault(name, "must give three sides, not two"));
        }
        for &side in sides.iter() {
            self.allow_size(name, side)?;
        }
        Ok(sides.to_space())
    }

    /// A list of lists, each of `N` numbers.
    fn rows<const N: usize>(&mut self, name: &str, kind: Kind) -> Result<Vec<[f64; N]>> {
        let mut rows = Vec::new();
        for (index, item) in self.list(name, kind)?.iter().enumerate() {
            let Some(row) = self.row(item) else {
                return Err(self.bad_row(name, N, index, item));
            };
            rows.push(row);
        }
        Ok(rows)
    }

    fn bad_row(&self, name: &str, wanted: usize, index: usize, item: &Value) -> Problem {
        let text = excerpt(&item.to_string());
        let complaint = format!("must hold lists of {wanted} numbers, but item {index} is {text}");
        let problem = self.fault(name, complaint);
        match item {
            Value::List(numbers) if wanted <= 3 && numbers.len() != wanted => problem
                .help("`+` joins lists; to add points, make one a vector, as in `vec(a) + b`"),
            _ => problem,
        }
    }

    fn row<const N: usize>(&mut self, item: &Value) -> Option<[f64; N]> {
        let items = match item {
            Value::List(items) => items,
            Value::Vector(vector) => return vector[..].try_into().ok(),
            _ => return None,
        };
        let items: &[Value; N] = items[..].try_into().ok()?;
        let mut row = [0.0; N];
        for (number, item) in row.iter_mut().zip(items) {
            *number = self.state.promote(item)?;
        }
        Some(row)
    }

    /// Reads a [`Kind::Matrix`], of any number of rows.
    pub fn matrix(&mut self, name: &str) -> Result<Vec<[f64; 4]>> {
        self.rows(name, Kind::Matrix)
    }

    /// Reads [`Kind::PlanarPoints`].
    pub fn planar_points(&mut self, name: &str) -> Result<Vec<DVec2>> {
        let rows = self.rows(name, Kind::PlanarPoints)?;
        let points: Vec<DVec2> = rows.into_iter().map(DVec2::from).collect();
        within_coordinates(points.iter().map(|point| point.extend(0.0)))
            .map_err(|problem| problem.at(self.span(name)))?;
        Ok(points)
    }

    /// Reads a [`Kind::Route`]. A point of two numbers is at z = 0.
    pub fn route(&mut self, name: &str) -> Result<Vec<DVec3>> {
        let mut points = Vec::new();
        for (index, item) in self.list(name, Kind::Route)?.iter().enumerate() {
            let planar = self.row(item).map(|[x, y]| [x, y, 0.0]);
            let Some(point) = planar.or_else(|| self.row(item)) else {
                return Err(self.bad_row(name, 3, index, item));
            };
            points.push(DVec3::from(point));
        }
        within_coordinates(points.iter().copied())
            .map_err(|problem| problem.at(self.span(name)))?;
        Ok(points)
    }

    /// Reads [`Kind::Points`].
    pub fn points(&mut self, name: &str) -> Result<Vec<DVec3>> {
        let rows = self.rows(name, Kind::Points)?;
        let points: Vec<DVec3> = rows.into_iter().map(DVec3::from).collect();
        within_coordinates(points.iter().copied())
            .map_err(|problem| problem.at(self.span(name)))?;
        Ok(points)
    }
}

/// An argument that may be given once, or for each axis.
pub enum Amounts {
    One(f64),
    EachAxis(Vector),
}

/// Whether it is of a type that can stand for a point.
pub fn is_point(value: &Value) -> bool {
    matches!(value, Value::Vector(_) | Value::List(_))
}
