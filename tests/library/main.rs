//! Tests from outside the crate: of the public API, and of the layout that the manual describes.

/// The command line again. Here it compiles only if it uses nothing but what is public.
#[path = "../../src/cli/mod.rs"]
mod cli;

mod api;
mod first_release;
mod layout;

#[test]
fn the_command_line_needs_only_what_is_public() {
    let _: fn() -> std::process::ExitCode = cli::main;
    // Here `crate::` would be these tests, and the hidden entry point would pass for public.
    for file in layout::rust_files("src/cli") {
        assert!(
            !file.text.contains("crate::") && !file.text.contains("command_line"),
            "{}",
            file.path
        );
    }
}
