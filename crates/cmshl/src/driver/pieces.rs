//! Scheduling the pieces of a box, and the part of a checkpoint that lies outside each.

use super::pool::Pool;
use super::session::Session;
use crate::api::{Checkpoint, Error, Method, Options};
use crate::checkpoint;
use crate::inspect::size::total_degree;
use crate::run::{Books, Ledger, Outside, Pause, Run, Stop, Trail, Watcher};
use crate::state::{Fingerprint, Finished, Header, Landmarks, PieceName, Resume, Snapshot, Standing};
use crate::strategy::piece::{self, ATTEMPTS, Hints, Task};
use blackbox::{BlackBox, Piece};
use probing::{Report, probe_cost};
use rand::Rng;
use std::collections::HashMap;
use std::sync::OnceLock;
use zp::Elem;

/// A piece that is factored alongside others pauses after about this many products, half a second,
/// and is then continued by all processes together.
const PAUSE_AFTER: f64 = 1e9;
/// Products that go with each value, beside the box's own.
const PROBE_OVERHEAD: f64 = 200.0;
/// Pieces that a process factors between two calls of the observer.
const BATCH: usize = 64;
/// Each state that a run is resumed from has two to this power random streams of its own.
const RESUME_STREAMS: u32 = 24;

/// What a job sends back about its piece. One that failed sends neither, and is tried again later.
struct Outcome {
    finished: Option<Finished>,
    paused: Option<Vec<u8>>,
    report: Report,
}

probing::wire_fields!(Outcome { finished, paused, report });

pub(super) struct Pieces<'a> {
    source: &'a dyn BlackBox,
    pieces: &'a [Piece<'a>],
    /// The error bound for each run on a piece.
    allowance: f64,
    /// Without the fingerprint of the whole box, which is taken only if it is needed.
    header: Header,
    /// Of each piece, and last of the whole box.
    fingerprints: Vec<OnceLock<Fingerprint>>,
    pub(super) finished: Vec<Option<Finished>>,
    /// The state of those that a checkpoint or a pause has left unfinished.
    unfinished: Vec<Resume>,
    /// The last random stream given out. A resumed run must not repeat the choices that led to its state.
    stream: u64,
    /// Whether the factors of each piece are tried on those after it.
    pub(super) shares_factors: bool,
    pool: Option<Pool>,
    /// A checkpoint of another run, which is handed on in the place of this one's.
    foreign: Option<Checkpoint>,
    /// The index of this process among those that may hold terms between them, and their number.
    place: (usize, usize),
}

