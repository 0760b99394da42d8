//! Multiplying out the nodes of a formula.

use super::budget::{Budget, SHORT_BITS};
use super::key::Key;
use super::power::Numbering;
use super::products::{self, Product};
use super::terms::Terms;
use crate::formula::{Formula, Node, Size};
use poly::{Int, Layout};

/// Bounds on terms know nothing of gradings or of equal monomials, so they must be past the budget by
/// this factor for it not to be tried.
const SLACK: f64 = 16.0;
/// From this exponent the recurrence beats repeated products, once the coefficients are long anyway.
const RECURRENCE_EXPONENT: u64 = 8;

/// `None` if the nodes are plainly too large. Otherwise about what they cost.
pub(super) fn foresee(formula: &Formula<Int>, sizes: &[Size], budget: &Budget) -> Option<f64> {
    let cost = |(node, size): (&Node<Int>, &Size)| {
        let is_given = matches!(node, Node::Polynomial(_));
        let terms = budget.effort.terms.filter(|_| !is_given).map_or(size.terms(), |terms| size.terms().min(terms));
        terms * budget.prices.term(size.norm) * if is_given { SLACK } else { 1.0 }
    };
    let bound: f64 = formula.nodes.iter().zip(sizes).map(cost).sum();
    // Each term is stored once as a result, and once as a node.
    (bound <= SLACK * budget.left()).then_some(2.0 * bound)
}

/// Each node, or nothing for one that is only a term of a sum. Their bytes are left in the budget as held.
pub(super) fn expand<K: Key>(formula: &Formula<Int>, layout: &Layout, budget: &mut Budget) -> Option<Vec<Terms<K>>> {
    let mut nodes: Vec<Terms<K>> = Vec::with_capacity(formula.nodes.len());
    for node in &formula.nodes {
        let terms = match node {
            Node::Polynomial(f) => Terms::of(f, layout),
            Node::Product(constant, powers) => {
                let mut product = Terms::constant(constant.clone(), layout);
                for &(base, exponent) in powers {
                    let power = power(&nodes[base], exponent, layout, budget)?;
                    product = multiply(product, power, budget)?;
                }
                product
            }
            Node::Sum(parts) => {
                let mut parts: Vec<Terms<K>> =
                    parts.iter().map(|&part| std::mem::replace(&mut nodes[part], Terms::new())).collect();
                budget.held -= products::bytes(&parts, budget);
                let sum = (0..parts.len()).map(|other| Product { factor: 0, other, is_negated: false }).collect();
                products::sums(&[sum], &[&Terms::constant(Int::ONE, layout)], &mut parts, budget)?.pop()?
            }
        };
        budget.spend(terms.len() as f64 * budget.prices.term(terms.height.bits))?;
        budget.held += products::bytes(std::slice::from_ref(&terms), budget);
        budget.has_room(0.0)?;
        nodes.push(terms);
    }
    Some(nodes)
}

fn multiply<K: Key>(a: Terms<K>, b: Terms<K>, budget: &mut Budget) -> Option<Terms<K>> {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.coefficients == [Int::ONE] && short.keys[0].is_one() {
        return Some(long);
    }
    products::sums(&[vec![Product { factor: 0, other: 0, is_negated: false }]], &[&short], &mut [long], budget)?.pop()
}

fn power<K: Key>(base: &Terms<K>, exponent: u64, layout: &Layout, budget: &mut Budget) -> Option<Terms<K>> {
    let mut power = base.clone();
    if base.len() <= 1 {
        for bit in (0..exponent.ilog2()).rev() {
            power = multiply(power.clone(), power, budget)?;
            if exponent >> bit & 1 == 1 {
                power = multiply(power, base.clone(), budget)?;
            }
        }
        return Some(power);
    }
    // The base is not constant, so the layout, which has room for the power, bounds the exponent.
    if exponent >= RECURRENCE_EXPONENT && exponent as f64 * base.height.norm.log2() > SHORT_BITS {
        let f = base.clone().into_sparse(layout);
        if let Some(numbering) = Numbering::new(&f, exponent as u32) {
            return Some(Terms::of(&numbering.power(&f, exponent as u32, budget)?, layout));
        }
    }
    (1..exponent).try_fold(power, |power, _| multiply(base.clone(), power, budget))
}
