//! Boxes over a number field: with a variable for each generator, and with values for those.

use blackbox::{BlackBox, Bounds, Cost, Effort, Piece, Prepared};
use composite::{Coordinate, View};
use poly::{DenseRing, Int, Integers, Sparse};
use radicals::Tower;
use zp::{Elem, Field};

/// The piece with all the generators among its variables. They are the last of so many in the whole box.
pub(crate) fn widened(piece: Piece<'_>, variables: usize, generators: usize) -> Piece<'_> {
    let first = variables - generators;
    let names = Vec::from_iter(piece.variables.iter().copied().filter(|&v| v < first).chain(first..variables));
    let places = Vec::from_iter(piece.variables.iter().map(|&v| names.partition_point(|&other| other < v)));
    let part: Box<dyn BlackBox> = match piece.part.polynomial() {
        _ if names == piece.variables => return piece,
        Some(terms) => Box::new(terms.clone().rename(names.len(), |v| places[v])),
        None => Box::new(Widened { source: piece.part, places, variables: names.len() }),
    };
    Piece { part, variables: names, multiplicity: piece.multiplicity }
}

struct Widened<'a> {
    source: Box<dyn BlackBox + 'a>,
    places: Vec<usize>,
    variables: usize,
}

impl BlackBox for Widened<'_> {
    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        self.source.evaluate(field, &Vec::from_iter(self.places.iter().map(|&v| point[v])))
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        Box::new(View::new(
            self.source.prepare(ring),
            self.cost(),
            self.places.iter().copied().map(Coordinate::Variable).collect(),
        ))
    }

    fn bounds(&self) -> Option<Bounds> {
        let (own, mut degrees) = (self.source.bounds()?, vec![0; self.variables]);
        self.places.iter().zip(own.degrees).for_each(|(&v, degree)| degrees[v] = degree);
        Some(Bounds { degrees, norm_bits: own.norm_bits })
    }

    fn cost(&self) -> Option<Cost> {
        self.source.cost()
    }

    fn expand(&self, effort: &Effort) -> Option<Sparse<Int>> {
        Some(self.source.expand(effort)?.rename(self.variables, |v| self.places[v]))
    }

    fn failure(&self) -> Option<String> {
        self.source.failure()
    }
}

/// A box without the variables of the generators, which take their values in one embedding. It has
/// values only modulo primes in which the field splits.
///
/// If it is a constant times a rational polynomial, that one's factors can be found from it, since
/// the search takes each prime's values only up to a constant.
pub(crate) struct Embedded<'a> {
    pub(crate) source: &'a dyn BlackBox,
    pub(crate) tower: &'a Tower,
    pub(crate) embedding: usize,
}

impl BlackBox for Embedded<'_> {
    fn variables(&self) -> usize {
        self.source.variables() - self.tower.radicals().len()
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        self.source.evaluate(field, &[point, self.tower.embeddings(field)?.generators(self.embedding)].concat())
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        let embeddings = self.tower.embeddings(ring.field()).expect("only such primes are drawn");
        let fixed = embeddings.generators(self.embedding).iter().copied().map(Coordinate::Fixed);
        let coordinates = (0..self.variables()).map(Coordinate::Variable).chain(fixed).collect();
        Box::new(View::new(self.source.prepare(ring), self.cost(), coordinates))
    }

    fn bounds(&self) -> Option<Bounds> {
        let Bounds { mut degrees, norm_bits } = self.source.bounds()?;
        let radicands = self.tower.radicals().map(|r| r.radicand.numer().bits() + r.radicand.denom().bits());
        let powers =
            degrees.split_off(self.variables()).into_iter().zip(radicands).map(|(e, bits)| e.saturating_mul(bits));
        Some(Bounds {
            degrees,
            norm_bits: powers.fold(norm_bits, u64::saturating_add).saturating_mul(self.tower.degree() as u64),
        })
    }

    fn cost(&self) -> Option<Cost> {
        self.source.cost()
    }

    /// Only for a constant times a rational polynomial, and only up to a constant.
    fn expand(&self, effort: &Effort) -> Option<Sparse<Int>> {
        Some(rational_part(self.tower, &self.tower.reduce(&self.source.expand(effort)?).1))
    }

    fn failure(&self) -> Option<String> {
        self.source.failure()
    }
}

/// The first coordinate that is not zero of a polynomial in the basis, without the generators' variables.
pub(crate) fn rational_part(tower: &Tower, f: &Sparse<Int>) -> Sparse<Int> {
    let variables = f.variables() - tower.radicals().len();
    let slots = Vec::from_iter(f.layout().slots().iter().filter(|slot| slot.variable() >= variables));
    let (mut monomials, mut coefficients) = (Vec::new(), Vec::new());
    for (monomial, coefficient) in
        f.terms().filter(|(m, _)| slots.iter().all(|slot| slot.get(m) == slot.get(f.monomial(0))))
    {
        let start = monomials.len();
        monomials.extend(monomial);
        slots.iter().for_each(|slot| slot.clear(&mut monomials[start..]));
        coefficients.push(coefficient.clone());
    }
    Sparse::from_packed(f.layout(), monomials, coefficients, &Integers).rename(variables, |v| v)
}
