//! Ruling out unknowns by first taking the step in miniature.
//!
//! The *class* of a monomial is its total degree and its exponents in the last few variables
//! lifted. With all lifted variables scaled by `t` and only those few left free, each coefficient
//! has one term for each class. Lifting that small polynomial shows which classes occur with which
//! powers of `y`, and only monomials of those classes need to be unknowns.

use super::frame::Frame;
use super::partial::{Coefficient, Partial};
use super::plan;
use super::state::{Step, Target};
use super::waves::Waves;
use crate::Cause;
use crate::run::{Run, Stop};
use poly::{Layout, MonomialMap};
use rayon::prelude::*;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};
use vandermonde::Sequence;
use zp::{Elem, Field};

/// The step must have this many times the images of the miniature by total degree alone,
const LEAST_GAIN: usize = 3;
/// and this many times those of a miniature with free variables.
const FINE_GAIN: usize = 60;
/// Steps with fewer images than this are not worth a second sweep.
const LEAST_IMAGES: usize = 24;
/// Classes are counted on a sample of at least this many monomials, and at least one in twelve.
const SAMPLE: usize = 1 << 11;
const PARALLEL_IMAGES: usize = 1 << 9;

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
struct Classing<'a> {
    free: &'a [usize],
    layout: Layout,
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
    fn choose(frame: &Frame, lifted: &'a [usize], largest: &Coefficient) -> Option<Self> {
        let (len, words) = (largest.values.len(), frame.layout.words());
        let candidate = |free: usize| {
            let (classing, mut classes) = (Self::new(frame, lifted, free, len)?, HashSet::<u64, Words>::default());
            let most = len / if free == 0 { LEAST_GAIN } else { FINE_GAIN };
            let mut sample = largest.monomials.chunks_exact(words).step_by((len / SAMPLE).clamp(1, 12));
            sample.all(|monomial| !classes.insert(classing.of(monomial)) || classes.len() < most).then_some(classing)
        };
        (0..).map_while(candidate).last()
    }

    /// The coefficient in miniature, as a job's result: which of its terms each monomial went into,
    /// two to a word, then its monomials, then its values.
    fn collapse(&self, field: &Field, frame: &Frame, start: &[Elem], coefficient: &Coefficient) -> Vec<u64> {
        let (mut words, mut sums) = (vec![0; coefficient.values.len().div_ceil(2)], Vec::new());
        let mut places = HashMap::<u64, u32, Words>::default();
        let monomials = coefficient.monomials.chunks_exact(frame.layout.words());
        let terms = monomials.zip(&coefficient.values).zip(coefficient.terms(frame.layout).values(field, start));
        for (i, ((monomial, &c), value)) in terms.enumerate() {
            let place = *places.entry(self.of(monomial)).or_insert_with_key(|&class| {
                words.push(class);
                sums.push(Elem::ZERO);
                sums.len() as u32 - 1
            });
            sums[place as usize] = field.mul_add(c, value, sums[place as usize]);
            bytemuck::cast_slice_mut(&mut words)[i] = place;
        }
        words.extend_from_slice(bytemuck::cast_slice(&sums));
        words
    }
}

/// What [`Classing::collapse`] made of a coefficient.
fn unpack<'a>(coefficient: &Coefficient, words: &'a [u64]) -> (Coefficient, &'a [u32]) {
    let (places, terms) = words.split_at(coefficient.values.len().div_ceil(2));
    let (monomials, values) = terms.split_at(terms.len() / 2);
    let (monomials, values) = (monomials.to_vec(), bytemuck::cast_slice(values).to_vec());
    let places = &bytemuck::cast_slice(places)[..coefficient.values.len()];
    (Coefficient { exponent: coefficient.exponent, monomials, values }, places)
}

