//! Multiplying out sums and determinants, within a budget.
//!
//! All polynomials of one expansion share one packing of their monomials, and stay unsorted until the end.

mod budget;
mod forecast;
mod graph;
mod key;
mod minors;
mod nodes;
mod order;
mod power;
mod products;
mod terms;

use crate::effort::Effort;
use crate::formula::{Formula, Size, Square};
use budget::{Budget, Prices};
use graph::Graph;
use key::{Key, Wide};
use poly::{Int, Layout, Sparse};
use terms::Terms;

/// What it costs to look at a cell of a matrix or a term of its formula, in all phases before the first product.
const SURVEY: f64 = 300.0;

/// The last node of a formula.
pub(crate) fn sum(formula: &Formula<Int>, effort: &Effort) -> Option<Sparse<Int>> {
    let mut budget = Budget::new(effort)?;
    budget.spend(SURVEY * formula.nodes.len() as f64)?;
    let sizes = formula.sizes();
    budget.expected = budget.spent + nodes::foresee(formula, &sizes, &budget)?;
    Expansion { formula, graph: None }.run(sizes.last()?, &mut budget)
}

/// The determinant of a matrix, by minors.
pub(crate) fn determinant(matrix: &Square<Int>, effort: &Effort) -> Option<Sparse<Int>> {
    let mut budget = Budget::new(effort)?;
    let survey = SURVEY * (matrix.cells.len() + matrix.formula.nodes.len()) as f64;
    if survey + graph::least_cost(matrix) > budget.left() {
        return None;
    }
    budget.spend(survey)?;
    let sizes = matrix.formula.sizes();
    nodes::foresee(&matrix.formula, &sizes, &budget)?;
    let graph = Graph::new(&order::best(matrix, &sizes, effort.terms)?, &sizes, &mut budget)?;
    forecast::Forecast::new(&graph, effort.terms).allows(0.0, &mut budget)?;
    Expansion { formula: &matrix.formula, graph: Some(&graph) }.run(&matrix.size_of_determinant(&sizes), &mut budget)
}

struct Expansion<'a> {
    formula: &'a Formula<Int>,
    /// The minors of the nodes to expand; without it the result is the last node.
    graph: Option<&'a Graph>,
}

impl Expansion<'_> {
    /// Picks the narrowest keys for a result of this size, within which everything on the way stays too.
    fn run(&self, size: &Size, budget: &mut Budget) -> Option<Sparse<Int>> {
        let degrees: Option<Vec<_>> =
            size.degrees.iter().map(|&(v, degree)| Some((v, u32::try_from(degree).ok()?))).collect();
        let layout = Layout::of(self.formula.variables, degrees?);
        // A key of all ones marks an empty cell of a table, so it must not be a monomial.
        let mut highest = vec![0; layout.words()];
        layout.slots().iter().for_each(|slot| slot.add(&mut highest, slot.degree()));
        match highest[..] {
            [word] if word != u64::MAX => self.with_keys::<u64>(&layout, budget),
            [_] => self.with_keys::<u128>(&layout, budget),
            [first, second] if first & second != u64::MAX => self.with_keys::<u128>(&layout, budget),
            _ => self.with_keys::<Wide>(&layout, budget),
        }
    }

    fn with_keys<K: Key>(&self, layout: &Layout, budget: &mut Budget) -> Option<Sparse<Int>> {
        budget.prices = Prices::for_words(layout.words());
        let mut nodes: Vec<Terms<K>> = nodes::expand(self.formula, layout, budget)?;
        let result = match self.graph {
            Some(graph) => minors::expand(graph, &nodes, layout, budget)?,
            None => nodes.pop()?,
        };
        drop(nodes);
        budget.poll()?;
        Some(result.into_sparse(layout))
    }
}
