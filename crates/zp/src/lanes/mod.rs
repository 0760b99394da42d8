//! Kernels written once and run on several residues at a time.
//!
//! A [`Kernel`] is generic over [`Lanes`]. [`Field::run`] picks the widest implementation at run
//! time: eight lanes of AVX-512, AVX2 or NEON for primes of at most [`MAX_BITS`] bits, else one
//! lane of Montgomery arithmetic. Mark `run`, and every generic function and closure under it that uses the
//! lanes, `#[inline(always)]`; otherwise the result is the same but the vector instructions become calls.
//!
//! ```
//! use zp::lanes::{Kernel, Lanes};
//!
//! struct Square<'a>(&'a mut [zp::Elem]);
//! impl Kernel for Square<'_> {
//!     type Output = ();
//!     #[inline(always)]
//!     fn run<L: Lanes>(self, lanes: L) {
//!         for chunk in self.0.chunks_mut(L::WIDTH) {
//!             let v = lanes.load(chunk);
//!             lanes.store(lanes.mul(v, v), chunk);
//!         }
//!     }
//! }
//!
//! let field = zp::Field::new(101).unwrap();
//! let mut values = [field.from_u64(11); 20];
//! field.run(Square(&mut values));
//! assert_eq!(field.to_u64(values[19]), 20);
//! ```

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(avx512)]
mod avx512;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
mod doubles;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
#[cfg(all(test, any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon"))))]
mod tests;

use crate::{Elem, Field};
use bytemuck::Pod;

/// Primes of at most this many bits can use vector instructions.
pub const MAX_BITS: u32 = crate::field::VECTOR_BITS;

/// Every [`Lanes::WIDTH`] divides this.
pub const MAX_WIDTH: usize = 8;

/// With fewer values than this, a vector costs more than that many scalars.
const FEWEST_LANES: usize = 3;

/// A residue ready for [`Lanes::broadcast`], valid only for the lanes that made it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Constant(pub(crate) u64);

pub(crate) mod sealed {
    pub trait Sealed {}
}

/// A computation that can run on any [`Lanes`].
pub trait Kernel {
    /// What it returns.
    type Output;
    /// The computation.
    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

/// Arithmetic on `WIDTH` residues at once.
///
/// A vector has a *size*, a bound on its lanes in multiples of `p`. Every operation takes and gives
/// *reduced* vectors, of size 0.57, unless it says otherwise; only code that uses the `lazy`
/// operations has to keep count. Debug builds assert the sizes wherever a vector is reduced,
/// multiplied or stored. All-zero bytes are the zero vector, and lane `i` is the `i`-th eight bytes.
pub trait Lanes: Copy + Send + Sync + sealed::Sealed {
    /// The number of lanes.
    const WIDTH: usize;
    /// How many [`Lanes::dots`] the registers hold: 2 or 4.
    const TOGETHER: usize = 2;
    /// A vector of `WIDTH` residues, `8 * WIDTH` bytes long.
    type V: Pod + Send + Sync;

    /// The field.
    fn field(self) -> Field;
    /// Prepares a residue for broadcasting.
    fn constant(self, a: Elem) -> Constant;
    /// The same residue in every lane, with size 0.5.
    fn broadcast(self, a: Constant) -> Self::V;
    /// The first `WIDTH` residues of a nonempty slice. A shorter one is padded with its first.
    ///
    /// # Panics
    /// If the slice is empty.
    fn load(self, from: &[Elem]) -> Self::V;
    /// Writes as many lanes as fit. The size may be up to 7.
    fn store(self, a: Self::V, to: &mut [Elem]);
    /// `a + b`, not reduced: the sizes add, and must stay below 16.
    fn lazy_add(self, a: Self::V, b: Self::V) -> Self::V;
    /// `a - b`, not reduced: the sizes add, and must stay below 16.
    fn lazy_sub(self, a: Self::V, b: Self::V) -> Self::V;
    /// The same residues, reduced.
    fn reduce(self, a: Self::V) -> Self::V;
    /// `a * b`. For any sizes whose product `s` is below 4, the result has size `0.5 + s/8`.
    fn mul(self, a: Self::V, b: Self::V) -> Self::V;
    /// `start` plus the products of `pair(0), ..., pair(len - 1)`, with delayed reduction.
    fn dot(self, start: Self::V, len: usize, pair: impl FnMut(usize) -> (Self::V, Self::V)) -> Self::V;
    /// `1 / a`, or `None` if any lane is zero.
    fn inv(self, a: Self::V) -> Option<Self::V>;
    /// Transposes the square of the first `WIDTH` vectors.
    ///
    /// # Panics
    /// If there are fewer.
    fn transpose(self, square: &mut [Self::V]);

    /// Several [`Lanes::dot`]s of one length: `pair(k, i)` is in the `k`-th. Short ones are faster together, since
    /// none waits for its last product, up to [`Lanes::TOGETHER`] of them.
    #[inline(always)]
    fn dots<const N: usize>(
        self,
        starts: [Self::V; N],
        len: usize,
        mut pair: impl FnMut(usize, usize) -> (Self::V, Self::V),
    ) -> [Self::V; N] {
        std::array::from_fn(|k| self.dot(starts[k], len, |i| pair(k, i)))
    }

