//! The processes that share a run: this one alone, or the ranks of `mpirun`.

#[cfg(feature = "mpi")]
mod cluster;

use crate::failure::Failure;

/// What the executor has done.
#[derive(Clone, Copy, Default)]
pub struct Traffic {
    pub ranks: usize,
    pub exchanges: u64,
    /// Results that each rank ends up with.
    pub bytes: u64,
    /// Spent in shared jobs and their exchange; the rest of the run is repeated on every rank.
    pub seconds: f64,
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
