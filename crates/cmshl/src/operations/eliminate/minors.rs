//! Minors of maximal rank, and the condition under which they vanish at every solution.
//!
//! At a solution, the values of the monomials are in the kernel. If the column of one of them is no
//! combination of the others, and that monomial is not zero there, the rank must have dropped. The
//! same holds for the rows.

use super::dixon::{Dixon, Monomial};
use crate::run::{Run, Stop, miss_chance};
use blackbox::{Expr, Matrix};
use probing::Cause;
use zp::{Elem, Field};

pub(super) struct Minors {
    pub(super) matrices: Vec<Matrix>,
    /// The unknowns in the monomial that meets the condition.
    pub(super) nonzero: Vec<usize>,
}

impl Minors {
    /// `None` if no monomial meets the condition.
    pub(super) fn new(run: &mut Run, dixon: &Dixon, unknowns: &[usize]) -> Result<Option<Self>, Stop> {
        let Some((_, _, first)) = dixon.cells.first() else { return Ok(None) };
        let size = dixon.rows.len().max(dixon.columns.len()) as f64;
        let largest = |of: &dyn Fn(&poly::Sparse<poly::Int>) -> u64| {
            dixon.cells.iter().map(|cell| of(&cell.2)).max().unwrap_or(0) as f64
        };
        let (degree, bits) = (largest(&|f| f.total_degrees().1), largest(&|f| f.norm_bits()) + size.log2());
        // A rank can only show too low, and a coordinate of the kernel only seem to be zero.
        let trials = run.ledger.trials((2.0 * size * miss_chance(size * (degree + 1.0), size * bits)).min(0.5), None);
        let (mut agreed, mut choices) = (None, Vec::new());
        run.check(trials, |run, field| {
            let point = run.whole_point(field, first.variables());
            let image =
                Image { field, dixon, values: dixon.cells.iter().map(|cell| cell.2.evaluate(field, &point)).collect() };
            let found = image.rank_and_monomial(run)?;
            if agreed.is_none() && found.1.is_some() {
                choices = image.choices(run)?;
            }
            Ok(*agreed.get_or_insert(found) == found)
        })?;
        let (rank, monomial) = agreed.ok_or(Cause::Unverified)?;
        if choices.iter().any(|[rows, _]| rows.len() != rank) {
            return Err(Cause::Unverified.into());
        }
        Ok(monomial.map(|monomial| Self {
            matrices: choices.iter().map(|choice| minor(dixon, choice)).collect(),
            nonzero: unknowns.iter().zip(monomial).filter(|(_, e)| **e > 0).map(|(&v, _)| v).collect(),
        }))
    }
}

/// Some rows and some columns, each in rising order.
type Choice = [Vec<usize>; 2];

fn minor(dixon: &Dixon, [rows, columns]: &Choice) -> Matrix {
    let entries = dixon.cells.iter().filter_map(|(row, column, entry)| {
        Some((rows.binary_search(row).ok()?, columns.binary_search(column).ok()?, Expr::Polynomial(entry.clone())))
    });
    Matrix { size: rows.len(), entries: entries.collect() }
}

/// The matrix at a point.
struct Image<'a, 'd> {
    field: &'a Field,
    dixon: &'d Dixon,
    values: Vec<Elem>,
}

