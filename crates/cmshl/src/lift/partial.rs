//! A factor modulo a prime, in the variables that have been lifted so far.

use crate::Cause;
use crate::checkpoint::form;
use poly::{Layout, MonomialMap, Sparse};
use serde::{Deserialize, Serialize};
use vandermonde::Terms;
use zp::{Elem, Field};

/// The nonzero coefficient of one power of the main variable. Its terms are in no order.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Coefficient {
    pub(crate) exponent: u32,
    pub(crate) monomials: Vec<u64>,
    #[serde(with = "form")]
    pub(crate) values: Vec<Elem>,
}

impl Coefficient {
    pub(crate) fn terms<'a>(&'a self, layout: &'a Layout) -> Terms<'a> {
        Terms { layout, monomials: &self.monomials }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Partial {
    pub(crate) multiplicity: u64,
    /// By rising exponent; at least two.
    pub(crate) coefficients: Vec<Coefficient>,
}

impl Partial {
    /// A polynomial in the main variable alone, from `(exponent, coefficient)` pairs. Its first and
    /// last terms must survive: without them it is not the image of the same factor.
    pub(crate) fn univariate(words: usize, multiplicity: u64, terms: Vec<(u32, Elem)>) -> Result<Self, Cause> {
        if [terms.first(), terms.last()].iter().flatten().any(|(_, value)| value.is_zero()) {
            return Err(Cause::UnluckyPrime);
        }
        let coefficient = |(exponent, value)| Coefficient { exponent, monomials: vec![0; words], values: vec![value] };
        let coefficients = terms.into_iter().filter(|(_, value)| !value.is_zero()).map(coefficient).collect();
        Ok(Self { multiplicity, coefficients })
    }

    pub(crate) fn terms(&self) -> usize {
        self.coefficients.iter().map(|coefficient| coefficient.values.len()).sum()
    }

    pub(crate) fn degree(&self) -> usize {
        self.coefficients.last().map_or(0, |coefficient| coefficient.exponent as usize)
    }

    /// The whole polynomial, made homogeneous with the variable `fixed` if there is one.
    pub(crate) fn into_sparse(
        self,
        field: &Field,
        layout: &Layout,
        main: usize,
        fixed: Option<usize>,
    ) -> Result<Sparse<Elem>, Cause> {
        let (words, len) = (layout.words(), self.terms());
        let (mut monomials, mut values) = (Vec::with_capacity(len * words), Vec::with_capacity(len));
        let main = layout.slot(main).expect("the main variable occurs");
        for mut coefficient in self.coefficients.into_iter().rev() {
            coefficient.monomials.chunks_exact_mut(words).for_each(|monomial| main.add(monomial, coefficient.exponent));
            monomials.extend(coefficient.monomials);
            values.extend(coefficient.values);
        }
        if let Some(slot) = fixed.and_then(|v| layout.slot(v)) {
            let degrees = total_degrees(Terms { layout, monomials: &monomials });
            let top = degrees.iter().copied().max().unwrap_or(0);
            if degrees.iter().any(|degree| top - degree > slot.degree()) {
                return Err(Cause::WrongSupport);
            }
            monomials
                .chunks_exact_mut(words)
                .zip(degrees)
                .for_each(|(monomial, degree)| slot.add(monomial, top - degree));
        }
        Ok(Sparse::from_packed(layout, monomials, values, field))
    }
}

fn total_degrees(terms: Terms) -> Vec<u32> {
    let monomials = terms.monomials.chunks_exact(terms.layout.words());
    let map = MonomialMap::new(terms.layout, monomials.len(), 0, |_| 1, u32::wrapping_add);
    monomials.map(|monomial| map.apply(monomial, u32::wrapping_add)).collect()
}
