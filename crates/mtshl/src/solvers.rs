//! Solvers for `sum of sigma_i * (product of the f_j but f_i) = c`, with `sigma_i` of lower degree
//! than `f_i` in variable 0.

use crate::step::{self, expand, taylor};
use crate::{Error, Poly};
use poly::{DenseRing, Sparse};
use rand::Rng;
use vandermonde::{Interpolator, Sequence, Terms};
use zp::Elem;

/// The left side of a diophantine equation.
#[derive(Clone, Copy)]
pub struct Equation<'a> {
    /// The prime.
    pub ring: &'a DenseRing,
    /// The `f_i`: monic in variable 0, and coprime at `point`.
    pub factors: &'a [Poly],
    /// A value for each variable.
    pub point: &'a [Elem],
    /// Bounds on the degrees of the solution. A variable with bound zero occurs nowhere.
    pub degrees: &'a [u32],
}

/// A way to solve diophantine equations.
pub trait Solver {
    /// The `sigma_i`. A solver may expect their monomials to be among those of `forms`.
    fn solve(&mut self, equation: &Equation, c: &Poly, forms: &[Poly]) -> Result<Vec<Poly>, Error>;
}

/// `f` with one variable set to a value.
pub(crate) fn substitute(ring: &DenseRing, f: &Poly, v: usize, value: Elem) -> Poly {
    taylor(ring, f, v, value, 1).remove(0)
}

fn solve_dense(ring: &DenseRing, factors: &[Vec<Elem>], c: &[Elem]) -> Result<Vec<Vec<Elem>>, Error> {
    let whole = factors.iter().fold(vec![ring.field().one()], |product, f| ring.mul(&product, f));
    if c.iter().skip(whole.len() - 1).any(|c| !c.is_zero()) {
        return Err(Error::NoSolution);
    }
    let part = |f: &Vec<Elem>| Some(ring.div_rem(&ring.mul(c, &ring.inverse_mod(&ring.div_rem(&whole, f).0, f)?), f).1);
    factors.iter().map(part).collect::<Option<_>>().ok_or(Error::Unlucky)
}

/// For each power of variable 0, its coefficient's values along a sequence.
pub(crate) fn images(ring: &DenseRing, f: &Poly, points: &Sequence, count: usize) -> Vec<Vec<Elem>> {
    let (terms, slot, len) =
        (Terms { layout: f.layout(), monomials: f.monomials() }, f.layout().slot(0), f.degree(0) as usize + 1);
    let cell = |monomial: &[u64]| slot.map_or(0, |slot| slot.get(monomial) as usize);
    let values = points.evaluate_cells(ring, terms, |i| f.coefficients()[i], len, cell, 0..count);
    (0..count).map(|k| values[k..].iter().step_by(count).copied().collect()).collect()
}

/// A random sequence for the variables but `fixed`, with the number of images that `forms` need.
pub(crate) fn sequence(ring: &DenseRing, rng: &mut impl Rng, forms: &[Poly], fixed: &[usize]) -> (Sequence, usize) {
    let field = ring.field();
    let draw = |v| if fixed.contains(&v) { field.one() } else { field.random_nonzero(rng) };
    let ratio: Vec<Elem> = (0..forms[0].variables()).map(draw).collect();
    let largest = forms.iter().flat_map(|form| (0..=form.degree(0)).map(|i| form.coefficient_of(0, i).len())).max();
    (Sequence::geometric(field, ratio.clone(), ratio), largest.unwrap_or(0) + 1)
}

/// The polynomial with monomials among those of `form` whose images have `value(k, i)` as the
/// coefficient of power `i` of variable 0 in image `k`.
pub(crate) fn interpolate(
    ring: &DenseRing,
    points: &Sequence,
    form: &Poly,
    len: usize,
    count: usize,
    value: impl Fn(usize, usize) -> Elem,
) -> Result<Poly, Error> {
    let (field, mut parts) = (ring.field(), Vec::new());
    for i in 0..len {
        let part = form.coefficient_of(0, i as u32);
        let terms = Terms { layout: part.layout(), monomials: part.monomials() };
        let system = Interpolator::new(ring, points, terms, Default::default()).map_err(|_| Error::Unlucky)?;
        let values: Vec<Elem> = (0..count.min(part.len() + 1)).map(|k| value(k, i)).collect();
        let solved = Sparse::from_packed(
            part.layout(),
            part.monomials().to_vec(),
            system.solve(&values).map_err(|_| Error::NoSolution)?,
            field,
        );
        parts.push(solved.mul(&Sparse::term(form.variables(), &[(0, i as u32)], field.one()), field));
    }
    Ok(Sparse::sum(form.variables(), &parts, field))
}

