//! One component, found by a race: two values for each term that it has (Ben-Or and Tiwari, 1988, ended
//! early as by Kaltofen and Lee, 2003), or one for each monomial that it may have.

use super::{Monomials, Sequence};
use poly::{DenseRing, Sparse};
use probing::Cause;
use vandermonde::{Solver, System};
use zp::{Elem, Field};

/// Up to this many monomials, trying the node of each is faster than finding roots.
const TRIED_MONOMIALS: u64 = 1 << 12;

pub(crate) struct Component {
    monomials: Monomials,
    /// The values on each track.
    values: Vec<Vec<Elem>>,
    recurrence: Recurrence,
}

impl Component {
    pub(crate) fn new(monomials: Monomials, sequence: &Sequence) -> Self {
        Self { monomials, values: vec![Vec::new(); sequence.tracks()], recurrence: Recurrence::default() }
    }

    /// The values so far.
    pub(crate) fn len(&self) -> usize {
        self.values.iter().map(Vec::len).sum()
    }

    /// Takes the value at the next step.
    pub(crate) fn push(&mut self, sequence: &Sequence, value: Elem) {
        let (track, _) = sequence.place(self.len());
        self.values[track].push(value);
    }

    /// The terms, if the values are enough.
    pub(crate) fn solve(&mut self, ring: &DenseRing, sequence: &Sequence) -> Result<Option<Sparse<Elem>>, Cause> {
        let (values, count) = (&self.values[0], self.monomials.count());
        // A value to spare shows whether the first prime has hidden a term.
        let is_known = matches!(self.monomials, Monomials::Known(_));
        if values.len() as u64 >= count + u64::from(is_known) {
            return self.with(ring, sequence, self.monomials.list()).map(Some);
        } else if is_known {
            return Ok(None);
        }
        self.recurrence.extend(ring.field(), values);
        let terms = self.recurrence.order;
        if 2 * terms >= values.len() || self.values.iter().any(|track| track.len() < terms) {
            return Ok(None);
        }
        let exponents = self.name(ring, sequence).filter(|all| all.len() == terms).ok_or(Cause::WrongSupport)?;
        self.with(ring, sequence, exponents).map(Some)
    }

    /// The monomials whose nodes are the roots of the recurrence.
    fn name(&self, ring: &DenseRing, sequence: &Sequence) -> Option<Vec<Vec<u32>>> {
        let polynomial = self.recurrence.polynomial(ring.field());
        if polynomial.len() == 1 {
            return Some(Vec::new());
        } else if self.monomials.count() <= TRIED_MONOMIALS {
            let is_root = |exponents: &Vec<u32>| ring.evaluate(&polynomial, sequence.node(exponents)).is_zero();
            return Some(self.monomials.list().into_iter().filter(is_root).collect());
        }
        let root = |(factor, _): (Vec<Elem>, u32)| (factor.len() == 2).then(|| ring.field().neg(factor[0]));
        let nodes: Vec<Elem> = zfactor::factor_mod(ring, &polynomial).into_iter().map(root).collect::<Option<_>>()?;
        let system = System::new(ring, &nodes, Solver::Auto).ok()?;
        let at_starts = self.values.iter().map(|track| system.solve(&track[..nodes.len()]).ok());
        sequence.name(&nodes, &at_starts.collect::<Option<Vec<_>>>()?)
    }

    /// The polynomial with the values of the first track, if it has no monomials but these.
    fn with(&self, ring: &DenseRing, sequence: &Sequence, monomials: Vec<Vec<u32>>) -> Result<Sparse<Elem>, Cause> {
        let (field, values) = (ring.field(), &self.values[0]);
        if monomials.is_empty() {
            let is_zero = values.iter().all(|value| value.is_zero());
            return is_zero.then(|| Sparse::zero(sequence.variables())).ok_or(Cause::WrongSupport);
        }
        let nodes = Vec::from_iter(monomials.iter().map(|exponents| sequence.node(exponents)));
        let system = System::new(ring, &nodes, Solver::Auto).map_err(|_| Cause::RepeatedNode)?;
        let at_start = system.solve(&values[..values.len().min(nodes.len() + 1)]).map_err(|_| Cause::WrongSupport)?;
        let term = |(exponents, value): (Vec<u32>, Elem)| {
            let coefficient = field.div(value, sequence.first_value(&exponents)).expect("no coordinate is zero");
            (exponents, coefficient)
        };
        let terms = monomials.into_iter().zip(at_start).filter(|(_, value)| !value.is_zero()).map(term);
        Ok(Sparse::from_terms(sequence.variables(), terms, field))
    }
}

/// The shortest linear recurrence of the values so far, by Berlekamp and Massey's algorithm (1969).
#[derive(Default)]
struct Recurrence {
    /// The values that it accounts for.
    seen: usize,
    order: usize,
    /// The connection polynomial, without its constant one.
    tail: Vec<Elem>,
    /// The connection polynomial before the order last grew, over its discrepancy then; and the values seen then.
    spare: Option<(Vec<Elem>, usize)>,
}

impl Recurrence {
    fn extend(&mut self, field: &Field, values: &[Elem]) {
        for index in self.seen..values.len() {
            let predicted = field.sum_of_products(self.order, |i| (self.tail[i], values[index - 1 - i]));
            let discrepancy = field.add(values[index], predicted);
            let Some(inverse) = field.inv(discrepancy) else { continue };
            let before = (2 * self.order <= index)
                .then(|| Vec::from_iter([field.one()].iter().chain(&self.tail).map(|&c| field.mul(c, inverse))));
            self.order = self.order.max(index + 1 - self.order);
            self.tail.resize(self.order, Elem::ZERO);
            if let Some((spare, then)) = &self.spare {
                field.add_multiple(&mut self.tail[index - then - 1..], field.neg(discrepancy), spare);
            }
            if let Some(before) = before {
                self.spare = Some((before, index));
            }
        }
        self.seen = values.len();
    }

    /// The monic polynomial whose roots are the nodes.
    fn polynomial(&self, field: &Field) -> Vec<Elem> {
        self.tail.iter().rev().copied().chain([field.one()]).collect()
    }
}

#[test]
fn components_are_found_from_two_values_a_term() {
    use super::Grade;
    use rand::{Rng, SeedableRng};
    let (rng, report) = (&mut rand_chacha::ChaCha8Rng::seed_from_u64(3), &mut probing::Report::default());
    let field = interpolation::prime(rng, 62);
    let ring = DenseRing::new(field);
    // Dense enough for the count to win, few enough to be tried, named by the node, and named by three tracks.
    for (variables, weight) in [(2, 5), (5, 6), (9, 12), (50, 6)].repeat(10) {
        let term = |_| {
            let mut exponents = vec![0; variables];
            (0..weight).for_each(|_| exponents[rng.random_range(0..variables)] += 1);
            (exponents, field.random_nonzero(rng))
        };
        let expected = Sparse::from_terms(variables, Vec::from_iter((0..20).map(term)), &field);
        let part = crate::outline::Part { degrees: vec![weight as u32; variables], ..Default::default() };
        let sequence = Sequence::naming(&mut probing::Context::new(rng, report), field, &part.degrees);
        let mut component = Component::new(Monomials::of(&part, Grade::total(weight)), &sequence);
        let found = (0..).find_map(|step| {
            component.push(&sequence, expected.evaluate(&field, &sequence.point(step)));
            component.solve(&ring, &sequence).unwrap()
        });
        assert!(component.values[0].len() <= (2 * expected.len() + 1).min(component.monomials.count() as usize));
        assert_eq!(found, Some(expected));
    }
}
