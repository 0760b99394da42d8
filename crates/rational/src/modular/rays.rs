//! The last part above the line and the last below it, from rays.
//!
//! On a ray, each coefficient of the fraction is the value of one component. Each probe gives one linear
//! equation in those, and a component that is found needs no more. Until the first is found, nothing fixes
//! the common scale; a *bridge*, a line from one fixed point to the ray, does that in its place.

use super::grading::{self, Components, Grading};
use super::linear;
use crate::failure::Failure;
use crate::line::Line;
use crate::outline::{Known, Outline};
use crate::prober::Prober;
use crate::sample::{Column, Sample, Sampler};
use crate::terms::{Component, Monomials, Sequence};
use poly::{DenseRing, Sparse};
use probing::Cause;
use zp::{Elem, Field};

/// Finds all parts that are left.
pub(super) fn find_last_parts(
    prober: &mut Prober,
    outline: &Outline,
    known: &mut Known,
    sequence: &Sequence,
) -> Result<(), Failure> {
    let sampler = Sampler { outline, known };
    let outputs = Vec::from_iter((0..outline.powers.len()).filter(|&output| !sampler.rest(output).is_empty()));
    if outputs.is_empty() {
        return Ok(());
    }
    let Grading { fixed, components } = Grading::choose(prober, sampler, &outputs)?;
    let start = |(&output, components)| Search::new(known.field(), sequence, output, components);
    let mut searches = Vec::from_iter(outputs.iter().zip(components).map(start));
    let rays = Rays { sampler, sequence, fixed, pier: prober.point(known.field()) };

    let mut taken = 0;
    while searches.iter().any(|search| !search.sought.is_empty()) {
        taken += rays.batch(prober, searches.iter_mut().filter(|search| !search.sought.is_empty()).collect(), taken)?;
        let terms = searches.iter().flat_map(|search| &search.found).map(|(_, terms)| terms.len()).sum::<usize>();
        let values = searches.iter().flat_map(|search| &search.sought).map(|(_, component)| component.len());
        // A recurrence and its spare are together as long as the values.
        prober.account(known.terms() + terms, 2 * (values.sum::<usize>() + terms))?;
    }

    let (field, parts) = (*known.field(), Vec::from_iter(outputs.iter().map(|&o| grading::last_parts(sampler, o))));
    for (search, parts) in searches.into_iter().zip(parts) {
        for (side, part) in parts.into_iter().enumerate() {
            let components = search.found.iter().filter(|(place, _)| place.side == side).map(|(_, terms)| terms);
            if let Some(part) = part {
                known.parts[part].get_or_insert_with(|| Sparse::sum(sequence.variables(), components, &field));
            }
        }
    }
    Ok(())
}

struct Rays<'a> {
    sampler: Sampler<'a>,
    sequence: &'a Sequence,
    fixed: Option<usize>,
    /// Where all bridges start.
    pier: Vec<Elem>,
}

impl Rays<'_> {
    /// Advances the searches by the rays that follow so many, and says how many those were.
    fn batch(&self, prober: &mut Prober, searches: Vec<&mut Search>, taken: usize) -> Result<usize, Failure> {
        let (Self { sampler, sequence, .. }, ring) = (self, &self.sampler.known.ring);
        let on_ray = Vec::from_iter(searches.iter().map(|search| (search.output, search.probes())));
        let afloat = searches.iter().filter(|search| search.found.is_empty());
        let on_bridge = Vec::from_iter(afloat.map(|search| sampler.order(search.output)));
        let longest = |orders: &[(usize, usize)]| orders.iter().map(|order| order.1).max().unwrap_or(0);
        let count = prober.lines_in_batch(taken, longest(&on_ray) + longest(&on_bridge));

        let points = Vec::from_iter((taken..taken + count).map(|step| sequence.point(step)));
        let ray = |point: &Vec<Elem>| Sample::new(grading::ray(point, self.fixed), on_ray.clone());
        let bridge = |point: &Vec<Elem>| {
            let direction = point.iter().zip(&self.pier).map(|(&to, &from)| ring.field().sub(to, from)).collect();
            Sample::new(Line { origin: self.pier.clone(), direction }, on_bridge.clone())
        };
        let mut samples = Vec::from_iter(points.iter().map(ray).chain(points.iter().map(bridge)));
        sampler.fill(prober, &mut samples)?;
        let (rays, bridges) = samples.split_at(count);

        prober.each(Vec::from_iter(searches.into_iter().enumerate()), |(index, search)| {
            let (unlucky, bridged) =
                (Failure::of(search.output), on_bridge.binary_search_by_key(&search.output, |o| o.0));
            for ((point, ray), bridge) in points.iter().zip(rays).zip(bridges) {
                let scale = bridged.ok().map(|column| self.denominator(&bridge.columns[column])).transpose()?;
                search.take(ring.field(), sequence, point, &ray.columns[index], scale).map_err(unlucky)?;
            }
            search.solve(ring, sequence).map_err(unlucky)
        })?;
        Ok(count)
    }

    /// The denominator at the end of a bridge, over that at the pier.
    fn denominator(&self, bridge: &Column) -> Result<Elem, Failure> {
        let (ring, [_, denominator]) = (&self.sampler.known.ring, self.sampler.fraction(bridge)?);
        let ratio = ring.field().div(ring.evaluate(&denominator, ring.field().one()), denominator[0]);
        ratio.ok_or(Failure::of(bridge.output)(Cause::SingularImage))
    }
}

