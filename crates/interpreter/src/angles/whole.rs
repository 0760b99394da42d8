//! From factors in the tangents of half angles to factors in whole angles.
//!
//! With `t = s / c`, a factor is a form in the sine `s` and the cosine `c` of each half angle. One of
//! even degree in all of them is a polynomial in the whole angles. The others are put into groups of
//! even degree: first with their images under the symmetries of an angle, which is how `sin q` and
//! `cos p - cos q` split, and then in any way.

use super::Angles;
use cmshl::radicals::{Number, Tower};
use cmshl::{BigInt, BigRational, Cause, Elem, Error, Field, Int, Integers, Sparse};
use std::collections::BTreeSet;

type Poly = Sparse<Int>;

/// A number of the field times powers of polynomials.
#[derive(Clone)]
pub(crate) struct Product {
    pub(crate) number: Number,
    pub(crate) powers: Vec<(Poly, i64)>,
}

/// A form: a polynomial in the tangents, and its degree in each half angle.
#[derive(Clone, PartialEq)]
struct Form {
    terms: Poly,
    degrees: Vec<u32>,
}

impl Form {
    /// The axes in which its degree is odd.
    fn parity(&self) -> BTreeSet<usize> {
        (0..self.degrees.len()).filter(|&axis| self.degrees[axis] % 2 == 1).collect()
    }
}

struct Grouping<'a> {
    angles: &'a Angles,
    tower: &'a Tower,
    /// With the exponents that no group has taken yet.
    forms: Vec<(Form, i64)>,
    result: Product,
}

impl Angles {
    /// The same product in the sines and cosines of whole angles, checked at a random point.
    pub(crate) fn in_whole_angles(&self, tower: &Tower, variables: usize, product: Product) -> Result<Product, Error> {
        let degree =
            |f: &Poly, axis: usize| if self.axes[axis].is_exponential { 0 } else { f.degree(self.variable(axis)) };
        let form = |(f, e): &(Poly, i64)| {
            (Form { terms: f.clone(), degrees: (0..self.axes.len()).map(|axis| degree(f, axis)).collect() }, *e)
        };
        let mut forms = Vec::from_iter(product.powers.iter().map(form));
        for axis in 0..self.axes.len() {
            let weighted = |(f, e): &(Form, i64)| i128::from(f.degrees[axis]) * i128::from(*e);
            let exponent =
                i64::try_from(-forms.iter().map(weighted).sum::<i128>()).map_err(|_| cmshl::Limit::Multiplicity)?;
            let degrees = (0..self.axes.len()).map(|other| u32::from(other == axis)).collect();
            forms.push((Form { terms: Sparse::term(variables, &[], Int::ONE), degrees }, exponent));
        }
        let result = Product { number: product.number.clone(), powers: Vec::new() };
        let mut grouping = Grouping { angles: self, tower, forms, result };
        grouping.cancel_units()?;
        grouping.pair_by_symmetry()?;
        grouping.take_the_rest()?;
        match self.agree(tower, variables, &product, &grouping.result) {
            true => Ok(grouping.result),
            false => Err(Error::GaveUp { attempts: 1, cause: Cause::Unverified }),
        }
    }

    fn agree(&self, tower: &Tower, variables: usize, halves: &Product, wholes: &Product) -> bool {
        let rng = &mut rand::rng();
        let mut primes = std::iter::repeat_with(|| cmshl::zp::prime::random(rng, 62, 1));
        let (field, embeddings) =
            primes.find_map(|field| Some((field, tower.embeddings(&field)?))).expect("it does not end");
        let random = (0..variables - tower.radicals().len()).map(|_| field.random_nonzero(rng));
        let of_halves = Vec::from_iter(random.chain(embeddings.generators(0).iter().copied()));
        let mut of_wholes = of_halves.clone();
        for (index, axis) in self.axes.iter().enumerate().filter(|(_, axis)| !axis.is_exponential) {
            let (v, t) = (self.variable(index), of_halves[self.variable(index)]);
            let square = field.mul(field.from_i64(axis.sign()), field.mul(t, t));
            let scale = field.inv(field.add(field.one(), square)).unwrap_or_default();
            (of_wholes[v], of_wholes[v + 1]) =
                (field.mul(field.sub(field.one(), square), scale), field.mul(field.add(t, t), scale));
        }
        let ([a, b], [c, d]) = (halves.sides(tower, &field, &of_halves), wholes.sides(tower, &field, &of_wholes));
        field.mul(a, d) == field.mul(b, c)
    }

