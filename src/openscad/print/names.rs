//! Chooses names: as near as may be to those that are wanted, and hiding nothing that is needed.

use super::variables_of;
use crate::openscad::helpers::Helper;
use crate::openscad::ir::{Arena, Assignment, Definition, DefinitionId, File, References};
use crate::openscad::ir::{Statement, VariableId};
use crate::openscad::spell;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// The names that parameters get in OpenSCAD. One that needs no change keeps its own.
pub fn parameter_names<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let is_legal = |name: &str| spell::name(name, false, |_| false) == name;
    let wanted: Vec<&str> = names.collect();
    let legal = wanted.iter().copied().filter(|name| is_legal(name));
    let mut taken: FxHashSet<String> = legal.map(str::to_owned).collect();
    let mut chosen = Vec::new();
    for name in wanted {
        let name = if is_legal(name) {
            name.to_owned()
        } else {
            spell::name(name, false, |other| taken.contains(other))
        };
        taken.insert(name.clone());
        chosen.push(name);
    }
    chosen
}

/// Something that the file defines under a name of its own.
pub enum Callable<'f, F> {
    Helper(Helper),
    Definition(DefinitionId),
    /// A statement that becomes a module.
    Extracted(&'f Statement<F>),
}

/// What tells one [`Callable`] from another.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Helper(Helper),
    Definition(DefinitionId),
    Extracted(*const ()),
}

/// The names that some variables had before they were bound again.
#[must_use]
pub struct Shadowed(Vec<(VariableId, Option<String>)>);

/// The names in use at the place that is being written.
pub struct Names<'f, F> {
    file: &'f File<F>,
    /// `None` for those that are out of scope.
    variables: Arena<VariableId, Option<String>>,
    /// The constant that is written as `$fn`, and so need not be passed.
    pub inherited_segments: Option<VariableId>,
    callables: FxHashMap<Key, String>,
    taken_by_callables: FxHashSet<String>,
    /// The callables that have a name and no text yet, in order of first use.
    unwritten: VecDeque<(String, Callable<'f, F>)>,
}

impl<'f, F> Names<'f, F> {
    /// Names the parameters of `file`, and then `constants`.
    pub fn new(
        file: &'f File<F>,
        constants: &[Assignment],
        inherited_segments: Option<VariableId>,
    ) -> Self {
        let mut names = Self {
            file,
            variables: file.variables.values().map(|_| None).collect(),
            inherited_segments,
            callables: FxHashMap::default(),
            taken_by_callables: FxHashSet::default(),
            unwritten: VecDeque::new(),
        };
        let chosen = parameter_names(file.parameters.iter().map(|entry| &*entry.1.name));
        for ((variable, _), name) in file.parameters.iter().zip(&chosen) {
            names.variables[*variable] = Some(name.clone());
        }
        // The script's own constants have the first pick.
        let is_ours = |id: &VariableId| {
            *id == file.tolerance || Some(*id) == file.segments || file.field_positions.contains(id)
        };
        let (ours, theirs): (Vec<_>, Vec<_>) = variables_of(constants).partition(is_ours);
        _ = names.choose([theirs, ours].concat(), chosen.into_iter().collect());
        if let Some(segments) = inherited_segments {
            names.variables[segments] = Some("$fn".to_owned());
        }
        names
    }

    /// The name of a variable that is in scope.
    pub fn variable(&self, variable: VariableId) -> &str {
        self.variables[variable]
            .as_deref()
            .expect("a variable is used only where it is bound")
    }

    /// Brings `variables` into scope round a tree, under names that hide nothing `free` in it.
    pub fn bind(
        &mut self,
        variables: impl IntoIterator<Item = VariableId>,
        free: &References,
    ) -> Shadowed {
        self.bind_beside(variables, free.variables())
    }

    /// Brings `variables` into scope, under names that none of `others` has.
    pub fn bind_beside(
        &mut self,
        variables: impl IntoIterator<Item = VariableId>,
        others: impl Iterator<Item = VariableId>,
    ) -> Shadowed {
        let taken = others.map(|variable| self.variable(variable).to_owned());
        self.choose(variables, taken.collect())
    }

    /// Brings the formals of `definition` into scope. They get the same names wherever it is done.
    pub fn bind_formals(&mut self, definition: &Definition<F>) -> Shadowed {
        self.bind(definition.formals.iter().map(|formal| formal.variable), &definition.free())
    }

    /// The name by which a call of `id` gives the formal at `position`.
    pub fn formal(&mut self, id: DefinitionId, position: usize) -> String {
        let definition = &self.file.definitions[id];
        let shadowed = self.bind_formals(definition);
        let name = self.variable(definition.formals[position].variable).to_owned();
        self.restore(shadowed);
        name
    }

    /// Undoes [`Self::bind`].
    pub fn restore(&mut self, shadowed: Shadowed) {
        for (variable, name) in shadowed.0.into_iter().rev() {
            self.variables[variable] = name;
        }
    }

    fn choose(
        &mut self,
        variables: impl IntoIterator<Item = VariableId>,
        mut taken: FxHashSet<String>,
    ) -> Shadowed {
        let mut shadowed = Vec::new();
        let mut counts: FxHashMap<&str, u32> = FxHashMap::default();
        for variable in variables {
            let wanted = &*self.file.variables[variable];
            let count = counts.entry(wanted).or_default();
            *count += 1;
            // Going on from the last number keeps a thousand versions of one variable from taking
            // a million tries.
            let start = if *count > 9 {
                &format!("{wanted}_{count}")
            } else {
                wanted
            };
            let name = spell::name(start, false, |name| taken.contains(name));
            taken.insert(name.clone());
            shadowed.push((variable, self.variables[variable].replace(name)));
        }
        Shadowed(shadowed)
    }

    /// The name of a helper.
    pub fn helper(&mut self, helper: Helper) -> &str {
        self.callable(Key::Helper(helper), Callable::Helper(helper), helper.name())
    }

    /// The name of one of the file's definitions.
    pub fn definition(&mut self, id: DefinitionId) -> &str {
        let wanted = &self.file.definitions[id].name;
        self.callable(Key::Definition(id), Callable::Definition(id), wanted)
    }

    /// The name of the module that `statement` becomes.
    pub fn extracted(&mut self, statement: &'f Statement<F>, wanted: &str) -> &str {
        self.callable(Key::Extracted(statement.identity()), Callable::Extracted(statement), wanted)
    }

    fn callable(&mut self, key: Key, callable: Callable<'f, F>, wanted: &str) -> &str {
        self.callables.entry(key).or_insert_with(|| {
            let name = spell::name(wanted, true, |name| self.taken_by_callables.contains(name));
            self.taken_by_callables.insert(name.clone());
            self.unwritten.push_back((name.clone(), callable));
            name
        })
    }

    /// The next callable to write, with its name.
    pub fn next_unwritten(&mut self) -> Option<(String, Callable<'f, F>)> {
        self.unwritten.pop_front()
    }
}
