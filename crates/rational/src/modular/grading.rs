//! Choosing the rays, and finding which components the last parts have on them.
//!
//! A ray scales all variables by `z`, or all but a fixed one. It shows a fraction only up to a
//! common factor, so one component has to be found by dearer means; the best rays have a small one.

use crate::failure::Failure;
use crate::line::{Fraction, Line};
use crate::outline::Part;
use crate::prober::Prober;
use crate::sample::Sampler;
use crate::terms::{Grade, Monomials};
use probing::Cause;
use std::cmp::Reverse;
use zp::Elem;

/// A component with no more monomials than this costs less than trying other rays.
const FEW_MONOMIALS: u64 = 8;
/// The most variables that are tried as the fixed one.
const TRIED_VARIABLES: usize = 4;

/// The components above and below the line that are not zero, each with its power of `z` in the fraction on a ray.
pub(super) type Components = [Vec<(usize, Monomials)>; 2];

pub(super) struct Grading {
    pub(super) fixed: Option<usize>,
    /// For each of the outputs.
    pub(super) components: Vec<Components>,
}

/// The ray that has this point at `z = 1`.
pub(super) fn ray(point: &[Elem], fixed: Option<usize>) -> Line {
    let mut line = Line { origin: vec![Elem::ZERO; point.len()], direction: point.to_vec() };
    if let Some(v) = fixed {
        std::mem::swap(&mut line.origin[v], &mut line.direction[v]);
    }
    line
}

/// The last part of an output above the line, and the last below it.
pub(super) fn last_parts(sampler: Sampler, output: usize) -> [Option<usize>; 2] {
    let rest = sampler.rest(output);
    [1, -1].map(|sign| rest.iter().find(|power| power.1 == sign).map(|power| power.0))
}

impl Grading {
    pub(super) fn choose(prober: &mut Prober, sampler: Sampler, outputs: &[usize]) -> Result<Self, Failure> {
        let (field, variables) = (sampler.known.field(), prober.source.variables());
        let one = Part { degrees: vec![0; variables], ..Part::default() };
        let part = |index: Option<usize>| index.map_or(&one, |index| &sampler.outline.parts[index]);
        let parts = Vec::from_iter(outputs.iter().map(|&output| last_parts(sampler, output).map(part)));
        let enough = outputs.iter().map(|&output| sampler.order(output).1 + 1).max().unwrap_or(0);

        let line = ray(&prober.point(field), None);
        let whole = sampler.explore(prober, vec![line], outputs, enough)?.remove(0);
        let grading = |fixed: Option<usize>, on_ray: &[Fraction], shifted: Option<&[Fraction]>| {
            let of_output = |i: usize| {
                let side = |s: usize| {
                    let highest = shifted.map_or(Some(parts[i][s].degree), |f| f[i][s].len().checked_sub(1))?;
                    components(parts[i][s], fixed, &on_ray[i][s], highest, &whole[i][s])
                };
                side(0).zip(side(1)).map(Components::from).ok_or(Failure::of(outputs[i])(Cause::SingularImage))
            };
            Ok::<_, Failure>(Self { fixed, components: (0..outputs.len()).map(of_output).collect::<Result<_, _>>()? })
        };
        let mut best = grading(None, &whole, None)?;

        let mut order = Vec::from_iter(0..variables);
        order.sort_by_cached_key(|&v| Reverse(parts.iter().flatten().map(|part| part.degrees[v]).sum::<u32>()));
        for v in order.into_iter().take(TRIED_VARIABLES) {
            if best.cost() <= FEW_MONOMIALS {
                break;
            }
            let line = ray(&prober.point(field), Some(v));
            let shifted = Line { origin: prober.point(field), direction: line.direction.clone() };
            let fractions = sampler.explore(prober, vec![line, shifted], outputs, enough)?;
            let other = grading(Some(v), &fractions[0], Some(&fractions[1]))?;
            if other.cost() < best.cost() {
                best = other;
            }
        }
        Ok(best)
    }

    /// The monomials that the smallest component may have, in the worst output.
    fn cost(&self) -> u64 {
        let smallest = |sides: &Components| sides.iter().flatten().map(|(_, monomials)| monomials.count()).min();
        self.components.iter().filter_map(smallest).max().unwrap_or(0)
    }
}

/// The components of a part, from its side of the fraction `on_ray`, which has lost some power of `z`.
/// `highest` is the weight of its highest component, and `whole` is its side with no variable fixed.
fn components(
    part: &Part,
    fixed: Option<usize>,
    on_ray: &[Elem],
    highest: usize,
    whole: &[Elem],
) -> Option<Vec<(usize, Monomials)>> {
    let lost = highest.checked_sub(on_ray.len().checked_sub(1)?)?;
    let spread = whole.len() - 1 - whole.iter().position(|c| !c.is_zero())?;
    let totals = part.degree.checked_sub(spread)?..=part.degree;
    let component = |power| (power, Monomials::of(part, Grade { weight: power + lost, fixed, totals: totals.clone() }));
    Some((0..on_ray.len()).filter(|&power| !on_ray[power].is_zero()).map(component).collect())
}
