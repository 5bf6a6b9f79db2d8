//! The inner loop: arithmetic, comparisons and jumps, which are most of any long run.
//!
//! Instructions are told apart three at a time, commonest first. One `match` would jump through a
//! table, and where the system guards such jumps each costs more than the instruction itself.

use super::code::{Chunk, Op, Source};
use crate::eval::{Callee, Value, operators};
use crate::syntax::Operator;
use std::mem::ManuallyDrop;

/// The running chunk's slots, and any above them.
type Slots = [Option<Value>];

/// Runs from `next` to the first instruction that needs more, fails or finds no fuel. It leaves
/// that one undone, and gives its number.
#[inline(never)]
pub fn run(chunk: &Chunk, slots: &mut Slots, mut next: usize, fuel: &mut i64) -> usize {
    let mut left_over = *fuel;
    loop {
        let after = left_over - i64::from(chunk.code[next].steps);
        let Some(following) = (if after < 0 { None } else { commonest(chunk, slots, next) }) else {
            break;
        };
        next = following;
        left_over = after;
    }
    *fuel = left_over;
    next
}

/// Gives the instruction to go on at, or `None` with nothing changed.
#[inline(always)]
fn commonest(chunk: &Chunk, slots: &mut Slots, at: usize) -> Option<usize> {
    match chunk.code[at].op {
        Op::Binary { operator, to, left, right } => {
            let is_kept =
                matches!(left, Source::Slot(slot) if (slot as usize) < chunk.globals.len());
            let left = peek(chunk, slots, left)?;
            let right = peek(chunk, slots, right)?;
            if let (&Value::Int(a), &Value::Int(b)) = (left, right) {
                operators::ints(
                    operator,
                    a,
                    b,
                    || chunk.sites[at].span,
                    #[inline(always)]
                    |value| store(slots, to, value),
                )?;
            } else if let (Some(a), Some(b)) = (plain(left), plain(right)) {
                operators::reals(
                    operator,
                    a,
                    b,
                    #[inline(always)]
                    |value| store(slots, to, value),
                )?;
            } else if let (Operator::Index, true) = (operator, is_kept) {
                store(slots, to, number_in(left, right)?)?;
            } else {
                store(slots, to, operators::quick(operator, left, right, chunk.sites[at].span)?)?;
            }
            Some(at + 1)
        }
        Op::Branch { on, when, target } => {
            let &Value::Bool(truth) = peek(chunk, slots, on)? else { return None };
            Some(if truth == when { target as usize } else { at + 1 })
        }
        Op::Jump { target } => Some(target as usize),
        _ => common(chunk, slots, at),
    }
}

#[inline(never)]
fn common(chunk: &Chunk, slots: &mut Slots, at: usize) -> Option<usize> {
    match chunk.code[at].op {
        Op::Copy { to, from } => copy(chunk, slots, to, from)?,
        Op::Call { to, callee, .. } => {
            let Some(Callee::Builtin(binding)) = chunk.callees[callee as usize] else {
                return None;
            };
            match binding.quick(slots[to as usize].as_ref()?)? {
                Value::Real(number) => store(slots, to, Value::Real(number))?,
                other => store(slots, to, Value::Int(other.as_int()?))?,
            }
        }
        Op::NextInt { to, first, exit } => {
            let [Some(Value::Int(number)), Some(Value::Int(last))] = slots[first as usize..][..2]
            else {
                return Some(exit as usize);
            };
            if number < last {
                store(slots, first, Value::Int(number + 1))?
            } else {
                slots[first as usize + 1] = None
            }
            if store(slots, to, Value::Int(number)).is_none() {
                slots[to as usize] = Some(Value::Int(number));
            }
        }
        _ => return less_common(chunk, slots, at),
    }
    Some(at + 1)
}

#[inline(never)]
fn less_common(chunk: &Chunk, slots: &mut Slots, at: usize) -> Option<usize> {
    match chunk.code[at].op {
        Op::Assign { to, from } => copy(chunk, slots, to, from)?,
        Op::SkipIfGiven { slot, target } if slots[slot as usize].is_some() => {
            return Some(target as usize);
        }
        Op::Release { slot } if !is_counted(&slots[slot as usize]) => {}
        Op::SkipIfGiven { .. } | Op::Pause => {}
        _ => return None,
    }
    Some(at + 1)
}

#[inline(always)]
fn peek<'a>(chunk: &'a Chunk, slots: &'a Slots, source: Source) -> Option<&'a Value> {
    match source {
        Source::Slot(slot) => slots[slot as usize].as_ref(),
        Source::Constant(index) => Some(&chunk.constants[index as usize]),
    }
}

/// The item of a list, if it is a number.
#[inline]
fn number_in(list: &Value, position: &Value) -> Option<Value> {
    let (Value::List(items), &Value::Int(position)) = (list, position) else { return None };
    match *items.get(usize::try_from(position).ok()?)? {
        Value::Real(number) => Some(Value::Real(number)),
        Value::Int(number) => Some(Value::Int(number)),
        _ => None,
    }
}

/// A number that can be used as a real with no warning.
#[inline(always)]
fn plain(value: &Value) -> Option<f64> {
    match *value {
        Value::Real(number) => Some(number),
        Value::Int(number) => Some(f64::from(number)),
        _ => None,
    }
}

#[inline(always)]
fn copy(chunk: &Chunk, slots: &mut Slots, to: u32, from: Source) -> Option<()> {
    match *peek(chunk, slots, from)? {
        Value::Int(number) => store(slots, to, Value::Int(number)),
        Value::Real(number) => store(slots, to, Value::Real(number)),
        Value::Bool(truth) => store(slots, to, Value::Bool(truth)),
        _ => None,
    }
}

/// Whether the slot holds a reference that must be dropped.
#[inline(always)]
fn is_counted(slot: &Option<Value>) -> bool {
    matches!(slot, Some(Value::Str(_) | Value::List(_) | Value::Vector(_) | Value::Record(_)))
}

/// Writes only the number where it can. A plain assignment builds the value on the stack and
/// copies it whole, and the processor's wait for that copy would be most of a loop's time.
#[inline(always)]
fn store(slots: &mut Slots, to: u32, value: Value) -> Option<()> {
    let slot = &mut slots[to as usize];
    match (&mut *slot, &*ManuallyDrop::new(value)) {
        (Some(Value::Int(old)), &Value::Int(new)) => *old = new,
        (Some(Value::Real(old)), &Value::Real(new)) => *old = new,
        (Some(Value::Bool(old)), &Value::Bool(new)) => *old = new,
        (Some(Value::Str(_) | Value::List(_) | Value::Vector(_) | Value::Record(_)), _) => {
            return None;
        }
        (_, &Value::Int(new)) => retype_int(slot, new),
        (_, &Value::Real(new)) => retype_real(slot, new),
        (_, &Value::Bool(new)) => retype_bool(slot, new),
        (_, &Value::Quotient(new, lost)) => *slot = Some(Value::Quotient(new, lost)),
        _ => return None,
    }
    Some(())
}

// Apart, and not inlined, so that the compiler does not merge them into one such copy. The slot
// holds nothing that needs dropping.

#[inline(never)]
fn retype_int(slot: &mut Option<Value>, number: i32) {
    std::mem::forget(slot.replace(Value::Int(number)));
}

#[inline(never)]
fn retype_real(slot: &mut Option<Value>, number: f64) {
    std::mem::forget(slot.replace(Value::Real(number)));
}

#[inline(never)]
fn retype_bool(slot: &mut Option<Value>, truth: bool) {
    std::mem::forget(slot.replace(Value::Bool(truth)));
}
