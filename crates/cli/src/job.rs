//! One run, from the input to the result.

use crate::args::{self, Command, Settings};
use crate::failure::{self, BAD_INPUT, Failure};
use crate::interrupt::{self, Stage};
use crate::output::{Delivered, Delivery, Destination};
use crate::probed::Probed;
use crate::render::Rendering;
use crate::shares::{self, Shares};
use crate::store::Store;
use crate::team::{Messages, Team};
use crate::watch::{Follower, Watcher};
use crate::{input, memory, selection, stats};
use cmshl::{Checkpoint, Error, Options};
use interpreter::{Goal, Outcome, Request};
use syntax::{Kind, Program, Symbol};

pub fn run(command: &Command, settings: &Settings, team: &dyn Team) -> Result<(), Failure> {
    let destination = Destination::open(settings.output.as_deref().filter(|_| team.leads()))?;
    let options = options(settings, team);
    options.max_memory.map_or(Ok(()), memory::guard)?;
    let (names, mut source) = open_source(command, settings, team)?;
    let mut request = Request::default();
    request.without_hidden_blocks = settings.no_hidden_blocks;
    request.goal = match selection::read(&settings.selection, &names)? {
        Some(selection) => Goal::Selected(selection),
        None if settings.shape => Goal::Shape,
        None if settings.expand => Goal::Expansion,
        None => Goal::Factors,
    };
    let (store, saved) = open_checkpoint(settings, &names, team)?;
    let mut options: Options = options;
    options.resume = saved.as_ref();
    match &mut source {
        Source::External(source) => source.resume(settings, store.as_ref(), team, &mut options)?,
        Source::Text(..) => store.iter().try_for_each(Store::expect_no_journal)?,
    }

    let job = Job { request: &request, settings, team, names: &names, store: store.as_ref() };
    let outcome = job.compute(source, options)?;
    team.tally();
    let shares = Shares::of(&outcome, team.executor());
    if team.leads() {
        job.hand_over(&outcome, shares, &destination)?;
        shares.into_iter().for_each(Shares::dismiss);
    } else {
        Rendering { outcome: &outcome, shares, stats: false, traffic: None }.assist(settings.format);
    }
    // Freeing millions of terms one by one would only delay the exit.
    std::mem::forget(outcome);
    Ok(())
}

/// What is to be factored.
enum Source {
    /// With what messages call it.
    Text(String, Box<Program>),
    External(Box<Probed>),
}

/// The names of the variables, and the input.
fn open_source(command: &Command, settings: &Settings, team: &dyn Team) -> Result<(Vec<String>, Source), Failure> {
    let variables = settings.vars.as_deref().map(|list| variable_names("--vars", list)).transpose()?;
    let (origin, program) = match command {
        Command::Det(text) => input::read(text, Kind::Matrix, variables, team)?,
        Command::Factor(text) => input::read(text, Kind::Expression, variables, team)?,
        Command::Charpoly { variable, text } => match &variable_names("--variable", variable)?[..] {
            [name] => input::charpoly(text, name, variables, team)?,
            _ => return Err(Failure::new(BAD_INPUT, "--variable takes one name")),
        },
        Command::Box { program, probing, .. } => {
            let names = variables.unwrap_or_default();
            return Probed::start(program, &names, probing, team)
                .map(|source| (names, Source::External(source.into())));
        }
        Command::Completions { .. } => unreachable!("it has no settings"),
    };
    Ok((program.variables.iter().map(Symbol::to_string).collect(), Source::Text(origin, Box::new(program))))
}

fn variable_names(option: &str, list: &str) -> Result<Vec<String>, Failure> {
    syntax::variable_names(list).map_err(|error| {
        // A reader that cannot start takes nothing for a name, and then that is the cause to give.
        let broken = syntax::read(b"x", &Default::default()).err();
        Failure::of_syntax(option, &broken.unwrap_or(error))
    })
}

/// The leader's store, and what it holds, on every process.
fn open_checkpoint(
    settings: &Settings,
    names: &[String],
    team: &dyn Team,
) -> Result<(Option<Store>, Option<Checkpoint>), Failure> {
    let folder = settings.checkpoint.as_ref().filter(|_| team.leads());
    let store = folder.map(|folder| Store::open(folder, names)).transpose()?;
    let saved = store.as_ref().map(Store::load).transpose()?.flatten();
    let saved = saved.unwrap_or(Checkpoint::from_bytes(Vec::new()));
    let count = team.broadcast(saved.share().map_or(Vec::new(), |(_, count)| count.to_le_bytes().into()));
    let saved = match count.try_into() {
        Ok(count) => shares::load(Messages::of(team.executor()), store.as_ref(), saved, usize::from_le_bytes(count))?,
        Err(_) => Checkpoint::from_bytes(team.broadcast(saved.as_bytes().to_vec())),
    };
    if saved.as_bytes().is_empty() {
        return Ok((store, None));
    }
    interrupt::set_resumable();
    Ok((store, Some(saved)))
}

