//! What PrusaSlicer prints from a 3MF file.

use crate::workbench::{Bench, assert_near, project};
use glam::DVec2;

/// Two extruders, filled solid, with nothing printed but the model.
const SETTINGS: &str = "--export-gcode --nozzle-diameter 0.4,0.4 --layer-height 0.2 \
    --first-layer-height 0.2 --skirts 0 --fill-density 100% --fill-pattern rectilinear \
    --use-relative-e-distances --layer-gcode G92E0 --center 100,100 --output a.gcode";

/// A move that lays down plastic.
struct Stroke {
    tool: usize,
    z: f64,
    to: DVec2,
    /// In mm³.
    plastic: f64,
}

fn slice(bench: &Bench, file: &str) -> Vec<Stroke> {
    let words = SETTINGS.split(' ').map(|word| word.replace("G92E0", "G92 E0"));
    bench
        .program("prusa-slicer", &Vec::from_iter(words.chain([file.to_owned()])))
        .ok();
    let (mut tool, mut z) = (0, 0.0);
    let mut strokes = Vec::new();
    for line in bench.text("a.gcode").lines() {
        let code = line.split(';').next().unwrap().trim();
        let value = |letter| {
            code.split(' ')
                .find_map(|word| word.strip_prefix(letter)?.parse::<f64>().ok())
        };
        tool = value('T').map_or(tool, |number| number as usize);
        z = value('Z').unwrap_or(z);
        if let (Some(x), Some(y), Some(length)) = (value('X'), value('Y'), value('E')) {
            let plastic = length * std::f64::consts::PI * (1.75f64 / 2.0).powi(2);
            strokes.push(Stroke { tool, z, to: DVec2::new(x, y), plastic });
        }
    }
    strokes
}

/// The plastic of the first layer, then the ends of its extent, and the height of the last layer.
fn first_layer(strokes: &[Stroke]) -> [f64; 6] {
    let first = || strokes.iter().filter(|stroke| stroke.z == strokes[0].z);
    let [low, high] =
        [DVec2::min, DVec2::max].map(|pick| first().map(|stroke| stroke.to).reduce(pick).unwrap());
    let plastic = first().map(|stroke| stroke.plastic).sum();
    [plastic, low.x, low.y, high.x, high.y, strokes.last().unwrap().z]
}

#[test]
fn what_is_printed_in_place_has_the_first_layer_of_its_stl() {
    let hinge = std::fs::read_to_string(project("fixtures/examples/hinged-box.burin")).unwrap();
    let unexported = hinge.replace("export(\"box\", base, lid);", "");
    assert_ne!(hinge, unexported);
    let collar =
        std::fs::read_to_string(project("fixtures/printing/captive-collar.burin")).unwrap();
    for script in [collar, hinge, unexported] {
        let bench = Bench::with(&script);
        bench.burin("build a.burin -o a.3mf -o a.stl").ok();
        let [ours, wanted] = ["a.3mf", "a.stl"].map(|file| first_layer(&slice(&bench, file)));
        println!("{ours:?} from 3MF, and {wanted:?} from STL");
        for (found, wanted) in ours.into_iter().zip(wanted) {
            assert_near(found, wanted, 1e-3, &script);
        }
    }
}

#[test]
fn each_colour_has_a_tool_of_its_own_to_its_full_depth() {
    let inlay = std::fs::read_to_string(project("fixtures/printing/inlay.burin")).unwrap();
    let united =
        "union(box(20, 20, 6).color(\"red\"), cylinder(6, 8).translate(z: 3).color(\"blue\"));";
    for (script, heights) in [(&*inlay, [2.6, 3.0]), (united, [2.2, 10.0])] {
        let bench = Bench::with(script);
        let report = bench.burin("build a.burin -o a.3mf --json").ok().json();
        let volumes = [0, 1]
            .map(|number| report["objects"][0]["volumes"][number]["volume"].as_f64().unwrap());
        assert_near(volumes.iter().sum(), report["volume"].as_f64().unwrap(), 1e-6, script);
        let strokes = slice(&bench, "a.3mf");
        let of_tool = |tool: usize| strokes.iter().filter(move |stroke| stroke.tool == tool);
        for (tool, volume) in volumes.into_iter().enumerate() {
            let plastic = of_tool(tool).map(|stroke| stroke.plastic).sum();
            println!("tool {tool} lays {plastic} mm³ for {volume}");
            assert_near(plastic, volume, 0.1, script);
        }
        assert_eq!([of_tool(1).next().unwrap().z, of_tool(1).next_back().unwrap().z], heights);
    }
}
