//! The register machine's instructions.

use crate::diagnostic::Span;
use crate::eval::{Callee, Term, Value};
use crate::syntax::{Operator, Pattern};

/// Where an instruction finds an operand.
#[derive(Clone, Copy)]
pub enum Source {
    Slot(u32),
    Constant(u32),
}

/// What an instruction does. One with a `count` of operands finds them in the slots from `to` on,
/// and leaves its value in `to`.
#[derive(Clone, Copy)]
// A tag of its own: one hidden in a `Source` takes the inner loop a branch to decode.
#[repr(u8)]
pub enum Op {
    Copy {
        to: u32,
        from: Source,
    },
    Assign {
        to: u32,
        from: Source,
    },
    Release {
        slot: u32,
    },
    Unary {
        operator: Operator,
        to: u32,
        from: Source,
    },
    Binary {
        operator: Operator,
        to: u32,
        left: Source,
        right: Source,
    },
    List {
        to: u32,
        count: u32,
    },
    Record {
        to: u32,
        count: u32,
    },
    Field {
        to: u32,
        from: Source,
    },
    /// `pattern` is a place in [`Chunk::patterns`].
    Unpack {
        from: Source,
        pattern: u32,
    },
    /// Adds an item to the list that a comprehension keeps in `list`.
    Yield {
        list: u32,
        from: Source,
    },
    Param {
        to: u32,
        count: u32,
    },
    Call {
        to: u32,
        count: u32,
        callee: u32,
    },
    Return {
        from: Source,
    },
    Jump {
        target: u32,
    },
    Branch {
        on: Source,
        when: bool,
        target: u32,
    },
    /// Passes over the code for a parameter's default.
    SkipIfGiven {
        slot: u32,
        target: u32,
    },
    /// A loop keeps its place in the slots `first` and `first + 1`.
    StartRange {
        operator: Operator,
        first: u32,
    },
    StartItems {
        first: u32,
    },
    NextInt {
        to: u32,
        first: u32,
        exit: u32,
    },
    NextItem {
        to: u32,
        first: u32,
        exit: u32,
    },
    Use {
        unit: u32,
    },
    /// Only counts steps.
    Pause,
    Finish,
}

/// An operation, with its cost in steps.
#[derive(Clone, Copy)]
// At 32 bytes, finding one takes a shift.
#[repr(align(32))]
pub struct Instruction {
    pub op: Op,
    /// The reduction steps that this stands for, with any just before it that need no code.
    pub steps: u32,
}

/// The code of one file's top level, or of one function.
#[derive(Default)]
pub struct Chunk<'a> {
    pub code: Vec<Instruction>,
    /// For each instruction, the term that its errors are about.
    pub sites: Vec<&'a Term>,
    pub constants: Vec<Value>,
    /// A call that cannot be resolved is an error only if it is reached.
    pub callees: Vec<Option<&'a Callee>>,
    /// Each with the slots of its names.
    pub patterns: Vec<(&'a Pattern, Vec<u32>)>,
    /// For each variable, the slot of the top-level one of that name. The variables have the first
    /// slots: those that it assigns, then those that it only reads. The rest are temporaries.
    pub globals: Vec<Option<u32>>,
    pub slots: u32,
    pub unit: usize,
    /// Each loop's instructions and the place of its head, inner loops first.
    pub loops: Vec<(std::ops::Range<usize>, Span)>,
}

impl Chunk<'_> {
    /// The head of the innermost loop that holds an instruction.
    pub fn loop_round(&self, instruction: usize) -> Option<Span> {
        self.loops
            .iter()
            .find(|(code, _)| code.contains(&instruction))
            .map(|found| found.1)
    }
}
