//! From an expression as written to a product of powers of atoms.

use super::atoms::Atoms;
use super::lower::lower;
use super::powers::Factored;
use super::sums;
use crate::expr::Error;
use crate::written::Step;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use rand::SeedableRng;
use zp::Elem;

/// Random points, modulo primes of 62 bits, at which a denominator must vanish to be called zero.
const ZERO_TRIALS: usize = 3;

/// The expression whose steps these are.
pub(crate) fn read(atoms: &mut Atoms, steps: &[Step]) -> Result<Factored, Error> {
    let mut stack: Vec<Factored> = Vec::new();
    for step in steps {
        let result = match step {
            Step::Integer(n) => Factored::constant(n.to_big().into_owned()),
            Step::Polynomial(f) => atoms.of_polynomial(f.clone()),
            Step::Sum(len) => sums::sum(atoms, stack.split_off(stack.len() - len))?,
            Step::Product(len) => {
                let mut product = Factored::constant(BigInt::one());
                stack.drain(stack.len() - len..).try_for_each(|part| product.times(&part, 1))?;
                product
            }
            Step::Power(exponent) => {
                let base = stack.pop().expect("the base came before");
                if *exponent < 0 && (base.constant.is_zero() || base.powers.keys().any(|&atom| is_zero(atoms, atom))) {
                    return Err(Error::DivisionByZero);
                }
                let mut power = Factored::constant(BigInt::one());
                power.times(&base, *exponent)?;
                power
            }
        };
        stack.push(result);
    }
    Ok(stack.pop().expect("an expression has a step"))
}

/// Whether an atom is an unexpanded sum that vanishes at several random points.
fn is_zero(atoms: &Atoms, atom: usize) -> bool {
    if atoms.polynomial(atom).is_some() {
        return false;
    }
    let (sum, rng) = (lower(atoms, &[&Factored::atom(atom)]), &mut rand_chacha::ChaCha8Rng::seed_from_u64(atom as u64));
    (0..ZERO_TRIALS).all(|_| {
        let field = zp::prime::random(rng, 62, 1);
        let point: Vec<Elem> = sum.variables.iter().map(|_| field.random(rng)).collect();
        sum.formula.values(&field, &point)[sum.roots[0]].is_zero()
    })
}
