//! As much of HTTP as the page needs: one request and one response on each connection.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

/// Browsers send the cookies of every other server on this machine too.
const HEAD_BYTES: usize = 32 << 10;
const BODY_BYTES: usize = 1 << 20;
/// For a whole request to arrive, and for each part of a response to be taken.
const TIME_ALLOWED: Duration = Duration::from_secs(10);

/// The page may load nothing from elsewhere, run no text as code, and be in no other page.
const SAFETY: &str = "Content-Security-Policy: default-src 'self'; base-uri 'none'; \
    form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Referrer-Policy: same-origin\r\n\
    Cache-Control: no-store\r\n";

/// A code and its phrase.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Status(&'static str);

impl Status {
    pub const OK: Self = Self("200 OK");
    pub const BAD_REQUEST: Self = Self("400 Bad Request");
    pub const FORBIDDEN: Self = Self("403 Forbidden");
    pub const NOT_FOUND: Self = Self("404 Not Found");
    pub const BAD_METHOD: Self = Self("405 Method Not Allowed");
    pub const TOO_SLOW: Self = Self("408 Request Timeout");
    pub const BODY_TOO_LARGE: Self = Self("413 Content Too Large");
    pub const HEAD_TOO_LARGE: Self = Self("431 Request Header Fields Too Large");
}

/// What decides whether a request is let in.
pub struct Head<'a> {
    pub target: &'a str,
    pub host: Option<&'a str>,
    pub origin: Option<&'a str>,
}

/// A request that has been let in.
pub struct Request {
    pub is_post: bool,
    /// What follows the token.
    pub route: String,
    pub body: Vec<u8>,
}

/// An answer, whole.
pub struct Response {
    pub status: Status,
    pub media_type: &'static str,
    pub body: Cow<'static, [u8]>,
}

/// A connection that fails once its time is up, however it trickles.
pub struct Hurried<'a> {
    stream: &'a TcpStream,
    deadline: Instant,
}

impl<'a> Hurried<'a> {
    /// The time starts now.
    pub fn new(stream: &'a TcpStream) -> Self {
        Self { stream, deadline: Instant::now() + TIME_ALLOWED }
    }
}

impl Read for Hurried<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        // A wait of no time is refused, which is the error that is wanted.
        self.stream
            .set_read_timeout(Some(self.deadline.saturating_duration_since(Instant::now())))?;
        self.stream.read(room)
    }
}

/// Reads a request. Its body is read only if `admit` gives a route for its head.
pub fn read(
    mut source: impl Read,
    admit: impl Fn(&Head) -> Result<String, Status>,
) -> Result<Request, Status> {
    let mut bytes = vec![0; HEAD_BYTES];
    let mut filled = 0;
    loop {
        filled += match source.read(&mut bytes[filled..]).map_err(|_| Status::TOO_SLOW)? {
            0 => return Err(Status::BAD_REQUEST),
            count => count,
        };
        let mut fields = [httparse::EMPTY_HEADER; 100];
        let mut parsed = httparse::Request::new(&mut fields);
        match parsed.parse(&bytes[..filled]).map_err(|_| Status::BAD_REQUEST)? {
            httparse::Status::Complete(end) => {
                return finish(&parsed, bytes[end..filled].chain(source), admit);
            }
            httparse::Status::Partial if filled == HEAD_BYTES => {
                return Err(Status::HEAD_TOO_LARGE);
            }
            httparse::Status::Partial => {}
        }
    }
}

fn finish(
    parsed: &httparse::Request,
    mut rest: impl Read,
    admit: impl Fn(&Head) -> Result<String, Status>,
) -> Result<Request, Status> {
    let field = |name: &str| {
        let mut named = parsed
            .headers
            .iter()
            .filter(|field| field.name.eq_ignore_ascii_case(name));
        match (named.next(), named.next()) {
            (only, None) => only
                .map(|only| str::from_utf8(only.value))
                .transpose()
                .map_err(|_| Status::BAD_REQUEST),
            _ => Err(Status::BAD_REQUEST),
        }
    };
    let target = parsed.path.unwrap_or_default();
    let route = admit(&Head { target, host: field("host")?, origin: field("origin")? })?;
    let is_post = match parsed.method {
        Some(method @ ("GET" | "POST")) => method == "POST",
        _ => return Err(Status::BAD_METHOD),
    };
    if field("transfer-encoding")?.is_some() {
        return Err(Status::BAD_REQUEST);
    }
    let length: u64 = field("content-length")?
        .map_or(Ok(0), str::parse)
        .map_err(|_| Status::BAD_REQUEST)?;
    if length > BODY_BYTES as u64 {
        return Err(Status::BODY_TOO_LARGE);
    }
    let mut body = vec![0; length as usize];
    rest.read_exact(&mut body).map_err(|_| Status::TOO_SLOW)?;
    Ok(Request { is_post, route, body })
}

impl Response {
    /// One that says only its status, and for the commonest how to get in.
    pub fn refusal(status: Status) -> Self {
        let words = match status {
            Status::FORBIDDEN => {
                "Open the whole address that `burin view` printed. It is new at each start."
            }
            Status(phrase) => phrase,
        };
        Self {
            status,
            media_type: "text/plain; charset=utf-8",
            body: words.as_bytes().into(),
        }
    }

    /// Writes it, and ends the connection.
    pub fn send(&self, mut stream: &TcpStream) -> io::Result<()> {
        stream.set_write_timeout(Some(TIME_ALLOWED))?;
        stream.set_nodelay(true)?;
        let Self { status: Status(status), media_type, body } = self;
        let length = body.len();
        let head = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {media_type}\r\nContent-Length: {length}\r\n\
             {SAFETY}Connection: close\r\n\r\n"
        );
        stream.write_all(head.as_bytes())?;
        stream.write_all(body)?;
        stream.shutdown(Shutdown::Write)?;
        // Closing on what is unread would reset the connection, and the answer could be lost.
        io::copy(&mut Hurried::new(stream).take(16 * BODY_BYTES as u64), &mut io::sink()).map(drop)
    }
}
