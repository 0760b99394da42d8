//! The coefficients of known monomials, from values along a sequence.

use crate::{Error, Sequence, Solver, System, Terms};
use poly::DenseRing;
use zp::Elem;

/// Recovers polynomials with given monomials from their values along a [`Sequence`].
///
/// ```
/// use vandermonde::{Interpolator, Sequence, Solver, Terms};
///
/// let field = zp::Field::new(101).unwrap();
/// let ring = poly::DenseRing::new(field);
/// let f = poly::Sparse::from_terms(2, [([3, 1], field.from_u64(7)), ([0, 2], field.one())], &field);
/// let terms = Terms { layout: f.layout(), monomials: f.monomials() };
/// let [start, ratio] = [[4, 9], [2, 3]].map(|p| p.map(|c| field.from_u64(c)).to_vec());
/// let sequence = Sequence::geometric(&field, start, ratio);
/// let values = sequence.evaluate(&ring, terms, f.coefficients(), 0..2);
/// assert_eq!(Interpolator::new(&ring, &sequence, terms, Solver::Auto)?.solve(&values)?, f.coefficients());
/// # Ok::<(), vandermonde::Error>(())
/// ```
pub struct Interpolator<'a> {
    ring: &'a DenseRing,
    /// For each bucket, its system and which terms it holds; with a single bucket, all in order.
    buckets: Vec<(System<'a>, Vec<usize>)>,
    /// One over each monomial's value at the start.
    scales: Vec<Elem>,
}

impl<'a> Interpolator<'a> {
    /// Fails if two monomials of one bucket have the same value at the ratio.
    ///
    /// # Panics
    /// If a variable that occurs is zero at the start of the sequence.
    pub fn new(ring: &'a DenseRing, sequence: &Sequence, terms: Terms, solver: Solver) -> Result<Self, Error> {
        let field = ring.field();
        let nodes = terms.values(field, sequence.ratio());
        let buckets = if sequence.period() == 1 {
            vec![(System::new(ring, &nodes, solver)?, Vec::new())]
        } else {
            let mut members = vec![Vec::new(); sequence.period()];
            sequence
                .buckets(terms)
                .into_iter()
                .enumerate()
                .for_each(|(term, bucket)| members[bucket as usize].push(term));
            let system = |members: Vec<usize>| {
                Ok((System::new(ring, &members.iter().map(|&i| nodes[i]).collect::<Vec<_>>(), solver)?, members))
            };
            members.into_iter().map(system).collect::<Result<_, _>>()?
        };
        let mut scales = terms.values(field, sequence.start());
        field.invert_all(&mut scales, &mut Vec::new()).expect("the start is not zero");
        Ok(Self { ring, buckets, scales })
    }

    /// The coefficients, from the values at the first few whole rounds. Rounds beyond those that a
    /// bucket needs are checked.
    ///
    /// # Panics
    /// If the values are not whole rounds.
    pub fn solve(&self, values: &[Elem]) -> Result<Vec<Elem>, Error> {
        let (field, period) = (self.ring.field(), self.buckets.len());
        let mut coefficients;
        if period == 1 {
            coefficients = self.buckets[0].0.solve(values)?;
        } else {
            // Transforming twice multiplies by the period and negates the index.
            let mut sums = values.to_vec();
            self.ring.evaluate_at_roots(&mut sums, period);
            field.scale(&mut sums, field.inv(field.from_u64(period as u64)).expect("the prime is odd"));
            coefficients = vec![Elem::ZERO; self.scales.len()];
            for (bucket, (system, members)) in self.buckets.iter().enumerate() {
                let values: Vec<Elem> = sums.iter().skip((period - bucket) % period).step_by(period).copied().collect();
                members.iter().zip(system.solve(&values)?).for_each(|(&term, c)| coefficients[term] = c);
            }
        }
        coefficients.iter_mut().zip(&self.scales).for_each(|(c, &scale)| *c = field.mul(*c, scale));
        Ok(coefficients)
    }

    /// The `len` values that follow `values`, by [`System::extend`]. `None` if there are too few
    /// values, or if the sequence is twisted, where [`Sequence::evaluate`] is cheaper.
    pub fn extend(&self, values: &[Elem], len: usize) -> Option<Vec<Elem>> {
        let [(system, _)] = &self.buckets[..] else { return None };
        system.extend(values, len).ok()
    }
}
