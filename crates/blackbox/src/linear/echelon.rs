//! Gaussian elimination one row at a time, over residues or truncated series.

use super::panels::{Panels, spread, weighted_sum, words};
use super::parity::signed;
use poly::DenseRing;
use zp::Elem;
use zp::lanes::{Kernel, Lanes, MAX_WIDTH};

/// A growing basis of rows. With the columns in the order of `columns`, row `k` of the basis has zeros
/// before place `k` and a one there.
pub(super) struct Echelon<'a> {
    ring: &'a DenseRing,
    rank: usize,
    /// The column that stands at each place.
    columns: Vec<usize>,
    is_permuted: bool,
    /// For each power of the series' variable, minus the basis to the right of its ones.
    planes: Vec<Panels>,
    /// For each panel, the inverse of the square in which the basis meets the diagonal there. Rows
    /// that the basis does not have yet count as those of the identity.
    inverses: Panels,
}

impl<'a> Echelon<'a> {
    /// No rows yet, of `n > 0` series with `order > 0` coefficients each.
    pub(super) fn new(ring: &'a DenseRing, n: usize, order: usize) -> Self {
        let field = ring.field();
        let planes = (0..order).map(|_| Panels::zero(field, n, n)).collect();
        let inverses = Panels::zero(field, MAX_WIDTH, n);
        Self { ring, rank: 0, columns: (0..n).collect(), is_permuted: false, planes, inverses }
    }

    pub(super) fn rank(&self) -> usize {
        self.rank
    }

    /// A value times the sign of the order of the columns.
    pub(super) fn signed(&self, value: Elem) -> Elem {
        signed(self.ring.field(), value, &self.columns)
    }

    /// A row in terms of the basis: the first `rank` places hold its coordinates, the others what is left.
    pub(super) fn reduce(&self, row: &[Elem]) -> Vec<Elem> {
        let mut reduced = match self.is_permuted {
            true => row.chunks(self.columns.len()).flat_map(|plane| self.columns.iter().map(|&c| plane[c])).collect(),
            false => row.to_vec(),
        };
        self.ring.field().run(Reduce { echelon: self, row: &mut reduced });
        reduced
    }

    /// Adds what is left of a reduced row to the basis, and gives the pivot by which that was divided.
    /// `None` if nothing is left but for higher powers. The row follows any exchange of columns.
    pub(super) fn push(&mut self, reduced: &mut [Elem]) -> Option<Vec<Elem>> {
        let (field, n, k) = (self.ring.field(), self.columns.len(), self.rank);
        let place = (k..n).find(|&place| !reduced[place].is_zero())?;
        if place != k {
            self.is_permuted = true;
            self.columns.swap(place, k);
            self.planes.iter_mut().for_each(|plane| plane.swap_columns(place, k));
            reduced.chunks_mut(n).for_each(|plane| plane.swap(place, k));
        }
        let pivot: Vec<Elem> = reduced[k..].iter().step_by(n).copied().collect();
        let mut scale = self.ring.inverse_series(&pivot, pivot.len())?;
        scale.iter_mut().for_each(|c| *c = field.neg(*c));
        field.run(Push { echelon: self, reduced, scale: &scale, is_exchanged: place != k });
        self.rank += 1;
        Some(pivot)
    }

    /// The newest row of a basis of residues, in the columns as given, from the reduced row that made it.
    pub(super) fn newest(&self, reduced: &[Elem]) -> Vec<Elem> {
        let (field, k) = (self.ring.field(), self.rank - 1);
        let (mut row, scale) = (vec![Elem::ZERO; reduced.len()], field.inv(reduced[k]).expect("a pivot is not zero"));
        (k..reduced.len()).for_each(|place| row[self.columns[place]] = field.mul(reduced[place], scale));
        row
    }

    /// A row of residues that the basis does not span, if its rank is not full.
    pub(super) fn outside(&self) -> Vec<Elem> {
        let mut row = vec![Elem::ZERO; self.columns.len()];
        row[self.columns[self.rank]] = self.ring.field().one();
        row
    }
}

