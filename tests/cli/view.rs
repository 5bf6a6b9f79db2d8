//! The server of `burin view`, with no browser. `tests/peers` drives the page.

use crate::workbench::{BURIN, Bench};
use serde_json::{Value as Json, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

struct View {
    bench: Bench,
    child: Child,
    host: String,
    token: String,
}

impl View {
    fn of(script: &str) -> Self {
        Self::start(Bench::with(script), &[])
    }

    fn start(bench: Bench, flags: &[&str]) -> Self {
        let mut command = bench.command(BURIN);
        command
            .args(["view", "a.burin", "--no-open", "--max-steps", "1000000000000"])
            .args(flags);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(child.stdout.take().unwrap())
            .read_line(&mut address)
            .unwrap();
        let pieces = Vec::from_iter(address.split('/').map(str::to_owned));
        Self {
            bench,
            child,
            host: pieces[2].clone(),
            token: pieces[3].clone(),
        }
    }

    /// `HOST` and `TOKEN` stand for the right ones.
    fn send(&self, request: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let request = request.replace("HOST", &self.host).replace("TOKEN", &self.token);
        stream.write_all(request.as_bytes()).unwrap();
        stream
    }

    fn status(&self, request: &str) -> u16 {
        let mut line = String::new();
        BufReader::new(self.send(request)).read_line(&mut line).unwrap();
        line[9..12].parse().unwrap()
    }

    fn post(&self, route: &str, body: Json) -> TcpStream {
        let body = body.to_string();
        let length = body.len();
        self.send(&format!(
            "POST /TOKEN/{route} HTTP/1.1\r\nHost: HOST\r\nContent-Length: {length}\r\n\r\n{body}"
        ))
    }

    fn ask(&self, route: &str, body: Json) -> (Json, Vec<u8>) {
        packet(self.post(route, body))
    }
}

impl Drop for View {
    fn drop(&mut self) {
        _ = (self.child.kill(), self.child.wait());
    }
}

fn packet(mut stream: TcpStream) -> (Json, Vec<u8>) {
    let mut bytes = Vec::new();
    stream.read_to_end(&mut bytes).unwrap();
    let body = &bytes[bytes.windows(4).position(|four| four == b"\r\n\r\n").unwrap() + 4..];
    let (length, rest) = body.split_first_chunk().unwrap();
    let (header, data) = rest.split_at(u32::from_le_bytes(*length) as usize);
    (serde_json::from_slice(header).unwrap(), data.to_vec())
}

#[test]
fn only_its_own_page_is_let_in_and_only_to_the_pages_files() {
    let view = View::of("cube(1);");
    assert!(view.host.starts_with("127.0.0.1:") && view.token.len() == 32);
    assert_ne!(view.token, View::of("cube(1);").token);
    let long = format!("GET /TOKEN/ HTTP/1.1\r\nHost: HOST\r\nX: {}", "x".repeat(40_000));
    for (head, status) in [
        ("GET /TOKEN/ HTTP/1.1\r\nHost: HOST", 200),
        ("GET /TOKEN/main.js HTTP/1.1\r\nHost: HOST\r\nOrigin: http://HOST", 200),
        ("GET / HTTP/1.1\r\nHost: HOST", 403),
        ("GET /main.js HTTP/1.1\r\nHost: HOST", 403),
        ("GET /TOKEN0/ HTTP/1.1\r\nHost: HOST", 403),
        ("GET // HTTP/1.1\r\nHost: HOST", 403),
        ("GET /TOKEN/ HTTP/1.1", 403),
        ("GET /TOKEN/ HTTP/1.1\r\nHost: elsewhere.example", 403),
        ("GET /TOKEN/ HTTP/1.1\r\nHost: HOST\r\nHost: HOST", 400),
        ("GET /TOKEN/ HTTP/1.1\r\nHost: HOST\r\nOrigin: http://elsewhere.example", 403),
        ("GET /TOKEN/ HTTP/1.1\r\nHost: HOST\r\nOrigin: null", 403),
        ("GET /TOKEN/a.burin HTTP/1.1\r\nHost: HOST", 404),
        ("GET /TOKEN/../a.burin HTTP/1.1\r\nHost: HOST", 404),
        ("PUT /TOKEN/ HTTP/1.1\r\nHost: HOST", 405),
        ("POST /TOKEN/model HTTP/1.1\r\nHost: HOST", 400),
        ("POST /TOKEN/model HTTP/1.1\r\nHost: HOST\r\nContent-Length: 1048577", 413),
        (&long, 431),
    ] {
        assert_eq!(
            view.status(&format!("{head}\r\n\r\n")),
            status,
            "{}",
            &head[..head.len().min(90)]
        );
    }
}

#[test]
fn stalled_clients_hold_up_no_other() {
    let view = View::of("sphere(9, segments: 500);");
    let _never_reads = view.post("model", json!({ "page": "stalled" }));
    let mut silent = Vec::from_iter((0..200).map(|_| view.send("GET /TOK")));
    assert_eq!(view.ask("model", json!({})).0["solid"]["bodies"], 1);
    // The newest still waits, so the answer did not.
    let newest = silent.last_mut().unwrap();
    newest.set_nonblocking(true).unwrap();
    assert_eq!(newest.read(&mut [0]).unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}

#[test]
fn a_newer_request_cancels_an_older_one() {
    let view = View::of("param spin := false; while spin { } cube(2);");
    let endless = view.post("model", json!({ "number": 1, "values": { "spin": "true" } }));
    assert_eq!(view.ask("model", json!({ "number": 2 })).0["solid"]["volume"], 8.0);
    assert_eq!(packet(endless).0, json!({ "cancelled": true }));
}

#[test]
fn it_follows_what_the_script_reads_and_keeps_the_last_good_model() {
    let view = View::of("use \"b.burin\"; param gone := 1; cube(side());");
    let model = |number: u32| {
        let request = json!({ "number": number, "shown": 2, "values": { "gone": "2" } });
        view.ask("model", request).0
    };
    assert!(
        model(1)["errors"][0]
            .as_str()
            .unwrap()
            .contains("cannot read b.burin")
    );
    view.bench.write("b.burin", "fn side() { return 3; }");
    assert_eq!(view.ask("saves", json!({ "seen": 0 })).0["saves"], 1);
    assert_eq!(model(2)["solid"]["volume"], 27.0);
    view.bench.write("a.burin", "print(\"so far\"); cube(-1);");
    let failed = model(3);
    assert!(failed["errors"][0].as_str().unwrap().contains("cube(-1);"), "{failed}");
    assert_eq!(failed["output"], json!(["so far"]));
    assert_eq!(view.ask("download", json!({ "shown": 2, "format": "stl" })).1.len(), 84 + 12 * 50);
}

#[test]
fn a_saved_preset_gives_its_values_back_and_leaves_the_others() {
    let script = r#"param n := 1; param größe := 1.5; param s := "a"; param on := true;
        cube(1);"#;
    let view = View::of(script);
    view.bench
        .write("a.json", r#"{"parameterSets": {"old": {"n": "7"}}, "more": 1}"#);
    let values = json!({ "n": "3", "größe": "0.1", "s": r#""\"q\" ""#, "on": "false" });
    view.ask("model", json!({ "number": 1, "values": values }));
    let save = || view.ask("preset", json!({ "shown": 1, "name": "new" })).0;
    assert_eq!(save()["file"], "a.json");
    let store = |name| {
        view.bench
            .burin(&format!("run a.burin --json --params a.json --preset {name}"))
            .ok()
            .json()["store"]
            .clone()
    };
    assert_eq!(store("new"), json!({ "n": 3, "größe": 0.1, "s": "\"q\" ", "on": false }));
    assert_eq!(store("old")["n"], 7);
    view.bench.write("a.json", "[1]");
    assert!(save()["errors"][0].as_str().unwrap().contains("a.json"));
    assert_eq!(view.bench.text("a.json"), "[1]");
}

#[test]
fn a_value_gives_way_to_a_default_that_has_been_edited_since() {
    let view = View::of("param a := 2; param b := 3; box(a, b, 1);");
    let request = json!({
        "values": { "a": "5", "b": "7", "gone": "1" },
        "defaults": { "a": "2", "b": "4" },
    });
    let model = view.ask("model", request).0;
    assert_eq!(model["solid"]["volume"], 15.0);
    assert_eq!(model["outdated"], json!(["b", "gone"]));
}

#[test]
fn it_starts_from_the_preset_that_is_named_or_alone_and_another_is_not_mixed_with_that() {
    let one = r#"{"parameterSets": {"wide": {"a": "5"}}}"#;
    let two = r#"{"parameterSets": {"wide": {"a": "5"}, "deep": {"b": "7"}}}"#;
    for (presets, more, volume) in
        [(one, &[][..], 15.0), (two, &[], 6.0), (two, &["--preset", "wide"], 15.0)]
    {
        let bench = Bench::with("param a := 2; param b := 3; box(a, b, 1);");
        bench.write("p.json", presets);
        let view = View::start(bench, &[&["--params", "p.json"], more].concat());
        assert_eq!(view.ask("model", json!({})).0["solid"]["volume"], volume);
        let deep = json!({ "values": { "b": "7" }, "ignoresFlags": true });
        assert_eq!(view.ask("model", deep).0["solid"]["volume"], 14.0);
    }
}

#[test]
fn values_that_fail_still_get_a_control_for_every_parameter() {
    let bench = Bench::with("param a := 1; param b := 2 in 1..=9; param c := 3; box(a, b, c);");
    let view = View::start(bench, &["-D", "a=4", "-D", "b=50"]);
    let model = view.ask("model", json!({ "followsSave": true })).0;
    assert!(model["errors"][0].as_str().unwrap().contains("outside its range"));
    let controls = model["parameters"].as_array().unwrap();
    assert_eq!(Vec::from_iter(controls.iter().map(|control| &control["value"])), ["4", "2", "3"]);
}

#[test]
fn it_does_not_start_without_a_file_or_a_port_or_with_a_flag_that_would_do_nothing() {
    let view = View::of("cube(1);");
    view.bench
        .burin("view b.burin --no-open")
        .fails(1, "cannot read b.burin");
    view.bench
        .burin("view a.burin --no-open --params b.json")
        .fails(1, "cannot read b.json");
    view.bench.burin("view - --no-open").fails(2, "needs a file");
    for flag in ["--json", "--deny-warnings"] {
        view.bench
            .burin(&format!("view a.burin --no-open {flag}"))
            .fails(2, flag);
    }
    let port = view.host.split_once(':').unwrap().1;
    view.bench
        .burin(&format!("view a.burin --no-open --port {port}"))
        .fails(1, "cannot listen");
}
