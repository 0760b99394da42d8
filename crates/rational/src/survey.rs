//! The outline of the outputs, from a random line and from the base line, factored over the integers.

use crate::failure::Failure;
use crate::integers::{Schedule, try_vector};
use crate::line::{self, Fraction, Line};
use crate::modular::split;
use crate::outline::{BaseLine, Known, Outline, Part};
use crate::prober::Prober;
use crate::sample::{Sample, Sampler};
use num_bigint::BigInt;
use poly::{DenseRing, Int, Sparse};
use probing::{Cause, Stop};
use rand::Rng;
use zp::{Crt, Elem};

/// Values that the first line starts with.
const FIRST_VALUES: usize = 8;
/// The bits of the coordinates of the first base line, what each failure adds, and the most.
const BASE_BITS: u32 = 8;
const MORE_BASE_BITS: u32 = 5;
const MOST_BASE_BITS: u32 = 43;
/// A class with a factor of this degree stays whole: its image would take a prime for every third degree.
const HIGH_DEGREE: usize = 128;

/// The factors of an output that have one multiplicity, as far as no candidate accounts for them.
#[derive(Clone, Copy)]
struct Class {
    multiplicity: i64,
    degree: usize,
    /// Whether it is taken as one part, without an image.
    is_whole: bool,
}

/// The outline, in which outputs share only candidates so far. `caution` counts the attempts that have failed.
pub(crate) fn outline(
    prober: &mut Prober,
    candidates: &[Sparse<Int>],
    max_bits: u64,
    caution: u32,
) -> Result<Outline, Failure> {
    let candidate = |terms: &Sparse<Int>| Part {
        degree: terms.total_degrees().1 as usize,
        degrees: terms.degrees(),
        terms: Some(terms.clone()),
        ..Part::default()
    };
    let (parts, powers) = (candidates.iter().map(candidate).collect(), vec![Vec::new(); prober.source.outputs()]);
    let mut outline = Outline { base: BaseLine::default(), parts, powers };
    let classes = classify(prober, &mut outline)?;

    let mut bits = (BASE_BITS + caution * MORE_BASE_BITS).min(MOST_BASE_BITS);
    let images = loop {
        let mut point =
            || (0..prober.source.variables()).map(|_| prober.context.rng.random_range(1..1 << bits)).collect();
        outline.base = BaseLine { origin: point(), direction: point() };
        match images(prober, &outline, &classes, max_bits, bits) {
            Err(Failure::Unlucky { cause, .. }) if bits < MOST_BASE_BITS => prober.context.note_retry(cause, None),
            other => break other?,
        }
        bits += MORE_BASE_BITS;
    };

    let cancelled = prober.context.cancelled();
    let parts = prober.each(Vec::from_iter(classes.iter().zip(images)), |(classes, images)| {
        let parts = |(class, image): (&Class, Option<Vec<BigInt>>)| parts_of(class, image, &cancelled);
        Ok(classes.iter().zip(images).map(parts).collect::<Result<Vec<_>, _>>()?)
    })?;
    for ((powers, classes), parts) in outline.powers.iter_mut().zip(&classes).zip(parts) {
        for (class, parts) in classes.iter().zip(parts) {
            powers.extend((0..parts.len()).map(|index| (outline.parts.len() + index, class.multiplicity)));
            outline.parts.extend(parts);
        }
    }
    Ok(outline)
}

/// From one random line, notes how often each candidate divides each output, and gives the classes that are left.
fn classify(prober: &mut Prober, outline: &mut Outline) -> Result<Vec<Vec<Class>>, Failure> {
    let field = prober.prime(false);
    let known = Known::new(outline, field, prober.context.rng);
    let (ring, line) = (&known.ring, Line { origin: prober.point(&field), direction: prober.point(&field) });
    let outputs = Vec::from_iter(0..outline.powers.len());
    let sampler = Sampler { outline, known: &known };
    let fractions = sampler.explore(prober, vec![line.clone()], &outputs, FIRST_VALUES)?.remove(0);

    let highest = fractions.iter().flatten().map(Vec::len).max().unwrap_or(0);
    let divisors = prober.each(0..outline.parts.len(), |part| {
        let degree = outline.parts[part].degree;
        let terms = known.parts[part].as_ref().filter(|_| degree < highest);
        Ok(terms.map_or(Vec::new(), |terms| line.restrict(ring, terms, degree)))
    })?;
    // In one variable the line is the function, and to split it there would spare nothing.
    let is_univariate = prober.source.variables() == 1;
    let found = prober.each(fractions, |mut fraction| {
        let exponents = divisors.iter().map(|divisor| divide_out(ring, &mut fraction, divisor));
        let powers = Vec::from_iter(exponents.enumerate().filter(|&(_, exponent)| exponent != 0));
        let class = |(image, multiplicity): (Vec<Elem>, i64)| {
            let is_high = |f: &[Elem]| f.len() > HIGH_DEGREE;
            let has_high = || is_high(&image) && zfactor::factor_mod(ring, &image).iter().any(|(f, _)| is_high(f));
            Class { multiplicity, degree: image.len() - 1, is_whole: is_univariate || has_high() }
        };
        Ok((powers, Vec::from_iter(line::classes(ring, &fraction).into_iter().map(class))))
    })?;
    let classes;
    (outline.powers, classes) = found.into_iter().unzip();
    Ok(classes)
}

