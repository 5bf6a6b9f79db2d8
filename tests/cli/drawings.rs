//! SVG files become the outline that a browser paints, or are refused at once.

use crate::workbench::{Bench, Ran, assert_near};
use serde_json::json;
use std::f64::consts::PI;
use std::io::Write;

/// A drawing of 100 mm a side, with a unit of 1 mm.
fn page(content: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='100mm' height='100mm' \
         viewBox='0 0 100 100'>\n{content}</svg>"
    )
}

fn inspect(drawing: impl AsRef<[u8]>) -> Ran {
    let bench = Bench::new();
    bench.write("in.svg", drawing);
    bench.burin("inspect in.svg --json")
}

fn area(ran: &Ran) -> f64 {
    ran.json()["area"].as_f64().unwrap()
}

const SQUARE: &str = "<rect x='10' y='10' width='20' height='20'/>";

#[test]
fn a_drawing_stands_upright_with_its_page_on_the_origin() {
    let bench = Bench::with("import(\"in.svg\").extrude(2);");
    bench.write("in.svg", page("<path d='M10 20h30v10z'/>"));
    let built = bench.burin("build a.burin --json -o a.stl -o a.scad").ok().json();
    assert_eq!(built["bounds"], json!([[10.0, 70.0, 0.0], [40.0, 80.0, 2.0]]));
    assert!(bench.text("a.scad").contains("[10, 80]"));
    assert!(bench.burin("inspect in.svg").ok().out.contains("30 × 10 mm"));
    let pixels = inspect("<svg width='96' height='192'><rect width='96' height='96'/></svg>");
    assert_near(area(&pixels), 25.4 * 25.4, 1e-9, "an inch");
    assert_near(pixels.json()["bounds"][0][1].as_f64().unwrap(), 25.4, 1e-9, "its foot");
}

#[test]
fn what_is_painted_has_its_area_and_draws_no_warning() {
    let nested = "d='M0 0h30v30H0zM10 10h10v10H10z'";
    let pen = "fill='none' stroke='red' stroke-width='4'";
    let corner = format!("<path d='M10 10h20v20' {pen}");
    let line = format!("<path d='M10 10h40' {pen}");
    let dot = format!("<circle cx='50' cy='50' r='1' {pen}");
    let speck = format!("<path d='M9 9h1v1H9z' {pen}");
    let window = "<rect width='20' height='100' fill='white'/>";
    let cases = [
        (format!("<path {nested}/>"), 900.0),
        (format!("<path {nested} fill-rule='evenodd'/>"), 800.0),
        (format!("{corner}/>"), 160.0),
        (format!("{corner} stroke-linejoin='bevel'/>"), 158.0),
        (format!("{corner} stroke-miterlimit='1.2'/>"), 158.0),
        (format!("{corner} stroke-linejoin='round'/>"), 156.0 + PI),
        (format!("{line} stroke-linecap='square'/>"), 176.0),
        (format!("{line} stroke-linecap='round'/>"), 160.0 + 4.0 * PI),
        (format!("{line} stroke-dasharray='6 4'/>"), 96.0),
        (format!("{line} stroke-dasharray='10 20' stroke-dashoffset='-15'/>"), 40.0),
        (format!("{line} stroke-dasharray='0 9' stroke-linecap='round'/>"), 20.0 * PI),
        (format!("{line} transform='scale(1 3)'/>"), 480.0),
        (format!("<path d='M9 9h0' {pen} stroke-linecap='round'/>"), 4.0 * PI),
        (format!("<circle cx='50' cy='50' r='20' {pen}/>"), 160.0 * PI),
        (format!("{dot}/>"), 9.0 * PI),
        (format!("{dot} stroke-linejoin='round'/>"), 9.0 * PI),
        (format!("{speck} stroke-linejoin='round'/>"), 9.0 + 4.0 * PI),
        (format!("{speck} stroke-linejoin='bevel'/>"), 17.0),
        (format!("{speck}/>"), 25.0),
        (format!("<symbol id='s'>{SQUARE}</symbol><use href='#s'/><use href='#s' x='30'/>"), 800.0),
        (format!("<style>.a{{display:none}}</style><text class='a'>A</text>{SQUARE}"), 400.0),
        (format!("<circle r='9' visibility='hidden'/><circle r='9' opacity='0'/>{SQUARE}"), 400.0),
        (format!("<clipPath id='c'>{window}</clipPath><g clip-path='url(#c)'>{SQUARE}</g>"), 200.0),
        (format!("<mask id='m'>{window}</mask><g mask='url(#m)'>{SQUARE}</g>"), 200.0),
        (format!("<g fill='white'>{SQUARE}</g>"), 400.0),
    ];
    for (content, wanted) in cases {
        let ran = inspect(page(&content)).ok();
        assert_near(area(&ran), wanted, 4e-3, &content);
        assert_eq!(ran.err, "", "{content}");
    }
}

