//! The store of atoms, and the expansion of their products.

use super::powers::Factored;
use poly::{Int, Integers, Sparse};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::BuildHasher;
use std::sync::Arc;

/// Powers of sums from this one on are left to [`crate::BlackBox::expand`], which has a budget.
const MAX_EXPANDED_POWER: i64 = 256;
/// A term of a dense expansion counts as this many, for its long coefficient.
const DENSE_TERM: f64 = 4.0;

#[derive(PartialEq, Eq, Hash)]
enum Atom {
    /// Primitive; a variable, or without monomial content. It may be shared with the input as written.
    Polynomial(Arc<Sparse<Int>>),
    /// Of terms with integer constants and positive powers of earlier atoms.
    Sum(Vec<Factored>),
}

/// The atoms of one expression or matrix, each stored once.
pub(crate) struct Atoms {
    variables: usize,
    atoms: Vec<Atom>,
    by_hash: HashMap<u64, Vec<usize>>,
    /// The atom of each variable that is one.
    by_variable: BTreeMap<usize, usize>,
}

impl Atoms {
    pub(crate) fn new(variables: usize) -> Self {
        Self { variables, atoms: Vec::new(), by_hash: HashMap::new(), by_variable: BTreeMap::new() }
    }

    pub(crate) fn variables(&self) -> usize {
        self.variables
    }

    fn intern(&mut self, atom: Atom) -> usize {
        let hash = self.by_hash.hasher().hash_one(&atom);
        let alike = self.by_hash.entry(hash).or_default();
        alike.iter().copied().find(|&i| self.atoms[i] == atom).unwrap_or_else(|| {
            alike.push(self.atoms.len());
            self.atoms.push(atom);
            self.atoms.len() - 1
        })
    }

    pub(crate) fn polynomial(&self, atom: usize) -> Option<&Sparse<Int>> {
        if let Atom::Polynomial(f) = &self.atoms[atom] { Some(f) } else { None }
    }

    /// The terms of an unexpanded sum; none for a polynomial.
    pub(crate) fn terms(&self, atom: usize) -> &[Factored] {
        if let Atom::Sum(terms) = &self.atoms[atom] { terms } else { &[] }
    }

    fn of_variable(&mut self, v: usize) -> usize {
        *self.by_variable.entry(v).or_insert_with(|| {
            self.atoms.push(Atom::Polynomial(Arc::new(Sparse::term(self.variables, &[(v, 1)], Int::ONE))));
            self.atoms.len() - 1
        })
    }

    /// A polynomial as its content, its monomial content and the rest.
    pub(crate) fn of_polynomial(&mut self, f: impl Into<Arc<Sparse<Int>>>) -> Factored {
        let f: Arc<Sparse<Int>> = f.into();
        let monomial = f.monomial_content();
        let content = if let [only] = f.coefficients() { only.clone() } else { f.content() };
        let mut factored = Factored::constant(content.to_big().into_owned());
        for &(v, exponent) in &monomial {
            factored.powers.insert(self.of_variable(v), exponent.into());
        }
        if f.len() > 1 {
            let primitive = match content == Int::ONE && monomial.is_empty() {
                true => f,
                false => Arc::new(Arc::unwrap_or_clone(f).divide_by_monomial(&monomial).into_primitive().1),
            };
            factored.powers.insert(self.intern(Atom::Polynomial(primitive)), 1);
        }
        factored
    }

    /// A sum that is kept as written. Its terms have integer constants and no negative power.
    pub(super) fn of_terms(&mut self, terms: Vec<Factored>) -> Factored {
        Factored::atom(self.intern(Atom::Sum(terms)))
    }

    /// The terms of the expanded atoms in a product.
    pub(super) fn written_len(&self, term: &Factored) -> usize {
        term.powers.keys().filter_map(|&atom| self.polynomial(atom)).map(Sparse::len).sum()
    }

    /// A bound on the terms of the expansion; infinite if it is no integer polynomial of atoms that
    /// are expanded, or if its exponents would overflow.
    pub(crate) fn expanded_len(&self, term: &Factored) -> f64 {
        let (mut len, mut degrees) = (if term.constant.is_integer() { 1.0 } else { f64::INFINITY }, BTreeMap::new());
        for (&atom, &power) in &term.powers {
            let Some(f) = self.polynomial(atom).filter(|f| power > 0 && (f.len() == 1 || power < MAX_EXPANDED_POWER))
            else {
                return f64::INFINITY;
            };
            // The number of multisets of `power` terms.
            let (few, many) = ((f.len() as i64 - 1).min(power), (f.len() as i64 - 1).max(power));
            len *= (1..=few).map(|i| (many + i) as f64 / i as f64).product::<f64>();
            f.layout()
                .slots()
                .iter()
                .for_each(|s| *degrees.entry(s.variable()).or_insert(1.0) += f64::from(s.degree()) * power as f64);
        }
        if degrees.values().any(|&degree| degree > 2f64.powi(31)) {
            return f64::INFINITY;
        }
        let len = len.min(DENSE_TERM * degrees.values().product::<f64>());
        if len <= self.written_len(term) as f64 { len } else { len.min(DENSE_TERM * self.simplex(term, degrees.len())) }
    }

    /// The monomials in so many variables, of a total degree up to that of a product without its single variables.
    fn simplex(&self, term: &Factored, variables: usize) -> f64 {
        let sums = term
            .powers
            .iter()
            .filter_map(|(&atom, &power)| Some((self.polynomial(atom).filter(|f| f.len() > 1)?, power)));
        let degree: f64 = sums.map(|(f, power)| f.total_degrees().1 as f64 * power as f64).sum();
        (1..=variables).map(|i| (degree + i as f64) / i as f64).product()
    }

    /// The expansion, if [`Atoms::expanded_len`] is finite.
    pub(crate) fn expand(&self, term: &Factored) -> Sparse<Int> {
        let powers =
            term.powers.iter().map(|(&atom, &power)| (self.polynomial(atom).expect("expandable"), power as u32));
        let (variables, mut others): (Vec<_>, Vec<_>) = powers.partition(|(f, _)| f.len() == 1);
        // One long factor times short ones, one at a time, never multiplies two long coefficients.
        others.sort_by_key(|(f, _)| std::cmp::Reverse(f.len()));
        let monomial: Vec<_> = variables.iter().map(|(f, power)| (f.layout().slots()[0].variable(), *power)).collect();
        let start = Sparse::term(self.variables, &monomial, Int::from(term.constant.to_integer()));
        others.into_iter().fold(start, |product, (f, power)| {
            match (product.is_constant() && product.len() == 1, power) {
                (true, 1) => f.scale(&product.coefficients()[0], &Integers),
                _ => product.mul(&f.pow(power, &Integers), &Integers),
            }
        })
    }

    /// These atoms and all that they are made of, in rising order.
    pub(crate) fn closure(&self, roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let (mut pending, mut all): (BTreeSet<usize>, Vec<usize>) = (roots.into_iter().collect(), Vec::new());
        while let Some(atom) = pending.pop_last() {
            all.push(atom);
            if let Atom::Sum(terms) = &self.atoms[atom] {
                pending.extend(terms.iter().flat_map(|term| term.powers.keys()));
            }
        }
        all.reverse();
        all
    }

    /// The variables that occur in a closed set of atoms.
    pub(crate) fn variables_of(&self, closure: &[usize]) -> Vec<usize> {
        let slots = closure.iter().filter_map(|&atom| self.polynomial(atom)).flat_map(|f| f.layout().slots());
        slots.map(|slot| slot.variable()).collect::<BTreeSet<_>>().into_iter().collect()
    }
}
