//! The inner parts, from lines through the centre, until no output has more than its last two left.
//!
//! On `centre + z * w`, the highest coefficient of a part is its highest homogeneous component at `w`.
//! Once that is known it is subtracted, which lays bare the next (after Cuyt and Lee, 2011).

use super::frame::{self, Frame};
use super::split::Factors;
use crate::failure::Failure;
use crate::line::{self, Fraction, Line};
use crate::outline::{Known, Outline, Part, Power};
use crate::prober::Prober;
use crate::sample::{Sample, Sampler};
use crate::terms::{Component, Grade, Monomials, Sequence};
use poly::{DenseRing, Sparse};
use probing::Cause;
use std::collections::BTreeMap;
use zp::Elem;

/// Whether a rest is at most one part over another, which rays find in fewer probes. In one variable,
/// a single line through the centre gives everything.
fn is_last(rest: &[Power], variables: usize) -> bool {
    rest.is_empty() || (variables > 1 && matches!(rest, [(_, 1 | -1)] | [(_, 1), (_, -1)]))
}

/// Finds parts, as it happens the smallest, for as long as any output needs that.
pub(super) fn find_inner_parts(
    prober: &mut Prober,
    outline: &Outline,
    known: &mut Known,
    frame: &Frame,
    sequence: &Sequence,
) -> Result<(), Failure> {
    let (mut searches, mut lines) = (BTreeMap::<usize, Search>::new(), Vec::new());
    loop {
        let sampler = Sampler { outline, known };
        let outputs = (0..outline.powers.len()).filter(|&output| !is_last(&sampler.rest(output), sequence.variables()));
        let orders = Vec::from_iter(outputs.map(|output| sampler.order(output)));
        let Some(points) = orders.iter().map(|order| order.1).max() else { return Ok(()) };

        let steps = lines.len()..lines.len() + prober.lines_in_batch(lines.len(), points);
        lines.extend(steps.clone().map(|step| Line { origin: frame.centre.clone(), direction: sequence.point(step) }));
        let mut samples = Vec::from_iter(lines[steps].iter().map(|line| Sample::new(line.clone(), orders.clone())));
        sampler.fill(prober, &mut samples)?;
        let columns = samples.iter().flat_map(|sample| sample.columns.iter().map(move |column| (sample, column)));
        let images = prober.each(Vec::from_iter(columns), |(sample, column)| {
            let (rest, fraction) = (sampler.rest(column.output), sampler.fraction(column)?);
            separate(sampler, frame, &sample.line, &rest, &fraction)
                .ok_or(Failure::of(column.output)(Cause::SingularImage))
        })?;

        // Outputs only ever leave, so a part that is still wanted has had an image on every line.
        let mut new_images = BTreeMap::<usize, Vec<Vec<Elem>>>::new();
        for on_line in images.chunks(orders.len()) {
            let once = BTreeMap::from_iter(on_line.iter().flatten().map(|(part, image)| (*part, image)));
            once.into_iter().for_each(|(part, image)| new_images.entry(part).or_default().push(image.clone()));
        }
        let work = Vec::from_iter(new_images.into_iter().map(|(part, images)| (part, searches.remove(&part), images)));
        let advanced = prober.each(work, |(part, search, images)| {
            let mut search = search.unwrap_or_else(|| Search::new(&outline.parts[part], sequence));
            let is_done = search.advance(&known.ring, sequence, &lines, images);
            Ok((part, is_done.map_err(|cause| Failure::of(outline.owner(part))(cause))?, search))
        })?;
        searches.clear();
        for (part, is_done, search) in advanced {
            match is_done {
                true => known.parts[part] = Some(search.found),
                false => _ = searches.insert(part, search),
            }
        }
        let residues = searches.values().map(|search| lines.len() * (search.part.degree + 1)).sum();
        prober.account(known.terms() + searches.values().map(|search| search.found.len()).sum::<usize>(), residues)?;
    }
}

/// The normalised image of each part of a rest, on a line through the centre.
fn separate(
    Sampler { outline, known }: Sampler,
    frame: &Frame,
    line: &Line,
    rest: &[Power],
    fraction: &Fraction,
) -> Option<Vec<(usize, Vec<Elem>)>> {
    let (classes, mut images) = (line::classes(&known.ring, fraction), Vec::new());
    for class in frame::by_exponent(rest) {
        let mut factors = Factors::new(&known.ring, frame::class_of(known, &classes, class[0].1), class.len())?;
        let (&(last, _), others) = class.split_last()?;
        for &(part, _) in others {
            images.push((part, factors.take(outline.parts[part].degree, frame.trace(known, part, &line.direction)?)?));
        }
        images.push((last, factors.take_all()));
    }
    images.iter().all(|(part, image)| image.len() == outline.parts[*part].degree + 1).then_some(images)
}

/// The search for one part, from its highest component down.
struct Search<'a> {
    part: &'a Part,
    /// The components above `degree`.
    found: Sparse<Elem>,
    degree: usize,
    component: Component,
    /// On each line, the image of what is not found.
    images: Vec<Vec<Elem>>,
}

impl<'a> Search<'a> {
    fn new(part: &'a Part, sequence: &Sequence) -> Self {
        let component = Component::new(Monomials::of(part, Grade::total(part.degree)), sequence);
        Self { part, found: Sparse::zero(sequence.variables()), degree: part.degree, component, images: Vec::new() }
    }

    /// Takes the images on the last lines, and says whether all components are found.
    fn advance(
        &mut self,
        ring: &DenseRing,
        sequence: &Sequence,
        lines: &[Line],
        images: Vec<Vec<Elem>>,
    ) -> Result<bool, Cause> {
        for (image, line) in images.iter().zip(&lines[self.images.len()..]) {
            self.images.push(ring.sub(image, &line.restrict(ring, &self.found, self.part.degree)));
        }
        loop {
            for image in &self.images[self.component.len()..] {
                self.component.push(sequence, image.get(self.degree).copied().unwrap_or(Elem::ZERO));
            }
            let Some(terms) = self.component.solve(ring, sequence)? else { return Ok(false) };
            self.found = self.found.add(&terms, ring.field());
            if self.degree == 0 {
                return Ok(true);
            }
            for (image, line) in self.images.iter_mut().zip(lines).filter(|_| !terms.is_empty()) {
                *image = ring.sub(image, &line.restrict(ring, &terms, self.degree));
            }
            self.degree -= 1;
            self.component = Component::new(Monomials::of(self.part, Grade::total(self.degree)), sequence);
        }
    }
}
