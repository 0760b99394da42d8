//! What an expansion may spend, and how it is watched.

/// The limits of one call of [`BlackBox::expand`](crate::BlackBox::expand).
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Effort<'a> {
    /// The most work worth spending, in the unit of [`Cost`](crate::Cost): about half a nanosecond of one core.
    pub products: f64,
    /// An estimate of the terms of the result, if one is known.
    pub terms: Option<f64>,
    /// The bytes that the expansion may hold at once.
    pub memory: Option<u64>,
    /// Asked several times a second, from any thread. Once it says so, the expansion gives up.
    pub stop: Option<&'a (dyn Fn() -> bool + Sync)>,
    /// Told the share of the work that is done, on the calling thread.
    pub progress: Option<&'a (dyn Fn(f64) + Sync)>,
}

impl Effort<'_> {
    /// At most this much work, and no other limit.
    pub fn new(products: f64) -> Self {
        Self { products, terms: None, memory: None, stop: None, progress: None }
    }
}
