//! Bivariate Hensel lifting at cubic cost.
