//! Reading and writing polynomials and matrices as computer-algebra systems do.
