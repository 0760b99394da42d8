//! Messages between the leader and the other processes, from within a run.

use cmshl::Executor;
use probing::Peers;

/// All processes must call each method at the same place.
#[derive(Clone, Copy)]
pub struct Messages<'a>(Peers<'a>);

impl<'a> Messages<'a> {
    /// `None` for a process alone.
    pub fn of(executor: Option<&'a dyn Executor>) -> Option<Self> {
        Some(Peers::of(executor)).filter(|peers| !peers.is_alone()).map(Self)
    }

    pub fn rank(self) -> usize {
        self.0.rank()
    }

    pub fn ranks(self) -> usize {
        self.0.ranks()
    }

    /// The leader's words, on every process.
    pub fn announce(self, words: &[u64]) -> Vec<u64> {
        let own = if self.rank() == 0 { words } else { &[] };
        self.0.gather(own.to_vec()).swap_remove(0)
    }

    /// The bytes of process `from`, on process `to`; and none on the others.
    pub fn pass(self, from: usize, to: usize, bytes: &[u8]) -> Vec<u8> {
        let own = if self.rank() == from { bytes } else { &[] };
        self.send(to, own.to_vec()).swap_remove(from)
    }

    /// The bytes of each process, on the leader; and none on the others.
    pub fn collect(self, bytes: Vec<u8>) -> Vec<Vec<u8>> {
        self.send(0, bytes)
    }

    /// What each process has sent to this one.
    fn send(self, to: usize, bytes: Vec<u8>) -> Vec<Vec<u8>> {
        let mut outgoing = vec![Vec::new(); self.ranks()];
        outgoing[to] = bytes;
        self.0.all_to_all(outgoing)
    }
}
