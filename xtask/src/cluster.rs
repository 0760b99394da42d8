//! What each rank does, holds and receives, for several numbers of ranks on this machine.

use crate::measure::{self, Bench, figure, seconds};
use crate::{Result, page, problems};
use std::process::Command;

const PROBLEMS: [&str; 2] = ["toeplitz-19", "bezout-12"];
const RANKS: [usize; 4] = [1, 2, 4, 8];

pub fn run(bench: &Bench) -> Result {
    if std::env::var_os("CMSHL").is_none() {
        measure::binary()?;
        measure::succeed(Command::new(env!("CARGO")).args(["build", "--release", "--features", "cmshl-cli/mpi"]))?;
    }
    for name in PROBLEMS.into_iter().filter(|name| bench.wants(name)) {
        let (input, shape) = crate::research::giant(name).map_or_else(|| problems::matrix(name), Ok)?;
        for ranks in RANKS {
            let count = ranks.to_string();
            let launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n", &count];
            let ours = measure::launched(&launcher, &input, &["--mpi", "--threads", "1", "--no-hidden-blocks"])?;
            measure::check(name, ours.shape(), &shape)?;
            let mpi = &ours.stats["mpi"];
            let loads = mpi["by_rank"].as_array().ok_or("the statistics have no ranks")?;
            let most = |key: &str| loads.iter().filter_map(|load| load[key].as_f64()).fold(0.0, f64::max);
            let megabytes = |key: &str| format!("{} MB", figure((most(key) / f64::from(1 << 20)).max(1.0)));
            let run = ours.stats["seconds"].as_f64().unwrap_or(0.0);
            let times = [seconds(ours.seconds), seconds(run), seconds(most("seconds"))];
            let sizes = [megabytes("peak_memory"), megabytes("bytes"), mpi["exchanges"].to_string()];
            page::write("cluster", [format!("{name}, {ranks}")].into_iter().chain(times).chain(sizes))?;
        }
    }
    Ok(())
}