#[test]
fn what_is_not_drawn_as_it_looks_is_warned_of() {
    let sheet = "<rect width='100' height='100'";
    let blur = "<filter id='f'><feGaussianBlur stdDeviation='2'/></filter>";
    let cases = [
        (format!("{sheet} fill='white'/>{SQUARE}"), 400.0, "white was taken for bare paper"),
        (format!("{sheet}/><g fill='#fff'>{SQUARE}</g>"), 9600.0, "white was taken"),
        (format!("{sheet} fill='teal'/>{SQUARE}"), 10000.0, "covers all the rest"),
        (format!("{SQUARE}\n<text>A</text>"), 400.0, "line 3: text was left out"),
        (format!("{SQUARE}<image href='in.svg' width='9' height='9'/>"), 400.0, "a bitmap"),
        (format!("{SQUARE}<use href='other.svg#a'/>"), 400.0, "not in this file"),
        (format!("<style>@media all{{rect{{fill:none}}}}</style>{SQUARE}"), 400.0, "a style rule"),
        (format!("<g style='transform:scale(2) rotate(9deg)'/>{SQUARE}"), 400.0, "`transform`"),
        (format!("<g style='mix-blend-mode:screen'>{SQUARE}</g>"), 400.0, "`mix-blend-mode`"),
        (format!("<g clip-path='url(other.svg#a)'>{SQUARE}</g>"), 400.0, "in another file"),
        (format!("{blur}<g filter='url(#f)'>{SQUARE}</g>"), 400.0, "a filter"),
        (format!("<g transform='translate(80)'>{SQUARE}</g>"), 200.0, "off the page"),
    ];
    for (content, wanted, words) in cases {
        let ran = inspect(page(&content)).ok().says(words);
        assert_near(area(&ran), wanted, 1e-9, &content);
    }
    inspect(page("<text>A</text>")).fails(1, "paints nothing on its page; line 2: text");
}

#[test]
fn a_drawing_reads_no_other_file() {
    let bench = Bench::new();
    bench.write("other.svg", page(SQUARE));
    bench.write("in.svg", page("<image href='other.svg' width='100' height='100'/>"));
    bench.burin("inspect in.svg").fails(1, "paints nothing");
    bench.write("other.xml", SQUARE);
    let entity = "<!DOCTYPE svg [<!ENTITY other SYSTEM 'other.xml'>]>";
    bench.write("in.svg", entity.to_owned() + &page("&other;"));
    bench.burin("inspect in.svg").fails(1, "cannot be read");
}

fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn a_packed_drawing_is_read_up_to_the_limit() {
    assert_eq!(area(&inspect(packed(page(SQUARE).as_bytes())).ok()), 400.0);
    inspect(packed(&vec![b' '; 65 << 20])).fails(1, "limit of 64 MiB");
}

#[test]
fn a_drawing_past_a_limit_is_refused() {
    let mut doubling = format!("<g id='g0'>{SQUARE}</g>");
    for level in 0..40 {
        let copy = format!("<use href='#g{level}'/>");
        doubling += &format!("<g id='g{}'>{copy}{copy}</g>", level + 1);
    }
    let mut chain = String::new();
    for link in 0..2000 {
        chain += &format!("<style>#c{link}{{clip-path:url(#c{})}}</style>", link + 1);
        chain += &format!("<clipPath id='c{link}'>{SQUARE}</clipPath>");
    }
    let star = (0..5001).map(|at| f64::from(at * 2500) * 2.0 * PI / 5001.0);
    let star = String::from_iter(star.map(|turn| format!("{} {} ", turn.cos(), turn.sin())));
    let cases = [
        (doubling, "limit of 64 MiB"),
        (chain, "limit of 200"),
        ("<g>".repeat(900_000) + &"</g>".repeat(900_000), "limit of 200"),
        ("<g id='a'><use href='#a'/></g>".to_owned(), "refer to each other"),
        ("<path d='M0 9h90' stroke='red' stroke-dasharray='1e-5'/>".to_owned(), "10,000 dashes"),
        (format!("<polygon transform='scale(50)' points='{star}'/>"), "lines cross"),
        ("<path d='M0 0a9 1e300 0 1 0 9 9'/>".to_owned(), "line 2: its `d` is past the limit"),
        ("<path d='M1e300 0A9 9 0 1 0 9 9'/>".to_owned(), "its `d` is past the limit"),
        ("<circle r='1e38mm'/>".to_owned(), "its `r` is past the limit"),
        ("<circle r='1e12'/>".to_owned(), "limit"),
    ];
    for (content, words) in cases {
        inspect(page(&content)).fails(1, words);
    }
    let entity = format!("<!DOCTYPE svg [<!ENTITY a '{}'>]>", "a".repeat(100_000));
    inspect(entity + &page(&"&a;".repeat(100_000))).fails(1, "limit of 64 MiB");
    let deepest = "<g opacity='0.999'>".repeat(199) + SQUARE + &"</g>".repeat(199);
    assert_eq!(area(&inspect(page(&deepest)).ok()), 400.0);
}
