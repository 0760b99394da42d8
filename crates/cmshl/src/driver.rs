//! From a box to its pieces, and from their factors to the answer.

use crate::checkpoint::{self, Fingerprint, Header, Landmarks, Outside, PieceName, Resume, Saved, Trail, form};
use crate::piece::{self, ATTEMPTS, Finished};
use crate::run::{self, Run, Stop};
use crate::{Error, Factorization, Method, Options, Report, residues, result, verify};
use blackbox::{BlackBox, Piece, Split};
use rand::Rng;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::sync::OnceLock;
use std::time::Instant;
use zp::{Elem, Field};

/// Pieces are factored side by side, one to a job, unless lifting one takes more products than this.
const PIECE_BUDGET: f64 = 8e9;
/// Pieces that a process factors between two calls of the observer.
const PIECE_BATCH: usize = 64;

/// The irreducible factors of a box over the integers, checked against it.
///
/// The answer does not depend on the seed, the method or the number of threads. The work runs on
/// the current rayon pool. With `n` variables, degree `d` in each and `t` terms in the factors,
/// it takes `O(n d t)` values of the box and `O(n d t (d + log^2 t))` products, where the degrees
/// are moderate.
pub fn factor(source: &dyn BlackBox, options: &Options) -> Result<Factorization, Error> {
    let (started, mut options) = (Instant::now(), *options);
    let mut seed = run::begin(&options)?;
    let saved = options.resume.map(checkpoint::read).transpose()?;
    if let Some(Saved { header, .. }) = &saved {
        (seed, options.method) = (header.seed, if header.paper { Method::Paper } else { Method::Auto });
    }
    let names: Vec<usize> = (0..source.variables()).collect();
    let mut whole = Run::new(options, seed, 0, &names);
    let split = Split::of(source);
    if options.certify && split.pieces.iter().any(|piece| piece.part.polynomial().is_none()) {
        return Err(Error::Unsupported("only expanded polynomials, and products of them, can be certified".into()));
    }

    split.pieces.iter().try_for_each(|piece| check_room(&*piece.part, options.max_memory))?;

    let mut pieces = Pieces::new(&mut whole, source, &split.pieces, saved)?;
    pieces.factor_all(&mut whole).inspect_err(|_| {
        whole.report.seconds = started.elapsed().as_secs_f64();
        options.observer.inspect(|observer| observer.stopped(&whole.report));
    })?;
    let finished: Vec<Finished> = pieces.finished.into_iter().flatten().collect();
    let error_bound = finished.iter().map(|piece| piece.error_bound).sum::<f64>().abs();
    let (content, factors) = result::combine(source.variables(), &split, finished)?;

    // A box that splits itself wrongly must not pass unnoticed.
    if source.polynomial().is_none() {
        let agrees = whole.check(1, |run, field| {
            let point = run.point(field, source.variables());
            let side = |sign: i64| {
                let factors = factors.iter().filter(|factor| factor.multiplicity.signum() == sign);
                run.product_at(field, &point, factors.map(|f| (&f.polynomial, f.multiplicity.unsigned_abs())))
            };
            let (above, below) = (field.mul(verify::residue(field, &content)?, side(1)?), side(-1)?);
            Ok(above == field.mul(run.probe(source, field, &point)?, below))
        });
        if agrees.is_err() {
            let otherwise = || Error::NotPolynomial("it is not the product of its pieces".into());
            return Err(source.failure().map_or_else(otherwise, Error::Box));
        }
    }
    let report = Report { error_bound, seconds: started.elapsed().as_secs_f64(), ..whole.report };
    Ok(Factorization { content, factors, report })
}

/// Refuses at once a piece that could only run out of memory. A run holds each term at least twice,
/// with a bit for each variable and a word for its coefficient.
fn check_room(piece: &dyn BlackBox, max_memory: Option<u64>) -> Result<(), Error> {
    let (terms, bytes) = (piece.least_terms(), 16 * (piece.variables().div_ceil(64) as u64 + 1));
    match max_memory {
        Some(allowed) if terms.saturating_mul(bytes) > allowed => Err(Error::TooLarge { terms, allowed }),
        _ => Ok(residues::check_terms(terms.try_into().unwrap_or(usize::MAX))?),
    }
}

