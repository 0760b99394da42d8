//! Euclid's algorithm: on the lanes for short polynomials, and by the half-gcd for long ones.
//!
//! A step replaces `[a, b]` by `[b, scale * a - quotient * b]`, so that it needs no inversion, and
//! the remainders are right up to constants. The steps whose divisors keep half the degree of the
//! leading coefficients are steps for the whole polynomials too (Thull and Yap, 1990).

use super::row::Row;
use super::{DenseRing, Spectrum, trim, trimmed};
use zp::lanes::{Kernel, Lanes, MAX_WIDTH};
use zp::{Elem, Field};

/// Up to this degree, for each transform that a product takes, single steps beat the half-gcd.
const HALF_GCD_DEGREE: usize = 400;
/// The same for steps on scalars.
const SCALAR_HALF_GCD_DEGREE: usize = 100;
/// Below this length, vectors cost more to fill and read than they save.
const VECTOR_LEN: usize = 24;
/// The most coefficients of a quotient that the lanes handle; a longer one takes a division.
const QUOTIENT_LEN: usize = MAX_WIDTH;

/// Two successive terms of a sequence that follows the steps, trimmed.
type Pair = [Vec<Elem>; 2];

/// The record of one step.
pub(super) struct Step {
    /// The degree of the quotient.
    pub(super) degree: usize,
    /// The multiples of `a` and of `b` in the new term, at `x = 0`.
    pub(super) weights_at_zero: [Elem; 2],
}

/// A state of the algorithm.
pub(super) struct Euclid<'a> {
    ring: &'a DenseRing,
    /// The second is no longer than the first.
    pub(super) remainders: Pair,
    /// Sequences that obey the same recurrence.
    pub(super) cofactors: Vec<Pair>,
    /// The steps so far, if they are wanted.
    pub(super) steps: Option<Vec<Step>>,
}

impl<'a> Euclid<'a> {
    pub(super) fn new(ring: &'a DenseRing, remainders: Pair) -> Self {
        Self { ring, remainders, cofactors: Vec::new(), steps: None }
    }

    /// Takes steps until the second remainder has at most `floor` coefficients.
    pub(super) fn descend(&mut self, floor: usize) {
        let (ring, field) = (self.ring, self.ring.field);
        let per_transform = if field.width() > 1 { HALF_GCD_DEGREE } else { SCALAR_HALF_GCD_DEGREE };
        while self.remainders[1].len() > floor {
            let [len, divisor_len] = self.remainders.each_ref().map(Vec::len);
            let (degree, cofactor_len) = (len - 1, self.cofactors.iter().flatten().map(Vec::len).max().unwrap_or(0));
            let crossover = per_transform * ring.transform_count(ring.transform_size(len));
            let leading = (degree / 2).min(2 * (degree - floor));
            if degree > crossover && len - divisor_len <= leading / 2 {
                self.leap(degree - leading, leading.div_ceil(2));
            } else if degree > crossover || len - divisor_len >= QUOTIENT_LEN {
                self.divide();
            } else if cofactor_len > 2 * crossover {
                // Long cofactors take all the remaining steps at once.
                self.leap(0, floor);
            } else {
                let field = if len < VECTOR_LEN { field.without_vectors() } else { field };
                field.run(SingleSteps { euclid: self, floor });
            }
        }
    }

    /// One step, with a quotient of any length.
    fn divide(&mut self) {
        let (ring, field) = (self.ring, self.ring.field);
        let (quotient, remainder) = ring.div_rem(&self.remainders[0], &self.remainders[1]);
        self.remainders[0] = remainder;
        self.remainders.swap(0, 1);
        for pair in &mut self.cofactors {
            pair[0] = ring.sub(&pair[0], &ring.mul(&quotient, &pair[1]));
            pair.swap(0, 1);
        }
        if let Some(steps) = &mut self.steps {
            steps.push(Step { degree: quotient.len() - 1, weights_at_zero: [field.one(), field.neg(quotient[0])] });
        }
    }

