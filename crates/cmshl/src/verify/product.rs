//! Checking that the factors multiply to the box.

use crate::inspect::size::{coefficient_bits, total_degree};
use crate::inspect::values::{product_at, residue};
use crate::inspect::{multiply, shares};
use crate::run::{Run, Stop, miss_chance};
use crate::state::Powers;
use blackbox::BlackBox;
use num_rational::BigRational;
use poly::{Int, Sparse};
use probing::{Cause, Peers};

/// Up to this many term products, multiplying back costs less than drawing primes to check with.
const CHEAP_PRODUCTS: f64 = 256.0;

/// Checks at random points that the box is the constant times the product of the powers.
pub(crate) fn product(
    run: &mut Run,
    holders: Peers,
    source: &dyn BlackBox,
    constant: &BigRational,
    factors: &[(Sparse<Int>, u64)],
) -> Result<(), Stop> {
    let (mut degree, mut bits) = (0.0, (constant.numer().bits() + constant.denom().bits()) as f64);
    for (factor, multiplicity) in factors {
        let own: usize = factor.layout().slots().iter().map(|slot| slot.degree() as usize).sum();
        degree += holders.max(own) as f64 * *multiplicity as f64;
        bits += shares::norm_bits(holders, factor) as f64 * *multiplicity as f64;
    }
    let chance =
        miss_chance(total_degree(source).max(degree), bits + coefficient_bits(run.options, source) as f64 + 1.0);
    let trials = run.ledger.trials(chance, None);
    run.check(trials, |run, field| {
        let point = run.whole_point(field, source.variables());
        let product = product_at(run, holders, field, &point, factors.iter().map(|(f, e)| (f, *e)))?;
        Ok(field.mul(residue(field, constant)?, product) == run.probe(source, field, &point)?)
    })
}

/// Whether [`multiply_back`] would be the faster check.
pub(crate) fn is_cheap(factors: &Powers) -> bool {
    let products: f64 = factors.iter().map(|(f, multiplicity)| (f.len() as f64).powf(*multiplicity as f64)).product();
    products <= CHEAP_PRODUCTS || matches!(factors[..], [(_, 1)])
}

/// Checks exactly that the polynomial is the constant times the product of the powers.
pub(crate) fn multiply_back(
    run: &Run,
    terms: &Sparse<Int>,
    constant: &BigRational,
    factors: &Powers,
) -> Result<(), Stop> {
    if constant.is_integer() && constant.numer() == &1.into() && matches!(&factors[..], [(only, 1)] if only == terms) {
        return Ok(());
    }
    let start = Sparse::term(terms.variables(), &[], Int::from(constant.numer().clone()));
    let product = multiply::powers(run, start, factors.iter().map(|(f, e)| (f, *e)))?;
    if constant.is_integer() && product == *terms { Ok(()) } else { Err(Cause::Unverified.into()) }
}
