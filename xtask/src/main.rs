//! Benchmark tables, the plot and the differential test: `cargo xtask --help`.

mod arm;
mod cluster;
mod differential;
mod dixon;
mod equations;
mod measure;
mod methods;
mod page;
mod plot;
mod problems;
mod rational;
mod research;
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
    /// Determinants from research, beside FLINT's expansion and its factoring
    BenchResearch(Bench),
    /// Rational functions from an opaque box, by their probes
    BenchRational(Bench),
    /// Operations and number fields, beside FLINT and Singular
    BenchEquations(Bench),
    /// The work, the memory and the traffic of each of 1, 2, 4 and 8 ranks; needs MPI
    BenchCluster(Bench),
    /// All the approaches on the same small problems
    BenchMethods(Bench),
    /// Draw docs/toeplitz.svg from the table in docs/performance.md
    Plot,
    /// Compare answers with those of FLINT and Singular, and list the inputs on which we are slow
    Differential(differential::Settings),
    /// Build the kernels' tests for 64-bit ARM, and run them under emulation (on Debian)
    TestArm(arm::Settings),
}

fn main() -> Result {
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))?;
    std::fs::create_dir_all(measure::FOLDER)?;
    match Task::parse() {
        Task::BenchToeplitz(settings) => toeplitz::run(&settings),
        Task::BenchDixon(bench) => dixon::run(&bench),
        Task::BenchSparse(bench) => sparse::run(&bench),
        Task::BenchResearch(bench) => research::run(&bench),
        Task::BenchRational(bench) => rational::run(&bench),
        Task::BenchEquations(bench) => equations::run(&bench),
        Task::BenchCluster(bench) => cluster::run(&bench),
        Task::BenchMethods(bench) => methods::run(&bench),
        Task::Plot => plot::run(),
        Task::Differential(settings) => differential::run(&settings),
        Task::TestArm(settings) => arm::run(&settings),
    }
}