impl<'a> Pieces<'a> {
    /// The pieces' results may use this `share` of the error bound between them.
    pub(super) fn new(
        session: &mut Session,
        source: &'a dyn BlackBox,
        pieces: &'a [Piece<'a>],
        share: f64,
    ) -> Result<Self, Error> {
        let saved = session.saved.take();
        let landmarks = saved.as_ref().map(|saved| saved.header.landmarks).unwrap_or_else(|| {
            session.books.run(&session.options, &[], Trail::default(), |run| Landmarks {
                field: run.working_prime(),
                offsets: run.rng.random(),
                exponent: run.rng.random(),
            })
        });
        let (seed, paper, goal) = (session.seed, session.options.method == Method::Paper, session.goal.clone());
        let mut this = Self {
            source,
            pieces,
            allowance: session.options.error_bound * share / pieces.len().max(1) as f64,
            header: Header { seed, paper, goal, variables: source.variables(), landmarks, fingerprint: [None; 2] },
            fingerprints: vec![OnceLock::new(); pieces.len() + 1],
            finished: pieces.iter().map(|_| None).collect(),
            unfinished: pieces.iter().map(|_| Resume::default()).collect(),
            stream: 0,
            shares_factors: false,
            pool: None,
            foreign: None,
            place: (session.options.peers().rank(), session.options.peers().ranks()),
        };
        // Terms are only looked at again if a checkpoint needs that; other boxes are probed now.
        for index in (0..=pieces.len()).filter(|&index| this.part(index).polynomial().is_none()) {
            this.name(index);
            session.books.report.probes += 2;
        }
        if let Some(message) = source.failure() {
            return Err(Error::Box(message));
        }
        match saved.map(|saved| (saved.probes, this.restore(saved))) {
            Some((probes, Ok(()))) => session.books.report.probes += probes,
            Some((_, Err(error))) if session.foreign.is_none() => return Err(error),
            _ => this.foreign = session.foreign.filter(|_| session.watcher.is_some()).cloned(),
        }
        Ok(this)
    }

    fn restore(&mut self, saved: Snapshot<Finished, Resume>) -> Result<(), Error> {
        if (saved.header.variables, saved.header.fingerprint) != (self.header.variables, self.name(self.pieces.len()).1)
        {
            return Err(Error::ForeignCheckpoint);
        }
        self.stream = saved.probes.wrapping_add(1) << RESUME_STREAMS;
        let mut places: HashMap<PieceName, Vec<usize>> = HashMap::new();
        (0..self.pieces.len()).rev().for_each(|index| places.entry(self.name(index)).or_default().push(index));
        let mut place = |name: PieceName| places.get_mut(&name)?.pop();
        for (name, finished) in saved.finished {
            if let Some(index) = place(name) {
                self.finished[index] = Some(finished);
            }
        }
        for (name, resume) in saved.unfinished {
            if let Some(index) = place(name) {
                self.unfinished[index] = resume;
            }
        }
        Ok(())
    }

    /// A piece; past the last, the whole box.
    fn part(&self, index: usize) -> &dyn BlackBox {
        self.pieces.get(index).map_or(self.source, |piece| &*piece.part)
    }

    fn name(&self, index: usize) -> PieceName {
        let variables = self
            .pieces
            .get(index)
            .map_or_else(|| (0..self.header.variables).collect(), |piece| piece.variables.clone());
        let fingerprint = self.fingerprints[index].get().copied();
        // Not `get_or_init`: a pass over terms uses the pool, whose jobs may ask for this name too.
        let fingerprint =
            fingerprint.unwrap_or_else(|| self.header.landmarks.fingerprint(self.part(index), &variables));
        let _ = self.fingerprints[index].set(fingerprint);
        (variables, fingerprint)
    }

    /// Whether the state outside the piece in hand has only this process's share of some terms.
    fn has_shares(&self) -> bool {
        let waiting = || self.unfinished.iter().any(|resume| resume.standing().in_shares());
        let own = || self.place.1 > 1 && (self.finished.iter().flatten().any(|piece| piece.in_shares) || waiting());
        self.foreign.as_ref().map_or_else(own, |foreign| foreign.share().is_some())
    }

    /// The checkpoint, with the piece at `current` in this standing.
    fn save(&self, current: Option<usize>, standing: Standing, probes: u64) -> Checkpoint {
        if let Some(foreign) = &self.foreign {
            return foreign.clone();
        }
        let finished = self.finished.iter().enumerate().filter_map(|(i, piece)| Some((i, piece.as_ref()?)));
        let standings = self.unfinished.iter().map(Resume::standing).enumerate().chain(current.map(|i| (i, standing)));
        checkpoint::write(&Snapshot {
            header: Header { fingerprint: self.name(self.pieces.len()).1, ..self.header.clone() },
            share: (self.has_shares() || standing.in_shares()).then_some(self.place),
            probes,
            finished: finished.map(|(i, piece)| (self.name(i), piece)).collect(),
            unfinished: standings
                .filter(|(_, standing)| standing.known.is_some())
                .map(|(i, s)| (self.name(i), s))
                .collect(),
        })
    }

    /// Does work in view of the observer, who is shown the standing of the piece at `current`.
    fn watched<T>(
        &self,
        watcher: Option<&Watcher>,
        probes: u64,
        current: Option<usize>,
        work: impl FnOnce(Trail) -> T,
    ) -> T {
        let save = |standing: Standing, probes| self.save(current, standing, probes);
        let pieces = (self.finished.iter().flatten().count(), self.pieces.len());
        let ranks = self.place.1;
        let outside = watcher.map(|watcher| Outside {
            watcher,
            pieces,
            probes,
            in_shares: self.has_shares(),
            ranks,
            save: &save,
        });
        work(Trail { outside: outside.as_ref(), ..Trail::default() })
    }

    /// Does work on the whole box.
    pub(super) fn on_whole<T>(
        &self,
        session: &mut Session,
        work: impl FnOnce(&mut Run) -> Result<T, Stop>,
    ) -> Result<T, Error> {
        let Session { options, watcher, books, .. } = session;
        let names = Vec::from_iter(0..self.header.variables);
        let outcome = self.watched(watcher.as_ref(), 0, None, |trail| books.run(options, &names, trail, work));
        outcome.map_err(|stop| self.source.failure().map_or_else(|| stop.into_error(options, 1), Error::Box))
    }

    fn books(&self, options: &Options, stream: u64) -> Books {
        Books::new(self.header.seed, stream, Ledger::new(self.allowance, options))
    }

    /// Does work on one piece with all processes, and gives its result and its chance of error.
    pub(super) fn on_piece<T>(
        &mut self,
        session: &mut Session,
        index: usize,
        attempts: u32,
        work: impl FnOnce(&mut Run, &Self) -> Result<T, Stop>,
    ) -> Result<(T, f64), Error> {
        self.stream = self.stream.wrapping_add(1);
        let (options, names) = (&session.options, &self.pieces[index].variables);
        let mut books = self.books(options, self.stream);
        let outcome = self.watched(session.watcher.as_ref(), session.books.report.probes, Some(index), |trail| {
            books.run(options, names, trail, |run| work(run, self))
        });
        let error = books.ledger.spent.error;
        session.books.report.absorb(books.into_report(names));
        Ok((outcome.map_err(|stop| stop.into_error(options, attempts))?, error))
    }

    /// Does each piece's task, if it has one and is not finished.
    pub(super) fn solve(&mut self, session: &mut Session, tasks: &[Option<Task>]) -> Result<(), Error> {
        let leaders = if session.options.field.is_none() { self.leaders(tasks) } else { vec![None; tasks.len()] };
        for followers in [false, true] {
            let waiting =
                (0..self.pieces.len()).filter(|&i| self.finished[i].is_none() && leaders[i].is_some() == followers);
            let waiting =
                Vec::from_iter(waiting.filter_map(|i| Some(Job { index: i, task: tasks[i]?, leader: leaders[i] })));
            let mut waiting = &waiting[..];
            while !waiting.is_empty() {
                // Batches grow with the pool, so that early factors are tried on most pieces.
                let known = self.finished.iter().flatten().count();
                let len = if self.shares_factors { (known / 2).clamp(2, BATCH) } else { waiting.len() };
                self.solve_jobs(session, waiting.split_off(..len.min(waiting.len())).unwrap_or_default())?;
            }
        }
        Ok(())
    }

    /// The small ones side by side, and then each of the others with all processes.
    fn solve_jobs(&mut self, session: &mut Session, jobs: &[Job]) -> Result<(), Error> {
        let quick = Vec::from_iter(jobs.iter().copied().filter(|job| self.is_quick(job.index)));
        let ranks = session.options.executor.map_or(1, |executor| executor.ranks());
        for batch in quick.chunks(BATCH * ranks).filter(|_| quick.len() > 1) {
            self.update_pool(session);
            self.solve_apart(session, batch)?;
        }
        for &job in jobs {
            if self.finished[job.index].is_none() {
                self.update_pool(session);
                let resume = std::mem::take(&mut self.unfinished[job.index]);
                let work = |run: &mut Run, this: &Self| this.run_job(run, job, resume);
                self.finished[job.index] = Some(self.on_piece(session, job.index, ATTEMPTS, work)?.0);
            }
        }
        Ok(())
    }

    fn is_quick(&self, index: usize) -> bool {
        self.pieces[index].part.cost().is_some() && self.unfinished[index].known.is_none()
    }

    /// Factors those pieces that take no more than about half a second each.
    pub(super) fn solve_small(&mut self, session: &mut Session) -> Result<(), Error> {
        let quick = (0..self.pieces.len()).filter(|&index| self.finished[index].is_none() && self.is_quick(index));
        let jobs = Vec::from_iter(quick.map(|index| Job { index, task: Task::Factors, leader: None }));
        self.solve_apart(session, &jobs)
    }

    fn update_pool(&mut self, session: &mut Session) {
        if self.shares_factors {
            let new = |run: &mut Run| Pool::new(run, self.header.variables, self.pieces.len());
            let pool = self.pool.get_or_insert_with(|| session.books.run(&session.options, &[], Trail::default(), new));
            pool.update(self.pieces, &self.finished);
        }
    }

    /// Hands over the results, and puts their chances of error on the books.
    pub(super) fn take_finished(&mut self, session: &mut Session) -> Vec<Option<Finished>> {
        session.error_bound += self.finished.iter().flatten().map(|piece| piece.error_bound).sum::<f64>();
        self.finished.iter_mut().map(Option::take).collect()
    }

    /// For each piece, an earlier one with the same task, of which it seems to be a constant multiple.
    fn leaders(&self, tasks: &[Option<Task>]) -> Vec<Option<usize>> {
        let (field, mut seen) = (&self.header.landmarks.field, HashMap::<(&[usize], Elem), usize>::new());
        let leader = |index: usize| {
            let whole = matches!(tasks[index]?, Task::Factors | Task::Terms) && self.part(index).polynomial().is_none();
            let [a, b] = self.fingerprints[index].get().filter(|_| whole)?;
            let ratio = field.div(field.from_u64((*a)?), field.from_u64((*b)?))?;
            Some(*seen.entry((&self.pieces[index].variables, ratio)).or_insert(index)).filter(|&first| first != index)
        };
        (0..self.pieces.len()).map(leader).collect()
    }

    fn run_job(&self, run: &mut Run, job: Job, resume: Resume) -> Result<Finished, Stop> {
        let leader = job.leader.filter(|_| resume.known.is_none()).and_then(|leader| self.finished[leader].as_ref());
        let leader = leader.filter(|leader| !leader.in_shares);
        let pool = self.pool.as_ref().filter(|_| leader.is_none() && resume.known.is_none());
        let some = match pool.map(|pool| pool.divisors(run, self.pieces, &self.finished, job.index)) {
            Some(Err(Stop::Retry(_))) | None => Vec::new(),
            Some(found) => found?,
        };
        let hints = Hints { all: leader.map(|leader| &leader.factors), some: &some };
        piece::solve(run, &*self.pieces[job.index].part, job.task, hints, resume)
    }

    /// Solves each piece in a job of its own. One that proves large is paused, and keeps its state.
    fn solve_apart(&mut self, session: &mut Session, batch: &[Job]) -> Result<(), Error> {
        let cost = |job: &Job| {
            let part = &self.pieces[job.index].part;
            let lines = (part.variables() as f64 + 1.0) * (total_degree(part) + 1.0);
            (part.cost().map_or(0.0, |cost| (cost.probe + cost.round + 5.0 * PROBE_OVERHEAD) * lines)) as u64
        };
        let (first_stream, options) = (self.stream.wrapping_add(1), Options { executor: None, ..session.options });
        let outcomes = self.on_whole(session, |whole| {
            whole.rest()?;
            let outside = whole.trail.outside;
            Ok(whole.share(&Vec::from_iter(batch.iter().map(cost)), |place| {
                let (job, Piece { part, variables: names, .. }) = (batch[place], &self.pieces[batch[place].index]);
                let after_probes = (PAUSE_AFTER / (probe_cost(part.cost()) + PROBE_OVERHEAD)) as u64;
                let pause = Pause { after_probes, state: OnceLock::new() };
                let mut books = self.books(&options, first_stream.wrapping_add(place as u64));
                let trail = Trail { outside, pause: Some(&pause), ..Trail::default() };
                let finished = books.run(&options, names, trail, |run| self.run_job(run, job, Resume::default())).ok();
                Ok(Outcome { finished, paused: pause.state.into_inner(), report: books.into_report(names) })
            })?)
        })?;
        self.stream = self.stream.wrapping_add(batch.len() as u64);
        for (job, Outcome { finished, paused, report }) in batch.iter().zip(outcomes) {
            self.unfinished[job.index] = paused.map(|bytes| checkpoint::read_piece(&bytes)).unwrap_or_default();
            self.finished[job.index] = finished;
            session.books.report.absorb(report);
        }
        Ok(())
    }
}

/// A piece that awaits its task.
#[derive(Clone, Copy)]
struct Job<'a> {
    index: usize,
    task: Task<'a>,
    leader: Option<usize>,
}
