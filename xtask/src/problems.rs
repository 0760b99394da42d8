//! The families of problems. Each is seeded, so a name always means the same problem.

use crate::Result;
use crate::measure::{FOLDER, Shape};
use poly::{Int, Integers, Sparse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

pub type Poly = Sparse<Int>;

/// Terms of the factors from 4x4 on: the papers' counts, and FLINT's for 4 to 6 and 20.
#[rustfmt::skip]
const TOEPLITZ: [[usize; 2]; 17] = [
    [7, 7], [7, 12], [32, 32], [30, 56], [167, 167], [153, 294], [931, 931], [849, 1730], [5579, 5579], [4983, 10611],
    [34937, 34937], [30458, 66684], [221854, 221854], [191164, 424292], [1419659, 1419659], [1209612, 2714726], [9105152, 9105152],
];

pub fn rng() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(2023)
}

pub fn variable(variables: usize, v: usize) -> Poly {
    Sparse::term(variables, &[(v, 1)], Int::ONE)
}

pub fn product<'a>(factors: impl IntoIterator<Item = &'a Poly>) -> Poly {
    factors.into_iter().cloned().reduce(|product, f| product.mul(&f, &Integers)).expect("there is a factor")
}

/// `x1^degree`, a constant, and random terms with lower exponents, as in Chen and Monagan (2020).
pub fn monic(rng: &mut ChaCha8Rng, variables: usize, degree: u32, terms: usize) -> Poly {
    let mut all = BTreeMap::from([(vec![degree], 1), (vec![0; variables], 7)]);
    while all.len() < terms {
        all.insert((0..variables).map(|_| rng.random_range(0..degree)).collect(), rng.random_range(1..1000));
    }
    Sparse::from_terms(variables, all.into_iter().map(|(exponents, c)| (exponents, c.into())), &Integers)
}

/// The two factors of `sparse-N-D-T` or `sparse-N-D-T-U`.
pub fn sparse(name: &str) -> Result<[Poly; 2]> {
    let (sizes, rng) =
        (name.split('-').skip(1).map(str::parse).collect::<std::result::Result<Vec<usize>, _>>()?, &mut rng());
    Ok([sizes[2], sizes[sizes.len() - 1]].map(|terms| monic(rng, sizes[0], sizes[1] as u32, terms)))
}

pub fn write_polynomial(name: &str, f: &Poly) -> Result<PathBuf> {
    let (path, names) =
        (Path::new(FOLDER).join(format!("{name}.poly")), Vec::from_iter((1..=f.variables()).map(|v| format!("x{v}"))));
    let mut file = std::io::BufWriter::new(std::fs::File::create(&path)?);
    syntax::write_polynomial(&mut file, f, &names, syntax::Format::Text).and_then(|()| file.flush())?;
    Ok(path)
}

/// Hides all structure by adding rows to rows and columns to columns.
fn scramble(mut rows: Vec<Vec<Poly>>, rng: &mut ChaCha8Rng) -> Vec<Vec<Poly>> {
    let n = rows.len();
    for _ in 0..2 {
        for i in (0..2 * n).map(|i| i % n) {
            let (other, multiple) = ((i + rng.random_range(1..n)) % n, Int::from([-1, 1, 2][rng.random_range(0..3)]));
            rows[i] = rows[i]
                .iter()
                .zip(&rows[other])
                .map(|(a, b)| a.add(&b.scale(&multiple, &Integers), &Integers))
                .collect();
        }
        rows = (0..n).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect();
    }
    rows
}

pub fn write_matrix(name: &str, rows: &[Vec<Poly>]) -> Result<PathBuf> {
    let rows = rows.iter().map(|row| format!("[{}]", Vec::from_iter(row.iter().map(Poly::to_string)).join(", ")));
    let path = Path::new(FOLDER).join(format!("{name}.matrix"));
    std::fs::write(&path, format!("[{}]\n", Vec::from_iter(rows).join(",\n ")))?;
    Ok(path)
}

/// Writes the matrix `FAMILY-N`, and gives the shape of its factors; or none, if no other source has it.
pub fn matrix(name: &str) -> Result<(PathBuf, Shape)> {
    let (family, n) = name.split_once('-').ok_or("a problem is FAMILY-N")?;
    let (n, rng) = (n.parse::<usize>()?, &mut rng());
    let square = |size: usize, entry: &dyn Fn(usize, usize) -> Poly| {
        Vec::from_iter((0..size).map(|i| Vec::from_iter((0..size).map(|j| entry(i, j)))))
    };
    let (toeplitz, circulant) =
        (square(n, &|i, j| variable(n, i.abs_diff(j))), square(n, &|i, j| variable(n, (n + j - i) % n)));
    let counts = n.checked_sub(4).and_then(|index| TOEPLITZ.get(index)).ok_or("the term counts are known from 4 to 20");
    let (rows, terms) = match (family, n) {
        ("toeplitz", _) => (toeplitz, counts.map_or(Vec::new(), |counts| counts.to_vec())),
        ("scrambled", _) => (scramble(toeplitz, rng), counts?.to_vec()),
        ("cyclic", 8) => (circulant, vec![8, 8, 20, 86]),
        ("cyclic", 13) => (circulant, vec![13, 2_704_156]),
        ("cyclic", 15) => (circulant, vec![15, 120, 3060, 303_645]),
        ("vandermonde", _) => (square(n, &|i, j| variable(n, i).pow(j as u32, &Integers)), vec![2; n * (n - 1) / 2]),
        // Two Toeplitz blocks of quadratic entries. Unscrambled, the blocks are factored apart.
        ("blocks", _) => {
            let mut random = || variable(n, rng.random_range(0..n));
            let entries =
                Vec::from_iter((0..2 * n).map(|k| product([&variable(n, k % n), &random()]).add(&random(), &Integers)));
            let rows = square(2 * n, &|i, j| {
                if i / n == j / n { entries[i / n * n + i.abs_diff(j)].clone() } else { Sparse::zero(n) }
            });
            let apart = cmshl::factor(&*read(&write_matrix(name, &rows)?)?, &Default::default())?;
            return Ok((write_matrix(name, &scramble(rows, rng))?, crate::measure::shape_of(&apart)));
        }
        _ => return Err(format!("there is no problem {name}").into()),
    };
    Ok((write_matrix(name, &rows)?, terms.into_iter().map(|terms| (terms, 1)).collect()))
}

pub fn parse(text: &[u8], options: &syntax::ReadOptions) -> Result<Box<dyn blackbox::BlackBox>> {
    let input = syntax::read(text, options)?;
    Ok(match input.value {
        syntax::Value::Matrix(matrix) => Box::new(blackbox::Determinant::new(input.variables.len(), matrix)?),
        syntax::Value::Expression(expr) => Box::new(blackbox::Expression::new(input.variables.len(), expr)?),
    })
}

pub fn read(path: &Path) -> Result<Box<dyn blackbox::BlackBox>> {
    parse(&std::fs::read(path)?, &Default::default())
}
