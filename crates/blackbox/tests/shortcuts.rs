//! Every shortcut of every box, against plain values at single points.

use blackbox::{BlackBox, Determinant, Error, Expr, Expression, Matrix, Quotient, Split, Sweep, Taylor};
use poly::{DenseRing, Int, Integers, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use vandermonde::Sequence;
use zp::{Elem, Field};

const VARIABLES: usize = 4;

fn polynomial(rng: &mut ChaCha8Rng, degree: u32, terms: usize) -> Sparse<Int> {
    let term = |_| {
        (
            [(); VARIABLES].map(|()| rng.random_range(0..=degree) * rng.random_range(0..2)),
            Int::from(rng.random_range(-3..4)),
        )
    };
    Sparse::from_terms(VARIABLES, (0..terms).map(term).collect::<Vec<_>>(), &Integers)
}

fn expression(rng: &mut ChaCha8Rng, depth: u32) -> Expr {
    match if depth == 0 { 0 } else { rng.random_range(0..4) } {
        0 => Expr::Polynomial(polynomial(rng, 2, 3)),
        1 => Expr::Sum((0..3).map(|_| expression(rng, depth - 1)).collect()),
        2 => Expr::Product((0..2).map(|_| expression(rng, depth - 1)).collect()),
        _ => Expr::Power(Box::new(expression(rng, depth - 1)), [-1, 0, 2, 9][rng.random_range(0..4)]),
    }
}

fn plain(field: &Field, point: &[Elem], expr: &Expr) -> Option<Elem> {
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

fn power(field: &Field, base: Elem, exponent: i64) -> Option<Elem> {
    Some(field.pow(if exponent < 0 { field.inv(base)? } else { base }, exponent.unsigned_abs()))
}

/// Expansion by minors, which shares nothing with elimination.
fn by_minors(field: &Field, point: &[Elem], matrix: &Matrix) -> Option<Elem> {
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

fn point(field: &Field, rng: &mut ChaCha8Rng, len: usize) -> Vec<Elem> {
    (0..len).map(|_| field.random_nonzero(rng)).collect()
}

fn fields(rng: &mut ChaCha8Rng) -> [Field; 3] {
    [zp::prime::random(rng, 49, 20), Field::new((1 << 62) - 57).unwrap(), Field::new(3329).unwrap()]
}

/// Lines, grids and series of a polynomial box, whose degrees are below `degree`.
fn check_batches(source: &dyn BlackBox, ring: &DenseRing, degree: usize, period: usize, rng: &mut ChaCha8Rng) {
    let (field, n, prepared) = (ring.field(), source.variables(), source.prepare(ring));
    let [mut start, mut ratio, xs, ys] = [n, n, rng.random_range(1..12), 3].map(|len| point(field, rng, len));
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
fn check(source: &dyn BlackBox, rng: &mut ChaCha8Rng, expected: impl Fn(&Field, &[Elem]) -> Option<Elem>) {
    let Split { constant, pieces } = Split::of(source);
    for field in fields(rng) {
        let (ring, point) = (DenseRing::new(field), point(&field, rng, VARIABLES));
        let mut product = field.div(field.from_bigint(constant.numer()), field.from_bigint(constant.denom()));
        for piece in &pieces {
            let own: Vec<Elem> = piece.variables.iter().map(|&v| point[v]).collect();
            product =
                (|| Some(field.mul(product?, power(&field, piece.part.evaluate(&field, &own)?, piece.multiplicity)?)))(
                );
            if let Some(degree) = piece.part.bounds().unwrap().degrees.into_iter().max().filter(|&degree| degree < 60) {
                check_batches(&piece.part, &ring, degree as usize, 1, rng);
            }
        }
        if field.modulus() > 1 << 40 {
            assert_eq!([source.evaluate(&field, &point), product], [expected(&field, &point); 2]);
        }
    }
}

#[test]
fn determinants_keep_their_values_and_signs() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for round in 0..240 {
        let (size, kind) = (1 + round % 7, round / 7 % 5);
        let (common, slopes) = (polynomial(rng, 1, 2), [(); 4].map(|()| [(); 7].map(|()| rng.random_range(-2..3i64))));
        let mut entries = Vec::new();
        for (i, j) in (0..size * size).map(|k| (k / size, k % size)) {
            let entry = match kind {
                0 if rng.random_ratio(3, 5) => continue,
                0 | 1 => polynomial(rng, 2, 2),
                // The last variable enters with rank two; contents; entries with denominators.
                2 => {
                    let slope = slopes[0][i] * slopes[1][j] + slopes[2][i] * slopes[3][j];
                    polynomial(rng, 1, 4)
                        .coefficient_of(3, 0)
                        .add(&Sparse::term(VARIABLES, &[(3, 1)], slope.into()), &Integers)
                }
                3 => {
                    polynomial(rng, 1, 2).mul(&common.pow(u32::from(i == 1) + u32::from(j == 0), &Integers), &Integers)
                }
                _ => {
                    entries.push((i, j, expression(rng, u32::from(i + j < 3) * 2)));
                    continue;
                }
            };
            entries.push((i, j, Expr::Polynomial(entry)));
        }
        let matrix = Matrix { size, entries };
        match Determinant::new(VARIABLES, matrix.clone()) {
            Ok(source) => check(&source, rng, |field, point| by_minors(field, point, &matrix)),
            Err(error) => assert_eq!((error, kind), (Error::DivisionByZero, 4)),
        }
    }
}

#[test]
fn a_pencil_gives_its_line_from_one_characteristic_polynomial() {
    let (rng, size) = (&mut ChaCha8Rng::seed_from_u64(2), 24);
    let entries = (0..size * size).map(|k| (k / size, k % size, Expr::Polynomial(polynomial(rng, 1, 4)))).collect();
    let source = Determinant::new(VARIABLES, Matrix { size, entries }).unwrap();
    for field in fields(rng) {
        check_batches(&source.split().unwrap().pieces.pop().unwrap().part, &DenseRing::new(field), size, 1, rng);
    }
}

#[test]
fn expressions_keep_their_values() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for _ in 0..200 {
        let (expr, field) = (expression(rng, 3), fields(rng)[0]);
        match Expression::new(VARIABLES, expr.clone()) {
            Ok(source) => check(&source, rng, |field, point| plain(field, point, &expr)),
            Err(error) => {
                assert_eq!((error, plain(&field, &point(&field, rng, VARIABLES), &expr)), (Error::DivisionByZero, None))
            }
        }
    }
}

#[test]
fn expanded_polynomials_and_quotients() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    for round in 0..24 {
        let (ring, degree) = (DenseRing::new(fields(rng)[0]), [2, 5, 400][round % 3]);
        let f = polynomial(rng, degree, [5, 300][round % 2]);
        check_batches(&f, &ring, degree as usize, 1 << (round % 7), rng);
        let divisors: Vec<_> =
            [2, 3, 30].map(|terms| (polynomial(rng, 2, terms), 2)).into_iter().filter(|(g, _)| !g.is_empty()).collect();
        let product =
            divisors.iter().fold(polynomial(rng, 3, 4), |product, (g, _)| product.mul(&g.pow(2, &Integers), &Integers));
        check_batches(&Quotient::new(&product, &divisors), &ring, 3, 1, rng);
    }
}

#[test]
fn bad_entries_are_refused() {
    let one = || Expr::Polynomial(Sparse::term(1, &[], Int::ONE));
    for (entries, error) in
        [(vec![(0, 2, one())], Error::Entry(0, 2)), (vec![(1, 1, one()), (1, 1, one())], Error::Entry(1, 1))]
    {
        assert_eq!(Determinant::new(1, Matrix { size: 2, entries }).err(), Some(error));
    }
    assert_eq!(Expression::new(2, one()).err(), Some(Error::Variables));
    assert_eq!(
        Expression::new(1, Expr::Power(Box::new(Expr::Sum(vec![one(), one()])), 1 << 40)).err(),
        Some(Error::Constant)
    );
}
