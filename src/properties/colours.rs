//! The volumes of the colours, against booleans that the script does itself.

use super::generators::{check, solids};
use super::{KERNELS, assert_near, export, run, variable};
use crate::Design;

fn volume_of(design: &Design, colour: &str) -> f64 {
    match design.last_frame().colours() {
        Ok(volumes) => {
            let own = volumes.iter().filter(|volume| volume.name == colour);
            own.map(|volume| volume.mesh.volume()).sum()
        }
        Err(error) if error.to_string().contains("nothing to export") => 0.0,
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn the_colours_add_up_to_the_part() {
    check(300, (solids::coloured(2), solids::coloured(1)), |(first, second)| {
        let design = run(&format!("{first}; {second};"), KERNELS[0]);
        let total = ["plain", "red", "blue", "white"].map(|colour| volume_of(&design, colour));
        assert_near(total.iter().sum(), export(&design).volume, "the colours and the part");
    });
}

#[test]
fn the_later_colour_wins_and_a_cut_takes_only_from_what_came_before_it() {
    check(150, (solids::pair(0), solids::solid(0), solids::solid(0)), |(pair, cut, plain)| {
        let text = format!(
            "{pair} cut := {cut}; rest := {plain};
             blue := volume(difference(b, cut));
             red := volume(difference(a, b, cut));
             plain := volume(difference(rest, difference(union(a, b), cut)));
             coloured := union(copy(a).color(\"red\"), copy(b).color(\"blue\"));
             export(\"part\", union(difference(coloured, cut), rest).mirror(1, 2, 0));"
        );
        let design = run(&text, KERNELS[0]);
        for colour in ["red", "blue", "plain"] {
            assert_near(volume_of(&design, colour), variable(&design, colour), colour);
        }
    });
}
