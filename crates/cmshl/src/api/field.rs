//! A number field to factor over.

use num_rational::BigRational;
use poly::{Int, Sparse};
use radicals::{Number, Radical, Tower};

/// The field that some radicals generate, for [`crate::Options::field`].
///
/// A polynomial over it is a box whose last variables stand for its [generators](NumberField::generators).
#[derive(Debug)]
pub struct NumberField {
    pub(crate) tower: Tower,
    /// Each radical that it was made from, as one of its numbers.
    pub(crate) values: Vec<(Radical, Number)>,
    /// The chance that a minimal polynomial is wrong.
    pub(crate) doubt: f64,
}

impl NumberField {
    /// The highest degree that a field may have.
    pub const MAX_DEGREE: usize = 32;

    /// The degree over the rationals.
    pub fn degree(&self) -> usize {
        self.tower.degree()
    }

    /// Those of the radicals that the ones before them do not give.
    pub fn generators(&self) -> impl ExactSizeIterator<Item = &Radical> {
        self.tower.radicals()
    }

    /// One of the radicals that it was made from, as a rational number times a polynomial in the
    /// last of so many variables.
    ///
    /// # Panics
    /// If those are fewer than the generators.
    pub fn value(&self, radical: &Radical, variables: usize) -> Option<(BigRational, Sparse<Int>)> {
        let (_, number) = self.values.iter().find(|(given, _)| given == radical)?;
        Some(self.tower.to_polynomial(variables, number))
    }

    /// Its exact arithmetic.
    pub fn tower(&self) -> &Tower {
        &self.tower
    }
}
