//! The live view: a server on this machine alone, and the page that it serves. It uses only what
//! is public.
//!
//! The page holds the [`values`] of the parameters. It asks for a [`model`] with them, and again
//! when a file has been saved. Each page's last designs are kept ([`pages`]), so that a click or a
//! download is about just what it shows. Results go out as a [`packet`]. Every connection has a
//! thread ([`connections`]), and one request ([`http`]), which must get past the [`gate`].

mod actions;
mod assets;
mod connections;
mod gate;
mod http;
mod model;
mod packet;
mod pages;
mod saves;
mod values;

#[cfg(test)]
#[allow(unused_imports, reason = "the properties use it, and the tests from outside do not")]
pub use http::read as read_request;

use crate::front::Inputs;
use burin::{Error, Options, Script};
use connections::Connections;
use gate::Gate;
use http::{Request, Response, Status};
use pages::Pages;
use saves::Saves;
use serde_json::{Value as Json, json};
use std::io;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// What is shown.
pub struct Subject<'a> {
    pub script: &'a Path,
    /// The file that presets are read from and saved to.
    pub presets: PathBuf,
    /// The record of what `open` and its scripts read.
    pub inputs: &'a Inputs,
    /// Reads the script afresh.
    pub open: &'a (dyn Fn() -> Result<Opened, Error> + Sync),
}

/// The script as it now is, and how to run it.
pub struct Opened {
    pub script: Script,
    /// With the values of `-D` and `--preset`, which a page starts from.
    pub with_flags: Options,
    /// With no values.
    pub plain: Options,
}

/// A port that is listened on.
pub struct Server {
    listener: TcpListener,
    gate: Gate,
}

/// All that the requests share.
struct Site<'a> {
    subject: Subject<'a>,
    gate: Gate,
    pages: Pages,
    saves: Saves,
}

impl Server {
    /// Port 0 stands for any that is free.
    pub fn bind(port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        Ok(Self { gate: Gate::new(listener.local_addr()?.port())?, listener })
    }

    /// That of the page, with its token.
    pub fn address(&self) -> String {
        self.gate.address()
    }

    /// Answers requests for good.
    pub fn serve(self, subject: Subject) -> ! {
        let site = Site {
            subject,
            gate: self.gate,
            pages: Pages::default(),
            saves: Saves::default(),
        };
        let connections = Connections::default();
        std::thread::scope(|scope| {
            scope.spawn(|| site.saves.watch(site.subject.inputs));
            loop {
                let Ok((stream, _)) = self.listener.accept() else {
                    // Most likely there are too many open files, and some will soon close.
                    std::thread::sleep(Duration::from_millis(20));
                    continue;
                };
                let (site, connection) = (&site, connections.admit(stream));
                _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                    site.exchange(&connection.stream, || connection.trust());
                });
            }
        })
    }
}

impl Site<'_> {
    /// `on_admission` is called once a request has passed the gate and has all arrived.
    fn exchange(&self, stream: &TcpStream, on_admission: impl FnOnce()) {
        let response = match http::read(http::Hurried::new(stream), |head| self.gate.admit(head)) {
            Ok(request) => {
                on_admission();
                self.respond(&request).unwrap_or_else(Response::refusal)
            }
            Err(status) => Response::refusal(status),
        };
        // Whoever has gone needs no answer.
        _ = response.send(stream);
    }

    fn respond(&self, request: &Request) -> Result<Response, Status> {
        if !request.is_post {
            return assets::find(&request.route).ok_or(Status::NOT_FOUND);
        }
        let given: Json = serde_json::from_slice(&request.body).map_err(|_| Status::BAD_REQUEST)?;
        let action = match request.route.as_str() {
            "saves" => {
                let count = self.saves.count_after(given["seen"].as_u64());
                return Ok(packet::Packet::default().finish(json!({ "saves": count })));
            }
            "model" => model::build,
            "origin" => actions::origin,
            "trouble" => actions::trouble,
            "download" => actions::download,
            "preset" => actions::save_preset,
            _ => return Err(Status::NOT_FOUND),
        };
        let done = burin::in_thread_pool(|| action(self, &given));
        Ok(done
            .map_err(Into::into)
            .flatten()
            .unwrap_or_else(packet::Failure::into_response))
    }
}
