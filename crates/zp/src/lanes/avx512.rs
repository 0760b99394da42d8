//! Eight doubles in one register of AVX-512.
//!
//! Safety, for every block here: the intrinsics need AVX-512 F and DQ, and touch no memory. An `Avx512` exists only
//! after those have been detected, with AVX2 and FMA, and every intrinsic is reached through one.
#![allow(unsafe_code)]
#![allow(clippy::incompatible_msrv, reason = "the build script leaves this module out for older compilers")]

use super::Kernel;
use super::doubles::{Doubles, Instructions};
use crate::Field;
use bytemuck::{Pod, Zeroable};
use std::arch::x86_64::*;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct V(__m512d);

// SAFETY: it is eight doubles, with no padding, and any bits are a double.
unsafe impl Zeroable for V {}
// SAFETY: as for `Zeroable`.
unsafe impl Pod for V {}

#[derive(Clone, Copy)]
pub(super) struct Avx512(());

macro_rules! lanewise {
    ($($name:ident = $intrinsic:ident($($argument:ident),*);)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: V),*) -> V {
            // SAFETY: `self` proves that AVX-512 is present.
            V(unsafe { $intrinsic($($argument.0),*) })
        }
    )*};
}

impl Avx512 {
    /// The even lanes of both, interleaved, and the odd ones.
    #[inline(always)]
    fn interleave_lanes(self, a: V, b: V) -> (V, V) {
        // SAFETY: `self` proves that AVX-512 is present.
        unsafe { (V(_mm512_unpacklo_pd(a.0, b.0)), V(_mm512_unpackhi_pd(a.0, b.0))) }
    }

    /// The even pairs of lanes of `a` and then of `b`, and the odd ones.
    #[inline(always)]
    fn deal_pairs(self, a: V, b: V) -> (V, V) {
        // SAFETY: `self` proves that AVX-512 is present.
        unsafe { (V(_mm512_shuffle_f64x2::<0x88>(a.0, b.0)), V(_mm512_shuffle_f64x2::<0xdd>(a.0, b.0))) }
    }
}

impl Instructions for Avx512 {
    type V = V;
    const TOGETHER: usize = 4;

    #[inline(always)]
    fn of(field: &Field) -> Option<Self> {
        // VBMI2 is not used. Asking for it leaves out the first processors with AVX-512, whose clocks drop under it.
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vbmi2");
        (field.vectors && present).then_some(Self(()))
    }

    #[inline]
    fn run<K: Kernel>(lanes: Doubles<Self>, kernel: K) -> K::Output {
        #[target_feature(enable = "avx512f,avx512dq")]
        fn enter<K: Kernel>(lanes: Doubles<Avx512>, kernel: K) -> K::Output {
            kernel.run(lanes)
        }
        // SAFETY: `lanes` holds an `Avx512`, which proves that both are present.
        unsafe { enter(lanes, kernel) }
    }

    lanewise! {
        plus = _mm512_add_pd(a, b);
        minus = _mm512_sub_pd(a, b);
        times = _mm512_mul_pd(a, b);
        times_plus = _mm512_fmadd_pd(a, b, c);
        times_minus = _mm512_fmsub_pd(a, b, c);
        minus_times = _mm512_fnmadd_pd(a, b, c);
        xor = _mm512_xor_pd(a, b);
    }

    #[inline(always)]
    fn all(self, a: f64) -> V {
        // SAFETY: `self` proves that AVX-512 is present.
        V(unsafe { _mm512_set1_pd(a) })
    }

    #[inline(always)]
    fn pick_by_sign(self, positive: V, negative: V, sign: V) -> V {
        // SAFETY: `self` proves that AVX-512 is present.
        V(unsafe { _mm512_mask_blend_pd(_mm512_movepi64_mask(_mm512_castpd_si512(sign.0)), positive.0, negative.0) })
    }

    #[inline(always)]
    fn within(self, a: V, bound: f64) -> bool {
        // SAFETY: `self` proves that AVX-512 is present.
        unsafe { _mm512_cmp_pd_mask::<_CMP_NLE_UQ>(_mm512_abs_pd(a.0), _mm512_set1_pd(bound)) == 0 }
    }

    #[inline(always)]
    fn transpose(self, s: &mut [V; 8]) {
        for i in [0, 2, 4, 6] {
            (s[i], s[i + 1]) = self.interleave_lanes(s[i], s[i + 1]);
        }
        for i in [0, 1, 4, 5] {
            (s[i], s[i + 2]) = self.deal_pairs(s[i], s[i + 2]);
        }
        for i in [0, 1, 2, 3] {
            (s[i], s[i + 4]) = self.deal_pairs(s[i], s[i + 4]);
        }
    }
}
