//! `cmshl`.

use crate::support::{both, field, first, implement, point, second, xyz};
use crate::use_blackbox::{Least, Most};
use blackbox::Product;
use cmshl::{BlackBox, Cause, Checkpoint, Error, Executor, Factor, FactorBox, FactorBoxes, FactorShape, Factorization};
use cmshl::{Interpolation, Limit, Method, Observer, Options, Phases, Progress, Report, Retry, Shape, Solver};
use cmshl::{StepReport, Threads};
use num_rational::BigRational;
use poly::Integers;
use std::collections::HashSet;
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::ControlFlow;
use std::sync::Mutex;

pub fn check() {
    implement!(Error, Limit, Cause => Clone + PartialEq + std::error::Error + Send + Sync);
    implement!(Error => From<Limit>);
    implement!(Limit, Cause, Method, Retry => Copy + Debug + Eq);
    implement!(Cause => Hash + Ord);
    implement!(Checkpoint, Factor, FactorShape => Clone + Debug + Eq + Send + Sync);
    implement!(Factorization, Shape, Interpolation => Clone + Debug + Send + Sync);
    implement!(Report, StepReport, Phases => Clone + Debug + Default + PartialEq + Send + Sync);
    implement!(Options, Method, Phases, Threads => Copy + Default + Send + Sync);
    implement!(FactorBoxes => Send + Sync);
    implement!(FactorBox => BlackBox);
    factoring();
    reports();
    watching();
    without_terms();
    errors();
}

fn seeded<'a>() -> Options<'a> {
    let mut options = Options::default();
    options.seed = Some(7);
    options
}

#[track_caller]
fn assert_factors(answer: Result<Factorization, Error>) -> Report {
    let Factorization { content, factors, report, .. } = answer.unwrap();
    let powers = factors.into_iter().map(|Factor { polynomial, multiplicity, .. }| (polynomial, multiplicity));
    assert_eq!(Vec::from_iter(powers), [(first(), 1i64), (second(), 1)]);
    assert_eq!(content, BigRational::from_integer(1.into()));
    report
}

struct InTurn;

impl Executor for InTurn {
    fn ranks(&self) -> usize {
        1
    }

    fn run(&self, costs: &[u64], job: &(dyn Fn(usize) -> Vec<u64> + Sync)) -> Vec<Vec<u64>> {
        (0..costs.len()).map(job).collect()
    }
}

fn factoring() {
    let Options { seed, method, solver, error_bound, certify, max_memory, max_coefficient_bits, prime_bits, .. } =
        Options::default();
    assert_eq!((seed, method, solver, certify, max_memory), (None, Method::Auto, Solver::Auto, false, None::<u64>));
    assert_eq!((error_bound, max_coefficient_bits, prime_bits), (0.5f64.powi(64), 1u64 << 17, 49u32));
    for method in [Method::Auto, Method::Paper, Method::Mtshl, Method::Wang] {
        let mut options = seeded();
        (options.method, options.certify) = (method, true);
        assert_eq!(assert_factors(cmshl::factor(&Most(both()), &options)).error_bound, 0.0);
    }
    for executor in [&InTurn as &dyn Executor, &Threads] {
        let mut options = seeded();
        (options.executor, options.solver, options.prime_bits) = (Some(executor), vandermonde::Solver::Fast, 62);
        assert_factors(cmshl::factor(&Least, &options));
        assert_eq!((executor.ranks(), executor.run(&[1, 2], &|i| vec![i as u64])), (1, vec![vec![0], vec![1]]));
    }
    assert_factors(cmshl::factor(&cmshl::from_fn(3, |field, point| Least.evaluate(field, point)), &seeded()));
}

fn reports() {
    let mut options = seeded();
    options.method = Method::Paper;
    let Report { seed, error_bound, probes, seconds, steps, retries, .. } =
        assert_factors(cmshl::factor(&Least, &options));
    assert!(seed == 7u64 && error_bound < 1e-19f64 && seconds >= 0f64 && !steps.is_empty());
    for StepReport { variable, terms, largest_system, images, probes: own, seconds, phases, failure_bound, .. } in steps
    {
        let Phases { probing, interpolation, evaluation, lifting, solving, .. } = phases;
        let (_, _): ([usize; 2], u64) = ([terms, largest_system], images);
        assert!(variable < 3usize && own <= probes);
        assert!(
            [seconds, failure_bound, probing, interpolation, evaluation, lifting, solving].iter().all(|&x| x >= 0f64)
        );
    }
    for Retry { cause, variable, .. } in retries {
        assert!(CAUSES.contains(&cause) && variable < Some(3usize));
    }
}

