//! What a box may tell about its size and its cost.

/// Upper bounds on a polynomial box.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// On the degree in each variable.
    pub degrees: Vec<u64>,
    /// The box is `a / d` for an integer polynomial `a` and an integer `d` such that neither `d`
    /// nor the sum of the absolute values of the coefficients of `a` exceeds `2^norm_bits`.
    pub norm_bits: u64,
}

/// Roughly what a [`crate::Sweep`] costs, in products modulo the prime.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cost {
    /// For each value.
    pub probe: f64,
    /// For each round of the sequence, however many images that holds. Where this is not zero,
    /// sweeps are few and their rounds long.
    pub round: f64,
}

impl Cost {
    /// Of doing both.
    pub(crate) fn and(self, other: Self) -> Self {
        Self { probe: self.probe + other.probe, round: self.round + other.round }
    }
}

/// One product of a long sum in the vector lanes, in the unit of [`Cost`]. Measured on AVX2 with dense determinants.
pub(crate) const LANE_PRODUCT: f64 = 0.35;
