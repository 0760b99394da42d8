//! Small linear systems.

use zp::{Elem, Field};

/// The solution of a square system, each of whose rows ends in its right side, if there is just one.
pub(super) fn solve(field: &Field, mut rows: Vec<Vec<Elem>>) -> Option<Vec<Elem>> {
    let len = rows.len();
    for column in 0..len {
        let pivot = (column..len).find(|&row| !rows[row][column].is_zero())?;
        rows.swap(column, pivot);
        let (pivot, below) = rows[column..].split_first_mut()?;
        let inverse = field.inv(pivot[column])?;
        field.scale(&mut pivot[column..], inverse);
        for row in below {
            let factor = field.neg(row[column]);
            field.add_multiple(&mut row[column..], factor, &pivot[column..]);
        }
    }
    let mut solution = vec![Elem::ZERO; len];
    for (index, row) in rows.iter().enumerate().rev() {
        solution[index] = field.sub(row[len], field.dot(&row[index + 1..], &solution[index + 1..]));
    }
    Some(solution)
}

#[test]
fn solutions_satisfy_their_systems() {
    use rand::SeedableRng;
    let (rng, field) = (&mut rand_chacha::ChaCha8Rng::seed_from_u64(5), Field::new(5).unwrap());
    let mut singular = 0;
    for len in (1..7).cycle().take(300) {
        let rows = Vec::from_iter((0..len).map(|_| Vec::from_iter((0..=len).map(|_| field.random(rng)))));
        match solve(&field, rows.clone()) {
            Some(solution) => assert!(rows.iter().all(|row| field.dot(row, &solution) == row[len])),
            None => singular += 1,
        }
    }
    // Modulo 5, about 24% of all matrices are singular.
    assert!((40..110).contains(&singular));
}
