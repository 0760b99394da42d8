//! The `cmshl` command: starting the process, and ending it.
//!
//! This is a library only so that the Python package can install the command. It is no stable interface.

mod args;
mod bar;
mod durable;
mod external;
mod failure;
mod input;
mod interrupt;
mod job;
mod journal;
mod memory;
mod output;
mod probed;
mod procfs;
mod render;
mod selection;
mod shares;
mod stats;
mod store;
mod team;
mod threads;
mod watch;

pub use memory::{available as memory_available, held as memory_held};

use args::{Cli, Command, Settings};
use clap::{CommandFactory, Parser};
use failure::Failure;
use output::Destination;

/// Runs the command. It takes over the process: its signals, its global pool, and on failure its exit.
pub fn main(arguments: impl IntoIterator<Item = std::ffi::OsString>) {
    memory::survive_refusals();
    let command = Cli::parse_from(arguments).command;
    let outcome = match &command {
        Command::Det(text) | Command::Factor(text) | Command::Charpoly { text, .. } => {
            threads::on_worker_stack(|| work(&command, &text.settings))
        }
        Command::Box { settings, .. } => threads::on_worker_stack(|| work(&command, settings)),
        Command::Completions { shell } => print_completions(*shell),
    };
    outcome.unwrap_or_else(|failure| failure.exit());
}

fn print_completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "cmshl", &mut script);
    output::print(&Destination::open(None)?, &|out| out.write_all(&script))
}

/// Returns only on success. A failure has to end the whole team, from the thread that joined it.
fn work(command: &Command, settings: &Settings) {
    let team = team::join(settings.mpi).unwrap_or_else(|failure| failure.exit());
    let outcome = threads::start_pool(settings.threads.map_or(team.threads(), usize::from))
        .and_then(|()| interrupt::catch(team.leads()))
        .and_then(|()| job::run(command, settings, &*team));
    match outcome {
        Ok(()) => failure::clean_up(),
        Err(failure) => team.fail(failure),
    }
}
