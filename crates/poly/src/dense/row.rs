//! A polynomial held in the lanes' own form, which can be read at any shift.

use bytemuck::{cast_slice, pod_read_unaligned};
use zp::Elem;
use zp::lanes::Lanes;

/// Coefficients in vectors, with zeros before and after them.
pub(super) struct Row<L: Lanes> {
    vectors: Vec<L::V>,
    /// The vectors of zeros before the first coefficient.
    margin: usize,
}

impl<L: Lanes> Row<L> {
    /// A row with room for `capacity` coefficients, and `margin` zeros on either side of those.
    #[inline(always)]
    pub(super) fn new(lanes: L, coefficients: &[Elem], capacity: usize, margin: usize) -> Self {
        let margin = margin.div_ceil(L::WIDTH);
        let mut vectors = vec![lanes.zero(); capacity.div_ceil(L::WIDTH) + 2 * margin];
        for (vector, chunk) in vectors[margin..].iter_mut().zip(coefficients.chunks(L::WIDTH)) {
            *vector = if chunk.len() == L::WIDTH {
                lanes.load(chunk)
            } else {
                let mut padded = [Elem::ZERO; zp::lanes::MAX_WIDTH];
                padded[..chunk.len()].copy_from_slice(chunk);
                lanes.load(&padded)
            };
        }
        Self { vectors, margin }
    }

    /// The coefficients from `start` on of the polynomial times `x^shift`.
    #[inline(always)]
    pub(super) fn shifted(&self, start: usize, shift: usize) -> L::V {
        let first = self.margin * L::WIDTH + start - shift;
        pod_read_unaligned(cast_slice(&cast_slice::<_, u64>(&self.vectors)[first..first + L::WIDTH]))
    }

    /// The vectors that hold the first `len` coefficients.
    #[inline(always)]
    pub(super) fn vectors_mut(&mut self, len: usize) -> &mut [L::V] {
        &mut self.vectors[self.margin..][..len.div_ceil(L::WIDTH)]
    }

    /// Writes the coefficients just below the power `end`.
    #[inline(always)]
    pub(super) fn store_below(&self, lanes: L, end: usize, to: &mut [Elem]) {
        let len = to.len();
        for (i, chunk) in to.chunks_mut(L::WIDTH).enumerate() {
            lanes.store(self.shifted(end + i * L::WIDTH, len), chunk);
        }
    }
}
