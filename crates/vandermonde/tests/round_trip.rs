//! Every evaluator against term-by-term sums, and every solver against the evaluators.

use poly::{DenseRing, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use vandermonde::{Error, Interpolator, Sequence, Solver, System, Terms, evaluate};
use zp::{Elem, Field};

fn rings(rng: &mut ChaCha8Rng) -> [DenseRing; 3] {
    let vector = zp::prime::random(rng, 49, 26);
    [vector, vector.without_vectors(), Field::new((1 << 62) - 57).unwrap()].map(DenseRing::new)
}

fn random(field: &Field, rng: &mut ChaCha8Rng, len: usize) -> Vec<Elem> {
    (0..len).map(|_| field.random_nonzero(rng)).collect()
}

fn naive(field: &Field, nodes: &[Elem], coefficients: &[Elem], len: usize) -> Vec<Elem> {
    let mut values = vec![Elem::ZERO; len];
    for (&node, &c) in nodes.iter().zip(coefficients) {
        values.iter_mut().zip(field.powers(node)).for_each(|(v, power)| *v = field.mul_add(c, power, *v));
    }
    values
}

#[test]
fn systems_invert_evaluation() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for ring in rings(rng) {
        let field = ring.field();
        for len in [0, 1, 2, 31, 32, 33, 64, 65, 255, 256, 257, 700, 2500] {
            let (mut nodes, coefficients) = (random(field, rng, len), random(field, rng, len));
            nodes.iter_mut().take(1).for_each(|node| *node = Elem::ZERO);
            let values = naive(field, &nodes, &coefficients, 4 * len + 400);
            for count in [0, 7, 330, len, values.len()] {
                assert_eq!(evaluate(&ring, &nodes, &coefficients, count), values[..count], "{len} terms");
            }
            for solver in [Solver::Auto, Solver::Quadratic, Solver::Fast] {
                let system = System::new(&ring, &nodes, solver).unwrap();
                assert_eq!(system.solve(&values[..len + 2]).unwrap(), coefficients);
                assert_eq!(system.extend(&values[..len + 1], values.len() - len - 1).unwrap(), values[len + 1..]);
                let mut wrong = values[..len + 1].to_vec();
                wrong[len] = field.add(wrong[len], field.one());
                assert_eq!(system.solve(&wrong), Err(Error::Inconsistent));
                if len > 1 {
                    assert_eq!(system.solve(&values[..len - 1]), Err(Error::TooFewValues));
                    let repeated = [&nodes[..], &nodes[1..2]].concat();
                    assert_eq!(System::new(&ring, &repeated, solver).err(), Some(Error::RepeatedNode));
                }
            }
        }
    }
}

#[test]
fn sequences_evaluate_and_interpolate_polynomials() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for ring in rings(rng) {
        let field = ring.field();
        for (len, log_period) in [(1, 0), (30, 0), (400, 0), (5, 1), (200, 4), (900, 7)] {
            let term = |_| ([(); 5].map(|()| rng.random_range(0..9)), field.random(rng));
            let f = Sparse::from_terms(5, (0..len).map(term).collect::<Vec<_>>(), field);
            let terms = Terms { layout: f.layout(), monomials: f.monomials() };
            let period = 1 << field.two_adicity().min(log_period);
            let twist = (0..5).map(|_| rng.random()).collect();
            let sequence = Sequence::geometric(field, random(field, rng, 5), random(field, rng, 5));
            let sequence = sequence.twisted(field, period, twist);
            let rounds = sequence.rounds(terms) + 1;
            let mut expected = Vec::new();
            sequence.for_each_point(field, 0..rounds * period, |point| expected.push(f.evaluate(field, point)));
            assert_eq!(sequence.evaluate(&ring, terms, f.coefficients(), 1..rounds), expected[period..]);
            let parity = |monomial: &[u64]| (monomial[0] >> 63) as usize;
            let parts = sequence.evaluate_cells(&ring, terms, |i| f.coefficients()[i], 2, parity, 0..rounds);
            let (even, odd) = parts.split_at(expected.len());
            assert_eq!(even.iter().zip(odd).map(|(&a, &b)| field.add(a, b)).collect::<Vec<_>>(), expected);
            let interpolator = Interpolator::new(&ring, &sequence, terms, Solver::Auto).unwrap();
            assert_eq!(interpolator.solve(&expected).unwrap(), f.coefficients());
        }
    }
}

#[test]
fn buckets_agree_with_values_at_points() {
    use rand::{Rng, SeedableRng};
    use vandermonde::{Buckets, Error, Sequence, Solver, Terms};
    for seed in 0..12 {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        let ring = poly::DenseRing::new(zp::prime::random(rng, [49, 62][seed as usize % 2], 8));
        let (field, period, variables) = (ring.field(), 1 << (seed % 6), [3, 20][seed as usize / 6]);
        let term = |_| (Vec::from_iter((0..variables).map(|_| rng.random_range(0..20u32))), field.random(rng));
        let f = poly::Sparse::from_terms(variables, (0..30 * seed + 1).map(term), field);
        let terms = Terms { layout: f.layout(), monomials: f.monomials() };
        let [start, ratio] = [(); 2].map(|()| Vec::from_iter((0..variables).map(|_| field.random_nonzero(rng))));
        let twist = (0..variables).map(|_| rng.random_range(0..period as u32)).collect();
        let points = Sequence::geometric(field, start, ratio).twisted(field, period, twist);

        let rounds = points.rounds(terms) + 50;
        let mut values = Vec::from_iter((0..rounds * period).map(|k| f.evaluate(field, &points.point(field, k))));
        assert_eq!(points.evaluate(&ring, terms, f.coefficients(), 1..rounds), values[period..]);
        points.values_to_sums(&ring, &mut values);
        let buckets = Buckets::new(&points, 0..period);
        assert_eq!(buckets.solve(&ring, terms, &[&values], Solver::Auto).unwrap(), [f.coefficients()]);
        values[0] = field.add(values[0], field.one());
        assert_eq!(buckets.solve(&ring, terms, &[&values], Solver::Auto), Err(Error::Inconsistent));
    }
}
