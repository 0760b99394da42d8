//! Every back end that this processor has, and not only the one that [`Field::run`] picks, against scalars.

use super::doubles::{Doubles, Instructions};
use super::{Kernel, Lanes};
use crate::{Elem, Field};
use rand::SeedableRng;

type Square = [[Elem; 8]; 8];

/// Longer than one batch of an inner product.
const LENGTH: usize = 30;

/// The transpose of a square whose row `k` is `(row k + the sum of row i * row (i + k)) / row k`, with rows modulo 8.
struct Everything<'a>(&'a Square);

impl Kernel for Everything<'_> {
    type Output = Square;
    fn run<L: Lanes>(self, lanes: L) -> Square {
        let rows = self.0.each_ref().map(|row| lanes.load(row));
        let mut sums = lanes.dots(rows, LENGTH, |k, i| (rows[i % 8], rows[(i + k) % 8]));
        sums.iter_mut().zip(rows).for_each(|(sum, row)| *sum = lanes.mul(*sum, lanes.inv(row).unwrap()));
        lanes.transpose(&mut sums);
        let mut out = Square::default();
        sums.into_iter().zip(&mut out).for_each(|(sum, row)| lanes.store(sum, row));
        out
    }
}

fn naive(field: &Field, rows: &Square) -> Square {
    let entry = |lane: usize, k: usize| {
        let add = |sum, i: usize| field.mul_add(rows[i % 8][lane], rows[(i + k) % 8][lane], sum);
        field.div((0..LENGTH).fold(rows[k][lane], add), rows[k][lane]).unwrap()
    };
    std::array::from_fn(|lane| std::array::from_fn(|k| entry(lane, k)))
}

fn check<I: Instructions>() {
    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for p in [3, 65537, (1 << 49) - 81] {
        let field = Field::new(p).unwrap();
        let Some(lanes) = Doubles::<I>::new(&field) else { return };
        let random = (0..50).map(|_| Square::default().map(|row| row.map(|_| field.random_nonzero(rng))));
        for rows in random.chain([[[field.from_u64(p / 2); 8]; 8]]) {
            assert_eq!(lanes.run(Everything(&rows)), naive(&field, &rows));
        }
    }
}

#[test]
fn each_back_end_matches_scalars() {
    #[cfg(target_arch = "x86_64")]
    check::<super::avx2::Avx2>();
    #[cfg(avx512)]
    check::<super::avx512::Avx512>();
    #[cfg(target_arch = "aarch64")]
    check::<super::neon::Neon>();
}
