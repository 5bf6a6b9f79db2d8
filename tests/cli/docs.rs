//! The manual's examples run.

use crate::workbench::{Bench, files_in, project};

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

#[test]
fn every_script_in_the_manual_checks_with_no_warning() {
    for path in files_in("docs", ".md").into_iter().chain([project("README.md")]) {
        for script in blocks(&std::fs::read_to_string(&path).unwrap(), "burin") {
            let bench = Bench::with(script);
            for name in ["hook.stl", "screws.burin"] {
                bench.write(
                    name,
                    std::fs::read(project(&format!("fixtures/examples/{name}"))).unwrap(),
                );
            }
            let ran = bench.burin("check a.burin --deny-warnings");
            assert_eq!(ran.status, Some(0), "{path}:\n{script}{}", ran.err);
        }
    }
}

#[test]
fn the_readmes_script_builds_by_its_commands_with_no_warning() {
    let page = std::fs::read_to_string(project("README.md")).unwrap();
    let bench = Bench::new();
    bench.write("tray.burin", blocks(&page, "burin")[0]);
    let builds = page.lines().filter_map(|line| line.strip_prefix("burin build "));
    for line in builds {
        let words = line.split('#').next().unwrap().trim();
        bench.burin(&format!("build {words} --deny-warnings")).ok();
    }
    assert!(bench.text("tray.scad").contains("wells = 4; // [1:"));
}

#[test]
fn the_tutorial_shows_what_the_test_of_its_spacer_finds() {
    let page = std::fs::read_to_string(project("docs/tutorial.md")).unwrap();
    let script = blocks(&page, "burin").pop().unwrap();
    let bench = Bench::new();
    bench.write("spacer.burin", script);
    let ran = bench.burin("test spacer.burin").fails(1, "too thin");
    for line in [ran.err.lines().next().unwrap(), ran.out.trim_end()] {
        assert!(page.contains(&format!("\n{line}\n")), "{line}");
    }
    let remedy = page.split('`').find(|quoted| quoted.starts_with("require(")).unwrap();
    bench.write("spacer.burin", script.replace("spacer :=", &format!("{remedy} spacer :=")));
    bench.burin("test spacer.burin").ok();
}

#[test]
fn the_manual_has_every_flag() {
    let page = std::fs::read_to_string(project("docs/command-line.md")).unwrap();
    for command in ["build", "run", "check", "test", "trace", "inspect", "view", "fmt", "lsp"] {
        let help = Bench::new().burin(&format!("{command} --help")).ok().out;
        let flags = help
            .split(|letter: char| !letter.is_alphanumeric() && letter != '-')
            .filter(|word| word.starts_with("--") && *word != "--help");
        for flag in flags {
            assert!(page.contains(flag), "{flag}");
        }
    }
}
