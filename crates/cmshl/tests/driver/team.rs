//! Threads that stand for the processes of a cluster.

use cmshl::{Exchange, Executor};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};

pub struct Member {
    rank: usize,
    to: Vec<Sender<Vec<u64>>>,
    from: Vec<Mutex<Receiver<Vec<u64>>>>,
}

impl Exchange for Member {
    fn rank(&self) -> usize {
        self.rank
    }

    fn all_to_all(&self, outgoing: Vec<Vec<u64>>) -> Vec<Vec<u64>> {
        self.to.iter().zip(outgoing).for_each(|(to, words)| to.send(words).expect("a member has left early"));
        self.from.iter().map(|from| from.lock().unwrap().recv().expect("a member has left early")).collect()
    }

    fn least_share(&self) -> usize {
        20
    }
}

impl Executor for Member {
    fn ranks(&self) -> usize {
        self.to.len()
    }

    fn run(&self, costs: &[u64], job: &(dyn Fn(usize) -> Vec<u64> + Sync)) -> Vec<Vec<u64>> {
        let mut results = Vec::new();
        for first in (0..costs.len()).step_by(self.ranks()) {
            let own = if first + self.rank < costs.len() { job(first + self.rank) } else { Vec::new() };
            results.extend(self.all_to_all(vec![own; self.ranks()]));
        }
        results.truncate(costs.len());
        results
    }

    fn exchange(&self) -> Option<&dyn Exchange> {
        Some(self)
    }
}

/// What each of so many members gives. If one panics, the others do too, rather than wait.
pub fn run<T: Send>(ranks: usize, work: impl Fn(&Member) -> T + Sync) -> Vec<T> {
    let mut members = Vec::from_iter((0..ranks).map(|rank| Member { rank, to: Vec::new(), from: Vec::new() }));
    for (sender, receiver) in (0..ranks * ranks).map(|pair| (pair / ranks, pair % ranks)) {
        let (to, from) = channel();
        members[sender].to.push(to);
        members[receiver].from.push(Mutex::new(from));
    }
    std::thread::scope(|scope| {
        let work = &work;
        let threads = Vec::from_iter(members.into_iter().map(|member| scope.spawn(move || work(&member))));
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
