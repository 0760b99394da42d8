//! Operations and number fields, beside FLINT, Singular, and like problems over the rationals.

use crate::measure::{self, Bench, figure, seconds};
use crate::{Result, page};

pub fn run(bench: &Bench) -> Result {
    let (mut python, limit) = (measure::python()?, bench.peer_timeout);
    python.args(["xtask/python/equations.py", &measure::binary()?, &limit.to_string()]);
    let output = python.stderr(std::process::Stdio::inherit()).output()?;
    for line in String::from_utf8(output.stdout)?.lines() {
        let [name, ours, other, theirs] = Vec::from_iter(line.split('\t'))[..] else { return Err(line.into()) };
        let ours: f64 = ours.parse()?;
        let compared = match theirs.parse::<f64>() {
            _ if other.is_empty() => Default::default(),
            Ok(theirs) => [seconds(theirs), figure(theirs / ours)],
            Err(_) => [format!("over {limit} s"), format!("over {}", figure(limit as f64 / ours))],
        };
        page::write("equations", [name.into(), seconds(ours), other.into()].into_iter().chain(compared))?;
    }
    if output.status.success() { Ok(()) } else { Err("the benchmark has failed".into()) }
}
