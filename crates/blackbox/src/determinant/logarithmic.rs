//! A polynomial with many repeated factors, from few values of itself and its derivative.
//!
//! The logarithmic derivative `f'/f` is a fraction whose denominator is the square-free part of `f`, so
//! twice that part's degree in values determine it. The polynomial then follows from a recurrence.

use poly::DenseRing;
use zp::Elem;

/// Values beyond those that determine the fraction. Each is an independent check.
const SPARE: usize = 2;
/// The values of the first try. Each later one takes an eighth more, which keeps the tries' cost quadratic.
const FIRST_TRY: usize = 8;

/// The polynomial of degree at most `degree`, below the prime, for which `sample(t)` gives the value and
/// the derivative at `t = 0, 1, 2, ...`. `None` if `limit` samples do not show it, or one is `None` or zero.
pub(super) fn from_slopes(
    ring: &DenseRing,
    degree: usize,
    limit: usize,
    mut sample: impl FnMut(Elem) -> Option<Vec<Elem>>,
) -> Option<Vec<Elem>> {
    let field = ring.field();
    let (mut nodes, mut values, mut slopes) = (Vec::new(), Vec::new(), Vec::new());
    while nodes.len() < limit {
        let wanted = (nodes.len() + (nodes.len() / 8).max(SPARE)).max(FIRST_TRY).min(limit);
        for t in (nodes.len()..wanted).map(|t| field.from_u64(t as u64)) {
            let series = sample(t)?;
            nodes.push(t);
            values.push(series[0]);
            slopes.push(field.div(series[1], series[0])?);
        }
        let line = fraction(ring, &nodes, &slopes)
            .and_then(|(above, below)| integrate(ring, &above, &below, values[0], degree));
        let fits = |line: &Vec<Elem>| nodes.iter().zip(&values).all(|(&t, &value)| ring.evaluate(line, t) == value);
        if let Some(line) = line.filter(fits) {
            return Some(line);
        }
    }
    None
}

/// The proper fraction with these values at `nodes = 0, 1, ...`, if it leaves [`SPARE`] of them over.
fn fraction(ring: &DenseRing, nodes: &[Elem], values: &[Elem]) -> Option<(Vec<Elem>, Vec<Elem>)> {
    let (interpolant, modulus) = (ring.interpolate(Elem::ZERO, values), ring.from_roots(nodes));
    let reversed =
        |a: &[Elem], len: usize| Vec::from_iter((0..len).rev().map(|i| a.get(i).copied().unwrap_or_default()));
    // The denominator is also that of the expansion of interpolant / modulus at infinity.
    let expansion =
        ring.divide_series(&reversed(&interpolant, nodes.len()), &reversed(&modulus, modulus.len()), nodes.len())?;
    let below = if interpolant.is_empty() { vec![ring.field().one()] } else { ring.pade(&expansion)?.1 };
    let below = reversed(&below, below.len());
    let above = ring.div_rem(&ring.mul(&interpolant, &below), &modulus).1;
    (above.len() < below.len() && 2 * (below.len() - 1) + SPARE <= nodes.len()).then_some((above, below))
}

/// The polynomial with `f'/f = above/below` and `f(0) = first`, if that can have at most this degree.
fn integrate(ring: &DenseRing, above: &[Elem], below: &[Elem], first: Elem, degree: usize) -> Option<Vec<Elem>> {
    let field = ring.field();
    // Far out f'/f is the degree over t, and `below` is monic.
    let own = above.get(below.len().wrapping_sub(2)).map_or(0, |&lead| field.to_u64(lead));
    if own > degree as u64 {
        return None;
    }
    let mut inverses: Vec<Elem> = (1..=own).map(|k| field.mul(field.from_u64(k), below[0])).collect();
    field.invert_all(&mut inverses, &mut Vec::new())?;
    // The coefficient of t^k in below * f' = above * f gives that of t^(k + 1) in f.
    let (mut f, mut derivative) = (vec![first], Vec::new());
    for (k, inverse) in inverses.into_iter().enumerate() {
        let right = field.sum_of_products(above.len().min(k + 1), |i| (above[i], f[k - i]));
        let known = field.sum_of_products((below.len() - 1).min(k), |i| (below[i + 1], derivative[k - 1 - i]));
        f.push(field.mul(field.sub(right, known), inverse));
        derivative.push(field.mul(f[k + 1], field.from_u64(k as u64 + 1)));
    }
    Some(f)
}
