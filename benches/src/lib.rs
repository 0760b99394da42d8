//! Criterion benchmarks of each layer's kernel.
