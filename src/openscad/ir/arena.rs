//! Lists that only one type of id can index.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// A place in an [`Arena`]. Ids are ordered by age.
pub trait Id: Copy + Ord {
    /// The id of the item at `index`.
    fn at(index: usize) -> Self;

    /// How many items come before this one.
    fn index(self) -> usize;
}

/// Declares a type of [`Id`].
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(usize);

        impl $crate::openscad::ir::Id for $name {
            fn at(index: usize) -> Self {
                Self(index)
            }

            fn index(self) -> usize {
                self.0
            }
        }
    };
}
pub(in crate::openscad) use id;

/// Items of type `T`, each known by an id of type `I`.
#[derive(Clone)]
pub struct Arena<I, T> {
    items: Vec<T>,
    id: PhantomData<I>,
}

impl<I: Id, T> Arena<I, T> {
    /// Adds `item`, and gives its id.
    pub fn push(&mut self, item: T) -> I {
        let id = self.next_id();
        self.items.push(item);
        id
    }

    /// The id that the next item will get, which is above all that are in use.
    pub fn next_id(&self) -> I {
        I::at(self.items.len())
    }

    /// How many items there are.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether `id` is in use.
    pub fn contains(&self, id: I) -> bool {
        id < self.next_id()
    }

    /// The ids from `first` on.
    pub fn ids_from(&self, first: I) -> impl Iterator<Item = I> + use<I, T> {
        (first.index()..self.items.len()).map(I::at)
    }

    /// The items with their ids, oldest first.
    pub fn iter(&self) -> impl Iterator<Item = (I, &T)> {
        self.ids_from(I::at(0)).zip(&self.items)
    }

    /// The items, oldest first.
    pub fn values(&self) -> std::slice::Iter<'_, T> {
        self.items.iter()
    }

    /// The items, to change.
    pub fn values_mut(&mut self) -> std::slice::IterMut<'_, T> {
        self.items.iter_mut()
    }
}

impl<I, T> Default for Arena<I, T> {
    fn default() -> Self {
        Self::from_iter([])
    }
}

impl<I, T> FromIterator<T> for Arena<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Self { items: Vec::from_iter(items), id: PhantomData }
    }
}

impl<I: Id, T> Index<I> for Arena<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.items[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Arena<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.items[id.index()]
    }
}
