//! Lists, which share their items with the lists that they grew from.
//!
//! Most lists are a plain vector, which grows in place while nothing else holds it. A long one that
//! grows at its start, or while an earlier value is still held, becomes a persistent tree. Counting
//! and indexing read either form; whatever reads a whole list gets a slice, which a tree makes
//! once.

use super::Value;
use crate::diagnostic::{Problem, Result};
use crate::limits::{self, grouped};
use std::sync::{Arc, OnceLock};

/// Up to this many items, copying a list is as quick as sharing it. It is also about what a tree
/// copies when it changes.
const SHORT: usize = 64;

/// The items of a list, which is within the limits on size and depth.
#[derive(Clone, Debug, Default)]
pub struct List {
    /// All of them, or none if only the tree has them.
    plain: Vec<Value>,
    tree: OnceLock<Box<Tree>>,
    length: usize,
    /// Items at every level, a shared list counted each time: what printing or comparing costs.
    weight: usize,
    depth: u32,
}

/// The items in a form that other lists can share.
#[derive(Clone, Debug)]
struct Tree {
    items: imbl::Vector<Value>,
    /// About how many of them it does not share.
    own: usize,
    flat: OnceLock<Vec<Value>>,
}

/// Where items are added.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Front,
    Back,
}

impl List {
    /// Fails if it would be past a limit.
    pub fn of(items: impl IntoIterator<Item = Value>) -> Result<Self> {
        let items = items.into_iter();
        let mut list = Self {
            plain: Vec::with_capacity(items.size_hint().0),
            ..Self::default()
        };
        for item in items {
            list.push(item)?;
        }
        Ok(list)
    }

    /// Adds an item at the end.
    pub fn push(&mut self, item: Value) -> Result<()> {
        if !self.is_plain() {
            return self.push_to_tree(item, End::Back);
        }
        self.count(&item)?;
        self.tree.take();
        self.plain.push(item);
        Ok(())
    }

    /// `first` and then `second`, with how many items had to be copied for it.
    pub fn joined(first: Arc<Self>, second: Arc<Self>) -> Result<(Arc<Self>, usize)> {
        Self::allow(first.weight + second.weight)?;
        if second.len() > first.len().max(SHORT) {
            let (mut list, copied) = second.as_tree();
            for item in first.iter().rev() {
                list.push_to_tree(item.clone(), End::Front)?;
            }
            return Ok((Arc::new(list), copied + first.len()));
        }
        Self::extended(first, &second)
    }

    /// `list` and then `more`, with how many items had to be copied for it.
    pub fn extended(mut list: Arc<Self>, more: &[Value]) -> Result<(Arc<Self>, usize)> {
        let mut copied = 0;
        if Arc::strong_count(&list) > 1 {
            let own;
            (own, copied) = if list.len() > SHORT {
                list.as_tree()
            } else {
                ((*list).clone(), list.len())
            };
            list = Arc::new(own);
        }
        let own = Arc::make_mut(&mut list);
        for item in more {
            own.push(item.clone())?;
        }
        Ok((list, copied + more.len()))
    }

    /// A list that shares these items as a tree, with how many had to be copied for it.
    fn as_tree(&self) -> (Self, usize) {
        let copied = SHORT + if self.tree.get().is_some() { 0 } else { self.len() };
        let tree = |items, own| Box::new(Tree { items, own, flat: OnceLock::new() });
        let shared = self
            .tree
            .get_or_init(|| tree(self.plain.iter().cloned().collect(), 0));
        let tree = tree(shared.items.clone(), copied).into();
        (Self { plain: Vec::new(), tree, ..*self }, copied)
    }

    fn push_to_tree(&mut self, item: Value, end: End) -> Result<()> {
        self.count(&item)?;
        let tree = self.tree.get_mut().expect("a list that is not plain has a tree");
        tree.flat.take();
        tree.own += 1;
        match end {
            End::Front => tree.items.push_front(item),
            End::Back => tree.items.push_back(item),
        }
        Ok(())
    }

    /// Takes an item into the length, the weight and the depth.
    fn count(&mut self, item: &Value) -> Result<()> {
        match item {
            Value::List(inner) => self.count_in(inner),
            Value::Record(record) => {
                self.count_in(record.values());
                self.weight += record.fields().map(|(name, _)| name.len()).sum::<usize>();
            }
            Value::Vector(vector) => self.weight += vector.len(),
            Value::Str(text) => self.weight += text.len().saturating_sub(1),
            _ => {}
        }
        self.weight += 1;
        Self::allow(self.weight)?;
        if self.depth >= limits::NESTING {
            return Err(Problem::new(format!(
                "lists are nested past the limit of {} deep",
                grouped(limits::NESTING)
            )));
        }
        self.length += 1;
        Ok(())
    }

    fn count_in(&mut self, inner: &Self) {
        self.weight += inner.weight;
        self.depth = self.depth.max(inner.depth + 1);
    }

    /// Refuses a list of more items than the limit.
    pub fn allow(count: usize) -> Result<()> {
        if count > limits::ITEMS {
            return Err(Problem::new(format!(
                "this list is past the limit of {} items",
                grouped(limits::ITEMS)
            )));
        }
        Ok(())
    }

    #[inline]
    fn is_plain(&self) -> bool {
        self.plain.len() == self.length
    }

    fn tree(&self) -> &Tree {
        self.tree.get().expect("a list that is not plain has a tree")
    }

    /// How many items it has. Unlike a slice's, this copies nothing.
    #[inline]
    pub fn len(&self) -> usize {
        self.length
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// The item at a position. Unlike a slice's, this copies nothing.
    #[inline]
    pub fn get(&self, position: usize) -> Option<&Value> {
        if self.is_plain() {
            self.plain.get(position)
        } else {
            self.tree().items.get(position)
        }
    }

    /// The items at every level.
    pub fn weight(&self) -> usize {
        self.weight
    }

    /// About how many items' worth of memory it does not share with other lists.
    pub fn unshared(&self) -> usize {
        let of_tree = |tree: &Tree| tree.own + tree.flat.get().map_or(0, Vec::len);
        self.plain.len() + self.tree.get().map_or(0, |tree| of_tree(tree))
    }
}

impl std::ops::Deref for List {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        if self.is_plain() {
            return &self.plain;
        }
        let tree = self.tree();
        tree.flat.get_or_init(|| tree.items.iter().cloned().collect())
    }
}