impl Equation<'_> {
    /// The last variable after the first that occurs.
    fn last(&self) -> Option<usize> {
        self.degrees.iter().rposition(|&degree| degree > 0).filter(|&v| v > 0)
    }

    /// Calls `solve` with the equation at a value of `v`.
    fn at<T>(&self, v: usize, value: Elem, solve: impl FnOnce(&Equation) -> T) -> T {
        let factors: Vec<Poly> = self.factors.iter().map(|f| substitute(self.ring, f, v, value)).collect();
        solve(&Equation { factors: &factors, degrees: &self.degrees[..v], ..*self })
    }

    fn univariate(&self, c: &Poly) -> Result<Vec<Poly>, Error> {
        let (field, dense) = (self.ring.field(), |f: &Poly| f.restrict(self.ring.field(), self.point, 0));
        let solution = solve_dense(self.ring, &self.factors.iter().map(dense).collect::<Vec<_>>(), &dense(c))?;
        Ok(solution
            .into_iter()
            .map(|sigma| Sparse::from_terms(c.variables(), (0..).map(|i| [i]).zip(sigma), field))
            .collect())
    }

    /// Newton's interpolation in `v` of the solutions at random values, until they settle.
    fn interpolate_in(
        &self,
        v: usize,
        c: &Poly,
        rng: &mut dyn rand::RngCore,
        mut solve: impl FnMut(&Equation, &Poly, &mut dyn rand::RngCore) -> Result<Vec<Poly>, Error>,
    ) -> Result<Vec<Poly>, Error> {
        let (ring, field, variables) = (self.ring, self.ring.field(), c.variables());
        let (mut solution, mut basis) =
            (vec![Sparse::zero(variables); self.factors.len()], Sparse::term(variables, &[], field.one()));
        for _ in 0..self.degrees[v] + 2 {
            let value = field.random(rng);
            let image = self.at(v, value, |equation| solve(equation, &substitute(ring, c, v, value), rng))?;
            let scale = field.inv(basis.evaluate(field, &vec![value; variables])).ok_or(Error::Unlucky)?;
            let changes: Vec<Poly> = image
                .iter()
                .zip(&solution)
                .map(|(new, old)| new.sub(&substitute(ring, old, v, value), field))
                .collect();
            if changes.iter().all(Sparse::is_empty) {
                return Ok(solution);
            }
            solution
                .iter_mut()
                .zip(changes)
                .for_each(|(sum, change)| *sum = sum.add(&change.mul(&basis.scale(&scale, field), field), field));
            basis = basis.mul(&step::linear(ring, variables, v, value), field);
        }
        Err(Error::NoSolution)
    }
}

/// Wang's solver: Taylor expansion about the point, in each variable in turn. Its cost is
/// exponential in the number of variables that are not zero there.
pub struct WangSolver;

