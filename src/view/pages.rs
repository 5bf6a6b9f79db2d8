//! What each open page is waiting for, and what it shows.

use burin::{CancelToken, Design, Frame, Printer};
use indexmap::IndexMap;
use serde_json::Value as Json;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Past this many, the page that asked longest ago is forgotten until it next asks for a model.
const MOST_PAGES: usize = 16;

/// Every page, by the name that it gave itself, with the last to ask for a model last.
#[derive(Default)]
pub struct Pages(Mutex<IndexMap<String, Page>>);

/// One of those.
#[derive(Default)]
struct Page {
    /// The number of its latest request for a model, and what stops that while it is under way.
    latest: u64,
    under_way: Option<CancelToken>,
    /// The one that it said it shows, and any newer one, each with its request's number.
    models: Vec<(u64, Arc<Shown>)>,
}

/// A model that was sent to a page.
pub struct Shown {
    pub design: Design,
    /// From 0.
    pub frame: usize,
    pub printer: Option<Printer>,
}

impl Shown {
    /// The one that was sent.
    pub fn frame(&self) -> Frame<'_> {
        self.design
            .frames()
            .nth(self.frame)
            .expect("it was chosen from these")
    }
}

/// The page that sent a request, that request's number, and the number of the model that it shows.
fn sender(request: &Json) -> (&str, u64, u64) {
    let number = |key: &str| request[key].as_u64().unwrap_or(0);
    (request["page"].as_str().unwrap_or_default(), number("number"), number("shown"))
}

impl Pages {
    fn all(&self) -> MutexGuard<'_, IndexMap<String, Page>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Stops the page's older request for a model, and gives what will stop this one.
    pub fn begin(&self, request: &Json) -> CancelToken {
        let (name, number, shown) = sender(request);
        let mut all = self.all();
        let mut page = all.shift_remove(name).unwrap_or_default();
        let cancel = CancelToken::default();
        // Two requests come on two connections, and may overtake each other.
        let older = if number < page.latest {
            Some(cancel.clone())
        } else {
            page.latest = number;
            page.models.retain(|&(own, _)| own == shown);
            page.under_way.replace(cancel.clone())
        };
        all.insert(name.to_owned(), page);
        let forgotten = (all.len() > MOST_PAGES).then(|| all.shift_remove_index(0)).flatten();
        for stale in older
            .into_iter()
            .chain(forgotten.and_then(|(_, page)| page.under_way))
        {
            stale.cancel();
        }
        cancel
    }

    /// Keeps a request's result. False if it has been stopped, which nothing can do after this.
    pub fn keep(&self, request: &Json, cancel: &CancelToken, model: Shown) -> bool {
        let (name, number, _) = sender(request);
        let mut all = self.all();
        let Some(page) = all.get_mut(name).filter(|_| !cancel.is_cancelled()) else { return false };
        page.under_way = None;
        page.models.push((number, Arc::new(model)));
        true
    }

    /// The model that the sender of a request shows.
    pub fn shown(&self, request: &Json) -> Option<Arc<Shown>> {
        let (name, _, shown) = sender(request);
        let all = self.all();
        let (_, model) = all.get(name)?.models.iter().rfind(|&&(own, _)| own == shown)?;
        Some(model.clone())
    }
}
