//! The standard library: how it is found, that its parts fit each other, and its page.

use crate::workbench::{Bench, Ran, assert_near, files_in, project};

const MODULES: &str = r#"use "std:curves"; use "std:fasteners"; use "std:gears";
    use "std:gridfinity"; use "std:metric"; use "std:patterns"; use "std:threads";
    fn shared(a, b) { return volume(intersection(copy(a), copy(b))); }
    fn near(a, b) { return abs(a - b) < 1e-6; }
    fn spans(shape, low, high) {
      [from, to] := bounds(shape);
      assert(norm(vec(from) - low) + norm(vec(to) - high) < 1e-6, str(from, to));
    }
"#;

/// Runs a script with every module in use.
fn run(script: &str) -> Ran {
    Bench::with(&format!("{MODULES}{script}")).burin("run a.burin")
}

fn read(path: &str) -> String {
    std::fs::read_to_string(project(path)).unwrap()
}

/// The text from each public function's name to the end of its parameters.
fn signatures() -> Vec<String> {
    let mut found = Vec::new();
    for path in files_in("src/std", ".burin") {
        let text = std::fs::read_to_string(&path).unwrap();
        let heads = text.split("\nfn ").skip(1).filter(|rest| !rest.starts_with('_'));
        found.extend(heads.map(|rest| rest.split_once(") {").unwrap().0.to_owned()));
    }
    found
}

#[test]
fn a_wrong_module_gets_the_nearest_name_and_no_file_stands_in() {
    for (name, help) in [
        ("thread", "did you mean `std:threads`?"),
        ("gears.burin", "did you mean `std:gears`?"),
        ("../a.burin", "it has curves, fasteners"),
        ("", "it has curves, fasteners"),
    ] {
        let bench = Bench::with(&format!("use \"std:{name}\";"));
        bench.burin("run a.burin").fails(1, help).says("a.burin:1:1");
    }
    let bench = Bench::with("use \"std:metric\"; print(metric(8).pitch);");
    bench.write("std:metric", "fn metric(d) { return {pitch: 99}; }");
    assert!(bench.burin("run a.burin").ok().out.starts_with("1.25"));
    Bench::with("gear(1, 20, 3);")
        .burin("run a.burin")
        .fails(1, "add `use \"std:gears\";`");
}

#[test]
fn a_users_names_and_the_librarys_leave_each_other_alone() {
    let bench = Bench::with(
        r#"use "std:gridfinity"; use "std:patterns"; use "std:threads"; use "mine.burin";
        pitch := 1; table := []; segments(5);
        fn _places(a, b, c) { return []; }
        fn metric(d) { return 0; }
        fn polyhedron(a, b) { return 0; }
        assert(grid() == "mine" && bodies(row(cube(1), 3, 2)) == 3);
        assert(size(baseplate(1, 1)).x == 42 && volume(thread(8, 10)) > 410 && pitch == 1);"#,
    );
    bench.write("mine.burin", "fn grid() { return \"mine\"; }");
    bench.burin("run a.burin").ok();
    for hidden in ["_play(1)", "metric(8)"] {
        Bench::with(&format!("use \"std:threads\"; {hidden};"))
            .burin("run a.burin")
            .fails(1, "there is no function");
    }
}

#[test]
fn bad_arguments_are_named_at_the_users_call() {
    for (call, words) in [
        ("nut(7)", "there is no M7"),
        ("thread(8, 0)", "length must be greater than zero"),
        ("thread(2, 5, pitch: 3)", "too coarse"),
        ("bolt(3, 9, clearance: 0.4)", "no grip"),
        ("gear(1, 3, 5)", "at least 6 teeth"),
        ("gear(1, 20.5, 5)", "must be whole"),
        ("gear(1, 20, 5, bore: 18)", "root circle"),
        ("gear(1, 20, 5, backlash: 1)", "no tips"),
        ("insert_hole(10)", "no heat-set insert"),
        ("countersunk_hole(24, 50)", "no countersunk head"),
        ("bin(1.5, 1, 3)", "must be whole"),
        ("row(cube(1), 0, 2)", "at least 1 copy"),
        ("ring(cube(1), 2.5)", "must be whole"),
        ("star(5, \"big\")", "in `star`: "),
        ("clearance_hole(3, 1e9)", "in `clearance_hole`: "),
    ] {
        let bench = Bench::with(&format!("{MODULES}fn part() {{\nreturn {call}; }} part();"));
        let report = bench.burin("build a.burin --json").json();
        let error = &report["errors"][0];
        assert!(error["message"].as_str().unwrap().contains(words), "{report}");
        assert_eq!(error["file"], "a.burin", "{call}");
        assert_eq!(error["line"], MODULES.lines().count() + 2, "{call}");
    }
}

