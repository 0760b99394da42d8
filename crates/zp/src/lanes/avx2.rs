//! Eight lanes of AVX2: residues as signed doubles, multiplied exactly with fused multiply-adds.
//!
//! For `p < 2^49`, `h = a*b` rounded and `l = fma(a, b, -h)` give `a*b = h + l` exactly, and
//! `h - round(h/p)*p` is an integer below `2^53`, so it too is exact. The quotient errs by at most
//! `1/2 + |ab/p| * 2^-52`, which is where the sizes in [`Lanes`] come from.
//!
//! Safety, for every block here: the intrinsics need AVX2 and FMA and touch no memory. An `Avx2`
//! exists only for a field whose `vectors` flag is set, which happens only after both features
//! have been detected, and every intrinsic is reached through a method of one.
#![allow(unsafe_code)]

use super::{Constant, Kernel, Lanes, sealed::Sealed};
use crate::{Elem, Field};
use bytemuck::cast;
use std::arch::x86_64::*;

type V = [__m256d; 2];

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

#[derive(Clone, Copy)]
pub(crate) struct Avx2 {
    field: Field,
    p: f64,
    p_inverse: f64,
    /// `2^64` and `2^-64` modulo `p`, to and from Montgomery form.
    radix: f64,
    radix_inverse: f64,
}

macro_rules! lanewise {
    ($($name:ident = $intrinsic:ident($($argument:ident),*);)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: V),*) -> V {
            // SAFETY: `self` proves that AVX2 and FMA are present.
            unsafe { [$intrinsic($($argument[0]),*), $intrinsic($($argument[1]),*)] }
        }
    )*};
}

impl Avx2 {
    #[inline]
    pub(crate) fn new(field: &Field) -> Option<Self> {
        let p = field.modulus() as i64 as f64;
        field.vectors.then(|| Self {
            field: *field,
            p,
            p_inverse: 1.0 / p,
            radix: field.to_i64(field.from_u64(field.one().0)) as f64,
            radix_inverse: field.to_i64(Elem(1)) as f64,
        })
    }

    #[inline]
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2,fma")]
        fn enter<K: Kernel>(lanes: Avx2, kernel: K) -> K::Output {
            kernel.run(lanes)
        }
        // SAFETY: `self` proves that AVX2 and FMA are present.
        unsafe { enter(self, kernel) }
    }

    lanewise! {
        plus = _mm256_add_pd(a, b);
        minus = _mm256_sub_pd(a, b);
        times = _mm256_mul_pd(a, b);
        times_plus = _mm256_fmadd_pd(a, b, c);
        times_minus = _mm256_fmsub_pd(a, b, c);
        minus_times = _mm256_fnmadd_pd(a, b, c);
        xor = _mm256_xor_pd(a, b);
        pick_by_sign = _mm256_blendv_pd(positive, negative, sign);
    }

    #[inline(always)]
    fn all(self, a: f64) -> V {
        // SAFETY: `self` proves that AVX2 is present.
        [unsafe { _mm256_set1_pd(a) }; 2]
    }

    /// Whether no lane exceeds `bound` in absolute value.
    #[inline(always)]
    fn within(self, [low, high]: V, bound: f64) -> bool {
        // SAFETY: `self` proves that AVX2 is present.
        unsafe {
            let sign = _mm256_set1_pd(-0.0);
            let largest = _mm256_max_pd(_mm256_andnot_pd(sign, low), _mm256_andnot_pd(sign, high));
            _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_NLE_UQ>(largest, _mm256_set1_pd(bound))) == 0
        }
    }

    /// `a` less the nearest multiple of `p`, for a quotient below `2^51`.
    #[inline(always)]
    fn remainder(self, a: V) -> V {
        let quotient = self.minus(self.times_plus(a, self.all(self.p_inverse), self.all(ROUND)), self.all(ROUND));
        self.minus_times(quotient, self.all(self.p), a)
    }

    #[inline(always)]
    fn transpose_quarter(self, [a, b, c, d]: [__m256d; 4]) -> [__m256d; 4] {
        // SAFETY: `self` proves that AVX2 is present.
        unsafe {
            let (even_ab, odd_ab) = (_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b));
            let (even_cd, odd_cd) = (_mm256_unpacklo_pd(c, d), _mm256_unpackhi_pd(c, d));
            [
                _mm256_permute2f128_pd::<0x20>(even_ab, even_cd),
                _mm256_permute2f128_pd::<0x20>(odd_ab, odd_cd),
                _mm256_permute2f128_pd::<0x31>(even_ab, even_cd),
                _mm256_permute2f128_pd::<0x31>(odd_ab, odd_cd),
            ]
        }
    }
}

impl Sealed for Avx2 {}

impl Lanes for Avx2 {
    const WIDTH: usize = 8;
    type V = V;

    #[inline(always)]
    fn field(self) -> Field {
        self.field
    }

