//! The journal of a program's answers, in the checkpoint folder; docs/rational.md gives its format.
//!
//! The seed fixes the points of a run. So a run resumes by starting again, and reading here what it
//! would ask the program. Each process appends to a new file of its own, and no file is ever changed.

use crate::durable::{self, Unreplaced};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use zp::{Elem, Field};

const MAGIC: &str = "cmshl probes ";
const VERSION: &str = "1";
/// How the name of each file starts.
pub const NAME: &str = "probes";
/// What stands for `?`.
const NO_VALUE: u64 = u64::MAX;
/// A journal takes no more records than this. A program that gives so many is fast, and its run resumes from the checkpoint.
const MOST_RECORDS: usize = 1 << 22;
/// A record outlasts the process at once, and a power cut once another is written this much later.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What all files of one run start with.
#[derive(Clone, Debug, PartialEq)]
pub struct Head {
    /// Random, so that files left on another machine by another run are not read.
    pub run: u64,
    pub variables: Vec<String>,
    pub outputs: usize,
    pub seed: u64,
    pub paper: bool,
}

impl Head {
    pub fn to_bytes(&self) -> Vec<u8> {
        let Self { run, variables, outputs, seed, paper } = self;
        let fields = json!({ "run": run, "variables": variables, "outputs": outputs, "seed": seed, "paper": paper });
        let fields = format!("{fields}\n");
        format!("{MAGIC}{VERSION}\n{:08x}\n{fields}", crc32fast::hash(fields.as_bytes())).into()
    }

    /// `None` if it is damaged, or from a later release.
    pub fn read(reader: &mut impl BufRead) -> Option<Self> {
        let mut lines = [(); 3].map(|()| String::new());
        lines.iter_mut().try_for_each(|line| reader.read_line(line).ok().map(drop))?;
        let fields: Value = serde_json::from_str(&lines[2]).ok()?;
        let head = Self {
            run: fields["run"].as_u64()?,
            variables: serde_json::from_value(fields["variables"].clone()).ok()?,
            outputs: fields["outputs"].as_u64()?.try_into().ok()?,
            seed: fields["seed"].as_u64()?,
            paper: fields["paper"].as_bool()?,
        };
        let start = format!("{MAGIC}{VERSION}\n{:08x}\n", crc32fast::hash(lines[2].as_bytes()));
        (lines[..2].concat() == start).then_some(head)
    }

    /// The bytes of a record that hold its prime and its point.
    fn key_len(&self) -> usize {
        8 * (1 + self.variables.len())
    }

    fn record_len(&self) -> usize {
        self.key_len() + 8 * self.outputs + 4
    }
}

/// The journal's files in a folder, in order.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let is_journal = |name: &str| {
        let tag = name.strip_prefix(NAME).and_then(|rest| rest.strip_prefix('.'));
        tag.is_some_and(|tag| tag.len() == 16 && tag.bytes().all(|byte| byte.is_ascii_hexdigit()))
    };
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths =
        Vec::from_iter(entries.filter(|e| e.file_name().to_str().is_some_and(is_journal)).map(|e| e.path()));
    paths.sort();
    paths
}

/// One point with its values.
pub struct Record {
    pub field: Field,
    pub point: Vec<Elem>,
    pub values: Vec<Option<Elem>>,
}

struct Writer {
    /// It is made for the first record.
    file: Option<File>,
    /// With those of earlier runs.
    records: usize,
    synced: Instant,
}

pub struct Journal {
    head: Head,
    path: PathBuf,
    earlier: Vec<Mutex<File>>,
    /// The file and the offset of each earlier record, by a hash of its prime and point. This run's
    /// own are left out: it repeats a point only to see whether the program repeats its answer.
    index: HashMap<u64, (usize, u64)>,
    hasher: RandomState,
    /// An earlier record with the most values.
    witness: Option<Record>,
    writer: Mutex<Writer>,
}

impl Journal {
    /// Reads the files that have this head. Records that are torn or damaged are passed over.
    pub fn open(folder: &Path, head: Head) -> io::Result<Self> {
        let path = folder.join(format!("{NAME}.{:016x}", rand::random::<u64>()));
        let writer = Mutex::new(Writer { file: None, records: 0, synced: Instant::now() });
        let (index, hasher) = Default::default();
        let mut this = Self { head, path, earlier: Vec::new(), index, hasher, witness: None, writer };
        for path in files(folder) {
            let mut reader = BufReader::new(File::open(path)?);
            if Head::read(&mut reader).as_ref() == Some(&this.head) {
                this.take_in(reader)?;
            }
        }
        Ok(this)
    }

