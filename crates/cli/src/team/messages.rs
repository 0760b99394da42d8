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
        self.send(to, (self.rank() == from).then_some(bytes)).swap_remove(from).bytes().to_vec()
    }

    /// The bytes of each process, on the leader; and empty ones on the others.
    pub fn collect(self, bytes: &[u8]) -> Vec<Packet> {
        self.send(0, Some(bytes))
    }

    /// What each process has sent to this one.
    fn send(self, to: usize, bytes: Option<&[u8]>) -> Vec<Packet> {
        let mut outgoing = vec![Vec::new(); self.ranks];
        outgoing[to] = bytes.map_or(Vec::new(), |bytes| Packet::of(bytes).0);
        self.exchange.all_to_all(outgoing).into_iter().map(Packet).collect()
    }
}

/// Bytes as they travel: in words, followed by their number. No words are no bytes.
pub struct Packet(Vec<u64>);

impl Packet {
    fn of(bytes: &[u8]) -> Self {
        let mut words = vec![0; bytes.len().div_ceil(8) + 1];
        bytemuck::cast_slice_mut(&mut words)[..bytes.len()].copy_from_slice(bytes);
        words[bytes.len().div_ceil(8)] = bytes.len() as u64;
        Self(words)
    }

    pub fn bytes(&self) -> &[u8] {
        self.0.split_last().map_or(&[], |(&len, words)| &bytemuck::cast_slice(words)[..len as usize])
    }
}
