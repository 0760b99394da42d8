//! The words that a system keeps for itself.
//!
//! `singular.txt` is `reservedNameList()` and `names(Top)` of Singular 4.3. `python.txt` is Python's keywords and
//! built-in functions, and what `from sympy import *` gives in SymPy 1.14. The round trips in `.ci/run` try every
//! word that those systems list. `maple.txt` has Maple's keywords, constants, environment variables and commonest
//! procedures, and `mathematica.txt` the built-in names that are too short to be told by their form.

use std::collections::HashSet;
use std::sync::LazyLock;

type Words = LazyLock<HashSet<&'static str>>;

pub(super) static MAPLE: Words = LazyLock::new(|| words(include_str!("maple.txt")));
pub(super) static MATHEMATICA: Words = LazyLock::new(|| words(include_str!("mathematica.txt")));
pub(super) static PYTHON: Words = LazyLock::new(|| words(include_str!("python.txt")));
pub(super) static SINGULAR: Words = LazyLock::new(|| words(include_str!("singular.txt")));

fn words(list: &str) -> HashSet<&str> {
    list.split_whitespace().collect()
}
