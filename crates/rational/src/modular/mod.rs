//! The unknown parts modulo one prime.

mod frame;
mod grading;
mod linear;
mod pencil;
mod rays;
pub(crate) mod split;

use crate::failure::Failure;
use crate::outline::{Known, Outline};
use crate::prober::Prober;
use crate::terms::Sequence;
use frame::Frame;

/// All parts modulo a new prime. The first prime also shows their degrees, and which are the same.
pub(crate) fn parts(prober: &mut Prober, outline: &mut Outline, is_first: bool) -> Result<Known, Failure> {
    let (field, variables) = (prober.prime(is_first), prober.source.variables());
    let mut known = Known::new(outline, field, prober.context.rng);
    let mut frame = Frame::measure(prober, outline, &known, is_first)?;
    if is_first {
        frame.identify(outline, &mut known);
    }
    frame.give_linear_parts(outline, &mut known);

    let sequence = if is_first {
        let unknown = || outline.parts.iter().zip(&known.parts).filter(|(_, terms)| terms.is_none());
        let highest = |v: usize| unknown().map(|(part, _)| part.degrees[v]).max().unwrap_or(0);
        Sequence::naming(prober.context, field, &Vec::from_iter((0..variables).map(highest)))
    } else {
        Sequence::plain(prober.context, field, variables)
    };
    pencil::find_inner_parts(prober, outline, &mut known, &frame, &sequence)?;
    rays::find_last_parts(prober, outline, &mut known, &sequence)?;
    Ok(known)
}
