//! Fillets and chamfers. That of a box, a cylinder or a polygon is a helper, which takes the place
//! of the plain shape under any moves and colours. Any other is written as points.

use super::call::Call;
use crate::eval::Value;
use crate::eval::builtins::{Builtin, edge_choice};
use crate::model::{EDGE_TURN, EdgeChoice, EdgeWord};
use crate::openscad::analysis::Analyser;
use crate::openscad::analysis::bounds::argument;
use crate::openscad::analysis::division::{Attempt, blocked};
use crate::openscad::analysis::geometry::{Facts, Geometry};
use crate::openscad::analysis::reason::Reason;
use crate::openscad::analysis::symbolic::Symbolic;
use crate::openscad::analysis::variables::Variables;
use crate::openscad::helpers::Helper;
use crate::openscad::ir::{Expr, ExprKind, Function, Module, ModuleCall, StatementKind};

/// What a call asks of a plain shape.
struct Request<'v> {
    variables: &'v Variables,
    size: Expr,
    /// To the turn. A chamfer has `None`.
    segments: Option<Expr>,
    choice: EdgeChoice,
}

impl Analyser<'_> {
    /// The call's subject, rounded.
    pub(super) fn round(&mut self, call: &Call) -> Attempt<Symbolic> {
        let subject = self.handle_of(call.argument("shape"), call.span())?;
        let within = call.optional("within").map(|it| self.handle_of(it, call.span()));
        let within = within.transpose()?.flatten();
        let is_outline = subject.is_some_and(|id| self.state.handles[id].is_outline);
        let plain = self.geometry_of(subject);
        let facts = Facts {
            node: self.concrete_node(call)?,
            dependencies: self.call_dependencies(call),
            takes_number: plain.facts.takes_number,
            ..Facts::default()
        };
        let kind = match self.request(call)? {
            _ if plain.is_nothing() => Some(StatementKind::Nothing),
            Some(request) => request.applied_to(&plain),
            None => None,
        };
        let result = match kind {
            Some(kind) => self.new_shape(Geometry::with_facts(kind, facts), is_outline),
            None => self.points(call, Reason::Rounding)?,
        };
        for id in subject.into_iter().chain(within) {
            self.state.handles[id].leave_scene();
        }
        Ok(result)
    }

    /// `None` if no helper can do what the call asks, whatever its subject.
    fn request(&self, call: &Call) -> Attempt<Option<Request<'_>>> {
        let choice = match call.optional_data("edges")? {
            None => EdgeChoice::all(),
            Some(words) => match words.known.as_ref().map(edge_choice) {
                Some(Ok(choice)) => choice,
                _ => return blocked(words.dependencies.clone(), call.span(), Reason::Choice),
            },
        };
        if call.optional("within").is_some()
            || choice.uses(EdgeWord::Seam)
            || self.outcome.intricate_roundings.contains(&call.span())
        {
            return Ok(None);
        }
        Ok(Some(if call.binding.builtin == Builtin::Fillet {
            let segments = Some(self.sides(call, call.data("r")?)?);
            Request {
                variables: &self.variables,
                size: call.expr("r")?,
                segments,
                choice,
            }
        } else {
            Request {
                variables: &self.variables,
                size: call.expr("d")?,
                segments: None,
                choice,
            }
        }))
    }
}

