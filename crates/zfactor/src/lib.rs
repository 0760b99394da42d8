//! Factoring univariate integer polynomials.
