//! The cmshl command: factor determinants and polynomials.

fn main() {}
