//! Expansion by minors, one level at a time (Gentleman and Johnson, 1976).

use super::budget::Budget;
use super::forecast::Forecast;
use super::graph::{Graph, MINOR};
use super::key::Key;
use super::products;
use super::terms::Terms;
use poly::{Int, Layout};

/// The determinant, from the expanded nodes of the matrix.
pub(super) fn expand<K: Key>(
    graph: &Graph,
    nodes: &[Terms<K>],
    layout: &Layout,
    budget: &mut Budget,
) -> Option<Terms<K>> {
    let mut forecast = Forecast::new(graph, budget.effort.terms);
    let mut minors = vec![Terms::constant(Int::from(if graph.is_odd { -1 } else { 1 }), layout)];
    for level in &graph.levels {
        let cells: Vec<&Terms<K>> = level.nodes.iter().map(|&node| &nodes[node]).collect();
        let work = level.minors.iter().map(|minor| products::work(minor, &cells, &minors, budget)).sum();
        forecast.allows(work, budget)?;
        budget.spend(MINOR * level.minors.len() as f64)?;
        minors = products::sums(&level.minors, &cells, &mut minors, budget)?;
        let terms: usize = minors.iter().map(Terms::len).sum();
        forecast.record(
            terms as f64 / minors.len() as f64,
            minors.iter().map(|minor| minor.height.bits).fold(0.0, f64::max),
        );
    }
    minors.pop()
}
