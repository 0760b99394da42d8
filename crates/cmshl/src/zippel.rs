//! Expanding a box by Zippel's sparse interpolation (1990).

use crate::first_image::coefficient_bits;
use crate::residues::{Residues, check_terms};
use crate::run::{self, Run, Stop, probe_cost};
use crate::survey::Survey;
use crate::{Cause, Error, Options, Report, verify};
use blackbox::{BlackBox, Prepared};
use num_rational::BigRational;
use num_traits::Zero;
use poly::{DenseRing, Int, Layout, Sparse};
use std::time::Instant;
use vandermonde::{Interpolator, Sequence, Terms};
use zp::Elem;

const ATTEMPTS: u32 = 8;
/// Points of a sequence in one job.
const JOB_POINTS: usize = 32;

/// A box, expanded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interpolation {
    /// The box is this times the polynomial.
    pub scale: BigRational,
    /// Primitive, with a positive first coefficient; zero for the zero box.
    pub polynomial: Sparse<Int>,
    /// The probes, the retries and the error bound.
    pub report: Report,
}

/// The terms of a polynomial box, checked against it.
///
/// With `n` variables, degree `d` in each and `t` terms, it takes `O(n d t)` values. Factoring the
/// result is the papers' Approach 0; interpolating [`crate::factor_boxes`] is their Approach I.
///
/// ```
/// let cube = cmshl::from_fn(2, |f, x| Some(f.pow(f.add(x[0], x[1]), 3)));
/// let expanded = cmshl::interpolate(&cube, &cmshl::Options::default())?;
/// assert_eq!(expanded.polynomial.to_string(), "x1^3 + 3*x1^2*x2 + 3*x1*x2^2 + x2^3");
/// # Ok::<(), cmshl::Error>(())
/// ```
pub fn interpolate(source: &dyn BlackBox, options: &Options) -> Result<Interpolation, Error> {
    let (started, names) = (Instant::now(), Vec::from_iter(0..source.variables()));
    let mut run = Run::new(*options, run::begin(options)?, 0, &names);
    let (scale, polynomial) =
        run.retry(source, ATTEMPTS, None, |run, _| attempt(run, source)).map_err(|stop| stop.into_error(ATTEMPTS))?;
    let report = Report { error_bound: run.verifier.spent.1, seconds: started.elapsed().as_secs_f64(), ..run.report };
    Ok(Interpolation { scale, polynomial, report })
}

fn attempt(run: &mut Run, source: &dyn BlackBox) -> Result<(BigRational, Sparse<Int>), Stop> {
    let Some((Survey { mut degrees, .. }, content)) = Survey::of_box(run, source)? else {
        verify::product(run, source, &BigRational::zero(), &[])?;
        return Ok((BigRational::zero(), Sparse::zero(source.variables())));
    };
    content.into_iter().for_each(|(v, exponent)| degrees[v] += exponent);
    let mut residues = Residues::default();
    while residues.bits() <= coefficient_bits(run, source).saturating_mul(2).saturating_add(128) {
        let ring = DenseRing::new(run.prime());
        if residues.primes().contains(&ring.field().modulus()) {
            continue;
        }
        let prober = Prober { source: &*source.prepare(&ring), cost: probe_cost(source) };
        let image = match residues.supports() {
            Some(supports) => prober.with_support(run, &supports[0])?,
            None => prober.variable_by_variable(run, &Layout::new(&degrees))?,
        };
        residues.push(ring.field(), vec![image])?;
        if let Some(candidates) = residues.candidates() {
            let mut factors: Vec<_> = candidates.into_iter().map(|candidate| (candidate, 1)).collect();
            match verify::constant(run, source, &factors) {
                Err(Stop::Retry(Cause::Unverified)) => {}
                scale => {
                    let scale = scale?;
                    verify::product(run, source, &scale, &factors)?;
                    return Ok((scale, factors.remove(0).0));
                }
            }
        }
    }
    Err(Cause::UnluckyPrime.into())
}

struct Prober<'a> {
    source: &'a dyn Prepared,
    cost: f64,
}

