//! Functions of angles as rational functions.
//!
//! Every angle is a rational combination of monomials, the *axes*, whose functions are algebraically
//! independent. Each axis gets one variable: its exponential if any is written, and otherwise the
//! tangent `t` of half of it. Factors are unique in those, as they are not in a sine and a cosine.

mod argument;
mod forms;
mod whole;

pub(crate) use forms::Maker;
pub(crate) use whole::Product;

use crate::request::{Fault, refusal};
use argument::{Argument, Monomial};
use cmshl::{BigInt, BigRational, NumberField, Radical};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::collections::BTreeMap;
use syntax::{Angle, Definition, Elementary, Program, Symbol};

/// An axis is taken whole, or in the fraction that is written, unless that makes a multiple of it larger than this.
const WHOLE_MULTIPLE: u32 = 16;
const MAX_MULTIPLE: u32 = 2500;
/// The axes in one angle. Each doubles the terms of its sine.
const MAX_AXES: usize = 12;

/// A monomial in the variables, times a real element of the field's basis.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Direction {
    pub(crate) monomial: Monomial,
    /// The power of each generator.
    pub(crate) radicals: Vec<usize>,
    /// Whether its functions are the sine and the cosine, or the hyperbolic ones.
    pub(crate) is_circular: bool,
}

pub(crate) struct Axis {
    pub(crate) direction: Direction,
    /// The multiple of the direction that all others are whole multiples of.
    pub(crate) unit: BigRational,
    pub(crate) is_exponential: bool,
}

/// A function of a sum of multiples of directions, and of `pi`.
struct Use {
    function: Elementary,
    multiples: Vec<(Direction, BigRational)>,
    /// In twelfths of `pi`, below 24.
    phase: u32,
}

/// The axes of a program. Axis `j` has the variables `first + 2 j` and the next: while factoring only
/// the former, and in the answer its cosine and its sine.
pub(crate) struct Angles {
    pub(crate) axes: Vec<Axis>,
    pub(crate) first: usize,
    /// By the index of the definition.
    uses: BTreeMap<usize, Use>,
}

/// The multiples of one direction, each with the index of its definition.
type Multiples<'a> = Vec<(usize, &'a BigRational)>;

fn is_circular(function: Elementary) -> bool {
    use Elementary::*;
    matches!(function, Sin | Cos | Tan | Cot | Sec | Csc)
}

impl Angles {
    pub(crate) fn new(program: &Program, field: &NumberField) -> Result<Self, Fault> {
        let mut uses = BTreeMap::new();
        for (index, definition) in program.definitions.iter().enumerate() {
            if let Definition::Elementary(function, expr) = definition {
                let used = Argument::of(expr, program, field)
                    .and_then(|argument| Use::new(*function, &argument, program, field));
                uses.insert(index, used.map_err(|error| Fault(index, error))?);
            }
        }
        let mut all: BTreeMap<&Direction, (Multiples, bool)> = BTreeMap::new();
        for (&index, used) in &uses {
            for (direction, multiple) in &used.multiples {
                let (multiples, is_exponential) = all.entry(direction).or_default();
                multiples.push((index, multiple));
                *is_exponential |= used.function == Elementary::Exp;
            }
        }
        let axis = |(direction, (multiples, is_exponential)): (&Direction, (Vec<_>, bool))| {
            Ok(Axis { direction: direction.clone(), unit: unit_of(&multiples)?, is_exponential })
        };
        Ok(Self {
            axes: all.into_iter().map(axis).collect::<Result<_, Fault>>()?,
            first: program.variables.len(),
            uses,
        })
    }

    /// The square roots that the multiples of `pi` need.
    pub(crate) fn radicals(&self) -> impl Iterator<Item = Radical> {
        self.uses.values().filter_map(|used| forms::root_for(used.phase))
    }

    /// The variable of the axis with this index.
    pub(crate) fn variable(&self, axis: usize) -> usize {
        self.first + 2 * axis
    }

    /// The axes of the definition with this index.
    pub(crate) fn axes_of(&self, index: usize) -> impl Iterator<Item = usize> {
        let directions = self.uses.get(&index).into_iter().flat_map(|used| &used.multiples);
        directions.map(|(direction, _)| self.axes.partition_point(|axis| axis.direction < *direction))
    }

