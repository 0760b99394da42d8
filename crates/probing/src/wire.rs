//! The one encoding in which the results of jobs travel between processes.

use crate::{Cause, ExpansionReport, Phases, Report, Retry, StepReport, Stop};
use num_bigint::BigInt;
use num_rational::BigRational;
use poly::{Int, Integers, Layout, Sparse};
use zp::Elem;

/// A result that can travel as words, between processes that run the same build. It is never stored.
///
/// The words are a stack, so a value with parts pops them in the reverse of the order it pushed them.
pub trait Wire: Sized + Send {
    /// Puts the value on top of `words`.
    fn encode(self, words: &mut Vec<u64>);

    /// Takes the value off the top of `words`.
    ///
    /// # Panics
    /// Unless a value of this type was pushed last.
    fn decode(words: &mut Vec<u64>) -> Self;

    /// Pushes a vector. Types that are words move it whole.
    #[doc(hidden)]
    fn encode_all(items: Vec<Self>, words: &mut Vec<u64>) {
        items.into_iter().rev().for_each(|item| item.encode(words));
    }

    /// Pops a vector of this length.
    #[doc(hidden)]
    fn decode_all(len: usize, words: &mut Vec<u64>) -> Vec<Self> {
        (0..len).map(|_| Self::decode(words)).collect()
    }
}

impl Wire for u64 {
    fn encode(self, words: &mut Vec<u64>) {
        words.push(self);
    }
    fn decode(words: &mut Vec<u64>) -> Self {
        words.pop().expect("the executor returns what the job gave")
    }
    fn encode_all(items: Vec<Self>, words: &mut Vec<u64>) {
        if words.is_empty() { *words = items } else { words.extend(items) }
    }
    fn decode_all(len: usize, words: &mut Vec<u64>) -> Vec<Self> {
        if len == words.len() { std::mem::take(words) } else { words.split_off(words.len() - len) }
    }
}

impl Wire for Elem {
    fn encode(self, words: &mut Vec<u64>) {
        words.push(bytemuck::cast(self));
    }
    fn decode(words: &mut Vec<u64>) -> Self {
        bytemuck::cast(u64::decode(words))
    }
    fn encode_all(items: Vec<Self>, words: &mut Vec<u64>) {
        u64::encode_all(items.into_iter().map(bytemuck::cast).collect(), words);
    }
    fn decode_all(len: usize, words: &mut Vec<u64>) -> Vec<Self> {
        u64::decode_all(len, words).into_iter().map(bytemuck::cast).collect()
    }
}

/// Numbers shorter than a word travel several to a word.
macro_rules! packed {
    ($($type:ty),*) => {$(
        impl Wire for $type {
            fn encode(self, words: &mut Vec<u64>) {
                words.push(self.into());
            }
            fn decode(words: &mut Vec<u64>) -> Self {
                u64::decode(words) as Self
            }
            fn encode_all(items: Vec<Self>, words: &mut Vec<u64>) {
                let start = words.len();
                words.resize(start + size_of_val(&items[..]).div_ceil(8), 0);
                bytemuck::cast_slice_mut(&mut words[start..])[..items.len()].copy_from_slice(&items);
            }
            fn decode_all(len: usize, words: &mut Vec<u64>) -> Vec<Self> {
                let packed = u64::decode_all((len * size_of::<Self>()).div_ceil(8), words);
                bytemuck::cast_slice(&packed)[..len].to_vec()
            }
        }
    )*};
}

packed!(u8, u32);

