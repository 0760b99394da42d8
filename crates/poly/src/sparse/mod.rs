//! Sparse multivariate polynomials: construction, access and changes of variables.

mod arithmetic;
mod divide;
mod evaluate;
mod integer;
mod radix;
mod repack;
mod sort;

use crate::{Layout, Ring};
use rayon::prelude::*;
use repack::{narrow, repack};

/// Terms in one parallel task. Shorter polynomials stay on the calling thread.
const CHUNK: usize = 1 << 14;

/// A polynomial as a list of nonzero terms in falling lexicographic order.
///
/// Its layout is always the tightest one, so equal polynomials have equal bytes and the degrees
/// can be read off. Exponents are below 2^32; an operation that would exceed that panics, as does
/// one on polynomials in different numbers of variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sparse<C> {
    layout: Layout,
    monomials: Vec<u64>,
    coefficients: Vec<C>,
}

impl<C> Sparse<C> {
    /// The zero polynomial.
    pub fn zero(variables: usize) -> Self {
        Self { layout: Layout::of(variables, []), monomials: Vec::new(), coefficients: Vec::new() }
    }

    /// The number of variables, whether they occur or not.
    pub fn variables(&self) -> usize {
        self.layout.variables()
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    /// Whether this is the zero polynomial.
    pub fn is_empty(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// Whether no variable occurs.
    pub fn is_constant(&self) -> bool {
        self.layout.slots().is_empty()
    }

    /// The packing of the monomials. Its slots are the variables that occur, with their degrees.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// All packed monomials, one after another.
    pub fn monomials(&self) -> &[u64] {
        &self.monomials
    }

    /// The packed monomial of term `index`.
    #[inline]
    pub fn monomial(&self, index: usize) -> &[u64] {
        &self.monomials[index * self.layout.words()..][..self.layout.words()]
    }

    /// The coefficients, in the order of the terms.
    pub fn coefficients(&self) -> &[C] {
        &self.coefficients
    }

    /// Each packed monomial with its coefficient.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&[u64], &C)> + ExactSizeIterator + Clone {
        self.monomials.chunks_exact(self.layout.words()).zip(&self.coefficients)
    }

    /// The exponents of term `index`, one for each variable.
    pub fn exponents(&self, index: usize) -> Vec<u32> {
        let mut exponents = vec![0; self.variables()];
        self.layout.unpack(self.monomial(index)).for_each(|(variable, exponent)| exponents[variable] = exponent);
        exponents
    }

    /// The degree in one variable; zero for the zero polynomial.
    pub fn degree(&self, variable: usize) -> u32 {
        self.layout.slot(variable).map_or(0, |slot| slot.degree())
    }

    /// The degree in each variable.
    pub fn degrees(&self) -> Vec<u32> {
        (0..self.variables()).map(|variable| self.degree(variable)).collect()
    }

    /// The least and the greatest total degree of a term; `(0, 0)` for the zero polynomial.
    pub fn total_degrees(&self) -> (u64, u64) {
        let degree = crate::MonomialMap::new(&self.layout, self.len(), 0u64, |_| 1, |a, b| a + b);
        let (monomials, words) = (&self.monomials, self.layout.words());
        let widen = |a: (u64, u64), b: (u64, u64)| (a.0.min(b.0), a.1.max(b.1));
        let chunk = |range: std::ops::Range<usize>| {
            let chunk = monomials[range.start * words..range.end * words].chunks_exact(words);
            chunk.map(|monomial| degree.apply(monomial, |a, b| a + b)).map(|d| (d, d)).fold((u64::MAX, 0), widen)
        };
        in_chunks(self.len(), chunk).into_iter().reduce(widen).filter(|_| !self.is_empty()).unwrap_or((0, 0))
    }

    /// The monomial content: `(variable, exponent)` for each variable that divides every term.
    pub fn monomial_content(&self) -> Vec<(usize, u32)> {
        let least = |slot: &crate::Slot| {
            let mut exponents = self.terms().rev().map(|(monomial, _)| slot.get(monomial));
            let least = exponents.try_fold(u32::MAX, |least, e| (e > 0).then_some(least.min(e)))?;
            Some((slot.variable(), least))
        };
        self.layout.slots().iter().filter_map(least).collect()
    }

    /// The monomials in another layout, which must have room for them.
    pub fn monomials_in(&self, layout: &Layout) -> Vec<u64> {
        repack(&self.layout, &self.monomials, layout, |v| v)
    }

    /// The layout, the packed monomials and the coefficients.
    pub fn into_parts(self) -> (Layout, Vec<u64>, Vec<C>) {
        (self.layout, self.monomials, self.coefficients)
    }

    /// From sorted, distinct, nonzero terms in a layout that may be too wide.
    fn tightened(layout: &Layout, mut monomials: Vec<u64>, coefficients: Vec<C>) -> Self {
        let (words, slots) = (layout.words(), layout.slots());
        let degrees = in_chunks(coefficients.len(), |range| {
            let chunk = &monomials[range.start * words..range.end * words];
            let any: Vec<u64> =
                (0..words).map(|w| chunk.chunks_exact(words).fold(0, |any, monomial| any | monomial[w])).collect();
            let degree = |slot: &crate::Slot| {
                let (word, shift, bits) = slot.place();
                let mask = ((1 << bits) - 1) << shift;
                // Where at most one bit is ever set, that is the largest exponent.
                let top = match any[word] & mask {
                    only if only.count_ones() <= 1 => only,
                    _ => chunk.chunks_exact(words).fold(0, |top, monomial| top.max(monomial[word] & mask)),
                };
                (slot.variable(), (top >> shift) as u32)
            };
            slots.iter().map(degree).collect::<Vec<_>>()
        });
        let tight = Layout::of(layout.variables(), degrees.into_iter().flatten());
        if !tight.packs_like(layout) {
            monomials = narrow(layout, monomials, &tight);
        }
        Self { layout: tight, monomials, coefficients }
    }
}

impl<C: Clone + Default + PartialEq + Send + Sync> Sparse<C> {
    /// From packed terms in any order. Equal monomials are added, and zeros dropped. Terms that
    /// are in order already cost linear time.
    ///
    /// # Panics
    /// Unless there are `layout.words()` words for each coefficient.
    pub fn from_packed<R: Ring<Value = C>>(
        layout: &Layout,
        monomials: Vec<u64>,
        coefficients: Vec<C>,
        ring: &R,
    ) -> Self {
        assert_eq!(monomials.len(), coefficients.len() * layout.words(), "one monomial for each coefficient");
        let (monomials, coefficients) = sort::normalize(layout.words(), monomials, coefficients, ring);
        Self::tightened(layout, monomials, coefficients)
    }

