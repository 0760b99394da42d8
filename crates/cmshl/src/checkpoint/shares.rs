//! From the states of some processes to that of one among another number.
//!
//! Any partition of the terms will do, except within a step or an interpolation. So a process adds up
//! the shares that fall to it, and starts those again.

use crate::api::Error;
use crate::state::{Finished, Modular, Powers, Residues, Resume, Snapshot};
use poly::{Integers, Sparse};

type State = Snapshot<Finished, Resume>;

pub(super) fn join(
    shares: impl Iterator<Item = Result<State, Error>>,
    rank: usize,
    ranks: usize,
) -> Result<State, Error> {
    let foreign = || Error::BadCheckpoint("its shares are not those of one state".into());
    let (mut joined, mut indices) = (None::<State>, Vec::new());
    for share in shares {
        let mut share = share?;
        let (index, _) = share.share.ok_or_else(foreign)?;
        if index % ranks == rank {
            indices.push(index);
        } else {
            clear(&mut share);
        }
        // The step in progress is that of the first share of its own.
        if let Some(joined) = joined.as_mut().filter(|_| indices == [index]) {
            std::mem::swap(joined, &mut share);
        }
        match &mut joined {
            Some(joined) => add(joined, share).ok_or_else(foreign)?,
            None => joined = Some(share),
        }
    }
    let (mut joined, count) =
        joined.and_then(|state| state.share.map(|(_, count)| (state, count))).ok_or_else(foreign)?;
    indices.sort_unstable();
    if !indices.into_iter().eq((rank..count).step_by(ranks)) {
        return Err(Error::BadCheckpoint("one of its shares is missing".into()));
    }
    if ranks != count {
        joined.unfinished.iter_mut().for_each(|(_, resume)| forget_the_step(resume));
    }
    joined.share = Some((rank, ranks));
    if ranks == 1 {
        make_whole(&mut joined);
    }
    Ok(joined)
}

/// The factors that are in shares.
fn shared_factors(state: &mut State) -> impl Iterator<Item = &mut Powers> {
    let finished =
        state.finished.iter_mut().filter(|(_, result)| result.in_shares).map(|(_, result)| &mut result.factors);
    let known = state.unfinished.iter_mut().filter_map(|(_, resume)| resume.known.as_mut());
    finished.chain(known.filter(|known| known.in_shares).map(|known| &mut known.factors))
}

fn shared_residues(state: &mut State) -> impl Iterator<Item = &mut Residues> {
    let levels = state.unfinished.iter_mut().filter_map(|(_, resume)| resume.level.as_mut());
    levels.map(|level| &mut level.residues).filter(|residues| residues.in_shares)
}

fn shared_liftings(state: &mut State) -> impl Iterator<Item = &mut hensel::state::Lifting> {
    state.unfinished.iter_mut().filter_map(|(_, resume)| match &mut resume.modular {
        Some((_, Modular::Lifting(lifting, _))) if lifting.in_shares => Some(&mut **lifting),
        _ => None,
    })
}

fn shared_coefficients(state: &mut State) -> impl Iterator<Item = &mut hensel::state::Coefficient> {
    shared_liftings(state).flat_map(|lifting| &mut lifting.factors).flat_map(|factor| &mut factor.coefficients)
}

/// Leaves an empty share.
fn clear(state: &mut State) {
    shared_factors(state).flatten().for_each(|(f, _)| *f = Sparse::zero(f.variables()));
    for residues in shared_residues(state) {
        residues.first.iter_mut().for_each(|f| *f = Sparse::zero(f.variables()));
        residues.later.iter_mut().flatten().for_each(Vec::clear);
    }
    shared_coefficients(state).for_each(|c| (c.monomials, c.values) = Default::default());
}

/// `None` unless both are shares of one state.
fn add(state: &mut State, mut other: State) -> Option<()> {
    let outline = |state: &State| (state.header.seed, state.probes, state.share.map(|(_, count)| count));
    (outline(state) == outline(&other)).then_some(())?;
    for ((f, _), (g, _)) in shared_factors(state).flatten().zip(shared_factors(&mut other).flatten()) {
        *f = f.add(g, &Integers);
    }
    for (residues, theirs) in shared_residues(state).zip(shared_residues(&mut other)) {
        add_residues(residues, theirs)?;
    }
    for (own, theirs) in shared_coefficients(state).zip(shared_coefficients(&mut other)) {
        own.monomials.append(&mut theirs.monomials);
        own.values.append(&mut theirs.values);
    }
    Some(())
}

fn add_residues(residues: &mut Residues, theirs: &Residues) -> Option<()> {
    (residues.primes == theirs.primes && residues.first.len() == theirs.first.len()).then_some(())?;
    for (index, (first, their_first)) in residues.first.iter_mut().zip(&theirs.first).enumerate() {
        for ((later, their_later), field) in residues.later.iter_mut().zip(&theirs.later).zip(&theirs.primes[1..]) {
            let [own, other] = [(&*first, &*later), (their_first, their_later)].map(|(f, values)| {
                Sparse::from_packed(f.layout(), f.monomials().to_vec(), values[index].clone(), field)
            });
            later[index] = own.add(&other, field).into_parts().2;
        }
        *first = first.add(their_first, &Integers);
    }
    Some(())
}

fn forget_the_step(resume: &mut Resume) {
    match &mut resume.modular {
        Some((_, Modular::Lifting(lifting, step))) if lifting.in_shares => *step = None,
        Some((_, Modular::Interpolation(state))) if state.parts.is_some() => resume.modular = None,
        _ => {}
    }
}

/// For the one process that has all shares.
fn make_whole(state: &mut State) {
    state.share = None;
    shared_residues(state).for_each(|residues| residues.in_shares = false);
    shared_liftings(state).for_each(|lifting| lifting.in_shares = false);
    state.finished.iter_mut().for_each(|(_, result)| result.in_shares = false);
    state
        .unfinished
        .iter_mut()
        .filter_map(|(_, resume)| resume.known.as_mut())
        .for_each(|known| known.in_shares = false);
}
