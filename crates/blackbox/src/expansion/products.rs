//! Sums of products of polynomials, on all threads.
//!
//! The class of a product of monomials is the sum of their classes. So one part of the result needs,
//! for each term of one factor, one part of the other: a run of adjacent terms. Each part is summed by
//! itself, in a hash table that fits the cache.

use super::budget::Budget;
use super::key::Key;
use super::terms::{Height, Terms};
use num_bigint::BigInt;
use poly::Int;
use rayon::prelude::*;
use std::ops::Range;

/// The numbers of parts. Each is a prime modulo which 2 has a high order, so that all exponents count,
/// and about four times the last, so that a growing polynomial is seldom regrouped.
const PARTS: [usize; 9] = [1, 11, 37, 131, 523, 2053, 8219, 32771, 131101];
/// The terms wanted in a part. Measured with a second-level cache of 512 KB.
const PART_TERMS: f64 = 2048.0;
/// The factor by which parts may miss that before they are changed.
const OVERFULL: f64 = 4.0;
/// A table has at least this many cells for each that is used, which keeps most look-ups to one step.
const CELLS_PER_TERM: usize = 4;
/// The work of one job, and that of one thread between two polls: about 2 ms and 50 ms.
const JOB: f64 = 4e6;
const WAVE: f64 = 1e8;
/// Less work than this stays on the calling thread.
const SHARED: f64 = 4e5;

/// `factors[factor] * others[other]`, or minus that.
#[derive(Clone, Copy)]
pub(super) struct Product {
    pub(super) factor: usize,
    pub(super) other: usize,
    pub(super) is_negated: bool,
}

/// What the products of one sum cost, without its terms.
pub(super) fn work<K: Key>(sum: &[Product], factors: &[&Terms<K>], others: &[Terms<K>], budget: &Budget) -> f64 {
    let work = |product: &Product| {
        let (a, b) = (factors[product.factor], &others[product.other]);
        a.len() as f64 * b.len() as f64 * budget.prices.product([a.height.bits, b.height.bits])
    };
    sum.iter().map(work).sum()
}

pub(super) fn bytes<K: Key>(all: &[Terms<K>], budget: &Budget) -> f64 {
    all.iter().map(|f| f.len() as f64 * budget.prices.bytes(f.height.bits) + 8.0 * f.bounds.len() as f64).sum()
}

/// Each sum of products, or `None` if the budget runs out. It is fastest if `others` are the longer.
pub(super) fn sums<K: Key>(
    sums: &[Vec<Product>],
    factors: &[&Terms<K>],
    others: &mut [Terms<K>],
    budget: &mut Budget,
) -> Option<Vec<Terms<K>>> {
    let works: Vec<f64> = sums.iter().map(|sum| work(sum, factors, others, budget)).collect();
    let total: f64 = works.iter().sum();
    if total > budget.left() {
        return None;
    }
    let parts = parts(sums, factors, others, works.iter().copied().fold(0.0, f64::max));
    match total > SHARED {
        true => others.par_iter_mut().for_each(|other| other.regroup(parts)),
        false => others.iter_mut().for_each(|other| other.regroup(parts)),
    }
    let classes = factors.iter().map(|factor| by_falling_class(&factor.keys, parts)).collect();
    let batch = Batch { sums, factors, classes, others, parts };
    let jobs = jobs(&works, parts);

    // A coefficient of a product is at most the norm of one factor times the largest coefficient of the other.
    let bound = |product: &Product| {
        let (a, b) = (factors[product.factor].height, others[product.other].height);
        if (a.norm + b.norm).is_finite() { (a.norm * b.bits.exp2()).min(b.norm * a.bits.exp2()) } else { f64::INFINITY }
    };
    match sums.iter().map(|sum| sum.iter().map(bound).sum()).fold(0.0, f64::max) {
        largest if largest < (i64::MAX / 2) as f64 => batch.run::<i64>(&jobs, budget),
        largest if largest < (i128::MAX / 2) as f64 => batch.run::<i128>(&jobs, budget),
        _ => batch.run::<BigInt>(&jobs, budget),
    }
}

/// The class and the index of each key. In this order, their runs of the other factor follow one another in memory.
fn by_falling_class<K: Key>(keys: &[K], parts: usize) -> Vec<(usize, usize)> {
    let mut classes: Vec<_> = keys.iter().map(|key| key.part(parts)).zip(0..).collect();
    classes.sort_unstable_by(|a, b| b.cmp(a));
    classes
}

