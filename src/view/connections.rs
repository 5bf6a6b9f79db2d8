//! Keeps the number of connections bounded, in a way that lets no stalled one keep another out.

use std::collections::VecDeque;
use std::net::{Shutdown, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Past this many that have yet to send a request that is let in, the oldest is closed.
const MOST_STRANGERS: usize = 128;

/// The connections that have yet to send such a request, oldest first.
#[derive(Default)]
pub struct Connections(Mutex<VecDeque<Arc<TcpStream>>>);

/// One that is being served.
pub struct Connection<'a> {
    pub stream: Arc<TcpStream>,
    all: &'a Connections,
}

impl Connections {
    fn strangers(&self) -> MutexGuard<'_, VecDeque<Arc<TcpStream>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes room for a new one.
    pub fn admit(&self, stream: TcpStream) -> Connection<'_> {
        let stream = Arc::new(stream);
        let mut strangers = self.strangers();
        strangers.push_back(stream.clone());
        if strangers.len() > MOST_STRANGERS
            && let Some(oldest) = strangers.pop_front()
        {
            _ = oldest.shutdown(Shutdown::Both);
        }
        Connection { stream, all: self }
    }
}

impl Connection<'_> {
    /// From now on it is not closed to make room.
    pub fn trust(&self) {
        self.all.strangers().retain(|other| !Arc::ptr_eq(other, &self.stream));
    }
}

impl Drop for Connection<'_> {
    fn drop(&mut self) {
        self.trust();
    }
}
