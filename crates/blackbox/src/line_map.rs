//! Linear changes from one kind of line to another: values, coefficients, Taylor coefficients.

use crate::sweep::{Images, Taylor, Undefined, progression};
use poly::DenseRing;
use std::ops::Range;
use zp::Elem;
use zp::lanes::{Kernel, Lanes};

/// Larger maps are not tabulated, and go line by line through fast polynomial arithmetic.
const MAX_TABLE: usize = 1 << 17;

pub(crate) struct LineMap {
    inputs: usize,
    kind: Kind,
}

enum Kind {
    /// One row of weights for each output.
    Table(Vec<Elem>),
    /// From values at `start, start + 1, ...` to coefficients.
    Interpolate { start: Elem },
    /// From the coefficients of some powers of `y` to those of the powers of `y - at`.
    Shift { exponents: Vec<u32>, at: Elem },
}

impl LineMap {
    /// From the values at `taylor.probe, taylor.probe + 1, ...`.
    pub(crate) fn values_to_taylor(ring: &DenseRing, taylor: Taylor) -> Self {
        let (inputs, start) = (taylor.degree + 1, ring.field().sub(taylor.probe, taylor.at));
        if inputs * inputs > MAX_TABLE {
            return Self { inputs, kind: Kind::Interpolate { start } };
        }
        let basis = ring.lagrange_basis(&progression(ring.field(), start, inputs)).expect("fewer nodes than residues");
        Self { inputs, kind: Kind::Table((0..inputs).flat_map(|k| basis.iter().map(move |b| b[k])).collect()) }
    }

    /// From the coefficients of the powers of `y` with these rising exponents.
    pub(crate) fn coefficients_to_taylor(ring: &DenseRing, exponents: &[u32], taylor: Taylor) -> Self {
        let (field, inputs, at) = (ring.field(), exponents.len(), taylor.at);
        let top = exponents.last().map_or(0, |&top| top as usize);
        if (top + 1) * (taylor.degree + 1) > MAX_TABLE {
            return Self { inputs, kind: Kind::Shift { exponents: exponents.to_vec(), at } };
        }
        // Row k holds binomial(h, k) * at^(h - k), by Pascal's rule.
        let mut row: Vec<Elem> = field.powers(at).take(top + 1).collect();
        let mut table = Vec::with_capacity(inputs * (taylor.degree + 1));
        for _ in 0..=taylor.degree {
            table.extend(exponents.iter().map(|&h| row[h as usize]));
            let mut next = Elem::ZERO;
            for entry in &mut row {
                (*entry, next) = (next, field.mul_add(next, at, *entry));
            }
        }
        Self { inputs, kind: Kind::Table(table) }
    }

    /// From the coefficients of the powers of `y` with these exponents, to the values at `ys`.
    pub(crate) fn coefficients_to_values(ring: &DenseRing, exponents: &[u32], ys: &[Elem]) -> Self {
        let row = |&y: &Elem| exponents.iter().map(move |&h| ring.field().pow(y, h.into()));
        Self { inputs: exponents.len(), kind: Kind::Table(ys.iter().flat_map(row).collect()) }
    }
}

/// Images whose lines are those of other images, mapped.
pub(crate) struct Mapped<'a> {
    ring: &'a DenseRing,
    inner: Box<dyn Images + 'a>,
    map: LineMap,
}

impl<'a> Mapped<'a> {
    pub(crate) fn new(ring: &'a DenseRing, inner: Box<dyn Images + 'a>, map: LineMap) -> Self {
        Self { ring, inner, map }
    }
}

impl Images for Mapped<'_> {
    fn advance(&mut self, images: Range<usize>) {
        self.inner.advance(images);
    }

    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        let (ring, count, inputs) = (self.ring, images.len(), self.map.inputs);
        if out.is_empty() || inputs == 0 {
            out.fill(Elem::ZERO);
            return Ok(());
        }
        let mut lines = vec![Elem::ZERO; xs.len() * inputs * count];
        self.inner.fill(images, xs, inputs, &mut lines)?;
        let mut each_line = |convert: &dyn Fn(Vec<Elem>) -> Vec<Elem>| {
            out.fill(Elem::ZERO);
            for (lines, out) in lines.chunks(inputs * count).zip(out.chunks_mut(len * count)) {
                for k in 0..count {
                    let converted = convert(lines[k..].iter().step_by(count).copied().collect());
                    out[k..].iter_mut().step_by(count).zip(converted).for_each(|(to, c)| *to = c);
                }
            }
        };
        match &self.map.kind {
            Kind::Interpolate { start } => each_line(&|values| ring.interpolate(*start, &values)),
            Kind::Shift { exponents, at } => each_line(&|coefficients| {
                let mut dense = vec![Elem::ZERO; exponents[inputs - 1] as usize + 1];
                exponents.iter().zip(coefficients).for_each(|(&h, c)| dense[h as usize] = c);
                ring.shift(&dense, *at)
            }),
            Kind::Table(table) => {
                let kernel = Apply { table: &table[..len * inputs], inputs, count, lines: &lines, out };
                ring.field().for_count(count).run(kernel);
            }
        }
        Ok(())
    }
}

struct Apply<'a> {
    table: &'a [Elem],
    inputs: usize,
    count: usize,
    lines: &'a [Elem],
    out: &'a mut [Elem],
}

impl Kernel for Apply<'_> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { inputs, count, .. } = self;
        let table: Vec<_> = self.table.iter().map(|&weight| lanes.constant(weight)).collect();
        let mut line = vec![lanes.zero(); inputs];
        for (lines, out) in self.lines.chunks(inputs * count).zip(self.out.chunks_mut(table.len() / inputs * count)) {
            for k in (0..count).step_by(L::WIDTH) {
                for (vector, row) in line.iter_mut().zip(lines.chunks(count)) {
                    *vector = lanes.load(&row[k..]);
                }
                for (weights, row) in table.chunks_exact(inputs).zip(out.chunks_mut(count)) {
                    let sum = lanes.dot(
                        lanes.zero(),
                        inputs,
                        #[inline(always)]
                        |i| (lanes.broadcast(weights[i]), line[i]),
                    );
                    lanes.store(sum, &mut row[k..]);
                }
            }
        }
    }
}
