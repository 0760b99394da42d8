//! Sparse multivariate and dense polynomials over Z and Z_p.
