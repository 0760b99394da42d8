//! The centre, a random point of the base line, and the gradient there of the logarithm of each part.
//!
//! The base line tells the parts apart. For each variable, the axis through the centre and one diagonal
//! in the plane of those two carry that over: a part's traces on the first two add up to that on the third.

use super::split::{self, Factors};
use crate::failure::Failure;
use crate::line::{self, Fraction, Line};
use crate::outline::{self, Known, Outline, Power};
use crate::prober::Prober;
use crate::sample::{Sample, Sampler};
use poly::Sparse;
use probing::Cause;
use std::collections::HashMap;
use zp::Elem;

/// Values that an axis starts with.
const FIRST_VALUES: usize = 4;

/// What the axes show of one part.
#[derive(Clone, Default)]
struct Slope {
    gradient: Vec<Elem>,
    degrees: Vec<u32>,
}

pub(super) struct Frame {
    pub(super) centre: Vec<Elem>,
    /// For each part that was measured.
    slopes: Vec<Option<Slope>>,
}

/// The lines of a frame.
struct Star<'a> {
    sampler: Sampler<'a>,
    /// Where the centre is on the base line.
    place: Elem,
    /// The one coordinate of the direction of each axis.
    steps: Vec<Elem>,
}

/// The parts of a rest that have one exponent, in their order.
pub(super) fn by_exponent(rest: &[Power]) -> impl Iterator<Item = &[Power]> {
    rest.chunk_by(|a, b| a.1 == b.1)
}

/// The class with this multiplicity; one if there is none.
pub(super) fn class_of(known: &Known, classes: &[(Vec<Elem>, i64)], multiplicity: i64) -> Vec<Elem> {
    classes.iter().find(|class| class.1 == multiplicity).map_or(vec![known.field().one()], |class| class.0.clone())
}

impl Frame {
    /// Measures the parts that share their class with another; or `all`, for the sake of their degrees.
    pub(super) fn measure(prober: &mut Prober, outline: &Outline, known: &Known, all: bool) -> Result<Self, Failure> {
        let (field, sampler) = (known.field(), Sampler { outline, known });
        let star = Star { sampler, place: field.random(prober.context.rng), steps: prober.point(field) };
        let base = outline.base.reduce(field);
        let mut frame = Self { centre: base.at(field, star.place), slopes: vec![None; outline.parts.len()] };

        let is_shared = |output: &usize| by_exponent(&sampler.rest(*output)).any(|class| class.len() > 1);
        let is_measured = |output: &usize| if all { !sampler.rest(*output).is_empty() } else { is_shared(output) };
        let outputs = Vec::from_iter((0..outline.powers.len()).filter(is_measured));
        let shared = Vec::from_iter(outputs.iter().copied().filter(is_shared));
        let tilted = |from: &[Elem], v: usize| {
            let mut direction = from.to_vec();
            direction[v] = field.add(direction[v], star.steps[v]);
            Line { origin: frame.centre.clone(), direction }
        };
        let (variables, zero) = (0..star.steps.len(), vec![Elem::ZERO; star.steps.len()]);
        let axes =
            sampler.explore(prober, variables.clone().map(|v| tilted(&zero, v)).collect(), &outputs, FIRST_VALUES)?;
        let orders = Vec::from_iter(shared.iter().map(|&output| sampler.order(output)));
        let mut diagonals = Vec::from_iter(variables.map(|v| Sample::new(tilted(&base.direction, v), orders.clone())));
        sampler.fill(prober, &mut diagonals)?;

        let measured = prober.each(0..outputs.len(), |index| {
            let (output, column) = (outputs[index], shared.binary_search(&outputs[index]).ok());
            let (rest, mut slopes) = (sampler.rest(output), HashMap::<usize, Slope>::new());
            for (v, (axis, diagonal)) in axes.iter().zip(&diagonals).enumerate() {
                let diagonal = column.map(|column| sampler.fraction(&diagonal.columns[column])).transpose()?;
                let images = star.on_axis(&rest, &axis[index], diagonal).map_err(Failure::of(output))?;
                for (&(part, _), image) in rest.iter().zip(images) {
                    let slope = slopes.entry(part).or_default();
                    slope.gradient.push(field.div(split::trace(&image), star.steps[v]).expect("no step is zero"));
                    slope.degrees.push(image.len() as u32 - 1);
                }
            }
            Ok(slopes)
        })?;
        measured.into_iter().flatten().for_each(|(part, slope)| frame.slopes[part] = Some(slope));
        Ok(frame)
    }

