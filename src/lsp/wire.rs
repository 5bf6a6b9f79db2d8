//! Messages on a stream: a head as in HTTP, and then JSON.
//!
//! The `lsp-server` crate reads these too, but sets no limit on their size and stops at the first
//! that is not JSON.

use serde_json::{Value as Json, json};
use std::io::{BufRead, Read, Write};
use std::sync::{Mutex, PoisonError};

const HEAD_BYTES: u64 = 8 << 10;
/// Room for a script of the largest size, with its escapes.
const MESSAGE_BYTES: u64 = 256 << 20;

/// Why a request has no result: a code of the protocol's, and words for the user.
#[derive(Debug)]
pub struct Refusal(pub i32, pub String);

impl Refusal {
    pub const NOT_JSON: i32 = -32700;
    pub const INVALID_REQUEST: i32 = -32600;
    pub const NO_SUCH_METHOD: i32 = -32601;
    pub const INVALID_PARAMETERS: i32 = -32602;
    pub const NOT_INITIALISED: i32 = -32002;
    pub const FAILED: i32 = -32803;
}

impl From<burin::Error> for Refusal {
    fn from(error: burin::Error) -> Self {
        Self(Self::FAILED, error.to_string())
    }
}

/// The body of the next message, or `None` at the end. After an error the stream is of no use.
pub fn read(input: &mut impl BufRead) -> Result<Option<Vec<u8>>, String> {
    let failed = |cause| format!("cannot read from the editor: {}", burin::wording::reason(&cause));
    let mut head = Vec::new();
    while !head.ends_with(b"\n\r\n") && !head.ends_with(b"\n\n") {
        let room = HEAD_BYTES - head.len() as u64;
        match input
            .by_ref()
            .take(room)
            .read_until(b'\n', &mut head)
            .map_err(failed)?
        {
            0 if head.is_empty() => return Ok(None),
            0 if room == 0 => return Err("a message's head is past the limit of 8 KiB".to_owned()),
            0 => return Err("the input ends in the head of a message".to_owned()),
            _ => {}
        }
    }
    let length = content_length(&head).ok_or("a message has no `Content-Length`")?;
    if length > MESSAGE_BYTES {
        return Err(format!("a message is past the limit of {} MiB", MESSAGE_BYTES >> 20));
    }
    let mut body = Vec::new();
    if (input.take(length).read_to_end(&mut body).map_err(failed)? as u64) < length {
        return Err("the input ends in the middle of a message".to_owned());
    }
    Ok(Some(body))
}

fn content_length(head: &[u8]) -> Option<u64> {
    let mut room = [httparse::EMPTY_HEADER; 16];
    let httparse::Status::Complete((_, fields)) = httparse::parse_headers(head, &mut room).ok()?
    else {
        return None;
    };
    let field = fields
        .iter()
        .find(|field| field.name.eq_ignore_ascii_case("content-length"))?;
    str::from_utf8(field.value).ok()?.parse().ok()
}

/// The stream to the editor, which several threads write whole messages to.
pub struct Outbox(Mutex<Box<dyn Write + Send>>);

impl Outbox {
    /// One that writes to `stream`.
    pub fn new(stream: impl Write + Send + 'static) -> Self {
        Self(Mutex::new(Box::new(stream)))
    }

    /// Answers the request that has this `id`.
    pub fn respond(&self, id: &Json, result: Result<Json, Refusal>) {
        self.send(match result {
            Ok(result) => json!({ "jsonrpc": "2.0", "id": id, "result": result }),
            Err(Refusal(code, message)) => {
                json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code, "message": message } })
            }
        });
    }

    /// Sends what needs no answer.
    pub fn notify(&self, method: &str, parameters: Json) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": parameters }));
    }

    /// If the editor has gone, the end of the input will say so.
    fn send(&self, message: Json) {
        let body = message.to_string();
        let mut stream = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        _ = write!(stream, "Content-Length: {}\r\n\r\n{body}", body.len())
            .and_then(|()| stream.flush());
    }
}
