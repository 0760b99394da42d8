//! The command line.

use clap::{Args, Parser, Subcommand, ValueEnum};
use std::ffi::OsString;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  cmshl det toeplitz.matrix                     factor a determinant
  cmshl factor -e 'x^2 - y^2' --format maple    factor an expression
  cmshl factor -e 'resultant(x^2-a, x^3-b, x)'  start from equations
  cmshl det big.matrix --checkpoint run -o out  a long run that can be resumed
  cmshl det big.matrix --shape                  only degrees and multiplicities
  cmshl det big.matrix --max-degree 18          only the small factors
  cmshl box --vars x,y -- python3 box.py        factor what a program evaluates

Exit status: 0 done, 1 could not finish, 2 bad input or usage, 130 interrupted.";

/// Factor multivariate integer polynomials, above all determinants, without expanding them.
#[derive(Parser)]
#[command(name = "cmshl", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Factor the determinant of a matrix
    Det(Text),
    /// Factor a polynomial, an expression, a call such as resultant(f, g, x), or a list of those
    Factor(Text),
    /// Factor the characteristic polynomial of a matrix
    Charpoly {
        /// The variable x of det(x - M)
        #[arg(long, value_name = "x", default_value = "x")]
        variable: String,
        #[command(flatten)]
        text: Text,
    },
    /// Factor the polynomials or rational functions that another program evaluates
    Box {
        /// The program and its arguments. It reads `P K` and K points, and prints K values modulo P
        #[arg(last = true, required = true, requires = "vars")]
        program: Vec<OsString>,
        #[command(flatten)]
        probing: Probing,
        #[command(flatten)]
        settings: Settings,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Probing {
    /// Each line of the program has N values, cut by spaces; the result is a list
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub outputs: Option<u32>,
    /// A guess at factors of numerators or denominators. It is checked, and spares probes if it is right
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub candidate: Vec<String>,
    /// A file of such guesses: a list, or one on each line
    #[arg(long, value_name = "FILE")]
    pub candidates: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Text {
    /// The input; `-` for standard input
    #[arg(required_unless_present = "expression", conflicts_with = "expression")]
    pub file: Option<PathBuf>,
    /// The input itself, in place of a file
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    pub expression: Option<String>,
    /// The system or the form that the input is written in
    #[arg(long, value_name = "S", default_value = "auto")]
    pub syntax: Syntax,
    /// Read a long decimal as the small fraction that rounds to it: 0.333333333333333 is 1/3
    #[arg(long)]
    pub rationalize: bool,
    /// Factor over the field that these generate, with the input's own radicals
    #[arg(long, value_name = "I,sqrt(2)", allow_hyphen_values = true)]
    pub extension: Vec<String>,
    #[command(flatten)]
    pub settings: Settings,
}

#[derive(Args)]
pub struct Settings {
    /// The form of the result
    #[arg(long, value_name = "F", default_value = "text")]
    pub format: Format,
    /// Write the result to this file, atomically
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The order of the variables [default: natural order]
    #[arg(long, value_name = "a,b,c")]
    pub vars: Option<String>,
    /// Fix the whole run, at any thread count [default: random]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
    /// The algorithm
    #[arg(long, value_name = "M", default_value = "auto")]
    pub method: Method,
    /// The Vandermonde solver
    #[arg(long, default_value = "auto")]
    pub solver: Solver,
    /// Only the factors' degrees and multiplicities
    #[arg(long, conflicts_with_all = ["certify", "checkpoint", "method"])]
    pub shape: bool,
    /// The polynomial itself, unfactored
    #[arg(long, conflicts_with_all = ["shape", "certify", "selection"])]
    pub expand: bool,
    #[command(flatten)]
    pub selection: Selection,
    /// Multiply the factors of an expanded polynomial back, for an error bound of 0
    #[arg(long)]
    pub certify: bool,
    /// The largest chance that the answer is wrong [default: 2^-64]
    #[arg(long, value_name = "P")]
    pub error_bound: Option<f64>,
    /// Report probes, images and seconds per variable and phase
    #[arg(long)]
    pub stats: bool,
    /// Save progress in this folder, and resume from it
    #[arg(long, value_name = "DIR")]
    pub checkpoint: Option<PathBuf>,
    /// Stop with a message at this size, such as 500M or 8G [default: most of what is available]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
    /// The longest coefficient that an external box may have [default: 131072]
    #[arg(long, value_name = "N")]
    pub max_coefficient_bits: Option<u64>,
    /// Do not look for a block form that only a change of basis reveals
    #[arg(long)]
    pub no_hidden_blocks: bool,
    /// Share the work between the ranks of mpirun
    #[arg(long)]
    pub mpi: bool,
}

#[derive(Args)]
#[group(id = "selection", conflicts_with_all = ["shape", "certify", "method"])]
pub struct Selection {
    /// Only the factors of total degree at most N
    #[arg(long, value_name = "N")]
    pub max_degree: Option<u64>,
    /// Only the factors that involve these variables
    #[arg(long, value_name = "x")]
    pub containing: Vec<String>,
    /// Only the factors that vanish there, whatever the other variables are
    #[arg(long, value_name = "a=1,b=2/3")]
    pub vanishing_at: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Maple,
    Mathematica,
    Singular,
    Python,
    Latex,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Method {
    /// The fastest
    Auto,
    /// The published black-box algorithm, in the given variable order
    Paper,
    /// Monagan and Tuncer's, for expanded, monic, square-free polynomials
    Mtshl,
    /// Wang's, for the same
    Wang,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Solver {
    Auto,
    Quadratic,
    Fast,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Syntax {
    Auto,
    /// x2y is one variable
    Plain,
    /// 3x2y is 3*x^2*y
    Singular,
    /// One row on each line (also: csv, tsv)
    #[value(aliases = ["csv", "tsv"])]
    Table,
    /// Row, column and entry
    Triples,
    Maple,
    Mathematica,
    #[value(aliases = ["sympy", "numpy"])]
    Python,
    Sage,
    Magma,
    #[value(aliases = ["octave"])]
    Matlab,
    #[value(aliases = ["oscar"])]
    Julia,
    #[value(aliases = ["gp"])]
    Pari,
    Maxima,
    #[value(aliases = ["m2"])]
    Macaulay2,
    Form,
    Gap,
    Latex,
}

/// Bytes, from a number with an optional unit.
fn size(text: &str) -> Result<u64, String> {
    let upper = text.trim().to_uppercase();
    let bare = upper.trim_end_matches('B').trim_end_matches('I');
    let power = bare.chars().last().and_then(|unit| "KMGT".find(unit)).map_or(0, |place| place + 1);
    let number: Option<f64> = bare[..bare.len() - power.min(1)].trim().parse().ok();
    let bytes = number.map(|number| number * 1024f64.powi(power as i32)).filter(|&bytes| bytes >= 1.0);
    bytes.map(|bytes| bytes as u64).ok_or_else(|| "expected a size such as 500M or 8G".into())
}
