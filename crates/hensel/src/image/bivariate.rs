//! Images as published (Chen and Monagan 2023, Algorithm 1, steps 10 to 19): interpolate the box
//! in both free variables, take the square-free part, and lift all factors whole.

use super::single::Lifted;
use super::{ImageLifter, Streams};
use crate::frame::Frame;
use crate::state::Target;
use blackbox::Images;
use poly::Bivariate;
use probing::Cause;
use std::ops::Range;
use zp::Elem;

/// Up to this many values, interpolation goes through a table.
const TABLE_POINTS: usize = 256;

pub(crate) struct WholeImages<'a> {
    frame: Frame<'a>,
    xs: Vec<Elem>,
    /// For each power of `x`, its weights on the values; empty past [`TABLE_POINTS`].
    weights: Vec<Vec<Elem>>,
    /// The factor and the exponents of `x` and `y` of each system.
    wanted: Vec<(usize, usize, usize)>,
}

impl<'a> WholeImages<'a> {
    pub(crate) fn new(frame: Frame<'a>, targets: &[Vec<Target>], first_x: Elem) -> Self {
        let field = frame.field();
        let xs: Vec<Elem> = (0..=frame.degree_x as u64).map(|i| field.add(first_x, field.from_u64(i))).collect();
        let basis =
            if xs.len() <= TABLE_POINTS { frame.ring().lagrange_basis(&xs).expect("distinct") } else { Vec::new() };
        let weights = (0..basis.len()).map(|i| basis.iter().map(|b| b[i]).collect()).collect();
        let mut wanted = Vec::new();
        for (r, (factor, targets)) in frame.factors.iter().zip(targets).enumerate() {
            for (coefficient, target) in factor.coefficients.iter().zip(targets).filter(|(_, target)| !target.solved) {
                wanted.extend(target.systems().map(|system| (r, coefficient.exponent as usize, system.power as usize)));
            }
        }
        Self { frame, xs, weights, wanted }
    }

    /// Calls `visit` with each image's index in the range and its lifted factors. `value` gives a
    /// coefficient of a factor in one image.
    fn for_each(
        &self,
        images: &dyn Images,
        range: Range<usize>,
        value: impl Fn(usize, usize, usize) -> Elem,
        mut visit: impl FnMut(usize, &[Bivariate]),
    ) -> Result<(), Cause> {
        let Frame { factors, at, degree_x, degree_y, clock, .. } = self.frame;
        let (ring, field, count, len) = (self.frame.ring(), self.frame.field(), range.len(), degree_y + 1);
        let mut lines = vec![Elem::ZERO; self.xs.len() * len * count];
        clock.time(|p| &mut p.probing, || images.fill(range, &self.xs, len, &mut lines))?;

        let mut values = vec![Elem::ZERO; self.xs.len()];
        let interpolate = |k: usize| {
            let mut coefficients = vec![Elem::ZERO; self.xs.len() * len];
            for h in 0..len {
                values.iter_mut().zip(lines[h * count + k..].iter().step_by(len * count)).for_each(|(to, &v)| *to = v);
                let column = coefficients[h..].iter_mut().step_by(len);
                match self.weights.is_empty() {
                    true => column.zip(ring.interpolate(self.xs[0], &values)).for_each(|(to, c)| *to = c),
                    false => column.zip(&self.weights).for_each(|(to, weights)| *to = field.dot(weights, &values)),
                }
            }
            Bivariate::from_coefficients(len, &coefficients)
        };
        let interpolated: Vec<Bivariate> =
            clock.time(|p| &mut p.interpolation, || (0..count).map(interpolate).collect());

        clock.time(
            |p| &mut p.lifting,
            || {
                let mut lifter = bhl::Lifter::new(ring);
                let mut univariate: Vec<Vec<Elem>> = factors.iter().map(|f| vec![Elem::ZERO; f.degree() + 1]).collect();
                for (k, image) in interpolated.iter().enumerate() {
                    for (r, (dense, factor)) in univariate.iter_mut().zip(factors).enumerate() {
                        factor
                            .coefficients
                            .iter()
                            .enumerate()
                            .for_each(|(c, to)| dense[to.exponent as usize] = value(r, c, k));
                    }
                    if image.degrees() != Some((degree_x, degree_y)) {
                        return Err(Cause::SingularImage);
                    }
                    visit(
                        k,
                        lifter
                            .lift(&image.square_free_part(ring).ok_or(Cause::UnluckyPrime)?, at, &univariate)
                            .map_err(|error| match error {
                                bhl::Error::NoLift => Cause::WrongSupport,
                                _ => Cause::SingularImage,
                            })?,
                    );
                }
                Ok(())
            },
        )
    }

    /// The factors of image zero, in powers of `y`, from their coefficients at `y = at`.
    pub(crate) fn lift_first(&self, images: &dyn Images, values: &[Vec<Elem>]) -> Result<Lifted, Cause> {
        let mut lifted = Lifted::new();
        self.for_each(
            images,
            0..1,
            |r, c, _| values[r][c],
            |_, results| {
                for (factor, result) in self.frame.factors.iter().zip(results) {
                    let row = |i: u32| {
                        poly::trim((0..=self.frame.degree_y).map(|h| result.coefficient(i as usize, h)).collect())
                    };
                    lifted.push(factor.coefficients.iter().map(|coefficient| row(coefficient.exponent)).collect());
                }
            },
        )?;
        Ok(lifted)
    }
}

impl ImageLifter for WholeImages<'_> {
    fn lines(&self) -> usize {
        self.xs.len()
    }

    fn order(&self) -> usize {
        self.frame.degree_y
    }

    fn lift(
        &self,
        images: &dyn Images,
        streams: &Streams,
        range: Range<usize>,
        _: &dyn Fn() -> bool,
    ) -> Result<Vec<Elem>, Cause> {
        let (count, mut out) = (range.len(), vec![Elem::ZERO; self.wanted.len() * range.len()]);
        self.for_each(
            images,
            range.clone(),
            |r, c, k| streams[r][c][0].at(&range)[k],
            |k, lifted| {
                out[k..]
                    .iter_mut()
                    .step_by(count)
                    .zip(&self.wanted)
                    .for_each(|(to, &(r, i, h))| *to = lifted[r].coefficient(i, h));
            },
        )?;
        Ok(out)
    }
}
