//! An empty folder to run the binary in, and readers for what it writes.

use std::collections::{BTreeSet, HashMap};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use polars::prelude::{ParquetReader, SerReader};
use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_rendezvous");

/// Cells of every placement, several chunks each.
pub const GRIDS: &str = "
[[grid]]
n = [4, 20]
d = 75
placement = ['uniform', 'equidistant']

[[grid]]
positions = [0, 0.5, 75]
";

/// Top-level keys for plain runs, and for runs with `precision` and with `keep_trials`.
pub const MODES: [&str; 4] =
    ["", "keep_trials = 20_000", "precision = 0.002", "precision = 0.002\nkeep_trials = 20_000"];

pub struct Sandbox(TempDir);

pub struct Finished {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    pub fn of(output: Output) -> Self {
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
        let finished =
            Self { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) };
        assert!(!finished.stderr.contains("panicked"), "{}", finished.stderr);
        finished
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Exit status 2, with all of these in the message.
    #[track_caller]
    pub fn refuses(self, causes: &[&str]) {
        assert!(causes.iter().all(|cause| self.stderr.contains(cause)), "{causes:?} in {}", self.stderr);
        self.exits(2);
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With this text as `x.toml`.
    pub fn with(experiment: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write("x.toml", experiment);
        sandbox
    }

    /// With a copy of a folder of `tests/data/` as `old`.
    pub fn with_stored(name: &str) -> Self {
        let sandbox = Self::new();
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name);
        for path in files_below(&root) {
            let copy = format!("old/{}", path.strip_prefix(&root).unwrap().display());
            sandbox.write(&copy, fs::read(&path).unwrap());
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Every file below a folder, in order.
    pub fn files(&self, dir: &str) -> Vec<PathBuf> {
        files_below(&self.path(dir))
    }

    /// The files below a folder, each with its bytes.
    pub fn contents(&self, dir: &str) -> Vec<(PathBuf, Vec<u8>)> {
        self.files(dir).into_iter().map(|path| (path.clone(), fs::read(path).unwrap())).collect()
    }

    /// The arguments are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        self.command_of(Path::new(BINARY), arguments)
    }

    /// Runs one of the examples, which a whole `cargo test` builds. `flaw` is for the one called `faulty`.
    pub fn example(&self, name: &str, flaw: &str, arguments: &str) -> Finished {
        Finished::of(self.example_command(name, flaw, arguments).output().unwrap())
    }

    /// A name such as `faulty-2` stands for another build of the example.
    pub fn example_command(&self, name: &str, flaw: &str, arguments: &str) -> Command {
        let mut command = self.command_of(&example_program(name), arguments);
        command.env("FLAW", flaw);
        command
    }

    fn command_of(&self, program: &Path, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path()).env_remove("COLUMNS");
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Finished {
        Finished::of(self.command(arguments).output().unwrap())
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Finished {
        self.run(arguments).exits(0)
    }

    /// Starts a run into `out`, and returns once it catches signals and is about to simulate.
    pub fn start(&self, arguments: &str, out: &str) -> Child {
        self.start_command(self.command(&format!("{arguments} --out {out}")), out)
    }

    pub fn start_command(&self, mut command: Command, out: &str) -> Child {
        let records = || {
            self.files(&format!("{out}/state/runs")).iter().filter(|path| has_extension(path, "json")).count()
        };
        let before = records();
        let child = command.spawn().unwrap();
        wait_until("the run has begun", || records() > before);
        child
    }

    pub fn trials_done(&self, dir: &str) -> u64 {
        self.ok(&format!("status {dir} --json")).json()["trials"].as_u64().unwrap()
    }

    /// The trials simulated by all runs that ended in a folder.
    pub fn trials_simulated(&self, dir: &str) -> u64 {
        let records =
            self.files(&format!("{dir}/state/runs")).into_iter().map(|path| fs::read(path).unwrap());
        records.filter_map(|bytes| serde_json::from_slice::<Value>(&bytes).unwrap()["trials"].as_u64()).sum()
    }

    pub fn summary(&self, dir: &str) -> Vec<Row> {
        self.table(&format!("{dir}/summary.csv"))
    }

    pub fn table(&self, name: &str) -> Vec<Row> {
        let text = self.read(name);
        // Only `positions` is quoted, and its commas must not split it.
        let unquoted = |line: &str| {
            let parts = line.split('"').enumerate().map(|(i, part)| {
                if i % 2 == 1 { part.replace(", ", " ").replace(',', " ") } else { part.to_owned() }
            });
            parts.collect::<String>().split(',').map(str::to_owned).collect::<Vec<_>>()
        };
        let mut lines = text.lines().map(unquoted);
        let names = lines.next().unwrap();
        lines.map(|values| Row(names.iter().cloned().zip(values).collect())).collect()
    }

    /// Each line of the table of a search begins with that line of a run's summary.
    #[track_caller]
    pub fn assert_extends(&self, worst: &str, summary: &str) {
        let [worst, summary] = [worst, summary].map(|name| self.read(name));
        assert_eq!(worst.lines().count(), summary.lines().count());
        for (longer, line) in worst.lines().zip(summary.lines()) {
            assert!(longer.starts_with(&format!("{line},")), "{longer}\n{line}");
        }
    }

    /// The names of the columns of the files of kept trials, each list once.
    pub fn kept_columns(&self, dir: &str) -> Vec<String> {
        let names = |path: &PathBuf| {
            let frame = ParquetReader::new(File::open(path).unwrap()).finish().unwrap();
            frame.get_column_names().iter().map(|name| name.as_str()).collect::<Vec<_>>().join(",")
        };
        self.files(&format!("{dir}/trials")).iter().map(names).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Every kept trial as a cell, a number and the bits of its measures, sorted.
    pub fn kept(&self, dir: &str) -> Vec<(String, i64, [u64; 3])> {
        let mut rows = Vec::new();
        for path in self.files(&format!("{dir}/trials")).iter().filter(|path| has_extension(path, "parquet"))
        {
            let frame = ParquetReader::new(File::open(path).unwrap()).finish().unwrap();
            let column = |name: &str| frame.column(name).unwrap();
            let [n, trial] = ["n", "trial"].map(|name| column(name).i64().unwrap().to_vec());
            let measures =
                ["distance", "robot_distance", "time"].map(|name| column(name).f64().unwrap().to_vec());
            for (i, placement) in column("placement").str().unwrap().iter().enumerate() {
                let bits = measures.each_ref().map(|values| values[i].unwrap().to_bits());
                let gained: Vec<_> =
                    frame.columns()[10..].iter().map(|it| it.get(i).unwrap().to_string()).collect();
                rows.push((
                    format!("{} {} {}", n[i].unwrap(), placement.unwrap(), gained.join(" ")),
                    trial[i].unwrap(),
                    bits,
                ));
            }
        }
        rows.sort();
        rows
    }

    /// The folder has the summary and the kept trials of one undisturbed run of `x.toml`.
    #[track_caller]
    pub fn assert_is_like_a_clean_run(&self, dir: &str) {
        self.ok("run x.toml --out clean --no-report");
        assert_eq!(self.read(&format!("{dir}/summary.csv")), self.read("clean/summary.csv"));
        assert!(self.kept(dir) == self.kept("clean"), "the kept trials differ");
    }
}

/// Another build is a copy with some bytes appended. Each is made once.
pub fn example_program(name: &str) -> PathBuf {
    static COPIES: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let example = name.split('-').next().unwrap();
    let program = Path::new(BINARY).with_file_name("examples").join(example);
    assert!(program.exists(), "build the examples first, with `cargo build --release --examples`");
    if name == example {
        return program;
    }
    let copy = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let mut copies = COPIES.lock().unwrap();
    if copies.insert(name.to_owned()) {
        // A file that this process had open for writing could not be run while another test forks.
        let script = r#"cp "$0" "$1.$$" && echo "$1" >> "$1.$$" && mv "$1.$$" "$1""#;
        assert!(Command::new("sh").args(["-c", script]).args([&program, &copy]).status().unwrap().success());
    }
    copy
}

pub struct Row(HashMap<String, String>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    pub fn number(&self, column: &str) -> f64 {
        self.0[column].parse().unwrap()
    }
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own == extension)
}

pub fn files_below(dir: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(dir).into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        entries.flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] }).collect();
    files.sort();
    files
}

pub fn signal(child: &Child, name: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -s {name} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

/// The limit only keeps a broken test from hanging.
pub fn wait_until(what: &str, mut is_true: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_true() {
        assert!(start.elapsed() < Duration::from_secs(180), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Returns a CSV of an earlier release, with the spaces that a list of homes has now.
pub fn with_spaced_homes(csv: &str) -> String {
    let spaced = |(i, part): (usize, &str)| {
        if i % 2 == 1 { part.replace(", ", ",").replace(',', ", ") } else { part.to_owned() }
    };
    csv.split('"').enumerate().map(spaced).collect::<Vec<_>>().join("\"")
}
