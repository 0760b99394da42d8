//! Expressions as they are read: sums of terms, before the order of the variables is known.

use blackbox::Expr;
use num_bigint::BigInt;
use num_rational::BigRational;
use poly::{Int, Integers, Layout, Sparse};
use smallvec::SmallVec;

const MAX_CONSTANT_BITS: u64 = 1 << 24;
const TOO_LONG: &str = "a constant is longer than the limit of 2^24 bits";
pub(crate) const TOO_HIGH: &str = "an exponent exceeds the limit of 2^31 - 1";

pub(crate) type Sum = Vec<Term>;

/// A fraction, times powers of variables, times powers of sums.
#[derive(Clone)]
pub(crate) struct Term {
    pub(crate) numerator: Int,
    /// Positive.
    denominator: Int,
    powers: SmallVec<[(u32, i32); 4]>,
    factors: Vec<(Sum, i64)>,
}

/// The value of decimal digits; long ones are split, to cost less than quadratic time.
pub(crate) fn integer(digits: &[u8]) -> Result<Int, &'static str> {
    fn big(digits: &[u8]) -> BigInt {
        let (high, low) = digits.split_at(digits.len() / 2);
        match digits.len() {
            0..2000 => BigInt::parse_bytes(digits, 10).unwrap_or_default(),
            _ => big(high) * BigInt::from(10).pow(low.len() as u32) + big(low),
        }
    }
    match digits.len() as u64 {
        0..=18 => Ok(digits.iter().fold(0, |n, digit| 10 * n + i64::from(digit - b'0')).into()),
        len if len * 10 / 3 > MAX_CONSTANT_BITS => Err(TOO_LONG),
        _ => Ok(big(digits).into()),
    }
}

fn power(base: &Int, exponent: u64) -> Result<Int, &'static str> {
    match (base.bits(), exponent) {
        (_, 1) => Ok(base.clone()),
        (0 | 1, _) => Ok(base.to_big().pow(exponent.min(2 - exponent % 2) as u32).into()),
        (bits, _) if (bits - 1).saturating_mul(exponent) > MAX_CONSTANT_BITS / 2 => Err(TOO_LONG),
        _ => Ok(base.to_big().pow(exponent as u32).into()),
    }
}

impl Term {
    pub(crate) fn constant(numerator: Int) -> Self {
        Self { numerator, denominator: Int::ONE, powers: SmallVec::new(), factors: Vec::new() }
    }

    pub(crate) fn variable(variable: u32) -> Self {
        Self { powers: smallvec::smallvec![(variable, 1)], ..Self::constant(Int::ONE) }
    }

    /// A sum as one term. Sums of constants are added up, since they may be exponents.
    pub(crate) fn of(mut sum: Sum) -> Self {
        if sum.len() == 1 {
            return sum.remove(0);
        } else if !sum.iter().all(Self::is_constant) {
            return Self { factors: vec![(sum, 1)], ..Self::constant(Int::ONE) };
        }
        let denominator = common_denominator(&sum);
        Self {
            numerator: sum.iter().fold(Int::ZERO, |total, term| &total + &term.over(&denominator)),
            denominator,
            ..Self::constant(Int::ONE)
        }
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.powers.is_empty() && self.factors.is_empty()
    }

    pub(crate) fn to_integer(&self) -> Option<Int> {
        self.numerator.divide(&self.denominator).filter(|_| self.is_constant())
    }

    pub(crate) fn to_rational(&self) -> Option<BigRational> {
        let big = |n: &Int| n.to_big().into_owned();
        self.is_constant().then(|| BigRational::new(big(&self.numerator), big(&self.denominator)))
    }

    /// The coefficient and the exponent, if it is a rational number times a power of this variable.
    pub(crate) fn to_power_of(&self, variable: u32) -> Option<(BigRational, i32)> {
        let [(_, exponent)] = self.powers[..] else { return None };
        let coefficient = Self { powers: SmallVec::new(), ..self.clone() }.to_rational()?;
        (self.powers[0].0 == variable).then_some((coefficient, exponent))
    }

    pub(crate) fn to_variable(&self) -> Option<u32> {
        let [(variable, 1)] = self.powers[..] else { return None };
        (self.factors.is_empty() && self.numerator == self.denominator).then_some(variable)
    }

    pub(crate) fn negate(&mut self) {
        self.numerator = -&self.numerator;
    }