/// Narrows the unsolved targets, if that can pay. `lifted` are the variables so far.
pub(super) fn prune(
    run: &mut Run,
    frame: &Frame,
    points: &Sequence,
    lifted: &[usize],
    targets: &mut [Vec<Target>],
) -> Result<(), Stop> {
    let (field, previous) =
        (frame.field(), Vec::from_iter(frame.factors.iter().flat_map(|factor| &factor.coefficients)));
    let largest = targets.iter().flatten().zip(&previous).max_by_key(|(target, _)| target.rounds());
    let Some((images, largest)) =
        largest.map(|(target, largest)| (target.rounds(), largest)).filter(|&(images, _)| images >= LEAST_IMAGES)
    else {
        return Ok(());
    };
    let Some(classing) = Classing::choose(frame, lifted, largest) else { return Ok(()) };
    let least_len = if images > PARALLEL_IMAGES { 1 } else { usize::MAX };
    let costs: Vec<u64> = previous.iter().map(|coefficient| 32 * coefficient.values.len() as u64).collect();
    let collapsed = run.share_words(&costs, |c| classing.collapse(field, frame, points.start(), previous[c]));
    let (small, places): (Vec<Coefficient>, Vec<&[u32]>) =
        previous.iter().zip(&collapsed).map(|(coefficient, words)| unpack(coefficient, words)).unzip();
    let mut small = small.into_iter();
    let miniature = |f: &Partial| Partial {
        multiplicity: f.multiplicity,
        coefficients: small.by_ref().take(f.coefficients.len()).collect(),
    };
    let factors: Vec<Partial> = frame.factors.iter().map(miniature).collect();

    // The classes move through their own sequence, while the box sees each variable scaled by t.
    let ones = vec![field.one(); frame.layout.variables()];
    let (mut of_classes, mut of_box) = (ones.clone(), ones.clone());
    classing.free.iter().chain([&frame.x]).for_each(|&v| of_classes[v] = field.random_nonzero(&mut run.rng));
    lifted.iter().for_each(|&v| of_box[v] = field.mul(of_classes[v], of_classes[frame.x]));
    let (of_classes, of_box) =
        (Sequence::geometric(field, ones, of_classes), Sequence::geometric(field, points.start().to_vec(), of_box));
    let frame_of_classes = Frame { layout: &classing.layout, factors: &factors, ..*frame };
    let imitate = |(target, previous): (&Target, &Coefficient)| {
        let powers = target.implied.into_iter().chain(target.systems().map(|system| system.power)).collect();
        plan::from_powers(&frame_of_classes, &of_classes, previous, powers)
    };
    let imitations =
        targets.iter().zip(&factors).map(|(targets, f)| targets.iter().zip(&f.coefficients).map(imitate).collect());
    let mut step = Step::new(&of_classes, imitations.collect());
    let mut images = frame.images(&of_box, step.rounds(), field.random(&mut run.rng));
    Waves { frame: frame_of_classes, images: &mut *images, points: &of_classes }.run(run, &mut step, &|_, _| Ok(()))?;

    let small = factors.iter().flat_map(|factor| &factor.coefficients);
    let work: Vec<_> = targets
        .iter_mut()
        .flatten()
        .zip(step.targets.iter().flatten().zip(small))
        .zip(previous.iter().zip(places))
        .collect();
    Ok(work.into_par_iter().with_min_len(least_len).with_max_len(1).try_for_each(
        |((target, (solved, small)), (previous, places))| {
            if target.solved {
                return Ok(());
            }
            let mut occurs: BTreeMap<u32, Vec<bool>> = BTreeMap::new();
            solved.for_each_term(field, frame.at, small, |class, power, _| {
                occurs.entry(power).or_insert_with(|| vec![false; small.values.len()])[class] = true;
            });
            let members = |occurs: Vec<bool>| {
                (0..).zip(places).filter(|&(_, &class)| occurs[class as usize]).map(|(i, _)| i).collect()
            };
            if occurs.is_empty() {
                return Err(Cause::SingularImage);
            }
            *target = plan::from_members(
                frame,
                points,
                previous,
                occurs.into_iter().map(|(h, occurs)| (h, members(occurs))).collect(),
            );
            Ok(())
        },
    )?)
}
