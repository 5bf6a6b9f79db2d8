//! The commands and their flags.

use super::picture::PictureFlags;
use super::words::Words;
use burin::{Error, Kernel, Options, Script, Slicer, Trials, Workspace};
use clap::builder::RangedI64ValueParser;
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use std::path::{Path, PathBuf};

/// The whole command line.
#[derive(Parser)]
#[command(
    name = "burin",
    version,
    about,
    long_about = None,
    after_help = "Examples:
  burin view part.burin                     see it in the browser as you edit it
  burin build part.burin                    write part.stl
  burin build part.burin -o part.scad       convert it to OpenSCAD
  burin build part.burin -D wall=3 --watch  rebuild at each save
  burin test part.burin                     try it across its parameters' ranges
  burin inspect download.stl                is it closed, and how heavy?"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Write the result to standard output as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Fail, and write nothing, if there is a warning
    #[arg(long, global = true)]
    pub deny_warnings: bool,
}

/// What to do.
#[derive(Subcommand)]
pub enum Command {
    /// Write a model as STL, 3MF, OpenSCAD, SVG or a picture
    #[command(after_help = "Examples:
  burin build box.burin -o box.3mf -o box.png
  burin build box.burin -D length=120 -D label=Screws
  burin build box.burin --params box.json --preset big
  burin build box.burin --all-parts
  burin build box.burin -o box.png --section x --highlight --printer mine.toml
  burin build - -o - --format stl < box.burin > box.stl")]
    Build(Build),
    /// Show a model in the browser, with a control for each parameter, and follow each save
    #[command(after_help = "Examples:
  burin view box.burin
  burin view box.burin --printer mine.toml --port 8000 --no-open")]
    View(View),
    /// Run a script with no export; show what it prints, then its variables
    #[command(after_help = "Example:\n  burin run box.burin -D wall=3")]
    Run {
        /// A script, a .term file, or - for standard input
        file: PathBuf,
        /// Run again whenever the script, or a file that it reads, is saved
        #[arg(long)]
        watch: bool,
        #[command(flatten)]
        model: ModelFlags,
    },
    /// Show every reduction step with its rules
    #[command(after_help = "Example:\n  echo 'x := 1 + 2;' | burin trace -")]
    Trace {
        /// A script, a .term file, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        model: ModelFlags,
    },
    /// Report errors and warnings, and write nothing
    #[command(after_help = "Example:\n  burin check --deny-warnings parts/*.burin")]
    Check {
        /// Scripts or .term files
        #[arg(required = true)]
        files: Vec<PathBuf>,
        /// Check again whenever a script, or a file that it reads, is saved
        #[arg(long)]
        watch: bool,
        #[command(flatten)]
        model: MeshFlags,
    },
    /// Try a model across the ranges of its parameters
    #[command(after_help = "Examples:
  burin test box.burin --cases 200 --seed 7
  burin test box.burin --openscad openscad")]
    Test(Test),
    /// Say whether a mesh is closed, and measure it or a drawing
    #[command(after_help = "Example:\n  burin inspect download.stl")]
    Inspect {
        /// An STL, OBJ, 3MF or SVG file, or - for standard input
        mesh: PathBuf,
    },
    /// Put scripts in the one style
    #[command(after_help = "Examples:
  burin fmt parts/*.burin
  burin fmt --check parts/*.burin")]
    Fmt {
        /// Scripts to change in place, or - for standard input and output
        #[arg(required = true)]
        files: Vec<PathBuf>,
        /// Change nothing, and fail if anything would change
        #[arg(long)]
        check: bool,
    },
    /// Serve an editor, by the Language Server Protocol on standard input and output
    #[command(after_help = "Example, in Neovim's init.lua:
  vim.lsp.config('burin', { cmd = { 'burin', 'lsp' }, filetypes = { 'burin' } })")]
    Lsp {
        /// Some editors pass this, and it is the only way
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Write a script that completes burin's commands in a shell
    #[command(after_help = "Example:
  burin completions bash > ~/.local/share/bash-completion/completions/burin")]
    Completions { shell: clap_complete::Shell },
}

/// A kind of output file.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Format {
    Stl,
    Scad,
    #[value(name = "3mf")]
    ThreeMf,
    Png,
    Svg,
}

/// The flags of `burin build`.
#[derive(Args)]
pub struct Build {
    /// A script, a .term file, or - for standard input
    pub file: PathBuf,
    /// A .stl, .3mf, .scad, .png or .svg file to write, or - for standard output
    /// [default: FILE with .stl, or with .svg for outlines]
    #[arg(short, long, value_name = "OUT")]
    pub output: Vec<PathBuf>,
    /// The format, where an output's name does not give it
    #[arg(long, ignore_case = true)]
    pub format: Option<Format>,
    /// Write STL as text
    #[arg(long)]
    pub ascii: bool,
    /// Write OpenSCAD as the evaluated model, with no parameters or loops
    #[arg(long)]
    pub flat: bool,
    /// The slicer that a 3MF file is for, if a part has several colours [default: prusa]
    #[arg(long, value_enum, ignore_case = true)]
    pub slicer: Option<Slicer>,
    /// Export this frame, not the last
    #[arg(long, value_name = "NUMBER|NAME")]
    pub frame: Option<String>,
    /// Export every frame, as OUT-lid.stl or OUT-2.stl
    #[arg(long, conflicts_with = "frame")]
    pub all_frames: bool,
    /// Export only the part that `export` gave this name
    #[arg(long, value_name = "NAME", conflicts_with = "all_frames")]
    pub part: Option<String>,
    /// Write a file for each part, as OUT-lid.stl, and an STL for each of its colours
    #[arg(long, conflicts_with = "part")]
    pub all_parts: bool,
    /// Build again whenever the script, or a file that it reads, is saved
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    pub model: MeshFlags,
    #[command(flatten)]
    pub picture: PictureFlags,
}

/// The flags of `burin view`.
#[derive(Args)]
pub struct View {
    /// A script or a .term file
    pub file: PathBuf,
    /// The port to listen on, at 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub port: u16,
    /// Only print the address, and start no browser
    #[arg(long)]
    pub no_open: bool,
    #[command(flatten)]
    pub model: MeshFlags,
}

/// The flags of `burin test`.
#[derive(Args)]
pub struct Test {
    /// Scripts; a parameter given with -D is held at that value
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// How many sets of random values to try, after the defaults and the ends of each range
    /// [default: 32, or 8 with --openscad]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(..=1_000_000))]
    pub cases: Option<u32>,
    /// The same seed gives the same values
    #[arg(long, value_name = "S", default_value_t = Trials::default().seed)]
    pub seed: u64,
    /// Also render the converted file with this command, and compare the two solids
    #[arg(long, value_name = "COMMAND", value_parser = Words::split)]
    pub openscad: Option<Words>,
    /// Fail if one render takes longer than this
    #[arg(long, value_name = "SECONDS", default_value_t = 600, requires = "openscad")]
    #[arg(value_parser = value_parser!(u64).range(1..))]
    pub render_timeout: u64,
    /// Test again whenever a script, or a file that it reads, is saved
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    pub model: MeshFlags,
}

/// The flags of every command that meshes a model.
#[derive(Args, Clone)]
pub struct MeshFlags {
    /// Warn of what is past this printer's bed, thinnest wall, least gap or steepest overhang
    #[arg(long, value_name = "FILE.toml")]
    pub printer: Option<PathBuf>,
    #[command(flatten)]
    pub model: ModelFlags,
}

/// The flags of every command that runs a script.
#[derive(Args, Clone)]
#[command(next_help_heading = "Model")]
pub struct ModelFlags {
    /// Give a parameter a value
    #[arg(short = 'D', long = "define", value_name = "NAME=VALUE", value_parser = definition)]
    pub defines: Vec<(String, String)>,
    /// A file of presets, as OpenSCAD's Customizer saves them
    #[arg(long, value_name = "FILE.json")]
    pub params: Option<PathBuf>,
    /// The preset to take from --params
    #[arg(long, value_name = "NAME", requires = "params")]
    pub preset: Option<String>,
    /// Which engine works out the booleans
    #[arg(long, value_enum, default_value_t)]
    pub kernel: Kernel,
    /// The sides of round things, where the script gives no count
    #[arg(long, value_name = "N", value_parser = segments())]
    pub segments: Option<u32>,
    /// How far sides may stray from a circle, where nothing gives a count
    #[arg(long, value_name = "MM", default_value_t = Options::default().tolerance)]
    #[arg(value_parser = tolerance)]
    pub tolerance: f64,
    /// Stop a script after this many reduction steps
    #[arg(long, value_name = "N", default_value_t = Options::default().max_steps)]
    pub max_steps: u64,
    /// Refuse a model that is estimated at more triangles than this
    #[arg(long, value_name = "N", default_value_t = Options::default().max_triangles)]
    pub max_triangles: u64,
}

fn definition(text: &str) -> Result<(String, String), String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("write it as NAME=VALUE, such as wall=2.5")?;
    Ok((name.trim_end_matches(':').trim().to_owned(), value.to_owned()))
}

fn segments() -> RangedI64ValueParser<u32> {
    let (fewest, most) = Options::SEGMENTS.into_inner();
    value_parser!(u32).range(i64::from(fewest)..=i64::from(most))
}

fn tolerance(text: &str) -> Result<f64, String> {
    let number = text
        .parse::<f64>()
        .ok()
        .filter(|number| *number > 0.0 && number.is_finite());
    number.ok_or_else(|| {
        "give millimetres greater than zero, with a decimal point, such as 0.05".to_owned()
    })
}

impl Command {
    /// The scripts, if `--watch` was given.
    pub fn watched(&self) -> Option<&[PathBuf]> {
        match self {
            Self::Build(Build { file, watch: true, .. }) | Self::Run { file, watch: true, .. } => {
                Some(std::slice::from_ref(file))
            }
            Self::Check { files, watch: true, .. }
            | Self::Test(Test { files, watch: true, .. }) => Some(files),
            _ => None,
        }
    }

    /// Whether it may ask for one mesh twice, so that keeping meshes is worth the memory.
    pub fn meshes_again(&self) -> bool {
        match self {
            _ if self.watched().is_some() => true,
            Self::Build(build) => {
                let is_plain = |path: &PathBuf| path.extension().is_some_and(|end| end == "stl");
                let is_just_stl = build.output.iter().all(is_plain)
                    && build.format.is_none_or(|format| format == Format::Stl);
                !is_just_stl || build.all_parts || build.model.printer.is_some()
            }
            Self::Check { model, .. } => model.printer.is_some(),
            Self::Test(_) | Self::View(_) => true,
            _ => false,
        }
    }
}

impl MeshFlags {
    /// As [`ModelFlags::open`], and reads any printer.
    pub fn open(&self, file: &Path, workspace: &Workspace) -> Result<(Script, Options), Error> {
        let (script, mut options) = self.model.open(file, workspace)?;
        options.printer = self
            .printer
            .as_ref()
            .map(|path| workspace.printer(path))
            .transpose()?;
        Ok((script, options))
    }
}

impl ModelFlags {
    /// All that the flags say but the values of parameters.
    pub fn settings(&self) -> Options {
        let mut options = Options::default();
        options.kernel = self.kernel;
        options.segments = self.segments;
        options.tolerance = self.tolerance;
        options.max_steps = self.max_steps;
        options.max_triangles = self.max_triangles;
        options
    }

    /// Reads the script and any preset. `-D` overrides the preset.
    pub fn open(&self, file: &Path, workspace: &Workspace) -> Result<(Script, Options), Error> {
        let script = workspace.load(file)?;
        let mut options = self.settings();
        if let Some(path) = &self.params {
            options = options.preset(&script.preset(path, self.preset.as_deref())?);
        }
        for (name, value) in &self.defines {
            options = options.define(name, value);
        }
        Ok((script, options))
    }
}
