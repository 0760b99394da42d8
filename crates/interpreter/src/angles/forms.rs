//! The rational functions that stand for elementary ones.

use super::{Angles, Axis, is_circular};
use cmshl::{BigInt, BigRational, Expr, Int, Integers, NumberField, Radical, Sparse};
use syntax::Elementary;

/// Makes expressions in so many variables, the last of which are the generators of the field.
#[derive(Clone, Copy)]
pub(crate) struct Maker<'a> {
    pub(crate) variables: usize,
    pub(crate) field: &'a NumberField,
}

fn times(a: Expr, b: Expr) -> Expr {
    Expr::Product(vec![a, b])
}

fn over(a: Expr, b: Expr) -> Expr {
    times(a, Expr::Power(Box::new(b), -1))
}

impl Maker<'_> {
    fn term(self, coefficient: i64, powers: &[(usize, u32)]) -> Sparse<Int> {
        Sparse::term(self.variables, powers, coefficient.into())
    }

    fn integer(self, n: i64) -> Expr {
        Expr::Polynomial(self.term(n, &[]))
    }

    fn scaled(self, scale: &BigRational, terms: &Sparse<Int>) -> Expr {
        let above = Expr::Polynomial(terms.scale(&scale.numer().clone().into(), &Integers));
        let below = Expr::Polynomial(Sparse::term(self.variables, &[], scale.denom().clone().into()));
        if scale.is_integer() { above } else { over(above, below) }
    }

    /// One of the radicals that the field was made from.
    pub(crate) fn radical(self, radical: &Radical) -> Expr {
        let (scale, terms) = self.field.value(radical, self.variables).expect("the field has all radicals");
        self.scaled(&scale, &terms)
    }

    /// `I`, which is the first generator of any field that has an imaginary angle.
    fn unit(self) -> Expr {
        Expr::Polynomial(self.term(1, &[(self.variables - self.field.generators().len(), 1)]))
    }

    /// The cosine of so many twelfths of `pi`.
    fn cosine(self, twelfths: u32) -> Expr {
        let angle = (twelfths % 24).min(24 - twelfths % 24);
        let twice = match root_for(angle) {
            Some(root) if !angle.is_multiple_of(4) => self.radical(&root),
            _ => self.integer([2, 0, 1, 0][angle.min(12 - angle) as usize / 2]),
        };
        over(twice, self.integer(if angle > 6 { -2 } else { 2 }))
    }
}

/// The root in the sine or the cosine of so many twelfths of `pi`.
pub(super) fn root_for(twelfths: u32) -> Option<Radical> {
    (!twelfths.is_multiple_of(6))
        .then(|| Radical::new(BigInt::from(if twelfths.is_multiple_of(3) { 2 } else { 3 }).into(), 2))
}

/// The cosine and the sine of an angle, or their hyperbolic twins, over one denominator.
struct Pair {
    cosine: Expr,
    sine: Expr,
    below: Vec<Expr>,
}

impl Pair {
    fn plus(self, other: Self, maker: Maker, is_circular: bool) -> Self {
        let sines =
            Expr::Product(vec![maker.integer(if is_circular { -1 } else { 1 }), self.sine.clone(), other.sine.clone()]);
        Self {
            cosine: Expr::Sum(vec![times(self.cosine.clone(), other.cosine.clone()), sines]),
            sine: Expr::Sum(vec![times(self.sine, other.cosine), times(self.cosine, other.sine)]),
            below: [self.below, other.below].concat(),
        }
    }

    /// The other kind of functions, of `I` times the angle.
    fn turned(self, maker: Maker) -> Self {
        Self { sine: times(maker.unit(), self.sine), ..self }
    }
}

impl Axis {
    /// One for a circular axis, and minus one for a hyperbolic one.
    pub(super) fn sign(&self) -> i64 {
        if self.direction.is_circular { 1 } else { -1 }
    }

