//! Discrete logarithms in bulk, for primes with no large factor in `p - 1` (Pohlig and Hellman, 1978).

use rand::Rng;
use zp::lanes::{Kernel, Lanes};
use zp::{Elem, Field};

/// The largest radix of a digit: all tables together stay in the second-level cache.
const MAX_RADIX: u64 = 1 << 11;
/// Tables have up to two to this power cells, which is enough for the limit on terms.
const TWO_ADICITY: u32 = 28;
/// Vectors that are raised to a power side by side, to hide the latency of a product.
const CHAINS: usize = 4;

/// A random prime for [`crate::interpolate`]: 1 modulo `2^28`, with no factor above 2,048 in `p - 1`.
/// Of 49 bits, the most that vector kernels take, there are some 20,000.
///
/// # Panics
/// Unless it is to have from 40 to 63 bits.
pub fn prime<R: Rng + ?Sized>(rng: &mut R, bits: u32) -> Field {
    assert!((40..=63).contains(&bits), "primes for interpolation have from 40 to 63 bits");
    loop {
        let field = zp::prime::random(rng, bits, TWO_ADICITY);
        if small_factors(field.modulus() - 1).is_some() {
            return field;
        }
    }
}

/// The prime factors in rising order, with repetitions, if none exceeds [`MAX_RADIX`].
fn small_factors(mut n: u64) -> Option<Vec<u64>> {
    let mut factors = Vec::new();
    for divisor in [2].into_iter().chain((3..=MAX_RADIX).step_by(2)) {
        while n.is_multiple_of(divisor) {
            factors.push(divisor);
            n /= divisor;
        }
        if n == 1 {
            return Some(factors);
        }
    }
    None
}

/// One digit of a logarithm, in a mixed radix.
struct Digit {
    /// The roots of unity whose order is the radix, by their logarithm.
    roots: Vec<Elem>,
    /// Indices into `roots`, by open addressing.
    slots: Vec<u16>,
    /// For each lower digit and each of its values, the factor that takes it out.
    corrections: Vec<Vec<Elem>>,
}

impl Digit {
    const EMPTY: u16 = u16::MAX;

    fn new(roots: Vec<Elem>, corrections: Vec<Vec<Elem>>) -> Self {
        let mut digit = Self { slots: vec![Self::EMPTY; 4 * roots.len().next_power_of_two()], roots, corrections };
        for index in 0..digit.roots.len() {
            let slot = digit.slot(digit.roots[index]);
            digit.slots[slot] = index as u16;
        }
        digit
    }

    /// The slot that holds this value, or the empty one that would.
    #[inline]
    fn slot(&self, value: Elem) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = (bytemuck::cast::<_, u64>(value).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize & mask;
        while self.roots.get(usize::from(self.slots[slot])).is_some_and(|&root| root != value) {
            slot = (slot + 1) & mask;
        }
        slot
    }
}

/// Logarithms to the base `root^(2^stride)`.
pub struct Logarithm {
    field: Field,
    /// The base for a stride of zero.
    pub root: Elem,
    /// Lowest first.
    digits: Vec<Digit>,
}

impl Logarithm {
    /// The most logarithms that there can be with this stride.
    pub fn capacity(field: &Field, stride: u32) -> u64 {
        (field.modulus() - 1) >> stride
    }