/// What a job sends back about its piece.
#[derive(Serialize, Deserialize)]
struct Outcome(Option<Finished>, #[serde(with = "form")] Report);

struct Pieces<'a> {
    source: &'a dyn BlackBox,
    pieces: &'a [Piece<'a>],
    landmarks: Landmarks,
    field: Field,
    /// Of each piece, and last of the whole box.
    fingerprints: Vec<OnceLock<Fingerprint>>,
    finished: Vec<Option<Finished>>,
    /// The piece that a checkpoint left unfinished.
    unfinished: Option<(usize, Resume)>,
    /// Keeps a resumed run from repeating the choices that led to its state.
    stream: u64,
}

impl<'a> Pieces<'a> {
    fn new(
        whole: &mut Run,
        source: &'a dyn BlackBox,
        pieces: &'a [Piece<'a>],
        saved: Option<Saved>,
    ) -> Result<Self, Error> {
        let (landmarks, field) = match &saved {
            Some(Saved { header: Header { landmarks, .. }, .. }) => {
                (*landmarks, Field::new(landmarks.prime).map_err(|e| Error::BadCheckpoint(e.to_string()))?)
            }
            None => {
                let field = whole.prime();
                (Landmarks { prime: field.modulus(), offsets: whole.rng.random(), exponent: whole.rng.random() }, field)
            }
        };
        let fingerprints = vec![OnceLock::new(); pieces.len() + 1];
        let finished = pieces.iter().map(|_| None).collect();
        let mut this = Self { source, pieces, landmarks, field, fingerprints, finished, unfinished: None, stream: 0 };
        // Terms are only looked at again if a checkpoint needs that; other boxes are probed now.
        for index in 0..=pieces.len() {
            if this.part(index).0.polynomial().is_none() {
                this.name(index);
                whole.report.probes += 2;
            }
        }
        if let Some(message) = source.failure() {
            return Err(Error::Box(message));
        }

        let Some(saved) = saved else { return Ok(this) };
        if (saved.header.variables, saved.header.fingerprint) != (source.variables(), this.name(pieces.len()).1) {
            return Err(Error::ForeignCheckpoint);
        }
        (whole.report.probes, this.stream) = (whole.report.probes + saved.probes, saved.probes.wrapping_add(1) << 24);
        let mut places: HashMap<PieceName, Vec<usize>> = HashMap::new();
        (0..pieces.len()).rev().for_each(|index| places.entry(this.name(index)).or_default().push(index));
        for (name, finished) in saved.finished {
            if let Some(index) = places.get_mut(&name).and_then(Vec::pop) {
                this.finished[index] = Some(finished);
            }
        }
        this.unfinished = saved.current.and_then(|(name, known)| {
            let resume = Resume { known: Some(known), level: saved.level, lifting: saved.lifting, step: saved.step };
            Some((places.get_mut(&name)?.pop()?, resume))
        });
        Ok(this)
    }

    /// A piece and its variables; past the last, the whole box.
    fn part(&self, index: usize) -> (&dyn BlackBox, Vec<usize>) {
        match self.pieces.get(index) {
            Some(piece) => (&*piece.part, piece.variables.clone()),
            None => (self.source, (0..self.source.variables()).collect()),
        }
    }

    fn name(&self, index: usize) -> PieceName {
        let ((part, variables), field) = (self.part(index), &self.field);
        let value = |i| part.evaluate(field, &self.landmarks.point(field, i, &variables)).map(|v| field.to_u64(v));
        let fingerprint = *self.fingerprints[index].get_or_init(|| [0, 1].map(value));
        (variables, fingerprint)
    }

    /// For each piece, an earlier one of which it seems to be a constant multiple.
    fn leaders(&self) -> Vec<Option<usize>> {
        let mut seen: HashMap<(Vec<usize>, Elem), usize> = HashMap::new();
        let leader = |index: usize| {
            let [a, b] = self.fingerprints[index].get().filter(|_| self.part(index).0.polynomial().is_none())?;
            let ratio = self.field.div(self.field.from_u64((*a)?), self.field.from_u64((*b)?))?;
            Some(*seen.entry((self.pieces[index].variables.clone(), ratio)).or_insert(index))
                .filter(|&first| first != index)
        };
        (0..self.pieces.len()).map(leader).collect()
    }

    fn run_for<'b>(&'b self, whole: &Run<'b>, index: usize) -> Run<'b> {
        let options = Options { error_bound: whole.options.error_bound / self.pieces.len() as f64, ..whole.options };
        Run::new(options, whole.report.seed, self.stream.wrapping_add(index as u64 + 1), &self.pieces[index].variables)
    }

    fn factor_all(&mut self, whole: &mut Run) -> Result<(), Error> {
        let leaders = self.leaders();
        if let Some((index, resume)) = self.unfinished.take() {
            self.factor_together(whole, index, None, resume)?;
        }
        for followers in [false, true] {
            let waiting = |&index: &usize| self.finished[index].is_none() && leaders[index].is_some() == followers;
            let waiting: Vec<usize> = (0..self.pieces.len()).filter(waiting).collect();
            let quick: Vec<usize> = waiting.iter().copied().filter(|&i| self.pieces[i].part.cost().is_some()).collect();
            for batch in quick.chunks(PIECE_BATCH * whole.executor().ranks()).filter(|_| quick.len() > 1) {
                self.with_trail(whole, 0, |trail| trail.observe(&self.run_for(whole, 0)))
                    .map_err(|e| e.into_error(0))?;
                self.factor_apart(whole, batch, &leaders);
            }
            for index in waiting {
                if self.finished[index].is_none() {
                    self.factor_together(whole, index, leaders[index], Resume::default())?;
                }
            }
        }
        Ok(())
    }

    fn with_trail<T>(&self, whole: &Run, current: usize, work: impl FnOnce(Trail) -> T) -> T {
        let header = || Header {
            seed: whole.report.seed,
            paper: whole.options.method == Method::Paper,
            variables: self.source.variables(),
            landmarks: self.landmarks,
            fingerprint: self.name(self.pieces.len()).1,
        };
        let (name, probes) = (|index| self.name(index), whole.report.probes);
        let outside = Outside { header: &header, name: &name, finished: &self.finished, current, probes };
        work(Trail { outside: Some(&outside), ..Trail::default() })
    }

    /// Factors one piece with all processes, in view of the observer.
    fn factor_together(
        &mut self,
        whole: &mut Run,
        index: usize,
        leader: Option<usize>,
        resume: Resume,
    ) -> Result<(), Error> {
        let mut run = self.run_for(whole, index);
        let guess = leader.and_then(|leader| self.finished[leader].as_ref()).map(|leader| &leader.factors);
        let finished = self
            .with_trail(whole, index, |trail| piece::factor(&mut run, &*self.pieces[index].part, guess, trail, resume));
        let report = run.report;
        whole.report.absorb(report);
        self.finished[index] = Some(finished.map_err(|stop| stop.into_error(ATTEMPTS))?);
        Ok(())
    }

    /// Factors each piece in a job of its own. One that is too large, or fails, is left for later.
    fn factor_apart(&mut self, whole: &mut Run, batch: &[usize], leaders: &[Option<usize>]) {
        let cost = |&index: &usize| {
            let part = &self.pieces[index].part;
            let lines = (part.variables() as f64 + 1.0) * (verify::total_degree(part) + 1.0);
            (part.cost().map_or(0.0, |cost| (cost.probe + cost.round + 1000.0) * lines)) as u64
        };
        let results = whole.share_words(&batch.iter().map(cost).collect::<Vec<_>>(), |job| {
            let (index, mut run) = (batch[job], self.run_for(whole, batch[job]));
            (run.options.executor, run.budget) = (None, Some(PIECE_BUDGET));
            let guess = leaders[index].and_then(|leader| self.finished[leader].as_ref()).map(|leader| &leader.factors);
            let finished: Result<_, Stop> =
                piece::factor(&mut run, &*self.pieces[index].part, guess, Trail::default(), Resume::default());
            let mut bytes =
                postcard::to_stdvec(&Outcome(finished.ok(), run.report)).expect("plain data can be encoded");
            bytes.resize(bytes.len().next_multiple_of(8), 0);
            bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).collect()
        });
        for (&index, words) in batch.iter().zip(results) {
            let bytes: Vec<u8> = words.into_iter().flat_map(u64::to_le_bytes).collect();
            let Outcome(finished, report) =
                postcard::from_bytes(&bytes).expect("the executor returns what the job gave");
            self.finished[index] = finished;
            whole.report.absorb(report);
        }
    }
}
