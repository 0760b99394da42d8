//! The order in which an expansion by minors takes the rows, or the columns.

use super::budget::Prices;
use crate::formula::{Size, Square};
use crate::linear::is_odd;
use poly::Int;
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// Orders are compared for a result of at most this many bits of terms, if nothing better is known.
const TYPICAL_LOG_TERMS: f64 = 20.0;

/// The column and the node of each cell of a row.
pub(super) type Row = Vec<(usize, usize)>;

/// The matrix or its transpose, with the rows in order and the columns numbered by their last row.
/// So the columns that no later row has, the *closed* ones, are always the first.
pub(super) struct Order {
    pub(super) rows: Vec<Row>,
    /// The closed columns after each row.
    pub(super) closed: Vec<usize>,
    /// Whether the two permutations change the sign.
    pub(super) is_odd: bool,
    /// The binary logarithm of a bound on the number of minors after each row.
    pub(super) log_minors: Vec<f64>,
    /// The share of each row's cells that a minor takes on average.
    shares: Vec<f64>,
}

/// The order that is likely to cost the least, given the size of each node and perhaps the result's terms.
pub(super) fn best(matrix: &Square<Int>, sizes: &[Size], terms: Option<f64>) -> Option<Order> {
    let (n, weights) = (matrix.size, Vec::from_iter(sizes.iter().map(Size::terms)));
    let mut log_factorials = vec![0.0];
    (1..=n).for_each(|k| log_factorials.push(log_factorials[k - 1] + (k as f64).log2()));
    let mut lines = [vec![Row::new(); n], vec![Row::new(); n]];
    for &(row, column, node) in &matrix.cells {
        lines[0][row].push((column, node));
        lines[1][column].push((row, node));
    }
    let mut best: Option<(f64, Order)> = None;
    for (rows, columns) in [(&lines[0], &lines[1]), (&lines[1], &lines[0])] {
        let weight: Vec<u64> =
            rows.iter().map(|row| row.iter().map(|&(_, node)| weights[node]).sum::<f64>() as u64).collect();
        let mut heavy_first: Vec<usize> = (0..n).collect();
        heavy_first.sort_by_key(|&row| Reverse(weight[row]));
        for sequence in [(0..n).collect(), (0..n).rev().collect(), heavy_first, narrowest(rows, columns, &weight)] {
            let order = Order::new(rows, &sequence, &log_factorials)?;
            let cost = order.cost(&weights, terms);
            if best.as_ref().is_none_or(|(least, _)| cost < *least) {
                best = Some((cost, order));
            }
        }
    }
    best.map(|(_, order)| order)
}

/// Each time the row that brings in the fewest new columns, and of those the heaviest.
fn narrowest(rows: &[Row], columns: &[Row], weight: &[u64]) -> Vec<usize> {
    let (mut new, mut is_seen) = (Vec::from_iter(rows.iter().map(Vec::len)), vec![false; rows.len()]);
    let mut waiting: BTreeSet<_> = (0..rows.len()).map(|row| (new[row], Reverse(weight[row]), row)).collect();
    let mut sequence = Vec::new();
    while let Some((_, _, row)) = waiting.pop_first() {
        sequence.push(row);
        for &(column, _) in rows[row].iter().filter(|&&(column, _)| !std::mem::replace(&mut is_seen[column], true)) {
            for &(other, _) in &columns[column] {
                if waiting.remove(&(new[other], Reverse(weight[other]), other)) {
                    new[other] -= 1;
                    waiting.insert((new[other], Reverse(weight[other]), other));
                }
            }
        }
    }
    sequence
}

impl Order {
    /// `None` if the pattern has no perfect matching, for some first rows have too few columns or close too many.
    fn new(rows: &[Row], sequence: &[usize], log_factorials: &[f64]) -> Option<Self> {
        let n = rows.len();
        let (mut first, mut last) = (vec![n; n], vec![0; n]);
        for (k, &row) in sequence.iter().enumerate() {
            rows[row].iter().for_each(|&(column, _)| (first[column], last[column]) = (first[column].min(k), k));
        }
        let (mut by_last, mut number) = (Vec::from_iter(0..n), vec![0; n]);
        by_last.sort_by_key(|&column| last[column]);
        by_last.iter().enumerate().for_each(|(place, &column)| number[column] = place);

        let is_odd = is_odd(sequence) != is_odd(&number);
        let mut order =
            Self { rows: Vec::new(), closed: Vec::new(), is_odd, log_minors: Vec::new(), shares: Vec::new() };
        let (mut seen, mut closed) = (0, 0);
        for (k, &row) in sequence.iter().enumerate() {
            seen += rows[row].iter().filter(|&&(column, _)| first[column] == k).count();
            order.shares.push((k + 1 - closed) as f64 / (seen - closed) as f64);
            closed += rows[row].iter().filter(|&&(column, _)| last[column] == k).count();
            // A minor takes all the closed columns, and some of the others that have been seen.
            let (taken, spare) = ((k + 1).checked_sub(closed)?, seen.checked_sub(k + 1)?);
            order.log_minors.push(log_factorials[taken + spare] - log_factorials[taken] - log_factorials[spare]);
            order.closed.push(closed);
            order.rows.push(rows[row].iter().map(|&(column, node)| (number[column], node)).collect());
        }
        Some(order)
    }

    /// A rough cost, if each row makes the minors grow by the same power of the terms that it brings.
    fn cost(&self, weights: &[f64], terms: Option<f64>) -> f64 {
        let fan =
            |(row, share): (&Row, &f64)| (row.iter().map(|&(_, node)| weights[node]).sum::<f64>() * share).max(1.0);
        let fans: Vec<f64> = self.rows.iter().zip(&self.shares).map(fan).collect();
        let most = fans.iter().map(|fan| fan.log2()).sum::<f64>().max(1.0);
        let growth = (terms.map_or((most / 2.0).min(TYPICAL_LOG_TERMS), |terms| terms.max(1.0).log2()) / most).min(1.0);
        let (prices, mut size, mut cost) = (Prices::for_words(1), 1.0, 0.0);
        for (fan, log_minors) in fans.into_iter().zip(&self.log_minors) {
            let products = size * fan;
            size *= fan.powf(growth);
            cost += log_minors.exp2() * (products * prices.product([0.0; 2]) + size * prices.term(0.0));
        }
        cost
    }
}
