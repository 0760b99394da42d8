//! Undoing what a matching and the removal of integer contents have done to a symmetric matrix.

use crate::formula::{Node, Square};
use crate::linear::signed;
use std::collections::HashMap;
use zp::{Elem, Field};

/// A matrix whose mirrored cells hold the same node.
pub(super) struct Symmetric {
    pub(super) matrix: Square<Elem>,
    /// Its determinant times this is that of the matrix that it came from.
    pub(super) scale: Elem,
}

/// The symmetric form of a matrix, if it has one once each column `j` has gone to `places[j]` and each
/// row has been scaled by a constant. The pattern must be connected.
pub(super) fn symmetric(field: &Field, matrix: &Square<Elem>, places: &[usize]) -> Option<Symmetric> {
    let mut rows = vec![Vec::new(); matrix.size];
    matrix.cells.iter().for_each(|&(row, column, node)| rows[row].push((places[column], node)));
    rows.iter_mut().for_each(|row| row.sort_unstable());
    let scales = row_scales(field, &matrix.formula.nodes, &rows)?;

    let (mut formula, mut cells, mut scaled) = (matrix.formula.clone(), Vec::new(), HashMap::new());
    for (i, (row, &scale)) in rows.iter().zip(&scales).enumerate() {
        for &(j, node) in row.iter().filter(|&&(j, _)| j >= i) {
            let node = *scaled.entry((node, scale)).or_insert_with(|| match &matrix.formula.nodes[node] {
                _ if scale == field.one() => node,
                Node::Polynomial(f) => formula.push(Node::Polynomial(f.scale(&scale, field))),
                _ => formula.push(Node::Product(scale, vec![(node, 1)])),
            });
            cells.push((i, j, node));
            cells.extend((j > i).then_some((j, i, node)));
        }
    }
    let scale = field.inv(scales.iter().fold(field.one(), |a, &b| field.mul(a, b)))?;
    Some(Symmetric { matrix: Square { size: matrix.size, cells, formula }, scale: signed(field, scale, places) })
}

/// Constants `d` with `d[i] * entry(i, j) = d[j] * entry(j, i)` everywhere. Rows list `(column, node)` in order.
fn row_scales(field: &Field, nodes: &[Node<Elem>], rows: &[Vec<(usize, usize)>]) -> Option<Vec<Elem>> {
    let (mut scales, mut pending) = (vec![None; rows.len()], vec![0]);
    scales[0] = Some(field.one());
    while let Some(i) = pending.pop() {
        for &(j, node) in &rows[i] {
            let mirrored = rows[j][rows[j].binary_search_by_key(&i, |&(column, _)| column).ok()?].1;
            let [own, other] =
                if node == mirrored { [field.one(); 2] } else { proportion(field, &nodes[node], &nodes[mirrored])? };
            let wanted = field.mul(scales[i]?, own);
            match scales[j] {
                Some(scale) if field.mul(scale, other) == wanted => {}
                Some(_) => return None,
                None => {
                    scales[j] = Some(field.div(wanted, other)?);
                    pending.push(j);
                }
            }
        }
    }
    scales.into_iter().collect()
}

/// Constants that are to each other as the two nodes, if those are visibly in proportion.
fn proportion(field: &Field, a: &Node<Elem>, b: &Node<Elem>) -> Option<[Elem; 2]> {
    match (a, b) {
        (Node::Product(c, own), Node::Product(d, other)) => (own == other).then_some([*c, *d]),
        (Node::Polynomial(f), Node::Polynomial(g)) if f.layout() == g.layout() && f.monomials() == g.monomials() => {
            let [c, d] = [*f.coefficients().first()?, *g.coefficients().first()?];
            let mut pairs = f.coefficients().iter().zip(g.coefficients());
            pairs.all(|(&x, &y)| field.mul(x, d) == field.mul(y, c)).then_some([c, d])
        }
        _ => None,
    }
}