struct Job<'a> {
    request: &'a Request,
    settings: &'a Settings,
    team: &'a dyn Team,
    names: &'a [String],
    store: Option<&'a Store>,
}

impl Job<'_> {
    fn compute(&self, source: Source, options: Options) -> Result<Outcome, Failure> {
        // Shares are saved by all processes together.
        let messages = Messages::of(self.team.executor()).filter(|_| self.settings.checkpoint.is_some());
        let stats = self.settings.stats && self.team.leads();
        let watcher = Watcher::start(self.names, self.store, messages, options.max_memory, stats);
        let (mut options, follower): (Options, _) = (options, messages.map(Follower));
        options.observer = if self.team.leads() { Some(&watcher) } else { follower.as_ref().map(|own| own as _) };
        let answer = match source {
            Source::Text(origin, program) => {
                interpreter::run(*program, self.request, &options).map_err(|error| match error {
                    interpreter::Error::Input(error) => Failure::of_syntax(&origin, &error),
                    interpreter::Error::Run(error) => self.explain(error),
                    other => Failure::new(BAD_INPUT, other),
                })
            }
            Source::External(source) => source.run(&self.request.goal, &options).map_err(|error| self.explain(error)),
        };
        let ending = watcher.finish();
        answer.map_err(|failure| {
            let failure = ending.failure.unwrap_or(failure);
            let report = ending.report.filter(|_| self.settings.stats && failure.status != BAD_INPUT);
            failure.after(report.map(|report| stats::so_far(&report, self.names, self.team.traffic())))
        })
    }

    fn explain(&self, error: Error) -> Failure {
        match (&error, self.store) {
            (Error::BadCheckpoint(_) | Error::ForeignCheckpoint, Some(store)) => store.refuse(error),
            (Error::Cancelled, _) => interrupt::stopped(),
            // A batch system signals every process of a job, the box's program among them.
            (Error::Box(_), _) if interrupt::requested() => interrupt::unsaved(),
            _ => Failure::of_run(error, self.names),
        }
    }

    /// Writes the result and the statistics. Only then may the checkpoint go.
    fn hand_over(&self, outcome: &Outcome, shares: Option<Shares>, destination: &Destination) -> Result<(), Failure> {
        let Self { settings, store, team, .. } = *self;
        let table =
            || settings.stats.then(|| stats::finished(&outcome.report, &outcome.names_in_report, team.traffic()));
        // A file is worth finishing, whereas a pipe or a terminal may never take the rest.
        let grace = if destination.is_file() { interrupt::TO_SAVE } else { interrupt::TO_STOP };
        interrupt::enter(Stage { grace, stats: table().map(|table| Box::new(move || table.clone()) as _) });

        // mpirun gives its ranks a terminal even when its own output is piped.
        let on_terminal = destination.is_terminal() && !settings.mpi;
        let delivery = Delivery { destination, format: settings.format, on_terminal, synced: store.is_some() };
        let rendering = Rendering { outcome, shares, stats: settings.stats, traffic: team.traffic() };
        let delivered = delivery.deliver(&rendering).map_err(|failure| failure.after(table()))?;

        interrupt::enter(Stage { grace: interrupt::TO_STOP, stats: None });
        if let (Delivered::Whole, Some(store)) = (delivered, store) {
            store.remove();
        }
        outcome.notes.iter().for_each(|note| failure::note(&format!("note: {note}")));
        if let Some(left_out) = rendering.left_out().filter(|_| settings.format != args::Format::Json) {
            failure::note(&left_out);
        }
        if let Some(table) = table() {
            failure::note(&table);
        }
        Ok(())
    }
}

fn options<'a>(settings: &Settings, team: &'a dyn Team) -> Options<'a> {
    let mut options = Options::default();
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
    options.keep_shares = true;
    options.error_bound = settings.error_bound.unwrap_or(options.error_bound);
    options.max_coefficient_bits = settings.max_coefficient_bits.unwrap_or(options.max_coefficient_bits);
    options.max_memory = settings.max_memory.or_else(|| Some(memory::available()? / team.neighbours()));
    options
}
