//! The live view in Chromium, and the language server with pytest-lsp for a client.

use crate::workbench::{Bench, project};

fn pytest(file: &str) {
    let tests = project(&format!("tests/peers/{file}"));
    let words =
        ["-B", "-m", "pytest", "--quiet", "-p", "no:cacheprovider", "--asyncio-mode=auto", &tests];
    Bench::new()
        .program(&crate::installed("venv/bin/python"), &words)
        .ok();
}

#[test]
fn the_page_works_in_chromium() {
    pytest("test_view.py");
}

#[test]
fn a_real_client_has_each_feature_of_the_language_server() {
    pytest("test_lsp.py");
}