    /// For logarithms below `range`, in about the smallest group that has them: a number outside it
    /// is then rejected at the first digit. `None` if the prime is not one that [`prime`] gives.
    pub fn new(field: &Field, stride: u32, range: u64) -> Option<Self> {
        let group = field.modulus() - 1;
        let primes = small_factors(group)?;
        let generates = |&g: &Elem| primes.chunk_by(u64::eq).all(|run| field.pow(g, group / run[0]) != field.one());
        let generator = (2..).map(|g| field.from_u64(g)).find(generates)?;

        let (mut order, mut radices) = (group >> stride, Vec::<u64>::new());
        for &prime in primes[stride as usize..].iter().rev() {
            match radices.last_mut() {
                _ if order / prime >= range => order /= prime,
                Some(radix) if *radix * prime <= MAX_RADIX => *radix *= prime,
                _ => radices.push(prime),
            }
        }
        let root = field.pow(generator, (group >> stride) / order);
        let base = field.pow(root, 1 << stride);
        let table = |of: Elem, len: u64| Vec::from_iter(field.powers(of).take(len as usize));
        let weight = |digit: usize| radices[..digit].iter().product::<u64>();
        let digit = |i: usize| {
            let correction = |j: usize| table(field.pow(base, order - order / weight(i + 1) * weight(j)), radices[j]);
            Digit::new(table(field.pow(base, order / radices[i]), radices[i]), (0..i).map(correction).collect())
        };
        Some(Self { field: *field, root, digits: (0..radices.len()).map(digit).collect() })
    }

    /// The logarithm of each value that has one.
    pub fn of_all(&self, values: Vec<Elem>) -> Vec<Option<u64>> {
        let (field, count) = (&self.field, values.len());
        // Row `i` is raised to the radices above digit `i`, which leaves only the digits up to it.
        let mut rows = vec![values];
        for digit in self.digits.iter().skip(1).rev() {
            let mut row = rows[rows.len() - 1].clone();
            field.for_count(count).run(Power { values: &mut row, exponent: digit.roots.len() as u64 });
            rows.push(row);
        }
        rows.reverse();
        let mut found = vec![0; self.digits.len()];
        let logarithm = |k: usize| {
            if self.digits.is_empty() {
                return (rows[0][k] == field.one()).then_some(0);
            }
            let (mut sum, mut weight) = (0, 1);
            for (i, (digit, row)) in self.digits.iter().zip(&rows).enumerate() {
                let corrections = digit.corrections.iter().zip(&found).map(|(table, &lower): (_, &usize)| table[lower]);
                let index = digit.slots[digit.slot(corrections.fold(row[k], |a, b| field.mul(a, b)))];
                found[i] = (index != Digit::EMPTY).then_some(index.into())?;
                (sum, weight) = (sum + weight * u64::from(index), weight * digit.roots.len() as u64);
            }
            Some(sum)
        };
        (0..count).map(logarithm).collect()
    }
}

/// Raises each value to one positive power.
struct Power<'a> {
    values: &'a mut [Elem],
    exponent: u64,
}

impl Kernel for Power<'_> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        for values in self.values.chunks_mut(CHAINS * L::WIDTH) {
            let mut bases = [lanes.zero(); CHAINS];
            for (base, values) in bases.iter_mut().zip(values.chunks(L::WIDTH)) {
                *base = lanes.load(values);
            }
            let mut powers = bases;
            for bit in (0..self.exponent.ilog2()).rev() {
                for (power, &base) in powers.iter_mut().zip(&bases) {
                    *power = lanes.mul(*power, *power);
                    if self.exponent >> bit & 1 == 1 {
                        *power = lanes.mul(*power, base);
                    }
                }
            }
            for (&power, values) in powers.iter().zip(values.chunks_mut(L::WIDTH)) {
                lanes.store(power, values);
            }
        }
    }
}

#[test]
fn logarithms_undo_powers() {
    use rand::SeedableRng;
    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for case in 0..60 {
        let (field, stride) = (prime(rng, [40, 49, 63][case % 3]), case as u32 % 4);
        let range = (Logarithm::capacity(&field, stride) >> (case % 5 * 15)).max(1);
        let logarithm = Logarithm::new(&field, stride, range).unwrap();
        let exponents: Vec<u64> = (0..case).map(|_| rng.random_range(0..range)).chain([0, range - 1]).collect();
        let base = field.pow(logarithm.root, 1 << stride);
        let found = logarithm.of_all(exponents.iter().map(|&e| field.pow(base, e)).collect());
        assert_eq!(found, Vec::from_iter(exponents.into_iter().map(Some)));
        assert_eq!(logarithm.of_all(vec![Elem::ZERO]), [None]);
    }
    assert!(Logarithm::new(&Field::new((1 << 62) - 57).unwrap(), 0, 9).is_none());
}
