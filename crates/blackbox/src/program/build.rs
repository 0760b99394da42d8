//! Writing a program, with every operation and every part of a sum at the lowest level that it can have.

use super::{LEVELS, Op, Program, Slot};
use crate::formula::{Formula, Node};
use poly::Sparse;
use std::collections::HashMap;
use zp::{Elem, Field};

pub(crate) struct Builder {
    field: Field,
    program: Program,
    /// The level of each slot.
    levels: Vec<usize>,
    /// The slot of each product of two slots that may be needed again.
    shared: HashMap<u64, Slot>,
    /// For each variable, the slots of its powers by rising exponent.
    powers: Vec<Vec<(u32, Slot)>>,
}

impl Builder {
    /// An empty program in which the `free` variables have levels 1 and 2.
    pub(crate) fn new(field: &Field, variables: usize, free: [Option<usize>; 2]) -> Self {
        let mut levels = vec![0; Program::variable(variables) as usize];
        for (v, level) in free.into_iter().zip(1..LEVELS) {
            v.into_iter().for_each(|v| levels[Program::variable(v) as usize] = level);
        }
        let program = Program { free, ..Program::default() };
        Self { field: *field, program, levels, shared: HashMap::new(), powers: vec![Vec::new(); variables] }
    }

    pub(crate) fn finish(self, result: Slot) -> Program {
        Program { result, slots: self.levels.len(), ..self.program }
    }

    pub(crate) fn level(&self, slot: Slot) -> usize {
        self.levels[slot as usize]
    }

    pub(crate) fn pair_level(&self, pair: &[Slot; 2]) -> usize {
        self.level(pair[0]).max(self.level(pair[1]))
    }

    fn new_slot(&mut self, level: usize) -> Slot {
        self.levels.push(level);
        self.levels.len() as Slot - 1
    }

    fn emit(&mut self, level: usize, op: Op) -> Slot {
        let slot = self.new_slot(level);
        self.program.levels[level].push((slot, op));
        slot
    }

    pub(crate) fn constant(&mut self, value: Elem) -> Slot {
        if value == self.field.one() { Program::ONE } else { self.linear([(Program::ONE, value)]) }
    }

    /// A sum of constants times slots of level 0.
    fn linear(&mut self, terms: impl IntoIterator<Item = (Slot, Elem)>) -> Slot {
        let first = self.program.terms.len() as u32;
        self.program.terms.extend(terms);
        self.emit(0, Op::Linear([first, self.program.terms.len() as u32]))
    }

    pub(crate) fn negated_inverse(&mut self, slot: Slot) -> Slot {
        self.emit(self.level(slot), Op::NegatedInverse(slot))
    }

    pub(crate) fn product(&mut self, pair: [Slot; 2]) -> Slot {
        match pair {
            [Program::ONE, other] | [other, Program::ONE] => other,
            _ => self.emit(self.pair_level(&pair), Op::Product(pair)),
        }
    }

    fn shared_product(&mut self, pair: [Slot; 2]) -> Slot {
        let key = u64::from(pair[0]) << Slot::BITS | u64::from(pair[1]);
        if let Some(&slot) = self.shared.get(&key) {
            return slot;
        }
        let slot = self.product(pair);
        *self.shared.entry(key).or_insert(slot)
    }

    fn power(&mut self, v: usize, exponent: u32) -> Slot {
        if exponent < 2 {
            return if exponent == 0 { Program::ONE } else { Program::variable(v) };
        }
        let place = self.powers[v].partition_point(|&(known, _)| known < exponent);
        if let Some(&(_, slot)) = self.powers[v].get(place).filter(|&&(known, _)| known == exponent) {
            return slot;
        }
        let halves = [exponent / 2, exponent.div_ceil(2)].map(|half| self.power(v, half));
        let (slot, place) = (self.product(halves), self.powers[v].partition_point(|&(known, _)| known < exponent));
        self.powers[v].insert(place, (exponent, slot));
        slot
    }

    /// The slot of each node of a formula that is `wanted`, or an operand; zero for the others.
    /// A polynomial of `input_terms` terms or more becomes an [input](Program::inputs).
    pub(crate) fn formula(
        &mut self,
        formula: &Formula<Elem>,
        wanted: impl Iterator<Item = usize>,
        input_terms: usize,
    ) -> Vec<Slot> {
        let mut needed = vec![false; formula.nodes.len()];
        wanted.for_each(|node| needed[node] = true);
        for (index, node) in formula.nodes.iter().enumerate().rev() {
            match node {
                Node::Product(_, powers) if needed[index] => powers.iter().for_each(|&(base, _)| needed[base] = true),
                Node::Sum(parts) if needed[index] => parts.iter().for_each(|&part| needed[part] = true),
                _ => {}
            }
        }
        let mut slots: Vec<Slot> = Vec::with_capacity(formula.nodes.len());
        for (index, node) in formula.nodes.iter().enumerate() {
            slots.push(match node {
                _ if !needed[index] => Program::ZERO,
                Node::Polynomial(f) if f.len() >= input_terms => {
                    let slot = self.new_slot(0);
                    self.program.inputs.push((index, slot));
                    slot
                }
                Node::Polynomial(f) => self.polynomial(f),
                Node::Product(constant, powers) => self.power_product(*constant, powers, &slots),
                Node::Sum(parts) => {
                    self.sum(None, parts.iter().map(|&part| [slots[part], Program::ONE]).collect(), None)
                }
            });
        }
        slots
    }

