//! From an input as it was read to its factors.
//!
//! [`run`] makes the number field of a [`syntax::Program`], turns its angles into rational functions,
//! works out its calls, and factors the result. The command line and the bindings all go through it.
//!
//! ```
//! let (program, _) = syntax::read_program(b"discriminant(x^2 + 2*sin(q)*x + 1, x)", &Default::default())?;
//! let outcome = interpreter::run(program, &Default::default(), &Default::default())?;
//! let mut text = Vec::new();
//! outcome.write(&mut text, 0, syntax::Format::Text)?;
//! assert_eq!(text, b"-4*cos(q)^2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The layers, from the top. Each uses only those after it.
mod run;

mod afterwards;
mod calls;

mod frame;

mod angles;

mod answers;
mod outputs;
mod request;

pub use answers::{Answer, Factor, Outcome};
pub use outputs::run_outputs;
pub use request::{Error, Goal, Request};
pub use run::run;
