//! Tests from outside the crate: of the public API, and of the layout that the manual describes.

// The front ends again. Here they compile only if they use nothing but what is public.
#[path = "../../src/cli/mod.rs"]
mod cli;
#[path = "../../src/front/mod.rs"]
mod front;
#[path = "../../src/lsp/mod.rs"]
mod lsp;
#[path = "../../src/view/mod.rs"]
mod view;

mod api;
mod editing;
mod first_release;
mod layout;

#[test]
fn the_front_ends_need_only_what_is_public() {
    let _: fn() -> std::process::ExitCode = cli::main;
    // The hidden entry point would pass for public.
    for file in ["src/cli", "src/front", "src/lsp", "src/view"]
        .into_iter()
        .flat_map(layout::rust_files)
    {
        assert!(!file.text.contains("command_line"), "{}", file.path);
    }
}
