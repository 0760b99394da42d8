//! What a composite reads of each of its boxes: its value, or its coefficients in one variable.

use crate::part::{Part, Univariate};
use crate::stream::Stream;
use crate::view::{Coordinate, View};
use blackbox::{BlackBox, Bounds, Cost, Prepared};
use poly::{DenseRing, Int, Integers, Sparse};
use std::collections::BTreeMap;
use std::sync::Arc;
use zp::Elem;
use zp::lanes::{Kernel, Lanes};

/// A box that is not expanded is evaluated at this number and those after it, to find its coefficients.
const FIRST_NODE: u64 = 0x9e37_79b9_7f4a_7c15;
/// Up to this many nodes, interpolation is a table of weights.
const TABLE_NODES: usize = 256;
/// A polynomial with more terms than this is worth long rounds.
const ROUND_TERMS: usize = 1 << 12;
/// The values that share one pass over a shorter one, in a typical image.
const VALUES_PER_IMAGE: f64 = 32.0;
/// Products for moving one value into the lanes and out.
const TRANSFER: f64 = 4.0;

/// One number at each point of a batch. An empty column is all zeros.
pub(crate) type Column = Vec<Elem>;

/// Gives `len` columns, in the variables of the composite.
pub(crate) struct Input<'a> {
    form: Form<'a>,
    pub(crate) len: usize,
    pub(crate) bounds: Option<Bounds>,
}

enum Form<'a> {
    /// The columns that are not zero, each with its number.
    Terms(Vec<(usize, Sparse<Int>)>),
    /// For each variable of the box, that of the composite; or `None` for the one that the columns are the powers of.
    Values(Arc<dyn BlackBox + 'a>, Vec<Option<usize>>),
}

impl<'a> Input<'a> {
    /// The value of a part, for a composite that has these variables of the whole.
    pub(crate) fn value(part: &Part<'a>, variables: &[usize]) -> Self {
        Self::new(part, None, 1, variables)
    }

    pub(crate) fn coefficients(f: &Univariate<'a>, variables: &[usize]) -> Self {
        Self::new(&f.part, f.part.place(f.variable), f.degree + 1, variables)
    }

    fn new(part: &Part<'a>, main: Option<usize>, len: usize, variables: &[usize]) -> Self {
        let place = |v: usize| (Some(v) != main).then(|| variables.partition_point(|&other| other < part.variables[v]));
        let places = Vec::from_iter((0..part.variables.len()).map(place));
        let bounds = part.source.bounds().map(|own| {
            let mut degrees = vec![0; variables.len()];
            places.iter().zip(own.degrees).for_each(|(place, degree)| place.iter().for_each(|&v| degrees[v] = degree));
            Bounds { degrees, norm_bits: own.norm_bits }
        });
        let form = match part.source.polynomial() {
            None => Form::Values(part.source.clone(), places),
            Some(f) => {
                let rename =
                    |c: Sparse<Int>| c.rename(variables.len(), |v| places[v].expect("the main variable is gone"));
                Form::Terms(by_powers(f, main).filter(|&(power, _)| power < len).map(|(i, c)| (i, rename(c))).collect())
            }
        };
        Self { form, len, bounds }
    }

    /// All the columns as polynomials, if the box is expanded.
    pub(crate) fn terms(&self, variables: usize) -> Option<Vec<Sparse<Int>>> {
        let Form::Terms(nonzero) = &self.form else { return None };
        let mut all = vec![Sparse::zero(variables); self.len];
        nonzero.iter().for_each(|(column, f)| all[*column] = f.clone());
        Some(all)
    }

    /// The box, unless it is expanded.
    pub(crate) fn source(&self) -> Option<&dyn BlackBox> {
        if let Form::Values(source, _) = &self.form { Some(&**source) } else { None }
    }

    /// Of all the columns at one point of a sweep.
    pub(crate) fn cost(&self) -> Option<Cost> {
        let len = self.len as f64;
        match &self.form {
            Form::Values(source, _) => source
                .cost()
                .map(|cost| Cost { probe: len * (cost.probe + len / 2.0 + TRANSFER), round: len * cost.round }),
            Form::Terms(nonzero) => {
                let terms: usize = nonzero.iter().map(|(_, f)| f.len()).sum();
                let probe: f64 = nonzero.iter().map(|(_, f)| f.cost().map_or(0.0, |cost| cost.probe) + TRANSFER).sum();
                Some(match terms > ROUND_TERMS {
                    true => Cost { probe, round: terms as f64 },
                    false => Cost { probe: probe + terms as f64 / VALUES_PER_IMAGE, round: 0.0 },
                })
            }
        }
    }