    /// Gives the parts their degrees, and makes one of those that several outputs have in common.
    pub(super) fn identify(&mut self, outline: &mut Outline, known: &mut Known) {
        let (slopes, terms) = (std::mem::take(&mut self.slopes), std::mem::take(&mut known.parts));
        let (mut seen, mut places) = (HashMap::new(), Vec::new());
        for ((mut part, slope), terms) in std::mem::take(&mut outline.parts).into_iter().zip(slopes).zip(terms) {
            let mut place = outline.parts.len();
            if let Some(slope) = &slope {
                part.degrees.clone_from(&slope.degrees);
                place = *seen.entry((part.image.clone(), slope.gradient.clone())).or_insert(place);
            }
            if place == outline.parts.len() {
                outline.parts.push(part);
                self.slopes.push(slope);
                known.parts.push(terms);
            }
            places.push(place);
        }
        outline.powers.iter_mut().flatten().for_each(|(part, _)| *part = places[*part]);
    }

    /// The gradient of a linear part is all there is to it.
    pub(super) fn give_linear_parts(&self, outline: &Outline, known: &mut Known) {
        let (field, variables) = (*known.field(), self.centre.len());
        for ((part, slope), terms) in outline.parts.iter().zip(&self.slopes).zip(&mut known.parts) {
            let Some(Slope { gradient, .. }) = slope.as_ref().filter(|_| part.degree == 1) else { continue };
            let constant = field.sub(field.one(), field.dot(gradient, &self.centre));
            let term = |(v, &c): (usize, &Elem)| (Vec::from_iter((0..variables).map(|i| u32::from(i == v))), c);
            let all = gradient.iter().chain([&constant]).enumerate().filter(|(_, c)| !c.is_zero()).map(term);
            *terms = Some(Sparse::from_terms(variables, all, &field));
        }
    }

    /// The trace of a part on the line through the centre in this direction, if it was measured.
    pub(super) fn trace(&self, known: &Known, part: usize, direction: &[Elem]) -> Option<Elem> {
        Some(known.field().dot(&self.slopes[part].as_ref()?.gradient, direction))
    }
}

impl Star<'_> {
    /// The normalised image on an axis of each part of a rest. A rest with a shared class has a diagonal too.
    fn on_axis(&self, rest: &[Power], axis: &Fraction, diagonal: Option<Fraction>) -> Result<Vec<Vec<Elem>>, Cause> {
        let (Sampler { outline, known }, mut images) = (self.sampler, Vec::new());
        let (ring, on_axis) = (&known.ring, line::classes(&known.ring, axis));
        if on_axis.iter().any(|class| rest.iter().all(|power| power.1 != class.1)) {
            return Err(Cause::SingularImage);
        }
        let on_diagonal = diagonal.map_or(Vec::new(), |diagonal| line::classes(ring, &diagonal));
        for class in by_exponent(rest) {
            let factors = |classes| {
                Factors::new(ring, class_of(known, classes, class[0].1), class.len()).ok_or(Cause::SingularImage)
            };
            let (mut own, mut helper) = (factors(&on_axis)?, factors(&on_diagonal)?);
            for part in class[..class.len() - 1].iter().map(|&(part, _)| &outline.parts[part]) {
                let image = outline::reduce(known.field(), part.image.as_ref().expect("a shared class has images"));
                let [slope, value] = [&ring.derivative(&image), &image].map(|f| ring.evaluate(f, self.place));
                let on_base = known.field().div(slope, value).ok_or(Cause::SingularImage)?;
                images.push(own.take_with(&mut helper, part.degree, on_base).ok_or(Cause::NonHilbertian)?);
            }
            images.push(own.take_all());
        }
        Ok(images)
    }
}