impl Request<'_> {
    /// `shape` with a helper in the place of its leaf, if there is one that is true to it.
    fn applied_to(&self, shape: &Geometry) -> Option<StatementKind<Facts>> {
        let StatementKind::Instance { calls, children } = &shape.kind else { return None };
        match (&calls[..], &children[..]) {
            ([leaf], []) => {
                Some(StatementKind::Instance { calls: vec![self.helper(leaf)?], children: vec![] })
            }
            (_, [child]) if calls.iter().all(|call| self.passes_through(call.module)) => {
                let facts = Facts {
                    dependencies: child.facts.dependencies.clone(),
                    takes_number: child.facts.takes_number,
                    ..Facts::default()
                };
                let children = vec![Geometry::with_facts(self.applied_to(child)?, facts)];
                Some(StatementKind::Instance { calls: calls.clone(), children })
            }
            _ => None,
        }
    }

    /// Whether the words mean the same under `module` as they do over it.
    fn passes_through(&self, module: Module) -> bool {
        match module {
            Module::Translate | Module::Color => true,
            Module::Rotate | Module::Mirror => !self.names_a_direction(),
            _ => false,
        }
    }

    fn names_a_direction(&self) -> bool {
        let mut words = self.choice.0.iter().flatten();
        words.any(|word| matches!(word, EdgeWord::Side { .. } | EdgeWord::Along(_)))
    }

    fn helper(&self, leaf: &ModuleCall) -> Option<ModuleCall> {
        let as_helper = |helper| ModuleCall { module: Module::Helper(helper), ..leaf.clone() };
        match leaf.module {
            Module::Cube if !self.is_coarse() => Some(
                as_helper(Helper::RoundedBox)
                    .with("r", self.size.clone())
                    .with_optional("edges", self.words())
                    .with("$fn", self.segments_at_right_angles()),
            ),
            Module::Cylinder
                if argument(leaf, "r1").is_none() && is_smooth(leaf, self.variables) =>
            {
                self.with_rims(as_helper(Helper::RoundedCylinder))
            }
            Module::Helper(Helper::RoundedBox) if self.follows_upright_fillets(leaf) => {
                let mut slab = as_helper(Helper::RoundedSlab);
                slab.arguments.retain(|argument| argument.name != Some("edges"));
                self.with_rims(slab)
            }
            Module::Square => {
                let values = leaf.arguments.iter().map(|argument| argument.value.clone());
                Some(self.polygon(Function::Helper(Helper::Rectangle).call(values)))
            }
            Module::Polygon => Some(self.polygon(leaf.arguments[0].value.clone())),
            Module::Helper(Helper::RoundedPolygon) if argument(leaf, "next").is_none() => {
                let words = Expr::literal(words_of(&self.choice));
                let is_chamfer = Expr::literal(Value::Bool(self.segments.is_none()));
                let next = [self.size.clone(), words, is_chamfer, self.segments_at_right_angles()];
                Some(leaf.clone().with("next", Expr::list(next)))
            }
            _ => None,
        }
    }

    fn polygon(&self, points: Expr) -> ModuleCall {
        let call = Module::Helper(Helper::RoundedPolygon)
            .call([points])
            .with("r", self.size.clone())
            .with_optional("edges", self.words());
        match &self.segments {
            Some(segments) => call.with("$fn", segments.clone()),
            None => call.with("chamfer", Expr::literal(Value::Bool(true))),
        }
    }

    /// Whether `rounded` is a box with smooth upright edges, that this is not known to outgrow.
    fn follows_upright_fillets(&self, rounded: &ModuleCall) -> bool {
        let upright = words_of(&EdgeChoice(vec![vec![EdgeWord::Along(2)]]));
        let radius = argument(rounded, "r").and_then(|number| self.variables.plain_number(number));
        let is_larger = radius
            .zip(self.variables.plain_number(&self.size))
            .is_some_and(|(r, rim)| rim > r);
        argument(rounded, "edges").and_then(Expr::as_literal) == Some(&upright)
            && is_smooth(rounded, self.variables)
            && !is_larger
    }

    /// Adds the arguments for a solid whose only edges are its two rims. A word that may hold of
    /// only some of a rim is left to the kernel.
    fn with_rims(&self, call: ModuleCall) -> Option<ModuleCall> {
        let end = |is_high| EdgeWord::Side { axis: 2, is_high };
        let plain = [end(false), end(true), EdgeWord::Convex];
        if !self.choice.0.iter().flatten().all(|word| plain.contains(word)) {
            return None;
        }
        let ends = [true, false].map(|other| self.choice.takes(|word| word != end(other)));
        Some(
            call.with("rim", self.size.clone())
                .with("ends", Expr::list(ends.map(|is_taken| Expr::int(is_taken.into()))))
                .with("rim_segments", self.segments_at_right_angles()),
        )
    }

    /// Whether it is a fillet of so few segments that it matters how a ball's facets are laid.
    fn is_coarse(&self) -> bool {
        let count = self
            .segments
            .as_ref()
            .and_then(|number| self.variables.plain_number(number));
        count.is_some_and(|count| 360.0 / count > EDGE_TURN)
    }

    fn segments_at_right_angles(&self) -> Expr {
        self.segments.clone().unwrap_or_else(|| Expr::int(4))
    }

    /// `None` if every edge is taken.
    fn words(&self) -> Option<Expr> {
        (self.choice != EdgeChoice::all()).then(|| Expr::literal(words_of(&self.choice)))
    }
}

/// A list of lists of words.
fn words_of(choice: &EdgeChoice) -> Value {
    let lists = choice.0.iter().map(|words| {
        let used = EdgeWord::ALL.iter().filter(|(_, word)| words.contains(word));
        let names = Vec::from_iter(used.map(|(name, _)| Value::string(*name)));
        Value::list(names).expect("there are few words")
    });
    Value::list(Vec::from_iter(lists)).expect("there are few ways to put words together")
}

/// Whether the facets of `call` are sure to be too many to have edges between them.
fn is_smooth(call: &ModuleCall, variables: &Variables) -> bool {
    argument(call, "$fn").is_some_and(|count| {
        matches!(count.kind, ExprKind::Call(Function::Helper(Helper::Segments), _))
            || variables
                .plain_number(count)
                .is_some_and(|count| 360.0 / count < EDGE_TURN)
    })
}
