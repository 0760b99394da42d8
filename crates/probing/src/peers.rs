//! The processes that hold a polynomial between them, each a *share* of its terms.

use crate::{Exchange, Executor, Stop, Wire};
use zp::{Elem, Field};

/// Some processes that can send each other messages. All must call the methods at the same places.
///
/// The default is one process alone, for which they cost nothing. So code is written once, for shares,
/// and a whole polynomial is the share of one process.
#[derive(Clone, Copy, Default)]
pub struct Peers<'a>(Option<(&'a dyn Exchange, usize)>);

impl<'a> Peers<'a> {
    /// One process alone.
    pub const ALONE: Self = Self(None);

    /// The processes of an executor, if there are several and they can send messages.
    pub fn of(executor: Option<&'a dyn Executor>) -> Self {
        Self(
            executor
                .and_then(|executor| Some((executor.exchange()?, executor.ranks())))
                .filter(|&(_, ranks)| ranks > 1),
        )
    }

    /// These processes if `in_shares`, and otherwise this one alone.
    #[must_use]
    pub fn when(self, in_shares: bool) -> Self {
        if in_shares { self } else { Self::ALONE }
    }

    /// Whether there is only this process.
    pub fn is_alone(self) -> bool {
        self.0.is_none()
    }

    /// The index of this process.
    pub fn rank(self) -> usize {
        self.0.map_or(0, |(exchange, _)| exchange.rank())
    }

    /// The number of processes.
    pub fn ranks(self) -> usize {
        self.0.map_or(1, |(_, ranks)| ranks)
    }

    /// Whether so many terms are better held in shares.
    pub fn would_share(self, terms: usize) -> bool {
        self.0.is_some_and(|(exchange, ranks)| terms / ranks >= exchange.least_share())
    }

    /// Sends each process its value, and gives the value that each has sent to this one.
    pub fn all_to_all<T: Wire>(self, outgoing: Vec<T>) -> Vec<T> {
        let Some((exchange, _)) = self.0 else { return outgoing };
        let encode = |value: T| {
            let mut words = Vec::new();
            value.encode(&mut words);
            words
        };
        let incoming = exchange.all_to_all(outgoing.into_iter().map(encode).collect());
        incoming.into_iter().map(|mut words| T::decode(&mut words)).collect()
    }

    /// The value of each process, on all.
    pub fn gather<T: Wire + Clone>(self, own: T) -> Vec<T> {
        self.all_to_all(vec![own; self.ranks()])
    }

    /// The largest of the processes' numbers.
    pub fn max(self, own: usize) -> usize {
        self.gather(own).into_iter().max().unwrap_or(own)
    }

    /// Whether this is true on every process.
    pub fn all(self, own: bool) -> bool {
        self.gather(own).into_iter().all(|theirs| theirs)
    }

    /// Combines the processes' lists place by place. One that is short has default values after its end.
    pub fn combine<T: Wire + Copy + Default>(self, own: Vec<T>, both: impl Fn(T, T) -> T) -> Vec<T> {
        let merge = |mut all: Vec<T>, mut theirs: Vec<T>| {
            let len = all.len().max(theirs.len());
            [&mut all, &mut theirs].into_iter().for_each(|list| list.resize(len, T::default()));
            all.into_iter().zip(theirs).map(|(a, b)| both(a, b)).collect()
        };
        self.gather(own).into_iter().reduce(merge).unwrap_or_default()
    }

    /// The sums of the processes' residues, place by place.
    pub fn sum(self, field: &Field, own: Vec<Elem>) -> Vec<Elem> {
        self.combine(own, |a, b| field.add(a, b))
    }

    /// This process's result, if all have one.
    ///
    /// # Errors
    /// That of the first process that has none.
    pub fn agree<T>(self, own: Result<T, Stop>) -> Result<T, Stop> {
        self.gather(own.as_ref().err().cloned()).into_iter().flatten().next().map_or(own, Err)
    }

    /// Moves each term, a monomial of so many `words` and a value, to the process that `owner` names.
    /// Those that stay keep their order.
    pub fn route<T: Wire + Default>(
        self,
        words: usize,
        monomials: &mut Vec<u64>,
        values: &mut Vec<T>,
        owner: impl Fn(&[u64]) -> usize,
    ) {
        // Its own terms go into a list like the others', since a branch on the owner could not be predicted.
        let (owners, mut counts) =
            (Vec::from_iter(monomials.chunks_exact(words).map(|m| owner(m) as u32)), vec![0; self.ranks()]);
        owners.iter().for_each(|&to| counts[to as usize] += 1);
        let room = |count: usize| (Vec::with_capacity(count * words), Vec::with_capacity(count));
        let mut outgoing: Vec<(Vec<u64>, Vec<T>)> = counts.into_iter().map(room).collect();
        for ((to, monomial), value) in owners.into_iter().zip(monomials.chunks_exact(words)).zip(std::mem::take(values))
        {
            let (monomials, values) = &mut outgoing[to as usize];
            monomial.iter().for_each(|&word| monomials.push(word));
            values.push(value);
        }
        (*monomials, *values) = std::mem::take(&mut outgoing[self.rank()]);
        for (theirs, their_values) in self.all_to_all(outgoing) {
            monomials.reserve_exact(theirs.len());
            values.reserve_exact(their_values.len());
            monomials.extend(theirs);
            values.extend(their_values);
        }
    }
}
