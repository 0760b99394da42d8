//! Polynomials given by sums and products of expanded ones, and square matrices of them.

mod size;
mod table;

pub(crate) use size::Size;
pub(crate) use table::{Table, times_power};

use poly::{Int, Sparse};
use std::borrow::Cow;
use zp::{Elem, Field};

/// A row, a column, and what stands there.
pub(crate) type Cell<T> = (usize, usize, T);

/// One polynomial. It refers only to earlier nodes, by their indices.
#[derive(Clone)]
pub(crate) enum Node<C> {
    Polynomial(Sparse<C>),
    /// A constant times positive powers, in the order of their nodes.
    Product(C, Vec<(usize, u64)>),
    /// Of nodes that nothing else refers to.
    Sum(Vec<usize>),
}

/// A coefficient that has a residue: an integer, or the residue itself.
pub(crate) trait Coefficient: Sized {
    fn residue(&self, field: &Field) -> Elem;
    fn value(f: &Sparse<Self>, field: &Field, point: &[Elem]) -> Elem;
}

impl Coefficient for Int {
    fn residue(&self, field: &Field) -> Elem {
        self.reduce(field)
    }
    fn value(f: &Sparse<Self>, field: &Field, point: &[Elem]) -> Elem {
        f.evaluate(field, point)
    }
}

impl Coefficient for Elem {
    fn residue(&self, _: &Field) -> Elem {
        *self
    }
    fn value(f: &Sparse<Self>, field: &Field, point: &[Elem]) -> Elem {
        f.evaluate(field, point)
    }
}

#[derive(Clone)]
pub(crate) struct Formula<C> {
    pub(crate) variables: usize,
    pub(crate) nodes: Vec<Node<C>>,
}

impl<C: Coefficient> Formula<C> {
    pub(crate) fn new(variables: usize) -> Self {
        Self { variables, nodes: Vec::new() }
    }

    /// Adds a node, and gives its index.
    pub(crate) fn push(&mut self, node: Node<C>) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub(crate) fn polynomial(&self, node: usize) -> Option<&Sparse<C>> {
        if let Node::Polynomial(f) = &self.nodes[node] { Some(f) } else { None }
    }

    /// Whether every node is an expanded polynomial or a constant.
    pub(crate) fn is_expanded(&self) -> bool {
        self.nodes.iter().all(|node| match node {
            Node::Polynomial(_) => true,
            Node::Product(_, powers) => powers.is_empty(),
            Node::Sum(_) => false,
        })
    }

    /// The terms of the polynomials, and the operands of the other nodes.
    pub(crate) fn len(&self) -> usize {
        let len = |node: &Node<C>| match node {
            Node::Polynomial(f) => f.len(),
            Node::Product(_, powers) => 1 + powers.len(),
            Node::Sum(parts) => parts.len(),
        };
        self.nodes.iter().map(len).sum()
    }

    /// The value of each node.
    pub(crate) fn values(&self, field: &Field, point: &[Elem]) -> Vec<Elem> {
        let mut values: Vec<Elem> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            values.push(match node {
                Node::Polynomial(f) => C::value(f, field, point),
                Node::Product(constant, powers) => {
                    let powers = powers.iter().map(|&(base, exponent)| field.pow(values[base], exponent));
                    powers.fold(constant.residue(field), |a, b| field.mul(a, b))
                }
                Node::Sum(parts) => parts.iter().fold(Elem::ZERO, |sum, &part| field.add(sum, values[part])),
            });
        }
        values
    }

    /// A bound on the degree of each node in one variable.
    pub(crate) fn degrees(&self, v: usize) -> Vec<u64> {
        let mut degrees: Vec<u64> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            degrees.push(match node {
                Node::Polynomial(f) => f.degree(v).into(),
                Node::Product(_, powers) => {
                    powers.iter().map(|&(base, e)| degrees[base].saturating_mul(e)).fold(0, u64::saturating_add)
                }
                Node::Sum(parts) => parts.iter().map(|&part| degrees[part]).max().unwrap_or(0),
            });
        }
        degrees
    }
}