    /// Descends to `floor` on the remainders without their `unused` lowest coefficients, and then
    /// takes the same steps on the rest.
    fn leap(&mut self, unused: usize, floor: usize) {
        let (ring, one) = (self.ring, vec![self.ring.field.one()]);
        let mut top = Self {
            ring,
            remainders: self.remainders.each_mut().map(|remainder| remainder.split_off(unused)),
            cofactors: vec![[one.clone(), Vec::new()], [Vec::new(), one]],
            steps: self.steps.take(),
        };
        top.descend(floor);
        self.steps = top.steps;
        let mut matrix = Matrix { ring, columns: [&top.cofactors[0], &top.cofactors[1]], spectra: None };
        self.cofactors.iter_mut().chain([&mut self.remainders]).for_each(|pair| *pair = matrix.apply(pair));
        for (low, high) in self.remainders.iter_mut().zip(&top.remainders) {
            low.resize(low.len().max(unused + high.len()), Elem::ZERO);
            low[unused..].iter_mut().zip(high).for_each(|(sum, &c)| *sum = ring.field.add(*sum, c));
            low.truncate(trimmed(low).len());
        }
    }
}

/// The effect of several steps on a pair.
struct Matrix<'a> {
    ring: &'a DenseRing,
    columns: [&'a Pair; 2],
    /// The transforms of the columns, at the size last used.
    spectra: Option<[[Spectrum; 2]; 2]>,
}

impl Matrix<'_> {
    fn apply(&mut self, pair: &Pair) -> Pair {
        let (ring, [first, second]) = (self.ring, self.columns);
        let own_len = first.iter().chain(second).map(Vec::len).max().unwrap_or(0);
        let pair_len = pair[0].len().max(pair[1].len());
        if ring.prefers_schoolbook(2 * own_len, 2 * pair_len) {
            return [0, 1].map(|i| ring.add(&ring.mul(&first[i], &pair[0]), &ring.mul(&second[i], &pair[1])));
        }
        let len = own_len + pair_len - 1;
        let size = ring.transform_size(len);
        let transform = |pair: &Pair| pair.each_ref().map(|term| ring.transform(term, size));
        self.spectra.take_if(|spectra| spectra[0][0].size() != size);
        let [first, second] = &*self.spectra.get_or_insert_with(|| [first, second].map(transform));
        let [a, b] = &transform(pair);
        [0, 1].map(|i| trim(ring.convolve(&[[&first[i], a], [&second[i], b]], 0..len)))
    }
}

/// The leading coefficients of a remainder, the highest last.
type Top = [Elem; QUOTIENT_LEN];

/// The new term is `scale * a + multiplier * b`.
struct Recurrence {
    scale: Elem,
    multiplier: [Elem; QUOTIENT_LEN],
    degree: usize,
}

impl Recurrence {
    /// The one that cancels the `degree + 1` leading coefficients of `a`.
    #[inline(always)]
    fn new(field: &Field, mut a: Top, b: &Top, degree: usize) -> Self {
        let (last, mut multiplier) = (QUOTIENT_LEN - 1, [Elem::ZERO; QUOTIENT_LEN]);
        let (lead, mut scale) = (b[last], field.one());
        for done in 0..=degree {
            let term = field.neg(a[last - done]);
            field.scale(&mut multiplier[degree + 1 - done..=degree], lead);
            (multiplier[degree - done], scale) = (term, field.mul(scale, lead));
            for later in done + 1..=degree {
                a[last - later] = field.dot(&[lead, term], &[a[last - later], b[last + done - later]]);
            }
        }
        Self { scale, multiplier, degree }
    }
}

/// A pair on the lanes.
struct Rows<L: Lanes> {
    rows: [Row<L>; 2],
    /// The coefficients that count; those above may be stale.
    lens: [usize; 2],
}

impl<L: Lanes> Rows<L> {
    #[inline(always)]
    fn new(lanes: L, [a, b]: &Pair, growth: usize) -> Self {
        let capacity = a.len().max(b.len()) + growth;
        let rows = [Row::new(lanes, a, capacity, QUOTIENT_LEN), Row::new(lanes, b, capacity, QUOTIENT_LEN)];
        Self { rows, lens: [a.len(), b.len()] }
    }

