//! Meshes that outlive a run, found by what they are made of.

use super::plan::Key;
use super::{Kernel, Meshed};
use lru::LruCache;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Keeps the meshes that were last used, up to a size. Its clones share them. The default keeps
/// none.
#[derive(Clone, Default)]
pub struct MeshCache(Option<Arc<Mutex<Store>>>);

/// The meshes, and the bytes that they may and do take.
struct Store {
    meshes: LruCache<(Key, Kernel), Meshed>,
    capacity: usize,
    used: usize,
}

fn size_of_mesh(meshed: &Meshed) -> usize {
    fn allocated<T>(items: &Vec<T>) -> usize {
        items.capacity() * size_of::<T>()
    }
    const ENTRY: usize = 256;
    let solid = &meshed.solid;
    ENTRY + allocated(&solid.points) + allocated(&solid.corners) + allocated(&solid.faces)
}

impl MeshCache {
    /// An empty one that holds up to `capacity` bytes.
    pub fn new(capacity: usize) -> Self {
        let store = || Store { meshes: LruCache::unbounded(), capacity, used: 0 };
        Self((capacity > 0).then(|| Arc::new(Mutex::new(store()))))
    }

    fn store(&self) -> Option<MutexGuard<'_, Store>> {
        Some(self.0.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// What `kernel` made of the task with this key, if that is still here.
    pub(super) fn get(&self, key: Key, kernel: Kernel) -> Option<Meshed> {
        self.store()?.meshes.get(&(key, kernel)).cloned()
    }

    /// An empty result is not kept, since it points into the text of one script.
    pub(super) fn put(&self, key: Key, kernel: Kernel, meshed: &Meshed) {
        let Some(mut store) = self.store() else { return };
        let size = size_of_mesh(meshed);
        if meshed.solid.is_empty() || size > store.capacity {
            return;
        }
        store.used += size;
        if let Some(replaced) = store.meshes.put((key, kernel), meshed.clone()) {
            store.used -= size_of_mesh(&replaced);
        }
        while store.used > store.capacity {
            let (_, oldest) = store.meshes.pop_lru().expect("what is used is held by some mesh");
            store.used -= size_of_mesh(&oldest);
        }
    }
}
