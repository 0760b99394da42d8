//! Transposed Vandermonde systems and evaluation at geometric sequences.
