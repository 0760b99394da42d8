//! Rational expressions as products of powers of shared polynomial *atoms*.
//!
//! Products, powers and quotients only change exponents. A sum is put over the least common
//! denominator, loses its common factors, and becomes a new atom: expanded if that is about as
//! short, and otherwise kept as written.

use crate::sum_box::SumBox;
use crate::{BlackBox, Bounds, Error, Expr, Piece};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};
use poly::{Int, Integers, Sparse};
use rand::SeedableRng;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::BuildHasher;
use zp::{Elem, Field};

const MAX_CONSTANT_BITS: u64 = 1 << 24;
/// A sum is expanded if that takes at most this many times its terms as written, plus a few.
const EXPANSION: f64 = 8.0;
const FEW_TERMS: f64 = 64.0;

/// A constant times powers of atoms. Zero has no powers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Factored {
    pub(crate) constant: BigRational,
    pub(crate) powers: BTreeMap<usize, i64>,
}

impl Factored {
    pub(crate) fn constant(constant: BigInt) -> Self {
        Self { constant: BigRational::from_integer(constant), powers: BTreeMap::new() }
    }

    /// Multiplies by `other^exponent`, where `other` is not zero if the exponent is negative.
    pub(crate) fn times(&mut self, other: &Self, exponent: i64) -> Result<(), Error> {
        if !other.constant.is_one() {
            let bits = other.constant.numer().bits().max(other.constant.denom().bits());
            let so_far = self.constant.numer().bits().max(self.constant.denom().bits());
            let exponent = if bits <= 1 { exponent.signum() * (2 - (exponent & 1)) } else { exponent };
            if (bits - 1).saturating_mul(exponent.unsigned_abs()).saturating_add(so_far) > MAX_CONSTANT_BITS {
                return Err(Error::Constant);
            }
            let power = other.constant.pow(exponent as i32);
            self.constant = match self.constant.is_integer() && power.is_integer() {
                true => BigRational::from_integer(self.constant.numer() * power.numer()),
                false if self.constant.is_one() => power,
                false => &self.constant * power,
            };
        }
        for (&atom, &power) in &other.powers {
            let sum = i128::from(self.powers.remove(&atom).unwrap_or(0)) + i128::from(power) * i128::from(exponent);
            if sum.abs() > 1 << 62 {
                return Err(Error::Exponent);
            }
            self.powers.extend((sum != 0).then_some((atom, sum as i64)));
        }
        if self.constant.is_zero() {
            self.powers.clear();
        }
        Ok(())
    }

    /// Divides nonzero parts by their greatest common divisor and gives it. They are left with
    /// integer constants and no negative exponent.
    pub(crate) fn extract_common(parts: &mut [&mut Self]) -> Result<Self, Error> {
        let (mut numerator, mut denominator) = (Int::ZERO, BigInt::one());
        let mut least: BTreeMap<usize, (i64, usize)> = BTreeMap::new();
        for part in parts.iter() {
            if numerator != Int::ONE {
                numerator = numerator.gcd(&part.constant.numer().clone().into());
            }
            if !part.constant.is_integer() {
                denominator = denominator.lcm(part.constant.denom());
            }
            for (&atom, &power) in &part.powers {
                let (least, count) = least.entry(atom).or_insert((power, 0));
                (*least, *count) = (power.min(*least), *count + 1);
            }
        }
        let shared = least.into_iter().filter(|&(_, (least, count))| least < 0 || count == parts.len());
        let powers = shared.map(|(atom, (least, _))| (atom, least)).collect();
        let common = Self { constant: BigRational::new_raw(numerator.to_big().into_owned(), denominator), powers };
        parts.iter_mut().try_for_each(|part| part.times(&common, -1))?;
        Ok(common)
    }

