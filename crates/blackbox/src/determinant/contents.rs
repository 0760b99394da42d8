//! Common factors of rows and columns.

use crate::expr::Error;
use crate::factored::{Atoms, Factored};
use crate::formula::Cell;
use poly::{DenseRing, Int, Integers, Sparse};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeSet;
use zp::Elem;

/// Gcds in a variable of a higher degree would take longer than reading the entries.
const MAX_DEGREE: u32 = 512;
/// Bits that the fractions of a gcd leave over. A wrong one only fails to divide.
const MARGIN_BITS: u32 = 12;

/// Divides each row and each column of a block by what its entries visibly share, or can quickly be
/// shown to, and multiplies `product` by that. No denominator is left.
pub(super) fn extract(
    atoms: &mut Atoms,
    size: usize,
    cells: &mut [Cell<Factored>],
    product: &mut Factored,
) -> Result<(), Error> {
    let ring = DenseRing::new(zp::Field::new((1 << 61) - 1).expect("a prime"));
    for by_rows in [true, false] {
        let mut lines: Vec<Vec<&mut Factored>> = (0..size).map(|_| Vec::new()).collect();
        cells.iter_mut().for_each(|(row, column, entry)| lines[if by_rows { *row } else { *column }].push(entry));
        for line in &mut lines {
            product.times(&Factored::extract_common(line)?, 1)?;
            while split_off_divisor(atoms, &ring, line)?.is_some() {
                product.times(&Factored::extract_common(line)?, 1)?;
            }
        }
    }
    Ok(())
}

/// Finds a polynomial that divides one atom in each entry, and writes the entries with it as a factor.
fn split_off_divisor(atoms: &mut Atoms, ring: &DenseRing, line: &mut [&mut Factored]) -> Result<Option<()>, Error> {
    let largest = |entry: &&mut Factored| {
        let sums = entry.powers.keys().filter_map(|&atom| Some((atom, atoms.polynomial(atom)?)));
        sums.max_by_key(|(_, f)| f.len()).filter(|(_, f)| f.len() > 1)
    };
    let Some(chosen) = line.iter().map(largest).collect::<Option<Vec<_>>>().filter(|chosen| chosen.len() > 1) else {
        return Ok(None);
    };
    let mut by_size: Vec<&Sparse<Int>> = chosen.iter().map(|&(_, f)| f).collect();
    by_size.sort_by_key(|f| f.len());
    let divide_all = |divisor: Sparse<Int>| {
        let quotients = chosen.iter().map(|&(atom, f)| Some((atom, f.divide(&divisor, &Integers)?)));
        Some((quotients.collect::<Option<Vec<_>>>()?, divisor))
    };
    let Some((quotients, divisor)) = candidates(ring, &by_size).into_iter().find_map(divide_all) else {
        return Ok(None);
    };
    let divisor = atoms.of_polynomial(divisor);
    for (entry, (atom, quotient)) in line.iter_mut().zip(quotients) {
        let power = entry.powers.remove(&atom).expect("the atom was chosen from it");
        entry.times(&divisor, power)?;
        entry.times(&atoms.of_polynomial(quotient), power)?;
    }
    Ok(Some(()))
}

/// Likely common divisors: gcds in one variable that do not depend on the others, and, if some
/// gcd is not trivial, the smallest polynomial itself.
fn candidates(ring: &DenseRing, by_size: &[&Sparse<Int>]) -> Vec<Sparse<Int>> {
    let (field, smallest, rng) = (ring.field(), by_size[0], &mut ChaCha8Rng::seed_from_u64(0));
    let occurring: BTreeSet<usize> =
        by_size.iter().flat_map(|f| f.layout().slots()).map(|slot| slot.variable()).collect();
    let mut points = [(); 2].map(|()| vec![Elem::ZERO; smallest.variables()]);
    points.iter_mut().for_each(|point| occurring.iter().for_each(|&v| point[v] = field.random(rng)));
    let (mut found, mut shared) = (Vec::new(), false);
    for v in smallest.layout().slots().iter().map(|slot| slot.variable()) {
        if !by_size.iter().all(|f| (1..=MAX_DEGREE).contains(&f.degree(v))) {
            continue;
        }
        let mut images = points.iter().flat_map(|point| by_size.iter().map(move |f| f.restrict(field, point, v)));
        let mut gcd_with = |gcd, count| {
            images
                .by_ref()
                .take(count)
                .try_fold(gcd, |gcd: Vec<Elem>, image| Some(ring.gcd(&gcd, &image)).filter(|g| g.len() > 1))
        };
        let Some(gcd) = gcd_with(Vec::new(), by_size.len()) else { continue };
        shared = true;
        let Some(gcd) = gcd_with(gcd, by_size.len()) else { continue };
        let residues: Vec<_> = gcd.iter().map(|&c| field.to_i64(c).into()).collect();
        if let Some((numerators, _)) = zp::reconstruct_vector(&residues, &field.modulus().into(), MARGIN_BITS) {
            let terms: Vec<_> = (0..)
                .zip(numerators)
                .map(|(i, c)| Sparse::term(smallest.variables(), &[(v, i)], Int::from(c)))
                .collect();
            found.push(Sparse::sum(smallest.variables(), &terms, &Integers).into_primitive().1);
        }
    }
    found.splice(0..0, shared.then(|| smallest.clone()));
    found
}
