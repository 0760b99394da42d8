//! Integers and polynomials as C holds them, and reading them.

use crate::status::Failure;
use num_bigint::{BigInt, Sign};
use poly::{Int, Integers, Sparse};
use std::ffi::{CStr, c_char};

/// An integer of any size.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Integer {
    /// Whether it is below zero.
    pub negative: bool,
    /// The number of limbs; zero for the number zero.
    pub length: usize,
    /// The absolute value in base 2^64, least significant limb first.
    pub limbs: *const u64,
}

/// A polynomial with integer coefficients. In an input the terms may be in any order, repeated or zero.
/// In an answer they are distinct, nonzero and in falling lexicographic order.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Terms {
    /// The number of terms.
    pub length: usize,
    /// For each term in turn, one exponent for each variable.
    pub exponents: *const u32,
    /// One for each term.
    pub coefficients: *const Integer,
}

/// `rows * columns` values, which may be at null if they are none.
///
/// # Safety
/// Unless `start` is null, it points to so many values, which stay unchanged for `'a`.
pub(crate) unsafe fn array<'a, T>(
    start: *const T,
    rows: usize,
    columns: usize,
    name: &str,
) -> Result<&'a [T], Failure> {
    match rows.checked_mul(columns).filter(|&len| len <= isize::MAX as usize / size_of::<T>()) {
        None => Err(Failure::bad_input(format!("`{name}` is longer than any array"))),
        Some(0) => Ok(&[]),
        Some(_) if start.is_null() => Err(Failure::bad_input(format!("`{name}` is null"))),
        // SAFETY: `start` is not null and the length is in range; the caller vouches for the rest.
        Some(len) => Ok(unsafe { std::slice::from_raw_parts(start, len) }),
    }
}

/// A string, or `None` for null.
///
/// # Safety
/// Unless `start` is null, it points to a string that ends in a zero byte and stays unchanged for `'a`.
pub(crate) unsafe fn string<'a>(start: *const c_char) -> Option<&'a CStr> {
    // SAFETY: `start` is not null; the caller vouches for the rest.
    (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) })
}

impl Integer {
    /// # Safety
    /// `limbs` is null or points to `length` limbs.
    unsafe fn read(&self) -> Result<Int, Failure> {
        // SAFETY: as the caller vouches.
        let limbs = unsafe { array(self.limbs, self.length, 1, "limbs") }?;
        Ok(match *limbs {
            [limb] if limb <= i64::MAX as u64 => Int::from(if self.negative { -(limb as i64) } else { limb as i64 }),
            _ => {
                let halves = limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]);
                BigInt::new(if self.negative { Sign::Minus } else { Sign::Plus }, halves.collect()).into()
            }
        })
    }
}

impl Terms {
    /// # Safety
    /// Each pointer, and each in a coefficient, is null or points to as many values as its field says.
    pub(crate) unsafe fn read(&self, variables: usize) -> Result<Rows<'_>, Failure> {
        // SAFETY: as the caller vouches.
        let exponents = unsafe { array(self.exponents, self.length, variables, "exponents") }?;
        // SAFETY: as the caller vouches.
        let coefficients = unsafe { array(self.coefficients, self.length, 1, "coefficients") }?;
        // SAFETY: as the caller vouches.
        let coefficients = coefficients.iter().map(|c| unsafe { c.read() }).collect::<Result<Vec<_>, _>>()?;
        Ok(Rows { variables, exponents, coefficients })
    }
}

/// Terms that can go to another thread.
pub(crate) struct Rows<'a> {
    variables: usize,
    exponents: &'a [u32],
    coefficients: Vec<Int>,
}

impl Rows<'_> {
    /// This sorts on the current pool.
    pub(crate) fn pack(self) -> Sparse<Int> {
        let Self { variables, exponents, coefficients } = self;
        let monomials = (0..coefficients.len()).map(|term| &exponents[term * variables..][..variables]);
        Sparse::from_terms(variables, monomials.zip(coefficients), &Integers)
    }
}
