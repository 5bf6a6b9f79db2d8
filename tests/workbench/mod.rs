//! A scratch folder to run commands in, and an STL reader that shares no code with burin's.

use glam::DVec3;
use serde_json::Value as Json;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const BURIN: &str = env!("CARGO_BIN_EXE_burin");

pub fn project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// The files of a folder in the project that end so, in order.
pub fn files_in(folder: &str, ending: &str) -> Vec<String> {
    let entries = std::fs::read_dir(project(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path().display().to_string());
    let mut paths: Vec<String> = entries.filter(|path| path.ends_with(ending)).collect();
    paths.sort();
    assert!(!paths.is_empty(), "nothing in {folder}");
    paths
}

/// The cases of a fixture folder, each with its path and its `-D` flags.
pub fn expected(folder: &str) -> Vec<(String, Vec<String>, Json)> {
    let cases: Vec<Json> = serde_json::from_slice(
        &std::fs::read(project(&format!("fixtures/{folder}/expected.json"))).unwrap(),
    )
    .unwrap();
    let defines = |case: &Json| {
        case["define"]
            .as_object()
            .unwrap()
            .iter()
            .flat_map(|(name, value)| ["-D".to_owned(), format!("{name}={value}")])
            .collect()
    };
    cases
        .into_iter()
        .map(|case| {
            (
                project(&format!("fixtures/{folder}/{}", case["file"].as_str().unwrap())),
                defines(&case),
                case,
            )
        })
        .collect()
}

pub struct Bench(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

impl Bench {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `script` in `a.burin`.
    pub fn with(script: &str) -> Self {
        let bench = Self::new();
        bench.write("a.burin", script);
        bench
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .env("BURIN", BURIN);
        command
    }

    pub fn program(&self, program: &str, words: &[impl AsRef<str>]) -> Ran {
        let output = self
            .command(program)
            .args(words.iter().map(AsRef::as_ref))
            .output()
            .unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ran {
            status: output.status.code(),
            out: text(&output.stdout),
            err: text(&output.stderr),
            bytes: output.stdout,
        }
    }

    /// Runs burin with `line` split at spaces.
    pub fn burin(&self, line: &str) -> Ran {
        self.program(BURIN, &line.split(' ').collect::<Vec<_>>())
    }

    /// Runs `burin COMMAND PATH REST…`, where the path may hold spaces.
    pub fn on(&self, command: &str, path: &str, rest: &str, more: &[String]) -> Ran {
        self.program(
            BURIN,
            &[command, path]
                .into_iter()
                .chain(rest.split_whitespace())
                .chain(more.iter().map(String::as_str))
                .collect::<Vec<_>>(),
        )
    }

    pub fn solid(&self, name: &str) -> Solid {
        Solid::read(&self.path(name))
    }
}

impl Ran {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.status, Some(0), "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn fails(self, status: i32, words: &str) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.out, self.err);
        self.says(words)
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.err.contains(words), "no `{words}` in:\n{}", self.err);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Json {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|_| panic!("not JSON: {}{}", self.out, self.err))
    }
}

#[derive(Debug)]
pub struct Solid {
    pub triangles: Vec<[DVec3; 3]>,
}

impl Solid {
    pub fn read(path: &Path) -> Self {
        let mut file = std::io::Cursor::new(std::fs::read(path).unwrap());
        let corners = |triangle: std::io::Result<stl_io::Triangle>| {
            triangle
                .unwrap()
                .vertices
                .map(|corner| glam::Vec3::from(corner.0).as_dvec3() + 0.0)
        };
        Self {
            triangles: stl_io::create_stl_reader(&mut file).unwrap().map(corners).collect(),
        }
    }

    pub fn volume(&self) -> f64 {
        self.triangles.iter().map(|[a, b, c]| a.dot(b.cross(*c)) / 6.0).sum()
    }

    pub fn area(&self) -> f64 {
        self.triangles
            .iter()
            .map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0)
            .sum()
    }

    pub fn bounds(&self) -> [DVec3; 2] {
        [DVec3::min, DVec3::max]
            .map(|pick| self.triangles.iter().flatten().copied().reduce(pick).unwrap())
    }

    /// Panics if an edge is unmatched, and gives the most triangles that run one way along an edge.
    pub fn crowding(&self) -> usize {
        let mut edges = HashMap::new();
        for [a, b, c] in self
            .triangles
            .iter()
            .map(|triangle| triangle.map(|corner| corner.to_array().map(f64::to_bits)))
        {
            assert!(a != b && b != c && c != a, "a collapsed triangle");
            for edge in [(a, b), (b, c), (c, a)] {
                *edges.entry(edge).or_insert(0) += 1;
            }
        }
        assert!(
            edges
                .iter()
                .all(|(&(from, to), count)| edges.get(&(to, from)) == Some(count)),
            "an open edge"
        );
        edges.into_values().max().unwrap()
    }

    #[track_caller]
    pub fn assert_fills(&self, case: &Json) {
        assert_near(self.volume(), case["volume"].as_f64().unwrap(), 1e-4, case);
        let bounds: [[f64; 3]; 2] = serde_json::from_value(case["bounds"].clone()).unwrap();
        assert!(
            (0..2).all(|side| self.bounds()[side].abs_diff_eq(bounds[side].into(), 1e-3)),
            "{:?} for {case}",
            self.bounds()
        );
    }
}

#[track_caller]
pub fn assert_near(found: f64, wanted: f64, share: f64, context: impl std::fmt::Display) {
    assert!((found - wanted).abs() <= share * wanted.abs(), "{found}, not {wanted}, for {context}");
}
