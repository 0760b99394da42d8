//! `mtshl`.

use crate::support::{both, elem, field, first, implement, point, ring, rng, second, xyz};
use mtshl::{BivariateSolver, Equation, Error, InterpolatingSolver, Method, Sizes, Solver, SparseSolver, WangSolver};
use poly::{Integers, Sparse};
use std::fmt::Debug;
use zp::Elem;

type Poly = Sparse<Elem>;

pub fn check() {
    implement!(Error => Copy + Eq + std::error::Error + Send + Sync);
    implement!(Method => Copy + Debug + Eq);
    implement!(Sizes => Copy + Debug);
    implement!(Equation => Copy);
    factoring();
    equations();
    steps();
    let (sparse, images) = Sizes { prime: 1 << 60, degree: 10, images: 20, terms: 100 }.failure_bounds();
    assert!([sparse, images].iter().all(|&bound| 0.0 < bound && bound < 1e-6));
}

/// Wang's solver, and the number of times that it was asked.
struct Counting(usize);

impl Solver for Counting {
    fn solve(&mut self, equation: &Equation, c: &Poly, forms: &[Poly]) -> Result<Vec<Poly>, Error> {
        self.0 += 1;
        WangSolver.solve(equation, c, forms)
    }
}

fn factoring() {
    for method in [Method::Sparse, Method::Wang, Method::Images] {
        let factors =
            Vec::from_iter(mtshl::factor(&both(), method, 1).unwrap().into_iter().map(|f| f.into_primitive().1));
        assert!(factors.len() == 2 && factors.contains(&first()) && factors.contains(&second()));
    }
    assert_eq!(mtshl::factor(&first().pow(2, &Integers), Method::Sparse, 1), Err(Error::NotSquareFree));
    assert_eq!(mtshl::factor(&xyz(&[(2, [1, 0, 0]), (3, [0, 1, 0])]), Method::Sparse, 1), Err(Error::NotMonic));
    assert_ne!(Error::Unlucky.to_string(), Error::NoSolution.to_string());
}

fn equations() {
    let (ring, point, factors) = (ring(), point(), [first(), second()].map(|f| f.reduce(&field())));
    let equation = Equation { ring: &ring, factors: &factors, point: &point, degrees: &[2, 2, 1] };
    let solution = [xyz(&[(3, [0, 1, 0])]), xyz(&[(5, [0, 0, 0])])].map(|f| f.reduce(&field()));
    let c = solution[0].mul(&factors[1], &field()).add(&solution[1].mul(&factors[0], &field()), &field());
    let solvers: [&mut dyn Solver; 4] =
        [&mut WangSolver, &mut BivariateSolver(rng()), &mut SparseSolver(rng()), &mut InterpolatingSolver(rng())];
    for solver in solvers {
        assert_eq!(solver.solve(&equation, &c, &solution).unwrap(), solution);
    }
    assert_eq!(mtshl::lift_p_adically(&both(), &equation, &mut WangSolver), Ok(vec![first(), second()]));
}

fn steps() {
    let (ring, a, mut solver) = (ring(), both().reduce(&field()), Counting(0));
    let at_five = [first(), xyz(&[(1, [1, 0, 0]), (-5, [0, 1, 0]), (2, [0, 0, 0])])].map(|f| f.reduce(&field()));
    let by_equations = mtshl::lift(&ring, &a, 2, &point(), &at_five, &mut solver).unwrap();
    let by_images = mtshl::lift_by_images(&ring, &a, 2, &point(), &at_five, &mut rng()).unwrap();
    for series in [by_equations, by_images] {
        assert_eq!(mtshl::expand(&ring, &series[1], 2, elem(5)), second().reduce(&field()));
    }
    assert!(solver.0 > 0);
}