/// Divides a fraction by the highest power of a polynomial that it has, and gives the exponent.
fn divide_out(ring: &DenseRing, fraction: &mut Fraction, divisor: &[Elem]) -> i64 {
    let mut exponent = 0;
    for (side, sign) in fraction.iter_mut().zip([1, -1]) {
        while (2..=side.len()).contains(&divisor.len()) {
            let (quotient, remainder) = ring.div_rem(side, divisor);
            if !remainder.is_empty() {
                break;
            }
            (*side, exponent) = (quotient, exponent + sign);
        }
    }
    exponent
}

/// The image of a class on the base line, while its coefficients are being gathered.
enum Image {
    Gathering(Crt),
    /// A whole class has none.
    Done(Option<Vec<BigInt>>),
}

impl Image {
    fn is_done(&self) -> bool {
        matches!(self, Self::Done(_))
    }
}

/// The image over the integers of each class of each output, on a base line with coordinates of so many bits.
fn images(
    prober: &mut Prober,
    outline: &Outline,
    classes: &[Vec<Class>],
    max_bits: u64,
    bits: u32,
) -> Result<Vec<Vec<Option<Vec<BigInt>>>>, Failure> {
    let start = |c: &Class| if c.is_whole { Image::Done(None) } else { Image::Gathering(Crt::new(c.degree + 1)) };
    let mut images = Vec::from_iter(classes.iter().map(|classes| Vec::from_iter(classes.iter().map(start))));
    let degrees = |output: usize| {
        [1, -1].map(|sign| classes[output].iter().map(|c| c.degree * (sign * c.multiplicity).max(0) as usize).sum())
    };
    let total = |output: usize| degrees(output).iter().sum::<usize>();
    let highest = (0..classes.len()).map(total).max().unwrap_or(0) as u64;
    let mut schedule = Schedule::new(max_bits.saturating_add(highest * u64::from(bits + 2)));
    loop {
        let mut waiting = Vec::from_iter(images.iter_mut().enumerate().filter(|(_, i)| !i.iter().all(Image::is_done)));
        let Some(&(first, _)) = waiting.first() else { break };
        let is_due = schedule.advance().ok_or(Failure::Coefficients(first))?;
        let field = prober.prime(false);
        let known = Known::new(outline, field, prober.context.rng);
        let orders = waiting.iter().map(|&(output, _)| (output, total(output) + 1));
        let mut samples = [Sample::new(outline.base.reduce(&field), orders)];
        Sampler { outline, known: &known }.fill(prober, &mut samples)?;
        prober.each(Vec::from_iter(waiting.iter_mut().zip(&samples[0].columns)), |((output, images), column)| {
            let found = line::fit_degrees(&known.ring, &column.nodes, &column.values, degrees(*output))
                .map_or(Vec::new(), |fraction| line::classes(&known.ring, &fraction));
            let expected = classes[*output].iter().map(|class| (class.degree, class.multiplicity));
            if !found.iter().map(|(image, multiplicity)| (image.len() - 1, *multiplicity)).eq(expected) {
                return Err(Failure::of(*output)(Cause::DegeneratePoint));
            }
            for (image, (residues, _)) in images.iter_mut().zip(found) {
                let Image::Gathering(crt) = image else { continue };
                crt.push(&field, &residues);
                if let Some((integers, _)) = is_due.then(|| try_vector(crt)).flatten() {
                    *image = Image::Done(Some(integers));
                }
            }
            Ok(())
        })?;
    }
    let done = |image| if let Image::Done(image) = image { image } else { None };
    Ok(images.into_iter().map(|images| images.into_iter().map(done).collect()).collect())
}

/// The parts of a class, by rising degree. Factors that lines could not tell apart in good time stay together.
fn parts_of(class: &Class, image: Option<Vec<BigInt>>, stop: &(dyn Fn() -> bool + Sync)) -> Result<Vec<Part>, Stop> {
    let Some(image) = image else { return Ok(vec![Part { degree: class.degree, ..Part::default() }]) };
    let factors = zfactor::factor_until(&image, stop).ok_or(Stop::Cancelled)?.factors;
    let mut images = Vec::from_iter(factors.into_iter().map(|(factor, _)| factor));
    let separable = split::separable(&Vec::from_iter(images.iter().map(|image| image.len() - 1)));
    let others = images.split_off(separable).into_iter().reduce(|a, b| product(&a, &b));
    let part = |image: Vec<BigInt>| Part { degree: image.len() - 1, image: Some(image), ..Part::default() };
    Ok(images.into_iter().chain(others).map(part).collect())
}

fn product(a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
    let mut product = vec![BigInt::ZERO; a.len() + b.len() - 1];
    for (i, a) in a.iter().enumerate() {
        product[i..].iter_mut().zip(b).for_each(|(sum, b)| *sum += a * b);
    }
    product
}
