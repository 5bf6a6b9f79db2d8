//! Scripts that run, and export something other than was meant; and sound ones that look like them.

use crate::workbench::{Bench, assert_near, expected, files_in, project};

/// Each warning of a run, as its line and its words.
fn warnings(bench: &Bench, file: &str) -> Vec<(u64, String)> {
    let report = bench.on("run", file, "--json", &[]).ok().json();
    let mut found = Vec::new();
    for warning in report["warnings"].as_array().unwrap() {
        let words = ["message", "help"].map(|key| warning[key].as_str().unwrap());
        found.push((warning["line"].as_u64().unwrap(), words.join(": ")));
    }
    found
}

/// The scripts in a file of `fixtures/slips` have a blank line between them. A line that must
/// draw a warning ends in `// warns: words`, and no other line may draw one.
fn hold(name: &str) {
    let mut wrong = Vec::new();
    let text = std::fs::read_to_string(project(&format!("fixtures/slips/{name}.burin"))).unwrap();
    for script in text.split("\n\n") {
        let found = warnings(&Bench::with(script), "a.burin");
        let marks = (1..).zip(script.lines());
        let wanted: Vec<(u64, &str)> = marks
            .filter_map(|(line, text)| Some((line, text.split_once("// warns: ")?.1)))
            .collect();
        let agree = found
            .iter()
            .zip(&wanted)
            .all(|(found, wanted)| found.0 == wanted.0 && found.1.contains(wanted.1));
        if found.len() != wanted.len() || !agree {
            wrong.push(format!("{script}\ngave: {found:#?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn solids_that_are_only_measured() {
    hold("gauges");
}

#[test]
fn templates_that_stay() {
    hold("templates");
}

#[test]
fn cuts_that_fill_each_other() {
    hold("cuts");
}

#[test]
fn variables_that_hide_the_top_level() {
    hold("hiding");
}

#[test]
fn unused_outlines_and_late_moves() {
    hold("leftovers");
}

#[test]
fn slips_with_export_and_those_that_it_cures() {
    hold("exports");
}

#[test]
fn traps_warn_and_keep_their_results() {
    for (path, defines, case) in expected("traps") {
        let bench = Bench::new();
        let report = bench.on("build", &path, "-o out.stl --json", &defines).ok().json();
        let warnings = report["warnings"].as_array().unwrap();
        match case["warns_at"].as_array() {
            Some(lines) => {
                assert!(warnings.iter().any(|warning| lines.contains(&warning["line"])), "{case}")
            }
            None => assert!(warnings.is_empty(), "{report}"),
        }
        if let Some(volume) = case["volume"].as_f64() {
            assert_near(bench.solid("out.stl").volume(), volume, 1e-6, &case);
        }
    }
}

#[test]
fn finished_models_have_no_slips() {
    for folder in ["examples", "parts", "solids", "bench", "regressions"] {
        for path in files_in(&format!("fixtures/{folder}"), ".burin") {
            assert_eq!(warnings(&Bench::new(), &path), [], "{path}");
        }
    }
}

#[test]
fn a_slip_in_a_library_is_shown_there() {
    let bench = Bench::with(
        "use \"fit.burin\";
         base := cube(10);
         lid := cube(10).translate(20, 0, 0);
         assert(apart(base, copy(lid)));",
    );
    bench.write("fit.burin", "fn apart(a, b) {\n  return volume(intersection(a, b)) == 0;\n}");
    bench
        .burin("run a.burin")
        .ok()
        .says("fit.burin:2:17")
        .says("takes `base` out of the scene");
}

#[test]
fn what_a_library_does_in_its_own_scene_is_no_slip() {
    let bench =
        Bench::with("plate := box(30, 9, 2); use \"pegs.burin\"; difference(plate, peg(5));");
    bench.write(
        "pegs.burin",
        "template := cylinder(2, 9);
         profile := circle(3);
         fn peg(x) { return copy(template).translate(x, 0, 0); }
         fn rod(h) { return profile.extrude(h); }
         assert(volume(peg(0)) > 0);
         clear;
         peg(9);
         paint;",
    );
    assert_eq!(warnings(&bench, "a.burin"), []);
    assert_eq!(warnings(&bench, "pegs.burin"), []);
}

#[test]
fn a_term_draws_the_same_warning_when_run_and_traced() {
    let bench = Bench::new();
    bench.write(
        "a.term",
        "seq(assign(plate, box(9, 9, 1)),
         seq(backend(\"difference\", deref(plate), cube(2)),
             translate(deref(plate), 5, 0, 0)))",
    );
    for command in ["run a.term", "trace a.term"] {
        bench
            .burin(command)
            .ok()
            .says("after its last use")
            .says("a.term:3:14");
    }
}

#[test]
fn the_remedy_for_a_shape_given_twice_is_sound() {
    let (_, words) =
        &warnings(&Bench::with("a := cube(2); union(a, a.translate(5, 0, 0));"), "a.burin")[0];
    let remedy = words.rsplit('`').nth(1).unwrap().replace('…', "5, 0, 0");
    let bench = Bench::with(&format!("a := cube(2); {remedy}.translate(0, 9, 0);"));
    assert_eq!(bench.burin("build a.burin --json --deny-warnings").ok().json()["volume"], 16.0);
}
