//! A program that was written against the first release still compiles.

use burin::{Design, Diagnostic, Error, Kernel, Mesh, OpenScad, Options, Place, Script};
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;

fn is_plain<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}

fn is_comparable<T: Eq + Display>() {}

#[test]
fn its_types_and_functions_keep_their_signatures() -> Result<(), Box<dyn std::error::Error>> {
    is_plain::<(Design, Diagnostic, Error, Kernel, Mesh, OpenScad, Options, Place, Script)>();
    is_comparable::<Diagnostic>();
    is_comparable::<Place>();
    let _: fn(PathBuf) -> Result<Script, Error> = Script::load;
    let _: fn() -> std::process::ExitCode = burin::command_line;

    let mut options = Options::default().define("side", 2);
    options.kernel = Kernel::Bsp;
    options.segments = Some(12u32);
    options.tolerance = 0.1f64;
    options.max_steps = 1_000u64;
    options.max_triangles = 1_000u64;
    let text = "param side := 1; print(side); cube(side + 1 / 2);";
    let design: Design = Script::parse("a.burin", text)?.run(&options)?;
    let output: &[String] = design.output();
    assert_eq!(output, ["2"]);
    let Diagnostic { message, help, place, .. } = design.warnings().remove(0);
    let Place { path, line, column, .. } = place.unwrap();
    assert!(message.contains("remainder") && help.is_some());
    assert_eq!((path, line, column), (PathBuf::from("a.burin"), 1usize, 43usize));

    let OpenScad { text, warnings, .. } = design.to_openscad();
    assert!(text.contains("side = 2;") && warnings.is_empty());
    assert!(design.to_flat_openscad().contains("cube("));

    let mesh: Mesh = design.mesh()?;
    assert_eq!((mesh.volume(), mesh.area(), mesh.bounds()), (8.0, 24.0, [[-1.0; 3], [1.0; 3]]));
    assert_eq!((mesh.bodies(), mesh.triangle_count(), mesh.kernel().name()), (1, 12, "bsp"));
    let triangles: Vec<[[f32; 3]; 3]> = mesh.triangles().collect();
    assert!(triangles.len() == 12 && mesh.warnings().is_empty());
    mesh.write_stl(std::io::sink())?;
    mesh.write_ascii_stl(std::io::sink())?;
    Ok(())
}
