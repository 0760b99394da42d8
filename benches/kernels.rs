//! Each layer's kernel: `cargo bench -p benches`, or with a filter such as `-- vandermonde`.
#![allow(missing_docs)]

use blackbox::{BlackBox, Determinant, Expr, Matrix, Sweep};
use criterion::{Criterion, criterion_group, criterion_main};
use poly::{Bivariate, DenseRing, Int, Integers, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::hint::black_box;
use std::time::Duration;
use vandermonde::{Sequence, Solver, System};
use zp::{Elem, Field};

fn rng() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(1)
}

/// The same prime on vectors and on scalars.
fn rings() -> [(&'static str, DenseRing); 2] {
    let field = zp::prime::random(&mut rng(), zp::lanes::MAX_BITS, 25);
    [("vector", DenseRing::new(field)), ("scalar", DenseRing::new(field.without_vectors()))]
}

fn residues(field: &Field, len: usize) -> Vec<Elem> {
    let rng = &mut ChaCha8Rng::seed_from_u64(len as u64);
    (0..len).map(|_| field.random_nonzero(rng)).collect()
}

fn monic(rng: &mut ChaCha8Rng, terms: usize) -> Sparse<Int> {
    let random = (0..terms).map(|_| ([(); 6].map(|()| rng.random_range(0..7)), Int::from(rng.random_range(1..999))));
    Sparse::from_terms(6, random.chain([([7, 0, 0, 0, 0, 0], Int::ONE)]), &Integers)
}

fn field(c: &mut Criterion) {
    let field = *rings()[0].1.field();
    let mut a = residues(&field, 1000);
    c.bench_function("zp/dot-1000", |b| b.iter(|| field.dot(black_box(&a), &a)));
    c.bench_function("zp/inverse", |b| b.iter(|| field.inv(black_box(a[0]))));
    c.bench_function("zp/scale-1000", |b| b.iter(|| field.scale(black_box(&mut a), field.one())));
}

fn dense(c: &mut Criterion) {
    for (name, ring) in rings() {
        let a = residues(ring.field(), 1 << 14);
        c.bench_function(&format!("poly/transform-16384/{name}"), |b| b.iter(|| ring.transform(&a, a.len())));
    }
    let [(_, ring), _] = rings();
    let f = Bivariate::from_coefficients(21, &residues(ring.field(), 21 * 21));
    let (g, alpha) = (Bivariate::from_coefficients(21, &residues(ring.field(), 21 * 20)), ring.field().from_u64(5));
    let (a, images, mut lifter) = (f.mul(&ring, &g), [f.at(&ring, alpha), g.at(&ring, alpha)], bhl::Lifter::new(&ring));
    c.bench_function("bhl/degree-40", |b| b.iter(|| lifter.lift(&a, alpha, &images).unwrap().len()));
}

fn systems(c: &mut Criterion) {
    let [(_, ring), _] = rings();
    for len in [48, 64, 96, 128, 256, 4096] {
        let nodes = residues(ring.field(), len);
        c.bench_function(&format!("vandermonde/evaluate-{len}"), |b| {
            b.iter(|| vandermonde::evaluate(&ring, &nodes, &nodes, 4096))
        });
        for solver in [Solver::Quadratic, Solver::Fast] {
            c.bench_function(&format!("vandermonde/solve-{len}/{solver:?}"), |b| {
                b.iter(|| System::new(&ring, &nodes, solver).unwrap().solve(&nodes))
            });
        }
    }
}

fn determinants(c: &mut Criterion) {
    const N: usize = 16;
    let entry = |k: usize| (k / N, k % N, Expr::Polynomial(Sparse::term(N, &[((k / N).abs_diff(k % N), 1)], Int::ONE)));
    let source = Determinant::new(N, Matrix { size: N, entries: (0..N * N).map(entry).collect() }).unwrap();
    let block = source.split().unwrap().pieces.remove(0).part;
    for (name, ring) in rings() {
        let (field, prepared) = (ring.field(), block.prepare(&ring));
        let mut start = residues(field, N);
        (start[0], start[N - 2]) = (field.one(), field.one());
        let sweep = Sweep { x: 0, y: N - 2, points: Sequence::geometric(field, start.clone(), start), images: 128 };
        let (images, xs, mut out) =
            (prepared.grid(&sweep, &residues(field, 5)), residues(field, 8), vec![Elem::ZERO; 128 * 8 * 5]);
        c.bench_function(&format!("blackbox/1024-lines-16x16/{name}"), |b| {
            b.iter(|| images.fill(0..128, &xs, 5, &mut out).unwrap())
        });
    }
}

fn integers(c: &mut Criterion) {
    let rng = &mut rng();
    let (f, g) = (monic(rng, 100), monic(rng, 100));
    let (a, mut text, names) = (f.mul(&g, &Integers), Vec::new(), Vec::from_iter((1..=6).map(|v| format!("x{v}"))));
    syntax::write_polynomial(&mut text, &a, &names, syntax::Format::Text).unwrap();
    c.bench_function("poly/sparse-product-100x100", |b| b.iter(|| f.mul(&g, &Integers)));
    c.bench_function(&format!("syntax/read-{}-bytes", text.len()), |b| {
        b.iter(|| syntax::read(&text, &Default::default()).unwrap())
    });
    c.bench_function("cmshl/product-100x100", |b| b.iter(|| cmshl::factor(&a, &Default::default()).unwrap()));
    c.bench_function("mtshl/product-100x100", |b| b.iter(|| mtshl::factor(&a, mtshl::Method::Sparse, 1).unwrap()));
    let coefficients: Vec<num_bigint::BigInt> = (0..=100).map(|_| rng.random::<i64>().into()).collect();
    c.bench_function("zfactor/irreducible-100", |b| b.iter(|| zfactor::factor(&coefficients)));
}

criterion_group! {
    name = kernels;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(400));
    targets = field, dense, systems, determinants, integers
}
criterion_main!(kernels);