/// The number of parts for some sums, the dearest of which takes this work.
fn parts<K: Key>(sums: &[Vec<Product>], factors: &[&Terms<K>], others: &[Terms<K>], dearest: f64) -> usize {
    let pairs =
        |sum: &Vec<Product>| sum.iter().map(|p| factors[p.factor].len() as f64 * others[p.other].len() as f64).sum();
    let longest = others.iter().map(Terms::len).max().unwrap_or(0) as f64;
    // A sum has at most a term for each pair, and seldom fewer than its longest factor.
    let terms = (sums.iter().map(pairs).fold(0.0, f64::max) * longest).sqrt();
    let wanted = (terms / PART_TERMS).max(dearest / WAVE);
    // Regrouping costs as much as several products for each term, so parts that are somewhat too few are kept.
    let present = others.first().map_or(1, |other| other.bounds.len().max(2) - 1);
    if (wanted / OVERFULL..=wanted * OVERFULL).contains(&(present as f64)) {
        return present;
    }
    let mut fitting = PARTS.into_iter().filter(|&parts| parts as f64 <= longest.max(1.0));
    fitting.clone().find(|&parts| parts as f64 >= wanted).or(fitting.next_back()).unwrap_or(1)
}

/// Some parts of one sum.
struct Job {
    sum: usize,
    parts: Range<usize>,
    work: f64,
}

fn jobs(works: &[f64], parts: usize) -> Vec<Job> {
    let of_sum = |(sum, &work): (usize, &f64)| {
        let count = ((work / JOB) as usize).clamp(1, parts);
        (0..count).map(move |i| Job {
            sum,
            parts: parts * i / count..parts * (i + 1) / count,
            work: work / count as f64,
        })
    };
    works.iter().enumerate().flat_map(of_sum).collect()
}

struct Batch<'a, K> {
    sums: &'a [Vec<Product>],
    factors: &'a [&'a Terms<K>],
    /// For each factor, its terms [`by_falling_class`].
    classes: Vec<Vec<(usize, usize)>>,
    others: &'a [Terms<K>],
    parts: usize,
}

impl<K: Key> Batch<'_, K> {
    /// Runs the jobs in waves. The books only grow, and by the same steps, so how the waves fall
    /// has no bearing on the outcome.
    fn run<A: Accumulator>(&self, mut jobs: &[Job], budget: &mut Budget) -> Option<Vec<Terms<K>>> {
        let (mut results, mut bytes) = (vec![Terms::new(); self.sums.len()], bytes(self.others, budget));
        while !jobs.is_empty() {
            let (mut len, mut work) = (0, 0.0);
            while len < jobs.len() && work < WAVE * rayon::current_num_threads() as f64 {
                (len, work) = (len + 1, work + jobs[len].work);
            }
            let (wave, mut table) = (jobs.split_off(..len)?, Table::<K, A>::new());
            let done: Vec<Terms<K>> = match work > SHARED {
                true => wave.par_iter().map_init(Table::<K, A>::new, |table, job| self.job(job, table)).collect(),
                false => wave.iter().map(|job| self.job(job, &mut table)).collect(),
            };
            for (job, terms) in wave.iter().zip(done) {
                budget.spend(job.work + terms.len() as f64 * budget.prices.term(terms.height.bits))?;
                bytes += terms.len() as f64 * budget.prices.bytes(terms.height.bits);
                results[job.sum].append(terms);
            }
            budget.has_room(bytes)?;
            budget.poll()?;
        }
        Some(results)
    }

    fn job<A: Accumulator>(&self, job: &Job, table: &mut Table<K, A>) -> Terms<K> {
        let mut terms = Terms::new();
        for part in job.parts.clone() {
            for product in &self.sums[job.sum] {
                let (factor, other) = (self.factors[product.factor], &self.others[product.other]);
                for &(class, term) in &self.classes[product.factor] {
                    let rest = if part >= class { part - class } else { part + self.parts - class };
                    let run = other.bounds[rest]..other.bounds[rest + 1];
                    if !run.is_empty() {
                        let scale = A::scale(&factor.coefficients[term], product.is_negated);
                        table.add(&factor.keys[term], &scale, &other.keys[run.clone()], &other.coefficients[run]);
                    }
                }
            }
            table.drain_into(&mut terms);
        }
        terms.height = Height::of(&terms.coefficients);
        terms
    }
}

/// A sum of products of coefficients. The machine words are used only where everything fits.
trait Accumulator: Clone + Default + Send {
    /// A coefficient that is about to multiply many.
    type Scale;
    fn scale(coefficient: &Int, is_negated: bool) -> Self::Scale;
    fn add_product(&mut self, scale: &Self::Scale, coefficient: &Int);
    fn into_int(self) -> Int;
}