    /// Takes a step whose new term has at most `len` coefficients.
    #[inline(always)]
    fn advance(&mut self, lanes: L, recurrence: &Recurrence, len: usize) {
        let ([a, b], Recurrence { scale, multiplier, degree }) = (&mut self.rows, recurrence);
        let scale = lanes.splat(*scale);
        if *degree == 1 {
            // The usual step, unrolled.
            let weights = [scale, lanes.splat(multiplier[0]), lanes.splat(multiplier[1])];
            for (i, own) in a.vectors_mut(len).iter_mut().enumerate() {
                let terms = [*own, b.shifted(i * L::WIDTH, 0), b.shifted(i * L::WIDTH, 1)];
                *own = lanes.dot(
                    lanes.zero(),
                    terms.len(),
                    #[inline(always)]
                    |j| (weights[j], terms[j]),
                );
            }
        } else {
            let weights = multiplier.map(|c| lanes.constant(c));
            for (i, own) in a.vectors_mut(len).iter_mut().enumerate() {
                *own = lanes.dot(
                    lanes.mul(*own, scale),
                    degree + 1,
                    #[inline(always)]
                    |j| (lanes.broadcast(weights[j]), b.shifted(i * L::WIDTH, j)),
                );
            }
        }
        self.rows.swap(0, 1);
        self.lens = [self.lens[1], len];
    }

    /// Trims one of the two, and reads its leading coefficients.
    #[inline(always)]
    fn top(&mut self, lanes: L, which: usize) -> Top {
        let mut top = [Elem::ZERO; QUOTIENT_LEN];
        while self.lens[which] > 0 {
            self.rows[which].store_below(lanes, self.lens[which], &mut top);
            match QUOTIENT_LEN - trimmed(&top).len() {
                0 => break,
                zeros => self.lens[which] = self.lens[which].saturating_sub(zeros),
            }
        }
        top
    }

    #[inline(always)]
    fn store(&self, lanes: L, pair: &mut Pair) {
        for ((term, row), &len) in pair.iter_mut().zip(&self.rows).zip(&self.lens) {
            term.resize(len, Elem::ZERO);
            row.store_below(lanes, len, term);
            term.truncate(trimmed(term).len());
        }
    }
}

/// Steps down to `floor`, or to the first long quotient.
struct SingleSteps<'a, 'b> {
    euclid: &'a mut Euclid<'b>,
    floor: usize,
}

impl Kernel for SingleSteps<'_, '_> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { euclid, floor } = self;
        let mut remainders = Rows::new(lanes, &euclid.remainders, 0);
        let mut cofactors = Vec::with_capacity(euclid.cofactors.len());
        for pair in &euclid.cofactors {
            cofactors.push(Rows::new(lanes, pair, remainders.lens[0] - floor));
        }
        let mut tops = [remainders.top(lanes, 0), remainders.top(lanes, 1)];
        while remainders.lens[1] > floor && remainders.lens[0] - remainders.lens[1] < QUOTIENT_LEN {
            let degree = remainders.lens[0] - remainders.lens[1];
            let recurrence = Recurrence::new(&euclid.ring.field, tops[0], &tops[1], degree);
            remainders.advance(lanes, &recurrence, remainders.lens[1] - 1);
            for pair in &mut cofactors {
                pair.advance(lanes, &recurrence, pair.lens[0].max(pair.lens[1] + degree));
            }
            tops = [tops[1], remainders.top(lanes, 1)];
            if let Some(steps) = &mut euclid.steps {
                steps.push(Step { degree, weights_at_zero: [recurrence.scale, recurrence.multiplier[0]] });
            }
        }
        remainders.store(lanes, &mut euclid.remainders);
        for (rows, pair) in cofactors.iter().zip(&mut euclid.cofactors) {
            rows.store(lanes, pair);
        }
    }
}
