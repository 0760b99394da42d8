//! The papers' worked examples, one step at a time, by both ways of lifting.

use blackbox::BlackBox;
use hensel::state::{Coefficient, Lifting, Partial};
use hensel::{Lift, Method, Problem};
use poly::{DenseRing, Int, Integers, Sparse};
use probing::{Context, Report};
use rand::SeedableRng;
use zp::{Elem, Field};

/// Reads a sum of terms such as `-3*x1^2*x4`, in four variables.
fn poly(text: &str) -> Sparse<Int> {
    let term = |term: &str| {
        let (mut exponents, mut coefficient) = ([0; 4], 1);
        for part in term.split('*') {
            match part.strip_prefix('x').map(|power| power.split_once('^').unwrap_or((power, "1"))) {
                Some((v, exponent)) => exponents[v.parse::<usize>().unwrap() - 1] = exponent.parse().unwrap(),
                None => coefficient *= part.parse::<i64>().unwrap(),
            }
        }
        (exponents, Int::from(coefficient))
    };
    Sparse::from_terms(4, text.replace(' ', "").replace('-', "+-1*").split('+').map(term), &Integers)
}

/// The state with no variable lifted, exactly at the paper's point.
fn first_state(factors: &[Sparse<Elem>], point: Vec<Elem>) -> Lifting {
    let partial = |f: &Sparse<Elem>| {
        let coefficient = |term: usize| {
            let mut coefficient = Coefficient::default();
            coefficient.exponent = f.exponents(term)[0];
            (coefficient.monomials, coefficient.values) = (vec![0], vec![f.coefficients()[term]]);
            coefficient
        };
        let mut partial = Partial::default();
        (partial.multiplicity, partial.coefficients) = (1, (0..f.len()).rev().map(coefficient).collect());
        partial
    };
    let mut state = Lifting::default();
    (state.point, state.order, state.guesses) = (point, vec![1, 2, 3], vec![None; 4]);
    state.factors = factors.iter().map(partial).collect();
    state
}

/// `stages[j]` are the factors with `j` variables lifted; the last are those of the box.
fn follow(prime: u64, alpha: [u64; 3], stages: [[&str; 2]; 4], scale: i64) {
    let ring = DenseRing::new(Field::new(prime).unwrap());
    let field = ring.field();
    let stages = stages.map(|stage| stage.map(|f| poly(f).reduce(field)));
    let signed = |f: &Sparse<Elem>, scale: i64| f.map(|&c| field.to_i64(field.mul(c, field.from_i64(scale))).into());
    let source = signed(&stages[3][0], scale).mul(&signed(&stages[3][1], 1), &Integers);
    let (prepared, degrees) = (source.prepare(&ring), source.degrees());
    let point = [1, alpha[0], alpha[1], alpha[2]].map(|c| field.from_u64(c));
    for method in [Method::Published, Method::Fastest] {
        let (mut rng, mut report) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), Report::default());
        let (context, mut problem) = (&mut Context::new(&mut rng, &mut report), Problem::new(&*prepared, &degrees, 0));
        problem.method = method;
        let mut lift = Lift::resume(problem, first_state(&stages[0], point.into()), None);
        for stage in &stages[1..] {
            // Modulo 101, most random choices are unlucky.
            assert!((0..200).any(|_| lift.step(context, None).is_ok()));
            assert_eq!(&Lift::resume(problem, lift.state().clone(), None).finish().unwrap(), stage, "{method:?}");
        }
    }
}

#[test]
fn the_four_by_four_toeplitz_determinant() {
    let stages = [
        ["x1^2 - 7*x1 + 8", "x1^2 + 7*x1 - 52"],
        ["x1^2 - x1*x2 - x2^2 - 4*x1 + 14*x2 - 25", "x1^2 + x1*x2 - x2^2 + 4*x1 - 6*x2 - 25"],
        ["x1^2 - x1*x2 - x2^2 + 2*x2*x3 - x3^2 - 4*x1 + 4*x2", "x1^2 + x1*x2 - x2^2 - 2*x2*x3 - x3^2 + 4*x1 + 4*x2"],
        [
            "x1^2 - x1*x2 - x1*x4 - x2^2 + 2*x2*x3 + x2*x4 - x3^2",
            "x1^2 + x1*x2 + x1*x4 - x2^2 - 2*x2*x3 + x2*x4 - x3^2",
        ],
    ];
    follow(101, [3, 5, 4], stages, 1);
}

/// Example 2.4 of Chen and Monagan (2023), whose first factor is found divided by four.
#[test]
fn the_non_monic_example() {
    let stages = [
        ["55*x1^8 + 29214*x1 + 24", "366*x1^8 + 16848*x1^2 - 29359"],
        [
            "1073741837*x2^2*x1^8 + x1^8 + 1073749127*x2^2*x1 + 1610612742*x2^2 + 2147483644",
            "3*x2*x1^8 + 360*x1^8 + 8424*x2*x1^2 + 2147454288",
        ],
        [
            "1073741824*x2^2*x3^3*x1^8 + x1^8 + x2^2*x3^3*x1 + 1073749100*x2^2*x1 + 536870914*x2^2*x3 + 2147483646*x3",
            "3*x2*x1^8 + 3*x3*x1^8 + 351*x1^8 + 45*x2*x3^2*x1^2 + 2673*x2*x3*x1^2 + 2147454288",
        ],
        [
            "1073741824*x2^2*x3^3*x1^8 + x1^8 + x2^2*x3^3*x1 + 1073741829*x2^2*x4^3*x1 + 363*x2^2*x4*x1 \
             + 536870912*x2^2*x3*x4 + 2147483646*x3",
            "3*x2*x1^8 + 39*x4*x1^8 + 3*x3*x1^8 + 5*x2*x3^2*x4*x1^2 + 33*x2*x3*x4^2*x1^2 + 2147483284*x4^2 + 44",
        ],
    ];
    follow((1 << 31) - 1, [2, 3, 9], stages, 4);
}