    /// Zero in every lane.
    #[inline(always)]
    fn zero(self) -> Self::V {
        bytemuck::Zeroable::zeroed()
    }

    /// The same residue in every lane.
    #[inline(always)]
    fn splat(self, a: Elem) -> Self::V {
        self.broadcast(self.constant(a))
    }

    /// `a + b`.
    #[inline(always)]
    fn add(self, a: Self::V, b: Self::V) -> Self::V {
        self.reduce(self.lazy_add(a, b))
    }

    /// `a - b`.
    #[inline(always)]
    fn sub(self, a: Self::V, b: Self::V) -> Self::V {
        self.reduce(self.lazy_sub(a, b))
    }

    /// `-a`.
    #[inline(always)]
    fn neg(self, a: Self::V) -> Self::V {
        self.lazy_sub(self.zero(), a)
    }

    /// Inverts every lane of every vector with one scalar inversion. `scratch` is working space.
    /// If any lane is zero, returns `None` and changes nothing.
    #[inline(always)]
    #[must_use]
    fn invert_all(self, values: &mut [Self::V], scratch: &mut Vec<Self::V>) -> Option<()> {
        scratch.clear();
        let mut product = self.splat(self.field().one());
        for &value in values.iter() {
            scratch.push(product);
            product = self.mul(product, value);
        }
        let mut inverse = self.inv(product)?;
        for (value, &before) in values.iter_mut().zip(scratch.iter()).rev() {
            (*value, inverse) = (self.mul(inverse, before), self.mul(inverse, *value));
        }
        Some(())
    }
}

/// One lane: the portable implementation, for any prime.
#[derive(Clone, Copy)]
struct Scalar(Field);

impl sealed::Sealed for Scalar {}

impl Lanes for Scalar {
    const WIDTH: usize = 1;
    type V = Elem;

    #[inline(always)]
    fn field(self) -> Field {
        self.0
    }
    #[inline(always)]
    fn constant(self, a: Elem) -> Constant {
        Constant(a.0)
    }
    #[inline(always)]
    fn broadcast(self, a: Constant) -> Elem {
        Elem(a.0)
    }
    #[inline(always)]
    fn load(self, from: &[Elem]) -> Elem {
        from[0]
    }
    #[inline(always)]
    fn store(self, a: Elem, to: &mut [Elem]) {
        if let Some(first) = to.first_mut() {
            *first = a;
        }
    }
    #[inline(always)]
    fn lazy_add(self, a: Elem, b: Elem) -> Elem {
        Field::add(&self.0, a, b)
    }
    #[inline(always)]
    fn lazy_sub(self, a: Elem, b: Elem) -> Elem {
        Field::sub(&self.0, a, b)
    }
    #[inline(always)]
    fn reduce(self, a: Elem) -> Elem {
        a
    }
    #[inline(always)]
    fn mul(self, a: Elem, b: Elem) -> Elem {
        Field::mul(&self.0, a, b)
    }
    #[inline(always)]
    fn dot(self, start: Elem, len: usize, pair: impl FnMut(usize) -> (Elem, Elem)) -> Elem {
        Field::add(&self.0, start, self.0.sum_of_products(len, pair))
    }
    #[inline(always)]
    fn inv(self, a: Elem) -> Option<Elem> {
        Field::inv(&self.0, a)
    }
    #[inline(always)]
    fn transpose(self, _: &mut [Elem]) {}
}

impl Field {
    /// Runs a kernel on the widest lanes that this processor has for this prime.
    #[inline]
    pub fn run<K: Kernel>(&self, kernel: K) -> K::Output {
        #[cfg(avx512)]
        if let Some(lanes) = doubles::Doubles::<avx512::Avx512>::new(self) {
            return lanes.run(kernel);
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(lanes) = doubles::Doubles::<avx2::Avx2>::new(self) {
            return lanes.run(kernel);
        }
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        if let Some(lanes) = doubles::Doubles::<neon::Neon>::new(self) {
            return lanes.run(kernel);
        }
        kernel.run(Scalar(*self))
    }

    /// Inverts every value, for one inversion and three products each. `scratch` is working
    /// space. If a value is zero, returns `None` and changes nothing.
    #[must_use]
    pub fn invert_all(&self, values: &mut [Elem], scratch: &mut Vec<Elem>) -> Option<()> {
        Scalar(*self).invert_all(values, scratch)
    }

    /// This field, or its scalar twin if `count` values would leave most lanes empty.
    pub fn for_count(&self, count: usize) -> Self {
        if count < FEWEST_LANES { self.without_vectors() } else { *self }
    }

    /// The [`Lanes::WIDTH`] that [`Field::run`] uses.
    pub fn width(&self) -> usize {
        if self.vectors { MAX_WIDTH } else { 1 }
    }
}
