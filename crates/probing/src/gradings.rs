//! The weightings for which a polynomial is homogeneous.
//!
//! If `sum w[v] * e[v]` is the same for all terms of a polynomial, it is so for each factor too, and
//! one variable's exponents follow from the others'. That variable can stand at any nonzero value
//! and be restored at the end. By Euler's identity, the weights are the linear relations between the
//! constant 1 and the functions `x[v] * d/dx[v] log a`, which a few random points show.

use crate::{Cause, Context, Peers, Stop};
use blackbox::Prepared;
use poly::{Layout, MonomialMap, Slot};
use rayon::prelude::*;
use vandermonde::Terms;
use zp::{Elem, Field};

/// Points beyond one for each variable: one for the constant, and one to spare.
const SPARE_POINTS: usize = 2;
/// Terms in one parallel task.
const CHUNK: usize = 1 << 14;

/// One variable whose exponent is `sum weights[v] * e[v]` plus a constant, modulo the prime.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grading {
    /// The variable that follows from the others.
    pub variable: usize,
    /// One for each variable; zero for all that follow from others.
    pub weights: Vec<Elem>,
}

/// Independent gradings of a polynomial, modulo one prime.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Gradings(pub Vec<Grading>);

impl Gradings {
    /// The total degree alone, with `variable` following from the others.
    pub fn by_total_degree(field: &Field, variables: usize, variable: usize) -> Self {
        let mut weights = vec![field.neg(field.one()); variables];
        weights[variable] = Elem::ZERO;
        Self(vec![Grading { variable, weights }])
    }

    /// The values that [`Gradings::of_box`] takes.
    pub fn probes(degrees: &[u32]) -> u64 {
        let present = degrees.iter().filter(|&&degree| degree > 0);
        (present.clone().count() + SPARE_POINTS) as u64 * present.map(|&degree| u64::from(degree) + 1).sum::<u64>()
    }

    /// The gradings of a box of these degrees that let as many of the `candidates` as possible
    /// follow from the other variables, the earlier ones for preference. `cost` is that of a value.
    ///
    /// # Errors
    /// Bad luck with a point, or cancellation.
    pub fn of_box(
        context: &mut Context,
        source: &dyn Prepared,
        cost: f64,
        degrees: &[u32],
        candidates: &[usize],
    ) -> Result<Self, Stop> {
        let (ring, field) = (source.ring(), source.ring().field());
        let count = degrees.iter().filter(|&&degree| degree > 0).count() + SPARE_POINTS;
        let points: Vec<Vec<Elem>> = (0..count).map(|_| context.point(field, degrees.len())).collect();
        context.report.probes += Self::probes(degrees);
        let slope = |point: &[Elem], v: usize| {
            if degrees[v] == 0 {
                return Ok(Elem::ZERO);
            }
            let line = source.line(point, v, degrees[v] as usize)?;
            let derivative = field.mul(point[v], ring.evaluate(&ring.derivative(&line), point[v]));
            field.div(derivative, ring.evaluate(&line, point[v])).ok_or(Cause::Undefined)
        };
        let costs = vec![(cost * Self::probes(degrees) as f64) as u64 / count as u64; count];
        let rows = context.share(&costs, |i| (0..degrees.len()).map(|v| slope(&points[i], v)).collect())?;
        Ok(Self::of_rows(field, &rows, degrees, candidates))
    }

    /// The same for a polynomial with these terms, of which there is one at least.
    pub fn of_terms(field: &Field, terms: Terms, degrees: &[u32], candidates: &[usize]) -> Self {
        let (layout, words) = (terms.layout, terms.layout.words());
        let len = terms.monomials.len() / words;
        let row = |term: usize| {
            let mut row = vec![Elem::ZERO; degrees.len()];
            layout
                .unpack(&terms.monomials[term * words..][..words])
                .for_each(|(v, e)| row[v] = field.from_u64(e.into()));
            row
        };
        // Start from a sample, and add a term that breaks a grading for as long as there is one.
        let mut rows: Vec<Vec<Elem>> = (0..len).step_by(len / (2 * degrees.len()) + 1).map(row).collect();
        loop {
            let gradings = Self::of_rows(field, &rows, degrees, candidates);
            let breaks = |grading: &Grading| {
                let weight = |v| if v == grading.variable { field.neg(field.one()) } else { grading.weights[v] };
                let map = MonomialMap::new(layout, len, Elem::ZERO, weight, |a, b| field.add(a, b));
                let degree = |monomial: &[u64]| map.apply(monomial, |a, b| field.add(a, b));
                let first = degree(&terms.monomials[..words]);
                terms.monomials.chunks_exact(words).position(|monomial| degree(monomial) != first)
            };
            let broken: Vec<usize> = gradings.0.iter().filter_map(breaks).collect();
            if broken.is_empty() {
                return gradings;
            }
            rows.extend(broken.into_iter().map(row));
        }
    }

