//! Timing the binary, the library and the peers.

use crate::Result;
use serde::Deserialize;
use serde_json::Value;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

pub const FOLDER: &str = "target/xtask";

#[derive(clap::Args)]
pub struct Bench {
    /// Only the rows whose names start with one of these
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// Seconds after which a peer is stopped; 0 for no peers
    #[arg(long, default_value_t = 10)]
    pub peer_timeout: u64,
}

/// The terms and the multiplicity of each factor, in rising order.
pub type Shape = Vec<(usize, i64)>;

#[derive(Deserialize)]
struct Factor {
    terms: usize,
    multiplicity: i64,
    total_degree: usize,
}

#[derive(Deserialize)]
pub struct Output {
    factors: Vec<Factor>,
    pub stats: Value,
    #[serde(skip)]
    pub seconds: f64,
}

impl Output {
    pub fn shape(&self) -> Shape {
        self.factors.iter().map(|f| (f.terms, f.multiplicity)).collect()
    }

    /// The same with total degrees in place of terms.
    pub fn degrees(&self) -> Shape {
        self.factors.iter().map(|f| (f.total_degree, f.multiplicity)).collect()
    }

    pub fn megabytes(&self) -> String {
        self.stats["peak_memory"].as_u64().map_or(String::new(), |bytes| format!("{} MB", bytes >> 20))
    }

    pub fn probes(&self) -> String {
        count(self.stats["probes"].as_u64().unwrap_or(0))
    }
}

pub fn succeed(command: &mut Command) -> Result {
    if command.status()?.success() { Ok(()) } else { Err(format!("{command:?} failed").into()) }
}

/// The median time of `work`, which is repeated while that is quick, and its last result.
pub fn timed<T>(mut work: impl FnMut() -> Result<T>) -> Result<(f64, T)> {
    let mut times = Vec::new();
    loop {
        let started = Instant::now();
        let result = work()?;
        times.push(started.elapsed().as_secs_f64());
        if times.len() == 21 || (times.len() % 2 == 1 && times.iter().sum::<f64>() > 1.0) {
            times.sort_by(f64::total_cmp);
            return Ok((times[times.len() / 2], result));
        }
    }
}

pub fn check(name: &str, mut found: Shape, expected: &Shape) -> Result {
    let mut expected = expected.clone();
    found.sort_unstable();
    expected.sort_unstable();
    if found == expected { Ok(()) } else { Err(format!("{name}: found {found:?}, expected {expected:?}").into()) }
}

/// The path of the binary, which is built if need be, unless `CMSHL` names one.
pub fn binary() -> Result<String> {
    static BUILT: OnceLock<bool> = OnceLock::new();
    let build = || succeed(Command::new(env!("CARGO")).args(["build", "--release", "--quiet"])).is_ok();
    match std::env::var("CMSHL") {
        Ok(path) => Ok(path),
        Err(_) if *BUILT.get_or_init(build) => Ok("target/release/cmshl".into()),
        Err(_) => Err("the binary does not build".into()),
    }
}

/// The whole process, with its output written to a file.
pub fn process(input: &Path, flags: &[&str], expected: &Shape) -> Result<Output> {
    let output = unchecked(input, flags)?;
    check(&input.display().to_string(), output.shape(), expected).map(|()| output)
}

/// The same, for a caller who checks the answer.
pub fn unchecked(input: &Path, flags: &[&str]) -> Result<Output> {
    launched(&[], input, flags)
}

/// The same behind a launcher, whose pipes are slow, so that the binary opens the file itself.
pub fn launched(launcher: &[&str], input: &Path, flags: &[&str]) -> Result<Output> {
    let (binary, result) = (binary()?, Path::new(FOLDER).join("result.json"));
    let command = if input.extension().is_some_and(|end| end == "matrix") { "det" } else { "factor" };
    let (seconds, ()) = timed(|| {
        let words = [launcher, &[&binary, command]].concat();
        let mut process = Command::new(words[0]);
        process.args(&words[1..]).arg(input).args(["--format", "json", "--stats"]).args(flags);
        match launcher {
            [] => process.stdout(std::fs::File::create(&result)?),
            _ => process.arg("-o").arg(&result),
        };
        succeed(process.stderr(Stdio::null()))
    })?;
    let output: Output = serde_json::from_reader(WithoutTerms::new(std::fs::File::open(&result)?))?;
    std::fs::remove_file(result)?;
    Ok(Output { seconds, ..output })
}

