//! Affine transforms of a shape: as matrices, repeated, and run together.

use super::data::Data;
use super::geometry::{Facts, Geometry};
use super::types::Type;
use crate::eval::Value;
use crate::model::Motion;
use crate::openscad::helpers::Helper;
use crate::openscad::ir::{BinaryOp, Expr, Function, Module, ModuleCall};
use glam::{DAffine3, DVec3};

/// More static transforms in a row than this are written as one matrix, since each takes a level
/// of OpenSCAD's stack.
const LONGEST_CHAIN: u32 = 12;

/// The ways to transform a shape.
#[derive(Clone, Copy, PartialEq)]
pub enum TransformKind {
    Translate,
    Rotate,
    Scale,
    Mirror,
    /// A matrix of which only the first three rows count.
    Matrix,
    /// A matrix with all four rows.
    Homogeneous,
}

impl TransformKind {
    /// The amount that leaves an axis alone.
    pub fn neutral(self) -> i32 {
        i32::from(self == Self::Scale)
    }
}

/// One transform.
#[derive(Clone)]
pub struct Transform {
    pub kind: TransformKind,
    /// A number for each axis, one for a turn about Z or an even scaling, or else the matrix.
    pub amounts: Vec<Data>,
}

/// Static transforms, made one after another.
#[derive(Clone)]
pub struct Chain {
    base: Geometry,
    matrix: DAffine3,
    length: u32,
}

impl Chain {
    /// The chain that ends with `transform` of `child`, if that is static.
    pub fn ending_with(transform: &Transform, child: &Geometry) -> Option<Self> {
        let matrix = transform.static_matrix()?;
        Some(match &child.facts.chain {
            Some(chain) => Self {
                base: chain.base.clone(),
                matrix: matrix * chain.matrix,
                length: chain.length + 1,
            },
            None => Self { base: child.clone(), matrix, length: 1 },
        })
    }

    /// The chain as a single transform, if it is long. `facts` are those of its last link.
    pub fn collapsed(&self, facts: &Facts) -> Option<Geometry> {
        if self.length <= LONGEST_CHAIN {
            return None;
        }
        let rows = [0, 1, 2].map(|number| {
            let row = self
                .matrix
                .matrix3
                .row(number)
                .extend(self.matrix.translation[number]);
            Value::list(row.to_array().map(Value::Real)).expect("four numbers fit in a list")
        });
        let rows = Data::constant(Value::list(rows).expect("three rows fit in a list"));
        let transform = Transform { kind: TransformKind::Matrix, amounts: vec![rows] };
        let call = transform.call();
        let facts = Facts { transform: Some(transform), ..facts.clone() };
        Some(Geometry::instance(call, vec![self.base.clone()], facts))
    }
}