/// Cancels at its first chance, and keeps the checkpoint.
struct Stopper(Mutex<Option<Checkpoint>>);

impl Observer for Stopper {
    fn observe(&self, progress: &Progress) -> ControlFlow<()> {
        let Progress { variable, variables, pieces, terms, images, fraction, probes, .. } = *progress;
        let (_, _, _): (Option<usize>, usize, u64) = (variable, terms, probes);
        assert!(variables.0 <= variables.1 && pieces.0 <= pieces.1 && images.0 <= images.1 && fraction <= 1f64);
        *self.0.lock().unwrap() = Some(progress.checkpoint());
        ControlFlow::Break(())
    }
}

fn watching() {
    let (stopper, mut options) = (Stopper(Mutex::new(None)), seeded());
    options.observer = Some(&stopper);
    assert_eq!(cmshl::factor(&Least, &options).err(), Some(Error::Cancelled));

    let saved = Checkpoint::from_bytes(stopper.0.lock().unwrap().as_ref().unwrap().as_bytes().to_vec());
    let go_on = |_: &Progress| ControlFlow::Continue(());
    options.observer = Some(&go_on);
    options.resume = Some(&saved);
    assert_factors(cmshl::factor(&Least, &options));
    assert_eq!(cmshl::factor(&second(), &options).err(), Some(Error::ForeignCheckpoint));
    let damaged = Checkpoint::from_bytes(vec![1, 2, 3]);
    options.resume = Some(&damaged);
    assert!(matches!(cmshl::factor(&Least, &options), Err(Error::BadCheckpoint(why)) if !why.is_empty()));
}

fn without_terms() {
    let Shape { content, factors, report, .. } = cmshl::shape(&Least, &seeded()).unwrap();
    let shapes = factors
        .into_iter()
        .map(|FactorShape { degrees, total_degree, multiplicity, .. }| (degrees, total_degree, multiplicity));
    assert_eq!(Vec::from_iter(shapes), [(vec![1u32, 1, 0], 1u32, 1i64), (vec![1, 1, 1], 2, 1)]);
    assert!(content == None::<BigRational> && report.probes > 0);

    let boxes = cmshl::factor_boxes(&Least, &seeded()).unwrap();
    let factor = &boxes.factors()[1];
    assert_eq!((factor.multiplicity(), factor.degrees(), factor.total_degree()), (1i64, &[1u32; 3][..], 2u32));
    assert!(factor.evaluate(&field(), &point()).is_some() && boxes.probes() > boxes.report().probes);
    assert_eq!(cmshl::interpolate(factor, &seeded()).unwrap().polynomial, second());

    let scaled = both().scale(&(-3).into(), &Integers);
    let Interpolation { scale, polynomial, report, .. } = cmshl::interpolate(&scaled, &seeded()).unwrap();
    assert_eq!((scale, polynomial, report.seed), (BigRational::from_integer((-3).into()), both(), 7));
}

const CAUSES: [Cause; 8] = [
    Cause::Undefined,
    Cause::DegeneratePoint,
    Cause::NonHilbertian,
    Cause::RepeatedNode,
    Cause::SingularImage,
    Cause::WrongSupport,
    Cause::UnluckyPrime,
    Cause::Unverified,
];

fn errors() {
    let mut options = seeded();
    options.error_bound = 2.0;
    assert!(matches!(cmshl::factor(&Least, &options), Err(Error::Unsupported(_))));
    let pole = Product::new(3).times(xyz(&[]), -1);
    assert_eq!(cmshl::factor(&pole, &seeded()).err(), Some(Error::DivisionByZero));
    let (_, _, _): (u32, usize, u64) = (Limit::DEGREE, Limit::TERMS, Limit::CONTENT_BITS);

    let limits = [Limit::Degree { variable: 0 }, Limit::Terms, Limit::Content, Limit::Multiplicity];
    let others = [
        Error::NotPolynomial("a".into()),
        Error::NotDeterministic,
        Error::Box("b".into()),
        Error::Memory { terms: 1usize, needed: 2u64, allowed: 1u64 },
        Error::TooLarge { terms: 1u64, allowed: 1u64 },
    ];
    let gave_up = CAUSES.map(|cause| Error::GaveUp { attempts: 3u32, cause });
    let all = limits.map(Error::Limit).into_iter().chain(others).chain(gave_up);
    assert_eq!(HashSet::<String>::from_iter(all.map(|error| error.to_string())).len(), 17);
}
