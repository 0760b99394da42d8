//! Solvers for `sum of sigma_i * (product of the f_j but f_i) = c`, with `sigma_i` of lower degree
//! than `f_i` in variable 0.

use crate::images::{images, interpolate, sequence};
use crate::stop::Stop;
use crate::stoppable;
use crate::taylor::{expand_until, linear, substitute, taylor};
use crate::{Error, Poly};
use poly::{DenseRing, Sparse};
use rand::{Rng, RngCore};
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
    ///
    /// # Errors
    /// [`Error::Unlucky`] if other random choices may do, and [`Error::NoSolution`] if there is no
    /// solution of the expected form.
    fn solve(&mut self, equation: &Equation, c: &Poly, forms: &[Poly]) -> Result<Vec<Poly>, Error>;
}

fn solve_dense(ring: &DenseRing, factors: &[Vec<Elem>], c: &[Elem]) -> Result<Vec<Vec<Elem>>, Error> {
    let whole = factors.iter().fold(vec![ring.field().one()], |product, f| ring.mul(&product, f));
    if c.iter().skip(whole.len() - 1).any(|c| !c.is_zero()) {
        return Err(Error::NoSolution);
    }
    let part = |f: &Vec<Elem>| Some(ring.div_rem(&ring.mul(c, &ring.inverse_mod(&ring.div_rem(&whole, f).0, f)?), f).1);
    factors.iter().map(part).collect::<Option<_>>().ok_or(Error::Unlucky)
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
        rng: &mut dyn RngCore,
        mut solve: impl FnMut(&Equation, &Poly, &mut dyn RngCore) -> Result<Vec<Poly>, Error>,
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
            basis = basis.mul(&linear(ring, variables, v, value), field);
        }
        Err(Error::NoSolution)
    }
}

/// Wang's solver: Taylor expansion about the point, in each variable in turn. Its cost is
/// exponential in the number of variables that are not zero there.
pub struct WangSolver;

impl Solver for WangSolver {
    fn solve(&mut self, equation: &Equation, c: &Poly, _: &[Poly]) -> Result<Vec<Poly>, Error> {
        by_taylor_series(equation, c, &Stop::never())
    }
}

/// The work of [`WangSolver`].
pub(crate) fn by_taylor_series(equation: &Equation, c: &Poly, stop: &Stop) -> Result<Vec<Poly>, Error> {
    stop.check()?;
    let Some(v) = equation.last() else { return equation.univariate(c) };
    let (ring, field, variables, at) = (equation.ring, equation.ring.field(), c.variables(), equation.point[v]);
    let len = equation.degrees[v] as usize + 1;
    let cofactor = |i: usize| {
        let others = equation.factors[..i].iter().chain(&equation.factors[i + 1..]);
        let product = stoppable::product(variables, others, field, stop)?;
        taylor(ring, &product, v, at).take(len).map(|term| stop.check().map(|()| term)).collect()
    };
    let cofactors: Vec<Vec<Poly>> = (0..equation.factors.len()).map(cofactor).collect::<Result<_, _>>()?;
    let mut series: Vec<Vec<Poly>> = vec![Vec::new(); cofactors.len()];
    equation.at(v, at, |inner| {
        for (k, term) in taylor(ring, c, v, at).take(len).enumerate() {
            let known = (series.iter().zip(&cofactors))
                .flat_map(|(sigma, b)| (0..k).map(move |t| stoppable::mul(&sigma[t], &b[k - t], field, stop)));
            let error = term.sub(&Sparse::sum(variables, &known.collect::<Result<Vec<_>, _>>()?, field), field);
            let terms =
                if error.is_empty() { vec![error; series.len()] } else { by_taylor_series(inner, &error, stop)? };
            series.iter_mut().zip(terms).for_each(|(sigma, term)| sigma.push(term));
        }
        Ok(())
    })?;
    series.iter().map(|sigma| expand_until(ring, sigma, v, at, stop)).collect()
}

