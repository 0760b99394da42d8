//! Random inputs, naive twins, and checks that any box must pass.

use blackbox::{BlackBox, Effort, Expr, Matrix, Split, Sweep, Taylor};
use poly::{DenseRing, Int, Integers, Sparse};
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use vandermonde::Sequence;
use zp::{Elem, Field};

pub const VARIABLES: usize = 4;

pub fn polynomial(rng: &mut ChaCha8Rng, degree: u32, terms: usize) -> Sparse<Int> {
    let term = |_| {
        (
            [(); VARIABLES].map(|()| rng.random_range(0..=degree) * rng.random_range(0..2)),
            Int::from(rng.random_range(-3..4)),
        )
    };
    Sparse::from_terms(VARIABLES, (0..terms).map(term).collect::<Vec<_>>(), &Integers)
}

pub fn expression(rng: &mut ChaCha8Rng, depth: u32) -> Expr {
    match if depth == 0 { 0 } else { rng.random_range(0..4) } {
        0 => Expr::Polynomial(polynomial(rng, 2, 3)),
        1 => Expr::Sum((0..3).map(|_| expression(rng, depth - 1)).collect()),
        2 => Expr::Product((0..2).map(|_| expression(rng, depth - 1)).collect()),
        _ => Expr::Power(Box::new(expression(rng, depth - 1)), [-1, 0, 2, 9][rng.random_range(0..4)]),
    }
}

pub fn plain(field: &Field, point: &[Elem], expr: &Expr) -> Option<Elem> {
    match expr {
        Expr::Polynomial(f) => Some(f.evaluate(field, point)),
        Expr::Sum(parts) => {
            parts.iter().try_fold(Elem::ZERO, |sum, part| Some(field.add(sum, plain(field, point, part)?)))
        }
        Expr::Product(parts) => {
            parts.iter().try_fold(field.one(), |product, part| Some(field.mul(product, plain(field, point, part)?)))
        }
        Expr::Power(base, exponent) => power(field, plain(field, point, base)?, *exponent),
        _ => unreachable!(),
    }
}

pub fn power(field: &Field, base: Elem, exponent: i64) -> Option<Elem> {
    Some(field.pow(if exponent < 0 { field.inv(base)? } else { base }, exponent.unsigned_abs()))
}

/// Expansion by minors, which shares nothing with elimination.
pub fn by_minors(field: &Field, point: &[Elem], matrix: &Matrix) -> Option<Elem> {
    let mut minors = vec![Elem::ZERO; 1 << matrix.size];
    let values: Vec<Elem> =
        matrix.entries.iter().map(|(_, _, entry)| plain(field, point, entry)).collect::<Option<_>>()?;
    minors[0] = field.one();
    for used in 0..minors.len() {
        for (&(_, column, _), &value) in
            matrix.entries.iter().zip(&values).filter(|((row, ..), _)| *row == used.count_ones() as usize)
        {
            let signed = if (used >> column).count_ones() % 2 == 1 { field.neg(value) } else { value };
            if used >> column & 1 == 0 {
                minors[used | 1 << column] = field.mul_add(signed, minors[used], minors[used | 1 << column]);
            }
        }
    }
    minors.pop()
}

pub fn point(field: &Field, rng: &mut ChaCha8Rng, len: usize) -> Vec<Elem> {
    (0..len).map(|_| field.random_nonzero(rng)).collect()
}

pub fn fields(rng: &mut ChaCha8Rng) -> [Field; 3] {
    [zp::prime::random(rng, 49, 20), Field::new((1 << 62) - 57).unwrap(), Field::new(3329).unwrap()]
}

/// Lines, grids and series of a polynomial box, whose degrees are below `degree`.
pub fn check_batches(source: &dyn BlackBox, ring: &DenseRing, degree: usize, period: usize, rng: &mut ChaCha8Rng) {
    let (field, n, prepared) = (ring.field(), source.variables(), source.prepare(ring));
    let [mut start, mut ratio, xs, ys] = [n, n, rng.random_range(1..12), 3].map(|len| point(field, rng, len));
    check_round(source, ring, rng.random_range(0..8), rng);
    let (x, y) = (rng.random_range(0..n), n - 1);
    let line = prepared.line(&start, x, degree).unwrap();
    start[x] = xs[0];
    assert_eq!(Some(ring.evaluate(&line, xs[0])), source.evaluate(field, &start));
    if x == y {
        return;
    }
    let mut twist: Vec<u32> = (0..n).map(|_| rng.random_range(0..period as u32)).collect();
    [x, y].into_iter().for_each(|v| (start[v], ratio[v], twist[v]) = (field.one(), field.one(), 0));
    let sweep =
        Sweep { x, y, points: Sequence::geometric(field, start, ratio).twisted(field, period, twist), images: 128 };
    let (taylor, count) =
        (Taylor { at: field.random(rng), degree, probe: field.random(rng) }, [1, 2, 5, 37][rng.random_range(0..4)]);
    let [grid, series] =
        [(prepared.grid(&sweep, &ys), 3), (prepared.series(&sweep, taylor), degree + 1)].map(|(mut images, len)| {
            let mut out = vec![Elem::ZERO; xs.len() * len * count];
            images.advance(0..64);
            images.fill(3..3 + count, &xs, len, &mut out).unwrap();
            out
        });
    let (short, mut images) = (rng.random_range(0..=degree.min(4)) + 1, prepared.series(&sweep, taylor));
    let mut first = vec![Elem::ZERO; xs.len() * short * count];
    images.advance(0..64);
    images.fill(3..3 + count, &xs, short, &mut first).unwrap();
    assert!(first.chunks(short * count).zip(series.chunks((degree + 1) * count)).all(|(a, b)| b.starts_with(a)));
    for (index, &found) in grid.iter().enumerate() {
        let (j, l, k) = (index / count / 3, index / count % 3, index % count);
        let mut point = sweep.points.point(field, 3 + k);
        (point[x], point[y]) = (xs[j], ys[l]);
        let coefficients: Vec<Elem> =
            series[j * (degree + 1) * count + k..].iter().step_by(count).take(degree + 1).copied().collect();
        assert_eq!(
            [Some(found), Some(ring.evaluate(&coefficients, field.sub(ys[l], taylor.at)))],
            [source.evaluate(field, &point); 2]
        );
    }
}