impl Transform {
    /// The transform by `matrix`, which has four rows and is worked out from `inputs`.
    pub fn of_matrix<'d>(matrix: Expr, inputs: impl IntoIterator<Item = &'d Data>) -> Self {
        let rows = Data::derived(matrix, Type::list_of(Type::list_of(Type::Real)), inputs);
        Self { kind: TransformKind::Homogeneous, amounts: vec![rows] }
    }

    /// The transform as OpenSCAD has it.
    pub fn call(&self) -> ModuleCall {
        let argument = match &self.amounts[..] {
            [only] => only.expr.clone(),
            amounts => Expr::list(Data::exprs(amounts)),
        };
        self.module().call([argument])
    }

    fn module(&self) -> Module {
        match self.kind {
            TransformKind::Translate => Module::Translate,
            TransformKind::Rotate => Module::Rotate,
            TransformKind::Scale => Module::Scale,
            TransformKind::Mirror => Module::Mirror,
            TransformKind::Matrix | TransformKind::Homogeneous => Module::Multmatrix,
        }
    }

    /// Whether making it `k` times is the same as making it once, `k` times as large.
    pub fn is_additive(&self) -> bool {
        let axes = self.amounts.iter().filter(|amount| amount.number() != Some(0.0));
        match self.kind {
            TransformKind::Translate => true,
            TransformKind::Rotate => axes.count() <= 1,
            TransformKind::Scale
            | TransformKind::Mirror
            | TransformKind::Matrix
            | TransformKind::Homogeneous => false,
        }
    }

    /// `geometry` after `times` of this transform. `is_reached` says that the script is sure to
    /// work out its amounts.
    pub fn repeated(&self, geometry: &Geometry, times: &Data, is_reached: bool) -> Geometry {
        debug_assert!(self.is_additive());
        // With no iteration an amount such as `360 / n` has no value, and nor has zero times it.
        let needs_guard =
            |amount: &Data| !is_reached && amount.known.is_none() && amount.linear.is_none();
        let totals = self
            .amounts
            .iter()
            .map(|amount| total(amount, times, needs_guard(amount)));
        let whole = Self { kind: self.kind, amounts: totals.collect() };
        let call = if self.amounts.len() == 1 || self.amounts.iter().any(needs_guard) {
            whole.call()
        } else {
            let step = Expr::list(Data::exprs(&self.amounts));
            self.module().call([times.expr.times(&step)])
        };
        let facts = Facts {
            dependencies: Data::dependencies_of(self.amounts.iter().chain([times])),
            may_vanish: geometry.facts.may_vanish,
            transform: Some(whole),
            ..Facts::default()
        };
        Geometry::instance(call, vec![geometry.clone()], facts)
    }

    /// Its three numbers, with those filled in that a short form leaves out.
    fn vector(&self) -> [Data; 3] {
        std::array::from_fn(|axis| match (self.kind, &self.amounts[..]) {
            (TransformKind::Rotate, [_]) if axis < 2 => Data::int(0),
            (TransformKind::Rotate | TransformKind::Scale, [only]) => only.clone(),
            (_, amounts) if axis < amounts.len() => amounts[axis].clone(),
            (kind, _) => Data::int(kind.neutral()),
        })
    }

    /// Its matrix, of four rows.
    pub fn matrix(&self) -> Expr {
        let helper = match self.kind {
            TransformKind::Translate => Helper::Translation,
            TransformKind::Rotate => Helper::Rotation,
            TransformKind::Scale => Helper::Scaling,
            TransformKind::Mirror => Helper::Reflection,
            TransformKind::Homogeneous => return self.amounts[0].expr.clone(),
            TransformKind::Matrix => {
                let rows = (0..3).map(|row| self.amounts[0].expr.item(&Expr::int(row)));
                return Expr::list(rows.chain([unit_row(3)]));
            }
        };
        Function::Helper(helper).call([Expr::list(Data::exprs(&self.vector()))])
    }

    fn static_matrix(&self) -> Option<DAffine3> {
        let [x, y, z] = self.vector().map(|amount| amount.number());
        let vector = DVec3::new(x?, y?, z?);
        let motion = match self.kind {
            TransformKind::Translate => Motion::Translate(vector),
            TransformKind::Rotate => Motion::Rotate(vector),
            TransformKind::Scale => Motion::Scale(vector),
            TransformKind::Mirror => Motion::Mirror(vector),
            TransformKind::Matrix | TransformKind::Homogeneous => return None,
        };
        Some(motion.matrix()).filter(DAffine3::is_finite)
    }
}

/// `times * amount`. If `is_guarded`, `amount` is not worked out for zero times.
fn total(amount: &Data, times: &Data, is_guarded: bool) -> Data {
    if amount.number() == Some(0.0) {
        return amount.clone();
    }
    let mut product = times.expr.times(&amount.expr);
    if is_guarded {
        let zero = Expr::int(0);
        product = times.expr.binary(BinaryOp::Gt, &zero).conditional(&product, &zero);
    }
    Data::derived(product, Type::Real, [times, amount])
}

/// The matrix that changes nothing.
pub fn identity_matrix() -> Expr {
    Expr::list((0..4).map(unit_row))
}

fn unit_row(row: usize) -> Expr {
    Expr::list((0..4).map(|column| Expr::int(i32::from(column == row))))
}
