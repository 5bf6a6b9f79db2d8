//! `surface`, through the command.

use crate::workbench::{Bench, assert_near, files_in, project};
use png::{BitDepth, ColorType};

/// The thickness of the solid `s` at a sample.
const PROBE: &str = "fn at(s, x, y) {
  probe := intersection(copy(s), box(0.001, 0.001, 99).translate(x, y, 0));
  top := bounds(probe)[1][2];
  remove(probe);
  return top;
}\n";

fn png(size: [u32; 2], colour: ColorType, depth: BitDepth, data: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size[0], size[1]);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    if colour == ColorType::Indexed {
        encoder.set_palette(&[0, 0, 0, 255, 255, 255][..]);
    }
    encoder.write_header().unwrap().write_image_data(data).unwrap();
    bytes
}

/// Two pixels square, of which just the top left is white.
fn white_corner(colour: ColorType, depth: BitDepth) -> Vec<u8> {
    let bits = depth as usize;
    if bits < 8 || colour == ColorType::Indexed {
        let white = if colour == ColorType::Indexed {
            1
        } else {
            (1 << bits) - 1
        };
        let data = [white << (8 - bits), 0, 0, 0];
        return png([2, 2], colour, depth, &data[..2 * (2 * bits).div_ceil(8)]);
    }
    let mut black = vec![0; colour.samples() * bits / 8];
    if colour.samples().is_multiple_of(2) {
        black[(colour.samples() - 1) * bits / 8..].fill(255);
    }
    let white = vec![255; black.len()];
    png([2, 2], colour, depth, &[white, black.repeat(3)].concat())
}

fn stl(bench: &Bench, script: &str) -> Vec<u8> {
    bench.write("a.burin", script);
    bench.burin("build a.burin -o - --format stl").ok().bytes
}

#[test]
fn every_colour_type_and_depth_of_png_gives_the_same_relief() {
    use BitDepth::{Eight, Four, One, Sixteen, Two};
    let bench = Bench::new();
    let wanted = stl(&bench, "surface([[1, 0], [0, 0]]);");
    for (colour, depths) in [
        (ColorType::Grayscale, &[One, Two, Four, Eight, Sixteen][..]),
        (ColorType::Indexed, &[One, Two, Four, Eight]),
        (ColorType::GrayscaleAlpha, &[Eight, Sixteen]),
        (ColorType::Rgb, &[Eight, Sixteen]),
        (ColorType::Rgba, &[Eight, Sixteen]),
    ] {
        for &depth in depths {
            bench.write("a.png", white_corner(colour, depth));
            assert!(stl(&bench, "surface(\"a.png\");") == wanted, "{colour:?} {depth:?}");
        }
    }
}

#[test]
fn sixteen_bits_are_kept_and_what_is_transparent_is_low() {
    let bench = Bench::new();
    let deep = [0, 1, 0, 2, 1, 0, 255, 255];
    bench.write("a.png", png([2, 2], ColorType::Grayscale, BitDepth::Sixteen, &deep));
    let rows = "surface([[1 / 65535.0, 2 / 65535.0], [256 / 65535.0, 1]], h: 99);";
    assert!(stl(&bench, "surface(\"a.png\", h: 99);") == stl(&bench, rows));
    let clear = [0, 0, 255, 0, 0, 255, 255, 255];
    bench.write("a.png", png([2, 2], ColorType::GrayscaleAlpha, BitDepth::Eight, &clear));
    for (invert, rows) in [(false, "[[0, 0], [0, 1]]"), (true, "[[0, 0], [1, 0]]")] {
        let ours = stl(&bench, &format!("surface(\"a.png\", invert: {invert});"));
        assert!(ours == stl(&bench, &format!("surface({rows});")), "{invert}");
    }
}

