//! A run whose terms are in shares: its checkpoints, and its result on the way to the leader.
//!
//! Only the leader touches files, and it holds no more than one other share of a checkpoint at a time.

use crate::failure::Failure;
use crate::store::Store;
use crate::team::Messages;
use cmshl::{Checkpoint, Executor};
use interpreter::Outcome;
use std::io::{self, Write};
use syntax::Spell;

/// Saves the checkpoint that each process has just taken. `store` is the leader's.
pub fn save(messages: Messages, store: Option<&Store>, own: &Checkpoint) -> Result<(), Failure> {
    let mut outcome = Ok(());
    for rank in 1..messages.ranks() {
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
    let (rank, ranks) = messages.map_or((0, 1), |messages| (messages.rank(), messages.ranks()));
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

    /// For the leader: has all processes `render` the result together, and gets the text.
    pub fn lead(self, out: &mut dyn Write, render: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        self.messages.announce(&[1]);
        let mut out = ToTheEnd { out, outcome: Ok(()) };
        render(&mut out).and(out.outcome)
    }

    /// For the leader: lets the others go.
    pub fn dismiss(self) {
        self.messages.announce(&[]);
    }

    /// For the others: renders the result into nothing whenever the leader does.
    pub fn follow(self, render: impl Fn(&mut dyn Write) -> io::Result<()>) {
        while !self.messages.announce(&[]).is_empty() {
            render(&mut io::sink()).expect("a sink takes everything");
        }
    }

    /// Within a rendering: each process spells some of the terms of a factor, and the leader writes all.
    pub fn write_terms(self, answer: usize, factor: usize, out: &mut dyn Write, spell: Spell) -> io::Result<()> {
        let share = self.outcome.answers[answer].factors[factor].terms.as_ref().expect("a share has terms");
        for (before, run) in cmshl::terms_in_order(share, self.executor) {
            self.messages.collect(spell(before, &run)).iter().try_for_each(|text| out.write_all(text))?;
        }
        Ok(())
    }
}

/// The others go through all runs, so the leader must too: this keeps the first error for later, and then writes no more.
struct ToTheEnd<'a> {
    out: &'a mut dyn Write,
    outcome: io::Result<()>,
}

impl Write for ToTheEnd<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.outcome.is_ok() {
            self.outcome = self.out.write_all(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.outcome.is_ok() {
            self.outcome = self.out.flush();
        }
        Ok(())
    }
}
