//! Messages between the leader and the other processes, from within a run.

use cmshl::{Exchange, Executor};

/// All processes must call each method at the same place.
#[derive(Clone, Copy)]
pub struct Messages<'a> {
    exchange: &'a dyn Exchange,
    pub ranks: usize,
}

impl<'a> Messages<'a> {
    /// `None` for a process alone.
    pub fn of(executor: Option<&'a dyn Executor>) -> Option<Self> {
        let executor = executor.filter(|executor| executor.ranks() > 1)?;
        Some(Self { exchange: executor.exchange()?, ranks: executor.ranks() })
    }

    pub fn rank(self) -> usize {
        self.exchange.rank()
    }

    /// The leader's words, on every process.
    pub fn announce(self, words: &[u64]) -> Vec<u64> {
        let own = if self.rank() == 0 { words } else { &[] };
        self.exchange.all_to_all(vec![own.to_vec(); self.ranks]).swap_remove(0)
    }

    /// The bytes of process `from`, on process `to`; and none on the others.
    pub fn pass(self, from: usize, to: usize, bytes: &[u8]) -> Vec<u8> {
        let mut outgoing = vec![Vec::new(); self.ranks];
        if self.rank() == from {
            let word = |chunk: &[u8]| chunk.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
            outgoing[to] = bytes.chunks(8).map(word).chain([bytes.len() as u64]).collect();
        }
        let mut words = self.exchange.all_to_all(outgoing).swap_remove(from);
        let len = words.pop().unwrap_or(0) as usize;
        words.into_iter().flat_map(u64::to_le_bytes).take(len).collect()
    }
}
