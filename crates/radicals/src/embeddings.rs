//! The maps from the field into the residues modulo a prime in which it splits.

use zp::{Elem, Field};

/// All embeddings of a [`crate::Tower`] modulo one prime, in an order that depends on nothing else.
#[derive(Debug)]
pub struct Embeddings {
    pub(crate) field: Field,
    /// For each embedding, the value of each generator, and that of each element of the basis.
    pub(crate) generators: Vec<Vec<Elem>>,
    pub(crate) basis: Vec<Vec<Elem>>,
    /// For each element of the basis, the weights that give its coordinate from a number's values.
    pub(crate) weights: Vec<Vec<Elem>>,
}

impl Embeddings {
    /// The value of each generator in the embedding with this index.
    ///
    /// # Panics
    /// Unless that is below the degree.
    pub fn generators(&self, embedding: usize) -> &[Elem] {
        &self.generators[embedding]
    }

    /// The same for each element of the basis.
    ///
    /// # Panics
    /// Unless the index is below the degree.
    pub fn basis(&self, embedding: usize) -> &[Elem] {
        &self.basis[embedding]
    }

    /// The coordinates of the number that has these values in the embeddings.
    pub fn coordinates(&self, values: &[Elem]) -> impl Iterator<Item = Elem> {
        self.weights.iter().map(|weights| self.field.dot(weights, values))
    }
}
