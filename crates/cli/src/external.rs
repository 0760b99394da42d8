//! Another program as a box.

use crate::failure::{self, BAD_INPUT, Failure, UNFINISHED};
use crate::journal::Journal;
use crate::threads;
use cmshl::Outputs;
use std::ffi::OsString;
use std::fmt::Write as _;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use zp::{Elem, Field};

/// A request this short fits the pipe, so it can be written before any answer is read.
const PIPE: usize = 4096;
/// The bytes in a line of one value, and what each further value may add.
const LONGEST_ANSWER: u64 = 4096;
const LONGEST_VALUE: u64 = 64;
/// Of a wrong answer, in a message.
const QUOTED_CHARACTERS: usize = 60;
/// The end of the program's standard error that is kept for a message.
const KEPT_ERRORS: usize = 2000;
/// How long a program has to exit by itself, and to stay silent before there is a hint.
const PATIENCE: Duration = Duration::from_millis(500);
const SILENCE: Duration = Duration::from_secs(10);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits a moment for the child, then kills it and whatever it has started.
fn stop(child: &Mutex<Option<Child>>, patience: Duration) -> Option<std::process::ExitStatus> {
    let (mut child, started) = (lock(child).take()?, Instant::now());
    while started.elapsed() < patience && matches!(child.try_wait(), Ok(None)) {
        std::thread::sleep(Duration::from_millis(1));
    }
    let own = child.try_wait().ok().flatten();
    #[cfg(unix)]
    let _ =
        rustix::process::kill_process_group(rustix::process::Pid::from_child(&child), rustix::process::Signal::KILL);
    let _ = (child.kill(), child.wait());
    own
}

struct Worker {
    child: Arc<Mutex<Option<Child>>>,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    errors: Arc<Mutex<Vec<u8>>>,
}

impl Worker {
    fn start(program: &[OsString]) -> io::Result<Self> {
        let mut command = Command::new(&program[0]);
        command.args(&program[1..]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // In a group of its own it outlasts a Ctrl-C, until the checkpoint is saved.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn()?;
        let (input, output) = (child.stdin.take().expect("piped"), BufReader::new(child.stdout.take().expect("piped")));
        let (mut stream, errors) = (child.stderr.take().expect("piped"), Arc::new(Mutex::new(Vec::new())));
        let (child, kept) = (Arc::new(Mutex::new(Some(child))), errors.clone());
        let copy = child.clone();
        failure::on_exit(move || _ = stop(&copy, Duration::ZERO));
        threads::helper().spawn(move || {
            let mut buffer = [0; 1024];
            while let Ok(len @ 1..) = stream.read(&mut buffer) {
                let mut kept = lock(&kept);
                let excess = (kept.len() + len).saturating_sub(KEPT_ERRORS);
                kept.drain(..excess);
                kept.extend(&buffer[..len]);
            }
        })?;
        Ok(Self { child, input, output, errors })
    }

    /// Reads a line of `width` values for each point. `keep` is given the lines that have come in,
    /// by the number of the first, before there is any wait for more.
    fn ask(
        &mut self,
        (field, width): (&Field, usize),
        request: &str,
        out: &mut [Option<Elem>],
        keep: impl Fn(usize, &[Option<Elem>]),
    ) -> Result<(), String> {
        let Self { child, input, output, .. } = self;
        let longest = LONGEST_ANSWER + LONGEST_VALUE * (width as u64 - 1);
        let mut read = || {
            let (mut kept, mut line) = (0, Vec::new());
            for index in 0..out.len() / width {
                line.clear();
                let len = output.take(longest).read_until(b'\n', &mut line).unwrap_or(0);
                if line.last() != Some(&b'\n') && (len as u64) < longest {
                    let status = stop(child, PATIENCE);
                    return Err(status.map_or("closed its output".into(), |status| {
                        format!("ended before it had answered ({status})")
                    }));
                }
                if let Err(why) = parse(field, &String::from_utf8_lossy(&line), &mut out[index * width..][..width]) {
                    keep(kept, &out[kept * width..index * width]);
                    stop(child, Duration::ZERO);
                    return Err(why);
                }
                if !output.buffer().contains(&b'\n') {
                    keep(kept, &out[kept * width..(index + 1) * width]);
                    kept = index + 1;
                }
            }
            if output.buffer().is_empty() { Ok(()) } else { Err("printed more answers than it was asked for".into()) }
        };
        // A failed write shows as a missing answer.
        let mut write = || _ = input.write_all(request.as_bytes());
        if request.len() <= PIPE {
            write();
            return read();
        }
        std::thread::scope(|scope| {
            let writer = threads::helper().spawn_scoped(scope, write);
            writer.map_err(|error| format!("cannot be asked, since no thread can be started: {error}"))?;
            read().inspect_err(|_| _ = stop(child, Duration::ZERO))
        })
    }

    /// Adds the end of its standard error to the reason why it has failed.
    fn with_errors(&self, why: String) -> String {
        // The thread that gathers its standard error lets go when that ends.
        let started = Instant::now();
        while Arc::strong_count(&self.errors) > 1 && started.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_millis(1));
        }
        let errors = String::from_utf8_lossy(&lock(&self.errors)).trim().to_string();
        if errors.is_empty() { why } else { format!("{why}; its standard error ends:\n{errors}") }
    }
}