impl<'d> Image<'_, 'd> {
    /// The rank, and the monomial with the fewest unknowns whose column or row is independent of the others.
    fn rank_and_monomial(&self, run: &mut Run) -> Result<(usize, Option<&'d Monomial>), Stop> {
        let (Dixon { rows, columns, .. }, mut independent, mut rank) = (self.dixon, Vec::new(), 0);
        for (monomials, transposed) in [(columns, false), (rows, true)] {
            let order = [rows.len(), columns.len()].map(|len| Vec::from_iter(0..len));
            let echelon = self.echelon(run, &order, transposed)?;
            let kernel = echelon.kernel_vector(self.field, run.point(self.field, monomials.len()));
            independent.extend(monomials.iter().zip(kernel).filter(|(_, c)| c.is_zero()).map(|(monomial, _)| monomial));
            rank = echelon.rows.len();
        }
        Ok((rank, independent.into_iter().min_by_key(|monomial| monomial.iter().filter(|&&e| e > 0).count())))
    }

    /// The minor that takes the lightest rows and columns first, and the one that takes the heaviest, if it is another.
    fn choices(&self, run: &mut Run) -> Result<Vec<Choice>, Stop> {
        let mut weights = [self.dixon.rows.len(), self.dixon.columns.len()].map(|len| vec![(0, 0); len]);
        for (row, column, entry) in &self.dixon.cells {
            for (weights, &line) in weights.iter_mut().zip([row, column]) {
                weights[line] = (entry.total_degrees().1.max(weights[line].0), weights[line].1 + entry.len());
            }
        }
        let mut order = weights.map(|weights| {
            let mut lines = Vec::from_iter(0..weights.len());
            lines.sort_by_key(|&line| weights[line]);
            lines
        });
        let mut choices = Vec::new();
        for _ in 0..2 {
            let echelon = self.echelon(run, &order, false)?;
            let mut choice: Choice =
                echelon.rows.iter().map(|row| (order[0][row.origin], order[1][row.pivot])).collect::<(_, _)>().into();
            choice.iter_mut().for_each(|lines| lines.sort_unstable());
            choices.extend((!choices.contains(&choice)).then_some(choice));
            order.iter_mut().for_each(|lines| lines.reverse());
        }
        Ok(choices)
    }

    /// With the rows and the columns in this order.
    fn echelon(&self, run: &Run, order: &Choice, transposed: bool) -> Result<Echelon, Stop> {
        let places = order.each_ref().map(|lines| {
            let mut places = vec![0; lines.len()];
            lines.iter().enumerate().for_each(|(place, &line)| places[line] = place);
            places
        });
        let (height, width) = (order[usize::from(transposed)].len(), order[usize::from(!transposed)].len());
        let mut sparse = vec![Vec::new(); height];
        for (&(row, column, _), &value) in self.dixon.cells.iter().zip(&self.values) {
            let (row, column) = (places[0][row], places[1][column]);
            if transposed { sparse[column].push((row, value)) } else { sparse[row].push((column, value)) }
        }
        let mut echelon = Echelon { rows: Vec::new() };
        for (origin, entries) in sparse.into_iter().enumerate() {
            run.poll()?;
            let mut dense = vec![Elem::ZERO; width];
            entries.into_iter().for_each(|(column, value)| dense[column] = value);
            echelon.add(self.field, origin, dense);
        }
        Ok(echelon)
    }
}

/// Independent rows. Each is one at its pivot, and zero at the pivots of those before it.
struct Echelon {
    rows: Vec<Row>,
}

struct Row {
    origin: usize,
    pivot: usize,
    /// Those that are not zero.
    entries: Vec<(usize, Elem)>,
}

impl Echelon {
    fn add(&mut self, field: &Field, origin: usize, mut dense: Vec<Elem>) {
        for row in &self.rows {
            let multiple = field.neg(dense[row.pivot]);
            if !multiple.is_zero() {
                row.entries
                    .iter()
                    .for_each(|&(column, value)| dense[column] = field.mul_add(multiple, value, dense[column]));
            }
        }
        let Some((pivot, scale)) =
            dense.iter().enumerate().find_map(|(column, &value)| Some((column, field.inv(value)?)))
        else {
            return;
        };
        let nonzero = dense.into_iter().enumerate().filter(|(_, value)| !value.is_zero());
        self.rows.push(Row {
            origin,
            pivot,
            entries: nonzero.map(|(column, value)| (column, field.mul(value, scale))).collect(),
        });
    }

    /// The vector of the kernel that agrees with this one outside the pivots.
    fn kernel_vector(&self, field: &Field, mut vector: Vec<Elem>) -> Vec<Elem> {
        for Row { pivot, entries, .. } in self.rows.iter().rev() {
            vector[*pivot] = Elem::ZERO;
            vector[*pivot] = field.neg(field.sum_of_products(entries.len(), |i| (entries[i].1, vector[entries[i].0])));
        }
        vector
    }
}
