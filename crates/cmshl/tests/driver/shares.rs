//! Terms in shares, against one process that holds them all.

use crate::parse::poly;
use crate::{Powers, opaque, options, powers, random_terms, team, toeplitz};
use cmshl::{BlackBox, Checkpoint, Error, Exchange, Factorization, Method, Product, Progress};
use poly::{Int, Integers, Sparse};
use probing::Peers;
use std::ops::ControlFlow;
use std::sync::Mutex;

/// Boxes that between them are lifted and interpolated, with one prime and several, with a content
/// that is left over, and with equal factors in two pieces.
fn for_each_source(mut visit: impl FnMut(&str, &dyn BlackBox)) {
    let long = |f: Sparse<Int>| f.scale(&(Int::from(i64::MAX)), &Integers).add(&poly(4, "3*x1*x2^2 + 1"), &Integers);
    let [f, g, h] = [1, 2, 3].map(|seed| random_terms(seed, 4, 4, 100));
    let (f_long, determinant) = (long(f.clone()), toeplitz(9).without_hidden_blocks());
    let (number, content) = (poly(4, "-6"), poly(4, "x4^2 + 1"));
    let product =
        |factors: [_; 3]| factors.into_iter().fold(Product::new(4), |all, f: &Sparse<Int>| all.times(f.clone(), 1));
    let [lifted, other, with_content] = [[&f_long, &g, &number], [&g, &h, &number], [&f, &g, &content]].map(product);
    let sparse = long(random_terms(4, 4, 60, 300));
    visit("toeplitz", &determinant);
    visit("lifted", &opaque(&lifted));
    visit("content", &opaque(&with_content));
    visit("interpolated", &opaque(&sparse));
    visit("pieces", &Product::new(4).times(opaque(&lifted), 2).times(opaque(&other), -1).times(&h, 3));
}

/// The answer as rank zero would write it; the share of the terms that the fullest process has; and
/// the checkpoints of each common call that was in shares, by rank.
fn in_a_team(
    ranks: usize,
    source: &dyn BlackBox,
    keep_shares: bool,
    resume: Option<&[Checkpoint]>,
) -> (Factorization, f64, Vec<Vec<Checkpoint>>) {
    let mut all = team::run(ranks, |member| {
        let saved = Mutex::new(Vec::new());
        let observer = |progress: &Progress| {
            saved.lock().unwrap().extend((progress.is_common && progress.in_shares).then(|| progress.checkpoint()));
            ControlFlow::Continue(())
        };
        let own = resume.map(|shares| Checkpoint::from_shares(shares.to_vec(), member.rank(), ranks).unwrap());
        let mut options = options(5, Method::Auto);
        (options.executor, options.keep_shares, options.resume) = (Some(member as _), keep_shares, own.as_ref());
        options.observer = resume.is_none().then_some(&observer as _);
        let mut answer = cmshl::factor(source, &options).unwrap();
        let held: usize = answer.factors.iter().map(|f| f.polynomial.len()).sum();
        for factor in answer.factors.iter_mut().filter(|factor| factor.whole.is_some()) {
            let dealt = cmshl::terms_in_order(&factor.polynomial, member);
            let (befores, runs): (Vec<usize>, Vec<Sparse<Int>>) =
                dealt.flat_map(|own| Peers::of(Some(member)).gather(own)).unzip();
            let mut order = Vec::new();
            for (before, run) in befores.into_iter().zip(&runs) {
                assert_eq!(before, order.len());
                order.extend((0..run.len()).map(|term| run.exponents(term)));
            }
            assert!(order.is_sorted_by(|a, b| a > b));
            factor.polynomial = Sparse::sum(source.variables(), &runs, &Integers);
            let whole = factor.whole.take().unwrap();
            assert_eq!((whole.terms, whole.degrees), (order.len(), factor.polynomial.degrees()));
        }
        (answer, held, saved.into_inner().unwrap())
    });
    let fullest = all.iter().map(|(_, held, _)| *held).max().unwrap();
    let calls = (0..all[0].2.len()).map(|call| all.iter().map(|(_, _, saved)| saved[call].clone()).collect()).collect();
    let answer = all.swap_remove(0).0;
    let terms: usize = answer.factors.iter().map(|f| f.polynomial.len()).sum();
    (answer, fullest as f64 / terms as f64, calls)
}

