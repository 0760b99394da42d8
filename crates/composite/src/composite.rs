//! The box, and the ways to make one.

use crate::batches::Batches;
use crate::expansion;
use crate::function::Function;
use crate::input::Input;
use crate::part::{Part, Univariate};
use blackbox::{BlackBox, Bounds, Cost, Effort, Prepared};
use poly::{DenseRing, Int, Sparse};
use std::collections::BTreeSet;
use std::sync::Arc;
use zp::{Elem, Field};

/// A function of other polynomial boxes. Each constructor gives it as a [`Part`] of the same whole.
pub struct Composite<'a> {
    variables: usize,
    inputs: Vec<Input<'a>>,
    function: Function<'a>,
}

/// The variables of some parts, without one that is eliminated.
fn variables_of<'p>(parts: impl IntoIterator<Item = &'p Part<'p>>, without: Option<usize>) -> Vec<usize> {
    let all = parts.into_iter().flat_map(|part| &part.variables).copied();
    BTreeSet::from_iter(all.filter(|&v| Some(v) != without)).into_iter().collect()
}

fn variable(v: usize) -> Part<'static> {
    Part::new(Arc::new(Sparse::term(1, &[(0, 1)], Int::ONE)), vec![v])
}

impl<'a> Composite<'a> {
    fn part(variables: Vec<usize>, inputs: Vec<Input<'a>>, function: Function<'a>) -> Part<'a> {
        Part::new(Arc::new(Self { variables: variables.len(), inputs, function }), variables)
    }

    /// The determinant of Sylvester's matrix, for the formal degrees `m` and `n`. A value takes `O(m n)`
    /// products, beside `m + 1` and `n + 1` values of boxes that are not expanded.
    ///
    /// # Panics
    /// Unless both are polynomials in the same variable.
    pub fn resultant(f: &Univariate<'a>, g: &Univariate<'a>) -> Part<'a> {
        assert_eq!(f.variable, g.variable, "one variable is eliminated");
        let variables = variables_of([&f.part, &g.part], Some(f.variable));
        let inputs = [f, g].map(|h| Input::coefficients(h, &variables));
        Self::part(variables, inputs.into(), Function::Resultant)
    }

    /// The discriminant, for the formal degree. It has no value modulo a prime that divides that.
    ///
    /// # Panics
    /// If the degree is zero.
    pub fn discriminant(f: &Univariate<'a>) -> Part<'a> {
        assert!(f.degree > 0, "a constant has no discriminant");
        let variables = variables_of([&f.part], Some(f.variable));
        let inputs = vec![Input::coefficients(f, &variables)];
        Self::part(variables, inputs, Function::Discriminant)
    }

    /// The derivative.
    pub fn derivative(f: &Univariate<'a>) -> Part<'a> {
        let variables = f.part.variables.clone();
        let inputs = vec![Input::coefficients(f, &variables), Input::value(&variable(f.variable), &variables)];
        Self::part(variables, inputs, Function::Derivative)
    }

    /// A polynomial box in a whole of `variables` variables and then one more for each of `inner`,
    /// with those parts put in for them.
    ///
    /// # Panics
    /// If `outer` has a variable beyond those.
    pub fn substitution(outer: &Part<'a>, variables: usize, inner: &[Part<'a>]) -> Part<'a> {
        let part = |&v: &usize| v.checked_sub(variables).map_or_else(|| variable(v), |index| inner[index].clone());
        let parts = Vec::from_iter(outer.variables.iter().map(part));
        let variables = variables_of(&parts, None);
        let inputs = parts.iter().map(|part| Input::value(part, &variables)).collect();
        Self::part(variables, inputs, Function::Outer(outer.source.clone()))
    }

    fn sources(&self) -> impl Iterator<Item = &dyn BlackBox> {
        self.inputs.iter().filter_map(Input::source).chain(self.function.outer())
    }
}

impl BlackBox for Composite<'_> {
    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        let mut value = [Elem::ZERO];
        self.prepare(&DenseRing::new(*field)).values(point, &mut value).ok().map(|()| value[0])
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        Box::new(Batches {
            ring,
            function: &self.function,
            outer: self.function.outer().map(|outer| outer.prepare(ring)),
            inputs: self.inputs.iter().map(|input| input.prepare(ring, self.variables)).collect(),
            cost: self.function.cost(&self.inputs),
        })
    }

    fn bounds(&self) -> Option<Bounds> {
        let own = self.function.bounds(&self.inputs)?;
        let mut all = Bounds { degrees: vec![0; self.variables], norm_bits: own.norm_bits };
        for (input, power) in self.inputs.iter().zip(own.degrees) {
            let (inner, add) =
                (input.bounds.as_ref()?, |sum: &mut u64, n: u64| *sum = sum.saturating_add(n.saturating_mul(power)));
            all.degrees.iter_mut().zip(&inner.degrees).for_each(|(sum, &degree)| add(sum, degree));
            add(&mut all.norm_bits, inner.norm_bits);
        }
        Some(all)
    }

    fn cost(&self) -> Option<Cost> {
        self.inputs.iter().try_fold(self.function.cost(&self.inputs)?, |all, input| {
            input.cost().map(|own| Cost { probe: all.probe + own.probe, round: all.round + own.round })
        })
    }

    fn expand(&self, effort: &Effort) -> Option<Sparse<Int>> {
        let terms = |i: usize| self.inputs[i].terms(self.variables);
        match self.function {
            _ if self.inputs.iter().map(|input| input.len).sum::<usize>() > expansion::MOST_COEFFICIENTS => None,
            Function::Resultant => expansion::resultant(&terms(0)?, &terms(1)?, effort),
            Function::Discriminant => expansion::discriminant(&terms(0)?, effort),
            Function::Derivative | Function::Outer(_) => None,
        }
    }

    fn is_integral(&self) -> bool {
        self.sources().all(BlackBox::is_integral)
    }

    fn failure(&self) -> Option<String> {
        self.sources().find_map(BlackBox::failure)
    }
}
