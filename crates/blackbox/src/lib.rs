//! Polynomials given by their values: determinants, expressions and closures.
