//! A sum that is too large to expand at once, as a box.

use crate::black_box::{BlackBox, Pointwise};
use crate::effort::Effort;
use crate::expansion;
use crate::explicit::Explicit;
use crate::formula::{Formula, Node};
use crate::measures::{Bounds, Cost};
use crate::once::once;
use crate::prepared::Prepared;
use crate::program::RoundFormula;
use crate::round::Round;
use crate::sweep::{Images, Sweep, Undefined};
use poly::{DenseRing, Int, Sparse};
use std::ops::Range;
use std::sync::OnceLock;
use zp::{Elem, Field};

/// What a node costs for each value of a sweep.
const NODE_COST: f64 = 30.0;

/// The last node of a formula.
pub(crate) struct SumBox {
    formula: Formula<Int>,
    bounds: Bounds,
}

impl SumBox {
    pub(crate) fn new(formula: Formula<Int>) -> Self {
        let bounds = formula.sizes().pop().expect("there is a node").bounds(formula.variables);
        Self { formula, bounds }
    }

    /// The sum at `len` points, from the values there of each polynomial, which `leaf` gets with its node.
    fn combine(&self, field: &Field, len: usize, mut leaf: impl FnMut(usize, &Sparse<Int>) -> Vec<Elem>) -> Vec<Elem> {
        let mut values: Vec<Vec<Elem>> = Vec::with_capacity(self.formula.nodes.len());
        for (index, node) in self.formula.nodes.iter().enumerate() {
            let own = match node {
                Node::Polynomial(f) => leaf(index, f),
                Node::Product(constant, powers) => {
                    let mut products = vec![constant.reduce(field); len];
                    for &(base, exponent) in powers {
                        products
                            .iter_mut()
                            .zip(&values[base])
                            .for_each(|(p, &x)| *p = field.mul(*p, field.pow(x, exponent)));
                    }
                    products
                }
                Node::Sum(parts) => {
                    let mut sums = vec![Elem::ZERO; len];
                    for &part in parts {
                        // Each term is a product of its own, which nothing else needs.
                        sums.iter_mut()
                            .zip(std::mem::take(&mut values[part]))
                            .for_each(|(sum, x)| *sum = field.add(*sum, x));
                    }
                    sums
                }
            };
            values.push(own);
        }
        values.pop().expect("there is a node")
    }
}

impl BlackBox for SumBox {
    fn variables(&self) -> usize {
        self.formula.variables
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        self.formula.values(field, point).pop()
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        Box::new(PreparedSum { sum: self, ring, for_rounds: OnceLock::new() })
    }

    fn bounds(&self) -> Option<Bounds> {
        Some(self.bounds.clone())
    }

    fn expand(&self, effort: &Effort) -> Option<Sparse<Int>> {
        expansion::sum(&self.formula, effort)
    }

    fn is_integral(&self) -> bool {
        true
    }

    fn cost(&self) -> Option<Cost> {
        Some(Cost { probe: NODE_COST * self.formula.nodes.len() as f64, round: 0.0 })
    }
}

/// Each polynomial is swept as an expanded one.
struct PreparedSum<'a> {
    sum: &'a SumBox,
    ring: &'a DenseRing,
    for_rounds: OnceLock<RoundFormula>,
}

impl PreparedSum<'_> {
    fn for_rounds(&self) -> &RoundFormula {
        let field = self.ring.field();
        once(&self.for_rounds, || RoundFormula::new(field, self.sum.formula.reduce(field)))
    }
}

impl Prepared for PreparedSum<'_> {
    fn ring(&self) -> &DenseRing {
        self.ring
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        Pointwise { source: self.sum, ring: self.ring }.values(points, out)
    }

    fn along(&self, point: &[Elem], variable: usize, xs: &[Elem]) -> Result<Vec<Elem>, Undefined> {
        let leaf = |_, polynomial: &Sparse<Int>| Explicit { polynomial, ring: self.ring }.at_each(point, variable, xs);
        Ok(self.sum.combine(self.ring.field(), xs.len(), leaf))
    }

    fn grid<'a>(&'a self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + 'a> {
        let formula = &self.sum.formula;
        let grid =
            |node| Some(Explicit { polynomial: formula.polynomial(node)?, ring: self.ring }.into_grid(sweep, ys));
        Box::new(SumGrid { source: self, leaves: (0..formula.nodes.len()).map(grid).collect() })
    }

    fn round(&self, start: &[Elem], twist: &[u32], out: &mut [Elem]) -> Result<(), Undefined> {
        self.for_rounds().values(self.ring, Round { start, twist, len: out.len() }, out);
        Ok(())
    }

    fn round_cost(&self) -> Option<Cost> {
        Some(self.for_rounds().cost(self.ring.field()))
    }
}

struct SumGrid<'a> {
    source: &'a PreparedSum<'a>,
    /// The images of each node that is a polynomial.
    leaves: Vec<Option<Box<dyn Images + 'a>>>,
}

impl Images for SumGrid<'_> {
    fn advance(&mut self, images: Range<usize>) {
        self.leaves.iter_mut().flatten().for_each(|leaf| leaf.advance(images.clone()));
    }

    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        let (size, mut outcome) = (out.len(), Ok(()));
        let leaf = |node: usize, _: &Sparse<Int>| {
            let mut values = vec![Elem::ZERO; size];
            if let Some(leaf) = &self.leaves[node] {
                outcome = outcome.and(leaf.fill(images.clone(), xs, len, &mut values));
            }
            values
        };
        out.copy_from_slice(&self.source.sum.combine(self.source.ring.field(), size, leaf));
        outcome
    }
}
