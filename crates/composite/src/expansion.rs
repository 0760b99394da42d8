//! The terms of a small resultant, from the minors of Bézout's or Sylvester's matrix.

use blackbox::{BlackBox, Determinant, Effort, Expr, Matrix, Split};
use poly::{Int, Integers, Sparse};

/// With more coefficients than this, there are too many minors.
pub(crate) const MOST_COEFFICIENTS: usize = 32;
/// What it costs to write one term into a matrix, and to multiply two terms.
const ENTRY_TERM: f64 = 300.0;
const TERM_PRODUCT: f64 = 40.0;

type Poly = Sparse<Int>;

/// The terms of an integer polynomial in `variables` variables that is given as a split. Each piece,
/// and each product, must come within the effort.
pub fn multiply_out(variables: usize, split: &Split, effort: &Effort) -> Option<Sparse<Int>> {
    let constant = split.constant.is_integer().then(|| split.constant.to_integer())?;
    let (mut product, mut powers) = (Sparse::term(variables, &[], constant.into()), Vec::new());
    for piece in &split.pieces {
        let terms = piece.part.polynomial().cloned().or_else(|| piece.part.expand(effort))?;
        powers.push((terms.rename(variables, |v| piece.variables[v]), u16::try_from(piece.multiplicity).ok()?));
    }
    powers.sort_by_key(|(f, _)| f.len());
    for (factor, exponent) in powers {
        for _ in 0..exponent {
            let too_dear =
                product.len() > 1 && TERM_PRODUCT * product.len() as f64 * factor.len() as f64 > effort.products;
            if too_dear || effort.stop.is_some_and(|stop| stop()) {
                return None;
            }
            product = product.mul(&factor, &Integers);
        }
    }
    Some(product)
}

/// From the coefficients, lowest first.
pub(crate) fn resultant(f: &[Poly], g: &[Poly], effort: &Effort) -> Option<Poly> {
    let (variables, terms) = (f[0].variables(), f.iter().chain(g).map(Sparse::len).sum::<usize>());
    if ENTRY_TERM * (terms * (f.len() + g.len()).pow(2) / 4) as f64 > effort.products {
        return None;
    }
    let matrix = if f.len() == g.len() { bezout(f, g) } else { sylvester(f, g) };
    multiply_out(variables, &Determinant::new(variables, matrix).ok()?.split()?, effort)
}

pub(crate) fn discriminant(f: &[Poly], effort: &Effort) -> Option<Poly> {
    let n = f.len() - 1;
    let partial = |of: &[Poly], weight: &dyn Fn(usize) -> usize| {
        Vec::from_iter(of.iter().enumerate().map(|(i, c)| c.scale(&Int::from(weight(i) as i64), &Integers)))
    };
    let multiple = resultant(&partial(&f[1..], &|i| i + 1), &partial(&f[..n], &|i| n - i), effort)?;
    let divisor = (2..n).fold(Int::from(if n % 4 < 2 { 1 } else { -1 }), |power, _| &power * &Int::from(n as i64));
    Some(multiple.into_mapped(|c| c.divide(&divisor).expect("the discriminant has integer coefficients")))
}

fn sylvester(f: &[Poly], g: &[Poly]) -> Matrix {
    let (m, n) = (f.len() - 1, g.len() - 1);
    let rows = (0..n).map(|shift| (f, shift)).chain((0..m).map(|shift| (g, shift))).enumerate();
    let entries = rows.flat_map(|(row, (h, shift))| {
        h.iter().rev().enumerate().map(move |(k, c)| (row, shift + k, Expr::Polynomial(c.clone())))
    });
    Matrix { size: m + n, entries: entries.collect() }
}

/// The coefficients of `(f(x) g(y) - f(y) g(x)) / (x - y)`, with the rows reversed, which gives the resultant's sign.
fn bezout(f: &[Poly], g: &[Poly]) -> Matrix {
    let (n, minus) = (f.len() - 1, Vec::from_iter(g.iter().map(|c| c.neg(&Integers))));
    let product = |a: &Poly, b: &Poly| Expr::Product(vec![Expr::Polynomial(a.clone()), Expr::Polynomial(b.clone())]);
    let entry = |(i, j): (usize, usize)| {
        let pairs = (0..=i.min(n - 1 - j)).map(|k| (j + k + 1, i - k));
        let products = pairs.flat_map(|(high, low)| [product(&f[high], &g[low]), product(&f[low], &minus[high])]);
        (n - 1 - i, j, Expr::Sum(products.collect()))
    };
    Matrix { size: n, entries: (0..n).flat_map(|i| (0..n).map(move |j| (i, j))).map(entry).collect() }
}
