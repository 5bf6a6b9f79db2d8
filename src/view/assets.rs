//! The page's files, which are in the binary. No other file can be asked for.

use super::http::{Response, Status};

const SCRIPT: &str = "text/javascript; charset=utf-8";

/// Gives each of these files with its name.
macro_rules! files {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = &files![
    "index.html",
    "icon.svg",
    "style.css",
    "builds.js",
    "camera.js",
    "compass.js",
    "contents.js",
    "controls.js",
    "dom.js",
    "downloads.js",
    "facts.js",
    "form.js",
    "graphics.js",
    "main.js",
    "measure.js",
    "navigation.js",
    "origin.js",
    "picking.js",
    "presets.js",
    "renderer.js",
    "reports.js",
    "section.js",
    "server.js",
    "shaders.js",
    "stage.js",
    "trouble.js",
    "vector.js",
];

/// The file that has this name, or with none the page itself.
pub fn find(route: &str) -> Option<Response> {
    let wanted = if route.is_empty() { "index.html" } else { route };
    let (name, text) = FILES.iter().find(|(name, _)| *name == wanted)?;
    let media_type = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => SCRIPT,
    };
    Some(Response { status: Status::OK, media_type, body: text.as_bytes().into() })
}
