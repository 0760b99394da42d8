//! Factoring multivariate integer polynomials given as black boxes.
