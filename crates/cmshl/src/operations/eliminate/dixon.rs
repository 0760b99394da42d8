//! Dixon's polynomial, and the matrix of its coefficients.
//!
//! Row `i` of a small determinant has the equations with the first `i` unknowns replaced by copies,
//! less the row before it, over the difference of unknown `i` and its copy. That vanishes at a common
//! solution whatever the copies are, and so does each coefficient of a monomial in them.

use blackbox::{BlackBox, Determinant, Effort, Expr, Matrix};
use poly::{Int, Integers, Sparse};
use std::collections::BTreeMap;

/// The exponents of the unknowns, or of their copies, in order.
pub(super) type Monomial = Vec<u32>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Rows,
    Columns,
}

pub(super) struct Dixon {
    pub(super) variables: usize,
    /// The monomials in the copies, and in the unknowns.
    pub(super) rows: Vec<Monomial>,
    pub(super) columns: Vec<Monomial>,
    pub(super) cells: Vec<(usize, usize, Sparse<Int>)>,
}

impl Dixon {
    /// `None` if the polynomial takes more than the effort.
    pub(super) fn new(equations: &[Sparse<Int>], unknowns: &[usize], effort: &Effort) -> Option<Self> {
        let variables = equations[0].variables();
        let all = variables + unknowns.len();
        let entry = |row: usize, f: &Sparse<Int>| match row.checked_sub(1) {
            None => f.clone().rename(all, |v| v),
            Some(place) => divided_difference(f, unknowns, place),
        };
        let cells = (0..equations.len()).flat_map(|i| (0..equations.len()).map(move |j| (i, j)));
        let entries = cells.map(|(i, j)| (i, j, Expr::Polynomial(entry(i, &equations[j])))).collect();
        let determinant = Determinant::new(all, Matrix { size: equations.len(), entries }).ok()?;
        Some(Self::of_polynomial(&composite::multiply_out(all, &determinant.split()?, effort)?, unknowns, variables))
    }

    fn of_polynomial(f: &Sparse<Int>, unknowns: &[usize], variables: usize) -> Self {
        let slots = |of: &mut dyn Iterator<Item = usize>| Vec::from_iter(of.map(|v| f.layout().slot(v)));
        let sides = [slots(&mut (variables..f.variables())), slots(&mut unknowns.iter().copied())];
        let mut groups: BTreeMap<[Monomial; 2], (Vec<u64>, Vec<Int>)> = BTreeMap::new();
        for (monomial, coefficient) in f.terms() {
            let key = sides
                .each_ref()
                .map(|side| side.iter().map(|slot| slot.map_or(0, |slot| slot.get(monomial))).collect());
            let (monomials, coefficients) = groups.entry(key).or_default();
            let start = monomials.len();
            monomials.extend(monomial);
            sides.iter().flatten().flatten().for_each(|slot| slot.clear(&mut monomials[start..]));
            coefficients.push(coefficient.clone());
        }
        let [rows, columns] = [0, 1].map(|side| {
            let mut monomials = Vec::from_iter(groups.keys().map(|key| key[side].clone()));
            monomials.sort();
            monomials.dedup();
            monomials
        });
        let cell = |([row, column], (monomials, coefficients)): ([Monomial; 2], _)| {
            let entry = Sparse::from_packed(f.layout(), monomials, coefficients, &Integers).rename(variables, |v| v);
            (rows.partition_point(|other| *other < row), columns.partition_point(|other| *other < column), entry)
        };
        let cells = groups.into_iter().map(cell).collect();
        Self { variables, rows, columns, cells }
    }

    pub(super) fn monomials(&self, side: Side) -> &[Monomial] {
        if side == Side::Rows { &self.rows } else { &self.columns }
    }

    pub(super) fn terms(&self) -> usize {
        self.cells.iter().map(|(_, _, entry)| entry.len()).sum()
    }
}

/// In the unknown at `place`, with those before it replaced by their copies, which follow the variables.
fn divided_difference(f: &Sparse<Int>, unknowns: &[usize], place: usize) -> Sparse<Int> {
    let (variables, mut terms) = (f.variables(), Vec::new());
    for (index, coefficient) in f.coefficients().iter().enumerate() {
        let mut exponents = f.exponents(index);
        exponents.resize(variables + unknowns.len(), 0);
        unknowns[..place].iter().enumerate().for_each(|(copy, &v)| exponents.swap(v, variables + copy));
        let power = exponents[unknowns[place]];
        for lower in 0..power {
            (exponents[unknowns[place]], exponents[variables + place]) = (lower, power - 1 - lower);
            terms.push((exponents.clone(), coefficient.clone()));
        }
    }
    Sparse::from_terms(variables + unknowns.len(), terms, &Integers)
}
