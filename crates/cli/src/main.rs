//! The `cmshl` command.

mod args;
#[cfg(feature = "mpi")]
mod cluster;
mod destination;
mod external;
mod failure;
mod input;
mod memory;
mod render;
mod store;
mod team;
mod watch;

use args::{Cli, Command, Settings};
use blackbox::BlackBox;
use clap::{CommandFactory, Parser};
use destination::Destination;
use failure::{BAD_INPUT, Failure, UNFINISHED};
use render::{Answer, Rendering};
use std::io::IsTerminal;
use store::Store;
use syntax::Kind;
use team::Team;

/// Deeply nested expressions are dropped recursively.
const STACK: usize = 32 << 20;

fn main() {
    let command = Cli::parse().command;
    let settings = match &command {
        Command::Det(text) | Command::Factor(text) => &text.settings,
        Command::Box { settings, .. } => settings,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "cmshl", &mut script);
            Destination::Standard.write(&|out| out.write_all(&script)).unwrap_or_else(|failure| failure.exit());
            return;
        }
    };
    let lead = || {
        let team = team::join(settings.mpi).unwrap_or_else(|failure| failure.exit());
        // The driver runs on a thread of the pool, so that N threads are N busy threads.
        let pool = rayon::ThreadPoolBuilder::new().use_current_thread().stack_size(STACK);
        let pool = pool.num_threads(settings.threads.map_or(team.threads(), usize::from)).build_global();
        watch::catch_interrupts(team.leads());
        if let Err(failure) = pool.map_err(no_threads).and_then(|()| run(&command, settings, &*team)) {
            team.fail(failure);
        }
        failure::clean_up();
    };
    std::thread::scope(|scope| {
        let started = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, lead);
        started.unwrap_or_else(|error| no_threads(error).exit());
    });
}

fn no_threads(error: impl std::fmt::Display) -> Failure {
    Failure::new(UNFINISHED, format!("cannot start the threads: {error}"))
}

fn run(command: &Command, settings: &Settings, team: &dyn Team) -> Result<(), Failure> {
    let destination = Destination::open(settings.output.as_deref().filter(|_| team.leads()))?;
    let mut options = options(settings, team);
    options.max_memory.inspect(|&limit| memory::guard(limit));
    let variables = settings
        .vars
        .as_deref()
        .map(syntax::variable_names)
        .transpose()
        .map_err(|e| Failure::of_syntax("--vars", &e))?;
    let (names, source) = match command {
        Command::Det(text) => input::read(text, Kind::Matrix, variables, team)?,
        Command::Factor(text) => input::read(text, Kind::Expression, variables, team)?,
        Command::Box { program, .. } => {
            let names = variables.unwrap_or_default();
            let failed =
                |error| Failure::new(BAD_INPUT, format!("cannot start `{}`: {error}", program[0].to_string_lossy()));
            let source: Box<dyn BlackBox> = Box::new(external::External::start(program, names.len()).map_err(failed)?);
            (names, source)
        }
        Command::Completions { .. } => unreachable!("it has no settings"),
    };

    let (store, saved) = settings
        .checkpoint
        .as_ref()
        .filter(|_| team.leads())
        .map(|folder| Store::open(folder, &names))
        .transpose()?
        .unzip();
    let saved = team.broadcast(saved.flatten().map_or(Vec::new(), |checkpoint| checkpoint.as_bytes().to_vec()));
    let saved = (!saved.is_empty()).then(|| cmshl::Checkpoint::from_bytes(saved));
    let watcher = watch::Watcher::new(&names, store.as_ref());
    (options.resume, options.observer) = (saved.as_ref(), team.leads().then_some(&watcher as _));
    let answer = match settings.shape {
        true => cmshl::shape(&*source, &options).map(Answer::Shape),
        false => cmshl::factor(&*source, &options).map(Answer::Factors),
    };
    watcher.finish().map_or(Ok(()), Err)?;
    let answer = answer.map_err(|error| match (&store, &error) {
        (Some(store), cmshl::Error::BadCheckpoint(_) | cmshl::Error::ForeignCheckpoint) => store.refuse(error),
        _ => Failure::of_run(error, &names),
    })?;
    if !team.leads() {
        return Ok(());
    }

    let rendering = Rendering { answer: &answer, names: &names, stats: settings.stats, traffic: team.traffic() };
    // mpirun gives its ranks a terminal even when its own output is piped.
    let on_terminal = matches!(destination, Destination::Standard) && std::io::stdout().is_terminal() && !settings.mpi;
    if on_terminal && answer.terms() > render::TERMINAL_TERMS {
        destination.write(&|out| rendering.summary(out))?;
        failure::note(&format!(
            "hint: {} terms are not shown on a terminal; add -o FILE, or pipe the output",
            answer.terms()
        ));
    } else {
        let whole = destination.write(&|out| rendering.write(out, settings.format))?;
        store.filter(|_| whole).inspect(Store::remove);
    }
    if settings.stats {
        failure::note(&rendering.table());
    }
    // Freeing millions of terms one by one would only delay the exit.
    std::mem::forget(answer);
    Ok(())
}

fn options<'a>(settings: &Settings, team: &'a dyn Team) -> cmshl::Options<'a> {
    let mut options = cmshl::Options::default();
    let seed = team.broadcast(settings.seed.unwrap_or_else(rand::random).to_le_bytes().into());
    options.seed = seed.try_into().ok().map(u64::from_le_bytes);
    options.method = match settings.method {
        args::Method::Auto => cmshl::Method::Auto,
        args::Method::Paper => cmshl::Method::Paper,
        args::Method::Mtshl => cmshl::Method::Mtshl,
        args::Method::Wang => cmshl::Method::Wang,
    };
    options.solver = match settings.solver {
        args::Solver::Auto => cmshl::Solver::Auto,
        args::Solver::Quadratic => cmshl::Solver::Quadratic,
        args::Solver::Fast => cmshl::Solver::Fast,
    };
    (options.certify, options.executor) = (settings.certify, team.executor());
    options.error_bound = settings.error_bound.unwrap_or(options.error_bound);
    options.max_coefficient_bits = settings.max_coefficient_bits.unwrap_or(options.max_coefficient_bits);
    options.max_memory = settings.max_memory.or_else(|| Some(memory::available()? / team.neighbours()));
    options
}