impl Prober<'_> {
    /// The coefficients of `terms`, in the variables `moving`, for each power of the variable
    /// `line.0` up to `line.1`; the other variables stand at `anchor`.
    fn solve(
        &self,
        run: &mut Run,
        terms: Terms,
        moving: &[usize],
        anchor: &[Elem],
        line: Option<(usize, u32)>,
    ) -> Result<Vec<Vec<Elem>>, Cause> {
        let (ring, field) = (self.source.ring(), self.source.ring().field());
        let (mut start, mut ratio) = (anchor.to_vec(), vec![field.one(); anchor.len()]);
        for &v in moving {
            (start[v], ratio[v]) = (field.random_nonzero(&mut run.rng), field.random_nonzero(&mut run.rng));
        }
        let points = Sequence::geometric(field, start, ratio);
        let (count, len) = (points.rounds(terms) + 1, line.map_or(1, |(_, degree)| degree as usize + 1));
        run.report.probes += (count * len) as u64;
        let costs = vec![(self.cost * (JOB_POINTS.min(count) * len) as f64) as u64; count.div_ceil(JOB_POINTS)];
        let lines = run
            .share(&costs, |job| {
                let mut batch = Vec::new();
                let range = job * JOB_POINTS..count.min((job + 1) * JOB_POINTS);
                let mut values = vec![Elem::ZERO; range.len() * len];
                points.for_each_point(field, range, |point| {
                    for i in 0..len as u64 {
                        batch.extend_from_slice(point);
                        let last = batch.len() - point.len();
                        line.iter().for_each(|&(y, _)| batch[last + y] = field.add(anchor[y], field.from_u64(i)));
                    }
                });
                self.source.values(&batch, &mut values)?;
                for (values, (y, _)) in values.chunks_mut(len).zip(line.iter().cycle()) {
                    let coefficients = ring.interpolate(anchor[*y], values);
                    values.fill(Elem::ZERO);
                    values[..coefficients.len()].copy_from_slice(&coefficients);
                }
                Ok(values)
            })?
            .concat();
        let interpolator =
            Interpolator::new(ring, &points, terms, run.options.solver).map_err(|_| Cause::RepeatedNode)?;
        run.share(&vec![100 * count as u64; len], |h| {
            let values: Vec<Elem> = lines[h..].iter().step_by(len).copied().collect();
            interpolator.solve(&values).map_err(|_| Cause::WrongSupport)
        })
    }

    fn variable_by_variable(&self, run: &mut Run, layout: &Layout) -> Result<Sparse<Elem>, Stop> {
        let (field, words) = (self.source.ring().field(), layout.words());
        let anchor = run.point(field, layout.variables());
        let (mut monomials, mut coefficients, mut done) = (vec![0; words], vec![field.one()], Vec::new());
        for slot in layout.slots() {
            let line = Some((slot.variable(), slot.degree()));
            let solutions = self.solve(run, Terms { layout, monomials: &monomials }, &done, &anchor, line)?;
            let previous = std::mem::take(&mut monomials);
            coefficients.clear();
            for (power, solution) in (0..).zip(solutions) {
                for (monomial, value) in
                    previous.chunks_exact(words).zip(solution).filter(|(_, value)| !value.is_zero())
                {
                    monomials.extend_from_slice(monomial);
                    slot.add(&mut monomials[coefficients.len() * words..], power);
                    coefficients.push(value);
                }
            }
            check_terms(coefficients.len())?;
            done.push(slot.variable());
        }
        Ok(Sparse::from_packed(layout, monomials, coefficients, field))
    }

    fn with_support(&self, run: &mut Run, support: &Sparse<Int>) -> Result<Sparse<Elem>, Cause> {
        let (field, layout) = (self.source.ring().field(), support.layout());
        let (all, anchor) = (Vec::from_iter(0..support.variables()), run.point(field, support.variables()));
        let coefficients =
            self.solve(run, Terms { layout, monomials: support.monomials() }, &all, &anchor, None)?.remove(0);
        Ok(Sparse::from_packed(layout, support.monomials().to_vec(), coefficients, field))
    }
}
