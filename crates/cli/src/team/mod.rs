//! The processes that share a run: this one alone, or the ranks of `mpirun`.

#[cfg(feature = "mpi")]
mod cluster;
mod messages;

pub use messages::Messages;

use crate::failure::Failure;

/// What the executor has done.
#[derive(Clone, Default)]
pub struct Traffic {
    pub ranks: usize,
    pub exchanges: u64,
    /// What this rank has received.
    pub bytes: u64,
    /// Spent in the jobs that any rank can do, and in exchanges.
    pub seconds: f64,
    /// Once the run has ended well.
    pub by_rank: Vec<Load>,
}

/// What one rank has done, up to the writing of the result.
#[derive(Clone, Copy)]
pub struct Load {
    /// Of the processor, outside the exchanges.
    pub seconds: f64,
    pub peak_memory: u64,
    pub bytes: u64,
}

/// The defaults are those of a single process.
pub trait Team {
    /// Whether this process reads, prints and checkpoints.
    fn leads(&self) -> bool {
        true
    }

    /// The leader's bytes, on every process.
    fn broadcast(&self, bytes: Vec<u8>) -> Vec<u8> {
        bytes
    }

    fn executor(&self) -> Option<&dyn cmshl::Executor> {
        None
    }

    /// How many processes share this machine's memory.
    fn neighbours(&self) -> u64 {
        1
    }

    /// This process's share of the cores; zero for all.
    fn threads(&self) -> usize {
        0
    }

    fn traffic(&self) -> Option<Traffic> {
        None
    }

    /// Is called by all processes when the run has ended well.
    fn tally(&self) {}

    /// Ends all processes.
    fn fail(&self, failure: Failure) -> ! {
        failure.exit()
    }
}

struct Alone;

impl Team for Alone {}

pub fn join(mpi: bool) -> Result<Box<dyn Team>, Failure> {
    match mpi {
        false => Ok(Box::new(Alone)),
        #[cfg(feature = "mpi")]
        true => Ok(Box::new(cluster::Cluster::join()?)),
        #[cfg(not(feature = "mpi"))]
        true => Err(Failure::new(
            crate::failure::BAD_INPUT,
            "this build has no MPI\nhint: install an MPI library and libclang (on Debian: libopenmpi-dev openmpi-bin libclang-dev), \
             then `cargo install --path crates/cli --features mpi`",
        )),
    }
}
