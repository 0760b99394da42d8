//! Dixon's matrix at a random point.

use super::dixon::{Dixon, Side};
use super::echelon::Echelon;
use crate::run::{Run, Stop};
use zp::{Elem, Field};

/// Some rows and some columns, each in rising order.
pub(super) type Choice = [Vec<usize>; 2];

pub(super) struct Image<'a> {
    field: &'a Field,
    dixon: &'a Dixon,
    /// Of each cell.
    values: Vec<Elem>,
}

impl<'a> Image<'a> {
    pub(super) fn random(run: &mut Run, field: &'a Field, dixon: &'a Dixon) -> Self {
        let point = run.whole_point(field, dixon.variables);
        Self { field, dixon, values: dixon.cells.iter().map(|cell| cell.2.evaluate(field, &point)).collect() }
    }

    /// The form that gives the kernel which has a coordinate for each monomial of a side.
    pub(super) fn reduced(&self, run: &Run, side: Side) -> Result<Echelon, Stop> {
        let order = [Side::Rows, Side::Columns].map(|side| Vec::from_iter(0..self.dixon.monomials(side).len()));
        self.echelon(run, &order, side)
    }

    /// The minor that takes the lightest rows and columns first, and the one that takes the heaviest, if it is another.
    pub(super) fn choices(&self, run: &mut Run) -> Result<Vec<Choice>, Stop> {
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
            let echelon = self.echelon(run, &order, Side::Columns)?;
            let mut choice: Choice =
                echelon.rows.iter().map(|row| (order[0][row.origin], order[1][row.pivot])).collect::<(_, _)>().into();
            choice.iter_mut().for_each(|lines| lines.sort_unstable());
            choices.extend((!choices.contains(&choice)).then_some(choice));
            order.iter_mut().for_each(|lines| lines.reverse());
        }
        Ok(choices)
    }

    /// With the rows and the columns in this order.
    fn echelon(&self, run: &Run, order: &Choice, side: Side) -> Result<Echelon, Stop> {
        let transposed = side == Side::Rows;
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
        let mut echelon = Echelon::default();
        for (origin, entries) in sparse.into_iter().enumerate() {
            run.poll()?;
            let mut dense = vec![Elem::ZERO; width];
            entries.into_iter().for_each(|(column, value)| dense[column] = value);
            echelon.add(self.field, origin, dense);
        }
        Ok(echelon)
    }
}
