//! Classes of monomials, and the coefficients in miniature that have a term for each.
//!
//! The *class* of a monomial is its total degree and its exponents in the last few variables lifted.

use crate::frame::Frame;
use crate::state::Coefficient;
use poly::{Layout, MonomialMap};
use probing::Peers;
use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, Hasher};
use zp::{Elem, Field};

/// The step must have this many times the images of the miniature by total degree alone,
const LEAST_GAIN: usize = 3;
/// and this many times those of a miniature with free variables.
const FINE_GAIN: usize = 60;
/// Every process holds all of the miniature, so beyond this many of them it shrinks in proportion.
const FEW_RANKS: usize = 8;
/// Classes are counted on a sample of at least this many monomials, and at least one in twelve.
const SAMPLE: usize = 1 << 11;
const SPARSEST_SAMPLE: usize = 12;

/// Packed classes differ in few bits, and nobody chooses them to collide.
#[derive(Default)]
struct WordHasher(u64);

impl Hasher for WordHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(self.0 ^ u64::from(byte)));
    }

    fn write_u64(&mut self, word: u64) {
        let wide = u128::from(word) * 0x9e37_79b9_7f4a_7c15;
        self.0 = (wide as u64 ^ (wide >> 64) as u64).wrapping_mul(0xd6e8_feb8_6659_fd93).rotate_left(26);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

type Words = BuildHasherDefault<WordHasher>;

/// A way to class monomials. A class is a one-word monomial, in which `x` stands for `t`.
pub(super) struct Classing<'a> {
    pub(super) free: &'a [usize],
    pub(super) layout: Layout,
    class: MonomialMap<u64>,
}

impl<'a> Classing<'a> {
    /// With the last `free` of the lifted variables left free, if that fits a word.
    fn new(frame: &Frame, lifted: &'a [usize], free: usize, uses: usize) -> Option<Self> {
        let degree = |&v: &usize| (v, frame.layout.slot(v).map_or(0, |slot| slot.degree()));
        let total = lifted.iter().try_fold(0u32, |sum, v| sum.checked_add(degree(v).1))?;
        let free = &lifted[lifted.len().checked_sub(free)?..];
        let layout =
            Layout::of(frame.layout.variables(), free.iter().chain([&frame.y]).map(degree).chain([(frame.x, total)]));
        let unit = |v: usize| {
            let mut class = [0];
            [frame.x]
                .iter()
                .chain(free.iter().filter(|&&w| w == v))
                .filter_map(|&w| layout.slot(w))
                .for_each(|slot| slot.add(&mut class, 1));
            if lifted.contains(&v) { class[0] } else { 0 }
        };
        let class = (layout.words() == 1).then(|| MonomialMap::new(frame.layout, uses, 0, unit, u64::wrapping_add))?;
        Some(Self { free, layout, class })
    }

    fn of(&self, monomial: &[u64]) -> u64 {
        self.class.apply(monomial, u64::wrapping_add)
    }

    /// The finest classing that leaves the miniature small enough, going by the largest coefficient.
    pub(super) fn choose(frame: &Frame, lifted: &'a [usize], largest: &Coefficient) -> Option<Self> {
        let (len, words) = (largest.total(), frame.layout.words());
        let fine_gain = FINE_GAIN * frame.holders.ranks().div_ceil(FEW_RANKS);
        let candidate = |free: usize| {
            let (classing, mut classes) = (Self::new(frame, lifted, free, len)?, HashSet::<u64, Words>::default());
            let most = len / if free == 0 { LEAST_GAIN } else { fine_gain };
            let mut sample = largest.monomials.chunks_exact(words).step_by((len / SAMPLE).clamp(1, SPARSEST_SAMPLE));
            let are_few = sample.all(|monomial| !classes.insert(classing.of(monomial)) || classes.len() < most);
            (frame.holders.all(are_few) && count_distinct(frame.holders, classes) < most.max(2)).then_some(classing)
        };
        (0..).map_while(candidate).last()
    }

    /// The coefficient in miniature, with the lifted variables starting at `start`.
    pub(super) fn collapse(&self, frame: &Frame, start: &[Elem], coefficient: &Coefficient) -> Collapsed {
        let (field, len) = (frame.field(), coefficient.values.len());
        let mut small = Collapsed { places: Vec::with_capacity(len), ..Collapsed::default() };
        let mut places = HashMap::<u64, u32, Words>::default();
        let monomials = coefficient.monomials.chunks_exact(frame.layout.words());
        let terms = monomials.zip(&coefficient.values).zip(coefficient.terms(frame.layout).values(field, start));
        for ((monomial, &c), value) in terms {
            let place = *places.entry(self.of(monomial)).or_insert_with_key(|&class| {
                small.classes.push(class);
                small.sums.push(Elem::ZERO);
                small.sizes.push(0);
                small.sums.len() as u32 - 1
            });
            small.sums[place as usize] = field.mul_add(c, value, small.sums[place as usize]);
            small.sizes[place as usize] += 1;
            small.places.push(place);
        }
        small
    }
}

/// The classes that any of the processes has seen.
fn count_distinct(holders: Peers, own: HashSet<u64, Words>) -> usize {
    if holders.is_alone() {
        return own.len();
    }
    let (mut marks, mut classes) = (vec![0u8; own.len()], Vec::from_iter(own));
    holders.route(1, &mut classes, &mut marks, |class| Words::default().hash_one(class[0]) as usize % holders.ranks());
    holders.gather(HashSet::<u64, Words>::from_iter(classes).len()).into_iter().sum()
}

/// A coefficient in miniature.
#[derive(Default)]
pub(super) struct Collapsed {
    /// Which of its terms each monomial went into.
    pub(super) places: Vec<u32>,
    pub(super) classes: Vec<u64>,
    pub(super) sums: Vec<Elem>,
    /// The monomials in each class.
    pub(super) sizes: Vec<u32>,
}

probing::wire_fields!(Collapsed { places, classes, sums, sizes });

impl Collapsed {
    /// From the miniature of this process's share to that of the whole, with the same classes on all.
    pub(super) fn joined(self, holders: Peers, field: &Field) -> Self {
        // Each class is summed by one process.
        let (mut classes, mut totals) = (self.classes.clone(), Vec::from_iter(self.sums.into_iter().zip(self.sizes)));
        holders.route(1, &mut classes, &mut totals, |class| {
            Words::default().hash_one(class[0]) as usize % holders.ranks()
        });
        let mut merged = std::collections::BTreeMap::<u64, (Elem, u32)>::new();
        for (class, (sum, size)) in classes.into_iter().zip(totals) {
            let total = merged.entry(class).or_default();
            *total = (field.add(total.0, sum), total.1 + size);
        }
        let all = holders.gather(Vec::from_iter(merged)).into_iter().flatten();
        let (classes, (sums, sizes)): (Vec<u64>, (Vec<Elem>, Vec<u32>)) = all.unzip();
        let place_of: HashMap<u64, u32, Words> = classes.iter().copied().zip(0..).collect();
        let moved = Vec::from_iter(self.classes.iter().map(|class| place_of[class]));
        Self { places: self.places.into_iter().map(|place| moved[place as usize]).collect(), classes, sums, sizes }
    }
}
