//! Benchmark tables, the plot and the differential test: `cargo xtask --help`.

mod differential;
mod dixon;
mod measure;
mod methods;
mod page;
mod plot;
mod problems;
mod sparse;
mod toeplitz;

use clap::Parser;
use measure::Bench;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Each benchmark checks its answers, and rewrites the rows that it ran in docs/performance.md.
#[derive(Parser)]
enum Task {
    /// Toeplitz and circulant determinants, beside the published figures
    BenchToeplitz(toeplitz::Settings),
    /// Dixon and structured matrices, beside elimination with gcd cancellation
    BenchDixon(Bench),
    /// Expanded polynomials, beside FLINT and the published figures
    BenchSparse(Bench),
    /// All the approaches on the same small problems
    BenchMethods(Bench),
    /// Draw docs/toeplitz.svg from the table in docs/performance.md
    Plot,
    /// Compare random factorizations with FLINT's
    Differential {
        #[arg(long, default_value_t = 20_000)]
        count: u64,
        /// The first case
        #[arg(long, default_value_t = 0)]
        seed: u64,
    },
}

fn main() -> Result {
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))?;
    std::fs::create_dir_all(measure::FOLDER)?;
    match Task::parse() {
        Task::BenchToeplitz(settings) => toeplitz::run(&settings),
        Task::BenchDixon(bench) => dixon::run(&bench),
        Task::BenchSparse(bench) => sparse::run(&bench),
        Task::BenchMethods(bench) => methods::run(&bench),
        Task::Plot => plot::run(),
        Task::Differential { count, seed } => differential::run(seed, count),
    }
}
