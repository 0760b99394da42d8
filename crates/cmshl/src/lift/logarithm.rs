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

use crate::Cause;
use std::ops::Range;
use zp::lanes::{Constant, Kernel, Lanes};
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

/// The equations that all the images of a wave share.
pub(super) struct Equations {
    blocks: Vec<Block>,
    /// For each coefficient, where its given terms start, and how many they are.
    rows: Vec<(usize, usize)>,
    /// Whether the last block is a cofactor of which nothing is given.
    cofactor: bool,
    /// The open coefficients of the factors. A cofactor's or a content's unknowns follow them.
    wanted: usize,
    pub(super) xs: Vec<Elem>,
    /// For each `xi`, its power for each coefficient.
    powers: Vec<Elem>,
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
            rows.extend(placed.iter().map(|&(series, first)| (first, series.given)));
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
        let top = exponents.iter().copied().max().unwrap_or(0) as usize;
        let mut powers = Vec::with_capacity(xs.len() * exponents.len());
        for &x in &xs {
            if top < 4 * exponents.len() {
                let all: Vec<Elem> = field.powers(x).take(top + 1).collect();
                powers.extend(exponents.iter().map(|&i| all[i as usize]));
            } else {
                powers.extend(exponents.iter().map(|&i| field.pow(x, i.into())));
            }
        }
        let mut reciprocals: Vec<Elem> = (1..=order as u64).map(|k| field.from_u64(k)).collect();
        field.invert_all(&mut reciprocals, &mut Vec::new()).expect("the prime exceeds the order");
        Self { blocks, rows, cofactor: cofactor.is_some(), wanted: column, xs, powers, order, reciprocals }
    }

    /// Lifts `count` images. Every argument is rows of one number for each image: `given` has the
    /// given terms of each coefficient in turn, and `lines` the first terms of `a(z)` at each `xi`,
    /// of which those that are missing are zero. The result has the terms up to the order of each
    /// open coefficient in turn.
    pub(super) fn lift(&self, field: &Field, count: usize, given: &[Elem], lines: &[Elem]) -> Result<Vec<Elem>, Cause> {
        field.for_count(count).run(Lift { equations: self, count, given, lines }).ok_or(Cause::SingularImage)
    }
}

/// A square system in each lane, factored without pivoting: with random `xi`, no minor vanishes.
struct Lu<V> {
    size: usize,
    /// By rows: minus the lower factor, minus one over the pivots, and the upper factor.
    matrix: Vec<V>,
    /// The upper factor again, by columns.
    columns: Vec<V>,
}

impl<V: Copy> Lu<V> {
    #[inline(always)]
    fn factor<L: Lanes<V = V>>(&mut self, lanes: L) -> Option<()> {
        let (n, matrix, columns) = (self.size, &mut self.matrix, &mut self.columns);
        for i in 0..n {
            for j in i..n {
                let (row, column) = (&matrix[i * n..][..i], &columns[j * n..][..i]);
                let entry = lanes.dot(
                    matrix[i * n + j],
                    i,
                    #[inline(always)]
                    |k| (row[k], column[k]),
                );
                (matrix[i * n + j], columns[j * n + i]) = (entry, entry);
            }
            let scale = lanes.neg(lanes.inv(matrix[i * n + i])?);
            matrix[i * n + i] = scale;
            for j in i + 1..n {
                let (row, column) = (&matrix[j * n..][..i], &columns[i * n..][..i]);
                let entry = lanes.dot(
                    matrix[j * n + i],
                    i,
                    #[inline(always)]
                    |k| (row[k], column[k]),
                );
                matrix[j * n + i] = lanes.mul(entry, scale);
            }
        }
        Some(())
    }

    /// Replaces the right side by minus the solution.
    #[inline(always)]
    fn solve_negated<L: Lanes<V = V>>(&self, lanes: L, side: &mut [V]) {
        let n = self.size;
        for i in 1..n {
            let (row, done) = (&self.matrix[i * n..][..i], &side[..i]);
            side[i] = lanes.dot(
                side[i],
                i,
                #[inline(always)]
                |k| (row[k], done[k]),
            );
        }
        for i in (0..n).rev() {
            let (row, done) = (&self.matrix[i * n + i + 1..][..n - i - 1], &side[i + 1..n]);
            let sum = lanes.dot(
                side[i],
                row.len(),
                #[inline(always)]
                |k| (row[k], done[k]),
            );
            side[i] = lanes.mul(sum, self.matrix[i * n + i]);
        }
    }
}

/// `start` plus the sum of `logs[t] * negated[k - t]` for `0 < t < k`: with `negated` minus a series
/// that starts with one and has this degree, the recurrence for `z` times its logarithmic derivative.
#[inline(always)]
fn recur<L: Lanes>(lanes: L, start: L::V, logs: &[L::V], negated: &[L::V], k: usize, degree: usize) -> L::V {
    let terms = degree.min(k - 1);
    let (logs, negated) = (&logs[k - terms..k], &negated[1..=terms]);
    lanes.dot(
        start,
        terms,
        #[inline(always)]
        |t| (logs[terms - 1 - t], negated[t]),
    )
}

struct Lift<'a> {
    equations: &'a Equations,
    count: usize,
    given: &'a [Elem],
    lines: &'a [Elem],
}

