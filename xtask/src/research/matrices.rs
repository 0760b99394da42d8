//! Determinants from research. Each function builds one family.

use crate::problems::{Poly, variable};
use poly::{Int, Integers, Sparse};
use std::collections::BTreeMap;

pub type Rows = Vec<Vec<Poly>>;

pub fn number(variables: usize, n: i64) -> Poly {
    Sparse::term(variables, &[], Int::from(n))
}

pub fn times(f: &Poly, n: i64) -> Poly {
    f.scale(&Int::from(n), &Integers)
}

pub fn square(size: usize, entry: impl Fn(usize, usize) -> Poly) -> Rows {
    (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect()
}

fn add_to(entry: &mut Poly, f: &Poly) {
    *entry = entry.add(f, &Integers);
}

/// By cofactors, for the small matrices on the way to a large one.
fn determinant(rows: &[Vec<Poly>]) -> Poly {
    let [first, rest @ ..] = rows else { unreachable!("no matrix is empty") };
    let term = |j: usize| {
        let minor = Vec::from_iter(rest.iter().map(|row| [&row[..j], &row[j + 1..]].concat()));
        times(&first[j].mul(&determinant(&minor), &Integers), if j.is_multiple_of(2) { 1 } else { -1 })
    };
    match rest {
        [] => first[0].clone(),
        _ => Sparse::sum(first[0].variables(), &Vec::from_iter((0..first.len()).map(term)), &Integers),
    }
}

fn coefficients(f: &Poly, v: usize) -> Vec<Poly> {
    (0..=f.degree(v)).map(|power| f.coefficient_of(v, power)).collect()
}

/// The Bezoutian of the two partial derivatives of the binary form with these coefficients.
pub fn discriminant(form: &[Poly]) -> Rows {
    let degree = form.len() - 1;
    let product = |i: usize, j: usize| times(&form[i + 1].mul(&form[j], &Integers), ((i + 1) * (degree - j)) as i64);
    square(degree - 1, |i, j| {
        let brackets =
            (0..=i.min(degree - 2 - j)).map(|k| product(j + k + 1, i - k).sub(&product(i - k, j + k + 1), &Integers));
        Sparse::sum(form[0].variables(), &Vec::from_iter(brackets), &Integers)
    })
}

pub fn bezout(degree: usize) -> Rows {
    discriminant(&Vec::from_iter((0..=degree).map(|v| variable(degree + 1, v))))
}

/// Schläfli's construction: a determinant, and two discriminants. The last two variables are eliminated.
pub fn hyperdeterminant() -> Rows {
    let (t, u) = (16, 17);
    let term =
        |cell: usize, k: usize| Sparse::term(18, &[(4 * cell + k, 1), (t, k as u32 & 1), (u, k as u32 >> 1)], Int::ONE);
    let slice = square(2, |i, j| Sparse::sum(18, &Vec::from_iter((0..4).map(|k| term(2 * i + j, k))), &Integers));
    let quartic = determinant(&discriminant(&coefficients(&determinant(&slice), u))).into_primitive().1;
    discriminant(&coefficients(&quartic, t))
}

/// The variable for the squared distance between two of eight points, which count from one.
fn edge([a, b]: [usize; 2]) -> usize {
    let (low, high) = (a.min(b) - 1, a.max(b) - 1);
    low * (15 - low) / 2 + high - low - 1
}

fn cayley_menger(points: [usize; 4]) -> Poly {
    let entry = |i: usize, j: usize| match (i, j) {
        _ if i == j => number(28, 0),
        (0, _) | (_, 0) => number(28, 1),
        _ => variable(28, edge([points[i - 1], points[j - 1]])),
    };
    determinant(&square(5, entry)).into_primitive().1
}

fn sylvester(f: &Poly, g: &Poly, eliminated: [usize; 2]) -> Rows {
    let [f, g] = [f, g].map(|h| coefficients(h, edge(eliminated)));
    square(f.len() + g.len() - 2, |i, j| {
        let (row, shift) = if i + 1 < g.len() { (&f, i) } else { (&g, i + 1 - g.len()) };
        j.checked_sub(shift).and_then(|k| row.iter().rev().nth(k)).cloned().unwrap_or_else(|| number(28, 0))
    })
}

/// The last resultant towards a circuit polynomial of the rigidity matroid (Malić and Streinu).
pub fn rigidity(graph: &str) -> Option<Rows> {
    let join = |a, b, edge| determinant(&sylvester(&cayley_menger(a), &cayley_menger(b), edge)).into_primitive().1;
    Some(match graph {
        "desargues" => sylvester(&join([1, 2, 3, 5], [1, 3, 4, 5], [1, 3]), &cayley_menger([2, 3, 5, 6]), [3, 5]),
        "eight45" => sylvester(&join([1, 2, 3, 4], [1, 4, 5, 6], [1, 4]), &cayley_menger([4, 5, 7, 8]), [4, 5]),
        "k33" => {
            sylvester(&join([1, 2, 3, 4], [1, 2, 3, 5], [2, 3]), &join([1, 2, 3, 4], [1, 2, 3, 6], [2, 3]), [1, 3])
        }
        _ => return None,
    })
}

/// Twice the Gram matrix of a massless planar family, in dual coordinates: neighbouring legs are at distance zero.
pub fn baikov(loops: usize, legs: usize) -> Rows {
    let points = loops + legs;
    let is_free = |&(i, j): &(usize, usize)| j >= legs || (j - i > 1 && j - i < legs - 1);
    let pairs = Vec::from_iter((0..points).flat_map(|j| (0..j).map(move |i| (i, j))).filter(is_free));
    let distance = |i: usize, j: usize| match pairs.iter().position(|&pair| pair == (i.min(j), i.max(j))) {
        Some(v) => variable(pairs.len(), v),
        None => number(pairs.len(), 0),
    };
    square(points - 1, |i, j| {
        distance(0, i + 1).add(&distance(0, j + 1), &Integers).sub(&distance(i + 1, j + 1), &Integers)
    })
}

/// Modified nodal analysis of an RC ladder: the source's node first, and the source's current last.
pub fn ladder(sections: usize) -> Rows {
    let (variables, current) = (2 * sections + 1, sections + 1);
    let mut rows = square(sections + 2, |i, j| number(variables, i64::from(i + j == current && i.min(j) == 0)));
    for k in 0..sections {
        let conductance = variable(variables, sections + k);
        for (i, j) in [(k, k), (k, k + 1), (k + 1, k), (k + 1, k + 1)] {
            add_to(&mut rows[i][j], &times(&conductance, if i == j { 1 } else { -1 }));
        }
        add_to(&mut rows[k + 1][k + 1], &Sparse::term(variables, &[(k, 1), (2 * sections, 1)], Int::ONE));
    }
    rows
}

/// For two orders of the coordinates, the product of a variable for each pair that they order differently.
pub fn varchenko(coordinates: usize) -> Rows {
    let mut orders = vec![Vec::new()];
    for next in 0..coordinates {
        let inserted =
            |order: &Vec<usize>| Vec::from_iter((0..=next).map(|at| [&order[..at], &[next], &order[at..]].concat()));
        orders = orders.iter().flat_map(inserted).collect();
    }
    let pairs = Vec::from_iter((0..coordinates).flat_map(|i| (i + 1..coordinates).map(move |j| (i, j))));
    square(orders.len(), |a, b| {
        let differ = |&(i, j): &(usize, usize)| (orders[a][i] < orders[a][j]) != (orders[b][i] < orders[b][j]);
        Sparse::term(pairs.len(), &Vec::from_iter(pairs.iter().map(differ).map(u32::from).enumerate()), Int::ONE)
    })
}

/// The sets of half of the sites, as bits, each with its index.
fn half_filled(sites: usize) -> BTreeMap<u32, usize> {
    (0..1u32 << sites).filter(|set| set.count_ones() as usize == sites / 2).zip(0..).collect()
}

/// `E - H` for the J1-J2 XXZ ring, in the anisotropy, `E` and `J2`.
pub fn heisenberg(sites: usize) -> Rows {
    let (states, anisotropy) = (half_filled(sites), variable(3, 0));
    let mut rows = square(states.len(), |i, j| times(&variable(3, 1), i64::from(i == j)));
    for (&state, &row) in &states {
        for (site, (distance, coupling)) in
            (0..sites).flat_map(|s| [(1, number(3, 1)), (2, variable(3, 2))].map(|b| (s, b)))
        {
            let bond = 1 << site | 1 << ((site + distance) % sites);
            let opposed = states.get(&(state ^ bond));
            add_to(
                &mut rows[row][row],
                &times(&coupling.mul(&anisotropy, &Integers), if opposed.is_some() { 1 } else { -1 }),
            );
            opposed.inspect(|&&column| add_to(&mut rows[row][column], &times(&coupling, -2)));
        }
    }
    rows
}

/// `E - H` for the half-filled Hubbard ring, in `E`, `U` and `t`.
pub fn hubbard(sites: usize) -> Rows {
    let states = half_filled(sites);
    let mut rows = square(states.len().pow(2), |i, j| times(&variable(3, 0), i64::from(i == j)));
    for ((&up, &i), (&down, &j)) in states.iter().flat_map(|up| states.iter().map(move |down| (up, down))) {
        let row = i * states.len() + j;
        add_to(&mut rows[row][row], &times(&variable(3, 1), -i64::from((up & down).count_ones())));
        for site in 0..sites {
            // The hop that closes the ring passes all other electrons of its spin.
            let hop = times(&variable(3, 2), if site + 1 == sites && (sites / 2).is_multiple_of(2) { -1 } else { 1 });
            let bond = 1 << site | 1 << ((site + 1) % sites);
            let columns = [
                states.get(&(up ^ bond)).map(|to| to * states.len() + j),
                states.get(&(down ^ bond)).map(|to| row - j + to),
            ];
            columns.into_iter().flatten().for_each(|column| add_to(&mut rows[row][column], &hop));
        }
    }
    rows
}