fn parts(answer: &Factorization) -> (String, Powers) {
    (answer.content.to_string(), powers(answer))
}

#[test]
fn any_number_of_processes_finds_the_same_factors() {
    for_each_source(|name, source| {
        let expected = parts(&cmshl::factor(source, &options(1, Method::Auto)).unwrap());
        for (ranks, keep_shares) in [(2, true), (3, true), (4, true), (2, false)] {
            let (answer, fullest, calls) = in_a_team(ranks, source, keep_shares, None);
            assert!(parts(&answer) == expected && !calls.is_empty(), "{name} on {ranks}");
            assert_eq!(answer.report.retries, [], "{name} on {ranks}");
            if ["toeplitz", "interpolated"].contains(&name) && ranks == 4 {
                assert!(fullest < 0.5, "{name}: one of four holds {fullest}");
            }
            assert!(keep_shares || fullest == 1.0);
        }
    });
}

#[test]
fn shares_resume_on_any_number_of_processes() {
    for_each_source(|name, source| {
        let (expected, _, calls) = in_a_team(2, source, true, None);
        for (index, shares) in calls.iter().enumerate().rev().step_by(calls.len().div_ceil(6)) {
            for ranks in [2, [1, 3][index % 2]] {
                let (answer, ..) = in_a_team(ranks, source, true, Some(shares));
                assert!(parts(&answer) == parts(&expected), "{name}: call {index} on {ranks}");
                assert_eq!(answer.report.retries, [], "{name}: call {index} on {ranks}");
            }
        }
    });
}

#[test]
fn a_share_alone_is_refused() {
    let source = toeplitz(9).without_hidden_blocks();
    let calls = in_a_team(2, &source, true, None).2;
    let (first, last) = (&calls[0], &calls[calls.len() - 1]);
    assert_eq!(last[1].share(), Some((1, 2)));
    let mut options = options(1, Method::Auto);
    options.resume = Some(&last[0]);
    assert!(matches!(cmshl::factor(&source, &options), Err(Error::BadCheckpoint(_))));
    for shares in [vec![last[0].clone()], vec![first[0].clone(), last[1].clone()]] {
        assert!(matches!(Checkpoint::from_shares(shares, 0, 1), Err(Error::BadCheckpoint(_))));
    }
}

#[test]
fn bad_luck_in_shares_is_retried_by_all() {
    let source = toeplitz(8).without_hidden_blocks();
    let expected = parts(&cmshl::factor(&source, &options(1, Method::Auto)).unwrap());
    let retries = team::run(2, |member| {
        let with_seed = |seed| {
            let mut options = options(seed, Method::Auto);
            (options.executor, options.prime_bits) = (Some(member as _), 14);
            let answer = cmshl::factor(&source, &options).unwrap();
            assert!(parts(&answer) == expected);
            answer.report.retries.len()
        };
        (0..8).map(with_seed).sum::<usize>()
    });
    assert!(retries[0] > 0 && retries[0] == retries[1]);
}

/// The states of two processes, one after another for each call; see `checkpoints.rs`.
#[test]
fn stored_shares_resume() {
    for_each_source(|name, source| {
        let name = format!("checkpoint-v2/shares-{name}");
        if name.ends_with("content") || name.ends_with("pieces") {
            return;
        } else if std::env::var_os("WRITE_FIXTURES").is_some() {
            let calls = in_a_team(2, source, true, None).2;
            let some = calls.iter().rev().step_by(calls.len().div_ceil(3)).flatten().map(Checkpoint::as_bytes);
            let bytes = Vec::from_iter(some.flat_map(|bytes| [&(bytes.len() as u32).to_le_bytes(), bytes].concat()));
            std::fs::write(format!("{}/../../fixtures/{name}.states", env!("CARGO_MANIFEST_DIR")), bytes).unwrap();
        }
        let expected = parts(&cmshl::factor(source, &options(1, Method::Auto)).unwrap());
        for shares in crate::checkpoints::stored(&name).chunks(2) {
            for ranks in [1, 2] {
                let (answer, ..) = in_a_team(ranks, source, true, Some(shares));
                assert!(parts(&answer) == expected && answer.report.retries.is_empty(), "{name} on {ranks}");
            }
        }
    });
}