#[test]
fn late_errors_and_warnings_are_at_the_users_call_too() {
    for script in [
        "use \"std:patterns\"; row(empty, 2, 1);",
        "use \"std:patterns\"; grid(box(1, 1, 1), 2, 1, 1); ring(cube(1), 4, r: 1);",
        "use \"std:curves\"; star(5, 9); cube(1);",
    ] {
        let ran = Bench::with(script).burin("build a.burin");
        assert!(!ran.err.contains("[std:") && !ran.err.is_empty(), "{}", ran.err);
    }
}

#[test]
fn a_thread_has_the_volume_of_its_profile_and_a_bolt_is_light() {
    let bench = Bench::with("use \"std:threads\"; thread(8, 10);");
    let rod = bench.burin("build a.burin --json --deny-warnings").ok().json();
    // The mean of r² over a pitch: an eighth is crest, a quarter root, and the rest flank.
    let crest: f64 = 4.0;
    let root = crest - 0.625 * 1.25 * 0.75_f64.sqrt();
    let flank = (crest * crest + crest * root + root * root) / 3.0;
    let mean = crest * crest / 8.0 + root * root / 4.0 + 0.625 * flank;
    assert_near(rod["volume"].as_f64().unwrap(), 10.0 * std::f64::consts::PI * mean, 0.01, &rod);

    let bench = Bench::with("use \"std:threads\"; bolt(8, 30);");
    bench.burin("build a.burin --deny-warnings").ok();
    let bolt = bench.solid("a.stl");
    assert!(bolt.triangles.len() < 20_000 && bolt.crowding() == 1);
    assert_near(bolt.bounds()[1].z, 35.3, 1e-6, "its height");
}

#[test]
fn a_bolt_turns_through_its_nut_in_either_hand() {
    run("for [left, way] in [[false, 1], [true, -1]] {
           screw := bolt(8, 10, left: left);
           female := nut(8, left: left).translate(z: 5 * 1.25);
           for turn in [0, 0.37, 2.81] {
             moved := copy(female).rotate(way * 360 * turn).translate(z: 1.25 * turn);
             assert(shared(screw, moved) == 0, str(left, turn));
           }
           assert(shared(screw, copy(female).rotate(180)) > 5);
           assert(shared(screw, copy(female).rotate(-way * 90).translate(z: 1.25 / 4)) > 5);
         }")
    .ok();
}