/// The box and its split against `expected`, and the batches of each piece.
pub fn check(source: &dyn BlackBox, rng: &mut ChaCha8Rng, expected: impl Fn(&Field, &[Elem]) -> Option<Elem>) {
    let Split { constant, pieces } = Split::of(source);
    for field in fields(rng) {
        let (ring, point) = (DenseRing::new(field), point(&field, rng, VARIABLES));
        let mut product = field.div(field.from_bigint(constant.numer()), field.from_bigint(constant.denom()));
        for piece in &pieces {
            let own: Vec<Elem> = piece.variables.iter().map(|&v| point[v]).collect();
            product =
                (|| Some(field.mul(product?, power(&field, piece.part.evaluate(&field, &own)?, piece.multiplicity)?)))(
                );
            if let Some(terms) = piece.part.expand(&Effort::new(1e7)) {
                let bounds = piece.part.bounds().unwrap();
                let norm = terms
                    .coefficients()
                    .iter()
                    .fold(Int::ZERO, |sum, c| if c.is_negative() { &sum - c } else { &sum + c });
                assert!(
                    norm.bits() <= bounds.norm_bits + 1
                        && terms.degrees().iter().zip(bounds.degrees).all(|(&a, b)| u64::from(a) <= b)
                );
                assert_eq!(Some(terms.evaluate(&field, &own)), piece.part.evaluate(&field, &own));
            }
            if let Some(degree) = piece.part.bounds().unwrap().degrees.into_iter().max().filter(|&degree| degree < 60) {
                check_batches(&piece.part, &ring, degree as usize, 1, rng);
            }
        }
        if field.modulus() > 1 << 40 {
            assert_eq!([source.evaluate(&field, &point), product], [expected(&field, &point); 2]);
        }
    }
}

/// A round of `2^log_len` values, or as many as the prime allows, against some single points.
pub fn check_round(source: &dyn BlackBox, ring: &DenseRing, log_len: u32, rng: &mut ChaCha8Rng) {
    let (field, log_len) = (ring.field(), log_len.min(ring.field().two_adicity()));
    let (start, root) = (point(field, rng, source.variables()), field.root_of_unity(log_len).unwrap());
    let twist: Vec<u32> = start.iter().map(|_| rng.random()).collect();
    let mut values = vec![Elem::ZERO; 1 << log_len];
    source.prepare(ring).round(&start, &twist, &mut values).unwrap();
    for k in [0, values.len() - 1, rng.random_range(0..values.len()), rng.random_range(0..values.len())] {
        let turned = |(&x, &twist): (&Elem, &u32)| field.mul(x, field.pow(root, u64::from(twist) * k as u64));
        assert_eq!(Some(values[k]), source.evaluate(field, &Vec::from_iter(start.iter().zip(&twist).map(turned))));
    }
}

/// The sum of some `(coefficient, powers)`.
pub fn terms(terms: &[(i64, &[(usize, u32)])]) -> Sparse<Int> {
    let parts: Vec<_> = terms.iter().map(|&(c, powers)| Sparse::term(VARIABLES, powers, c.into())).collect();
    Sparse::sum(VARIABLES, &parts, &Integers)
}

/// The matrix with `entry(row, column)` wherever that is not zero.
pub fn matrix(size: usize, mut entry: impl FnMut(usize, usize) -> Sparse<Int>) -> Matrix {
    let all = (0..size * size).map(|at| (at / size, at % size, entry(at / size, at % size)));
    Matrix {
        size,
        entries: all.filter(|(_, _, f)| !f.is_empty()).map(|(i, j, f)| (i, j, Expr::Polynomial(f))).collect(),
    }
}

/// The last piece of a split: for a determinant, a block.
pub fn last_piece(source: &dyn BlackBox) -> Box<dyn BlackBox + '_> {
    source.split().unwrap().pieces.pop().unwrap().part
}

/// Textbook elimination on a dense array.
pub fn by_elimination(field: &Field, point: &[Elem], matrix: &Matrix) -> Option<Elem> {
    let (n, mut product) = (matrix.size, field.one());
    let mut rows = vec![vec![Elem::ZERO; n]; n];
    for (i, j, entry) in &matrix.entries {
        rows[*i][*j] = plain(field, point, entry)?;
    }
    for k in 0..n {
        let Some(pivot) = (k..n).find(|&i| !rows[i][k].is_zero()) else { return Some(Elem::ZERO) };
        rows.swap(pivot, k);
        let top = rows[k].clone();
        product = field.mul(product, if pivot == k { top[k] } else { field.neg(top[k]) });
        for row in rows[k + 1..].iter_mut().filter(|row| !row[k].is_zero()) {
            let multiple = field.neg(field.div(row[k], top[k])?);
            field.add_multiple(row, multiple, &top);
        }
    }
    Some(product)
}