impl Formula<Int> {
    /// The image modulo a prime.
    pub(crate) fn reduce(&self, field: &Field) -> Formula<Elem> {
        let reduce = |node: &Node<Int>| match node {
            Node::Polynomial(f) => Node::Polynomial(f.reduce(field)),
            Node::Product(constant, powers) => Node::Product(constant.reduce(field), powers.clone()),
            Node::Sum(parts) => Node::Sum(parts.clone()),
        };
        Formula { variables: self.variables, nodes: self.nodes.iter().map(reduce).collect() }
    }

    /// Bounds on each node.
    pub(crate) fn sizes(&self) -> Vec<Size> {
        let mut sizes: Vec<Size> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            sizes.push(match node {
                Node::Polynomial(f) => Size::of_polynomial(f),
                Node::Product(constant, powers) => {
                    Size::of_product(constant, powers.iter().map(|&(base, exponent)| (&sizes[base], exponent)))
                }
                Node::Sum(parts) => Size::of_sum(parts.iter().map(|&part| &sizes[part])),
            });
        }
        sizes
    }
}

/// A square matrix whose entries are nodes of a formula. No two cells are in the same place.
pub(crate) struct Square<C> {
    pub(crate) size: usize,
    pub(crate) cells: Vec<Cell<usize>>,
    pub(crate) formula: Formula<C>,
}

impl<C: Coefficient> Square<C> {
    /// The nodes in each row, or in each column.
    fn lines(&self, by_rows: bool) -> Vec<Vec<usize>> {
        let mut lines = vec![Vec::new(); self.size];
        self.cells.iter().for_each(|&(row, column, node)| lines[if by_rows { row } else { column }].push(node));
        lines
    }

    /// Bounds on the degree in one variable: of the determinant, and of any entry.
    pub(crate) fn degrees(&self, v: usize) -> Degrees {
        let (nodes, mut rows, mut columns) = (self.formula.degrees(v), vec![0; self.size], vec![0; self.size]);
        for &(row, column, node) in &self.cells {
            rows[row] = nodes[node].max(rows[row]);
            columns[column] = nodes[node].max(columns[column]);
        }
        let total = |lines: &[u64]| lines.iter().copied().fold(0, u64::saturating_add);
        let reached = |lines: &[u64]| lines.iter().filter(|&&degree| degree > 0).count();
        Degrees {
            determinant: total(&rows).min(total(&columns)),
            entry: rows.iter().copied().max().unwrap_or(0),
            lines: reached(&rows).min(reached(&columns)),
        }
    }
}

/// How a variable enters a matrix.
#[derive(Clone, Copy)]
pub(crate) struct Degrees {
    /// A bound on the degree of the determinant.
    pub(crate) determinant: u64,
    /// A bound on the degree of any entry.
    pub(crate) entry: u64,
    /// The rows that hold it, or the columns if those are fewer.
    pub(crate) lines: usize,
}

impl Square<Int> {
    /// Bounds on the determinant, from those on each node.
    pub(crate) fn size_of_determinant(&self, nodes: &[Size]) -> Size {
        let [rows, columns] = [true, false].map(|by_rows| Size::of_determinant(&self.lines(by_rows), nodes));
        rows.least(columns)
    }
}

impl Square<Elem> {
    /// The matrix with these expanded entries.
    pub(crate) fn of_entries(variables: usize, size: usize, entries: impl Iterator<Item = Cell<Sparse<Elem>>>) -> Self {
        let mut formula = Formula::new(variables);
        let entries = entries.filter(|(_, _, f)| !f.is_empty());
        let cells = entries.map(|(row, column, f)| (row, column, formula.push(Node::Polynomial(f)))).collect();
        Self { size, cells, formula }
    }

    /// Each node as a polynomial, if the formula [is expanded](Formula::is_expanded).
    pub(crate) fn expanded(&self) -> Option<Vec<Cow<'_, Sparse<Elem>>>> {
        let variables = self.formula.variables;
        let nodes = self.formula.nodes.iter().map(|node| match node {
            Node::Polynomial(f) => Some(Cow::Borrowed(f)),
            Node::Product(constant, powers) if powers.is_empty() => {
                Some(Cow::Owned(Sparse::term(variables, &[], *constant)))
            }
            _ => None,
        });
        nodes.collect()
    }
}
