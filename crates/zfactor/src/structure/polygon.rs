//! The degrees that Newton polygons allow (Dumas, 1906); Eisenstein's criterion is the simplest case.
//!
//! For a prime, take the lower hull of the points (power, valuation of its coefficient). The polygon
//! of a product has the edges of its factors' polygons, so a factor's degree is a sum of widths of
//! steps between lattice points of the hull.

use crate::degrees::Degrees;
use crate::stop::{Result, Stop};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

/// Primes below this are tried, if they divide the first or the last coefficient.
const PRIMES_BELOW: u64 = 128;

/// The degrees that the factors of a primitive polynomial can have.
pub(super) fn degrees(f: &[BigInt], stop: Stop) -> Result<Degrees> {
    let mut degrees = Degrees::up_to(f.len() - 1);
    for prime in (2..PRIMES_BELOW).filter(|&n| zp::prime::is_prime(n)) {
        stop.check()?;
        // A coefficient that a word's worth of the prime divides lies above the hull, if the ends do not.
        if let [Some(first), Some(last)] = [&f[0], &f[f.len() - 1]].map(|c| valuation(c, prime))
            && first + last > 0
        {
            let points = f.iter().zip(0..).filter_map(|(c, power)| Some((power, valuation(c, prime)?)));
            degrees.keep_sums(lower_hull(points).windows(2).flat_map(|edge| {
                let (width, height) = (edge[1].0 - edge[0].0, edge[1].1 - edge[0].1);
                let steps = width.gcd(&height);
                std::iter::repeat_n((width / steps) as usize, steps as usize)
            }));
        }
    }
    Ok(degrees)
}

/// The exponent of the prime in `c`, unless the highest power that fits a word divides it.
fn valuation(c: &BigInt, prime: u64) -> Option<i64> {
    let residue = (c.magnitude() % prime.pow(u64::MAX.ilog(prime))).to_u64().filter(|&residue| residue != 0)?;
    Some((1..).take_while(|&exponent| residue.is_multiple_of(prime.pow(exponent))).count() as i64)
}

/// For points from left to right.
fn lower_hull(points: impl Iterator<Item = (i64, i64)>) -> Vec<(i64, i64)> {
    let mut hull: Vec<(i64, i64)> = Vec::new();
    for (x, y) in points {
        while let [.., (x0, y0), (x1, y1)] = hull[..]
            && (y1 - y0) * (x - x0) >= (y - y0) * (x1 - x0)
        {
            hull.pop();
        }
        hull.push((x, y));
    }
    hull
}
