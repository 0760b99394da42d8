//! Ruling out unknowns by first taking the step in miniature.
//!
//! The *class* of a monomial is its total degree and its exponents in the last few variables
//! lifted. With all lifted variables scaled by `t` and only those few left free, each coefficient
//! has one term for each class. Lifting that small polynomial shows which classes occur with which
//! powers of `y`, and only monomials of those classes need to be unknowns.

use super::plan;
use super::waves::Waves;
use crate::frame::Frame;
use crate::state::{Coefficient, Partial, Step, Target};
use poly::{Layout, MonomialMap};
use probing::{Cause, Context, Stop};
use rayon::prelude::*;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::ControlFlow;
use vandermonde::Sequence;
use zp::Elem;

/// The step must have this many times the images of the miniature by total degree alone,
const LEAST_GAIN: usize = 3;
/// and this many times those of a miniature with free variables.
const FINE_GAIN: usize = 60;
/// Steps with fewer images than this are not worth a second sweep.
const LEAST_IMAGES: usize = 24;
/// Classes are counted on a sample of at least this many monomials, and at least one in twelve.
const SAMPLE: usize = 1 << 11;
const SPARSEST_SAMPLE: usize = 12;
/// Products for classing one term: a table look-up, a hash and a value.
const COLLAPSE_COST: u64 = 32;
/// Images from which the targets are narrowed side by side.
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
            let mut sample = largest.monomials.chunks_exact(words).step_by((len / SAMPLE).clamp(1, SPARSEST_SAMPLE));
            sample.all(|monomial| !classes.insert(classing.of(monomial)) || classes.len() < most).then_some(classing)
        };
        (0..).map_while(candidate).last()
    }

    /// The coefficient in miniature, with the lifted variables starting at `start`.
    fn collapse(&self, frame: &Frame, start: &[Elem], coefficient: &Coefficient) -> Collapsed {
        let (field, len) = (frame.field(), coefficient.values.len());
        let mut small = Collapsed { places: Vec::with_capacity(len), classes: Vec::new(), sums: Vec::new() };
        let mut places = HashMap::<u64, u32, Words>::default();
        let monomials = coefficient.monomials.chunks_exact(frame.layout.words());
        let terms = monomials.zip(&coefficient.values).zip(coefficient.terms(frame.layout).values(field, start));
        for ((monomial, &c), value) in terms {
            let place = *places.entry(self.of(monomial)).or_insert_with_key(|&class| {
                small.classes.push(class);
                small.sums.push(Elem::ZERO);
                small.sums.len() as u32 - 1
            });
            small.sums[place as usize] = field.mul_add(c, value, small.sums[place as usize]);
            small.places.push(place);
        }
        small
    }
}

/// A coefficient in miniature.
struct Collapsed {
    /// Which of its terms each monomial went into.
    places: Vec<u32>,
    classes: Vec<u64>,
    sums: Vec<Elem>,
}

probing::wire_fields!(Collapsed { places, classes, sums });

/// Narrows the unsolved targets, if that can pay. `lifted` are the variables so far.
pub(super) fn prune(
    context: &mut Context,
    frame: &Frame,
    points: &Sequence,
    lifted: &[usize],
    targets: &mut [Vec<Target>],
) -> Result<(), Stop> {
    let previous = Vec::from_iter(frame.factors.iter().flat_map(|factor| &factor.coefficients));
    let rounds = targets.iter().flatten().map(Target::rounds);
    let largest = rounds.zip(&previous).max_by_key(|&(images, _)| images);
    let Some((images, largest)) = largest.filter(|&(images, _)| images >= LEAST_IMAGES) else { return Ok(()) };
    let Some(classing) = Classing::choose(frame, lifted, largest) else { return Ok(()) };

    let costs: Vec<u64> = previous.iter().map(|coefficient| COLLAPSE_COST * coefficient.values.len() as u64).collect();
    let collapsed = context.share(&costs, |c| Ok(classing.collapse(frame, points.start(), previous[c])))?;
    let (factors, places) = miniatures(frame.factors, collapsed);
    let step = lift_in_miniature(context, frame, points, lifted, &classing, &factors, targets)?;

    let solved = step.targets.iter().flatten().zip(factors.iter().flat_map(|factor| &factor.coefficients));
    let work: Vec<_> = targets.iter_mut().flatten().zip(solved).zip(previous.iter().zip(&places)).collect();
    let least_len = if images > PARALLEL_IMAGES { 1 } else { usize::MAX };
    let work = work.into_par_iter().with_min_len(least_len).with_max_len(1);
    Ok(work.try_for_each(|((target, (solved, small)), (previous, places))| {
        if !target.solved {
            *target = plan::from_members(frame, points, previous, members(frame, solved, small, places)?);
        }
        Ok::<(), Cause>(())
    })?)
}

