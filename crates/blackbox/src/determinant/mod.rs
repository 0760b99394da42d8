//! The determinant of a matrix of rational expressions.

mod block;
mod blocks;
mod compile;
mod compress;
mod contents;
mod dense;
mod program;

use crate::factored::{Atoms, Factored, place};
use crate::{BlackBox, Error, Matrix, Piece, Split};
use block::Block;
use num_traits::Zero;
use std::collections::HashSet;
use zp::{Elem, Field};

/// A row, a column, and what stands there.
type Cell<T> = (usize, usize, T);

/// The determinant of a square matrix, which is never expanded.
///
/// It splits into the diagonal blocks of the block-triangular form, and the contents of their rows
/// and columns. Each block is evaluated by a program compiled for the sweep at hand.
///
/// ```
/// use blackbox::{BlackBox, Determinant, Expr, Matrix};
///
/// let entry = |i: usize, j: usize| (i, j, Expr::Polynomial(poly::Sparse::term(2, &[(i ^ j, 1)], 1.into())));
/// let source = Determinant::new(2, Matrix { size: 2, entries: vec![entry(0, 0), entry(0, 1), entry(1, 0), entry(1, 1)] })?;
/// let field = zp::Field::new(101).unwrap();
/// assert_eq!(source.evaluate(&field, &[field.from_u64(5), field.from_u64(3)]), Some(field.from_u64(16)));
/// # Ok::<(), blackbox::Error>(())
/// ```
pub struct Determinant {
    atoms: Atoms,
    /// The diagonal blocks as given, with their sizes, and the sign that goes with their product.
    given: Vec<(usize, Vec<Cell<Factored>>)>,
    sign: i64,
    /// The contents with that sign, and the blocks of more than one row without them.
    outside: Factored,
    blocks: Vec<(usize, Vec<Cell<Factored>>)>,
}

impl Determinant {
    /// The box of a matrix whose entries are in `variables` variables. Costs about as much as
    /// reading the entries.
    pub fn new(variables: usize, matrix: Matrix) -> Result<Self, Error> {
        let (mut atoms, mut seen, n) = (Atoms::new(variables), HashSet::new(), matrix.size);
        let (mut cells, mut pattern) = (Vec::new(), vec![Vec::new(); n]);
        for (row, column, expr) in matrix.entries {
            if row.max(column) >= n || !seen.insert((row, column)) {
                return Err(Error::Entry(row, column));
            }
            let entry = atoms.of_expr(expr)?;
            if !entry.constant.is_zero() {
                pattern[row].push(column);
                cells.push((row, column, entry));
            }
        }
        let Some(column_of) = blocks::matching(&pattern) else {
            return Ok(Self {
                atoms,
                given: Vec::new(),
                sign: 0,
                outside: Factored::constant(0.into()),
                blocks: Vec::new(),
            });
        };

        // Each column takes the number of its row, which puts the matching on the diagonal.
        let (mut row_of, mut home) = (vec![0; n], vec![(0, 0); n]);
        column_of.iter().enumerate().for_each(|(row, &column)| row_of[column] = row);
        pattern.iter_mut().flatten().for_each(|column| *column = row_of[*column]);
        let components = blocks::components(&pattern);
        for (block, rows) in components.iter().enumerate() {
            rows.iter().enumerate().for_each(|(index, &row)| home[row] = (block, index));
        }
        let mut given: Vec<_> = components.iter().map(|rows| (rows.len(), Vec::new())).collect();
        for (row, column, entry) in cells {
            let ((block, row), (other, column)) = (home[row], home[row_of[column]]);
            given[block].1.extend((block == other).then_some((row, column, entry)));
        }

        let sign = if blocks::is_odd(&column_of) { -1 } else { 1 };
        let (mut outside, mut blocks) = (Factored::constant(sign.into()), Vec::new());
        for (size, mut cells) in given.iter().cloned() {
            if size == 1 {
                outside.times(&cells[0].2, 1)?;
            } else {
                contents::extract(&mut atoms, size, &mut cells, &mut outside)?;
                blocks.push((size, cells));
            }
        }
        Ok(Self { atoms, given, sign, outside, blocks })
    }
}

impl BlackBox for Determinant {
    fn variables(&self) -> usize {
        self.atoms.variables()
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        let cells = self.given.iter().flat_map(|(_, cells)| cells);
        let closure = self.atoms.closure(cells.flat_map(|(_, _, entry)| entry.powers.keys().copied()));
        let atoms = self.atoms.values(&closure, field, point);
        self.given.iter().try_fold(field.from_i64(self.sign), |product, (size, cells)| {
            let mut matrix = vec![Elem::ZERO; size * size];
            for (row, column, entry) in cells {
                matrix[row * size + column] = entry.value(field, |atom| atoms[place(&closure, atom)])?;
            }
            Some(field.mul(product, dense::determinant(field, *size, &mut matrix)))
        })
    }

    fn split(&self) -> Option<Split<'_>> {
        let mut pieces: Vec<Piece> = self.atoms.pieces(&self.outside).collect();
        for (size, cells) in &self.blocks {
            let block = Block::new(&self.atoms, *size, cells);
            pieces.push(Piece { variables: block.variables.clone(), part: Box::new(block), multiplicity: 1 });
        }
        Some(Split { constant: self.outside.constant.clone(), pieces })
    }
}
