//! Eight lanes on any processor with fused multiply-adds: residues as signed doubles, multiplied exactly.
//!
//! For `p < 2^49`, `h = a*b` rounded and `l = fma(a, b, -h)` give `a*b = h + l` exactly, and
//! `h - round(h/p)*p` is an integer below `2^53`, so it too is exact. The quotient errs by at most
//! `1/2 + |ab/p| * 2^-52`, which is where the sizes in [`Lanes`] come from.

use super::{Constant, Kernel, Lanes, sealed::Sealed};
use crate::{Elem, Field};
use bytemuck::{Pod, cast};

/// Adding this rounds any number below `2^51` to an integer.
const ROUND: f64 = (3u64 << 51) as f64;
/// An integer below `2^52` added to this appears in the low bits of the sum.
const INTEGER: f64 = (1u64 << 52) as f64;
/// A sum that starts here stays a multiple of `2^50` while it moves by less than `2^101`.
const HIGH: f64 = (3u128 << 101) as f64;
/// Products of reduced vectors that one split sum holds: `12 * 0.57^2 < 4`, the limit of `ROUND`.
const DOT_BATCH: usize = 12;

/// The sizes that [`Lanes`] states: of a reduced vector, a stored one, a lazy sum, and a product.
const REDUCED_SIZE: f64 = 0.57;
const STORED_SIZE: f64 = 7.0;
const LAZY_SIZE: f64 = 16.0;
const PRODUCT_SIZE: f64 = 4.0;

/// What a processor does to eight doubles at once. A value is proof that it has the instructions.
/// Each operation rounds once, to nearest.
pub(super) trait Instructions: Copy + Send + Sync {
    type V: Pod + Send + Sync;
    /// [`Lanes::TOGETHER`].
    const TOGETHER: usize = 2;

    /// The proof, if the field was made with vectors.
    fn of(field: &Field) -> Option<Self>;
    /// Runs a kernel in a function that is compiled for these instructions.
    fn run<K: Kernel>(lanes: Doubles<Self>, kernel: K) -> K::Output;

    fn all(self, a: f64) -> Self::V;
    fn plus(self, a: Self::V, b: Self::V) -> Self::V;
    fn minus(self, a: Self::V, b: Self::V) -> Self::V;
    fn times(self, a: Self::V, b: Self::V) -> Self::V;
    /// `a*b + c`.
    fn times_plus(self, a: Self::V, b: Self::V, c: Self::V) -> Self::V;
    /// `a*b - c`.
    fn times_minus(self, a: Self::V, b: Self::V, c: Self::V) -> Self::V;
    /// `c - a*b`.
    fn minus_times(self, a: Self::V, b: Self::V, c: Self::V) -> Self::V;
    fn xor(self, a: Self::V, b: Self::V) -> Self::V;
    /// For each lane, `negative` if the sign bit of `sign` is set, else `positive`.
    fn pick_by_sign(self, positive: Self::V, negative: Self::V, sign: Self::V) -> Self::V;
    /// Whether no lane exceeds `bound` in absolute value.
    fn within(self, a: Self::V, bound: f64) -> bool;
    fn transpose(self, square: &mut [Self::V; 8]);
}

#[derive(Clone, Copy)]
pub(super) struct Doubles<I> {
    cpu: I,
    field: Field,
    p: f64,
    p_inverse: f64,
    /// `2^64` and `2^-64` modulo `p`, to and from Montgomery form.
    radix: f64,
    radix_inverse: f64,
}

impl<I: Instructions> Doubles<I> {
    #[inline]
    pub(super) fn new(field: &Field) -> Option<Self> {
        let p = field.modulus() as i64 as f64;
        I::of(field).map(|cpu| Self {
            cpu,
            field: *field,
            p,
            p_inverse: 1.0 / p,
            radix: field.to_i64(field.from_u64(field.one().0)) as f64,
            radix_inverse: field.to_i64(Elem(1)) as f64,
        })
    }

    #[inline]
    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        I::run(self, kernel)
    }

    /// `a` less the nearest multiple of `p`, for a quotient below `2^51`.
    #[inline(always)]
    fn remainder(self, a: I::V) -> I::V {
        let cpu = self.cpu;
        let quotient = cpu.minus(cpu.times_plus(a, cpu.all(self.p_inverse), cpu.all(ROUND)), cpu.all(ROUND));
        cpu.minus_times(quotient, cpu.all(self.p), a)
    }
}

impl<I> Sealed for Doubles<I> {}

impl<I: Instructions> Lanes for Doubles<I> {
    const WIDTH: usize = 8;
    const TOGETHER: usize = I::TOGETHER;
    type V = I::V;

    #[inline(always)]
    fn field(self) -> Field {
        self.field
    }

    #[inline(always)]
    fn constant(self, a: Elem) -> Constant {
        Constant((self.field.to_i64(a) as f64).to_bits())
    }