/// The factors in miniature, and for each coefficient in turn its [`Collapsed::places`].
fn miniatures(factors: &[Partial], collapsed: Vec<Collapsed>) -> (Vec<Partial>, Vec<Vec<u32>>) {
    let (mut collapsed, mut places) = (collapsed.into_iter(), Vec::new());
    let miniature = |factor: &Partial| {
        let coefficient = |(large, small): (&Coefficient, Collapsed)| {
            places.push(small.places);
            Coefficient { exponent: large.exponent, monomials: small.classes, values: small.sums }
        };
        let coefficients = factor.coefficients.iter().zip(collapsed.by_ref()).map(coefficient).collect();
        Partial { multiplicity: factor.multiplicity, coefficients }
    };
    (factors.iter().map(miniature).collect(), places)
}

/// Takes the step for the miniature `factors`, with the powers of `y` that the `targets` allow.
fn lift_in_miniature(
    context: &mut Context,
    frame: &Frame,
    points: &Sequence,
    lifted: &[usize],
    classing: &Classing,
    factors: &[Partial],
    targets: &[Vec<Target>],
) -> Result<Step, Stop> {
    // The classes move through their own sequence, while the box sees each variable scaled by t.
    let field = frame.field();
    let ones = vec![field.one(); frame.layout.variables()];
    let (mut of_classes, mut of_box) = (ones.clone(), ones.clone());
    classing.free.iter().chain([&frame.x]).for_each(|&v| of_classes[v] = field.random_nonzero(context.rng));
    lifted.iter().for_each(|&v| of_box[v] = field.mul(of_classes[v], of_classes[frame.x]));
    let of_classes = Sequence::geometric(field, ones, of_classes);
    let of_box = Sequence::geometric(field, points.start().to_vec(), of_box);

    let frame_of_classes = Frame { layout: &classing.layout, factors, ..*frame };
    let imitate = |(target, previous): (&Target, &Coefficient)| {
        let powers = target.implied.into_iter().chain(target.systems().map(|system| system.power)).collect();
        plan::from_powers(&frame_of_classes, &of_classes, previous, powers)
    };
    let imitations =
        targets.iter().zip(factors).map(|(targets, f)| targets.iter().zip(&f.coefficients).map(imitate).collect());
    let mut step = Step::new(&of_classes, imitations.collect());
    let mut images = frame.images(&of_box, step.rounds(), field.random(context.rng));
    // The miniature is no state of the lift, so the watch is not shown it.
    let outer = context.cancelled();
    let watch = |_: Option<&Step>, _| if outer() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let watch = context.watch.and(Some(&watch as super::Watch));
    Waves { frame: frame_of_classes, images: &mut *images, points: &of_classes, watch }.run(context, &mut step)?;
    Ok(step)
}

/// For each power of `y`, the monomials whose class occurs with it in the `solved` miniature.
fn members(
    frame: &Frame,
    solved: &Target,
    small: &Coefficient,
    places: &[u32],
) -> Result<BTreeMap<u32, Vec<u32>>, Cause> {
    let mut occurs: BTreeMap<u32, Vec<bool>> = BTreeMap::new();
    solved.for_each_term(frame.field(), frame.at, small, |class, power, _| {
        occurs.entry(power).or_insert_with(|| vec![false; small.values.len()])[class] = true;
    });
    if occurs.is_empty() {
        return Err(Cause::SingularImage);
    }
    let members =
        |occurs: Vec<bool>| (0..).zip(places).filter(|&(_, &class)| occurs[class as usize]).map(|(i, _)| i).collect();
    Ok(occurs.into_iter().map(|(power, occurs)| (power, members(occurs))).collect())
}
