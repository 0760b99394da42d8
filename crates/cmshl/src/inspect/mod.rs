//! Finding out about a box from a few of its values: degrees, images, contents, factors on a line.

pub(crate) mod anchor;
pub(crate) mod content;
pub(crate) mod embedded;
pub(crate) mod first_image;
pub(crate) mod multiply;
pub(crate) mod norm;
mod plane;
pub(crate) mod rationals;
pub(crate) mod shares;
pub(crate) mod size;
pub(crate) mod survey;
pub(crate) mod values;