    #[inline(always)]
    fn broadcast(self, a: Constant) -> I::V {
        self.cpu.all(f64::from_bits(a.0))
    }

    #[inline(always)]
    fn load(self, from: &[Elem]) -> I::V {
        let cpu = self.cpu;
        let bits: I::V = if let Some(full) = from.first_chunk::<8>() {
            cast(*full)
        } else {
            let mut padded = [from[0]; 8];
            padded[..from.len()].copy_from_slice(from);
            cast(padded)
        };
        let raw = cpu.minus(cpu.xor(bits, cpu.all(INTEGER)), cpu.all(INTEGER));
        self.mul(raw, cpu.all(self.radix_inverse))
    }

    #[inline(always)]
    fn store(self, a: I::V, to: &mut [Elem]) {
        let cpu = self.cpu;
        debug_assert!(cpu.within(a, STORED_SIZE * self.p), "too large to store");
        // The product has size below 1. Adding zero turns -0.0 into 0.0, so the sign can be trusted.
        let signed = cpu.plus(self.mul(a, cpu.all(self.radix)), cpu.all(0.0));
        let offset = cpu.pick_by_sign(cpu.all(INTEGER), cpu.all(INTEGER + self.p), signed);
        let elems: [Elem; 8] = cast(cpu.xor(cpu.plus(signed, offset), cpu.all(INTEGER)));
        if let Some(full) = to.first_chunk_mut::<8>() {
            *full = elems;
        } else {
            to.copy_from_slice(&elems[..to.len()]);
        }
    }

    #[inline(always)]
    fn lazy_add(self, a: I::V, b: I::V) -> I::V {
        self.cpu.plus(a, b)
    }

    #[inline(always)]
    fn lazy_sub(self, a: I::V, b: I::V) -> I::V {
        self.cpu.minus(a, b)
    }

    #[inline(always)]
    fn reduce(self, a: I::V) -> I::V {
        debug_assert!(self.cpu.within(a, LAZY_SIZE * self.p), "a lazy sum is too large");
        self.remainder(a)
    }

    #[inline(always)]
    fn mul(self, a: I::V, b: I::V) -> I::V {
        let cpu = self.cpu;
        let high = cpu.times(a, b);
        debug_assert!(cpu.within(high, PRODUCT_SIZE * self.p * self.p), "the factors are too large");
        cpu.plus(self.remainder(high), cpu.times_minus(a, b, high))
    }

    #[inline(always)]
    fn dot(self, start: I::V, len: usize, mut pair: impl FnMut(usize) -> (I::V, I::V)) -> I::V {
        self.dots(
            [start],
            len,
            #[inline(always)]
            |_, i| pair(i),
        )[0]
    }

    #[inline(always)]
    fn dots<const N: usize>(
        self,
        starts: [I::V; N],
        len: usize,
        mut pair: impl FnMut(usize, usize) -> (I::V, I::V),
    ) -> [I::V; N] {
        let cpu = self.cpu;
        // `high` takes each product rounded to a multiple of 2^50, and `low` the exact rest, at
        // most 2^49 each: with the start and the reduced `high`, less than 2^53.
        let reduced = REDUCED_SIZE * self.p;
        debug_assert!(starts.iter().all(|&start| cpu.within(start, reduced)), "a start is not reduced");
        let (mut low, mut done) = (starts, 0);
        while done < len {
            let end = len.min(done + DOT_BATCH);
            let mut high = [cpu.all(HIGH); N];
            for i in done..end {
                for k in 0..N {
                    let (a, b) = pair(k, i);
                    debug_assert!(cpu.within(cpu.times(a, b), reduced * reduced), "the factors are not reduced");
                    let next = cpu.times_plus(a, b, high[k]);
                    low[k] = cpu.plus(low[k], cpu.times_plus(a, b, cpu.minus(high[k], next)));
                    high[k] = next;
                }
            }
            for k in 0..N {
                low[k] = self.remainder(cpu.plus(low[k], self.remainder(cpu.minus(high[k], cpu.all(HIGH)))));
            }
            done = end;
        }
        low
    }

    #[inline(always)]
    fn inv(self, a: I::V) -> Option<I::V> {
        // A product tree, with the lanes as its leaves from 8 on. Each node's inverse is its parent's times its sibling.
        let (field, mut tree, mut inverses) = (&self.field, [Elem::ZERO; 16], [Elem::ZERO; 16]);
        self.store(a, &mut tree[8..]);
        for node in (1..8).rev() {
            tree[node] = field.mul(tree[2 * node], tree[2 * node + 1]);
        }
        inverses[1] = field.inv(tree[1])?;
        for node in 2..16 {
            inverses[node] = field.mul(inverses[node / 2], tree[node ^ 1]);
        }
        Some(self.load(&inverses[8..]))
    }

    #[inline(always)]
    fn transpose(self, square: &mut [I::V]) {
        self.cpu.transpose(square.first_chunk_mut().expect("a square has eight vectors"));
    }
}