    /// From `(exponents, coefficient)` pairs in any order.
    ///
    /// # Panics
    /// If a term has an exponent for a variable that is out of range.
    pub fn from_terms<E: AsRef<[u32]>, R: Ring<Value = C>>(
        variables: usize,
        terms: impl IntoIterator<Item = (E, C)>,
        ring: &R,
    ) -> Self {
        let (exponents, coefficients): (Vec<E>, Vec<C>) = terms.into_iter().unzip();
        let mut degrees = vec![0; variables];
        for (variable, &exponent) in exponents.iter().flat_map(|e| e.as_ref().iter().enumerate()) {
            degrees[variable] = exponent.max(degrees[variable]);
        }
        let layout = Layout::new(&degrees);
        let mut monomials = vec![0; exponents.len() * layout.words()];
        for (monomial, exponents) in monomials.chunks_exact_mut(layout.words()).zip(&exponents) {
            for slot in layout.slots() {
                slot.add(monomial, exponents.as_ref().get(slot.variable()).copied().unwrap_or(0));
            }
        }
        Self::from_packed(&layout, monomials, coefficients, ring)
    }

    /// One term, from distinct `(variable, exponent)` pairs. With no pairs, a constant.
    pub fn term(variables: usize, powers: &[(usize, u32)], coefficient: C) -> Self {
        if coefficient == C::default() {
            return Self::zero(variables);
        }
        let layout = Layout::of(variables, powers.iter().copied());
        let mut monomial = vec![0; layout.words()];
        layout.slots().iter().for_each(|slot| slot.add(&mut monomial, slot.degree()));
        Self { layout, monomials: monomial, coefficients: vec![coefficient] }
    }