    #[inline(always)]
    fn constant(self, a: Elem) -> Constant {
        Constant((self.field.to_i64(a) as f64).to_bits())
    }

    #[inline(always)]
    fn broadcast(self, a: Constant) -> V {
        self.all(f64::from_bits(a.0))
    }

    #[inline(always)]
    fn load(self, from: &[Elem]) -> V {
        let bits: V = if let Some(full) = from.first_chunk::<8>() {
            cast(*full)
        } else {
            let mut padded = [from[0]; 8];
            padded[..from.len()].copy_from_slice(from);
            cast(padded)
        };
        let raw = self.minus(self.xor(bits, self.all(INTEGER)), self.all(INTEGER));
        self.mul(raw, self.all(self.radix_inverse))
    }

    #[inline(always)]
    fn store(self, a: V, to: &mut [Elem]) {
        debug_assert!(self.within(a, STORED_SIZE * self.p), "too large to store");
        // The product has size below 1. Adding zero turns -0.0 into 0.0, so the sign can be trusted.
        let signed = self.plus(self.mul(a, self.all(self.radix)), self.all(0.0));
        let offset = self.pick_by_sign(self.all(INTEGER), self.all(INTEGER + self.p), signed);
        let elems: [Elem; 8] = cast(self.xor(self.plus(signed, offset), self.all(INTEGER)));
        if let Some(full) = to.first_chunk_mut::<8>() {
            *full = elems;
        } else {
            to.copy_from_slice(&elems[..to.len()]);
        }
    }

    #[inline(always)]
    fn lazy_add(self, a: V, b: V) -> V {
        self.plus(a, b)
    }

    #[inline(always)]
    fn lazy_sub(self, a: V, b: V) -> V {
        self.minus(a, b)
    }

    #[inline(always)]
    fn reduce(self, a: V) -> V {
        debug_assert!(self.within(a, LAZY_SIZE * self.p), "a lazy sum is too large");
        self.remainder(a)
    }

    #[inline(always)]
    fn mul(self, a: V, b: V) -> V {
        let high = self.times(a, b);
        debug_assert!(self.within(high, PRODUCT_SIZE * self.p * self.p), "the factors are too large");
        self.plus(self.remainder(high), self.times_minus(a, b, high))
    }

    #[inline(always)]
    fn dot(self, start: V, len: usize, mut pair: impl FnMut(usize) -> (V, V)) -> V {
        // `high` takes each product rounded to a multiple of 2^50, and `low` the exact rest, at
        // most 2^49 each: with the start and the reduced `high`, less than 2^53.
        let reduced = REDUCED_SIZE * self.p;
        debug_assert!(self.within(start, reduced), "the start is not reduced");
        let (mut low, mut done) = (start, 0);
        while done < len {
            let end = len.min(done + DOT_BATCH);
            let mut high = self.all(HIGH);
            for i in done..end {
                let (a, b) = pair(i);
                debug_assert!(self.within(self.times(a, b), reduced * reduced), "the factors are not reduced");
                let next = self.times_plus(a, b, high);
                low = self.plus(low, self.times_plus(a, b, self.minus(high, next)));
                high = next;
            }
            low = self.remainder(self.plus(low, self.remainder(self.minus(high, self.all(HIGH)))));
            done = end;
        }
        low
    }

    #[inline(always)]
    fn inv(self, a: V) -> Option<V> {
        let field = &self.field;
        let mut e = [Elem::ZERO; 8];
        self.store(a, &mut e);
        let pairs = [0, 2, 4, 6].map(|i| field.mul(e[i], e[i + 1]));
        let halves = [0, 2].map(|i| field.mul(pairs[i], pairs[i + 1]));
        let whole = field.inv(field.mul(halves[0], halves[1]))?;
        let halves = [1, 0].map(|i| field.mul(whole, halves[i]));
        let pairs = [0, 1, 2, 3].map(|i| field.mul(halves[i / 2], pairs[i ^ 1]));
        Some(self.load(&std::array::from_fn::<_, 8, _>(|i| field.mul(pairs[i / 2], e[i ^ 1]))))
    }

    #[inline(always)]
    fn transpose(self, square: &mut [V]) {
        let s = &mut square[..8];
        let top_left = self.transpose_quarter([s[0][0], s[1][0], s[2][0], s[3][0]]);
        let top_right = self.transpose_quarter([s[0][1], s[1][1], s[2][1], s[3][1]]);
        let bottom_left = self.transpose_quarter([s[4][0], s[5][0], s[6][0], s[7][0]]);
        let bottom_right = self.transpose_quarter([s[4][1], s[5][1], s[6][1], s[7][1]]);
        for i in 0..4 {
            s[i] = [top_left[i], bottom_left[i]];
            s[i + 4] = [top_right[i], bottom_right[i]];
        }
    }
}
