//! How a run and its pieces are recognised again: by their values, not by their spelling.

use blackbox::BlackBox;
use zp::{Elem, Field};

/// Two points, at which a box or a piece is recognised by its values.
#[derive(Clone, Copy)]
pub(crate) struct Landmarks {
    pub(crate) field: Field,
    /// Coordinate `v` of point `i` is `(offsets[i] + v)^exponent`.
    pub(crate) offsets: [u64; 2],
    pub(crate) exponent: u64,
}

/// The values at the landmarks, where there are any.
pub(crate) type Fingerprint = [Option<u64>; 2];

/// A piece, named by its variables and values rather than by its place in a split.
pub(crate) type PieceName = (Vec<usize>, Fingerprint);

impl Landmarks {
    /// Of a box whose variables stand for these of the whole.
    pub(crate) fn fingerprint(&self, source: &dyn BlackBox, variables: &[usize]) -> Fingerprint {
        let field = &self.field;
        self.offsets.map(|offset| {
            let coordinate = |&v: &usize| field.pow(field.from_u64(offset.wrapping_add(v as u64)), self.exponent);
            let point: Vec<Elem> = variables.iter().map(coordinate).collect();
            source.evaluate(field, &point).map(|value| field.to_u64(value))
        })
    }
}

/// What identifies a run.
#[derive(Clone)]
pub(crate) struct Header {
    pub(crate) seed: u64,
    pub(crate) paper: bool,
    /// What the run is for, in words; empty for all the factors.
    pub(crate) goal: String,
    pub(crate) variables: usize,
    pub(crate) landmarks: Landmarks,
    pub(crate) fingerprint: Fingerprint,
}