/// Where a component stands in the fraction on a ray.
#[derive(Clone, Copy)]
struct Place {
    /// Zero above the line, and one below it.
    side: usize,
    power: usize,
}

impl Place {
    /// Its factor in the equation `numerator - value * denominator = 0`.
    fn weight(self, field: &Field, node: Elem, value: Elem) -> Elem {
        let power = field.pow(node, self.power as u64);
        if self.side == 0 { power } else { field.neg(field.mul(power, value)) }
    }
}

/// The search for the last parts of one output.
struct Search {
    output: usize,
    found: Vec<(Place, Sparse<Elem>)>,
    sought: Vec<(Place, Component)>,
}

impl Search {
    fn new(field: &Field, sequence: &Sequence, output: usize, components: Components) -> Self {
        let place = |(side, all): (usize, Vec<_>)| all.into_iter().map(move |(power, m)| (Place { side, power }, m));
        let mut all: Vec<(Place, Monomials)> = components.into_iter().enumerate().flat_map(place).collect();
        // A component that can only be one monomial fixes the scale for nothing.
        let single = all.iter().rposition(|(_, monomials)| monomials.count() == 1).map(|index| all.remove(index));
        let monomial = |exponents| Sparse::from_terms(sequence.variables(), [(exponents, field.one())], field);
        let found = Vec::from_iter(single.map(|(place, monomials)| (place, monomial(monomials.list().remove(0)))));
        let sought = all.into_iter().map(|(place, monomials)| (place, Component::new(monomials, sequence))).collect();
        Self { output, found, sought }
    }

    /// On each ray. A bridge gives one equation.
    fn probes(&self) -> usize {
        self.sought.len() - usize::from(self.found.is_empty())
    }

    /// Takes the values on the ray through a point, and the denominator there if a bridge has given it.
    fn take(
        &mut self,
        field: &Field,
        sequence: &Sequence,
        point: &[Elem],
        ray: &Column,
        denominator: Option<Elem>,
    ) -> Result<(), Cause> {
        let found = Vec::from_iter(self.found.iter().map(|(_, terms)| terms.evaluate(field, point)));
        let places = || self.sought.iter().map(|&(place, _)| place);
        let equation = |(&node, &value): (&Elem, &Elem)| {
            let known = field.sum_of_products(found.len(), |i| (self.found[i].0.weight(field, node, value), found[i]));
            places().map(|place| place.weight(field, node, value)).chain([field.neg(known)]).collect()
        };
        let bridge = |value| places().map(|place| field.from_u64(place.side as u64)).chain([value]).collect();
        let rows = ray.nodes.iter().zip(&ray.values).map(equation).chain(denominator.map(bridge)).collect();
        let values = linear::solve(field, rows).ok_or(Cause::SingularImage)?;
        self.sought.iter_mut().zip(values).for_each(|((_, component), value)| component.push(sequence, value));
        Ok(())
    }

    /// Moves the components that have values enough to those found.
    fn solve(&mut self, ring: &DenseRing, sequence: &Sequence) -> Result<(), Cause> {
        for (place, mut component) in std::mem::take(&mut self.sought) {
            match component.solve(ring, sequence)? {
                Some(terms) => self.found.push((place, terms)),
                None => self.sought.push((place, component)),
            }
        }
        Ok(())
    }
}
