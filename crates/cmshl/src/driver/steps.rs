//! Runs that lead up to a box, for the operations. Each is a [step](Options::step).

use super::assemble;
use super::pieces::Pieces;
use super::session::Session;
use crate::api::{Error, Options};
use crate::run::{Run, Stop};
use crate::state::Finished;
use crate::strategy::piece::{ATTEMPTS, Task};
use blackbox::{BlackBox, Piece, Split};
use num_rational::BigRational;
use poly::{Int, Sparse};
use probing::Report;

/// Does work that factors nothing, on boxes in so many variables. Bad luck is retried.
pub(crate) fn inspect<T>(
    variables: usize,
    options: &Options,
    mut work: impl FnMut(&mut Run) -> Result<T, Stop>,
) -> Result<(T, Report), Error> {
    let nothing = Sparse::<Int>::zero(variables);
    Session::run(&nothing, &options.step(), "an operation", 1.0, |session| {
        let pieces = Pieces::new(session, &nothing, &[], 0.0)?;
        pieces.on_whole(session, |run| run.retry(&nothing, ATTEMPTS, |run, _| work(run)))
    })
}

/// The factors over the rationals of each piece of `whole` that has a task; or without tasks, of each that is small.
pub(crate) fn solve(
    whole: &dyn BlackBox,
    pieces: &[Piece],
    tasks: Option<&[Option<Task>]>,
    options: &Options,
) -> Result<(Vec<Option<Finished>>, Report), Error> {
    let goal = if tasks.is_some() { "common factors" } else { "small factors" };
    Session::run(whole, &Options { field: None, ..options.step() }, goal, 0.0, |session| {
        let mut pieces = Pieces::new(session, whole, pieces, 1.0)?;
        match tasks {
            Some(tasks) => pieces.solve(session, tasks)?,
            None => pieces.solve_small(session)?,
        }
        Ok(pieces.take_finished(session))
    })
}

/// The constant of a split times the powers of a number for each piece, within the limit on a content.
pub(crate) fn power_product(split: &Split, numbers: &[BigRational]) -> Result<BigRational, Error> {
    assemble::content(split, &Vec::from_iter(numbers))
}
