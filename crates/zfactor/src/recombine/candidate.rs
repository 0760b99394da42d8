//! The integer polynomial that some lifted factors stand for, if there seems to be one.

use super::modulo::Modulo;
use crate::images;
use crate::integer::{self, Poly};
use crate::multiply::product;
use crate::stop::Result;
use num_bigint::BigInt;
use zp::long;

/// Bits by which each coefficient must fall short of the modulus, so that few wrong candidates pass.
pub(super) const MARGIN: u64 = 12;
/// Fractions are sought only while the leading coefficient is this many times as long as the modulus.
const LEAD_PER_FRACTION: u64 = 12;

/// The primitive polynomial with short coefficients that is a multiple of the product of the monic
/// `factors`. Its leading coefficient should divide `lead`. Only a division can prove it a factor.
pub(super) fn candidate(ring: Modulo, factors: &[&[BigInt]], lead: &BigInt) -> Result<Option<Poly>> {
    let (modulus, bits) = (ring.modulus, ring.modulus.value().bits());
    let monic = || product(factors, &|a, b| ring.mul(a, b));
    if lead.bits() + MARGIN >= bits {
        // The factor's own leading coefficient may be far shorter. Close to `lead`, waiting is cheaper.
        if bits * LEAD_PER_FRACTION > lead.bits() {
            return Ok(None);
        }
        return images::from_monic(monic()?.split_last().expect("monic").1, modulus.value(), ring.stop);
    }
    let is_short = |c: &BigInt| c.bits() + MARGIN < bits;
    let mut constant = lead.clone();
    for factor in factors {
        ring.stop.check()?;
        constant = modulus.symmetric(&long::mul(&constant, &factor[0]));
    }
    if !is_short(&constant) {
        return Ok(None);
    }
    let scaled = ring.map(monic()?, |c| modulus.symmetric(&long::mul(&c, lead)))?;
    if scaled.iter().all(is_short) { Ok(Some(integer::primitive(scaled, ring.stop)?.1)) } else { Ok(None) }
}
