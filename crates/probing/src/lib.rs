//! What the algorithms that probe a black box share.
//!
//! A [`Context`] gives an algorithm its randomness, shares out its jobs, keeps its books and lets
//! its caller watch and cancel it. An algorithm that ends early says why with a [`Stop`].
//!
//! ```
//! use probing::{Context, Report};
//!
//! let (mut rng, mut report) = (rand::rng(), Report::default());
//! let mut context = Context::new(&mut rng, &mut report);
//! let field = context.prime(49);
//! let point = context.point(&field, 2);
//! let product = blackbox::from_fn(2, |f, x| Some(f.mul(x[0], x[1])));
//! assert_eq!(context.probe(&product, &field, &point)?, field.mul(point[0], point[1]));
//! assert_eq!(context.share(&[1, 1, 1], |job| Ok(job * job))?, [0, 1, 4]);
//! assert_eq!(report.probes, 1);
//! # Ok::<(), probing::Stop>(())
//! ```

mod context;
mod executor;
mod gradings;
mod peers;
mod report;
mod stop;
mod wire;

pub use context::{Context, Moment, Primes, Watch, probe_cost};
pub use executor::{Exchange, Executor, Threads};
pub use gradings::{Grading, Gradings};
pub use peers::Peers;
pub use report::{Cause, ExpansionReport, Phases, Report, Retry, StepReport};
pub use stop::Stop;
pub use wire::Wire;
