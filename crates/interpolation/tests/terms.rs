//! Every method, against the terms that the box was made from.

use blackbox::{BlackBox, Cost, Prepared, Undefined};
use interpolation::state::State;
use interpolation::{Problem, Search};
use poly::{DenseRing, Int, Integers, Sparse};
use probing::{Cause, Context, Moment, Report, Stop};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::ops::ControlFlow;
use std::sync::Mutex;
use vandermonde::Terms;
use zp::Elem;

fn with_exponents(
    rng: &mut ChaCha8Rng,
    terms: usize,
    mut exponents: impl FnMut(&mut ChaCha8Rng) -> Vec<u32>,
) -> Sparse<Int> {
    let terms: Vec<_> = (0..terms).map(|_| (exponents(rng), Int::from(rng.random_range(1..999)))).collect();
    let f = Sparse::from_terms(terms[0].0.len(), terms, &Integers);
    let content = f.monomial_content();
    f.divide_by_monomial(&content)
}

fn random(rng: &mut ChaCha8Rng, terms: usize, variables: usize, degree: u32, stride: u32) -> Sparse<Int> {
    with_exponents(rng, terms, |rng| (0..variables).map(|_| stride * rng.random_range(0..=degree)).collect())
}

/// A box that says that its values are dear, so that they are spared.
struct Dear<'a>(Box<dyn Prepared + 'a>);

impl Prepared for Dear<'_> {
    fn ring(&self) -> &DenseRing {
        self.0.ring()
    }
    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        self.0.values(points, out)
    }
    fn round(&self, start: &[Elem], twist: &[u32], out: &mut [Elem]) -> Result<(), Undefined> {
        self.0.round(start, twist, out)
    }
    fn round_cost(&self) -> Option<Cost> {
        Some(Cost { probe: 1000.0, round: 0.0 })
    }
}

/// The probes for each term of a search, and of a second pass with the support known.
fn probes_a_term(f: &Sparse<Int>, seed: u64, bits: u32) -> Result<[f64; 2], Stop> {
    let (mut rng, mut report) = (ChaCha8Rng::seed_from_u64(seed), Report::default());
    let ring = DenseRing::new(interpolation::prime(&mut rng, bits));
    let (prepared, degrees, expected) = (Dear(f.prepare(&ring)), f.degrees(), f.reduce(ring.field()));
    let mut problem = Problem::new(&prepared, &degrees);
    problem.homogeneous = matches!(f.total_degrees(), (least, most) if least == most);
    let context = &mut Context::new(&mut rng, &mut report);
    assert_eq!(interpolation::interpolate(context, problem)?, expected, "seed {seed}");
    let searching = context.report.probes;
    let support = Terms { layout: f.layout(), monomials: f.monomials() };
    assert_eq!(interpolation::with_support(context, problem, support, None, None)?, expected.coefficients());
    if f.len() < 50 && degrees.iter().sum::<u32>() < 1000 {
        let mut report = Report::default();
        assert_eq!(interpolation::zippel(&mut Context::new(context.rng, &mut report), problem)?, expected);
    }
    Ok([searching, context.report.probes - searching].map(|probes| probes as f64 / f.len() as f64))
}

#[test]
fn random_polynomials_come_back() {
    for seed in 0..400 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let terms = 1 << rng.random_range(0..9);
        let (variables, degree) = ([1, 2, 3, 8, 40][seed as usize % 5], [1, 2, 7, 300][seed as usize % 4]);
        let f = random(rng, terms, variables, degree, [1, 1, 1, 2, 3, 4, 32][seed as usize % 7]);
        probes_a_term(&f, seed, [40, 49, 62][seed as usize % 3]).unwrap_or_else(|stop| panic!("{seed}: {stop:?}"));
    }
}

