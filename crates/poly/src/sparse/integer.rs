//! What only integer polynomials have: contents, sizes and a printed form.

use super::Sparse;
use crate::Int;
use std::fmt;
use zp::{Elem, Field};

impl Sparse<Int> {
    /// The image modulo a prime.
    pub fn reduce(&self, field: &Field) -> Sparse<Elem> {
        self.map(|coefficient| coefficient.reduce(field))
    }

    /// The gcd of the coefficients, with the sign of the first; zero for the zero polynomial.
    pub fn content(&self) -> Int {
        let mut gcd = Int::ZERO;
        for coefficient in &self.coefficients {
            gcd = gcd.gcd(coefficient);
            if gcd == Int::ONE {
                break;
            }
        }
        if self.coefficients.first().is_some_and(Int::is_negative) { -&gcd } else { gcd }
    }

    /// The content, and the quotient by it: coprime coefficients of which the first is positive.
    pub fn into_primitive(mut self) -> (Int, Self) {
        let content = self.content();
        if content != Int::ONE {
            for coefficient in &mut self.coefficients {
                *coefficient = coefficient.divide(&content).expect("the content divides");
            }
        }
        (content, self)
    }

    /// A number of bits that holds the sum of the absolute values of the coefficients.
    pub fn norm_bits(&self) -> u64 {
        let longest = super::in_chunks(self.len(), |range| self.coefficients[range].iter().map(Int::bits).max());
        longest.into_iter().flatten().max().unwrap_or(0) + u64::from(self.len().next_power_of_two().ilog2())
    }
}

/// Prints with the variables called `x1`, `x2`, ...
impl fmt::Display for Sparse<Int> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("0");
        }
        for (index, (monomial, coefficient)) in self.terms().enumerate() {
            let negative = coefficient.is_negative();
            f.write_str([["", "-"], [" + ", " - "]][index.min(1)][usize::from(negative)])?;
            let power = |(v, e): (usize, u32)| if e == 1 { format!("x{}", v + 1) } else { format!("x{}^{e}", v + 1) };
            let mut parts: Vec<String> = self.layout.unpack(monomial).map(power).collect();
            let magnitude = if negative { -coefficient } else { coefficient.clone() };
            if magnitude != Int::ONE || parts.is_empty() {
                parts.insert(0, magnitude.to_string());
            }
            f.write_str(&parts.join("*"))?;
        }
        Ok(())
    }
}
