//! The determinant of a matrix of rational expressions.

mod block;
mod blocks;
mod compile;
mod compress;
mod contents;
mod costs;
mod evaluator;
mod hidden;
mod logarithmic;
mod pointwise;
mod symmetry;

use crate::black_box::{BlackBox, Piece, Split};
use crate::expr::{Error, Matrix};
use crate::factored::{self, Atoms, Factored};
use crate::formula::Cell;
use crate::linear;
use crate::written::{self, Step};
use block::{Block, Diagonal};
use num_traits::Zero;
use zp::{Elem, Field};

/// The determinant of a square matrix.
///
/// It splits into the diagonal blocks of the block-triangular form, and the contents of their rows
/// and columns. Each block is evaluated by a program compiled for the sweep at hand.
/// Its own values come from the whole matrix as it was given, and so can check the split.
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
    given: Given,
    atoms: Atoms,
    /// The sign and the contents, with the blocks of one row.
    outside: Factored,
    blocks: Vec<Diagonal>,
    seeks_hidden_blocks: bool,
}

/// The matrix as it was given.
struct Given {
    size: usize,
    /// The row and the column of each entry, and the steps of one entry after another.
    places: Vec<(usize, usize)>,
    steps: Vec<Step>,
}

impl Determinant {
    /// The box of a matrix whose entries are in `variables` variables. Costs about as much as
    /// reading the entries. It has no value where an entry, as it is given, divides by zero.
    ///
    /// # Errors
    /// If an entry is outside the matrix or given twice, or is refused as by [`Expression::new`](crate::Expression::new).
    pub fn new(variables: usize, matrix: Matrix) -> Result<Self, Error> {
        let places = places(&matrix)?;
        let (mut atoms, mut cells) = (Atoms::new(variables), Vec::with_capacity(places.len()));
        let mut given = Given { size: matrix.size, steps: Vec::with_capacity(places.len()), places };
        for (row, column, expr) in matrix.entries {
            let first = given.steps.len();
            written::flatten(variables, expr, &mut given.steps)?;
            let entry = factored::read(&mut atoms, &given.steps[first..])?;
            cells.extend((!entry.constant.is_zero()).then_some((row, column, entry)));
        }
        let (sign, diagonals) = diagonal_blocks(given.size, cells).unwrap_or_default();
        let (mut outside, mut blocks) = (Factored::constant(sign.into()), Vec::new());
        for mut block in diagonals {
            if block.size == 1 {
                outside.times(&block.cells[0].2, 1)?;
            } else {
                contents::extract(&mut atoms, block.size, &mut block.cells, &mut outside)?;
                blocks.push(block);
            }
        }
        Ok(Self { given, atoms, outside, blocks, seeks_hidden_blocks: true })
    }

    /// The same box, but it never looks for a block form that only a change of basis reveals. Its
    /// values are the same; those of a large matrix with symmetries may cost far more.
    #[must_use]
    pub fn without_hidden_blocks(self) -> Self {
        Self { seeks_hidden_blocks: false, ..self }
    }

    /// [`BlackBox::split`], with pieces that can outlive the box.
    pub fn owned_split(&self) -> Split<'static> {
        self.with_blocks(factored::owned_pieces(&self.atoms, &self.outside))
    }

    fn with_blocks<'a>(&self, mut pieces: Vec<Piece<'a>>) -> Split<'a> {
        for diagonal in &self.blocks {
            let (block, variables) = Block::new(&self.atoms, diagonal, self.seeks_hidden_blocks);
            pieces.push(Piece { part: Box::new(block), variables, multiplicity: 1 });
        }
        Split { constant: self.outside.constant.clone(), pieces }
    }
}

/// The row and the column of each entry, if they are within the matrix and distinct.
fn places(matrix: &Matrix) -> Result<Vec<(usize, usize)>, Error> {
    let places: Vec<_> = matrix.entries.iter().map(|&(row, column, _)| (row, column)).collect();
    let mut sorted = places.clone();
    sorted.sort_unstable();
    let outside = places.iter().find(|&&(row, column)| row.max(column) >= matrix.size);
    match outside.or_else(|| sorted.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| &pair[0])) {
        Some(&(row, column)) => Err(Error::Entry(row, column)),
        None => Ok(places),
    }
}

/// The diagonal blocks of the block-triangular form, and the sign that goes with their product.
/// `None` if the pattern alone makes the determinant zero.
fn diagonal_blocks(n: usize, cells: Vec<Cell<Factored>>) -> Option<(i64, Vec<Diagonal>)> {
    if cells.len() < n {
        return None;
    }
    let mut pattern = vec![Vec::new(); n];
    cells.iter().for_each(|&(row, column, _)| pattern[row].push(column));
    let column_of = blocks::matching(&pattern)?;

    // Each column takes the number of its row, which puts the matching on the diagonal.
    let (mut row_of, mut home) = (vec![0; n], vec![(0, 0); n]);
    column_of.iter().enumerate().for_each(|(row, &column)| row_of[column] = row);
    pattern.iter_mut().flatten().for_each(|column| *column = row_of[*column]);
    let mut diagonals = Vec::new();
    for (block, rows) in blocks::components(&pattern).into_iter().enumerate() {
        rows.iter().enumerate().for_each(|(index, &row)| home[row] = (block, index));
        let mut columns: Vec<usize> = rows.iter().map(|&row| column_of[row]).collect();
        columns.sort_unstable();
        let places = rows.iter().map(|&row| columns.partition_point(|&column| column < column_of[row])).collect();
        diagonals.push(Diagonal { size: rows.len(), cells: Vec::new(), places });
    }
    for (row, column, entry) in cells {
        let ((block, row), (other, column)) = (home[row], home[row_of[column]]);
        diagonals[block].cells.extend((block == other).then_some((row, column, entry)));
    }
    Some((if linear::is_odd(&column_of) { -1 } else { 1 }, diagonals))
}

impl BlackBox for Determinant {
    fn variables(&self) -> usize {
        self.atoms.variables()
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        let Given { size, places, steps } = &self.given;
        let values = written::values(steps, field, point)?;
        Some(linear::determinant(
            field,
            *size,
            places.iter().zip(values).map(|(&(row, column), value)| (row, column, value)),
        ))
    }

    fn split(&self) -> Option<Split<'_>> {
        Some(self.with_blocks(factored::pieces(&self.atoms, &self.outside)))
    }
}