    /// Adds it to a sum. If it is only a sum in brackets, the brackets go.
    pub(crate) fn add_to(mut self, sum: &mut Sum) {
        if matches!(self.factors[..], [(_, 1)]) && self.powers.is_empty() && self.numerator == self.denominator {
            let (mut terms, _) = self.factors.remove(0);
            if terms.len() > sum.len() && terms.iter().chain(&*sum).all(|term| term.factors.is_empty()) {
                std::mem::swap(sum, &mut terms);
            }
            sum.append(&mut terms);
        } else {
            sum.push(self);
        }
    }

    /// Whether it is written with no sum.
    pub(crate) fn is_monomial(&self) -> bool {
        self.factors.is_empty()
    }

    /// A power of a variable that divides it, as far as that shows without expanding.
    pub(crate) fn order(&self, variable: u32) -> i64 {
        let own = self.powers.iter().find(|&&(v, _)| v == variable).map_or(0, |&(_, power)| power.into());
        self.factors.iter().fold(own, |order: i64, (sum, power)| {
            order.saturating_add(sum.iter().map(|term| term.order(variable)).min().unwrap_or(0).saturating_mul(*power))
        })
    }

    /// One more than the number of its last variable.
    fn variables(&self) -> usize {
        let own = self.powers.iter().map(|&(variable, _)| variable as usize + 1);
        own.chain(self.factors.iter().flat_map(|(sum, _)| sum).map(Self::variables)).max().unwrap_or(0)
    }

    /// Marks the variables that are written in it.
    pub(crate) fn mark(&self, used: &mut [bool]) {
        self.powers.iter().for_each(|&(variable, _)| used[variable as usize] = true);
        self.factors.iter().flat_map(|(sum, _)| sum).for_each(|term| term.mark(used));
    }

    fn over(&self, denominator: &Int) -> Int {
        if *denominator == self.denominator {
            self.numerator.clone()
        } else {
            &self.numerator * &denominator.divide(&self.denominator).expect("a multiple")
        }
    }

    /// Multiplies by `other^exponent`.
    pub(crate) fn times(&mut self, other: Self, exponent: i64) -> Result<(), &'static str> {
        let [mut above, mut below] =
            [power(&other.numerator, exponent.unsigned_abs())?, power(&other.denominator, exponent.unsigned_abs())?];
        if exponent < 0 {
            (above, below) = if above.is_negative() { (-&below, -&above) } else { (below, above) };
        }
        if below.is_zero() {
            return Err("division by zero");
        }
        (self.numerator, self.denominator) = (&self.numerator * &above, &self.denominator * &below);
        if self.numerator.bits().max(self.denominator.bits()) > MAX_CONSTANT_BITS {
            return Err(TOO_LONG);
        }
        for (variable, power) in other.powers {
            let place = self.powers.iter().position(|&(v, _)| v == variable).unwrap_or_else(|| {
                self.powers.push((variable, 0));
                self.powers.len() - 1
            });
            let total = i128::from(self.powers[place].1) + i128::from(power) * i128::from(exponent);
            self.powers[place].1 = i32::try_from(total).ok().filter(|&total| total != i32::MIN).ok_or(TOO_HIGH)?;
        }
        for (sum, power) in other.factors {
            // A denominator must stay one, so that it is checked for zero, even if it is inverted again.
            if power < 0 && exponent <= 0 {
                self.factors.push((vec![Self { factors: vec![(sum, power)], ..Self::constant(Int::ONE) }], exponent));
                continue;
            }
            self.factors.push((
                sum,
                power.checked_mul(exponent).filter(|total| total.unsigned_abs() < 1 << 31).ok_or(TOO_HIGH)?,
            ));
        }
        Ok(())
    }
}

/// Two sums as expressions, with the variables in the order in which they were met.
fn expressions(sums: [&[Term]; 2]) -> [Expr; 2] {
    let places = Vec::from_iter(0..sums.iter().copied().flatten().map(Term::variables).max().unwrap_or(0));
    sums.map(|sum| finish(sum.to_vec(), places.len(), &places))
}

/// Whether two sums are written alike, but for the order of their monomials.
pub(crate) fn same(left: &[Term], right: &[Term]) -> bool {
    let [left, right] = expressions([left, right]);
    left == right
}