/// The solver for two variables, by evaluation and interpolation in the second (Monagan and Tuncer
/// 2020, Algorithm 6). With more variables it does the same in each, at exponential cost.
pub struct BivariateSolver<R>(pub R);

impl<R: Rng> Solver for BivariateSolver<R> {
    fn solve(&mut self, equation: &Equation, c: &Poly, _: &[Poly]) -> Result<Vec<Poly>, Error> {
        densely(equation, c, &mut self.0, &Stop::never())
    }
}

/// The work of [`BivariateSolver`].
fn densely(equation: &Equation, c: &Poly, rng: &mut dyn RngCore, stop: &Stop) -> Result<Vec<Poly>, Error> {
    stop.check()?;
    let Some(v) = equation.last() else { return equation.univariate(c) };
    equation.interpolate_in(v, c, rng, |inner, c, rng| densely(inner, c, rng, stop))
}

/// The solver under the strong SHL assumption: the forms are right, so the coefficients come from
/// univariate solutions and Vandermonde systems (Monagan and Tuncer 2020, Algorithm 4).
pub struct SparseSolver<R>(pub R);

impl<R: Rng> Solver for SparseSolver<R> {
    fn solve(&mut self, equation: &Equation, c: &Poly, forms: &[Poly]) -> Result<Vec<Poly>, Error> {
        with_forms(equation, c, forms, &mut self.0, &Stop::never())
    }
}

/// The work of [`SparseSolver`].
pub(crate) fn with_forms(
    equation: &Equation,
    c: &Poly,
    forms: &[Poly],
    mut rng: &mut dyn RngCore,
    stop: &Stop,
) -> Result<Vec<Poly>, Error> {
    let ring = equation.ring;
    let (points, count) = sequence(ring, &mut rng, forms, &[0]);
    let images = |f: &Poly| stop.check().map(|()| images(ring, f, &points, count));
    let factors = equation.factors.iter().map(images).collect::<Result<Vec<_>, _>>()?;
    let solve = |(k, c): (usize, &Vec<Elem>)| {
        stop.check()?;
        solve_dense(ring, &factors.iter().map(|f| f[k].clone()).collect::<Vec<_>>(), c)
    };
    let solutions = images(c)?.iter().enumerate().map(solve).collect::<Result<Vec<_>, _>>()?;
    let sigma = |(r, form): (usize, &Poly)| {
        let value = |k: usize, i: usize| solutions[k][r].get(i).copied().unwrap_or_default();
        interpolate(ring, &points, form, equation.factors[r].degree(0) as usize, count, value, stop)
    };
    forms.iter().enumerate().map(sigma).collect()
}

/// The solver that needs no forms: it finds them at one value of the last variable, and interpolates
/// that variable from sparse solutions (Monagan and Tuncer 2020, Algorithm 3).
pub struct InterpolatingSolver<R>(pub R);

impl<R: Rng> Solver for InterpolatingSolver<R> {
    fn solve(&mut self, equation: &Equation, c: &Poly, _: &[Poly]) -> Result<Vec<Poly>, Error> {
        without_forms(equation, c, &mut self.0, &Stop::never())
    }
}

/// The work of [`InterpolatingSolver`].
pub(crate) fn without_forms(
    equation: &Equation,
    c: &Poly,
    rng: &mut dyn RngCore,
    stop: &Stop,
) -> Result<Vec<Poly>, Error> {
    stop.check()?;
    let Some(v) = equation.last().filter(|&v| v > 1) else { return densely(equation, c, rng, stop) };
    let mut forms: Option<Vec<Poly>> = None;
    equation.interpolate_in(v, c, rng, |inner, c, rng| match &forms {
        Some(forms) => with_forms(inner, c, forms, rng, stop),
        None => Ok(forms.insert(without_forms(inner, c, rng, stop)?).clone()),
    })
}
