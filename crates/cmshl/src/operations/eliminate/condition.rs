//! The condition under which the minors of maximal rank vanish at a solution.
//!
//! At a solution, the values of the monomials are in the kernel. Take a combination of the monomials,
//! with integer coefficients, that is zero on the whole kernel for general parameters. It stays so for as
//! long as the rank does not drop. So at a solution where it is not zero, the rank has dropped.
//!
//! Kapur, Saxena and Yang ask for one monomial. A longer *witness* also serves systems with solutions
//! for all parameters, such as `t^2 + 1 = 0` after half-angle substitutions.

use super::dixon::{Dixon, Side};
use super::echelon::Echelon;
use super::image::Image;
use crate::run::{Run, Stop};
use num_bigint::BigInt;
use poly::{Int, Integers, Sparse};
use zp::{Elem, Field};

/// Bits of the prime that a witness's coefficients must leave unused.
const MARGIN: u32 = 8;

pub(super) struct Witness {
    side: Side,
    /// The index of a monomial of that side, and its coefficient.
    terms: Vec<(usize, BigInt)>,
}

impl Witness {
    /// The monomial with the fewest unknowns if one will do, and otherwise a combination of least degree. It is not checked.
    pub(super) fn find(run: &mut Run, dixon: &Dixon) -> Result<Option<Self>, Stop> {
        let (field, sides) = (run.working_prime(), [Side::Columns, Side::Rows]);
        let (image, mut monomials) = (Image::random(run, &field, dixon), Vec::new());
        for side in sides {
            let kernel = random_in_kernel(run, &field, &image.reduced(run, side)?, dixon.monomials(side).len());
            monomials.extend((0..kernel.len()).filter(|&index| kernel[index].is_zero()).map(|index| (side, index)));
        }
        let unknowns = |&(side, index): &(Side, usize)| dixon.monomials(side)[index].iter().filter(|&&e| e > 0).count();
        if let Some((side, index)) = monomials.into_iter().min_by_key(unknowns) {
            return Ok(Some(Self { side, terms: vec![(index, 1.into())] }));
        }
        let mut combinations = Vec::new();
        for side in sides {
            combinations.extend(Self::combination(run, &field, dixon, side)?);
        }
        Ok(combinations.into_iter().min_by_key(|witness| witness.terms.len()))
    }

    /// From the span of the kernels at several points.
    fn combination(run: &mut Run, field: &Field, dixon: &Dixon, side: Side) -> Result<Option<Self>, Stop> {
        let monomials = dixon.monomials(side);
        let mut by_degree = Vec::from_iter(0..monomials.len());
        by_degree.sort_by_key(|&index| monomials[index].iter().sum::<u32>());
        let mut span = Echelon::default();
        loop {
            let (reduced, before) = (Image::random(run, field, dixon).reduced(run, side)?, span.rows.len());
            let mut is_new = true;
            while is_new {
                run.poll()?;
                let vector = random_in_kernel(run, field, &reduced, monomials.len());
                is_new = span.add(field, 0, by_degree.iter().map(|&index| vector[index]).collect());
            }
            if span.rows.len() == before {
                break;
            }
        }
        let Some(free) = (0..monomials.len()).find(|&place| span.rows.iter().all(|row| row.pivot != place)) else {
            return Ok(None);
        };
        let unit = (0..monomials.len()).map(|place| if place == free { field.one() } else { Elem::ZERO }).collect();
        let residues = Vec::from_iter(span.kernel_vector(field, unit).into_iter().map(|c| field.to_u64(c).into()));
        Ok(zp::reconstruct_vector(&residues, &field.modulus().into(), MARGIN).map(|(coefficients, _)| Self {
            side,
            terms: by_degree.into_iter().zip(coefficients).filter(|(_, c)| *c != BigInt::ZERO).collect(),
        }))
    }

    /// The rank of an image, if the witness is zero on a random vector of its kernel.
    pub(super) fn trial(&self, run: &mut Run, field: &Field, dixon: &Dixon) -> Result<Option<usize>, Stop> {
        let reduced = Image::random(run, field, dixon).reduced(run, self.side)?;
        let vector = random_in_kernel(run, field, &reduced, dixon.monomials(self.side).len());
        let term = |i: usize| (field.from_bigint(&self.terms[i].1), vector[self.terms[i].0]);
        Ok(field.sum_of_products(self.terms.len(), term).is_zero().then_some(reduced.rows.len()))
    }

    /// As a polynomial in the unknowns of Dixon's matrix.
    pub(super) fn polynomial(&self, dixon: &Dixon, unknowns: &[usize]) -> Sparse<Int> {
        let term = |(index, coefficient): &(usize, BigInt)| {
            let mut exponents = vec![0; dixon.variables];
            unknowns.iter().zip(&dixon.monomials(self.side)[*index]).for_each(|(&v, &e)| exponents[v] = e);
            (exponents, Int::from(coefficient.clone()))
        };
        Sparse::from_terms(dixon.variables, self.terms.iter().map(term), &Integers)
    }
}

fn random_in_kernel(run: &mut Run, field: &Field, reduced: &Echelon, width: usize) -> Vec<Elem> {
    reduced.kernel_vector(field, run.point(field, width))
}
