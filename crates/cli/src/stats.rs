//! The table of `--stats`.

use crate::memory;
use crate::team::{Load, Traffic};
use cmshl::{ExpansionReport, Phases, Report};

const HEADING: &str =
    "variable      terms    images      probes  seconds |     box  interp    eval    lift   solve | P(retry)\n";

/// The name of a variable of a run. Those past the input's stand for angles.
pub fn name(names: &[String], variable: usize) -> &str {
    names.get(variable).map_or("an angle", String::as_str)
}

/// The table of a run that has an answer.
pub fn finished(report: &Report, names: &[String], traffic: Option<Traffic>) -> String {
    format!("{}, error bound {:.1e}", so_far(report, names, traffic), report.error_bound)
}

/// The table of any run. The phases are summed over threads.
pub fn so_far(report: &Report, names: &[String], traffic: Option<Traffic>) -> String {
    let mut text = HEADING.to_string();
    for step in &report.steps {
        let Phases { probing, interpolation, evaluation, lifting, solving, .. } = step.phases;
        let phases = [probing, interpolation, evaluation, lifting, solving].map(|s| format!(" {s:7.3}")).concat();
        let (name, bound) = (name(names, step.variable), step.failure_bound);
        text += &format!(
            "{name:8} {:10} {:9} {:11} {:8.3} |{phases} | <{bound:.0e}\n",
            step.terms, step.images, step.probes, step.seconds
        );
    }
    for expansion in &report.expansions {
        let (name, ExpansionReport { terms, probes, seconds, .. }) =
            (if expansion.by_box { "(expand)" } else { "(interp)" }, expansion);
        text += &format!("{name:8} {terms:10} {:9} {probes:11} {seconds:8.3} |\n", "");
    }
    for retry in &report.retries {
        text += &format!("retried {}: {}\n", retry.variable.map_or("an attempt", |v| name(names, v)), retry.cause);
    }
    if let Some(Traffic { ranks, exchanges, bytes, seconds, by_rank }) = traffic {
        text +=
            &format!("{ranks} ranks shared {seconds:.3} s of work, in {exchanges} exchanges of {bytes} bytes in all\n");
        for (rank, Load { seconds, peak_memory, bytes }) in by_rank.into_iter().enumerate() {
            text += &format!(
                "rank {rank}: {seconds:.3} s of work, {} MB, {} MB received\n",
                peak_memory >> 20,
                bytes >> 20
            );
        }
    }
    format!("{text}{}, seed {}", totals(report.probes, report.seconds), report.seed)
}

/// How the table's last line starts.
pub fn totals(probes: u64, seconds: f64) -> String {
    let memory = memory::peak().map_or(String::new(), |bytes| format!(", {} MB", bytes >> 20));
    format!("{probes} probes, {seconds:.3} s{memory}")
}
