//! Eight doubles in four registers of NEON.
//!
//! Its 32 registers then hold eight vectors, as the 16 of AVX2 do, so kernels are blocked alike for both, and each
//! operation is four independent instructions, which hides their latency.
//!
//! Safety, for every block here: the intrinsics need NEON and touch no memory, and this module is compiled only for
//! targets that always have NEON.
#![allow(unsafe_code)]

use super::Kernel;
use super::doubles::{Doubles, Instructions};
use crate::Field;
use bytemuck::cast;
use std::arch::aarch64::*;

type V = [float64x2_t; 4];

#[derive(Clone, Copy)]
pub(super) struct Neon(());

/// Defines each operation by what it does to one register of each argument.
macro_rules! lanewise {
    ($($name:ident($($argument:ident),*) = $register:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: V),*) -> V {
            #[inline(always)]
            fn one($($argument: float64x2_t),*) -> float64x2_t {
                // SAFETY: the target has NEON.
                unsafe { $register }
            }
            [one($($argument[0]),*), one($($argument[1]),*), one($($argument[2]),*), one($($argument[3]),*)]
        }
    )*};
}

impl Instructions for Neon {
    type V = V;

    #[inline(always)]
    fn of(field: &Field) -> Option<Self> {
        field.vectors.then_some(Self(()))
    }

    #[inline]
    fn run<K: Kernel>(lanes: Doubles<Self>, kernel: K) -> K::Output {
        kernel.run(lanes)
    }

    lanewise! {
        plus(a, b) = vaddq_f64(a, b);
        minus(a, b) = vsubq_f64(a, b);
        times(a, b) = vmulq_f64(a, b);
        times_plus(a, b, c) = vfmaq_f64(c, a, b);
        times_minus(a, b, c) = vfmaq_f64(vnegq_f64(c), a, b);
        minus_times(a, b, c) = vfmsq_f64(c, a, b);
        xor(a, b) = vreinterpretq_f64_u64(veorq_u64(vreinterpretq_u64_f64(a), vreinterpretq_u64_f64(b)));
        pick_by_sign(positive, negative, sign) = vbslq_f64(vcltzq_s64(vreinterpretq_s64_f64(sign)), negative, positive);
    }

    #[inline(always)]
    fn all(self, a: f64) -> V {
        cast([a; 8])
    }

    #[inline(always)]
    fn within(self, a: V, bound: f64) -> bool {
        cast::<V, [f64; 8]>(a).iter().all(|lane| lane.abs() <= bound)
    }

    #[inline(always)]
    fn transpose(self, square: &mut [V; 8]) {
        let rows = *square;
        for i in 0..4 {
            for j in 0..4 {
                // The two-by-two block at (j, i) goes to (i, j), transposed.
                let (upper, lower) = (rows[2 * j][i], rows[2 * j + 1][i]);
                // SAFETY: the target has NEON.
                let (first, second) = unsafe { (vzip1q_f64(upper, lower), vzip2q_f64(upper, lower)) };
                (square[2 * i][j], square[2 * i + 1][j]) = (first, second);
            }
        }
    }
}
