//! A box restricted to a plane.

use blackbox::{Prepared, Undefined};
use poly::DenseRing;
use zp::Elem;

/// A box on the plane `origin + t * directions[0] + z * directions[1]`, in the variables `t`, `z`.
pub(super) struct Plane<'a> {
    pub(super) source: &'a dyn Prepared,
    pub(super) origin: &'a [Elem],
    pub(super) directions: [&'a [Elem]; 2],
}

impl Prepared for Plane<'_> {
    fn ring(&self) -> &DenseRing {
        self.source.ring()
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        let mut images = Vec::with_capacity(out.len() * self.origin.len());
        for point in points.chunks(2) {
            let start = images.len();
            images.extend_from_slice(self.origin);
            for (&step, direction) in point.iter().zip(self.directions) {
                self.ring().field().add_multiple(&mut images[start..], step, direction);
            }
        }
        self.source.values(&images, out)
    }
}
