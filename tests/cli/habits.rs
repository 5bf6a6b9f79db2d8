//! Watching, signals, pipes and terminals.

use crate::workbench::{BURIN, Bench};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

/// Only so that a fault fails the test instead of hanging it.
const PATIENCE: Duration = Duration::from_secs(60);

struct Running(Child, Receiver<String>);

impl Running {
    fn start(bench: &Bench, line: &str) -> Self {
        // Whatever started the tests may have had Ctrl-C ignored.
        let mut command = bench.command("env");
        command.args(["--default-signal", BURIN]).args(line.split(' '));
        Self::of(command)
    }

    fn of(mut command: Command) -> Self {
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let (lines, (sender, receiver)) =
            (BufReader::new(child.stderr.take().unwrap()).lines(), channel());
        std::thread::spawn(move || {
            for line in lines.map_while(Result::ok) {
                _ = sender.send(line);
            }
        });
        Self(child, receiver)
    }

    fn wait_for(&self, words: &str) {
        while !self
            .1
            .recv_timeout(PATIENCE)
            .unwrap_or_else(|_| panic!("never saw `{words}`"))
            .contains(words)
        {}
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn watch_follows_every_input_through_errors_and_replaced_files() {
    let bench = Bench::with("use \"lib.burin\"; cube(side());");
    let watching = Running::start(&bench, "build a.burin --watch");
    watching.wait_for("cannot read lib.burin");
    bench.write("lib.burin", "fn side() { return 2; }");
    watching.wait_for("volume 8 ");
    bench.write("a.burin", "use \"lib.burin\"; cube(side() +);");
    watching.wait_for("expected a value");
    assert_eq!(bench.solid("a.stl").volume(), 8.0);
    bench.write("saved", "use \"lib.burin\"; cube(side()+1);");
    std::fs::rename(bench.path("saved"), bench.path("a.burin")).unwrap();
    watching.wait_for("volume 27 ");
}

#[test]
fn ctrl_c_leaves_no_partial_file() {
    let bench = Bench::with("cube(1);");
    bench.write("a.stl", "earlier");
    // Opening a pipe that no one reads waits, and so holds the first output half done.
    bench.program("mkfifo", &["pipe.stl"]).ok();
    let mut building = Running::start(&bench, "build a.burin -o a.stl -o pipe.stl");
    let count = || std::fs::read_dir(bench.path(".")).unwrap().count();
    assert!(
        (0..6000).any(|_| count() == 4 || {
            std::thread::sleep(PATIENCE / 6000);
            false
        }),
        "no temporary appeared"
    );
    bench
        .program("sh", &["-c", &format!("kill -INT {}", building.0.id())])
        .ok();
    assert_eq!(
        (building.0.wait().unwrap().code(), count(), bench.text("a.stl").as_str()),
        (Some(130), 3, "earlier")
    );
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let bench =
        Bench::with("for i in 0..50000 do print(i, \"is a number\"); sphere(9, segments: 200);");
    for command in [
        "run a.burin",
        "trace a.burin",
        "trace a.burin --json",
        "build a.burin -o - --format stl",
        "completions bash",
    ] {
        let ran = bench.program(
            "sh",
            &["-c", &format!("{{ \"$BURIN\" {command} 2> errors; echo $? >&2; }} | head -c 1")],
        );
        assert_eq!(ran.err, "0\n", "{command}");
    }
}

/// `script` gives the command a terminal.
fn on_terminal(bench: &Bench, command: &str) -> String {
    bench
        .program(
            "script",
            &["-qec", &format!("unset NO_COLOR; export TERM=xterm; {command}"), "/dev/null"],
        )
        .out
}

#[test]
fn colour_is_for_terminals_that_want_it() {
    let bench = Bench::with("cube(;");
    assert!(on_terminal(&bench, "\"$BURIN\" run a.burin").contains('\u{1b}'));
    let plain = on_terminal(&bench, "NO_COLOR=1 \"$BURIN\" run a.burin");
    assert!(plain.contains("expected a value") && !plain.contains('\u{1b}'));
    assert!(!bench.burin("run a.burin").err.contains('\u{1b}'));
}

#[test]
fn the_progress_bar_is_for_terminals() {
    let bench = Bench::with("cube(1);");
    bench.program("mkfifo", &["pipe.stl"]).ok();
    let slow = "(sleep 2; cat pipe.stl > /dev/null) & \"$BURIN\" build a.burin -o pipe.stl";
    assert!(on_terminal(&bench, slow).contains("building ["));
    assert_eq!(bench.program("sh", &["-c", slow]).ok().err.lines().count(), 1);
}

#[test]
fn a_script_cannot_send_control_codes_to_the_terminal() {
    let bench = Bench::with("print(\"\\u{1b}[2J\"); s := \"\u{1b}]0;x\u{7}\"; assert(false, s);");
    for command in ["run", "build", "trace"] {
        let ran = bench.burin(&format!("{command} a.burin")).fails(1, "\\u{1b}]0;x");
        assert!(!(ran.out + &ran.err).contains(['\u{1b}', '\u{7}']));
    }
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    for command in ["", "build ", "run ", "trace ", "check ", "test ", "inspect "] {
        assert!(
            Bench::new()
                .burin(&format!("{command}--help"))
                .ok()
                .out
                .contains("Example"),
            "{command}"
        );
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            Bench::new()
                .burin(&format!("completions {shell}"))
                .ok()
                .out
                .contains("all-frames")
        );
    }
}

#[test]
fn watch_outlives_its_terminal_under_nohup() {
    let bench = Bench::with("cube(1);");
    let mut command = bench.command("nohup");
    command
        .args([BURIN, "build", "a.burin", "--watch"])
        .stdout(Stdio::null());
    let watching = Running::of(command);
    watching.wait_for("watching");
    bench
        .program("sh", &["-c", &format!("kill -HUP {}", watching.0.id())])
        .ok();
    bench.write("a.burin", "cube(2.0);");
    watching.wait_for("volume 8 ");
}

#[test]
fn an_output_that_the_shell_opened_is_added_to() {
    let bench = Bench::with("cube(1);");
    for redirection in ["/dev/stdout >> log", "/dev/fd/3 3>> log", "/dev/stderr 2>> log"] {
        bench.write("log", "earlier\n");
        bench
            .program(
                "sh",
                &["-c", &format!("\"$BURIN\" build a.burin --format stl --ascii -o {redirection}")],
            )
            .ok();
        assert!(bench.text("log").starts_with("earlier\nsolid"), "{redirection}");
    }
}

#[test]
fn a_link_is_written_through_even_if_it_dangles() {
    let bench = Bench::with("cube(2);");
    bench
        .program(
            "sh",
            &[
                "-c",
                "mkdir out; ln -s ../real.stl out/b.stl; ln -s out/b.stl a.stl; ln -s c.stl c.stl",
            ],
        )
        .ok();
    bench.burin("build a.burin").ok();
    assert!(bench.path("a.stl").is_symlink() && bench.path("out/b.stl").is_symlink());
    assert_eq!(bench.solid("real.stl").volume(), 8.0);
    bench.burin("build a.burin -o c.stl").fails(1, "loop of links");
}

#[test]
fn a_build_that_fails_sends_nothing_down_a_pipe() {
    let bench = Bench::with("cube(3 / 2);");
    for output in ["-", "/dev/stdout", "/dev/fd/3 3>&1"] {
        let line = format!("\"$BURIN\" build a.burin --deny-warnings --format stl -o {output}");
        assert_eq!(
            bench.program("sh", &["-c", &line]).fails(1, "--deny-warnings").out,
            "",
            "{output}"
        );
    }
}