    /// Applies `f` to each coefficient, and drops the terms that become zero.
    pub fn map<D: Default + PartialEq>(&self, mut f: impl FnMut(&C) -> D) -> Sparse<D> {
        self.filter_map(|_, coefficient| Some(f(coefficient)))
    }

    /// [`Sparse::map`] on all threads, keeping the monomials where they are.
    pub fn into_mapped<D: Clone + Default + PartialEq + Send + Sync>(self, f: impl Fn(&C) -> D + Sync) -> Sparse<D> {
        let coefficients: Vec<D> = match self.len() > CHUNK {
            true => self.coefficients.par_iter().with_min_len(CHUNK).map(&f).collect(),
            false => self.coefficients.iter().map(f).collect(),
        };
        let image = Sparse { layout: self.layout, monomials: self.monomials, coefficients };
        if image.coefficients.contains(&D::default()) { image.map(D::clone) } else { image }
    }

    /// Keeps the terms for which `f` gives a nonzero coefficient.
    pub fn filter_map<D: Default + PartialEq>(&self, mut f: impl FnMut(&[u64], &C) -> Option<D>) -> Sparse<D> {
        let (mut monomials, mut coefficients) = (Vec::new(), Vec::new());
        for (monomial, coefficient) in self.terms() {
            if let Some(image) = f(monomial, coefficient).filter(|image| *image != D::default()) {
                monomials.extend_from_slice(monomial);
                coefficients.push(image);
            }
        }
        if coefficients.len() == self.len() {
            return Sparse { layout: self.layout.clone(), monomials, coefficients };
        }
        Sparse::tightened(&self.layout, monomials, coefficients)
    }

    /// The coefficient of `variable^exponent`, a polynomial in the other variables.
    pub fn coefficient_of(&self, variable: usize, exponent: u32) -> Self {
        let slot = self.layout.slot(variable);
        let wanted = |monomial: &[u64]| slot.map_or(0, |slot| slot.get(monomial)) == exponent;
        let part = self.filter_map(|monomial, coefficient| wanted(monomial).then(|| coefficient.clone()));
        part.divide_by_monomial(&[(variable, exponent)])
    }

    /// The quotient by the product of distinct `(variable, exponent)` powers.
    ///
    /// # Panics
    /// If that does not divide every term.
    pub fn divide_by_monomial(mut self, powers: &[(usize, u32)]) -> Self {
        if self.is_empty() || powers.iter().all(|&(_, exponent)| exponent == 0) {
            return self;
        }
        for &(variable, exponent) in powers.iter().filter(|&&(_, exponent)| exponent > 0) {
            let slot = self.layout.slot(variable).expect("the monomial divides");
            for monomial in self.monomials.chunks_exact_mut(self.layout.words()) {
                let rest = slot.get(monomial).checked_sub(exponent).expect("the monomial divides");
                slot.clear(monomial);
                slot.add(monomial, rest);
            }
        }
        Self::tightened(&self.layout, self.monomials, self.coefficients)
    }

    /// The same polynomial in `variables` variables, with `v` renamed to `name(v)`. Only variables
    /// that occur are asked for. A renaming that keeps their order does not touch the terms.
    ///
    /// # Panics
    /// If two variables get one name, or a name is out of range.
    pub fn rename(self, variables: usize, name: impl Fn(usize) -> usize) -> Self {
        let slots = self.layout.slots();
        let layout = Layout::of(variables, slots.iter().map(|slot| (name(slot.variable()), slot.degree())));
        assert_eq!(layout.slots().len(), slots.len(), "each variable needs a name of its own");
        if slots.is_sorted_by_key(|slot| name(slot.variable())) {
            return Self { layout, ..self };
        }
        let monomials = repack(&self.layout, &self.monomials, &layout, name);
        let (monomials, coefficients) = sort::sort(layout.words(), monomials, self.coefficients);
        Self { layout, monomials, coefficients }
    }
}

/// `work` on consecutive ranges that cover `0..len`, in parallel if there are several.
fn in_chunks<T: Send>(len: usize, work: impl Fn(std::ops::Range<usize>) -> T + Sync) -> Vec<T> {
    if len <= CHUNK {
        return vec![work(0..len)];
    }
    (0..len.div_ceil(CHUNK)).into_par_iter().map(|i| work(i * CHUNK..len.min((i + 1) * CHUNK))).collect()
}
