//! An answer as plain structures, and the arrays that they point to.

use crate::status::c_string;
use crate::terms::{Integer, Terms};
use interpreter::Outcome;
use num_bigint::BigInt;
use poly::{Int, Sparse};
use std::any::Any;
use std::ffi::c_char;

/// An irreducible factor.
#[repr(C)]
pub struct Factor {
    /// Primitive, with a positive first coefficient.
    pub polynomial: Terms,
    /// Never zero; negative in the denominator.
    pub multiplicity: i64,
}

/// One result: `numerator / denominator` times `unit` times the powers of the factors. Zero has no factors.
#[repr(C)]
pub struct Product {
    /// With the sign.
    pub numerator: Integer,
    /// Positive.
    pub denominator: Integer,
    /// Over a number field, what else the content has: a polynomial in the radicals. Otherwise it is one.
    pub unit: Terms,
    /// The number of factors.
    pub length: usize,
    /// By rising total degree.
    pub factors: *const Factor,
}

/// What a call has found. All of it is read-only, and lives until `cmshl_answer_free`.
#[repr(C)]
pub struct Answer {
    /// The number of exponents in each term. The input's own variables come first.
    pub variables: usize,
    /// What each variable is, in UTF-8: a name, or else a function or a radical such as `sin(q)` or `sqrt(2)`.
    pub names: *const *const c_char,
    /// The number of products: one for each output, entry of a list or unknown of `solve`, and otherwise one.
    pub length: usize,
    /// The results.
    pub products: *const Product,
    /// What the user may not expect of the reading or the results, a line each; often empty.
    pub notes: *const c_char,
    /// The greatest chance that the answer is wrong.
    pub error_bound: f64,
    /// Values obtained from the box.
    pub probes: u64,
}

/// A pointer to this is also one to its answer.
#[repr(C)]
struct Owner {
    answer: Answer,
    arrays: Arrays,
}

#[derive(Default)]
struct Arrays(Vec<Box<dyn Any>>);

impl Arrays {
    /// The values stay where they are when their vector moves.
    fn keep<T: 'static>(&mut self, values: Vec<T>) -> *const T {
        let start = values.as_ptr();
        self.0.push(Box::new(values));
        start
    }

    fn string(&mut self, text: &str) -> *const c_char {
        self.keep(c_string(text).into_bytes_with_nul()).cast()
    }

    /// All their limbs share one array.
    fn integers(&mut self, values: &[Int]) -> Vec<Integer> {
        let mut limbs = Vec::new();
        for value in values {
            match value.to_i64() {
                Some(small) => limbs.extend((small != 0).then_some(small.unsigned_abs())),
                None => limbs.extend(value.to_big().iter_u64_digits()),
            }
        }
        let mut next = self.keep(limbs);
        let integer = |value: &Int| {
            let (length, limbs) = (value.bits().div_ceil(64) as usize, next);
            next = next.wrapping_add(length);
            Integer { negative: value.is_negative(), length, limbs }
        };
        values.iter().map(integer).collect()
    }

    fn terms(&mut self, f: &Sparse<Int>) -> Terms {
        let mut exponents = vec![0; f.len() * f.variables()];
        for (term, (monomial, _)) in f.terms().enumerate() {
            f.layout().unpack(monomial).for_each(|(v, exponent)| exponents[term * f.variables() + v] = exponent);
        }
        let coefficients = self.integers(f.coefficients());
        Terms { length: f.len(), exponents: self.keep(exponents), coefficients: self.keep(coefficients) }
    }

    fn product(&mut self, answer: interpreter::Answer, variables: usize) -> Product {
        let (numerator, denominator): (BigInt, BigInt) = answer.content.expect("all factors were asked for").into();
        let content = self.integers(&[numerator.into(), denominator.into()]);
        let unit = self.terms(&answer.unit.unwrap_or_else(|| Sparse::term(variables, &[], Int::ONE)));
        let factor = |factor: interpreter::Factor| Factor {
            polynomial: self.terms(&factor.terms.expect("all factors were asked for")),
            multiplicity: factor.multiplicity,
        };
        let factors = Vec::from_iter(answer.factors.into_iter().map(factor));
        Product {
            numerator: content[0],
            denominator: content[1],
            unit,
            length: factors.len(),
            factors: self.keep(factors),
        }
    }
}

pub(crate) fn new(Outcome { symbols, answers, report, notes, .. }: Outcome) -> *mut Answer {
    let (mut arrays, variables) = (Arrays::default(), symbols.len());
    let names = Vec::from_iter(symbols.iter().map(|symbol| arrays.string(&symbol.to_string())));
    let products = Vec::from_iter(answers.into_iter().map(|answer| arrays.product(answer, variables)));
    let answer = Answer {
        variables,
        names: arrays.keep(names),
        length: products.len(),
        products: arrays.keep(products),
        notes: arrays.string(&notes.join("\n")),
        error_bound: report.error_bound,
        probes: report.probes,
    };
    Box::into_raw(Box::new(Owner { answer, arrays })).cast()
}

/// # Safety
/// `answer` is null, or came from [`new`] and has not been freed.
pub(crate) unsafe fn free(answer: *mut Answer) {
    if !answer.is_null() {
        // SAFETY: `new` made this pointer from the box of an `Owner`.
        drop(unsafe { Box::from_raw(answer.cast::<Owner>()) });
    }
}