    /// The affine relations between the columns of the rows.
    fn of_rows(field: &Field, rows: &[Vec<Elem>], degrees: &[u32], candidates: &[usize]) -> Self {
        let others = (0..degrees.len()).filter(|v| degrees[*v] > 0 && !candidates.contains(v));
        let (mut basis, mut gradings) = (Vec::<Column>::new(), Vec::new());
        for variable in others.chain(candidates.iter().rev().copied()) {
            let mut column = Column::new(field, rows, variable);
            basis.iter().for_each(|earlier| column.reduce(field, earlier));
            if column.normalize(field).is_some() {
                basis.push(column);
            } else if candidates.contains(&variable) {
                let mut weights = column.recipe;
                field.scale(&mut weights, field.neg(field.one()));
                weights[variable] = Elem::ZERO;
                gradings.push(Grading { variable, weights });
            }
        }
        Self(gradings)
    }

    /// Whether this variable follows from the others.
    pub fn fix(&self, variable: usize) -> bool {
        self.0.iter().any(|grading| grading.variable == variable)
    }

    /// From the terms of a polynomial with the fixed variables at `point` to the terms in all
    /// variables, given that none of those divides it. Each of the `holders` has a share of the terms.
    ///
    /// # Errors
    /// [`Cause::WrongSupport`] if the exponents do not fit the layout, on all processes alike.
    pub fn restore(
        &self,
        holders: Peers,
        field: &Field,
        point: &[Elem],
        layout: &Layout,
        monomials: &mut [u64],
        values: &mut [Elem],
    ) -> Result<(), Cause> {
        for grading in self.0.iter().filter(|grading| layout.slot(grading.variable).is_some()) {
            let inverse = field.inv(point[grading.variable]).ok_or(Cause::DegeneratePoint)?;
            grading.restore(holders, field, layout, inverse, monomials, values)?;
        }
        Ok(())
    }
}

impl Grading {
    /// Fills in one variable's exponents, and multiplies each value by that power of `inverse`.
    fn restore(
        &self,
        holders: Peers,
        field: &Field,
        layout: &Layout,
        inverse: Elem,
        monomials: &mut [u64],
        values: &mut [Elem],
    ) -> Result<(), Cause> {
        let (words, add) = (layout.words(), |a, b| field.add(a, b));
        let map = MonomialMap::new(layout, values.len(), Elem::ZERO, |v| self.weights[v], add);
        let slot: Slot = layout.slot(self.variable).expect("the variable occurs");
        let own_first = monomials.get(..words).map(|monomial| map.apply(monomial, add));
        let Some(first) = holders.gather(own_first).into_iter().flatten().next() else { return Ok(()) };
        // An exponent, less that of the first term.
        let offset = |monomial: &[u64]| field.to_i64(field.sub(map.apply(monomial, add), first));
        let widen = |a: (i64, i64), b: (i64, i64)| (a.0.min(b.0), a.1.max(b.1));
        let range = |chunk: &[u64]| chunk.chunks_exact(words).map(offset).map(|e| (e, e)).fold((0, 0), widen);
        let parallel = values.len() > CHUNK;
        let (least, most) = match parallel {
            true => monomials.par_chunks(CHUNK * words).map(range).reduce(|| (0, 0), widen),
            false => range(monomials),
        };
        let ranges = holders.gather((least.unsigned_abs(), most.unsigned_abs())).into_iter();
        let (least, most) = ranges.map(|(below, above)| (-(below as i64), above as i64)).fold((0, 0), widen);
        if most - least > slot.degree().into() {
            return Err(Cause::WrongSupport);
        }
        let powers: Vec<Elem> = field.powers(inverse).take((most - least) as usize + 1).collect();
        let fill = |(monomials, values): (&mut [u64], &mut [Elem])| {
            for (monomial, value) in monomials.chunks_exact_mut(words).zip(values) {
                let exponent = offset(monomial) - least;
                slot.add(monomial, exponent as u32);
                *value = field.mul(*value, powers[exponent as usize]);
            }
        };
        match parallel {
            true => monomials.par_chunks_mut(CHUNK * words).zip(values.par_chunks_mut(CHUNK)).for_each(fill),
            false => fill((monomials, values)),
        }
        Ok(())
    }
}

/// A combination of the variables' columns, each less its first entry.
struct Column {
    entries: Vec<Elem>,
    /// The weight of each variable in it.
    recipe: Vec<Elem>,
    /// Its first entry that is not zero, and is one, once it is normalized.
    pivot: usize,
}

impl Column {
    fn new(field: &Field, rows: &[Vec<Elem>], variable: usize) -> Self {
        let mut recipe = vec![Elem::ZERO; rows[0].len()];
        recipe[variable] = field.one();
        Self { entries: rows.iter().map(|row| field.sub(row[variable], rows[0][variable])).collect(), recipe, pivot: 0 }
    }

    fn reduce(&mut self, field: &Field, by: &Self) {
        let multiple = field.neg(self.entries[by.pivot]);
        field.add_multiple(&mut self.entries, multiple, &by.entries);
        field.add_multiple(&mut self.recipe, multiple, &by.recipe);
    }

    /// `None` if the column is zero.
    fn normalize(&mut self, field: &Field) -> Option<()> {
        self.pivot = self.entries.iter().position(|entry| !entry.is_zero())?;
        let scale = field.inv(self.entries[self.pivot])?;
        field.scale(&mut self.entries, scale);
        field.scale(&mut self.recipe, scale);
        Some(())
    }
}