#[test]
fn a_term_takes_about_three_probes_and_then_about_one() {
    for (seed, (terms, variables, degree, stride)) in
        (0..).zip([(3000, 9, 7, 1), (4500, 9, 7, 2), (7000, 30, 1, 1), (12_000, 5, 99, 1), (15_000, 3, 22, 1)])
    {
        let f = random(&mut ChaCha8Rng::seed_from_u64(seed), terms, variables, degree, stride);
        let [searching, refitting] = probes_a_term(&f, seed, 49).unwrap();
        assert!(searching < 3.3 && refitting < 2.0, "{terms} terms: {searching} and {refitting}");
    }
}

/// Five variables follow from the others, without which the exponents would need two words.
#[test]
fn gradings_save_a_word() {
    let f = with_exponents(&mut ChaCha8Rng::seed_from_u64(1), 60_000, |rng| {
        let free: Vec<u32> = (0..10).map(|_| rng.random_range(0..16)).collect();
        free.iter().copied().chain(free.chunks(2).map(|pair| 30 - pair[0] - pair[1])).collect()
    });
    let [searching, _] = probes_a_term(&f, 1, 49).unwrap();
    assert!(searching < 3.4, "{searching}");
}

/// The numbers nearly fill the group, so that crowded cells often pass for single terms.
#[test]
fn false_terms_cancel() {
    for seed in 0..300 {
        let f = with_exponents(&mut ChaCha8Rng::seed_from_u64(seed), 40, |rng| {
            let free: Vec<u32> = (0..13).map(|_| rng.random_range(0..8)).collect();
            [91 - free.iter().sum::<u32>()].into_iter().chain(free).collect()
        });
        probes_a_term(&f, seed, 40).unwrap();
    }
}

#[test]
fn exponents_that_defeat_the_hashing_are_reported() {
    let mut first = true;
    let f = with_exponents(&mut ChaCha8Rng::seed_from_u64(1), 3000, |rng| {
        let odd = u32::from(std::mem::take(&mut first));
        (0..6).map(|_| (rng.random_range(0..8) << 20) + odd).collect()
    });
    assert_eq!(probes_a_term(&f, 1, 49), Err(Stop::Retry(Cause::WrongSupport)));
}

#[test]
fn a_missing_monomial_is_noticed() {
    let (mut rng, mut report) = (ChaCha8Rng::seed_from_u64(1), Report::default());
    let f = random(&mut rng, 500, 4, 9, 1);
    let ring = DenseRing::new(interpolation::prime(&mut rng, 49));
    let (prepared, degrees) = (f.prepare(&ring), f.degrees());
    let support = Terms { layout: f.layout(), monomials: &f.monomials()[1..] };
    let context = &mut Context::new(&mut rng, &mut report);
    let outcome = interpolation::with_support(context, Problem::new(&*prepared, &degrees), support, None, None);
    assert_eq!(outcome, Err(Stop::Retry(Cause::WrongSupport)));
}

#[test]
fn a_search_resumes_from_every_state() {
    for (terms, variables, degree) in [(900, 6, 9), (900, 30, 9), (900, 2, 24)] {
        let (mut rng, mut report) = (ChaCha8Rng::seed_from_u64(1), Report::default());
        let f = random(&mut rng, terms, variables, degree, 1);
        let ring = DenseRing::new(interpolation::prime(&mut rng, 49));
        let (prepared, degrees, states) = (f.prepare(&ring), f.degrees(), Mutex::new(Vec::new()));
        let (problem, context) = (Problem::new(&*prepared, &degrees), &mut Context::new(&mut rng, &mut report));
        let watch = |state: &State, _: Moment| {
            states.lock().unwrap().push(state.clone());
            ControlFlow::Continue(())
        };
        Search::new(context, problem).unwrap().finish(context, Some(&watch)).unwrap();
        for state in states.into_inner().unwrap() {
            assert_eq!(Search::resume(problem, state).finish(context, None).unwrap(), f.reduce(ring.field()));
        }
    }
}
