//! What each rank does, holds and receives, for several numbers of ranks on this machine.

use crate::measure::{self, Bench, figure, seconds};
use crate::{Result, page, problems};
use std::process::Command;

const FEW_RANKS: &[usize] = &[1, 2, 4, 8];
/// This takes ten minutes and 16 GB, so it runs only when it is named.
const LARGE: &str = "toeplitz-21";
const PROBLEMS: [(&str, &[usize]); 3] = [("toeplitz-19", FEW_RANKS), ("bezout-12", FEW_RANKS), (LARGE, &[1, 64])];

pub fn run(bench: &Bench) -> Result {
    if std::env::var_os("CMSHL").is_none() {
        measure::binary()?;
        measure::succeed(Command::new(env!("CARGO")).args(["build", "--release", "--features", "cmshl-cli/mpi"]))?;
    }
    let is_wanted = |name| if name == LARGE { bench.names(name) } else { bench.wants(name) };
    for (name, counts) in PROBLEMS.into_iter().filter(|(name, _)| is_wanted(name)) {
        let (input, mut shape) = crate::research::giant(name).map_or_else(|| problems::matrix(name), Ok)?;
        for ranks in counts {
            let count = ranks.to_string();
            let launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n", &count];
            let ours = measure::launched(&launcher, &input, &["--mpi", "--threads", "1", "--no-hidden-blocks"])?;
            if shape.is_empty() {
                shape = ours.shape();
            }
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
