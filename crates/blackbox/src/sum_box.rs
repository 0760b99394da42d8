//! A sum that is too large to expand, as a box.

use crate::explicit::Explicit;
use crate::factored::{Atoms, place};
use crate::prepared::Pointwise;
use crate::{BlackBox, Bounds, Cost, Images, Prepared, Sweep, Undefined};
use poly::{DenseRing, Int, Sparse};
use std::ops::Range;
use zp::{Elem, Field};

/// The last of a closed set of atoms, in its own variables.
pub(crate) struct SumBox<'a> {
    atoms: &'a Atoms,
    closure: Vec<usize>,
    /// Each atom that is a polynomial.
    leaves: Vec<Option<Sparse<Int>>>,
    bounds: Bounds,
}

impl<'a> SumBox<'a> {
    pub(crate) fn new(atoms: &'a Atoms, closure: Vec<usize>, variables: &[usize]) -> Self {
        let leaf =
            |&atom: &usize| Some(atoms.polynomial(atom)?.clone().rename(variables.len(), |v| place(variables, v)));
        let bounds = atoms.bounds(&closure, variables).pop().expect("there is an atom");
        Self { atoms, leaves: closure.iter().map(leaf).collect(), closure, bounds }
    }

    /// The sum at `len` points, from the values there of each leaf, by its index.
    fn combine(&self, field: &Field, len: usize, mut leaf: impl FnMut(usize, &Sparse<Int>) -> Vec<Elem>) -> Vec<Elem> {
        let mut values: Vec<Vec<Elem>> = Vec::with_capacity(self.closure.len());
        for (index, (&atom, polynomial)) in self.closure.iter().zip(&self.leaves).enumerate() {
            let mut sums = polynomial.as_ref().map_or_else(|| vec![Elem::ZERO; len], |f| leaf(index, f));
            for term in self.atoms.terms(atom) {
                let constant = field.from_bigint(term.constant.numer());
                let powers = Vec::from_iter(
                    term.powers.iter().map(|(&atom, &e)| (&values[place(&self.closure, atom)], e as u64)),
                );
                for (i, sum) in sums.iter_mut().enumerate() {
                    *sum = field.add(
                        *sum,
                        powers.iter().fold(constant, |product, (base, e)| field.mul(product, field.pow(base[i], *e))),
                    );
                }
            }
            values.push(sums);
        }
        values.pop().expect("there is an atom")
    }
}

impl BlackBox for SumBox<'_> {
    fn variables(&self) -> usize {
        self.bounds.degrees.len()
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        self.combine(field, 1, |_, f| vec![f.evaluate(field, point)]).pop()
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        Box::new(PreparedSum(self, ring))
    }

    fn bounds(&self) -> Option<Bounds> {
        Some(self.bounds.clone())
    }

    fn is_integral(&self) -> bool {
        true
    }

    fn cost(&self) -> Option<Cost> {
        Some(Cost { probe: 40.0 * self.closure.len() as f64, round: 0.0 })
    }
}

/// Each leaf is swept as an expanded polynomial.
#[derive(Clone, Copy)]
struct PreparedSum<'a>(&'a SumBox<'a>, &'a DenseRing);

impl Prepared for PreparedSum<'_> {
    fn ring(&self) -> &DenseRing {
        self.1
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        Pointwise { source: self.0, ring: self.1 }.values(points, out)
    }

    fn along(&self, point: &[Elem], variable: usize, xs: &[Elem]) -> Result<Vec<Elem>, Undefined> {
        Ok(self.0.combine(self.1.field(), xs.len(), |_, polynomial| {
            Explicit { polynomial, ring: self.1 }.at_each(point, variable, xs)
        }))
    }

    fn grid<'a>(&'a self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + 'a> {
        let grid = |leaf: &'a Option<Sparse<Int>>| {
            Some(Explicit { polynomial: leaf.as_ref()?, ring: self.1 }.into_grid(sweep, ys))
        };
        Box::new(SumGrid { sum: *self, leaves: self.0.leaves.iter().map(grid).collect() })
    }
}

struct SumGrid<'a> {
    sum: PreparedSum<'a>,
    leaves: Vec<Option<Box<dyn Images + 'a>>>,
}

impl Images for SumGrid<'_> {
    fn advance(&mut self, images: Range<usize>) {
        self.leaves.iter_mut().flatten().for_each(|leaf| leaf.advance(images.clone()));
    }

    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        let (PreparedSum(sum, ring), size, mut outcome) = (self.sum, out.len(), Ok(()));
        out.copy_from_slice(&sum.combine(ring.field(), size, |index, _| {
            let mut values = vec![Elem::ZERO; size];
            outcome = self.leaves[index]
                .iter()
                .try_for_each(|leaf| leaf.fill(images.clone(), xs, len, &mut values))
                .and(outcome);
            values
        }));
        outcome
    }
}