    fn take_in(&mut self, mut reader: BufReader<File>) -> io::Result<()> {
        let (mut offset, mut bytes) = (reader.stream_position()?, vec![0; self.head.record_len()]);
        let defined = |record: &Record| record.values.iter().flatten().count();
        loop {
            match reader.read_exact(&mut bytes) {
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => break,
                other => other?,
            }
            if is_whole(&bytes) {
                self.index.insert(self.hasher.hash_one(&bytes[..self.head.key_len()]), (self.earlier.len(), offset));
                if self.witness.as_ref().is_none_or(|witness| defined(witness) < self.head.outputs) {
                    self.witness = self.decode(&bytes).into_iter().chain(self.witness.take()).max_by_key(defined);
                }
            }
            offset += bytes.len() as u64;
            lock(&self.writer).records += 1;
        }
        self.earlier.push(Mutex::new(reader.into_inner()));
        Ok(())
    }

    fn decode(&self, bytes: &[u8]) -> Option<Record> {
        let field = Field::new(words(bytes).next()?).ok()?;
        let point = words(&bytes[8..self.head.key_len()]).map(|word| field.from_u64(word)).collect();
        Some(Record { field, point, values: values(&field, &bytes[self.head.key_len()..]).collect() })
    }

    pub fn head(&self) -> &Head {
        &self.head
    }

    /// An earlier answer, by which to recognise the program.
    pub fn witness(&self) -> Option<&Record> {
        self.witness.as_ref()
    }

    /// Whether it holds every answer since the run began.
    pub fn is_complete(&self) -> bool {
        lock(&self.writer).records < MOST_RECORDS
    }

    /// Writes the values that an earlier run was given at this point, and says whether there are any.
    pub fn recall(&self, field: &Field, point: &[Elem], out: &mut [Option<Elem>]) -> bool {
        let key = Vec::from_iter(key(field, point));
        let Some(&(file, offset)) = self.index.get(&self.hasher.hash_one(&key[..])) else { return false };
        let (mut file, mut bytes) = (lock(&self.earlier[file]), vec![0; self.head.record_len()]);
        let is_read = file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut bytes)).is_ok();
        let is_found = is_read && is_whole(&bytes) && bytes.starts_with(&key);
        if is_found {
            out.iter_mut().zip(values(field, &bytes[key.len()..])).for_each(|(place, value)| *place = value);
        }
        is_found
    }

    /// Appends the values at some points. The error names the file.
    pub fn record(&self, field: &Field, points: &[&[Elem]], values: &[Option<Elem>]) -> Result<(), String> {
        let mut bytes = Vec::new();
        for (point, values) in points.iter().zip(values.chunks(self.head.outputs)) {
            let start = bytes.len();
            bytes.extend(key(field, point));
            bytes.extend(values.iter().flat_map(|value| value.map_or(NO_VALUE, |v| field.to_u64(v)).to_le_bytes()));
            bytes.extend(crc32fast::hash(&bytes[start..]).to_le_bytes());
        }
        self.append(&bytes).map_err(|error| format!("cannot use the checkpoint {}: {error}", self.path.display()))
    }

    fn append(&self, bytes: &[u8]) -> io::Result<()> {
        let writer = &mut *lock(&self.writer);
        if writer.records >= MOST_RECORDS {
            return Ok(());
        }
        let file = match &mut writer.file {
            Some(file) => file,
            none => {
                std::fs::create_dir_all(durable::folder_of(&self.path))?;
                durable::replace(&self.path, &|out| out.write_all(&self.head.to_bytes()))
                    .map_err(Unreplaced::abandon)?;
                none.insert(File::options().append(true).open(&self.path)?)
            }
        };
        file.write_all(bytes)?;
        writer.records += bytes.len() / self.head.record_len();
        if writer.synced.elapsed() >= SYNC_INTERVAL {
            durable::sync(file)?;
            writer.synced = Instant::now();
        }
        Ok(())
    }
}

fn key(field: &Field, point: &[Elem]) -> impl Iterator<Item = u8> {
    [field.modulus()].into_iter().chain(point.iter().map(|&x| field.to_u64(x))).flat_map(u64::to_le_bytes)
}

fn words(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes)
}

/// From the end of a record, whose checksum is less than a word.
fn values(field: &Field, bytes: &[u8]) -> impl Iterator<Item = Option<Elem>> {
    words(bytes).map(|word| (word != NO_VALUE).then(|| field.from_u64(word)))
}

fn is_whole(record: &[u8]) -> bool {
    record.split_last_chunk().is_some_and(|(body, checksum)| crc32fast::hash(body).to_le_bytes() == *checksum)
}
