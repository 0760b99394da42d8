//! What a composite makes of its inputs.

use crate::input::{Column, Input};
use crate::remainders::{Weighted, resultants};
use blackbox::{BlackBox, Bounds, Cost, Prepared, Undefined};
use std::sync::Arc;
use zp::{Elem, Field};

/// Products for each pair of coefficients in a remainder sequence, and for each of its steps.
const PAIR_COST: f64 = 1.5;
const STEP_COST: f64 = 12.0;

pub(crate) enum Function<'a> {
    /// Of the coefficients of two inputs.
    Resultant,
    /// Of those of one.
    Discriminant,
    /// Of those of one, at the value of a second.
    Derivative,
    /// A box with a variable for the value of each input.
    Outer(Arc<dyn BlackBox + 'a>),
}

impl Function<'_> {
    /// The values at a batch of points, from each input's columns. `outer` is the prepared box, if there is one.
    pub(crate) fn apply(
        &self,
        field: &Field,
        outer: Option<&dyn Prepared>,
        inputs: &[Vec<Column>],
        out: &mut [Elem],
    ) -> Result<(), Undefined> {
        let at = |column: &Column, point: usize| column.get(point).copied().unwrap_or_default();
        match self {
            Self::Resultant => {
                resultants(field, [0, 1].map(|i| Weighted { columns: &inputs[i], weights: None }), field.one(), out);
            }
            Self::Discriminant => discriminants(field, &inputs[0], out)?,
            Self::Derivative => {
                out.fill(Elem::ZERO);
                for (power, column) in inputs[0].iter().enumerate().skip(1).rev() {
                    let weight = field.from_u64(power as u64);
                    for (point, (value, &x)) in out.iter_mut().zip(&inputs[1][0]).enumerate() {
                        *value = field.mul_add(*value, x, field.mul(weight, at(column, point)));
                    }
                }
            }
            Self::Outer(_) => {
                let points = (0..out.len()).flat_map(|point| inputs.iter().map(move |input| at(&input[0], point)));
                outer.expect("it was prepared").values(&Vec::from_iter(points), out)?;
            }
        }
        Ok(())
    }

    pub(crate) fn outer(&self) -> Option<&dyn BlackBox> {
        if let Self::Outer(outer) = self { Some(&**outer) } else { None }
    }

    /// The degree in each input, and the bits that the function's own coefficients add.
    pub(crate) fn bounds(&self, inputs: &[Input]) -> Option<Bounds> {
        let degree = |i: usize| inputs[i].len as u64 - 1;
        let log_degree = || u64::from(inputs[0].len.ilog2()) + 1;
        Some(match self {
            Self::Resultant => Bounds { degrees: vec![degree(1), degree(0)], norm_bits: 0 },
            Self::Discriminant => Bounds { degrees: vec![2 * degree(0) - 2], norm_bits: 2 * degree(0) * log_degree() },
            Self::Derivative => Bounds { degrees: vec![1, degree(0).saturating_sub(1)], norm_bits: log_degree() },
            Self::Outer(outer) => outer.bounds()?,
        })
    }

    pub(crate) fn cost(&self, inputs: &[Input]) -> Option<Cost> {
        let len = |i: usize| inputs[i].len as f64;
        let probe = match self {
            Self::Resultant => PAIR_COST * len(0) * len(1) + STEP_COST * len(0).min(len(1)),
            Self::Discriminant => (PAIR_COST * len(0) + STEP_COST) * len(0),
            Self::Derivative => STEP_COST * len(0),
            Self::Outer(outer) => outer.cost().map(|cost| 2.0 * cost.probe + cost.round)?,
        };
        Some(Cost { probe, round: 0.0 })
    }
}

/// The discriminant of a binary form of degree `n` is the resultant of its two partial derivatives
/// over `(-1)^(n (n - 1) / 2) n^(n - 2)`. That divides by no coefficient.
fn discriminants(field: &Field, columns: &[Column], out: &mut [Elem]) -> Result<(), Undefined> {
    let n = columns.len() - 1;
    let rising = Vec::from_iter((1..=n as u64).map(|k| field.from_u64(k)));
    let falling = Vec::from_iter(rising.iter().rev().copied());
    let scale = field.inv(field.pow(rising[n - 1], n.saturating_sub(2) as u64)).ok_or(Undefined)?;
    let partials = [
        Weighted { columns: &columns[1..], weights: Some(&rising) },
        Weighted { columns: &columns[..n], weights: Some(&falling) },
    ];
    resultants(field, partials, if n % 4 < 2 { scale } else { field.neg(scale) }, out);
    Ok(())
}