/// Whether both are expanded polynomials of modest degree, and the division leaves no remainder.
pub(crate) fn divides(divisor: &Term, dividend: &Term) -> bool {
    /// The quotient may have a term for each monomial of lower degrees.
    const MAX_MONOMIALS: u64 = 1 << 20;
    let [Expr::Polynomial(divisor), Expr::Polynomial(dividend)] =
        expressions([std::slice::from_ref(divisor), std::slice::from_ref(dividend)])
    else {
        return false;
    };
    let monomials =
        dividend.layout().slots().iter().fold(1u64, |all, slot| all.saturating_mul(u64::from(slot.degree()) + 1));
    monomials <= MAX_MONOMIALS
        && !divisor.is_empty()
        && dividend.divide(&divisor.into_primitive().1, &Integers).is_some()
}

/// The value of an exponent.
pub(crate) fn exponent(term: &Term) -> Result<i64, &'static str> {
    let exponent = term.to_integer().ok_or("an exponent must be a whole number")?;
    exponent.to_i64().filter(|exponent| exponent.unsigned_abs() < 1 << 31).ok_or(TOO_HIGH)
}

fn common_denominator(terms: &[Term]) -> Int {
    let denominators = terms.iter().map(|term| &term.denominator).filter(|&denominator| *denominator != Int::ONE);
    denominators
        .fold(Int::ONE, |lcm, denominator| &lcm * &denominator.divide(&lcm.gcd(denominator)).expect("the gcd divides"))
}

/// The expression, with the variable that was found `i`-th at `places[i]`.
pub(crate) fn finish(sum: Sum, variables: usize, places: &[usize]) -> Expr {
    let (monomials, products): (Sum, Sum) = sum.into_iter().partition(|term| term.factors.is_empty());
    let product = |mut term: Term| {
        let mut factors: Vec<Expr> = Vec::new();
        for (sum, power) in std::mem::take(&mut term.factors) {
            let base = finish(sum, variables, places);
            factors.push(if power == 1 { base } else { Expr::Power(Box::new(base), power) });
        }
        if term.to_integer() != Some(Int::ONE) {
            factors.push(pack(&[term], variables, places));
        }
        if factors.len() == 1 { factors.remove(0) } else { Expr::Product(factors) }
    };
    let mut parts: Vec<Expr> = products.into_iter().map(product).collect();
    if parts.is_empty() || !monomials.is_empty() {
        parts.push(pack(&monomials, variables, places));
    }
    if parts.len() == 1 { parts.remove(0) } else { Expr::Sum(parts) }
}

/// A sum of monomials as a polynomial, over a monomial if it has denominators.
fn pack(terms: &[Term], variables: usize, places: &[usize]) -> Expr {
    let mut ranges: Vec<(usize, i32, i32)> = Vec::new();
    for &(variable, power) in terms.iter().flat_map(|term| &term.powers) {
        match ranges.binary_search_by_key(&places[variable as usize], |&(v, ..)| v) {
            Ok(i) => (ranges[i].1, ranges[i].2) = (ranges[i].1.min(power), ranges[i].2.max(power)),
            Err(i) => ranges.insert(i, (places[variable as usize], power.min(0), power.max(0))),
        }
    }
    let layout = Layout::of(variables, ranges.iter().map(|&(v, least, most)| (v, most.abs_diff(least))));
    let below: Vec<(usize, u32)> =
        ranges.iter().filter(|range| range.1 < 0).map(|&(v, least, _)| (v, least.unsigned_abs())).collect();
    let (denominator, mut monomials) = (common_denominator(terms), vec![0; terms.len() * layout.words()]);
    for (monomial, term) in monomials.chunks_mut(layout.words()).zip(terms) {
        let own = term.powers.iter().map(|&(variable, power)| (places[variable as usize], power));
        for (slot, power) in below
            .iter()
            .map(|&(v, shift)| (v, shift as i32))
            .chain(own)
            .filter_map(|(v, power)| Some((layout.slot(v)?, power)))
        {
            let exponent = slot.get(monomial).wrapping_add_signed(power);
            slot.clear(monomial);
            slot.add(monomial, exponent);
        }
    }
    let above = Expr::Polynomial(Sparse::from_packed(
        &layout,
        monomials,
        terms.iter().map(|term| term.over(&denominator)).collect(),
        &Integers,
    ));
    if below.is_empty() && denominator == Int::ONE {
        return above;
    }
    Expr::Product(vec![
        above,
        Expr::Power(Box::new(Expr::Polynomial(Sparse::term(variables, &below, denominator))), -1),
    ])
}
