//! Proving a sparse polynomial irreducible from its exponents alone (Gao, 2001).
//!
//! Project the exponents linearly into the plane. The polygon of a product is the sum of its
//! factors' polygons, so if it is no sum of two lattice polygons, one factor projects to a point.
//! That factor has no more terms than lie over any vertex; so it is a monomial if one does.

use poly::{Int, Sparse};
use rand::Rng;

const PROJECTIONS: usize = 8;
const WEIGHTS: std::ops::RangeInclusive<i128> = -32..=32;
/// The most sums of edges that are listed for each half of the polygon.
const MAX_SUMS: i128 = 1 << 15;

type Point = [i128; 2];

/// `true` proves that `f`, which no variable may divide, is a constant times an irreducible polynomial.
pub(super) fn proves_irreducible(rng: &mut (impl Rng + ?Sized), f: &Sparse<Int>) -> bool {
    (0..PROJECTIONS).any(|_| {
        let weights: Vec<Point> = (0..f.variables()).map(|_| [(); 2].map(|()| rng.random_range(WEIGHTS))).collect();
        let project =
            |monomial| f.layout().unpack(monomial).fold([0; 2], |sum, (v, e)| step(sum, e.into(), weights[v]));
        let mut points: Vec<Point> = f.terms().map(|(monomial, _)| project(monomial)).collect();
        points.sort_unstable();
        let alone = points.first() != points.get(1) || points.last() != points.iter().rev().nth(1);
        points.dedup();
        let mut edges = side(points.iter().copied());
        edges.extend(side(points.iter().rev().copied()));
        alone && is_indecomposable(&edges)
    })
}

fn step(from: Point, times: i128, direction: Point) -> Point {
    [0, 1].map(|i| from[i] + times * direction[i])
}

/// The edges of one side of the hull of sorted, distinct points: primitive directions and lengths.
fn side(points: impl Iterator<Item = Point>) -> Vec<(Point, i128)> {
    let mut chain: Vec<Point> = Vec::new();
    for next in points {
        while let [.., a, b] = chain[..]
            && (b[0] - a[0]) * (next[1] - a[1]) <= (b[1] - a[1]) * (next[0] - a[0])
        {
            chain.pop();
        }
        chain.push(next);
    }
    let edge = |ends: &[Point]| {
        let vector = step(ends[1], -1, ends[0]);
        let length = num_integer::gcd(vector[0], vector[1]);
        (vector.map(|c| c / length), length)
    };
    chain.windows(2).map(edge).collect()
}

/// Whether the edges, each cut to any whole length, close up only if all are whole or all are empty.
fn is_indecomposable(edges: &[(Point, i128)]) -> bool {
    let mut halves = [vec![[0; 2]], vec![[0; 2]]];
    for &(direction, length) in edges {
        let half = usize::from(halves[1].len() < halves[0].len());
        if halves[half].len() as i128 * (length + 1) > MAX_SUMS {
            return false;
        }
        let sums = halves[half].iter().flat_map(|&sum| (0..=length).map(move |k| step(sum, k, direction)));
        halves[half] = sums.collect();
    }
    let [mut left, right] = halves;
    left.sort_unstable();
    let closings = |sum: &Point| {
        let wanted = sum.map(|c| -c);
        left.partition_point(|&p| p <= wanted) - left.partition_point(|&p| p < wanted)
    };
    right.iter().map(closings).sum::<usize>() == 2
}

#[cfg(test)]
mod tests {
    use super::*;
    use poly::Integers;
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    fn random(rng: &mut ChaCha8Rng, variables: usize, degree: u32) -> Sparse<Int> {
        let terms: Vec<(Vec<u32>, Int)> = (0..rng.random_range(2..6))
            .map(|_| {
                ((0..variables).map(|_| rng.random_range(0..=degree)).collect(), Int::from(rng.random_range(-2..=2)))
            })
            .collect();
        let f = Sparse::from_terms(variables, terms, &Integers);
        let content = f.monomial_content();
        f.divide_by_monomial(&content)
    }

    #[test]
    fn no_product_is_called_irreducible_and_most_sparse_inputs_are() {
        let (rng, mut proved) = (&mut ChaCha8Rng::seed_from_u64(1), 0);
        for case in 0..3000 {
            let (variables, degree) = (1 + case % 4, [1, 3, 1000][case % 3]);
            let (f, g) = (random(rng, variables, degree), random(rng, variables, degree));
            if f.len() > 1 && g.len() > 1 {
                assert!(!proves_irreducible(rng, &f.mul(&g, &Integers)), "({f}) * ({g})");
            }
            proved += usize::from(degree == 1000 && variables > 1 && proves_irreducible(rng, &f));
        }
        assert!(proved > 375, "{proved} of 750");
    }
}
