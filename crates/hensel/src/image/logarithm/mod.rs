//! Hensel lifting on values, through logarithms.
//!
//! At a point `x = xi` the box is a series `a(z)`, and `log a = log c + sum e log f` over the
//! factors. At order `k` that is linear in the new coefficients `u` of `x^i z^k`:
//!
//! ```text
//! c_k + sum u * e * xi^i / f(xi, 0) = what is known from lower orders
//! ```
//!
//! The matrix is the same at every order, and regular as long as each factor has a coefficient
//! that is not open. So an image needs one `xi` for each open coefficient, and no gcd.

mod kernel;
mod lu;
mod views;

use probing::Cause;
use std::ops::Range;
use views::Table;
use zp::{Elem, Field};

/// The coefficient of one power of `x` in a factor, as a series in `z`.
pub(super) struct Series {
    pub(super) exponent: u32,
    /// How many of its terms are given. An open series has its first; a closed one has no others.
    pub(super) given: usize,
    pub(super) open: bool,
}

pub(super) struct FactorSeries {
    pub(super) multiplicity: u64,
    /// Terms past this order are zero.
    pub(super) degree: usize,
    pub(super) coefficients: Vec<Series>,
}

/// A factor's coefficients in [`Equations::rows`]: the open ones, then the rest by falling length.
struct Block {
    multiplicity: u64,
    degree: usize,
    open: Range<usize>,
    closed: Range<usize>,
    /// The first of its unknowns.
    column: usize,
}

/// Where a coefficient's given terms stand among all, and how many they are.
#[derive(Clone, Copy)]
struct Given {
    first: usize,
    len: usize,
}

/// The equations that all the images of a wave share.
pub(super) struct Equations {
    blocks: Vec<Block>,
    /// One for each coefficient of each factor.
    rows: Vec<Given>,
    /// Whether the last block is a cofactor of which nothing is given.
    cofactor: bool,
    /// The open coefficients of the factors. A cofactor's or a content's unknowns follow them.
    wanted: usize,
    pub(super) xs: Vec<Elem>,
    /// For each `xi`, its power for each coefficient.
    powers: Table<Elem>,
    pub(super) order: usize,
    /// `1/k`, for `k` from one.
    reciprocals: Vec<Elem>,
}

/// The number of points `xi` that these factors need; `rest` as in [`Equations::new`].
pub(super) fn unknowns(factors: &[FactorSeries], rest: Option<usize>) -> usize {
    factors.iter().flat_map(|factor| &factor.coefficients).filter(|series| series.open).count()
        + rest.map_or(0, |d| d + 1)
}

impl Equations {
    /// `rest` is the degree in `x` of the box over the factors, unless that does not depend on `z`.
    pub(super) fn new(
        field: &Field,
        factors: &[FactorSeries],
        rest: Option<usize>,
        xs: Vec<Elem>,
        order: usize,
    ) -> Self {
        debug_assert_eq!(xs.len(), unknowns(factors, rest));
        let (mut blocks, mut rows, mut exponents, mut given, mut column) = (Vec::new(), Vec::new(), Vec::new(), 0, 0);
        for factor in factors {
            let mut placed = Vec::new();
            for series in &factor.coefficients {
                placed.push((series, given));
                given += series.given;
            }
            placed.sort_by_key(|(series, _)| std::cmp::Reverse((series.open, series.given)));
            let (start, open) = (rows.len(), placed.iter().filter(|(series, _)| series.open).count());
            rows.extend(placed.iter().map(|&(series, first)| Given { first, len: series.given }));
            exponents.extend(placed.iter().map(|(series, _)| series.exponent));
            let (multiplicity, degree) = (factor.multiplicity, factor.degree.min(order));
            blocks.push(Block {
                multiplicity,
                degree,
                open: start..start + open,
                closed: start + open..rows.len(),
                column,
            });
            column += open;
        }
        let cofactor = rest.filter(|&degree| degree > 0);
        if let Some(degree) = cofactor {
            let open = rows.len()..rows.len() + degree + 1;
            exponents.extend(0..=degree as u32);
            blocks.push(Block { multiplicity: 1, degree: order, open, closed: 0..0, column });
        }
        let powers = powers_at(field, &xs, &exponents);
        let mut reciprocals: Vec<Elem> = (1..=order as u64).map(|k| field.from_u64(k)).collect();
        field.invert_all(&mut reciprocals, &mut Vec::new()).expect("the prime exceeds the order");
        Self { blocks, rows, cofactor: cofactor.is_some(), wanted: column, xs, powers, order, reciprocals }
    }

    /// Lifts `count` images. Every argument is rows of one number for each image: `given` has the
    /// given terms of each coefficient in turn, and `lines` the first terms of `a(z)` at each `xi`,
    /// of which those that are missing are zero. The result has the terms up to the order of each
    /// open coefficient in turn.
    /// Once `cancelled`, it gives up as if an image were singular.
    pub(super) fn lift(
        &self,
        field: &Field,
        count: usize,
        given: &[Elem],
        lines: &[Elem],
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Vec<Elem>, Cause> {
        let kernel = kernel::Lift { equations: self, count, given, lines, cancelled };
        field.for_count(count).run(kernel).ok_or(Cause::SingularImage)
    }
}

/// For each `xi`, its power for each exponent.
fn powers_at(field: &Field, xs: &[Elem], exponents: &[u32]) -> Table<Elem> {
    /// A power costs about as much as this many products.
    const POWER_COST: usize = 4;
    let top = exponents.iter().copied().max().unwrap_or(0) as usize;
    let mut powers = Vec::with_capacity(xs.len() * exponents.len());
    for &x in xs {
        if top < POWER_COST * exponents.len() {
            let all: Vec<Elem> = field.powers(x).take(top + 1).collect();
            powers.extend(exponents.iter().map(|&i| all[i as usize]));
        } else {
            powers.extend(exponents.iter().map(|&i| field.pow(x, i.into())));
        }
    }
    Table::of_cells(exponents.len(), powers)
}