/// The first `order` coefficients of the determinant of `n` rows of series, which `fill` writes one at a
/// time into zeros. `None` if its constant term is zero.
pub(crate) fn series_determinant(
    ring: &DenseRing,
    n: usize,
    order: usize,
    mut fill: impl FnMut(usize, &mut [Elem]),
) -> Option<Vec<Elem>> {
    let (mut echelon, mut row) = (Echelon::new(ring, n, order), vec![Elem::ZERO; n * order]);
    let mut product = vec![ring.field().one()];
    for i in 0..n {
        row.fill(Elem::ZERO);
        fill(i, &mut row);
        let mut reduced = echelon.reduce(&row);
        product = ring.mul_series(&product, &echelon.push(&mut reduced)?, order);
    }
    ring.field().scale(&mut product, echelon.signed(ring.field().one()));
    Some(product)
}

struct Reduce<'a> {
    echelon: &'a Echelon<'a>,
    row: &'a mut [Elem],
}

impl Kernel for Reduce<'_> {
    type Output = ();
    /// Forward substitution, a panel at a time and a power at a time.
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Echelon { rank, columns, planes, inverses, .. } = self.echelon;
        let panels = columns.len().div_ceil(L::WIDTH);
        let mut found = vec![lanes.zero(); planes.len() * panels];
        for (power, row) in self.row.chunks_mut(columns.len()).enumerate() {
            for (panel, part) in row.chunks_mut(L::WIDTH).enumerate() {
                let first = panel * L::WIDTH;
                let mut sum = lanes.load(part);
                for earlier in 0..=power {
                    // The coordinates of this power in this panel are those being solved for.
                    let known = if earlier == power { first } else { first + L::WIDTH }.min(*rank);
                    let weights = &words::<L>(&found[earlier * panels..])[..known];
                    sum = weighted_sum(lanes, sum, weights, planes[power - earlier].panel::<L>(panel));
                }
                if L::WIDTH > 1 && first < *rank {
                    sum = weighted_sum(
                        lanes,
                        lanes.zero(),
                        &words::<L>(&[sum])[..part.len()],
                        inverses.panel::<L>(panel),
                    );
                }
                found[power * panels + panel] = sum;
                lanes.store(sum, part);
            }
        }
    }
}

struct Push<'a, 'b> {
    echelon: &'a mut Echelon<'b>,
    reduced: &'a [Elem],
    /// Minus the inverse of the pivot.
    scale: &'a [Elem],
    /// Whether two columns have just changed places.
    is_exchanged: bool,
}

impl Push<'_, '_> {
    #[inline(always)]
    fn write_row<L: Lanes>(&mut self, lanes: L) {
        let (n, k) = (self.echelon.columns.len(), self.echelon.rank);
        let (mut scale, mut parts) = (Vec::new(), vec![lanes.zero(); self.scale.len()]);
        for &c in self.scale {
            scale.push(lanes.splat(c));
        }
        for panel in k / L::WIDTH..n.div_ceil(L::WIDTH) {
            let done = (k + 1).saturating_sub(panel * L::WIDTH);
            for (power, plane) in self.echelon.planes.iter_mut().enumerate() {
                parts[power] = lanes.load(&self.reduced[power * n..][..n][panel * L::WIDTH..]);
                bytemuck::cast_slice_mut::<_, u64>(&mut parts[power..=power])[..done].fill(0);
                plane.panel_mut::<L>(panel)[k] = lanes.dot(
                    lanes.zero(),
                    power + 1,
                    #[inline(always)]
                    |i| (scale[i], parts[power - i]),
                );
            }
        }
    }

    /// Brings the new row into the inverse of its square, which starts afresh after an exchange.
    #[inline(always)]
    fn update_inverse<L: Lanes>(&mut self, lanes: L) {
        let (panel, newest) = (self.echelon.rank / L::WIDTH, self.echelon.rank % L::WIDTH);
        let rows = &self.echelon.planes[0].panel::<L>(panel)[panel * L::WIDTH..];
        let inverse = self.echelon.inverses.panel_mut::<L>(panel);
        let first = if self.is_exchanged { 0 } else { newest };
        if first == 0 {
            for (i, row) in inverse.iter_mut().enumerate() {
                let mut unit = [Elem::ZERO; MAX_WIDTH];
                unit[i] = lanes.field().one();
                *row = lanes.load(&unit);
            }
        }
        for j in first..=newest {
            for row in &mut inverse[..=j] {
                let weight = spread::<L>(words::<L>(&[*row])[j]);
                *row = lanes.add(*row, lanes.mul(weight, rows[j]));
            }
        }
    }
}

impl Kernel for Push<'_, '_> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L) {
        self.write_row(lanes);
        if L::WIDTH > 1 {
            self.update_inverse(lanes);
        }
    }
}
