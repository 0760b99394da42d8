//! A rational expression as a box.

use crate::factored::{Atoms, Factored, place};
use crate::prepared::Pointwise;
use crate::{BlackBox, Bounds, Cost, Error, Expr, Prepared, Split};
use poly::{DenseRing, Int, Sparse};
use zp::{Elem, Field};

/// A rational expression. Its products, powers and quotients are never expanded: it splits along them.
///
/// ```
/// use blackbox::{BlackBox, Expr, Expression};
///
/// let sum = poly::Sparse::from_terms(2, [([1, 0], 1.into()), ([0, 1], 1.into())], &poly::Integers);
/// let power = Expression::new(2, Expr::Power(Box::new(Expr::Polynomial(sum)), 1_000_000))?;
/// assert_eq!(power.split().unwrap().pieces[0].multiplicity, 1_000_000);
/// # Ok::<(), blackbox::Error>(())
/// ```
pub struct Expression(Form);

enum Form {
    Expanded(Sparse<Int>),
    Factored { atoms: Atoms, whole: Factored, closure: Vec<usize> },
}

impl Expression {
    /// The box of an expression in `variables` variables.
    pub fn new(variables: usize, expr: Expr) -> Result<Self, Error> {
        match expr {
            Expr::Polynomial(f) if f.variables() == variables => Ok(Self(Form::Expanded(f))),
            expr => {
                let mut atoms = Atoms::new(variables);
                let whole = atoms.of_expr(expr)?;
                let closure = atoms.closure(whole.powers.keys().copied());
                Ok(Self(Form::Factored { atoms, whole, closure }))
            }
        }
    }
}

impl BlackBox for Expression {
    fn variables(&self) -> usize {
        match &self.0 {
            Form::Expanded(f) => f.variables(),
            Form::Factored { atoms, .. } => atoms.variables(),
        }
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        match &self.0 {
            Form::Expanded(f) => Some(f.evaluate(field, point)),
            Form::Factored { atoms, whole, closure } => {
                let values = atoms.values(closure, field, point);
                whole.value(field, |atom| values[place(closure, atom)])
            }
        }
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        self.polynomial().map_or_else(|| Box::new(Pointwise { source: self, ring }) as _, |f| f.prepare(ring))
    }

    fn split(&self) -> Option<Split<'_>> {
        let Form::Factored { atoms, whole, .. } = &self.0 else { return None };
        Some(Split { constant: whole.constant.clone(), pieces: atoms.pieces(whole).collect() })
    }

    fn bounds(&self) -> Option<Bounds> {
        self.polynomial()?.bounds()
    }

    fn cost(&self) -> Option<Cost> {
        match &self.0 {
            Form::Expanded(f) => f.cost(),
            Form::Factored { atoms, closure, .. } => Some(Cost { probe: atoms.cost(closure), round: 0.0 }),
        }
    }

    fn polynomial(&self) -> Option<&Sparse<Int>> {
        if let Form::Expanded(f) = &self.0 { Some(f) } else { None }
    }
}
