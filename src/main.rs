//! The `burin` command.

fn main() -> std::process::ExitCode {
    burin::command_line()
}
