//! Monagan and Tuncer's sparse Hensel lifting, and Wang's.