    /// A constant times powers of the nodes that have these slots, the lower levels first.
    fn power_product(&mut self, constant: Elem, powers: &[(usize, u64)], slots: &[Slot]) -> Slot {
        let mut by_level: [Vec<(usize, Slot)>; LEVELS] = Default::default();
        for &(node, exponent) in powers {
            let (base, mut power) = (slots[node], slots[node]);
            for bit in (0..exponent.ilog2()).rev() {
                power = self.shared_product([power, power]);
                if exponent >> bit & 1 == 1 {
                    power = self.shared_product([power, base]);
                }
            }
            by_level[self.level(base)].push((node, power));
        }
        let mut product = self.constant(constant);
        for factors in by_level {
            let part = self.product_tree(&factors);
            product = self.product([product, part]);
        }
        product
    }

    /// The product of slots that are listed by rising node. The list is cut at the highest bit in which
    /// its nodes differ, so products that lack one factor each, as over a common denominator, share the rest.
    fn product_tree(&mut self, factors: &[(usize, Slot)]) -> Slot {
        match *factors {
            [] => Program::ONE,
            [(_, only)] => only,
            [(first, _), .., (last, _)] => {
                let bit = (first ^ last).ilog2();
                let (low, high) = factors.split_at(factors.partition_point(|&(node, _)| node >> bit & 1 == 0));
                let halves = [self.product_tree(low), self.product_tree(high)];
                self.shared_product(halves)
            }
        }
    }

    /// `(start + sum of products) * scale`, with each product added at its own level. A start of a higher
    /// level than the first products is `late`: it joins the first sum that is as high, or else comes last.
    pub(crate) fn sum(&mut self, mut start: Option<Slot>, mut pairs: Vec<[Slot; 2]>, scale: Option<Slot>) -> Slot {
        if let (None, None, &[only]) = (start, scale, &pairs[..]) {
            return self.product(only);
        }
        pairs.sort_by_key(|pair| self.pair_level(pair));
        let runs: Vec<&[[Slot; 2]]> = pairs.chunk_by(|a, b| self.pair_level(a) == self.pair_level(b)).collect();
        let (mut scale, mut late) = (scale, None);
        for (index, run) in runs.iter().enumerate() {
            let (level, last) = (self.pair_level(&run[0]), index + 1 == runs.len());
            let first = self.program.pairs.len() as u32;
            if start.is_some_and(|start| self.level(start) > level) {
                late = start.take();
            }
            if let Some(slot) = late.take_if(|late| self.level(*late) <= level) {
                self.program.pairs.push([slot, Program::ONE]);
            }
            self.program.pairs.extend(*run);
            let scale = scale.take_if(|scale| last && late.is_none() && self.level(*scale) <= level);
            let pairs = [first, self.program.pairs.len() as u32];
            start = Some(self.emit(level, Op::Sum { start: start.unwrap_or(Program::ZERO), pairs, scale }));
        }
        let mut sum = start.unwrap_or(Program::ZERO);
        if let Some(late) = late {
            sum = self.emit(self.level(late), Op::Add([sum, late]));
        }
        scale.map_or(sum, |scale| self.product([sum, scale]))
    }

    /// A polynomial, as one in `y` of polynomials in `x` of polynomials in the rest.
    fn polynomial(&mut self, f: &Sparse<Elem>) -> Slot {
        let (field, free) = (self.field, self.program.free);
        let mut terms: Vec<([u32; 2], (Slot, Elem))> = Vec::with_capacity(f.len());
        for (packed, &coefficient) in f.terms() {
            let (mut monomial, mut exponents) = (Program::ONE, [0; 2]);
            for (v, exponent) in f.layout().unpack(packed) {
                if let Some(which) = free.iter().position(|&free| free == Some(v)) {
                    exponents[which] = exponent;
                } else {
                    let power = self.power(v, exponent);
                    monomial = if monomial == Program::ONE { power } else { self.shared_product([monomial, power]) };
                }
            }
            terms.push(([exponents[1], exponents[0]], (monomial, coefficient)));
        }
        terms.sort_unstable();
        let mut in_y = (None, Vec::new());
        for row in terms.chunk_by(|a, b| a.0[0] == b.0[0]) {
            let mut in_x = (None, Vec::new());
            for cell in row.chunk_by(|a, b| a.0 == b.0) {
                let slot = match cell {
                    [(_, (monomial, coefficient))] if *coefficient == field.one() => *monomial,
                    _ => self.linear(cell.iter().map(|&(_, term)| term)),
                };
                self.add_term(&mut in_x, slot, free[0], cell[0].0[1]);
            }
            let slot = self.sum(in_x.0, in_x.1, None);
            self.add_term(&mut in_y, slot, free[1], row[0].0[0]);
        }
        self.sum(in_y.0, in_y.1, None)
    }

    /// Adds `slot * v^exponent` to the start and the products of a sum.
    fn add_term(
        &mut self,
        (start, pairs): &mut (Option<Slot>, Vec<[Slot; 2]>),
        slot: Slot,
        v: Option<usize>,
        exponent: u32,
    ) {
        match v.filter(|_| exponent > 0) {
            Some(v) => pairs.push([slot, self.power(v, exponent)]),
            None => *start = Some(slot),
        }
    }
}
