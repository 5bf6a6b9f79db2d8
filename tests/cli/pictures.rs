//! PNG files: views, sections, highlights and edges.

use crate::workbench::Bench;

fn picture(bench: &Bench, name: &str) -> (u32, u32, Vec<[u8; 3]>) {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bench.read(name)))
        .read_info()
        .unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    (frame.width, frame.height, bytes.as_chunks().0.to_vec())
}

#[test]
fn a_picture_has_the_size_the_view_and_the_colours_asked_for() {
    let bench = Bench::with(
        "init(300, 200); box(10, 10, 1).color(\"red\");
         box(8, 1, 8).translate(0, -7, -6).color(\"blue\");
         box(1, 8, 8).translate(7, 0, -6).color(\"lime\");",
    );
    for (view, channel) in [("top", 0), ("side", 1), ("front", 2)] {
        bench.burin(&format!("build a.burin -o a.png --view {view}")).ok();
        let (width, height, pixels) = picture(&bench, "a.png");
        let count = |channel: usize| {
            pixels
                .iter()
                .filter(|pixel| (0..3).all(|other| (pixel[other] > 100) == (other == channel)))
                .count()
        };
        assert_eq!((width, height), (300, 200), "{view}");
        assert_eq!((0..3).max_by_key(|&channel| count(channel)), Some(channel), "{view}");
        assert!(
            pixels.iter().collect::<std::collections::HashSet<_>>().len() > 20,
            "edges are not smoothed"
        );
    }
}

/// Builds a picture, and counts the pixels of which `is_wanted` holds.
fn count(bench: &Bench, flags: &str, is_wanted: impl Fn([u8; 3]) -> bool) -> usize {
    bench.on("build", "a.burin", &format!("-o a.png {flags}"), &[]).ok();
    picture(bench, "a.png")
        .2
        .into_iter()
        .filter(|&pixel| is_wanted(pixel))
        .count()
}

/// Whether one channel stands well over the others.
fn is_mostly(channel: usize) -> impl Fn([u8; 3]) -> bool {
    move |pixel| {
        (0..3).all(|other| other == channel || pixel[channel].saturating_sub(pixel[other]) > 40)
    }
}

#[test]
fn each_view_shows_its_own_side() {
    for (view, angles, place) in [
        ("left", "-90,0", "x: -5"),
        ("right", "90,0", "x: 5"),
        ("front", "0,0", "y: -5"),
        ("back", "180,0", "y: 5"),
        ("bottom", "0,-90", "z: -5"),
        ("top", "0,90", "z: 5"),
    ] {
        let script =
            format!("init(200, 200); cube(10); cube(4).translate({place}).color(\"blue\");");
        let bench = Bench::with(&script);
        // Seen from any other side, at most half of it stands out.
        let face_on = count(&bench, &format!("--view {view}"), is_mostly(2));
        let named = bench.read("a.png");
        assert!((2400..2900).contains(&face_on), "{view}: {face_on}");
        count(&bench, &format!("--view {angles}"), is_mostly(2));
        assert!(named == bench.read("a.png"), "{view} is not {angles}");
    }
}

#[test]
fn a_section_is_filled_with_the_colour_that_is_there() {
    let bench = Bench::with(
        "init(200, 200); difference(cube(12), cube(3).translate(x: -4)).color(\"lime\");
         cube(4).translate(x: 2).color(\"blue\");",
    );
    assert_eq!(count(&bench, "--view front", is_mostly(2)), 0);
    let side = 132.0f64 / 12.0;
    for flags in ["--section", "--section y", "--section Y=1.5"] {
        let core = count(&bench, &format!("--view front {flags}"), is_mostly(2));
        assert!((core as f64 / (4.0 * side).powi(2) - 1.0).abs() < 0.15, "{flags}: {core}");
    }
    assert_eq!(count(&bench, "--view front --section y=-3", is_mostly(2)), 0);
    assert_eq!(count(&bench, "--view back --section y=3", is_mostly(2)), 0);
    bench
        .burin("build a.burin -o a.png --section z=6")
        .fails(1, "lies from -6 to 6");
    for flags in ["--section w", "--section x=nan", "--view 10,100", "--view up"] {
        bench
            .on("build", "a.burin", &format!("-o a.png {flags}"), &[])
            .fails(2, "invalid value");
    }
}

#[test]
fn a_highlight_marks_what_is_past_the_limits() {
    let marked = |script: &str, flags: &str| {
        let bench = Bench::with(&format!("init(300, 300); {script}"));
        bench.write("p.toml", "min_wall = 0.4\nmax_overhang = 90");
        // The legend's swatches are 36 pixels each.
        [0, 2]
            .map(|channel| count(&bench, &format!("--highlight {flags}"), is_mostly(channel)) > 200)
    };
    let fin = "cube(10); box(8, 0.5, 8).translate(z: 8);";
    let table = "box(4, 4, 10); box(10, 10, 2).translate(z: 6);";
    assert_eq!(marked("cube(10).color(\"red\");", ""), [false, false]);
    assert_eq!(marked(fin, ""), [true, false]);
    assert_eq!(marked(table, "--view 20,-30"), [false, true]);
    assert_eq!(marked(table, "--view top"), [false, true]);
    assert_eq!(marked(&format!("{fin} {table}"), "--printer p.toml"), [false, false]);
}

#[test]
fn a_fine_thread_is_not_black() {
    let bench = Bench::with("use \"std:threads\"; thread(3, 120).color(\"red\");");
    let red = count(&bench, "", |[red, green, _]| red > 130 && green < 60);
    let dark = count(&bench, "", |[red, green, _]| red <= 130 && green < 40);
    assert!(red > 4 * dark, "{red} red and {dark} dark");
}