    /// Of a whole multiple of the unit, in the variable `t`.
    fn pair(&self, maker: Maker, t: usize, multiple: i64) -> Pair {
        let (n, one) = (multiple.unsigned_abs() as u32, maker.term(1, &[]));
        let (cosine, sine, below) = if self.is_exponential {
            let square = maker.term(1, &[(t, 2 * n)]);
            (square.add(&one, &Integers), square.sub(&one, &Integers), Expr::Polynomial(maker.term(2, &[(t, n)])))
        } else {
            // The even and the odd part of (1 + t)^(2 n), with alternating signs on a circle.
            let binomials =
                (0..=2 * n).scan(BigInt::from(1), |c, k| Some((k, std::mem::replace(c, &*c * (2 * n - k) / (k + 1)))));
            let term = |(k, c): (u32, BigInt)| {
                Sparse::term(maker.variables, &[(t, k)], Int::from(c * (-self.sign()).pow(k / 2 % 2)))
            };
            let terms = Vec::from_iter(binomials.map(term));
            let [even, odd] =
                [0, 1].map(|first| Sparse::sum(maker.variables, terms[first..].iter().step_by(2), &Integers));
            let base = maker.term(self.sign(), &[(t, 2)]).add(&one, &Integers);
            (even, odd, Expr::Power(Box::new(Expr::Polynomial(base)), n.into()))
        };
        let divided_by_unit = self.is_exponential && self.direction.is_circular;
        let sine = Expr::Polynomial(if (multiple < 0) != divided_by_unit { sine.neg(&Integers) } else { sine });
        Pair {
            cosine: Expr::Polynomial(cosine),
            sine: if divided_by_unit { times(maker.unit(), sine) } else { sine },
            below: vec![below],
        }
    }
}

impl Angles {
    /// The value of the definition with this index, which is an elementary function.
    pub(crate) fn value(&self, index: usize, maker: Maker) -> Expr {
        let (used, one) = (&self.uses[&index], maker.integer(1));
        let is_circular = is_circular(used.function);
        let multiples = self.axes_of(index).zip(&used.multiples).map(|(axis, (_, multiple))| {
            (axis, i64::try_from((multiple / &self.axes[axis].unit).to_integer()).expect("the unit keeps it small"))
        });
        let phase = Pair { cosine: maker.cosine(used.phase), sine: maker.cosine(used.phase + 18), below: Vec::new() };
        let phase = if is_circular || used.phase == 0 { phase } else { phase.turned(maker) };
        if used.function == Elementary::Exp {
            let power =
                |(axis, n)| Expr::Power(Box::new(Expr::Polynomial(maker.term(1, &[(self.variable(axis), 1)]))), n);
            return Expr::Product(multiples.map(power).chain([Expr::Sum(vec![phase.cosine, phase.sine])]).collect());
        }
        let pairs = multiples.map(|(index, n)| {
            let pair = self.axes[index].pair(maker, self.variable(index), n);
            if self.axes[index].direction.is_circular == is_circular { pair } else { pair.turned(maker) }
        });
        let mut pairs = Vec::from_iter(pairs);
        pairs.extend((used.phase > 0 || pairs.is_empty()).then_some(phase));
        let Pair { cosine, sine, below } =
            pairs.into_iter().reduce(|sum, pair| sum.plus(pair, maker, is_circular)).expect("there is one");
        let below = Expr::Product([below, vec![one]].concat());
        match used.function {
            Elementary::Sin | Elementary::Sinh => over(sine, below),
            Elementary::Cos | Elementary::Cosh => over(cosine, below),
            Elementary::Tan | Elementary::Tanh => over(sine, cosine),
            Elementary::Cot | Elementary::Coth => over(cosine, sine),
            Elementary::Sec | Elementary::Sech => over(below, cosine),
            _ => over(below, sine),
        }
    }

    /// The derivative of an axis's variable by a variable in its direction.
    pub(crate) fn rate(&self, index: usize, x: usize, maker: Maker) -> Expr {
        let (axis, t) = (&self.axes[index], self.variable(index));
        let power =
            |v: usize, exponent: i64| Expr::Power(Box::new(Expr::Polynomial(maker.term(1, &[(v, 1)]))), exponent);
        let generators = (maker.variables - axis.direction.radicals.len()..).zip(&axis.direction.radicals);
        let mut factors = Vec::from_iter(generators.map(|(v, &exponent)| power(v, exponent as i64)));
        for &(v, exponent) in &axis.direction.monomial {
            factors.push(power(v, i64::from(exponent) - i64::from(v == x)));
            factors.extend((v == x).then(|| maker.integer(exponent.into())));
        }
        factors.push(match (axis.is_exponential, axis.direction.is_circular) {
            (true, true) => times(maker.unit(), power(t, 1)),
            (true, false) => power(t, 1),
            (false, _) => over(
                Expr::Polynomial(maker.term(axis.sign(), &[(t, 2)]).add(&maker.term(1, &[]), &Integers)),
                maker.integer(2),
            ),
        });
        Expr::Product([factors, vec![maker.scaled(&axis.unit, &maker.term(1, &[]))]].concat())
    }
}
