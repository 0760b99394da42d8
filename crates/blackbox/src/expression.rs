//! A rational expression as a box.

use crate::black_box::{BlackBox, Piece, Pointwise, Split};
use crate::expr::{Error, Expr};
use crate::factored::{self, Atoms, Factored};
use crate::measures::{Bounds, Cost};
use crate::prepared::Prepared;
use crate::written::{self, Step};
use num_rational::BigRational;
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
    /// Values come from `written` alone, so that they can check a split.
    Factored {
        written: Vec<Step>,
        atoms: Atoms,
        whole: Factored,
    },
}

impl Expression {
    /// The box of an expression in `variables` variables. Its values are those of the expression as
    /// it is given, so it has none where that divides by zero, even if the divisor cancels.
    ///
    /// # Errors
    /// If a polynomial has another number of variables, a denominator is zero, or a power is past a limit.
    pub fn new(variables: usize, expr: Expr) -> Result<Self, Error> {
        match expr {
            Expr::Polynomial(f) if f.variables() == variables => Ok(Self(Form::Expanded(f))),
            expr => {
                let (mut written, mut atoms) = (Vec::new(), Atoms::new(variables));
                written::flatten(variables, expr, &mut written)?;
                let whole = factored::read(&mut atoms, &written)?;
                Ok(Self(Form::Factored { written, atoms, whole }))
            }
        }
    }

    /// [`Split::of`] the box, with pieces that can outlive it.
    pub fn owned_split(&self) -> Split<'static> {
        match &self.0 {
            Form::Expanded(f) => {
                let piece =
                    Piece { part: Box::new(f.clone()), variables: (0..f.variables()).collect(), multiplicity: 1 };
                Split { constant: BigRational::from_integer(1.into()), pieces: vec![piece] }
            }
            Form::Factored { atoms, whole, .. } => {
                Split { constant: whole.constant.clone(), pieces: factored::owned_pieces(atoms, whole) }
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
            Form::Factored { written, .. } => written::values(written, field, point)?.pop(),
        }
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        self.polynomial().map_or_else(|| Box::new(Pointwise { source: self, ring }) as _, |f| f.prepare(ring))
    }

    fn split(&self) -> Option<Split<'_>> {
        let Form::Factored { atoms, whole, .. } = &self.0 else { return None };
        Some(Split { constant: whole.constant.clone(), pieces: factored::pieces(atoms, whole) })
    }

    fn bounds(&self) -> Option<Bounds> {
        self.polynomial()?.bounds()
    }

    fn cost(&self) -> Option<Cost> {
        match &self.0 {
            Form::Expanded(f) => f.cost(),
            Form::Factored { written, .. } => Some(Cost { probe: written::cost(written), round: 0.0 }),
        }
    }

    fn polynomial(&self) -> Option<&Sparse<Int>> {
        if let Form::Expanded(f) = &self.0 { Some(f) } else { None }
    }
}