    /// The value, from those of the atoms.
    pub(crate) fn value(&self, field: &Field, atom: impl Fn(usize) -> Elem) -> Option<Elem> {
        let mut sides = [self.constant.numer(), self.constant.denom()].map(|n| field.from_bigint(n));
        for (&index, &power) in &self.powers {
            let side = &mut sides[usize::from(power < 0)];
            *side = field.mul(*side, field.pow(atom(index), power.unsigned_abs()));
        }
        if sides[1] == field.one() { Some(sides[0]) } else { field.div(sides[0], sides[1]) }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Atom {
    /// Primitive; a variable, or without monomial content.
    Polynomial(Sparse<Int>),
    /// Of terms with integer constants and positive powers of earlier atoms.
    Sum(Vec<Factored>),
}

/// The atoms of one expression or matrix, each stored once.
pub(crate) struct Atoms {
    variables: usize,
    atoms: Vec<Atom>,
    by_hash: HashMap<u64, Vec<usize>>,
}

impl Atoms {
    pub(crate) fn new(variables: usize) -> Self {
        Self { variables, atoms: Vec::new(), by_hash: HashMap::new() }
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

    pub(crate) fn of_polynomial(&mut self, f: Sparse<Int>) -> Factored {
        let monomial = f.monomial_content();
        let (content, primitive) = f.divide_by_monomial(&monomial).into_primitive();
        let mut factored = Factored::constant(content.to_big().into_owned());
        for (v, exponent) in monomial {
            factored.powers.insert(
                self.intern(Atom::Polynomial(Sparse::term(self.variables, &[(v, 1)], Int::ONE))),
                exponent.into(),
            );
        }
        factored.powers.extend((!primitive.is_constant()).then(|| (self.intern(Atom::Polynomial(primitive)), 1)));
        factored
    }

    /// Brings an expression into this form, without recursion.
    pub(crate) fn of_expr(&mut self, expr: Expr) -> Result<Factored, Error> {
        enum Task {
            Visit(Expr),
            Sum(usize),
            Product(usize),
            Power(i64),
        }
        let (mut tasks, mut done) = (vec![Task::Visit(expr)], Vec::<Factored>::new());
        while let Some(task) = tasks.pop() {
            let mut result = Factored::constant(BigInt::one());
            match task {
                Task::Visit(Expr::Polynomial(f)) if f.variables() != self.variables => return Err(Error::Variables),
                Task::Visit(Expr::Polynomial(f)) => result = self.of_polynomial(f),
                Task::Visit(compound) => {
                    let (task, parts) = match compound {
                        Expr::Sum(parts) => (Task::Sum(parts.len()), parts),
                        Expr::Product(parts) => (Task::Product(parts.len()), parts),
                        Expr::Power(base, exponent) => (Task::Power(exponent), vec![*base]),
                        Expr::Polynomial(_) => unreachable!("handled above"),
                    };
                    tasks.push(task);
                    tasks.extend(parts.into_iter().rev().map(Task::Visit));
                    continue;
                }
                Task::Sum(len) => result = self.sum(done.split_off(done.len() - len))?,
                Task::Product(len) => {
                    done.split_off(done.len() - len).iter().try_for_each(|part| result.times(part, 1))?
                }
                Task::Power(exponent) => {
                    let base = done.pop().expect("the base was visited");
                    if exponent < 0 && (base.constant.is_zero() || base.powers.keys().any(|&atom| self.is_zero(atom))) {
                        return Err(Error::DivisionByZero);
                    }
                    result.times(&base, exponent)?;
                }
            }
            done.push(result);
        }
        Ok(done.pop().expect("the expression was visited"))
    }

    /// Whether an unexpanded sum vanishes at several random points.
    fn is_zero(&self, atom: usize) -> bool {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(atom as u64);
        self.polynomial(atom).is_none()
            && (0..3).all(|_| {
                let field = zp::prime::random(rng, 62, 1);
                let point: Vec<Elem> = (0..self.variables).map(|_| field.random(rng)).collect();
                let needed = self.closure([atom]);
                self.values(&needed, &field, &point)[needed.len() - 1].is_zero()
            })
    }

    fn sum(&mut self, mut terms: Vec<Factored>) -> Result<Factored, Error> {
        terms.retain(|term| !term.constant.is_zero());
        if terms.len() < 2 {
            return Ok(terms.pop().unwrap_or_else(|| Factored::constant(BigInt::ZERO)));
        }
        let mut common = Factored::extract_common(&mut terms.iter_mut().collect::<Vec<_>>())?;
        let written =
            terms.iter().flat_map(|term| term.powers.keys()).filter_map(|&atom| self.polynomial(atom)).map(Sparse::len);
        let allowed = EXPANSION * (written.sum::<usize>() + terms.len()) as f64 + FEW_TERMS;
        if terms.iter().map(|term| self.expanded_len(term)).sum::<f64>() <= allowed {
            let parts: Vec<Sparse<Int>> = terms.iter().map(|term| self.expand(term)).collect();
            common.times(&self.of_polynomial(Sparse::sum(self.variables, &parts, &Integers)), 1)?;
        } else {
            let atom = self.intern(Atom::Sum(terms));
            common.times(&Factored { constant: BigRational::one(), powers: [(atom, 1)].into() }, 1)?;
        }
        Ok(common)
    }

    /// A bound on the terms of the expansion; infinite if it is no integer polynomial of atoms that
    /// are expanded, or if its exponents would overflow.
    pub(crate) fn expanded_len(&self, term: &Factored) -> f64 {
        let (mut len, mut degrees) = (if term.constant.is_integer() { 1.0 } else { f64::INFINITY }, BTreeMap::new());
        for (&atom, &power) in &term.powers {
            let Some(f) = self.polynomial(atom).filter(|f| power > 0 && (f.len() == 1 || power < 256)) else {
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
            f64::INFINITY
        } else {
            len.min(4.0 * degrees.values().product::<f64>())
        }
    }

    /// The expansion, if [`Atoms::expanded_len`] is finite.
    pub(crate) fn expand(&self, term: &Factored) -> Sparse<Int> {
        let powers =
            term.powers.iter().map(|(&atom, &power)| (self.polynomial(atom).expect("expandable"), power as u32));
        let (variables, others): (Vec<_>, Vec<_>) = powers.partition(|(f, _)| f.len() == 1);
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

    /// The values of a closed set of atoms.
    pub(crate) fn values(&self, closure: &[usize], field: &Field, point: &[Elem]) -> Vec<Elem> {
        let mut values = Vec::with_capacity(closure.len());
        for &atom in closure {
            values.push(match &self.atoms[atom] {
                Atom::Polynomial(f) => f.evaluate(field, point),
                Atom::Sum(terms) => terms.iter().fold(Elem::ZERO, |sum, term| {
                    field.add(sum, term.value(field, |atom| values[place(closure, atom)]).expect("no denominator"))
                }),
            });
        }
        values
    }

    /// The variables that occur in a closed set of atoms.
    pub(crate) fn variables_of(&self, closure: &[usize]) -> Vec<usize> {
        let slots = closure.iter().filter_map(|&atom| self.polynomial(atom)).flat_map(|f| f.layout().slots());
        slots.map(|slot| slot.variable()).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Bounds on a closed set of atoms, in these variables.
    pub(crate) fn bounds(&self, closure: &[usize], variables: &[usize]) -> Vec<Bounds> {
        let mut all: Vec<Bounds> = Vec::new();
        for &atom in closure {
            all.push(match &self.atoms[atom] {
                Atom::Polynomial(f) => Bounds {
                    degrees: variables.iter().map(|&v| f.degree(v).into()).collect(),
                    norm_bits: f.norm_bits(),
                },
                Atom::Sum(terms) => Bounds::of_sum(
                    variables.len(),
                    terms.iter().map(|term| term_bounds(term, closure, &all, variables.len())),
                ),
            });
        }
        all
    }

    /// Products for the values of a closed set of atoms.
    pub(crate) fn cost(&self, closure: &[usize]) -> f64 {
        let cost = |&atom: &usize| match &self.atoms[atom] {
            Atom::Polynomial(f) => 100 + 12 * f.len(),
            Atom::Sum(terms) => terms.iter().map(|term| 20 + 30 * term.powers.len()).sum(),
        };
        closure.iter().map(cost).sum::<usize>() as f64
    }

    /// One piece for each power.
    pub(crate) fn pieces(&self, factored: &Factored) -> impl Iterator<Item = Piece<'_>> {
        factored
            .powers
            .iter()
            .map(|(&atom, &multiplicity)| {
                let closure = self.closure([atom]);
                let variables = self.variables_of(&closure);
                let part: Box<dyn BlackBox> = match self.polynomial(atom) {
                    Some(f) if variables.len() == self.variables => Box::new(f),
                    Some(f) => Box::new(f.clone().rename(variables.len(), |v| place(&variables, v))),
                    None => Box::new(SumBox::new(self, closure, &variables)),
                };
                Piece { part, variables, multiplicity }
            })
            .collect::<Vec<_>>()
            .into_iter()
    }

    /// A point of the whole box, from one in some of its variables.
    pub(crate) fn widen(&self, variables: &[usize], point: &[Elem]) -> Vec<Elem> {
        let mut wide = vec![Elem::ZERO; self.variables];
        variables.iter().zip(point).for_each(|(&v, &x)| wide[v] = x);
        wide
    }
}

/// The index of an item in a sorted list that holds it.
pub(crate) fn place(sorted: &[usize], item: usize) -> usize {
    sorted.partition_point(|&other| other < item)
}

/// Bounds on a term without negative powers, from those on a closed set of atoms.
pub(crate) fn term_bounds(term: &Factored, closure: &[usize], atoms: &[Bounds], variables: usize) -> Bounds {
    let mut bounds = Bounds {
        degrees: vec![0; variables],
        norm_bits: term.constant.numer().bits().max(term.constant.denom().bits()),
    };
    term.powers.iter().for_each(|(&atom, &power)| bounds.times(&atoms[place(closure, atom)], power.unsigned_abs()));
    bounds
}

impl Bounds {
    pub(crate) fn times(&mut self, other: &Self, power: u64) {
        let own = self.degrees.iter_mut().chain([&mut self.norm_bits]);
        own.zip(other.degrees.iter().chain([&other.norm_bits]))
            .for_each(|(a, b)| *a = a.saturating_add(b.saturating_mul(power)));
    }

    pub(crate) fn of_sum(variables: usize, terms: impl Iterator<Item = Self>) -> Self {
        let (mut sum, mut count) = (Self { degrees: vec![0; variables], norm_bits: 0 }, 0u64);
        for term in terms {
            sum.degrees.iter_mut().zip(term.degrees).for_each(|(a, b)| *a = b.max(*a));
            (sum.norm_bits, count) = (sum.norm_bits.max(term.norm_bits), count + 1);
        }
        sum.norm_bits = sum.norm_bits.saturating_add(count.next_power_of_two().ilog2().into());
        sum
    }
}
