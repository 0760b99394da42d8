//! The Gram matrix of a Verma module of the Virasoro algebra, in `c` and `h`.
//!
//! The generators are doubled, `M(n) = 2 L(n)`, which keeps the entries integral:
//! `[M(m), M(n)] = 2 (m - n) M(m + n) + c (m^3 - m) / 3` where `m + n = 0`.

use super::matrices::{Rows, number, times};
use crate::problems::{Poly, variable};
use poly::{Integers, Sparse};
use std::collections::{BTreeMap, HashMap};

/// The falling parts `n1, n2, ...` of the state `M(-n1) M(-n2) ... |h>`.
type Word = Vec<i64>;
type State = BTreeMap<Word, Poly>;

fn partitions(n: i64, largest: i64) -> Vec<Word> {
    let starting_with =
        |first: i64| partitions(n - first, first).into_iter().map(move |rest| [vec![first], rest].concat());
    if n == 0 { vec![Word::new()] } else { (1..=n.min(largest)).rev().flat_map(starting_with).collect() }
}

#[derive(Default)]
struct Module {
    actions: HashMap<(i64, Word), State>,
    products: HashMap<(Word, Word), Poly>,
}

fn add(state: &mut State, more: State, scale: &Poly) {
    for (word, coefficient) in more {
        let entry = state.entry(word).or_insert_with(|| number(2, 0));
        *entry = entry.add(&coefficient.mul(scale, &Integers), &Integers);
    }
}

impl Module {
    fn apply(&mut self, m: i64, word: &[i64]) -> State {
        let only = |word: &[i64], coefficient| State::from([(word.to_vec(), coefficient)]);
        let (first, rest) = match word.split_first() {
            _ if m == 0 => return only(word, times(&variable(2, 1).add(&number(2, word.iter().sum()), &Integers), 2)),
            Some((&first, rest)) if -m < first => (first, rest),
            None if m > 0 => return State::new(),
            _ => return only(&[&[-m], word].concat(), number(2, 1)),
        };
        if let Some(known) = self.actions.get(&(m, word.to_vec())) {
            return known.clone();
        }
        let mut state = State::new();
        for (passed, coefficient) in self.apply(m, rest) {
            add(&mut state, self.apply(-first, &passed), &coefficient);
        }
        add(&mut state, self.apply(m - first, rest), &number(2, 2 * (m + first)));
        if m == first {
            add(&mut state, only(rest, variable(2, 0)), &number(2, (m * m * m - m) / 3));
        }
        self.actions.insert((m, word.to_vec()), state.clone());
        state
    }

    fn product(&mut self, left: &[i64], right: &[i64]) -> Poly {
        let Some((&first, rest)) = left.split_first() else { return number(2, 1) };
        let key = (left.to_vec(), right.to_vec());
        if !self.products.contains_key(&key) {
            let lowered = self.apply(first, right);
            let terms = Vec::from_iter(lowered.iter().map(|(word, c)| c.mul(&self.product(rest, word), &Integers)));
            self.products.insert(key.clone(), Sparse::sum(2, &terms, &Integers));
        }
        self.products[&key].clone()
    }
}

pub fn gram_matrix(level: usize) -> Rows {
    let (basis, mut module) = (partitions(level as i64, level as i64), Module::default());
    basis.iter().map(|left| basis.iter().map(|right| module.product(left, right)).collect()).collect()
}