    /// The same polynomial with no square of a sine; or with none of a cosine, for each angle where that is shorter.
    pub(crate) fn shortest(&self, mut f: Poly) -> Poly {
        for (index, axis) in self.axes.iter().enumerate().filter(|(_, axis)| !axis.is_exponential) {
            let (cosine, sine, sign) = (self.variable(index), self.variable(index) + 1, axis.sign());
            let binomial = |constant: i64, scale: i64, v: usize| {
                let terms =
                    [(constant, 0), (scale, 2)].map(|(c, e)| Sparse::term(f.variables(), &[(v, e)], Int::from(c)));
                terms[0].add(&terms[1], &Integers)
            };
            let candidates = [
                without_squares(&f, sine, &binomial(sign, -sign, cosine)),
                without_squares(&f, cosine, &binomial(1, -sign, sine)),
            ];
            f = candidates.into_iter().min_by_key(Sparse::len).expect("there are two");
        }
        f
    }
}

/// With each power of a variable replaced.
fn replaced(f: &Poly, variable: usize, degree: u32, image: impl Fn(u32) -> Poly) -> Poly {
    let parts = (0..=degree).map(|power| (power, f.coefficient_of(variable, power))).filter(|(_, c)| !c.is_empty());
    Sparse::sum(f.variables(), &Vec::from_iter(parts.map(|(power, c)| c.mul(&image(power), &Integers))), &Integers)
}

fn without_squares(f: &Poly, variable: usize, square: &Poly) -> Poly {
    let odd_part = |power: u32| Sparse::term(f.variables(), &[(variable, power % 2)], Int::ONE);
    replaced(f, variable, f.degree(variable), |power| square.pow(power / 2, &Integers).mul(&odd_part(power), &Integers))
}

impl Product {
    /// The values above and below the line, at a point that ends with the generators.
    fn sides(&self, tower: &Tower, field: &Field, point: &[Elem]) -> [Elem; 2] {
        let (scale, unit) = tower.to_polynomial(point.len(), &self.number);
        let mut sides = [
            field.mul(field.from_bigint(scale.numer()), unit.evaluate(field, point)),
            field.from_bigint(scale.denom()),
        ];
        for (f, exponent) in &self.powers {
            let side = &mut sides[usize::from(*exponent < 0)];
            *side = field.mul(*side, field.pow(f.evaluate(field, point), exponent.unsigned_abs()));
        }
        sides
    }

    /// Multiplies by a power of a rational number times a polynomial, which is brought into its normal form.
    pub(crate) fn times(&mut self, tower: &Tower, scale: &BigRational, f: &Poly, exponent: i64) -> Result<(), Error> {
        let (number, normal) = tower.normalise(f);
        let number = Vec::from_iter(number.into_iter().map(|q| q * scale));
        let bits = number.iter().map(|q| (q.numer().bits() + q.denom().bits()).saturating_sub(2)).max().unwrap_or(0);
        if bits.saturating_mul(exponent.unsigned_abs()) > cmshl::Limit::CONTENT_BITS {
            return Err(cmshl::Limit::Content.into());
        }
        self.number = tower.mul(&self.number, &tower.pow(&number, exponent).ok_or(Error::DivisionByZero)?);
        match self.powers.iter_mut().find(|(other, _)| *other == normal) {
            Some((_, sum)) => *sum += exponent,
            None => self.powers.push((normal, exponent)),
        }
        self.powers.retain(|(f, exponent)| *exponent != 0 && !f.is_constant());
        Ok(())
    }
}

