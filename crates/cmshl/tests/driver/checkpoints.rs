//! Stopping a run anywhere, and taking it up again.

use crate::parse::poly;
use crate::{expand, opaque, options, toeplitz};
use blackbox::{BlackBox, Product};
use cmshl::{Checkpoint, Error, Method, Progress};
use std::ops::ControlFlow;
use std::sync::Mutex;

fn all_checkpoints(source: &dyn BlackBox, method: Method) -> (cmshl::Factorization, Vec<Checkpoint>) {
    let saved = Mutex::new(Vec::new());
    let observer = |progress: &Progress| {
        saved.lock().unwrap().push(progress.checkpoint());
        ControlFlow::Continue(())
    };
    let mut options = options(1, method);
    options.observer = Some(&observer);
    let answer = cmshl::factor(source, &options).unwrap();
    (answer, saved.into_inner().unwrap())
}

fn resume(source: &dyn BlackBox, checkpoint: &Checkpoint) -> Result<cmshl::Factorization, Error> {
    let mut options = cmshl::Options::default();
    options.resume = Some(checkpoint);
    cmshl::factor(source, &options)
}

/// Calls `visit` with boxes that between them reach every kind of state: several primes, a factor
/// left to division, a fixed variable, several pieces.
fn for_each_source(mut visit: impl FnMut(&str, &dyn BlackBox, Method)) {
    let factors = [
        "x1",
        "x3*x4 + 5",
        "123456789012345678901234567890*x1*x2 + x2*x3^2 + x3*x4 + x4^2 - 1",
        "x1^2*x3 + x2*x4 + x3 + x2",
    ];
    let product = expand(3, &factors.iter().map(|f| (poly(4, f), 1)).collect());
    let terms =
        (0..300).map(|i| format!("{i}*x1^{}*x2^{}*x3^{}*x4^{}", i % 3, i % 7, i % 5, i % 11)).collect::<Vec<_>>();
    let lopsided =
        expand(1, &vec![(poly(4, &terms.join("+")), 1), (poly(4, "x1 + x2*x4 + x3"), 1), (poly(4, "x2 + 1"), 1)]);
    let (large, small) = (toeplitz(9), toeplitz(4));
    let pieces =
        Product::new(4).times(opaque(&product), 2).times(&small, -1).times(opaque(&small), 3).times(&product, 1);
    visit("toeplitz", &large, Method::Auto);
    visit("paper", &small, Method::Paper);
    visit("lopsided", &lopsided, Method::Auto);
    visit("pieces", &pieces, Method::Auto);
}

#[track_caller]
fn assert_resumes(source: &dyn BlackBox, checkpoints: &[Checkpoint], expected: &cmshl::Factorization) {
    assert!(checkpoints.len() > 3);
    for checkpoint in checkpoints {
        let answer = resume(source, checkpoint).unwrap();
        assert_eq!((&answer.content, &answer.factors), (&expected.content, &expected.factors));
        assert!(answer.report.probes < expected.report.probes * 5 / 4 + 200, "work was repeated");
    }
}

/// Checkpoints one after another, each behind its length in four bytes.
pub fn stored(name: &str) -> Vec<Checkpoint> {
    let bytes = std::fs::read(format!("{}/../../fixtures/{name}.states", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let (mut rest, mut all) = (&bytes[..], Vec::new());
    while let Some((len, after)) = rest.split_first_chunk() {
        let checkpoint;
        (checkpoint, rest) = after.split_at(u32::from_le_bytes(*len) as usize);
        all.push(Checkpoint::from_bytes(checkpoint.to_vec()));
    }
    all
}

#[test]
fn every_checkpoint_leads_to_the_same_answer() {
    for_each_source(|_, source, method| {
        let (expected, checkpoints) = all_checkpoints(source, method);
        assert_resumes(source, &checkpoints, &expected);
    });
}

#[test]
fn checkpoints_of_format_1_resume() {
    for_each_source(|name, source, method| {
        let (expected, checkpoints) = (all_checkpoints(source, method).0, stored(&format!("checkpoint-v1/{name}")));
        assert!(checkpoints.iter().all(|checkpoint| checkpoint.as_bytes()[..4] == [1, 0, 0, 0]));
        let mut steps = Vec::new();
        for checkpoint in &checkpoints {
            let answer = resume(source, checkpoint).unwrap();
            assert_eq!((&answer.content, &answer.factors), (&expected.content, &expected.factors), "{name}");
            assert_eq!(answer.report.retries, [], "{name}");
            steps.push(answer.report.steps.len());
        }
        assert!(steps[steps.len() - 1] < steps[0], "{name}: the stored steps were taken again: {steps:?}");
    });
}

/// `WRITE_FIXTURES=1 cargo test -p cmshl _resume` stores the states that a new format starts from.
#[test]
fn checkpoints_of_the_present_format_resume() {
    let (sparse, discriminant) = (crate::random_terms(1, 4, 30, 300), crate::bezout(6));
    let check = |name: &str, source: &dyn BlackBox, method: Method| {
        let ((expected, fresh), name) = (all_checkpoints(source, method), format!("checkpoint-v2/{name}"));
        if std::env::var_os("WRITE_FIXTURES").is_some() {
            let some = fresh.iter().rev().step_by(fresh.len().div_ceil(8)).rev().map(Checkpoint::as_bytes);
            let bytes = Vec::from_iter(some.flat_map(|bytes| [&(bytes.len() as u32).to_le_bytes(), bytes].concat()));
            std::fs::write(format!("{}/../../fixtures/{name}.states", env!("CARGO_MANIFEST_DIR")), bytes).unwrap();
        }
        let checkpoints = stored(&name);
        assert!(checkpoints.iter().all(|checkpoint| checkpoint.as_bytes()[..4] == [2, 0, 0, 0]));
        assert_resumes(source, &checkpoints, &expected);
    };
    for_each_source(check);
    check("interpolated", &opaque(&sparse), Method::Auto);
    check("graded", &opaque(&discriminant), Method::Auto);
}

#[test]
fn foreign_and_damaged_checkpoints_are_refused() {
    let checkpoint = all_checkpoints(&toeplitz(5), Method::Auto).1.pop().unwrap();
    assert_eq!(resume(&poly(5, "x1 + x5"), &checkpoint).unwrap_err(), Error::ForeignCheckpoint);
    for position in 0..checkpoint.as_bytes().len() {
        let mut flipped = checkpoint.as_bytes().to_vec();
        flipped[position] ^= 4;
        for bytes in [flipped, checkpoint.as_bytes()[..position].to_vec()] {
            assert!(matches!(resume(&toeplitz(5), &Checkpoint::from_bytes(bytes)), Err(Error::BadCheckpoint(_))));
        }
    }
}

#[test]
fn the_observer_can_cancel() {
    let observer =
        |progress: &Progress| if progress.terms > 100 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let mut options = options(1, Method::Auto);
    options.observer = Some(&observer);
    assert_eq!(cmshl::factor(&toeplitz(30), &options).unwrap_err(), Error::Cancelled);
}