    /// For a composite with so many variables.
    pub(crate) fn prepare<'p>(&'p self, ring: &'p DenseRing, variables: usize) -> Streams<'p> {
        let field = ring.field();
        match &self.form {
            Form::Terms(nonzero) => {
                Streams::Terms(self.len, nonzero.iter().map(|(i, f)| (*i, f.prepare(ring))).collect())
            }
            Form::Values(source, places) => {
                let coordinates = places.iter().map(|place| Coordinate::Variable(place.unwrap_or(variables))).collect();
                let node = |i: u64| field.add(field.from_u64(FIRST_NODE), field.from_u64(i));
                let nodes = Vec::from_iter((0..self.len as u64).map(node));
                let basis = (self.len <= TABLE_NODES).then(|| ring.lagrange_basis(&nodes)).flatten();
                Streams::Values { view: View::new(source.prepare(ring), source.cost(), coordinates), nodes, basis }
            }
        }
    }
}

/// The nonzero coefficients of the powers of `main`; without it, the polynomial itself.
fn by_powers(f: &Sparse<Int>, main: Option<usize>) -> impl Iterator<Item = (usize, Sparse<Int>)> {
    let (slot, mut groups) = (main.and_then(|v| f.layout().slot(v)), BTreeMap::<u32, (Vec<u64>, Vec<Int>)>::new());
    for (monomial, coefficient) in f.terms() {
        let (monomials, coefficients) = groups.entry(slot.map_or(0, |slot| slot.get(monomial))).or_default();
        let start = monomials.len();
        monomials.extend(monomial);
        slot.inspect(|slot| slot.clear(&mut monomials[start..]));
        coefficients.push(coefficient.clone());
    }
    groups.into_iter().map(|(power, (m, c))| (power as usize, Sparse::from_packed(f.layout(), m, c, &Integers)))
}

/// The prepared boxes whose values give an input's columns.
pub(crate) enum Streams<'a> {
    /// The number of columns, and those that are not zero.
    Terms(usize, Vec<(usize, Box<dyn Prepared + 'a>)>),
    /// One box at consecutive nodes; with Lagrange's basis for them, if that is tabulated.
    Values { view: View<'a>, nodes: Vec<Elem>, basis: Option<Vec<Vec<Elem>>> },
}

impl Streams<'_> {
    pub(crate) fn each(&self) -> Vec<Stream<'_>> {
        match self {
            Self::Terms(_, nonzero) => nonzero.iter().map(|(_, f)| Stream { source: &**f, node: None }).collect(),
            Self::Values { view, nodes, .. } => {
                nodes.iter().map(|&node| Stream { source: view, node: Some(node) }).collect()
            }
        }
    }

    /// The columns, from the values of each stream.
    pub(crate) fn columns(&self, ring: &DenseRing, mut values: Vec<Column>) -> Vec<Column> {
        match self {
            Self::Terms(len, nonzero) => {
                let mut columns = vec![Column::new(); *len];
                nonzero.iter().zip(values).for_each(|((place, _), values)| columns[*place] = values);
                return columns;
            }
            Self::Values { .. } if values.len() == 1 => {}
            Self::Values { basis: Some(basis), .. } => {
                ring.field().for_count(values[0].len()).run(Interpolate { basis, columns: &mut values });
            }
            Self::Values { nodes, .. } => {
                for point in 0..values[0].len() {
                    let line = ring.interpolate(nodes[0], &Vec::from_iter(values.iter().map(|column| column[point])));
                    let padded = line.into_iter().chain(std::iter::repeat(Elem::ZERO));
                    values.iter_mut().zip(padded).for_each(|(column, coefficient)| column[point] = coefficient);
                }
            }
        }
        values
    }
}

/// Turns values at the nodes into coefficients, at each point.
struct Interpolate<'a> {
    basis: &'a [Vec<Elem>],
    columns: &'a mut [Column],
}

impl Kernel for Interpolate<'_> {
    type Output = ();
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let (len, mut weights, mut values) = (self.columns.len(), Vec::new(), Vec::new());
        for power in 0..len {
            for polynomial in self.basis {
                weights.push(lanes.constant(polynomial[power]));
            }
        }
        for first in (0..self.columns[0].len()).step_by(L::WIDTH) {
            values.clear();
            for column in self.columns.iter() {
                values.push(lanes.load(&column[first..]));
            }
            for (column, weights) in self.columns.iter_mut().zip(weights.chunks(len)) {
                let coefficient = lanes.dot(
                    lanes.zero(),
                    len,
                    #[inline(always)]
                    |node| (lanes.broadcast(weights[node]), values[node]),
                );
                lanes.store(coefficient, &mut column[first..]);
            }
        }
    }
}
