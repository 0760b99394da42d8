//! The variables that the boxes of a program have: its own, two for each axis of an angle, and the
//! generators of its field.

use crate::angles::{Angles, Maker};
use crate::request::{Fault, refusal};
use cmshl::{Expr, NumberField, Options};
use syntax::{Content, Definition, Program, Symbol};

pub(crate) struct Frame {
    pub(crate) field: NumberField,
    pub(crate) angles: Angles,
    /// What each variable stands for in an answer.
    pub(crate) symbols: Vec<Symbol>,
}

impl Frame {
    pub(crate) fn new(program: &Program, options: &Options) -> Result<Self, Fault> {
        check(program)?;
        let radical = |definition: &Definition| {
            if let Definition::Radical(radical) = definition { Some(radical.clone()) } else { None }
        };
        let mut radicals =
            Vec::from_iter(program.definitions.iter().filter_map(radical).chain(program.extension.iter().cloned()));
        let last = program.definitions.iter().rposition(|definition| radical(definition).is_some());
        loop {
            let field =
                NumberField::new(&radicals, options).map_err(|error| Fault(last.unwrap_or(usize::MAX), error))?;
            let angles = Angles::new(program, &field)?;
            let lacking = Vec::from_iter(angles.radicals().filter(|needed| !radicals.contains(needed)));
            if lacking.is_empty() {
                let generators = field.generators().cloned().map(Symbol::Radical).collect();
                let symbols =
                    [program.variables.clone(), angles.symbols(&program.variables, &field), generators].concat();
                return Ok(Self { field, angles, symbols });
            }
            radicals.extend(lacking);
        }
    }

    pub(crate) fn variables(&self) -> usize {
        self.symbols.len()
    }

    /// The number of variables that are no generators.
    pub(crate) fn free(&self) -> usize {
        self.symbols.len() - self.field.generators().len()
    }

    /// Whether the factors over the rationals of the boxes are the answer as they are.
    pub(crate) fn is_plain(&self) -> bool {
        self.field.degree() == 1 && self.angles.axes.is_empty()
    }

    pub(crate) fn maker(&self) -> Maker<'_> {
        Maker { variables: self.variables(), field: &self.field }
    }

    pub(crate) fn options<'a>(&'a self, options: &Options<'a>) -> Options<'a> {
        let mut options = *options;
        options.field = (self.field.degree() > 1).then_some(&self.field);
        options
    }
}

/// The expressions and the variables of a definition.
pub(crate) fn parts_of(definition: &Definition) -> (Vec<&Expr>, &[usize]) {
    use std::slice::from_ref;
    match definition {
        Definition::Elementary(_, f) | Definition::Value(f) => (vec![f], &[]),
        Definition::Determinant(matrix) => (matrix.entries.iter().map(|entry| &entry.2).collect(), &[]),
        Definition::Charpoly(matrix, x) => (matrix.entries.iter().map(|entry| &entry.2).collect(), from_ref(x)),
        Definition::Resultant(pair, x) => (pair.iter().collect(), from_ref(x)),
        Definition::Discriminant(f, x) => (vec![f], from_ref(x)),
        Definition::Derivative(f, variables) => (vec![f], variables),
        Definition::Gcd(all) => (all.iter().collect(), &[]),
        Definition::Eliminate(all, unknowns) => (all.iter().collect(), unknowns),
        _ => (Vec::new(), &[]),
    }
}

/// The variables that occur in some expressions, with repetitions.
pub(crate) fn occurring<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> impl Iterator<Item = usize> {
    exprs.into_iter().flat_map(Expr::polynomials).flat_map(|f| f.layout().slots()).map(|slot| slot.variable())
}

/// Refuses a program that was put together wrongly.
fn check(program: &Program) -> Result<(), Fault> {
    let (names, last) = (program.variables.len(), program.definitions.len());
    let content: (Vec<&Expr>, &[usize]) = match &program.content {
        Content::Expression(f) => (vec![f], &[]),
        Content::Matrix(matrix) => (matrix.entries.iter().map(|entry| &entry.2).collect(), &[]),
        Content::List(all) => (all.iter().collect(), &[]),
        Content::Solve { equations, unknowns, .. } => (equations.iter().collect(), unknowns),
        _ => return Err(Fault(last, refusal("this kind of input is not supported"))),
    };
    for (index, (exprs, variables)) in program.definitions.iter().map(parts_of).chain([content]).enumerate() {
        let fits = exprs.iter().flat_map(|expr| expr.polynomials()).all(|f| f.variables() == names + last);
        if !fits || variables.iter().any(|&v| v >= names) {
            return Err(Fault(index, refusal("an expression has the wrong number of variables")));
        } else if index < last && occurring(exprs).any(|v| v >= names + index) {
            return Err(Fault(index, refusal("a definition uses itself or a later one")));
        }
    }
    Ok(())
}