/// JSON with the text of each polynomial left out, since that may be gigabytes long.
struct WithoutTerms {
    file: BufReader<std::fs::File>,
    ready: std::collections::VecDeque<u8>,
}

impl WithoutTerms {
    fn new(file: std::fs::File) -> Self {
        Self { file: BufReader::with_capacity(1 << 20, file), ready: Default::default() }
    }
}

impl Read for WithoutTerms {
    fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
        if self.ready.is_empty() {
            let mut text = Vec::new();
            self.file.read_until(b'"', &mut text)?;
            if text == b"polynomial\"" {
                self.file.read_until(b'"', &mut text)?;
                self.file.skip_until(b'"')?;
                text.push(b'"');
            }
            self.ready = text.into();
        }
        self.ready.read(out)
    }
}

pub fn shape_of(answer: &cmshl::Factorization) -> Shape {
    answer.factors.iter().map(|f| (f.polynomial.len(), f.multiplicity)).collect()
}

/// A Python that has python-flint and SymPy, installed under `target` if need be.
pub fn python() -> Result<Command> {
    let (folder, python) = (format!("{FOLDER}/venv"), format!("{FOLDER}/venv/bin/python"));
    if succeed(Command::new(&python).args(["-c", "import flint, sympy"]).stderr(Stdio::null())).is_err() {
        succeed(Command::new("python3").args(["-m", "venv", &folder]))?;
        succeed(Command::new(&python).args(["-m", "pip", "install", "--quiet", "python-flint", "sympy"]))?;
    }
    let mut command = Command::new(python);
    command.arg("-B");
    Ok(command)
}

impl Bench {
    pub fn wants(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|start| name.starts_with(start))
    }

    /// Whether a row is asked for by its whole name.
    pub fn names(&self, name: &str) -> bool {
        self.only.iter().any(|wanted| wanted == name)
    }

    /// Two cells: the peer's time, and that over ours. They are empty without a peer.
    pub fn peer(&self, peer: &str, files: &[PathBuf], ours: f64) -> Result<[String; 2]> {
        self.script_peer(&["peer.py", peer], files, ours)
    }

    /// The same from a script and its arguments. It prints a line when it starts the work, and then its seconds.
    pub fn script_peer(&self, script: &[&str], files: &[PathBuf], ours: f64) -> Result<[String; 2]> {
        let Some(mut python) = (self.peer_timeout > 0).then(|| python().ok()).flatten() else {
            return Ok(Default::default());
        };
        let mut child = python
            .arg(Path::new("xtask/python").join(script[0]))
            .args(&script[1..])
            .args(files)
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let mut lines = BufReader::new(child.stdout.take().ok_or("no output")?).lines();
        lines.next();
        let deadline = Instant::now() + Duration::from_secs(self.peer_timeout);
        while child.try_wait()?.is_none() {
            if Instant::now() > deadline {
                child.kill().and_then(|()| child.wait())?;
                return Ok([
                    format!("over {} s", self.peer_timeout),
                    format!("over {}", figure(self.peer_timeout as f64 / ours)),
                ]);
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        let theirs: Option<f64> = lines.next().and_then(|line| line.ok()?.parse().ok());
        Ok(theirs.map_or(["failed".into(), String::new()], |theirs| [seconds(theirs), figure(theirs / ours)]))
    }
}

pub fn count(n: u64) -> String {
    if n < 1000 { n.to_string() } else { format!("{},{:03}", count(n / 1000), n % 1000) }
}

/// To two or three digits.
pub fn figure(x: f64) -> String {
    if x >= 100.0 {
        count(x.round() as u64)
    } else {
        format!("{x:.*}", (1.7 - x.max(1e-9).log10()).ceil().max(0.0) as usize)
    }
}

pub fn seconds(x: f64) -> String {
    format!("{} s", figure(x))
}
