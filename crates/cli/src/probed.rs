//! `cmshl box`: a program with its outputs, its candidate factors and its journal.

use crate::args::{Probing, Settings};
use crate::external::External;
use crate::failure::{BAD_INPUT, Failure, UNFINISHED};
use crate::interrupt;
use crate::journal::{Head, Journal};
use crate::store::Store;
use crate::team::Team;
use cmshl::{Error, Int, Method, Options, Sparse};
use interpreter::{Goal, Outcome};
use std::ffi::OsString;
use syntax::{Kind, Symbol};

pub struct Probed {
    program: External,
    names: Vec<String>,
    /// Whether the number of outputs was given, which makes the result a list.
    is_list: bool,
    candidates: Vec<Sparse<Int>>,
}

impl Probed {
    pub fn start(program: &[OsString], names: &[String], probing: &Probing, team: &dyn Team) -> Result<Self, Failure> {
        let mut candidates = Vec::new();
        for path in &probing.candidates {
            let (origin, read) = (path.display().to_string(), team.leads().then(|| std::fs::read(path)).transpose());
            let bytes = read.map_err(|error| Failure::new(BAD_INPUT, format!("cannot read {origin}: {error}")))?;
            candidates.extend(factors_in_file(&origin, &team.broadcast(bytes.unwrap_or_default()), names)?);
        }
        for text in &probing.candidate {
            candidates.extend(factors("--candidate", text.as_bytes(), names)?);
        }
        let program = External::start(program, names.len(), probing.outputs.unwrap_or(1) as usize)?;
        Ok(Self { program, names: names.to_vec(), is_list: probing.outputs.is_some(), candidates })
    }

    /// Opens the journal, if there is a checkpoint folder, and sets the options to resume from it.
    /// `store` is the leader's.
    pub fn resume(
        &mut self,
        settings: &Settings,
        store: Option<&Store>,
        team: &dyn Team,
        options: &mut Options,
    ) -> Result<(), Failure> {
        let Some(folder) = &settings.checkpoint else { return Ok(()) };
        let open = |head| {
            let unusable = |error| format!("cannot use the checkpoint {}: {error}", folder.display());
            Journal::open(folder, head).map_err(|error| Failure::new(UNFINISHED, unusable(error)))
        };
        let head = store.map(|store| self.head(store, options)).transpose()?.flatten();
        let leaders = head.map(open).transpose()?;
        if let Some((store, journal)) = store.zip(leaders.as_ref()) {
            self.recognise(store, journal)?;
            store.await_journal();
        }
        let news = leaders.iter().flat_map(|own| [vec![u8::from(own.is_complete())], own.head().to_bytes()]);
        let news = team.broadcast(news.flatten().collect());
        let Some((&is_complete, mut head)) = news.split_first() else { return Ok(()) };
        let head = Head::read(&mut head).expect("the leader has just written it");
        (options.seed, options.resume) = (Some(head.seed), options.resume.filter(|_| is_complete == 0));
        if head.paper != (options.method == Method::Paper) {
            options.method = if head.paper { Method::Paper } else { Method::Auto };
        }
        self.program.keep(leaders.map_or_else(|| open(head), Ok)?);
        interrupt::set_resumable();
        Ok(())
    }

    /// That of the journal in the folder, or a new one. A run that began without a journal goes on without.
    fn head(&self, store: &Store, options: &Options) -> Result<Option<Head>, Failure> {
        let (variables, outputs) = (self.names.clone(), cmshl::Outputs::outputs(&self.program));
        match store.journal_head()? {
            Some(head) if (&head.variables, head.outputs) == (&variables, outputs) => Ok(Some(head)),
            Some(_) => Err(store.refuse_journal("it belongs to another input, with other variables or outputs")),
            None if options.resume.is_some() && self.is_reconstructed() => {
                Err(store.refuse("it belongs to another input, or has lost its journal"))
            }
            None => Ok(options.resume.is_none().then(|| Head {
                run: rand::random(),
                variables,
                outputs,
                seed: options.seed.unwrap_or_default(),
                paper: options.method == Method::Paper,
            })),
        }
    }

    /// Repeats one probe, since nothing else would show that the program has changed.
    fn recognise(&self, store: &Store, journal: &Journal) -> Result<(), Failure> {
        let Some(witness) = journal.witness() else { return Ok(()) };
        let mut values = vec![None; witness.values.len()];
        cmshl::Outputs::evaluate(&self.program, &witness.field, &witness.point, &mut values);
        match cmshl::Outputs::failure(&self.program) {
            Some(message) => Err(Failure::new(UNFINISHED, message)),
            None if values == witness.values => Ok(()),
            None => Err(store.refuse_journal("it belongs to another input: the program no longer gives its values")),
        }
    }

    /// Otherwise it is first taken for a polynomial.
    fn is_reconstructed(&self) -> bool {
        self.is_list || !self.candidates.is_empty()
    }

    pub fn run(&self, goal: &Goal, options: &Options) -> Result<Outcome, Error> {
        let symbols = self.names.iter().cloned().map(Symbol::Name).collect();
        interpreter::run_outputs(&self.program, &self.candidates, symbols, self.is_list, goal, options)
    }
}

/// A file has an expression or a list, or else one of those on each line.
fn factors_in_file(origin: &str, bytes: &[u8], names: &[String]) -> Result<Vec<Sparse<Int>>, Failure> {
    let lines = bytes.split(|&byte| byte == b'\n').filter(|line| !line.trim_ascii().is_empty());
    let by_line: Result<Vec<_>, _> = lines.map(|line| factors(origin, line, names)).collect();
    by_line.map(|all| all.concat()).or_else(|_| factors(origin, bytes, names))
}

/// The irreducible factors of an expression, or of all in a list.
fn factors(origin: &str, text: &[u8], names: &[String]) -> Result<Vec<Sparse<Int>>, Failure> {
    let mut reading = syntax::ReadOptions::default();
    (reading.variables, reading.expect) = (Some(names.to_vec()), Some(Kind::Expression));
    let (program, _) = syntax::read_program(text, &reading).map_err(|error| Failure::of_syntax(origin, &error))?;
    let outcome = interpreter::run(program, &Default::default(), &Default::default()).map_err(|error| match error {
        interpreter::Error::Input(error) => Failure::of_syntax(origin, &error),
        other => Failure::new(BAD_INPUT, format!("{origin}: {other}")),
    })?;
    if !outcome.symbols.iter().map(Symbol::to_string).eq(names.iter().cloned()) {
        return Err(Failure::new(
            BAD_INPUT,
            format!("{origin}: a candidate must be rational in the variables of --vars"),
        ));
    }
    Ok(outcome.answers.into_iter().flat_map(|answer| answer.factors).filter_map(|factor| factor.terms).collect())
}