/// Each shows four greys, from white at the top left to black at the bottom right.
#[test]
fn a_picture_is_upright_from_above_however_it_is_stored() {
    for path in files_in("fixtures/pictures", "") {
        let script = format!(
            "{PROBE} s := surface({path:?}, h: 3);
            assert(norm(size(s) - [31, 15, 4]) < 0.1);
            for [x, y, z] in [[4, 12, 4], [27, 12, 3], [4, 3, 2], [27, 3, 1]] {{
              assert(abs(at(s, x, y) - z) < 0.05, at(s, x, y));
            }}"
        );
        Bench::with(&script).burin("check a.burin").ok();
    }
}

#[test]
fn resampling_keeps_the_proportions_and_the_mean() {
    let bench = Bench::with(
        "stripes := [[x % 2 for x in 0..400] for y in 0..200];
        s := surface(stripes, columns: 10);
        assert(size(s).x == 9 && size(s).y == 4 && abs(volume(s) / 36 - 1.5) < 0.01);",
    );
    bench.burin("check a.burin").ok();
}

#[test]
fn a_relief_has_two_triangles_a_sample_and_few_where_it_is_level() {
    for (value, most) in [("(x * y % 7) / 7.0", 2 * 64 * 64 + 4 * 256), ("0.5", 12)] {
        let bench = Bench::with(&format!("surface([[{value} for x in 0..65] for y in 0..65]);"));
        let report = bench.burin("build a.burin --json").ok().json();
        assert!(report["triangles"].as_u64().unwrap() <= most, "{report}");
    }
}

#[test]
fn what_is_no_relief_is_refused_with_its_cause() {
    let bench = Bench::new();
    let photograph = std::fs::read(project("fixtures/pictures/progressive.jpg")).unwrap();
    let drawing = std::fs::read(project("fixtures/examples/moonrise.png")).unwrap();
    bench.write("short.jpg", &photograph[..photograph.len() / 2]);
    bench.write("short.png", &drawing[..drawing.len() / 2]);
    for (arguments, words) in [
        ("[[0, 1]]", "at least 2 × 2"),
        ("[[0, 1], [0]]", "2 numbers in row 0, and 1 in row 1"),
        ("[[0, 1], [0, 255]]", "item 1 of row 1 is 255"),
        ("[0, 1]", "must hold rows"),
        ("[[0, 0], [0, 0]], base: 0", "no thickness anywhere"),
        ("[[1, 0, 1], [1, 0, 1]], base: 0", "touches itself"),
        ("[[0, 1], [1, 0]], columns: 9000", "past the limit"),
        ("\"none.png\"", "cannot read none.png"),
        ("\"a.burin\"", "not a PNG or JPEG"),
        ("\"short.png\"", "PNG file cannot be read"),
        ("\"short.jpg\"", "JPEG file cannot be read"),
    ] {
        bench.write("a.burin", format!("surface({arguments});"));
        bench.burin("check a.burin").fails(1, words);
    }
}

/// These hold no pixels at all, so a reader that decoded first would call them damaged.
#[test]
fn limits_are_judged_from_the_header() {
    for (side, words) in [(30_000, "70,000,000 pixels"), (3_000, "4,000,000 samples")] {
        let mut bytes = Vec::new();
        let mut writer = png::Encoder::new(&mut bytes, side, side).write_header().unwrap();
        writer.write_chunk(png::chunk::IDAT, &[]).unwrap();
        drop(writer);
        let bench = Bench::with("surface(\"a.png\");");
        bench.write("a.png", bytes);
        bench.burin("check a.burin").fails(1, words);
    }
}

#[test]
fn a_relief_is_cut_and_wrapped_like_any_solid() {
    let bench = Bench::with(
        "waves := surface([[0.5 + sin(90 * x) / 2 for x in 0..41] for y in 0..9]);
        difference(waves, box(99, 2, 9).translate(y: 4)).wrap(1000);",
    );
    bench.burin("test a.burin --deny-warnings").ok();
    let report = bench.burin("build a.burin --json").ok().json();
    assert_near(report["volume"].as_f64().unwrap(), 40.0 * 6.0 * 1.5, 2e-3, &report);
    assert_eq!(report["bodies"], 2);
}
