//! The factors that some pieces have, ready to be tried on the others.

use crate::inspect::survey;
use crate::run::{Run, Stop};
use crate::state::{Finished, Powers};
use blackbox::Piece;
use poly::DenseRing;
use std::collections::{HashMap, HashSet, hash_map};
use zp::Elem;

/// A factor, known by its line in its first variable through the pool's point.
struct Entry {
    piece: usize,
    index: usize,
    /// The variables of the whole box that it has.
    variables: Vec<usize>,
    line: Vec<Elem>,
}

pub(super) struct Pool {
    ring: DenseRing,
    point: Vec<Elem>,
    entries: Vec<Entry>,
    seen: HashSet<(usize, Vec<Elem>)>,
    /// Whether each piece's factors have been added.
    added: Vec<bool>,
}

impl Pool {
    pub(super) fn new(run: &mut Run, variables: usize, pieces: usize) -> Self {
        let field = run.working_prime();
        let point = run.point(&field, variables);
        Self {
            ring: DenseRing::new(field),
            point,
            entries: Vec::new(),
            seen: HashSet::new(),
            added: vec![false; pieces],
        }
    }

    fn point_of(&self, piece: &Piece) -> Vec<Elem> {
        piece.variables.iter().map(|&v| self.point[v]).collect()
    }

    /// Takes in the factors of the pieces that have been finished since the last call.
    pub(super) fn update(&mut self, pieces: &[Piece], finished: &[Option<Finished>]) {
        for (piece, finished) in finished.iter().enumerate().filter_map(|(i, f)| Some((i, f.as_ref()?))) {
            if std::mem::replace(&mut self.added[piece], true) || finished.in_shares {
                continue;
            }
            let point = self.point_of(&pieces[piece]);
            for (index, (factor, _)) in finished.factors.iter().enumerate().filter(|(_, (f, _))| f.len() > 1) {
                let own = Vec::from_iter(factor.layout().slots().iter().map(|slot| slot.variable()));
                let line = self.ring.monic(&factor.restrict(self.ring.field(), &point, own[0]));
                let variables = Vec::from_iter(own.into_iter().map(|v| pieces[piece].variables[v]));
                if line.len() > 1 && self.seen.insert((variables[0], line.clone())) {
                    self.entries.push(Entry { piece, index, variables, line });
                }
            }
        }
    }

    /// The factors that seem to divide the piece with this index, in its variables.
    pub(super) fn divisors(
        &self,
        run: &mut Run,
        pieces: &[Piece],
        finished: &[Option<Finished>],
        index: usize,
    ) -> Result<Powers, Stop> {
        let (piece, mut lines, mut found) = (&pieces[index], HashMap::new(), Powers::new());
        let (prepared, point, bounds) = (piece.part.prepare(&self.ring), self.point_of(piece), piece.part.bounds());
        let place = |v: usize| piece.variables.binary_search(&v).ok();
        for entry in self.entries.iter().filter(|entry| entry.variables.iter().all(|&v| place(v).is_some())) {
            let x = place(entry.variables[0]).expect("it has them all");
            let line = match lines.entry(x) {
                hash_map::Entry::Occupied(known) => known.into_mut(),
                hash_map::Entry::Vacant(room) => {
                    let bound = bounds.as_ref().map(|bounds| bounds.degrees[x]);
                    room.insert(survey::line(run, &*prepared, &point, x, bound)?.unwrap_or_default())
                }
            };
            let mut multiplicity = 0;
            while let Some((quotient, _)) =
                Some(self.ring.div_rem(line, &entry.line)).filter(|(q, r)| !q.is_empty() && r.is_empty())
            {
                (*line, multiplicity) = (quotient, multiplicity + 1);
            }
            if let Some(finished) = finished[entry.piece].as_ref().filter(|_| multiplicity > 0) {
                let name = |v: usize| place(pieces[entry.piece].variables[v]).expect("it has them all");
                found.push((finished.factors[entry.index].0.clone().rename(piece.variables.len(), name), multiplicity));
            }
        }
        Ok(found)
    }
}
