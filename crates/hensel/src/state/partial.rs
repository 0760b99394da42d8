//! A factor modulo a prime, in the variables that have been lifted so far.

use poly::Layout;
use probing::Cause;
use vandermonde::Terms;
use zp::Elem;

/// The nonzero coefficient of one power of the main variable. Its terms are in no order.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Coefficient {
    /// The power.
    pub exponent: u32,
    /// Packed, and free of the main variable.
    pub monomials: Vec<u64>,
    /// One for each monomial.
    pub values: Vec<Elem>,
    /// The terms that other processes hold.
    pub(crate) elsewhere: usize,
}

impl Coefficient {
    pub(crate) fn new(exponent: u32, monomials: Vec<u64>, values: Vec<Elem>) -> Self {
        Self { exponent, monomials, values, elsewhere: 0 }
    }

    /// Its terms on all processes.
    pub(crate) fn total(&self) -> usize {
        self.values.len() + self.elsewhere
    }

    pub(crate) fn terms<'a>(&'a self, layout: &'a Layout) -> Terms<'a> {
        Terms { layout, monomials: &self.monomials }
    }
}

/// A factor in the variables lifted so far.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Partial {
    /// In the box.
    pub multiplicity: u64,
    /// By rising exponent; at least two.
    pub coefficients: Vec<Coefficient>,
}

impl Partial {
    /// A polynomial in the main variable alone, from `(exponent, coefficient)` pairs. Its first and
    /// last terms must survive: without them it is not the image of the same factor.
    pub(crate) fn univariate(words: usize, multiplicity: u64, terms: Vec<(u32, Elem)>) -> Result<Self, Cause> {
        if [terms.first(), terms.last()].iter().flatten().any(|(_, value)| value.is_zero()) {
            return Err(Cause::UnluckyPrime);
        }
        let coefficient = |(exponent, value)| Coefficient::new(exponent, vec![0; words], vec![value]);
        let coefficients = terms.into_iter().filter(|(_, value)| !value.is_zero()).map(coefficient).collect();
        Ok(Self { multiplicity, coefficients })
    }

    /// The number of terms, on all processes.
    pub fn terms(&self) -> usize {
        self.coefficients.iter().map(Coefficient::total).sum()
    }

    pub(crate) fn degree(&self) -> usize {
        self.coefficients.last().map_or(0, |coefficient| coefficient.exponent as usize)
    }

    /// The monomials and the coefficients of all this process's terms, in no order.
    pub(crate) fn into_terms(self, layout: &Layout, main: usize) -> (Vec<u64>, Vec<Elem>) {
        let (words, len) = (layout.words(), self.coefficients.iter().map(|c| c.values.len()).sum::<usize>());
        let (mut monomials, mut values) = (Vec::with_capacity(len * words), Vec::with_capacity(len));
        let main = layout.slot(main).expect("the main variable occurs");
        for mut coefficient in self.coefficients.into_iter().rev() {
            coefficient.monomials.chunks_exact_mut(words).for_each(|monomial| main.add(monomial, coefficient.exponent));
            monomials.extend(coefficient.monomials);
            values.extend(coefficient.values);
        }
        (monomials, values)
    }
}
