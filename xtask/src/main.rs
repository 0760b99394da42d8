//! Benchmark tables, plots and differential tests.

fn main() {}
