//! The stored forms of numbers and polynomials, for `#[serde(with = "form")]`.

use crate::{Cause, Phases, Report, Retry, StepReport};
use num_bigint::BigInt;
use num_rational::BigRational;
use poly::{Int, Integers, Layout, Sparse};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use zp::Elem;

pub(crate) trait Stored {
    type Form: Serialize + DeserializeOwned;
    fn store(&self) -> Self::Form;
    fn restore(form: Self::Form) -> Self;
}

pub(crate) fn serialize<T: Stored, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.store().serialize(serializer)
}

pub(crate) fn deserialize<'de, T: Stored, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::Form::deserialize(deserializer).map(T::restore)
}

macro_rules! stored {
    ($type:ty as $form:ty, |$value:ident| $store:expr, |$pattern:pat_param| $restore:expr) => {
        impl Stored for $type {
            type Form = $form;
            fn store(&self) -> $form {
                let $value = self;
                $store
            }
            fn restore($pattern: $form) -> Self {
                $restore
            }
        }
    };
}

impl<T: Stored> Stored for Vec<T> {
    type Form = Vec<T::Form>;
    fn store(&self) -> Self::Form {
        self.iter().map(T::store).collect()
    }
    fn restore(form: Self::Form) -> Self {
        form.into_iter().map(T::restore).collect()
    }
}

impl<A: Stored, B: Stored> Stored for (A, B) {
    type Form = (A::Form, B::Form);
    fn store(&self) -> Self::Form {
        (self.0.store(), self.1.store())
    }
    fn restore((a, b): Self::Form) -> Self {
        (A::restore(a), B::restore(b))
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) enum IntForm {
    Small(i64),
    /// Two's complement, lowest byte first.
    Big(Box<[u8]>),
}

stored!(u64 as u64, |n| *n, |n| n);
// A residue is stored as it is held: times 2^64.
stored!(Elem as u64, |residue| bytemuck::cast(*residue), |word| bytemuck::cast(word));
stored!(BigInt as Vec<u8>, |n| n.to_signed_bytes_le(), |bytes| BigInt::from_signed_bytes_le(&bytes));
stored!(BigRational as (Vec<u8>, Vec<u8>), |q| (q.numer().store(), q.denom().store()), |(n, d)| {
    BigRational::new_raw(BigInt::restore(n), BigInt::restore(d))
});
stored!(
    Int as IntForm,
    |n| n.to_i64().map_or_else(|| IntForm::Big(n.to_big().store().into()), IntForm::Small),
    |form| {
        match form {
            IntForm::Small(n) => n.into(),
            IntForm::Big(bytes) => BigInt::from_signed_bytes_le(&bytes).into(),
        }
    }
);
// The number of variables, the degrees that fix the layout, the packed monomials, the coefficients.
stored!(
    Sparse<Int> as (usize, Vec<(usize, u32)>, Vec<u64>, Vec<IntForm>),
    |f| {
        let degrees = f.layout().slots().iter().map(|slot| (slot.variable(), slot.degree())).collect();
        (f.variables(), degrees, f.monomials().to_vec(), f.coefficients().iter().map(Int::store).collect())
    },
    |(variables, degrees, monomials, coefficients)| {
        Sparse::from_packed(&Layout::of(variables, degrees), monomials, Vec::restore(coefficients), &Integers)
    }
);

// Reports only travel between the processes of one run.
stored!(Retry as (u8, Option<usize>), |retry| (retry.cause as u8, retry.variable), |(cause, variable)| {
    Retry { cause: Cause::ALL[usize::from(cause)], variable }
});
stored!(
    StepReport as ([usize; 3], [u64; 2], [f64; 7]),
    |step| {
        let Phases { probing, interpolation, evaluation, lifting, solving } = step.phases;
        let reals = [step.seconds, step.failure_bound, probing, interpolation, evaluation, lifting, solving];
        ([step.variable, step.terms, step.largest_system], [step.images, step.probes], reals)
    },
    |([variable, terms, largest_system], [images, probes], reals)| {
        let [seconds, failure_bound, probing, interpolation, evaluation, lifting, solving] = reals;
        let phases = Phases { probing, interpolation, evaluation, lifting, solving };
        StepReport { variable, terms, largest_system, images, probes, seconds, phases, failure_bound }
    }
);
stored!(
    Report as (u64, <Vec<StepReport> as Stored>::Form, <Vec<Retry> as Stored>::Form),
    |report| (report.probes, report.steps.store(), report.retries.store()),
    |(probes, steps, retries)| {
        Report { probes, steps: Vec::restore(steps), retries: Vec::restore(retries), ..Report::default() }
    }
);
