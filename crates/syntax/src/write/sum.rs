//! The terms of one polynomial, formatted on all threads.

use super::base::Base;
use super::format::Format;
use super::limits::{self, Groups};
use super::spelling::{Spelling, Spellings};
use poly::{Int, Slot, Sparse};
use rayon::prelude::*;
use std::io::{self, Write};
use std::iter::repeat_n;

/// Terms in one parallel task, and tasks that are held at once.
const CHUNK: usize = 1 << 12;
const BATCH: usize = 32;
/// Powers up to this one are spelled in advance.
const TABLE: u32 = 64;

pub(super) fn write(out: &mut dyn Write, f: Base, names: &Spellings, format: Format) -> io::Result<()> {
    match f {
        Base::Whole(f) if f.is_empty() => out.write_all(b"0"),
        Base::Whole(f) => write_run(out, &Terms::new(f, 0, f.len(), names, format)),
        Base::InRuns { terms, runs, .. } => {
            runs(out, &|before, run| Terms::new(run, before, terms, names, format).text())
        }
    }
}

fn write_run(out: &mut dyn Write, terms: &Terms) -> io::Result<()> {
    let f = terms.f;
    if f.len() <= CHUNK {
        return out.write_all(&terms.chunk(0));
    }
    let starts: Vec<usize> = (0..f.len()).step_by(CHUNK).collect();
    // Each batch is written while the next is formatted.
    let mut ready: Vec<Vec<u8>> = Vec::new();
    for batch in starts.chunks(BATCH).chain([&[][..]]) {
        let mut next = Vec::new();
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| next = batch.par_iter().map(|&first| terms.chunk(first)).collect());
            ready.iter().try_for_each(|text| out.write_all(text))
        })?;
        ready = next;
    }
    Ok(())
}

/// A variable of the polynomial.
struct Variable<'a> {
    slot: &'a Slot,
    name: &'a Spelling,
    /// Its first powers, each behind a sign of multiplication.
    powers: Vec<String>,
}

/// A run of terms.
struct Terms<'a> {
    f: &'a Sparse<Int>,
    /// The terms of the polynomial ahead of it.
    before: usize,
    format: Format,
    variables: Vec<Variable<'a>>,
    groups: Option<Groups>,
    /// Whether there are variables enough for a single term to need groups.
    wide: bool,
}

fn times_power(format: Format, name: &Spelling, exponent: u32) -> String {
    format!("{}{}", format.times(), name.power(format, exponent.into()))
}

impl<'a> Terms<'a> {
    fn new(f: &'a Sparse<Int>, before: usize, all: usize, names: &'a Spellings, format: Format) -> Self {
        let variable = |slot: &'a Slot| {
            let name = &names[&slot.variable()];
            let powers = (1..=slot.degree().min(TABLE)).map(|exponent| times_power(format, name, exponent));
            Variable { slot, name, powers: powers.collect() }
        };
        let variables: Vec<_> = f.layout().slots().iter().map(variable).collect();
        let wide = Groups::of_product(format, variables.len()).is_some();
        Self { f, before, format, variables, groups: Groups::of_sum(format, all), wide }
    }

    fn text(&self) -> Vec<u8> {
        let chunks: Vec<Vec<u8>> =
            (0..self.f.len()).into_par_iter().step_by(CHUNK).map(|first| self.chunk(first)).collect();
        chunks.concat()
    }

    /// The terms from `first` on, with the sign before each.
    fn chunk(&self, first: usize) -> Vec<u8> {
        let indices = first..self.f.len().min(first + CHUNK);
        let mut text = Vec::with_capacity(indices.len() * (8 + 4 * self.variables.len().min(32)));
        for index in indices {
            let (monomial, coefficient) = (self.f.monomial(index), &self.f.coefficients()[index]);
            self.push_sign(&mut text, self.before + index, coefficient.is_negative());
            let bare = coefficient.bits() == 1 && monomial.iter().any(|&word| word != 0);
            if !bare {
                self.push_magnitude(&mut text, coefficient);
            }
            if !(self.wide && self.push_long_monomial(&mut text, monomial, bare)) {
                self.push_monomial(&mut text, monomial, bare);
            }
            if let Some(groups) = self.groups {
                text.extend(repeat_n(b')', groups.closing(self.before + index)));
            }
        }
        text
    }

    /// The first term of the sum, or of a group, has its sign inside the brackets.
    fn push_sign(&self, text: &mut Vec<u8>, index: usize, negative: bool) {
        let opening = self.groups.map_or(0, |groups| groups.opening(index));
        if index > 0 {
            text.extend_from_slice(if negative && opening == 0 { b" - " } else { b" + " });
        }
        if index == 0 || opening > 0 {
            text.extend(repeat_n(b'(', opening));
            text.extend(negative.then_some(b'-'));
        }
    }

    fn push_magnitude(&self, text: &mut Vec<u8>, coefficient: &Int) {
        let Some(mut rest) = coefficient.to_i64().map(i64::unsigned_abs) else {
            return text.extend(limits::natural(self.format, coefficient.to_big().magnitude()).bytes());
        };
        let start = text.len();
        while rest > 0 {
            text.push(b'0' + (rest % 10) as u8);
            rest /= 10;
        }
        text[start..].reverse();
    }

    /// `bare` says that no coefficient stands before it.
    fn push_monomial(&self, text: &mut Vec<u8>, monomial: &[u64], bare: bool) {
        let mut skipped = usize::from(bare);
        for Variable { slot, name, powers } in &self.variables {
            let Some(index) = slot.get(monomial).checked_sub(1) else { continue };
            match powers.get(index as usize) {
                Some(power) => text.extend_from_slice(&power.as_bytes()[skipped..]),
                None => text.extend_from_slice(&times_power(self.format, name, index + 1).as_bytes()[skipped..]),
            }
            skipped = 0;
        }
    }

    /// Writes the monomial only if it needs groups, and says whether it did.
    #[cold]
    fn push_long_monomial(&self, text: &mut Vec<u8>, monomial: &[u64], bare: bool) -> bool {
        let occurring = self.variables.iter().filter(|variable| variable.slot.get(monomial) > 0);
        let Some(groups) = Groups::of_product(self.format, occurring.clone().count()) else { return false };
        for (index, Variable { slot, name, .. }) in occurring.enumerate() {
            if index > 0 || !bare {
                text.extend(self.format.times().bytes());
            }
            text.extend(repeat_n(b'(', groups.opening(index)));
            text.extend(name.power(self.format, slot.get(monomial).into()).bytes());
            text.extend(repeat_n(b')', groups.closing(index)));
        }
        true
    }
}
