//! The values on lines of the rest of each output: what is left when its known parts are divided out.

use crate::failure::Failure;
use crate::line::{self, Fraction, Line, MAX_VALUES};
use crate::outline::{Known, Outline, Power};
use crate::prober::Prober;
use probing::Cause;
use std::collections::HashMap;
use zp::Elem;

/// An output has too few values once it lacks this many on a line, and three for each that it has.
const UNDEFINED_SLACK: usize = 48;
/// A line of unknown degree grows by a quarter, and at least by this many values.
const LEAST_GROWTH: usize = 4;

/// The values of one output on one line.
pub(crate) struct Column {
    pub(crate) output: usize,
    wanted: usize,
    pub(crate) nodes: Vec<Elem>,
    pub(crate) values: Vec<Elem>,
}

impl Column {
    fn missing(&self) -> usize {
        self.wanted.saturating_sub(self.values.len())
    }
}

/// The values of some outputs on one line.
pub(crate) struct Sample {
    pub(crate) line: Line,
    taken: usize,
    pub(crate) columns: Vec<Column>,
}

impl Sample {
    /// An order for so many values of each of these outputs.
    pub(crate) fn new(line: Line, orders: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let column = |(output, wanted)| Column { output, wanted, nodes: Vec::new(), values: Vec::new() };
        Self { line, taken: 0, columns: orders.into_iter().map(column).collect() }
    }
}

/// Takes the values of the rests, as they are with these parts known.
#[derive(Clone, Copy)]
pub(crate) struct Sampler<'a> {
    pub(crate) outline: &'a Outline,
    pub(crate) known: &'a Known,
}

impl Sampler<'_> {
    pub(crate) fn rest(&self, output: usize) -> Vec<Power> {
        self.known.rest(&self.outline.powers[output])
    }

    /// The total degrees of the rest of an output.
    pub(crate) fn degrees(&self, output: usize) -> [usize; 2] {
        self.outline.degrees(&self.rest(output))
    }

    /// An order for the values that fix the rest of an output on a line in general position.
    pub(crate) fn order(&self, output: usize) -> (usize, usize) {
        (output, self.degrees(output).iter().sum::<usize>() + 1)
    }

    /// The rest from the values of such an order.
    pub(crate) fn fraction(&self, column: &Column) -> Result<Fraction, Failure> {
        line::fit_degrees(&self.known.ring, &column.nodes, &column.values, self.degrees(column.output))
            .ok_or(Failure::of(column.output)(Cause::SingularImage))
    }

    /// Fills all orders, in one batch if the box has a value everywhere.
    pub(crate) fn fill(&self, prober: &mut Prober, samples: &mut [Sample]) -> Result<(), Failure> {
        let (field, outputs) = (self.known.field(), prober.source.outputs());
        loop {
            let (mut places, mut points) = (Vec::new(), Vec::new());
            for (index, sample) in samples.iter().enumerate() {
                let is_starved = |c: &&Column| c.missing() > 0 && sample.taken > 4 * c.values.len() + UNDEFINED_SLACK;
                if let Some(column) = sample.columns.iter().find(is_starved) {
                    return Err(Failure::of(column.output)(Cause::Undefined));
                }
                for offset in 0..sample.columns.iter().map(Column::missing).max().unwrap_or(0) {
                    let node = field.add(self.known.first_node, field.from_u64((sample.taken + offset) as u64));
                    places.push((index, node));
                    points.push(sample.line.at(field, node));
                }
            }
            if points.is_empty() {
                return Ok(());
            }
            let values = prober.ask(field, &points)?;
            let divide = |i: usize| Ok(self.divide(&samples[places[i].0], &points[i], &values[i * outputs..]));
            for (&(index, node), row) in places.iter().zip(prober.each(0..points.len(), divide)?) {
                samples[index].taken += 1;
                for (column, value) in samples[index].columns.iter_mut().zip(row) {
                    if let Some(value) = value.filter(|_| column.missing() > 0) {
                        column.nodes.push(node);
                        column.values.push(value);
                    }
                }
            }
        }
    }

    /// The value at one point for each column of a sample that still lacks some.
    fn divide(&self, sample: &Sample, point: &[Elem], values: &[Option<Elem>]) -> Vec<Option<Elem>> {
        let (field, mut at_point) = (self.known.field(), HashMap::new());
        let rest = |column: &Column| {
            let mut sides = [values[column.output].filter(|_| column.missing() > 0)?, field.one()];
            for &(part, exponent) in &self.outline.powers[column.output] {
                let Some(terms) = &self.known.parts[part] else { continue };
                let value = *at_point.entry(part).or_insert_with(|| terms.evaluate(field, point));
                let side = &mut sides[usize::from(exponent > 0)];
                *side = field.mul(*side, field.pow((!value.is_zero()).then_some(value)?, exponent.unsigned_abs()));
            }
            field.div(sides[0], sides[1])
        };
        sample.columns.iter().map(rest).collect()
    }

    /// For each line, the rests of these outputs, whose degrees there are not known: values are taken
    /// until one is to spare, starting with `first` of them.
    pub(crate) fn explore(
        &self,
        prober: &mut Prober,
        lines: Vec<Line>,
        outputs: &[usize],
        first: usize,
    ) -> Result<Vec<Vec<Fraction>>, Failure> {
        let least_growth = LEAST_GROWTH.max(prober.crowd() / lines.len().max(1));
        let mut wanted = first.max(least_growth).min(MAX_VALUES);
        let orders = outputs.iter().map(|&output| (output, wanted));
        let mut samples = Vec::from_iter(lines.into_iter().map(|line| Sample::new(line, orders.clone())));
        let mut found = vec![vec![None; outputs.len()]; samples.len()];
        loop {
            self.fill(prober, &mut samples)?;
            let mut unsettled = None;
            for (sample, found) in samples.iter().zip(&mut found) {
                unsettled = unsettled.or(self.settle(prober, sample, found)?);
            }
            match unsettled {
                None => return Ok(found.into_iter().map(|line| line.into_iter().flatten().collect()).collect()),
                Some(output) if wanted == MAX_VALUES => return Err(Failure::Degree(output)),
                Some(_) => wanted = (wanted + least_growth.max(wanted / 4)).min(MAX_VALUES),
            }
            for (sample, found) in samples.iter_mut().zip(&found) {
                let waiting = sample.columns.iter_mut().zip(found).filter(|(_, found)| found.is_none());
                waiting.for_each(|(column, _)| column.wanted = wanted);
            }
        }
    }

    /// Fits the columns that have no fraction yet, and gives an output that fits none. The line must
    /// then grow anyway, so the first is tried on its own: a thousand outputs of noise cost one fit.
    fn settle(
        &self,
        prober: &Prober,
        sample: &Sample,
        found: &mut [Option<Fraction>],
    ) -> Result<Option<usize>, Failure> {
        let waiting = Vec::from_iter((0..found.len()).filter(|&i| found[i].is_none()));
        let (first, others) = waiting.split_at(waiting.len().min(1));
        for indices in [first, others] {
            let fit = |&i: &usize| Ok(line::fit(&self.known.ring, &sample.columns[i].nodes, &sample.columns[i].values));
            indices.iter().zip(prober.each(indices, fit)?).for_each(|(&i, fraction)| found[i] = fraction);
            if let Some(&i) = indices.iter().find(|&&i| found[i].is_none()) {
                return Ok(Some(sample.columns[i].output));
            }
        }
        Ok(None)
    }
}