/// Reads one line of an answer. The error says what the program did wrong.
fn parse(field: &Field, line: &str, out: &mut [Option<Elem>]) -> Result<(), String> {
    let (width, mut words) = (out.len(), line.split_whitespace());
    let shown = |text: &str| format!("{:?}", String::from_iter(text.trim().chars().take(QUOTED_CHARACTERS)));
    let wrong = |text: &str, place: &str| {
        format!("printed {}{place}, which is neither `?` nor a residue modulo {}", shown(text), field.modulus())
    };
    for (index, value) in out.iter_mut().enumerate() {
        let residue = |word: &str| word.parse::<i64>().ok().filter(|n| n.unsigned_abs() < field.modulus());
        *value = match words.next().map(|word| (word, residue(word))) {
            Some(("?", _)) => None,
            Some((_, Some(n))) => Some(field.from_i64(n)),
            _ if width == 1 => return Err(wrong(line, "")),
            Some((word, None)) => return Err(wrong(word, &format!(" for output {}", index + 1))),
            None => {
                return Err(format!(
                    "printed a line with no value for output {} of {width}: {}",
                    index + 1,
                    shown(line)
                ));
            }
        };
    }
    match words.count() {
        0 => Ok(()),
        more => Err(format!(
            "printed {}, with {} values on one line, but output {width} is the last; `--outputs` gives their number",
            shown(line),
            width + more
        )),
    }
}

/// A program that answers requests for values, started up to once for each thread.
pub struct External {
    program: Vec<OsString>,
    variables: usize,
    outputs: usize,
    journal: Option<Journal>,
    idle: Mutex<Vec<Worker>>,
    /// Requests made, and answered.
    counts: Arc<[AtomicU64; 2]>,
    failure: OnceLock<String>,
}

impl External {
    pub fn start(program: &[OsString], variables: usize, outputs: usize) -> Result<Self, Failure> {
        let first = Worker::start(program).map_err(|error| {
            let is_exhausted = matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::OutOfMemory);
            let status = if is_exhausted { UNFINISHED } else { BAD_INPUT };
            Failure::new(status, format!("cannot start `{}`: {error}", program[0].to_string_lossy()))
        })?;
        let (idle, counts) = (Mutex::new(vec![first]), Arc::new([0, 0].map(AtomicU64::new)));
        let watched = counts.clone();
        threads::detach(move || {
            let stuck = || {
                let before = watched.each_ref().map(|count| count.load(Relaxed));
                std::thread::sleep(SILENCE);
                before[0] > before[1] && before[1] == watched[1].load(Relaxed)
            };
            while !stuck() {}
            failure::note("note: waiting for the program, which must print one line for each point and then flush");
        })?;
        Ok(Self {
            program: program.to_vec(),
            variables,
            outputs,
            journal: None,
            idle,
            counts,
            failure: OnceLock::new(),
        })
    }

    /// From now on, answers are looked up in the journal and added to it.
    pub fn keep(&mut self, journal: Journal) {
        self.journal = Some(journal);
    }

    /// The program's own answers at some points. Once it has failed there are none.
    fn ask(&self, field: &Field, points: &[&[Elem]]) -> Option<Vec<Option<Elem>>> {
        if points.is_empty() || self.failure.get().is_some() {
            return None;
        }
        let mut request = format!("{} {}\n", field.modulus(), points.len());
        for (i, &coordinate) in points.iter().copied().flatten().enumerate() {
            let end = if (i + 1) % self.variables == 0 { '\n' } else { ' ' };
            let _ = write!(request, "{}{end}", field.to_u64(coordinate));
        }
        let fail =
            |why: String| _ = self.failure.set(format!("the program `{}` {why}", self.program[0].to_string_lossy()));
        let keep = |first: usize, values: &[Option<Elem>]| {
            let journal = self.journal.as_ref().filter(|_| !values.is_empty());
            if let Some(Err(why)) = journal.map(|journal| journal.record(field, &points[first..], values)) {
                let _ = self.failure.set(why);
            }
        };
        let idle = lock(&self.idle).pop();
        let started = idle.map_or_else(|| Worker::start(&self.program), Ok);
        let mut worker = started.inspect_err(|error| fail(format!("cannot be started again: {error}"))).ok()?;
        let mut values = vec![None; points.len() * self.outputs];
        self.counts[0].fetch_add(1, Relaxed);
        let outcome = worker.ask((field, self.outputs), &request, &mut values, keep);
        self.counts[1].fetch_add(1, Relaxed);
        match outcome {
            Ok(()) => lock(&self.idle).push(worker),
            Err(why) => fail(worker.with_errors(why)),
        }
        self.failure.get().is_none().then_some(values)
    }
}

/// The end of its input tells a program to exit.
impl Drop for External {
    fn drop(&mut self) {
        let children: Vec<_> = lock(&self.idle).drain(..).map(|worker| worker.child).collect();
        children.iter().for_each(|child| _ = stop(child, PATIENCE));
    }
}

impl Outputs for External {
    fn variables(&self) -> usize {
        self.variables
    }

    fn outputs(&self) -> usize {
        self.outputs
    }

    fn evaluate(&self, field: &Field, points: &[Elem], values: &mut [Option<Elem>]) {
        let (mut asked, mut places) = (Vec::new(), Vec::new());
        for (index, place) in values.chunks_mut(self.outputs).enumerate() {
            let point = &points[index * self.variables..][..self.variables];
            if !self.journal.as_ref().is_some_and(|journal| journal.recall(field, point, place)) {
                asked.push(point);
                places.push(place);
            }
        }
        let answers = self.ask(field, &asked).unwrap_or_default();
        places.into_iter().zip(answers.chunks(self.outputs)).for_each(|(place, line)| place.copy_from_slice(line));
    }

    fn failure(&self) -> Option<String> {
        self.failure.get().cloned()
    }
}
