//! Eight doubles in two registers of AVX2.
//!
//! Safety, for every block here: the intrinsics need AVX2 and FMA and touch no memory. An `Avx2`
//! exists only for a field whose `vectors` flag is set, which happens only after both features
//! have been detected, and every intrinsic is reached through one.
#![allow(unsafe_code)]

use super::Kernel;
use super::doubles::{Doubles, Instructions};
use crate::Field;
use std::arch::x86_64::*;

type V = [__m256d; 2];

#[derive(Clone, Copy)]
pub(super) struct Avx2(());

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

impl Instructions for Avx2 {
    type V = V;

    #[inline(always)]
    fn of(field: &Field) -> Option<Self> {
        field.vectors.then_some(Self(()))
    }

    #[inline]
    fn run<K: Kernel>(lanes: Doubles<Self>, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2,fma")]
        fn enter<K: Kernel>(lanes: Doubles<Avx2>, kernel: K) -> K::Output {
            kernel.run(lanes)
        }
        // SAFETY: `lanes` holds an `Avx2`, which proves that AVX2 and FMA are present.
        unsafe { enter(lanes, kernel) }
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

    #[inline(always)]
    fn within(self, [low, high]: V, bound: f64) -> bool {
        // SAFETY: `self` proves that AVX2 is present.
        unsafe {
            let sign = _mm256_set1_pd(-0.0);
            let largest = _mm256_max_pd(_mm256_andnot_pd(sign, low), _mm256_andnot_pd(sign, high));
            _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_NLE_UQ>(largest, _mm256_set1_pd(bound))) == 0
        }
    }

    #[inline(always)]
    fn transpose(self, s: &mut [V; 8]) {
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
