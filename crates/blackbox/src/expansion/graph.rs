//! Which minors an expansion needs, and how each comes from those of one row fewer.

use super::budget::Budget;
use super::order::{Order, Row};
use super::products::Product;
use crate::formula::{Size, Square};
use poly::Int;
use std::collections::HashMap;

/// What it costs to find a product and to set it up later, and each column of its key.
const EDGE: f64 = 400.0;
const KEY_COLUMN: f64 = 4.0;
/// What a minor costs beside its terms.
pub(super) const MINOR: f64 = 1000.0;
/// The share of the budget that may go on the graph of a matrix whose bound on the minors does not fit it.
const SPECULATION: f64 = 0.05;
/// Nothing does if the bound is past the budget by this factor. On Sylvester matrices it errs by less than 100.
const HOPELESS: f64 = 1e4;
/// The bytes of a product in the graph.
const EDGE_BYTES: f64 = 64.0;

/// The minors of the first rows.
pub(super) struct Level {
    /// The node of each cell of the last of those rows.
    pub(super) nodes: Vec<usize>,
    /// Each minor, as products of a cell and a minor of the level before.
    pub(super) minors: Vec<Vec<Product>>,
    /// The terms of the cells in one minor's products, on average; at least one.
    pub(super) fan: f64,
}

/// Only minors that can be completed to the determinant, which is the one minor of the last level.
pub(super) struct Graph {
    pub(super) levels: Vec<Level>,
    /// Whether that minor is minus the determinant.
    pub(super) is_odd: bool,
}

/// A lower bound on the cost: with `m` cells or more in each row, or in each column, there are `2^m` minors.
pub(super) fn least_cost(matrix: &Square<Int>) -> f64 {
    let (mut rows, mut columns) = (vec![0; matrix.size], vec![0; matrix.size]);
    for &(row, column, _) in &matrix.cells {
        rows[row] += 1;
        columns[column] += 1;
    }
    let shortest = f64::from(rows.into_iter().chain(columns).min().unwrap_or(0));
    (shortest.exp2() - 1.0) * (MINOR + shortest / 2.0 * EDGE)
}

impl Graph {
    pub(super) fn new(order: &Order, sizes: &[Size], budget: &mut Budget) -> Option<Self> {
        let at_most = |(row, log_minors): (&Row, &f64)| log_minors.exp2() * (MINOR + row.len() as f64 * EDGE / 2.0);
        let bound: f64 = order.rows.iter().zip(&order.log_minors).map(at_most).sum();
        if bound > HOPELESS * budget.left() {
            return None;
        }
        let fits = bound <= budget.left();
        let limit = budget.spent + budget.left() * if fits { 1.0 } else { SPECULATION };

        let (mut levels, mut keys, mut closed) = (Vec::new(), vec![Vec::new()], 0);
        for (row, &now_closed) in order.rows.iter().zip(&order.closed) {
            let edges = (keys.len() * row.len()) as f64;
            budget
                .spend(edges * (EDGE / 2.0 + KEY_COLUMN * keys.first()?.len() as f64))
                .filter(|()| budget.spent <= limit)?;
            budget.held += edges * EDGE_BYTES;
            budget.has_room(0.0)?;
            budget.poll()?;
            let minors;
            (keys, minors) = extend(&keys, row, now_closed - closed, now_closed);
            levels.push(Level { nodes: row.iter().map(|&(_, node)| node).collect(), minors, fan: 1.0 });
            closed = now_closed;
        }
        let mut graph = Self { levels, is_odd: order.is_odd };
        graph.prune();
        for level in &mut graph.levels {
            let terms: f64 =
                level.minors.iter().flatten().map(|product| sizes[level.nodes[product.factor]].terms()).sum();
            level.fan = (terms / level.minors.len() as f64).max(1.0);
        }
        Some(graph)
    }

    /// Drops the minors that no later one uses.
    fn prune(&mut self) {
        for k in (1..self.levels.len()).rev() {
            let (earlier, later) = self.levels.split_at_mut(k);
            let mut old = std::mem::take(&mut earlier[k - 1].minors);
            let (kept, mut places) = (&mut earlier[k - 1].minors, vec![None; old.len()]);
            for product in later[0].minors.iter_mut().flatten() {
                product.other = *places[product.other].get_or_insert_with(|| {
                    kept.push(std::mem::take(&mut old[product.other]));
                    kept.len() - 1
                });
            }
        }
    }
}

/// The keys and the products of the minors with one more row, which closes `closing` columns, making `closed`.
/// A minor's key lists its columns that are not closed, in order.
fn extend(keys: &[Vec<usize>], row: &Row, closing: usize, closed: usize) -> (Vec<Vec<usize>>, Vec<Vec<Product>>) {
    let (mut places, mut minors) = (HashMap::<Vec<usize>, usize>::new(), Vec::<Vec<Product>>::new());
    let mut longer = Vec::new();
    for (other, key) in keys.iter().enumerate() {
        for (factor, &(column, _)) in row.iter().enumerate() {
            let Err(at) = key.binary_search(&column) else { continue };
            longer.clone_from(key);
            longer.insert(at, column);
            if longer.partition_point(|&column| column < closed) < closing {
                continue;
            }
            let product = Product { factor, other, is_negated: (key.len() - at) % 2 == 1 };
            match places.get(&longer[closing..]) {
                Some(&place) => minors[place].push(product),
                None => {
                    places.insert(longer[closing..].to_vec(), minors.len());
                    minors.push(vec![product]);
                }
            }
        }
    }
    let mut keys = vec![Vec::new(); minors.len()];
    places.into_iter().for_each(|(key, place)| keys[place] = key);
    (keys, minors)
}