#[test]
fn rods_fit_their_holes_and_a_lid_its_jar() {
    run("hole := threaded_hole(7, 4, pitch: 1);
         assert(near(bounds(hole)[0][2], -4) && near(bounds(hole)[1][2], 0));
         block := difference(box(12, 12, 4).align(\"top\"), hole);
         rod := thread(7, 6, pitch: 1).translate(z: -5);
         assert(shared(block, rod) == 0 && shared(block, rod.rotate(180)) > 5);
         cap := difference(box(30, 30, 7).align(\"top\"), lid_thread(20, 6));
         lid := cap.rotate(x: 180);
         neck := jar_thread(20, 6);
         assert(shared(lid, neck) == 0 && shared(lid.rotate(180), neck) > 5);")
    .ok();
}

#[test]
fn a_jar_thread_needs_no_support() {
    let bench = Bench::with("use \"std:threads\"; jar_thread(20, 9);");
    bench.burin("build a.burin").ok();
    assert_eq!(bench.burin("inspect a.stl --json").ok().json()["overhang_area"], 0.0);
}

#[test]
fn two_gears_turn_through_a_tooth() {
    run("for [m, n, helix, doubled, backlash, count] in [
           [8, 31, 0, false, 0.02, 9], [18, 45, 0, false, 0, 9], [6, 7, 0, false, 0.02, 9],
           [12, 13, 20, false, 0.1, 3], [12, 13, 30, true, 0.1, 3],
         ] {
           a := gear(2, m, 4, helix: helix, herringbone: doubled, backlash: backlash);
           b := gear(2, n, 4, helix: -helix, herringbone: doubled, backlash: backlash);
           for t in steps(0.03, 0.9, count: count) {
             mate := copy(b).rotate(-360 * t / n).translate(x: m + n);
             assert(shared(copy(a).rotate(360 * t / m), mate) == 0, str(m, n, t));
           }
           assert(shared(copy(a).rotate(36.0 / m), b.translate(x: m + n)) > 0.1, str(m, n));
         }")
    .ok();
}

#[test]
fn a_gear_rolls_along_a_rack_and_inside_a_ring() {
    run("for [m, helix, doubled, count] in [
           [11, 0, false, 9], [20, 0, false, 9], [12, 25, true, 2],
         ] {
           a := gear(2, m, 3, helix: helix, herringbone: doubled);
           bar := rack(2, 6, 3, helix: -helix, herringbone: doubled);
           n := m + 10;
           outer := ring_gear(2, n, 3, helix: helix, herringbone: doubled);
           for t in steps(0.03, 0.9, count: count) {
             turned := copy(a).rotate(360 * t / m);
             above := copy(turned).rotate(-90).translate(-2 * pi * t, m, 0);
             assert(shared(above, bar) == 0, str(m, t));
             assert(shared(turned.translate(x: 10), copy(outer).rotate(360 * t / n)) == 0, str(n));
           }
           a.rotate(36.0 / m);
           assert(shared(copy(a).rotate(-90).translate(y: m), bar) > 0.1);
           assert(shared(a.translate(x: 10), outer) > 0.1);
         }")
    .ok();
}

#[test]
fn a_tooth_has_its_thickness_and_its_hand() {
    run("probe := box(1e-4, 6, 1).translate(24 * cos(3.6), 0, 0.5);
         tooth := intersection(gear(2, 24, 1, backlash: 0.2), probe);
         assert(abs(size(tooth).y - (pi - 0.2)) < 0.04, str(size(tooth)));
         tip := box(1, 5, 0.1).translate(26, 0, 1.95);
         assert(anchor(intersection(gear(2, 24, 2, helix: 20), tip), \"center\").y > 0.6);
         bored := volume(gear(1, 20, 2)) - volume(gear(1, 20, 2, bore: 5));
         assert(near(bored, volume(cylinder(d: 5, h: 2))));")
    .ok();
}

#[test]
fn bins_stack_and_sit_in_a_baseplate() {
    run("tub := bin(2, 1, 3);
         spans(tub, [-41.75, -20.75, 0], [41.75, 20.75, 25.4]);
         spans(bin(1, 1, 2, lip: false), [-20.75, -20.75, 0], [20.75, 20.75, 14]);
         assert(shared(tub, copy(tub).translate(z: 20.66)) == 0);
         assert(shared(tub, copy(tub).translate(z: 20.6)) > 1);
         assert(shared(tub, copy(tub).translate(0.4, 0, 20.66)) > 1);
         plate := baseplate(2, 3);
         spans(plate, [-42, -63, 0], [42, 63, 4.65]);
         assert(bodies(plate) == 1 && shared(plate, copy(tub).translate(y: 42.2)) == 0);
         assert(shared(plate, copy(tub).translate(y: 42.4)) > 1);
         holes := difference(bin(1, 1, 1), bin(1, 1, 1, magnets: true));
         assert(bodies(holes) == 4 && norm(size(holes) - [32.5, 32.5, 2.4]) < 1e-6);
         assert(volume(bin(1, 1, 3, wall: 2)) > volume(bin(1, 1, 3)));")
    .ok();
}

#[test]
fn each_cutter_has_the_sizes_of_the_table() {
    run("fn sized(cutter, d, depth) {
           spans(cutter, [-d / 2.0, -d / 2.0, -depth], [d / 2.0, d / 2.0, 0]);
         }
         sizes := [2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24];
         pitches := [0.4, 0.45, 0.5, 0.7, 0.8, 1, 1.25, 1.5, 1.75, 2, 2.5, 3];
         across := [4, 5, 5.5, 7, 8, 10, 13, 16, 18, 24, 30, 36];
         nuts := [1.6, 2, 2.4, 3.2, 4.7, 5.2, 6.8, 8.4, 10.8, 14.8, 18, 21.5];
         heads := [1.4, 1.7, 2, 2.8, 3.5, 4, 5.3, 6.4, 7.5, 10, 12.5, 15];
         sockets := [3.8, 4.5, 5.5, 7, 8.5, 10, 13, 16, 18, 24, 30, 36];
         sunk := [4.4, 5.5, 6.72, 8.96, 11.2, 13.44, 17.92, 22.4, 26.88, 33.6, 40.32];
         holes := [2.4, 2.9, 3.4, 4.5, 5.5, 6.6, 9, 11, 14, 18, 22, 26];
         inserts := [[3.2, 4], [4, 5.7], [4, 5.7], [5.6, 8.1], [6.4, 9.5], [8, 12.7], [9.6, 12.7]];
         for i in 0..12 {
           [d, r] := [sizes[i], holes[i] / 2.0];
           assert(metric(d).pitch == pitches[i] && metric(d).hex_head_h == heads[i]);
           sized(clearance_hole(d, 30), holes[i], 30);
           sized(counterbored_hole(d, 30), sockets[i] + 0.5, 30);
           recess := difference(counterbored_hole(d, 30), clearance_hole(d, 30));
           assert(near(size(recess).z, d));
           if i < len(sunk) then sized(countersunk_hole(d, 30), sunk[i], 30);
           if i < len(inserts) then sized(insert_hole(d), inserts[i][0], inserts[i][1] + 1);
           y := across[i] / 2.0 + 0.15;
           spans(nut_trap(d, slot: 5), [-y / cos(30), -y, -nuts[i] - 0.2], [y / cos(30) + 5, y, 0]);
           spans(teardrop_hole(d, 9), [-r, -r, -9], [r, r * sqrt(2), 0]);
         }")
    .ok();
}

#[test]
fn curves_pass_through_their_points() {
    run("assert(arc(2, 90, -90, center: [1, 0], count: 3) == [vec(1, 2), vec(3, 0), vec(1, -2)]);
         quarter := arc(50, 0, 90);
         assert(50 - norm(quarter[0] + quarter[1]) / 2 <= 0.02);
         assert(bezier([[0, 0], [0, 8], [8, 8], [8, 0]], count: 3)[1] == vec(4, 6));
         corners := [[0, 0, 0], [16, 0, 0], [16, 16, 0], [0, 16, 0]];
         open := spline(corners, segments: 2);
         assert(len(open) == 7 && open[4] == corners[2] && open[6] == corners[3]);
         closed := spline(corners, segments: 2, closed: true);
         assert(len(closed) == 8 && norm(closed[7] - [-2, 8, 0]) < 1e-9);
         assert(helix(2, 4, 1, count: 5)[1] == vec(0, 2, 1));
         assert(helix(2, 4, 1, left: true, count: 5)[1] == vec(0, -2, 1));
         assert(near(area(regular(4, 3)), 18) && near(area(star(6, 4, inner: 1)), 12));
         spans(slot(10, 4), [-5, -2], [5, 2]);")
    .ok();
}

#[test]
fn patterns_place_copies_and_take_the_original() {
    run("spans(row(rect(2, 2), 4, 3), [-5.5, -1], [5.5, 1]);
         spans(grid(cube(2), 2, 3, 3, pitch_y: 5, center: false), [-1, -1, -1], [4, 11, 1]);
         spans(ring(rect(4, 2), 4, r: 10), [-12, -12], [12, 12]);
         spans(ring(rect(4, 2), 2, r: 10, angle: 90), [-1, -1], [12, 12]);
         comb := honeycomb(rect(90, 90).translate(200, 0), 4, 1, rim: 3);
         spans(comb, [155, -45], [245, 45]);
         assert(abs(area(comb) - (90 * 90 - 0.64 * 84 * 84)) < 40);
         assert(bodies(comb.extrude(1)) == 1);")
    .ok();
    let bench = Bench::with("use \"std:patterns\"; a := cube(1); row(a, 2, 9).translate(z: 9);");
    assert_eq!(bench.burin("build a.burin --json --deny-warnings").ok().json()["bodies"], 2);
}

#[test]
fn each_function_is_on_the_page_with_its_picture_and_is_tested() {
    let page = read("docs/library.md");
    let tests = read("tests/cli/library.rs");
    for signature in signatures() {
        let (name, parameters) = signature.split_once('(').unwrap();
        let (_, shown) = page.split_once(&format!("`{name}(")).expect(name);
        let shown = shown.split_once(")`").unwrap().0;
        let mut rest = parameters;
        for parameter in shown.split(", ") {
            rest = rest.split_once(parameter).expect(&signature).1;
        }
        assert_eq!(shown.matches(':').count(), parameters.matches(':').count(), "{name}");
        let is_pictured = page.contains(&format!("(library/part-{name}.png)"));
        assert!(is_pictured || name == "metric", "{name}");
        assert!(
            [' ', '(']
                .iter()
                .any(|before| tests.contains(&format!("{before}{name}(")))
        );
    }
}

#[test]
fn each_function_has_a_comment_and_no_line_is_too_wide() {
    for path in files_in("src/std", ".burin") {
        let text = std::fs::read_to_string(&path).unwrap();
        for (above, line) in text.lines().zip(text.lines().skip(1)) {
            assert!(!line.starts_with("fn ") || above.starts_with("// "), "{line}");
            assert!(above.chars().count() <= 100, "{above}");
        }
    }
}

fn pixels(bytes: Vec<u8>) -> Vec<u8> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    pixels
}

#[test]
fn the_pictures_show_what_the_library_makes() {
    let bench = Bench::new();
    let script = project("docs/library/pictures.burin");
    bench
        .on("build", &script, "--all-frames -o part.png --deny-warnings", &[])
        .ok();
    for rest in read("docs/library.md").split("](library/").skip(1) {
        let name = rest.split_once(')').unwrap().0;
        let now = pixels(bench.read(name));
        let shown = pixels(std::fs::read(project(&format!("docs/library/{name}"))).unwrap());
        // Another machine's sines may differ in the last bit, and so a few samples.
        let changed = now.iter().zip(&shown).filter(|(a, b)| a.abs_diff(**b) > 30).count();
        assert!(now.len() == shown.len() && changed < now.len() / 500, "{name}: `make pictures`");
    }
}

/// `trials.rs` runs each example through `burin test`.
#[test]
fn the_everyday_examples_are_short() {
    let names = "jar bolt-and-nut gridfinity-bin hinged-box herringbone-gears duct lithophane \
                 cookie-cutter";
    for name in names.split(' ') {
        assert!(read(&format!("fixtures/examples/{name}.burin")).lines().count() < 30, "{name}");
    }
}

#[test]
fn the_examples_lids_close() {
    let hinged = "for angle in steps(0, 180, by: 30) {
          moved := copy(lid).rotate(y: angle, about: [0, 0, height]);
          assert(shared(base, moved) < 1e-6, str(angle));
        }
        assert(shared(base, copy(lid).translate(z: 1)) > 0.1, \"the pins must hold\");";
    let screwed = "lid.translate(x: -diameter - 5).rotate(x: 180);
        lid.translate(z: height - neck + tall);
        assert(shared(jar, lid) < 1e-6 && shared(jar, lid.translate(z: 1.5)) > 5);";
    for (name, check) in [("hinged-box", hinged), ("jar", screwed)] {
        run(&(read(&format!("fixtures/examples/{name}.burin")) + check)).ok();
    }
}
