//! Dixon and structured matrices.

use crate::measure::{self, Bench, Shape, seconds};
use crate::{Result, page, problems};
use std::path::PathBuf;

/// With the published seconds, on the authors' own matrices.
const PROBLEMS: [(&str, Option<f64>); 8] = [
    ("heron3d", Some(0.685)),
    ("heron4d", Some(43.809)),
    ("heron5d", Some(155_054.0)),
    ("robotarms_b1", Some(169.851)),
    ("robotarms_b2", Some(1083.335)),
    ("robotarms_t1", Some(350.809)),
    ("vandermonde-40", Some(9057.977)),
    ("blocks-8", None),
];

fn fixture(name: &str) -> Result<(PathBuf, Shape)> {
    let path = PathBuf::from(format!("fixtures/matrices/{name}.matrix"));
    let answer: serde_json::Value = serde_json::from_slice(&std::fs::read(path.with_extension("json"))?)?;
    let factors: Vec<(String, i64)> = serde_json::from_value(answer["factors"].clone())?;
    Ok((
        path,
        factors.into_iter().map(|(f, multiplicity)| (f[1..].matches(['+', '-']).count() + 1, multiplicity)).collect(),
    ))
}

pub fn run(bench: &Bench) -> Result {
    for (name, published) in PROBLEMS.into_iter().filter(|(name, _)| bench.wants(name)) {
        let (input, shape) = if name.contains('-') { problems::matrix(name)? } else { fixture(name)? };
        let ours = measure::process(&input, &[], &shape)?;
        let own = [name.into(), ours.probes(), seconds(ours.seconds)];
        page::write(
            "dixon",
            own.into_iter()
                .chain(bench.peer("cancel", &[input], ours.seconds)?)
                .chain([published.map(seconds).unwrap_or_default()]),
        )?;
    }
    Ok(())
}
