//! Fillets and chamfers of generated parts, against Open CASCADE's through build123d.

use crate::workbench::{Bench, project};

#[test]
fn generated_parts_change_in_volume_as_they_do_in_build123d() {
    let script = project("tests/peers/fillets.py");
    let words = ["-B", &script, env!("CARGO_BIN_EXE_burin")];
    let printed = Bench::new()
        .program(&crate::installed("venv/bin/python"), &words)
        .ok()
        .out;
    assert!(printed.contains("'alike'"), "{printed}");
}
