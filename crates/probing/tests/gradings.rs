//! Gradings, against the exponents that they came from.

use blackbox::BlackBox;
use poly::{DenseRing, Int, Integers, Sparse};
use probing::{Context, Gradings, Peers, Report};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use vandermonde::Terms;

/// Three free exponents, and `fixed` more that are affine in those.
fn graded(rng: &mut ChaCha8Rng, fixed: usize) -> Sparse<Int> {
    let weights: Vec<[i32; 3]> = (0..fixed).map(|_| [1, rng.random_range(-2..=2), rng.random_range(-2..=2)]).collect();
    let term = |_| {
        let free = [(); 3].map(|()| rng.random_range(0..4));
        let others = weights.iter().map(|w| 12 + (0..3).map(|i| w[i] * free[i]).sum::<i32>());
        (free.into_iter().chain(others).map(|e| e as u32).collect::<Vec<_>>(), Int::from(rng.random_range(1..99)))
    };
    let f = Sparse::from_terms(3 + fixed, (0..40).map(term).collect::<Vec<_>>(), &Integers);
    let content = f.monomial_content();
    f.divide_by_monomial(&content)
}

#[test]
fn every_grading_is_found_and_its_variable_restored() {
    for seed in 0..30 {
        let (mut rng, mut report, fixed) = (ChaCha8Rng::seed_from_u64(seed), Report::default(), seed as usize % 4);
        let f = graded(&mut rng, fixed);
        let context = &mut Context::new(&mut rng, &mut report);
        let ring = DenseRing::new(context.prime(49));
        let (field, layout, candidates) = (ring.field(), f.layout(), Vec::from_iter(0..f.variables()));
        let gradings = Gradings::of_box(context, &*f.prepare(&ring), 1.0, &f.degrees(), &candidates).unwrap();
        assert_eq!(gradings.0.len(), fixed);
        let terms = Terms { layout, monomials: f.monomials() };
        assert_eq!(gradings, Gradings::of_terms(field, terms, &f.degrees(), &candidates));

        let (point, (_, mut monomials, mut values)) =
            (context.point(field, f.variables()), f.reduce(field).into_parts());
        for (monomial, value) in monomials.chunks_mut(layout.words()).zip(&mut values) {
            for slot in layout.slots().iter().filter(|slot| gradings.fix(slot.variable())) {
                *value = field.mul(*value, field.pow(point[slot.variable()], slot.get(monomial).into()));
                slot.clear(monomial);
            }
        }
        gradings.restore(Peers::ALONE, field, &point, layout, &mut monomials, &mut values).unwrap();
        assert_eq!(Sparse::from_packed(layout, monomials, values, field), f.reduce(field));
    }
}