impl Kernel for Lift<'_> {
    type Output = Option<Vec<Elem>>;
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Option<Vec<Elem>> {
        let Self { equations, count, lines, .. } = self;
        let Equations { blocks, rows, order, .. } = equations;
        let (field, zero, n, len) = (lanes.field(), lanes.zero(), equations.xs.len(), order + 1);
        let (one, line_len) = (lanes.splat(field.one()), lines.len() / (n * count));
        let powers: Vec<Constant> = equations.powers.iter().map(|&power| lanes.constant(power)).collect();
        let weights: Vec<Constant> = blocks.iter().map(|b| lanes.constant(field.from_u64(b.multiplicity))).collect();
        // Each xi has a series for each block, and last the box's own.
        let (stride, own, width) = (blocks.len() + 1, blocks.len(), powers.len() / n);
        let tracked = own - usize::from(equations.cofactor);

        let mut out = vec![Elem::ZERO; equations.wanted * len * count];
        let (mut given, mut inverses, mut scratch) =
            (vec![zero; self.given.len() / count], vec![one; n * stride], Vec::new());
        let (mut negated, mut logs) = (vec![zero; n * stride * len], vec![zero; n * stride * len]);
        let mut lu = Lu { size: n, matrix: vec![zero; n * n], columns: vec![zero; n * n] };
        let mut side = vec![zero; n];
        for first in (0..count).step_by(L::WIDTH) {
            for (vector, row) in given.iter_mut().zip(self.given.chunks(count)) {
                *vector = lanes.load(&row[first..]);
            }
            for (j, values) in inverses.chunks_mut(stride).enumerate() {
                let mut product = one;
                for (value, block) in values.iter_mut().zip(&blocks[..tracked]) {
                    let range = block.open.start..block.closed.end;
                    let (powers, rows) = (&powers[j * width..][range.clone()], &rows[range]);
                    *value = lanes.dot(
                        zero,
                        rows.len(),
                        #[inline(always)]
                        |c| (lanes.broadcast(powers[c]), given[rows[c].0]),
                    );
                    for _ in 0..if equations.cofactor { block.multiplicity } else { 0 } {
                        product = lanes.mul(product, *value);
                    }
                }
                values[tracked..own].fill(one);
                values[own] = lanes.load(&lines[j * line_len * count..][first..count]);
                side[j] = product;
            }
            lanes.invert_all(&mut inverses, &mut scratch)?;
            for (j, (inverses, row)) in inverses.chunks_mut(stride).zip(lu.matrix.chunks_mut(n)).enumerate() {
                if equations.cofactor {
                    inverses[tracked] = lanes.mul(side[j], inverses[own]);
                }
                // A content's column, unless a block writes over it.
                row[n - 1] = one;
                for ((block, &weight), &inverse) in blocks.iter().zip(&weights).zip(&*inverses) {
                    let scale = lanes.mul(inverse, lanes.broadcast(weight));
                    for (entry, &power) in row[block.column..].iter_mut().zip(&powers[j * width..][block.open.clone()])
                    {
                        *entry = lanes.mul(scale, lanes.broadcast(power));
                    }
                }
            }
            lu.factor(lanes)?;

            for k in 1..len {
                let (integer, reciprocal) =
                    (lanes.splat(field.from_u64(k as u64)), lanes.splat(equations.reciprocals[k - 1]));
                for (j, side) in side.iter_mut().enumerate() {
                    // The logarithms at this order, with the open coefficients taken as zero.
                    for b in 0..stride {
                        let (term, degree) = if let Some(block) = blocks.get(b) {
                            let (powers, rows) =
                                (&powers[j * width..][block.closed.clone()], &rows[block.closed.clone()]);
                            let terms = rows.iter().take_while(|&&(_, given)| given > k).count();
                            let pair = |c: usize| (powers[c], given[rows[c].0 + k]);
                            (
                                lanes.dot(
                                    zero,
                                    terms,
                                    #[inline(always)]
                                    |c| (lanes.broadcast(pair(c).0), pair(c).1),
                                ),
                                block.degree,
                            )
                        } else if k < line_len {
                            (lanes.load(&lines[(j * line_len + k) * count..][first..count]), line_len - 1)
                        } else {
                            (zero, line_len - 1)
                        };
                        let (at, term) = ((j * stride + b) * len, lanes.mul(term, inverses[j * stride + b]));
                        negated[at + k] = lanes.neg(term);
                        logs[at + k] = recur(lanes, lanes.mul(term, integer), &logs[at..], &negated[at..], k, degree);
                    }
                    let logs = &logs[j * stride * len + k..];
                    let excess = lanes.dot(
                        lanes.neg(logs[own * len]),
                        own,
                        #[inline(always)]
                        |b| (lanes.broadcast(weights[b]), logs[b * len]),
                    );
                    *side = lanes.mul(excess, reciprocal);
                }
                lu.solve_negated(lanes, &mut side);
                for (u, &term) in side[..equations.wanted].iter().enumerate() {
                    lanes.store(term, &mut out[(u * len + k) * count..][first..count]);
                }
                for (b, block) in
                    blocks.iter().enumerate().filter(|(_, b)| !b.open.is_empty() && k <= b.degree && k < *order)
                {
                    let terms = &side[block.column..][..block.open.len()];
                    for j in 0..n {
                        let (at, powers) = ((j * stride + b) * len + k, &powers[j * width..][block.open.clone()]);
                        let sum = lanes.dot(
                            zero,
                            terms.len(),
                            #[inline(always)]
                            |c| (lanes.broadcast(powers[c]), terms[c]),
                        );
                        let change = lanes.mul(sum, inverses[j * stride + b]);
                        negated[at] = lanes.sub(negated[at], change);
                        logs[at] = lanes.add(logs[at], lanes.mul(change, integer));
                    }
                }
            }
        }
        for (out, row) in out.chunks_mut(len * count).zip(blocks[..tracked].iter().flat_map(|b| &rows[b.open.clone()]))
        {
            out[..count].copy_from_slice(&self.given[row.0 * count..][..count]);
        }
        Some(out)
    }
}
