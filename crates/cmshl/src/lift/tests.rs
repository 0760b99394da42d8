//! The papers' worked examples, one step at a time, by both ways of lifting.

#[path = "../../tests/driver/parse.rs"]
mod parse;

use super::*;
use crate::Options;
use blackbox::BlackBox;
use parse::poly;
use poly::Integers;

/// `stages[j]` are the factors with `j` variables lifted; the last are those of the box.
fn follow(prime: u64, alpha: [u64; 3], stages: [[&str; 2]; 4], scale: i64) {
    let ring = DenseRing::new(Field::new(prime).unwrap());
    let field = ring.field();
    let stages = stages.map(|stage| stage.map(|f| poly(4, f).reduce(field)));
    let signed = |f: &Sparse<Elem>, scale: i64| f.map(|&c| field.to_i64(field.mul(c, field.from_i64(scale))).into());
    let source = signed(&stages[3][0], scale).mul(&signed(&stages[3][1], 1), &Integers);
    let (prepared, layout, clock) = (source.prepare(&ring), source.layout(), Clock::default());
    let point = [1, alpha[0], alpha[1], alpha[2]].map(|c| field.from_u64(c));
    for bivariate in [true, false] {
        let mut run = Run::new(Options::default(), 1, 0, &[0, 1, 2, 3]);
        let univariate = |f: &Sparse<Elem>| {
            let terms = (0..f.len()).rev().map(|i| (f.exponents(i)[0], f.coefficients()[i]));
            Partial::univariate(layout.words(), 1, terms.collect()).unwrap()
        };
        let mut factors: Vec<Partial> = stages[0].iter().map(univariate).collect();
        for y in 1..4 {
            let degrees = [0, y].map(|v| source.degree(v) as usize);
            let frame = Frame {
                source: &*prepared,
                layout,
                factors: &factors,
                x: 0,
                y,
                at: point[y],
                degrees,
                rest: 0,
                bivariate,
                probe_cost: 1.0,
                clock: &clock,
            };
            let setting =
                step::Setting { lifted: &[1, 2][..y - 1], point: &point, supports: None, guess: None, round_cost: 0.0 };
            // Modulo 101, most random choices are unlucky.
            let attempt =
                |_| step::lift(&mut run, &frame, &setting, None, Trail::default(), &mut StepReport::default()).ok();
            factors = (0..200).find_map(attempt).expect("some attempt succeeds");
            let found: Vec<_> =
                factors.iter().map(|f| f.clone().into_sparse(field, layout, 0, None).unwrap()).collect();
            assert_eq!(found, stages[y], "variable {y}, bivariate: {bivariate}");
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
