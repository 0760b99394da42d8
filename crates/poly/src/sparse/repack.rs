//! Moving packed monomials from one layout to another.

use super::CHUNK;
use crate::{Layout, Slot};
use rayon::prelude::*;

/// Moves each exponent of variable `v` to the slot of `name(v)`; those with no slot are zero.
pub(super) fn repack(from: &Layout, monomials: &[u64], to: &Layout, name: impl Fn(usize) -> usize) -> Vec<u64> {
    let moves: Vec<_> = from.slots().iter().filter_map(|slot| Some((*slot, to.slot(name(slot.variable()))?))).collect();
    let mut packed = vec![0; monomials.len() / from.words() * to.words()];
    let work = |(new, old): (&mut [u64], &[u64])| {
        if from.words() == 1 && to.words() == 1 {
            return repack_words(&moves, old, new);
        }
        for (new, old) in new.chunks_exact_mut(to.words()).zip(old.chunks_exact(from.words())) {
            moves.iter().for_each(|(source, target)| target.add(new, source.get(old)));
        }
    };
    if monomials.len() <= CHUNK {
        work((&mut packed, monomials));
    } else {
        packed.par_chunks_mut(CHUNK * to.words()).zip(monomials.par_chunks(CHUNK * from.words())).for_each(work);
    }
    packed
}

/// [`repack`] into a layout with no more words, a part at a time, so that no second copy is held.
pub(super) fn narrow(from: &Layout, mut monomials: Vec<u64>, to: &Layout) -> Vec<u64> {
    const PART: usize = 8 * CHUNK;
    let len = monomials.len() / from.words();
    if len <= PART || to.words() > from.words() {
        return repack(from, &monomials, to, |v| v);
    }
    for start in (0..len).step_by(PART) {
        let part = repack(from, &monomials[start * from.words()..len.min(start + PART) * from.words()], to, |v| v);
        monomials[start * to.words()..][..part.len()].copy_from_slice(&part);
    }
    monomials.truncate(len * to.words());
    monomials.shrink_to_fit();
    monomials
}

/// [`repack`] for monomials of one word: one slot at a time across many, which the compiler can vectorise.
fn repack_words(moves: &[(Slot, Slot)], old: &[u64], new: &mut [u64]) {
    /// Terms whose old and new words fit the first-level cache.
    const CACHED: usize = 1 << 10;
    for (new, old) in new.chunks_mut(CACHED).zip(old.chunks(CACHED)) {
        for (source, target) in moves {
            let ((_, from, bits), (_, to, _)) = (source.place(), target.place());
            new.iter_mut().zip(old).for_each(|(new, old)| *new |= (old >> from & ((1 << bits) - 1)) << to);
        }
    }
}
