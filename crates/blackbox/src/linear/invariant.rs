//! A block-triangular form that several matrices share, by the MeatAxe (Parker, 1984; Holt and Rees, 1994).
//!
//! A row that is *spun*, multiplied by all the matrices until nothing new comes, spans an invariant
//! subspace. The rows that are tried lie in the kernel of an irreducible factor of the characteristic
//! polynomial of a random combination, and so tend to span small ones. Chance decides only how small the
//! blocks are: every subspace is invariant by construction.

use super::echelon::Echelon;
use super::panels::Panels;
use super::pencil::characteristic;
use poly::DenseRing;
use rand::Rng;
use zp::Elem;

/// Blocks of this many rows cost too little to be worth splitting.
const SMALL: usize = 4;
/// Combinations that are tried on a block. Two equal blocks come apart in about 63% of the tries.
const TRIES: usize = 4;
/// Rows that are tried from each kernel. More copies of one block are left for the next combination.
const ROWS_PER_KERNEL: usize = 2;

/// Square matrices of one size.
pub(crate) struct Family {
    pub(crate) size: usize,
    pub(crate) matrices: Vec<Vec<Elem>>,
}

/// Families such that the determinant of any combination of `matrices`, of `size > 0` rows, is the
/// product of those of the same combination in each.
pub(crate) fn diagonal_blocks(
    ring: &DenseRing,
    size: usize,
    matrices: Vec<Vec<Elem>>,
    rng: &mut impl Rng,
) -> Vec<Family> {
    let (mut pending, mut blocks) = (vec![Family { size, matrices }], Vec::new());
    while let Some(family) = pending.pop() {
        match family.split(ring, rng) {
            Some(parts) => pending.extend(parts),
            None => blocks.push(family),
        }
    }
    blocks
}

impl Family {
    /// Two or more blocks, if they can be found.
    fn split(&self, ring: &DenseRing, rng: &mut impl Rng) -> Option<Vec<Self>> {
        let (field, n) = (ring.field(), self.size);
        if n <= SMALL {
            return None;
        }
        for _ in 0..TRIES {
            let mut combination = vec![Elem::ZERO; n * n];
            self.matrices.iter().for_each(|matrix| field.add_multiple(&mut combination, field.random(rng), matrix));
            let direct = Panels::square(field, n, &combination);
            let factors = zfactor::factor_mod(ring, &characteristic(ring, n, &direct));
            let blocks = self.spin_kernels(ring, &direct, &factors, rng);
            if blocks.len() > 1 {
                return Some(blocks);
            }
            // A kernel that lies in no proper subspace of the rows may lie in one of the columns.
            let mirrored =
                Self { size: n, matrices: self.matrices.iter().map(|matrix| transposed(n, matrix)).collect() };
            let blocks =
                mirrored.spin_kernels(ring, &Panels::square(field, n, &transposed(n, &combination)), &factors, rng);
            if blocks.len() > 1 {
                return Some(blocks);
            }
            // Norton's test: after both have failed for a simple factor, there is no subspace.
            if factors[0].1 == 1 {
                break;
            }
        }
        None
    }

    /// The diagonal blocks of the subspaces spun from the kernels of the factors of `combination`, in turn.
    fn spin_kernels(
        &self,
        ring: &DenseRing,
        combination: &Panels,
        factors: &[(Vec<Elem>, u32)],
        rng: &mut impl Rng,
    ) -> Vec<Self> {
        let (field, n) = (ring.field(), self.size);
        let radical = factors.iter().fold(vec![field.one()], |product, (factor, _)| ring.mul(&product, factor));
        let matrices = self.matrices.iter().map(|matrix| Panels::square(field, n, matrix)).collect();
        let mut flag = Flag { matrices, basis: Echelon::new(ring, n, 1), blocks: Vec::new() };
        let mut random_row = || -> Vec<Elem> { (0..n).map(|_| field.random(rng)).collect() };
        for _ in 0..ROWS_PER_KERNEL {
            if flag.basis.rank() == n {
                break;
            }
            let (mut powers, mut row) = (Panels::zero(field, radical.len() - 1, n), random_row());
            for k in 0..radical.len() - 1 {
                powers.set_row(k, &row);
                row = combination.combine(&row);
            }
            for (factor, _) in factors {
                if flag.basis.rank() < n {
                    flag.spin(&powers.combine(&ring.div_rem(&radical, factor).0));
                }
            }
        }
        while flag.basis.rank() < n {
            flag.spin(&flag.basis.outside());
        }
        flag.blocks
    }
}

fn transposed(n: usize, matrix: &[Elem]) -> Vec<Elem> {
    (0..n * n).map(|at| matrix[at % n * n + at / n]).collect()
}

/// A rising chain of invariant subspaces, and how the matrices act on each step of it.
struct Flag<'a> {
    matrices: Vec<Panels>,
    basis: Echelon<'a>,
    blocks: Vec<Family>,
}

impl Flag<'_> {
    /// Extends the chain by the least invariant subspace that holds its last one and `row`.
    fn spin(&mut self, row: &[Elem]) {
        let (first, mut reduced) = (self.basis.rank(), self.basis.reduce(row));
        if self.basis.push(&mut reduced).is_none() {
            return;
        }
        let mut waiting = std::collections::VecDeque::from([self.basis.newest(&reduced)]);
        // For each matrix, for each new row of the basis, the coordinates of their product in the new rows.
        let mut images = vec![Vec::new(); self.matrices.len()];
        while let Some(row) = waiting.pop_front() {
            for (matrix, images) in self.matrices.iter().zip(&mut images) {
                let mut reduced = self.basis.reduce(&matrix.combine(&row));
                if self.basis.push(&mut reduced).is_some() {
                    waiting.push_back(self.basis.newest(&reduced));
                }
                images.push(reduced[first..self.basis.rank()].to_vec());
            }
        }
        let size = self.basis.rank() - first;
        let padded = |row: Vec<Elem>| row.into_iter().chain(std::iter::repeat(Elem::ZERO)).take(size);
        let matrices = images.into_iter().map(|rows| rows.into_iter().flat_map(padded).collect()).collect();
        self.blocks.push(Family { size, matrices });
    }
}