impl Solver for WangSolver {
    fn solve(&mut self, equation: &Equation, c: &Poly, _: &[Poly]) -> Result<Vec<Poly>, Error> {
        let Some(v) = equation.last() else { return equation.univariate(c) };
        let (ring, field, variables, at) = (equation.ring, equation.ring.field(), c.variables(), equation.point[v]);
        let len = equation.degrees[v] as usize + 1;
        let cofactor = |i: usize| {
            let others = equation.factors.iter().enumerate().filter(|&(j, _)| j != i);
            taylor(
                ring,
                &others.fold(Sparse::term(variables, &[], field.one()), |product, (_, f)| product.mul(f, field)),
                v,
                at,
                len,
            )
        };
        let cofactors: Vec<Vec<Poly>> = (0..equation.factors.len()).map(cofactor).collect();
        let mut series: Vec<Vec<Poly>> = vec![Vec::new(); cofactors.len()];
        equation.at(v, at, |inner| {
            for (k, term) in taylor(ring, c, v, at, len).iter().enumerate() {
                let known = series
                    .iter()
                    .zip(&cofactors)
                    .flat_map(|(sigma, b)| (0..k).map(move |t| sigma[t].mul(&b[k - t], field)));
                let error = term.sub(&Sparse::sum(variables, &known.collect::<Vec<_>>(), field), field);
                let terms = if error.is_empty() { vec![error; series.len()] } else { self.solve(inner, &error, &[])? };
                series.iter_mut().zip(terms).for_each(|(sigma, term)| sigma.push(term));
            }
            Ok(())
        })?;
        Ok(series.iter().map(|sigma| expand(ring, sigma, v, at)).collect())
    }
}

/// The solver for two variables, by evaluation and interpolation in the second (Monagan and Tuncer
/// 2020, Algorithm 6). With more variables it does the same in each, at exponential cost.
pub struct BivariateSolver<R>(pub R);

impl<R: Rng> Solver for BivariateSolver<R> {
    fn solve(&mut self, equation: &Equation, c: &Poly, _: &[Poly]) -> Result<Vec<Poly>, Error> {
        fn densely(equation: &Equation, c: &Poly, rng: &mut dyn rand::RngCore) -> Result<Vec<Poly>, Error> {
            equation.last().map_or_else(|| equation.univariate(c), |v| equation.interpolate_in(v, c, rng, densely))
        }
        densely(equation, c, &mut self.0)
    }
}

/// The solver under the strong SHL assumption: the forms are right, so the coefficients come from
/// univariate solutions and Vandermonde systems (Monagan and Tuncer 2020, Algorithm 4).
pub struct SparseSolver<R>(pub R);

impl<R: Rng> Solver for SparseSolver<R> {
    fn solve(&mut self, equation: &Equation, c: &Poly, forms: &[Poly]) -> Result<Vec<Poly>, Error> {
        let ring = equation.ring;
        let (points, count) = sequence(ring, &mut self.0, forms, &[0]);
        let factors: Vec<_> = equation.factors.iter().map(|f| images(ring, f, &points, count)).collect();
        let solve = |(k, c): (usize, &Vec<Elem>)| {
            solve_dense(ring, &factors.iter().map(|f| f[k].clone()).collect::<Vec<_>>(), c)
        };
        let solutions = images(ring, c, &points, count).iter().enumerate().map(solve).collect::<Result<Vec<_>, _>>()?;
        let sigma = |(r, form): (usize, &Poly)| {
            let value = |k: usize, i: usize| solutions[k][r].get(i).copied().unwrap_or_default();
            interpolate(ring, &points, form, equation.factors[r].degree(0) as usize, count, value)
        };
        forms.iter().enumerate().map(sigma).collect()
    }
}

/// The solver that needs no forms: it finds them at one value of the last variable, and interpolates
/// that variable from sparse solutions (Monagan and Tuncer 2020, Algorithm 3).
pub struct InterpolatingSolver<R>(pub R);

impl<R: Rng> Solver for InterpolatingSolver<R> {
    fn solve(&mut self, equation: &Equation, c: &Poly, _: &[Poly]) -> Result<Vec<Poly>, Error> {
        fn recurse(equation: &Equation, c: &Poly, rng: &mut dyn rand::RngCore) -> Result<Vec<Poly>, Error> {
            let Some(v) = equation.last().filter(|&v| v > 1) else {
                return BivariateSolver(rng).solve(equation, c, &[]);
            };
            let mut forms: Option<Vec<Poly>> = None;
            equation.interpolate_in(v, c, rng, |inner, c, rng| match &forms {
                Some(forms) => SparseSolver(rng).solve(inner, c, forms),
                None => Ok(forms.insert(recurse(inner, c, rng)?).clone()),
            })
        }
        recurse(equation, c, &mut self.0)
    }
}
