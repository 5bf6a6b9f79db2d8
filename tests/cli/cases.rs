//! The fixture models, against measures from Manifold 4.0.

use crate::workbench::{Bench, assert_near, expected, files_in, project};

fn hold(folder: &str, kernel: &str) {
    for (path, defines, case) in expected(folder) {
        let bench = Bench::new();
        let ran =
            bench.on("build", &path, &format!("-o out.stl --json --kernel {kernel}"), &defines);
        if case["empty"] == true {
            ran.fails(1, "leaves the model empty");
            assert!(!bench.path("out.stl").exists());
            continue;
        }
        let (summary, solid) = (ran.ok().json(), bench.solid("out.stl"));
        solid.assert_fills(&case);
        assert_near(solid.area(), case["area"].as_f64().unwrap(), 1e-4, &case);
        assert_near(summary["volume"].as_f64().unwrap(), solid.volume(), 1e-9, &case);
        assert_eq!(solid.crowding() > 1, case["touching"] == true, "{case}");
        assert!(
            case["bodies"].is_null() || case["bodies"] == summary["bodies"],
            "{summary} for {case}"
        );
        assert!(
            solid.triangles.len() as u64 <= 2 * case["triangles"].as_u64().unwrap(),
            "{summary} for {case}"
        );
    }
}

#[test]
fn on_the_default_kernel() {
    for folder in ["solids", "parts", "bench"] {
        hold(folder, "auto");
    }
}

#[test]
fn minkowski_sums_of_concave_parts() {
    for (path, _, case) in expected("minkowski") {
        let ran = Bench::new()
            .on("build", &path, "-o a.stl --json --kernel bsp", &[])
            .ok();
        assert_near(
            ran.json()["volume"].as_f64().unwrap(),
            case["volume"].as_f64().unwrap(),
            1e-6,
            &case,
        );
    }
}

#[test]
fn on_csgrs() {
    for folder in ["solids", "parts"] {
        hold(folder, "bsp");
    }
}

#[test]
fn on_manifold() {
    for folder in ["solids", "parts"] {
        hold(folder, "manifold");
    }
}

/// The summary names whichever was asked for, so it is the triangles that show which one ran.
#[test]
fn the_flag_chooses_the_kernel() {
    let mut unlike = 0;
    let parts = files_in("fixtures/parts", ".burin");
    for path in &parts {
        let [auto, bsp, manifold] = ["auto", "bsp", "manifold"].map(|kernel| {
            let flags = format!("-o - --format stl --kernel {kernel}");
            Bench::new().on("build", path, &flags, &[]).ok().bytes
        });
        assert!(auto == bsp, "{path}");
        unlike += usize::from(manifold != bsp);
    }
    assert!(2 * unlike > parts.len(), "the kernels differ on only {unlike} models");
}

#[test]
fn flat_faced_models_go_through_csgrs() {
    for name in ["bracket", "menger"] {
        let path = project(&format!("fixtures/bench/{name}.burin"));
        assert_eq!(
            Bench::new().on("build", &path, "-o out.stl --json", &[]).ok().json()["kernel"],
            "bsp"
        );
    }
}

/// Each asserts its own measures, and `burin test` holds it against rays.
#[test]
fn models_that_once_went_wrong() {
    for path in files_in("fixtures/regressions", ".burin") {
        for kernel in ["bsp", "manifold"] {
            Bench::new()
                .on("test", &path, &format!("--kernel {kernel}"), &[])
                .ok();
        }
    }
}

/// Each gave a wrong solid, or was refused, for a fault in what stands round the booleans.
#[test]
fn outlines_imports_and_presets_that_once_went_wrong() {
    for (path, _, case) in expected("faults") {
        let bench = Bench::new();
        let in_folder = |flag: &serde_json::Value| match flag.as_str().unwrap() {
            name if name.ends_with(".json") => project(&format!("fixtures/faults/{name}")),
            other => other.to_owned(),
        };
        let flags: Vec<String> = case["flags"]
            .as_array()
            .into_iter()
            .flatten()
            .map(in_folder)
            .collect();
        let ran = bench.on("build", &path, "-o out.stl --json", &flags);
        if let Some(words) = case["error"].as_str() {
            assert!(
                ran.status == Some(1) && words.split('|').any(|words| ran.err.contains(words)),
                "{case}"
            );
            continue;
        }
        let (report, solid) = (ran.ok().json(), bench.solid("out.stl"));
        assert!(solid.crowding() == 1 || case["touching"] == true, "{case}");
        if let Some(volume) = case["volume"].as_f64() {
            assert_near(solid.volume(), volume, 1e-5, &case);
        }
        if let Some(lines) = case["warns_at"].as_array() {
            assert!(lines.contains(&report["warnings"][0]["line"]), "{case}");
        }
    }
}
