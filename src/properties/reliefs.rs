//! Reliefs against the closed form of their volume, and pictures against damage.

use super::generators::check;
use super::readers::damaged;
use super::{KERNELS, assert_near, built};
use crate::{MemoryFiles, Options, Workspace};
use proptest::prelude::*;

/// Rows from the back, in blocks of one value so that there are level areas to merge.
fn rows() -> impl Strategy<Value = Vec<Vec<f64>>> {
    let values = prop::collection::vec(0..=4, 13 * 13);
    (2..13usize, 2..13usize, 1..7usize, values).prop_map(|(columns, rows, block, values)| {
        let value = |x: usize, y: usize| f64::from(values[y / block * 13 + x / block]) / 4.0;
        (0..rows)
            .map(|y| (0..columns).map(|x| value(x, y)).collect())
            .collect()
    })
}

/// The volume under unit cells, each cut from its front left to its back right.
fn volume_under(rows: &[Vec<f64>]) -> f64 {
    let cells = rows
        .windows(2)
        .flat_map(|pair| pair[0].windows(2).zip(pair[1].windows(2)));
    cells
        .map(|(back, front)| (back[0] + front[1] + 2.0 * (back[1] + front[0])) / 6.0)
        .sum()
}

#[test]
fn a_relief_is_its_base_and_the_prisms_under_its_samples() {
    check(150, (rows(), 0.2..3.0, 0.2..5.0, 0.1..2.0), |(rows, pitch, h, base)| {
        let [pitch, h, base]: [f64; 3] = [pitch, h, base];
        let cells = ((rows.len() - 1) * (rows[0].len() - 1)) as f64;
        let under = volume_under(&rows);
        for (invert, raised) in [(false, under), (true, cells - under)] {
            let text = format!(
                "surface({rows:?}, pitch: {pitch:?}, h: {h:?}, base: {base:?}, invert: {invert});"
            );
            let wanted = pitch * pitch * (base * cells + h * raised);
            assert_near(built(&text, KERNELS[0]).volume, wanted, "a relief");
        }
    });
}

#[test]
fn a_relief_and_the_mould_of_it_fill_their_box() {
    check(40, rows(), |rows| {
        let (x, y) = (rows[0].len() - 1, rows.len() - 1);
        let text = format!("difference(box({x}, {y}, 3, center: false), surface({rows:?}));");
        for kernel in KERNELS {
            let wanted = (2 * x * y) as f64 - volume_under(&rows);
            assert_near(built(&text, kernel).volume, wanted, "a mould");
        }
    });
}

#[test]
fn a_relief_with_no_base_is_closed_or_refused() {
    check(150, rows(), |mut rows| {
        rows.iter_mut()
            .flatten()
            .for_each(|value| *value = (*value - 0.25).max(0.0));
        let text = format!("surface({rows:?}, base: 0);");
        let script = crate::Script::parse("generated.burin", &text).unwrap();
        match script.run(&Options::default()) {
            Ok(design) => assert_near(super::export(&design).volume, volume_under(&rows), "bare"),
            Err(error) => assert!(error.to_string().contains("has no thickness"), "{error}"),
        }
    });
}

/// With each chunk's checksum put right, so that damage gets past it to the decoder.
fn resealed(mut png: Vec<u8>) -> Vec<u8> {
    let mut start = 8;
    while let Some(length) = png.get(start..).and_then(|rest| rest.first_chunk()) {
        let end = start + 8 + u32::from_be_bytes(*length) as usize;
        if end + 4 > png.len() {
            break;
        }
        let checksum = crc32fast::hash(&png[start + 4..end]);
        png[end..end + 4].copy_from_slice(&checksum.to_be_bytes());
        start = end + 4;
    }
    png
}

#[test]
fn pictures_never_panic() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/pictures");
    let entries = std::fs::read_dir(folder).unwrap();
    let mut files: Vec<_> = entries
        .map(|entry| std::fs::read(entry.unwrap().path()).unwrap())
        .collect();
    files.sort();
    let options = Options { max_steps: 500_000, ..Options::default() };
    check(3000, damaged(prop::sample::select(files)), |bytes| {
        let files = MemoryFiles::default();
        let is_png = bytes.starts_with(b"\x89PNG");
        files.insert("picture", if is_png { resealed(bytes) } else { bytes });
        let script = Workspace::new(files).parse("a.burin", "surface(\"picture\", columns: 4);");
        match script.unwrap().run(&options) {
            Ok(design) => assert!(super::export(&design).volume > 0.0),
            Err(error) => assert!(error.diagnostics()[0].place.is_some(), "{error}"),
        }
    });
}