    /// What the two variables of each axis stand for in an answer.
    pub(crate) fn symbols(&self, variables: &[Symbol], field: &NumberField) -> Vec<Symbol> {
        let pair = |Axis { direction: Direction { monomial, radicals, is_circular }, unit, is_exponential }: &Axis| {
            let unit_power = (*is_circular && *is_exponential).then(|| (Symbol::Radical(Radical::imaginary_unit()), 1));
            let roots = field
                .generators()
                .zip(radicals)
                .filter(|(_, e)| **e > 0)
                .map(|(r, &e)| (Symbol::Radical(r.clone()), e as i32));
            let powers =
                unit_power.into_iter().chain(roots).chain(monomial.iter().map(|&(v, e)| (variables[v].clone(), e)));
            let angle = Angle::new(unit.clone(), powers.collect());
            let functions = match (is_exponential, is_circular) {
                (true, _) => [Elementary::Exp; 2],
                (false, true) => [Elementary::Cos, Elementary::Sin],
                (false, false) => [Elementary::Cosh, Elementary::Sinh],
            };
            functions.map(|function| Symbol::Elementary(function, angle.clone()))
        };
        self.axes.iter().flat_map(pair).collect()
    }
}

impl Axis {
    pub(crate) fn has(&self, variable: usize) -> bool {
        self.direction.monomial.iter().any(|&(v, _)| v == variable)
    }
}

/// From the multiples of one direction, each with the index of its definition.
fn unit_of(multiples: &[(usize, &BigRational)]) -> Result<BigRational, Fault> {
    let (above, below) =
        multiples.iter().fold((BigInt::zero(), BigInt::one()), |(n, d), (_, q)| (n.gcd(q.numer()), d.lcm(q.denom())));
    let &(index, largest) = multiples.iter().max_by_key(|(_, q)| q.abs()).expect("a direction is used");
    let is_within = |unit: &BigRational, most: u32| largest.abs() <= unit * BigInt::from(most);
    match [BigInt::one(), above].map(|above| BigRational::new(above, below.clone())) {
        [whole, _] if is_within(&whole, WHOLE_MULTIPLE) => Ok(whole),
        [_, common] if is_within(&common, MAX_MULTIPLE) => Ok(common),
        _ => {
            Err(Fault(index, refusal("this angle is a multiple of another part of an angle, past the limit of 2,500")))
        }
    }
}

impl Use {
    fn new(
        function: Elementary,
        argument: &Argument,
        program: &Program,
        field: &NumberField,
    ) -> Result<Self, cmshl::Error> {
        let is_pi = |monomial: &Monomial| match monomial[..] {
            [(v, 1)] => ["pi", "Pi", "PI", "π"].iter().any(|&name| program.variables[v] == name.into()),
            _ => false,
        };
        let mut used = Self { function, multiples: Vec::new(), phase: 0 };
        for (monomial, number) in &argument.terms {
            for (index, multiple) in number.iter().enumerate().filter(|(_, q)| !q.is_zero()) {
                let (mut radicals, mut is_imaginary) = (Vec::from_iter(field.tower().exponents(index)), false);
                for (radical, exponent) in
                    field.generators().zip(&mut radicals).filter(|(r, e)| **e > 0 && r.radicand.is_negative())
                {
                    if *radical != Radical::imaginary_unit() {
                        return Err(refusal(
                            "an angle may have `I` and real radicals, but no other root of a negative number",
                        ));
                    }
                    (is_imaginary, *exponent) = (true, 0);
                }
                let direction = Direction {
                    monomial: monomial.clone(),
                    radicals,
                    is_circular: is_circular(function) != is_imaginary,
                };
                if direction.is_circular && is_pi(monomial) && direction.radicals.iter().all(|&e| e == 0) {
                    used.phase = twelfths(multiple)
                        .ok_or_else(|| refusal("a multiple of `pi` must have a denominator of 1, 2, 3, 4 or 6"))?;
                } else {
                    used.multiples.push((direction, multiple.clone()));
                }
            }
        }
        if used.multiples.len() > MAX_AXES {
            Err(refusal("an angle is a sum of more terms than the limit of 12"))
        } else {
            Ok(used)
        }
    }
}

/// The twelfths modulo two, of a number whose sine needs only one square root.
fn twelfths(q: &BigRational) -> Option<u32> {
    let twelfths = Some(q * BigInt::from(12)).filter(BigRational::is_integer)?.to_integer().mod_floor(&24.into());
    u32::try_from(twelfths).ok().filter(|twelfths| twelfths % 2 == 0 || twelfths % 3 == 0)
}