impl<T: Wire> Wire for Vec<T> {
    fn encode(self, words: &mut Vec<u64>) {
        let len = self.len();
        T::encode_all(self, words);
        len.encode(words);
    }
    fn decode(words: &mut Vec<u64>) -> Self {
        T::decode_all(usize::decode(words), words)
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn encode(self, words: &mut Vec<u64>) {
        self.0.encode(words);
        self.1.encode(words);
    }
    fn decode(words: &mut Vec<u64>) -> Self {
        let second = B::decode(words);
        (A::decode(words), second)
    }
}

impl<T: Wire, E: Wire> Wire for Result<T, E> {
    fn encode(self, words: &mut Vec<u64>) {
        match self {
            Ok(value) => (value, true).encode(words),
            Err(error) => (error, false).encode(words),
        }
    }
    fn decode(words: &mut Vec<u64>) -> Self {
        if bool::decode(words) { Ok(T::decode(words)) } else { Err(E::decode(words)) }
    }
}

impl<T: Wire> Wire for Option<T> {
    fn encode(self, words: &mut Vec<u64>) {
        self.ok_or(false).encode(words);
    }
    fn decode(words: &mut Vec<u64>) -> Self {
        Result::<T, bool>::decode(words).ok()
    }
}

/// A type travels as another: `travels!(Type as Form, to the form, from the form)`.
macro_rules! travels {
    ($type:ty as $form:ty, $to:expr, $from:expr) => {
        impl Wire for $type {
            fn encode(self, words: &mut Vec<u64>) {
                let to: fn($type) -> $form = $to;
                to(self).encode(words);
            }
            fn decode(words: &mut Vec<u64>) -> Self {
                let from: fn($form) -> $type = $from;
                from(Wire::decode(words))
            }
        }
    };
}

travels!(usize as u64, |n| n as u64, |word| word as usize);
travels!(bool as u64, u64::from, |word| word != 0);
travels!(f64 as u64, f64::to_bits, f64::from_bits);
travels!(BigInt as Vec<u8>, |n| n.to_signed_bytes_le(), |bytes| BigInt::from_signed_bytes_le(&bytes));
travels!(BigRational as (BigInt, BigInt), BigRational::into_raw, |(n, d)| BigRational::new_raw(n, d));
travels!(
    Int as Result<u64, BigInt>,
    |n| n.to_i64().map(|small| small as u64).ok_or_else(|| n.to_big().into_owned()),
    |form| form.map_or_else(Int::from, |small| Int::from(small as i64))
);
travels!(
    Layout as (usize, Vec<(usize, u32)>),
    |layout| (layout.variables(), layout.slots().iter().map(|slot| (slot.variable(), slot.degree())).collect()),
    |(variables, degrees)| Layout::of(variables, degrees)
);
travels!(
    Sparse<Int> as (Layout, (Vec<u64>, Vec<Int>)),
    |f| {
        let (layout, monomials, coefficients) = f.into_parts();
        (layout, (monomials, coefficients))
    },
    |(layout, (monomials, coefficients))| Sparse::from_packed(&layout, monomials, coefficients, &Integers)
);

/// Every cause, at the index of its discriminant.
const CAUSES: [Cause; 8] = [
    Cause::Undefined,
    Cause::DegeneratePoint,
    Cause::NonHilbertian,
    Cause::RepeatedNode,
    Cause::SingularImage,
    Cause::WrongSupport,
    Cause::UnluckyPrime,
    Cause::Unverified,
];

travels!(Cause as usize, |cause| cause as usize, |index| CAUSES[index]);
travels!(
    Stop as (u8, (usize, u64)),
    |stop| match stop {
        Stop::Retry(cause) => (0, (cause as usize, 0)),
        Stop::Cancelled => (1, (0, 0)),
        Stop::Memory { terms, needed } => (2, (terms, needed)),
        Stop::Terms => (3, (0, 0)),
    },
    |(kind, (count, needed))| match kind {
        0 => Stop::Retry(CAUSES[count]),
        1 => Stop::Cancelled,
        2 => Stop::Memory { terms: count, needed },
        _ => Stop::Terms,
    }
);

/// Makes a struct travel field by field: `wire_fields!(Type { first, second })`.
#[macro_export]
macro_rules! wire_fields {
    ($type:ident { $($field:ident),* }) => {
        impl $crate::Wire for $type {
            fn encode(self, words: &mut Vec<u64>) {
                $crate::wire_fields!(@push self words $($field)*);
            }
            fn decode(words: &mut Vec<u64>) -> Self {
                Self { $($field: $crate::Wire::decode(words)),* }
            }
        }
    };
    (@push $value:ident $words:ident) => {};
    (@push $value:ident $words:ident $first:ident $($rest:ident)*) => {
        $crate::wire_fields!(@push $value $words $($rest)*);
        $crate::Wire::encode($value.$first, $words);
    };
}

wire_fields!(Retry { cause, variable });
wire_fields!(Phases { probing, interpolation, evaluation, lifting, solving });
wire_fields!(StepReport { variable, terms, largest_system, images, probes, seconds, phases, failure_bound });
wire_fields!(ExpansionReport { by_box, terms, probes, seconds });
wire_fields!(Report { seed, error_bound, probes, seconds, steps, expansions, retries });

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_travels<T: Wire + Clone + PartialEq + std::fmt::Debug>(value: T) {
        for below in [vec![], vec![7, 8]] {
            let mut words = below.clone();
            value.clone().encode(&mut words);
            assert_eq!((T::decode(&mut words), words), (value.clone(), below));
        }
    }

    #[test]
    fn values_come_back_as_they_went() {
        let long = BigInt::from(-3).pow(99);
        let terms = [([3, 0], Int::from(long.clone())), ([0, 9], Int::from(-2))];
        assert_travels((Sparse::from_terms(2, terms, &Integers), BigRational::new(long, 7.into())));
        assert_travels(vec![(vec![1u32, 2, 3], vec![9u8]), (vec![], vec![0; 9])]);
        assert_travels(Vec::from_iter(CAUSES.map(|cause| Err::<Vec<u64>, _>(Stop::Retry(cause)))));
        assert_travels(vec![Stop::Cancelled, Stop::Terms, Stop::Memory { terms: 3, needed: 4 }]);
        assert_travels(Report {
            probes: 5,
            steps: vec![StepReport { variable: 1, terms: 2, seconds: 0.5, ..StepReport::default() }],
            expansions: vec![ExpansionReport { by_box: true, terms: 6, ..ExpansionReport::default() }],
            retries: vec![Retry { cause: Cause::WrongSupport, variable: Some(4) }],
            ..Report::default()
        });
    }
}