impl Grouping<'_> {
    /// A power of the product of some forms leaves them, and joins the result.
    fn take(&mut self, members: &[usize], exponent: i64) -> Result<(), Error> {
        if exponent == 0 {
            return Ok(());
        }
        members.iter().for_each(|&member| self.forms[member].1 -= exponent);
        let forms = || members.iter().map(|&member| &self.forms[member].0);
        let mut f =
            forms().map(|form| form.terms.clone()).reduce(|a, b| a.mul(&b, &Integers)).expect("there are members");
        let mut halvings = 0;
        for (index, axis) in self.angles.axes.iter().enumerate() {
            let (degree, v, variables) =
                (forms().map(|form| form.degrees[index]).sum::<u32>(), self.angles.variable(index), f.variables());
            let linear = |constant: i64, slope: i64| {
                Sparse::term(variables, &[(v, 1)], Int::from(slope))
                    .add(&Sparse::term(variables, &[], Int::from(constant)), &Integers)
            };
            // Twice s^2, c^2 and s c.
            let (sines, cosines) = (linear(axis.sign(), -axis.sign()), linear(1, 1));
            let image = |power: u32| {
                let squares =
                    sines.pow(power / 2, &Integers).mul(&cosines.pow((degree - power) / 2, &Integers), &Integers);
                squares.mul(&Sparse::term(variables, &[(v + 1, power % 2)], Int::ONE), &Integers)
            };
            if degree > 0 {
                (f, halvings) = (replaced(&f, v, degree, image), halvings + degree / 2);
            }
        }
        let (scale, f) = if halvings > 0 { self.tower.reduce(&f) } else { (BigRational::from_integer(1.into()), f) };
        self.result.times(self.tower, &(scale / (BigInt::from(1) << halvings)), &self.angles.shortest(f), exponent)
    }

    /// A form under `q -> q + pi`, under `q -> -q`, or under both.
    fn image(&self, form: &Form, axis: usize, is_shifted: bool, is_mirrored: bool) -> Form {
        let (t, degree) = (self.angles.variable(axis), form.degrees[axis]);
        let image = |power: u32| {
            let sign = if power % 2 == 1 && is_shifted != is_mirrored { -1 } else { 1 };
            Sparse::term(
                form.terms.variables(),
                &[(t, if is_shifted { degree - power } else { power })],
                Int::from(sign),
            )
        };
        Form { terms: self.tower.normalise(&replaced(&form.terms, t, degree, image)).1, degrees: form.degrees.clone() }
    }

    /// The exponentials of a half angle and of its negative are forms whose product is one. Only one stays, above the line.
    fn cancel_units(&mut self) -> Result<(), Error> {
        for index in 0..self.forms.len() {
            let form = &self.forms[index].0;
            let (1, Some(&axis)) = (form.degrees.iter().sum::<u32>(), form.parity().first()) else { continue };
            let (mirrored, t, variables) =
                (self.image(form, axis, false, true), self.angles.variable(axis), form.terms.variables());
            let circle = Sparse::term(variables, &[(t, 2)], Int::ONE)
                .add(&Sparse::term(variables, &[], self.angles.axes[axis].sign().into()), &Integers);
            if self.tower.normalise(&form.terms.mul(&mirrored.terms, &Integers)).1 == circle {
                let partner = self.forms.iter().position(|(other, _)| *other == mirrored).unwrap_or(self.forms.len());
                self.forms.extend((partner == self.forms.len()).then_some((mirrored, 0)));
                self.take(&[index, partner], self.forms[index].1.min(self.forms[partner].1))?;
            }
        }
        Ok(())
    }

    /// The exponent that two forms have in common.
    fn shared(&self, a: usize, b: usize) -> i64 {
        let (a, b) = (self.forms[a].1, self.forms[b].1);
        if a.signum() == b.signum() { a.signum() * a.abs().min(b.abs()) } else { 0 }
    }

    fn pair_by_symmetry(&mut self) -> Result<(), Error> {
        for (is_shifted, is_mirrored) in [(true, false), (false, true), (true, true)] {
            for index in 0..self.forms.len() {
                for axis in self.forms[index].0.parity() {
                    let image = (self.forms[index].1 != 0)
                        .then(|| self.image(&self.forms[index].0, axis, is_shifted, is_mirrored));
                    let partner = self
                        .forms
                        .iter()
                        .position(|(other, _)| Some(other) == image.as_ref())
                        .filter(|&other| other != index);
                    partner.map_or(Ok(()), |partner| self.take(&[index, partner], self.shared(index, partner)))?;
                }
            }
        }
        Ok(())
    }

    /// Even forms alone; then odd ones in pairs, as squares, and in larger groups.
    fn take_the_rest(&mut self) -> Result<(), Error> {
        for index in 0..self.forms.len() {
            let (parity, exponent) = (self.forms[index].0.parity(), self.forms[index].1);
            let is_twin = |&other: &usize| {
                exponent % 2 != 0 && self.forms[other].1 == exponent && self.forms[other].0.parity() == parity
            };
            match (index + 1..self.forms.len()).find(is_twin) {
                _ if parity.is_empty() => self.take(&[index], exponent)?,
                Some(twin) => self.take(&[index, twin], exponent)?,
                None => self.take(&[index, index], exponent / 2)?,
            }
        }
        for sign in [1, -1] {
            while let Some(members) = self.even_group(|exponent| exponent == sign) {
                self.take(&members, sign)?;
            }
        }
        // What is left has both signs. The fraction is expanded by its denominator.
        while let Some(members) = self.even_group(|exponent| exponent != 0) {
            self.take(&members, 1)?;
            members.iter().try_for_each(|&member| self.take(&[member, member], self.forms[member].1 / 2))?;
        }
        Ok(())
    }

    /// Some of the forms with such exponents whose product is even, by elimination modulo two.
    fn even_group(&self, is_eligible: impl Fn(i64) -> bool) -> Option<Vec<usize>> {
        let mut basis: Vec<[BTreeSet<usize>; 2]> = Vec::new();
        for (index, (form, _)) in self.forms.iter().enumerate().filter(|(_, (_, exponent))| is_eligible(*exponent)) {
            let [mut parity, mut members] = [form.parity(), BTreeSet::from([index])];
            for [other, theirs] in &basis {
                if other.first().is_some_and(|pivot| parity.contains(pivot)) {
                    (parity, members) = (&parity ^ other, &members ^ theirs);
                }
            }
            if parity.is_empty() {
                return Some(members.into_iter().collect());
            }
            basis.push([parity, members]);
        }
        None
    }
}