impl Accumulator for i64 {
    type Scale = i64;
    #[inline]
    fn scale(coefficient: &Int, is_negated: bool) -> i64 {
        coefficient.to_i64().unwrap_or(0) * if is_negated { -1 } else { 1 }
    }
    #[inline]
    fn add_product(&mut self, scale: &i64, coefficient: &Int) {
        *self += scale * coefficient.to_i64().unwrap_or(0);
    }
    #[inline]
    fn into_int(self) -> Int {
        self.into()
    }
}

impl Accumulator for i128 {
    /// The sign is kept apart, so that each product is of two words.
    type Scale = (i64, bool);
    #[inline]
    fn scale(coefficient: &Int, is_negated: bool) -> (i64, bool) {
        (coefficient.to_i64().unwrap_or(0), is_negated)
    }
    #[inline]
    fn add_product(&mut self, &(scale, is_negated): &(i64, bool), coefficient: &Int) {
        let product = i128::from(scale) * i128::from(coefficient.to_i64().unwrap_or(0));
        *self += if is_negated { -product } else { product };
    }
    #[inline]
    fn into_int(self) -> Int {
        i64::try_from(self).map_or_else(|_| BigInt::from(self).into(), Int::from)
    }
}

impl Accumulator for BigInt {
    type Scale = Int;
    fn scale(coefficient: &Int, is_negated: bool) -> Int {
        if is_negated { -coefficient } else { coefficient.clone() }
    }
    fn add_product(&mut self, scale: &Int, coefficient: &Int) {
        let product = match (scale.to_i64(), coefficient.to_i64()) {
            (Some(a), Some(b)) => return *self += i128::from(a) * i128::from(b),
            (Some(1), None) => return *self += &*coefficient.to_big(),
            (Some(-1), None) => return *self -= &*coefficient.to_big(),
            (Some(short), None) => &*coefficient.to_big() * short,
            (None, Some(short)) => &*scale.to_big() * short,
            (None, None) => &*scale.to_big() * &*coefficient.to_big(),
        };
        *self = std::mem::take(self) + product;
    }
    fn into_int(self) -> Int {
        self.into()
    }
}

/// Open addressing with linear probing, over a power of two of cells.
struct Table<K, A> {
    cells: Vec<(K, A)>,
    used: Vec<usize>,
}

impl<K: Key, A: Accumulator> Table<K, A> {
    fn new() -> Self {
        Self { cells: Vec::new(), used: Vec::new() }
    }

    /// Adds one term times a run of terms.
    #[inline(never)]
    fn add(&mut self, key: &K, scale: &A::Scale, keys: &[K], coefficients: &[Int]) {
        let needed = CELLS_PER_TERM * self.used.len() + 2 * keys.len();
        if needed > self.cells.len() {
            self.grow(needed.next_power_of_two());
        }
        let (cells, key) = (&mut self.cells[..], key.clone());
        for (other, coefficient) in keys.iter().zip(coefficients) {
            let at = Self::place(cells, &mut self.used, key.times(other));
            cells[at].1.add_product(scale, coefficient);
        }
    }

    /// The cell of a key, which is claimed if the key is new.
    #[inline(always)]
    fn place(cells: &mut [(K, A)], used: &mut Vec<usize>, key: K) -> usize {
        let mask = cells.len() - 1;
        let mut at = (key.hash() >> (mask as u64).leading_zeros()) as usize;
        loop {
            let found = &mut cells[at].0;
            if *found == key {
                return at;
            } else if *found == K::empty() {
                *found = key;
                used.push(at);
                return at;
            }
            at = (at + 1) & mask;
        }
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        let mut old = std::mem::replace(&mut self.cells, vec![(K::empty(), A::default()); len]);
        for at in std::mem::take(&mut self.used) {
            let (key, sum) = std::mem::replace(&mut old[at], (K::empty(), A::default()));
            let at = Self::place(&mut self.cells, &mut self.used, key);
            self.cells[at].1 = sum;
        }
    }

    /// Empties the table into a new part.
    fn drain_into(&mut self, terms: &mut Terms<K>) {
        terms.keys.reserve(self.used.len());
        terms.coefficients.reserve(self.used.len());
        for at in self.used.drain(..) {
            let (key, sum) = std::mem::replace(&mut self.cells[at], (K::empty(), A::default()));
            let sum = sum.into_int();
            if !sum.is_zero() {
                terms.keys.push(key);
                terms.coefficients.push(sum);
            }
        }
        terms.bounds.push(terms.len());
    }
}
