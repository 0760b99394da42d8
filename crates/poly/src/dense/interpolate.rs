//! Changes of basis: from values, from roots, and to powers of `x - a`.

use super::{DenseRing, trim, trimmed};
use zp::Elem;

/// Below this length, Horner's rule beats splitting.
const SPLIT_CROSSOVER: usize = 48;

impl DenseRing {
    /// The product of `x - root` over the roots. Costs `O(M(n) log n)`.
    pub fn from_roots(&self, roots: &[Elem]) -> Vec<Elem> {
        if roots.len() >= SPLIT_CROSSOVER {
            let (left, right) = roots.split_at(roots.len() / 2);
            return self.mul(&self.from_roots(left), &self.from_roots(right));
        }
        let mut newton = vec![Elem::ZERO; roots.len()];
        newton.push(self.field.one());
        self.horner(newton, roots)
    }

    /// The polynomial of least degree with `values[i]` at `start + i`. Costs `O(M(n) log n)`.
    ///
    /// # Panics
    /// If there are more values than residues.
    pub fn interpolate(&self, start: Elem, values: &[Elem]) -> Vec<Elem> {
        let field = &self.field;
        // Newton's coefficients are forward differences over factorials: one convolution.
        let inverses = self.inverse_factorials(values.len());
        let scaled: Vec<Elem> = values.iter().zip(&inverses).map(|(&v, &i)| field.mul(v, i)).collect();
        let alternating: Vec<Elem> =
            inverses.iter().enumerate().map(|(k, &i)| if k % 2 == 1 { field.neg(i) } else { i }).collect();
        let newton = trim(self.mul_series(&scaled, &alternating, values.len()));
        let nodes: Vec<Elem> = (0..newton.len() as u64).map(|i| field.add(start, field.from_u64(i))).collect();
        self.expand_newton(&newton, &nodes).0
    }

    /// The polynomials of degree below `nodes.len()` that are 1 at one node and 0 at the others,
    /// or `None` if two nodes are equal. Quadratic.
    pub fn lagrange_basis(&self, nodes: &[Elem]) -> Option<Vec<Vec<Elem>>> {
        let field = &self.field;
        let master = self.from_roots(nodes);
        let without = |&node: &Elem| {
            let mut quotient = master[1..].to_vec();
            for i in (1..quotient.len()).rev() {
                quotient[i - 1] = field.mul_add(quotient[i], node, quotient[i - 1]);
            }
            quotient
        };
        let mut basis: Vec<Vec<Elem>> = nodes.iter().map(without).collect();
        let mut scales: Vec<Elem> = basis.iter().zip(nodes).map(|(b, &node)| self.evaluate(b, node)).collect();
        field.invert_all(&mut scales, &mut Vec::new())?;
        basis.iter_mut().zip(scales).for_each(|(b, scale)| field.scale(b, scale));
        Some(basis)
    }

    /// `a(x + by)`. Costs `O(M(n))` if the degree is below the prime, else `O(n^2)`.
    pub fn shift(&self, a: &[Elem], by: Elem) -> Vec<Elem> {
        let (field, a) = (&self.field, trimmed(a));
        if a.len() < SPLIT_CROSSOVER || a.len() as u64 > field.modulus() {
            return self.horner(a.to_vec(), &vec![field.neg(by); a.len()]);
        }
        let inverses = self.inverse_factorials(a.len());
        let mut weighted: Vec<Elem> = a.iter().zip(self.factorials()).map(|(&c, f)| field.mul(c, f)).collect();
        weighted.reverse();
        let exponential: Vec<Elem> = field.powers(by).zip(&inverses).map(|(p, &i)| field.mul(p, i)).collect();
        let product = self.mul_series(&weighted, &exponential, a.len());
        product.iter().rev().zip(inverses).map(|(&c, i)| field.mul(c, i)).collect()
    }

    fn factorials(&self) -> impl Iterator<Item = Elem> {
        (0..).scan(self.field.one(), |product, k: u64| {
            *product = self.field.mul(*product, self.field.from_u64(k.max(1)));
            Some(*product)
        })
    }

    fn inverse_factorials(&self, len: usize) -> Vec<Elem> {
        let mut inverses: Vec<Elem> = self.factorials().take(len).collect();
        self.field.invert_all(&mut inverses, &mut Vec::new()).expect("no more nodes than residues");
        inverses
    }

    /// The sum of `c[k] (x - nodes[0]) ... (x - nodes[k - 1])`, in place.
    fn horner(&self, mut c: Vec<Elem>, nodes: &[Elem]) -> Vec<Elem> {
        for k in (0..c.len().saturating_sub(1)).rev() {
            let minus_node = self.field.neg(nodes[k]);
            for i in k..c.len() - 1 {
                c[i] = self.field.mul_add(minus_node, c[i + 1], c[i]);
            }
        }
        c
    }

    /// The same sum by splitting, and the product of all `x - node`.
    fn expand_newton(&self, c: &[Elem], nodes: &[Elem]) -> (Vec<Elem>, Vec<Elem>) {
        if c.len() < SPLIT_CROSSOVER {
            return (self.horner(c.to_vec(), nodes), self.from_roots(nodes));
        }
        let half = c.len() / 2;
        let (low, left) = self.expand_newton(&c[..half], &nodes[..half]);
        let (high, right) = self.expand_newton(&c[half..], &nodes[half..]);
        (self.add(&low, &self.mul(&left, &high)), self.mul(&left, &right))
    }
}
