//! High powers by J. C. P. Miller's recurrence, at one product for each term of the base and of the power.
//!
//! With the monomials numbered so that their numbers add, `g = f^e` is a series in one variable, and
//! `f g' = e f' g` gives each of its coefficients from the earlier ones.

use super::budget::Budget;
use num_traits::Zero;
use poly::{Int, Integers, Layout, Sparse};
use std::collections::BTreeMap;

/// A step of the recurrence costs as much as this many long products of a plain multiplication.
const STEP: f64 = 3.0;
/// Work between two polls.
const POLL: f64 = 1e8;

/// The monomials of a power as numbers in mixed radix, the first variable highest.
pub(super) struct Numbering {
    layout: Layout,
    /// The value of one in each slot.
    units: Vec<i128>,
}

impl Numbering {
    /// `None` if the numbers would be too long. The power's degrees must be below 2^32.
    pub(super) fn new(f: &Sparse<Int>, exponent: u32) -> Option<Self> {
        let slots = f.layout().slots().iter();
        let layout = Layout::of(f.variables(), slots.map(|slot| (slot.variable(), slot.degree() * exponent)));
        let (mut units, mut unit) = (Vec::new(), 1i128);
        for slot in layout.slots().iter().rev() {
            units.push(unit);
            unit = unit.checked_mul(i128::from(slot.degree()) + 1)?;
        }
        units.reverse();
        // The recurrence adds two numbers.
        unit.checked_mul(2).map(|_| Self { layout, units })
    }

    /// `f^exponent`, for the nonzero `f` and the exponent that this was made for.
    pub(super) fn power(&self, f: &Sparse<Int>, exponent: u32, budget: &mut Budget) -> Option<Sparse<Int>> {
        let number = |monomial: &[u64]| -> i128 {
            f.layout().slots().iter().zip(&self.units).map(|(slot, unit)| i128::from(slot.get(monomial)) * unit).sum()
        };
        // Terms are placed by how far their number is below the first's.
        let (e, top, lead) = (i128::from(exponent), number(f.monomial(0)), f.coefficients()[0].to_big());
        let rest: Vec<(i128, _)> =
            f.terms().skip(1).map(|(monomial, c)| (top - number(monomial), c.to_big())).collect();
        let last = e * rest.last().map_or(0, |&(depth, _)| depth);
        let base_bits = f.norm_bits() as f64;
        budget.spend(budget.prices.product([(lead.bits() - 1) as f64 * f64::from(exponent); 2]))?;

        let (mut monomials, mut coefficients, mut bytes, mut polled) = (Vec::new(), Vec::new(), 0.0, budget.spent);
        let mut pending = BTreeMap::from([(0, lead.pow(exponent))]);
        while let Some((depth, sum)) = pending.pop_first() {
            if sum.is_zero() {
                continue;
            }
            let coefficient = if depth == 0 { sum } else { sum / (&*lead * depth) };
            let bits = coefficient.bits() as f64;
            bytes += budget.prices.bytes(bits);
            budget.spend(STEP * f.len() as f64 * budget.prices.product([bits.max(64.0), base_bits]))?;
            budget.has_room(bytes)?;
            if budget.spent > polled + POLL {
                polled = budget.spent;
                budget.poll()?;
            }
            for (step, c) in rest.iter().take_while(|(step, _)| depth + step <= last) {
                let sum = pending.entry(depth + step).or_default();
                *sum = std::mem::take(sum) + &coefficient * (&**c * (e * step - depth));
            }
            self.push_monomial(e * top - depth, &mut monomials);
            coefficients.push(Int::from(coefficient));
        }
        Some(Sparse::from_packed(&self.layout, monomials, coefficients, &Integers))
    }

    fn push_monomial(&self, mut number: i128, monomials: &mut Vec<u64>) {
        let first = monomials.len();
        monomials.resize(first + self.layout.words(), 0);
        for (slot, unit) in self.layout.slots().iter().zip(&self.units) {
            slot.add(&mut monomials[first..], (number / unit) as u32);
            number %= unit;
        }
    }
}
