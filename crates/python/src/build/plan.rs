//! What must be known of a graph before any of it is built: its depth, its sharing and its definitions.

use super::{Id, Node};
use crate::errors::LimitError;
use pyo3::PyResult;

/// As for a text.
const MAX_DEPTH: usize = 2500;
/// A shared part is copied up to this many nodes, since a determinant sees through an expression and not through a
/// definition. A longer one is defined once, or a graph could become an exponentially larger tree.
const COPIED_NODES: usize = 10_000;

pub(super) struct Plan {
    /// How often the value of each node is taken.
    pub(super) uses: Vec<usize>,
    /// Whether it becomes a definition only because it is shared.
    pub(super) is_named: Vec<bool>,
    pub(super) definitions: usize,
}

/// The nodes whose values a node takes.
fn parts(node: &Node) -> Vec<Id> {
    match node {
        Node::Number(_) | Node::Variable(_) | Node::Radical(_) | Node::Text(..) => Vec::new(),
        Node::Power(part, _) | Node::Elementary(_, part) => vec![*part],
        Node::Matrix(_, cells) => cells.iter().map(|cell| cell.2).collect(),
        Node::Sum(all) | Node::Product(all) | Node::Terms(_, all) | Node::Call(_, all, _) | Node::List(all) => {
            all.clone()
        }
        Node::Solve { equations, .. } => equations.clone(),
    }
}

impl Plan {
    pub(super) fn of(nodes: &[Node]) -> PyResult<Self> {
        let mut plan = Self { uses: vec![0; nodes.len()], is_named: Vec::new(), definitions: 0 };
        nodes.iter().flat_map(parts).for_each(|part| plan.uses[part] += 1);
        let (mut sizes, mut depths) = (Vec::<usize>::new(), Vec::<usize>::new());
        for (node, &uses) in nodes.iter().zip(&plan.uses) {
            let parts = parts(node);
            let size = parts.iter().fold(1, |size: usize, &part| size.saturating_add(sizes[part]));
            let depth = 1 + parts.iter().map(|&part| depths[part]).max().unwrap_or(0);
            if depth > MAX_DEPTH {
                return Err(LimitError::new_err("the nesting is deeper than the limit of 2,500"));
            }
            let is_named =
                uses > 1 && size > COPIED_NODES && matches!(node, Node::Sum(_) | Node::Product(_) | Node::Power(..));
            let is_defined = is_named || matches!(node, Node::Radical(_) | Node::Elementary(..) | Node::Call(..));
            plan.definitions += if let Node::Text(text, _) = node { text.definitions.len() } else { is_defined.into() };
            plan.is_named.push(is_named);
            sizes.push(if is_defined { 1 } else { size });
            depths.push(depth);
        }
        Ok(plan)
    }
}
