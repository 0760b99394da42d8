//! A run whose terms are in shares: its checkpoints, and its result on the way to the leader.
//!
//! Only the leader touches files, and it holds no more than one other share at a time.

use crate::failure::Failure;
use crate::store::Store;
use crate::team::Messages;
use cmshl::{Checkpoint, Executor, Int, Sparse};
use interpreter::Outcome;

/// Saves the checkpoint that each process has just taken. `store` is the leader's.
pub fn save(messages: Messages, store: Option<&Store>, own: &Checkpoint) -> Result<(), Failure> {
    let mut outcome = Ok(());
    for rank in 1..messages.ranks {
        let share = Checkpoint::from_bytes(messages.pass(rank, 0, own.as_bytes()));
        outcome = outcome.and_then(|()| store.map_or(Ok(()), |store| store.save_share(own, rank, &share)));
    }
    outcome.and_then(|()| store.map_or(Ok(()), |store| store.save(own)))
}

/// This process's checkpoint, from `count` shares. The leader has the `first`, and the others are in its store.
pub fn load(
    messages: Option<Messages>,
    store: Option<&Store>,
    first: Checkpoint,
    count: usize,
) -> Result<Checkpoint, Failure> {
    let (rank, ranks) = messages.map_or((0, 1), |messages| (messages.rank(), messages.ranks));
    let mut own = Vec::new();
    // A process that gets no share still needs the rest of the state.
    for (index, to) in (0..count.max(ranks)).map(|index| (if index < count { index } else { 0 }, index % ranks)) {
        let share = match store {
            Some(store) if index > 0 => store.load_share(&first, index)?,
            _ => first.clone(),
        };
        let share =
            messages.map_or(share.clone(), |messages| Checkpoint::from_bytes(messages.pass(0, to, share.as_bytes())));
        own.extend((to == rank).then_some(share));
    }
    Checkpoint::from_shares(own, rank, ranks).map_err(|error| match store {
        Some(store) => store.refuse(error),
        None => Failure::of_run(error, &[]),
    })
}

/// The factors of an outcome that are in shares.
#[derive(Clone, Copy)]
pub struct Shares<'a> {
    outcome: &'a Outcome,
    executor: &'a dyn Executor,
    messages: Messages<'a>,
}

impl<'a> Shares<'a> {
    /// `None` if there are none.
    pub fn of(outcome: &'a Outcome, executor: Option<&'a dyn Executor>) -> Option<Self> {
        outcome.answers.iter().flat_map(|answer| &answer.factors).find(|factor| factor.in_shares.is_some())?;
        Some(Self { outcome, executor: executor?, messages: Messages::of(executor)? })
    }

    fn terms(self, answer: usize, factor: usize) -> impl Iterator<Item = Sparse<Int>> + use<'a> {
        let share = self.outcome.answers[answer].factors[factor].terms.as_ref();
        cmshl::terms_in_order(share.expect("a share has terms"), self.executor)
    }

    /// For the leader: the terms of one factor, in runs.
    pub fn runs(self, answer: usize, factor: usize) -> Box<dyn Iterator<Item = Sparse<Int>> + 'a> {
        self.messages.announce(&[answer as u64, factor as u64]);
        Box::new(ToTheEnd(self.terms(answer, factor)))
    }

    /// For the leader: lets the others go.
    pub fn dismiss(self) {
        self.messages.announce(&[]);
    }

    /// For the others: gives the leader whatever it asks for.
    pub fn serve(self) {
        while let [answer, factor] = self.messages.announce(&[])[..] {
            self.terms(answer as usize, factor as usize).for_each(drop);
        }
    }
}

/// The others take all runs, so the leader must too, even if it cannot write them.
struct ToTheEnd<I: Iterator>(I);

impl<I: Iterator> Iterator for ToTheEnd<I> {
    type Item = I::Item;
    fn next(&mut self) -> Option<I::Item> {
        self.0.next()
    }
}

impl<I: Iterator> Drop for ToTheEnd<I> {
    fn drop(&mut self) {
        self.0.by_ref().for_each(drop);
    }
}
