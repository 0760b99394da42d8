//! The bookkeeping of a run: its steps, its retries and its two probabilities.

/// Why an attempt, or one step of it, was repeated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The box, or the quotient by the known factors, had no value at a point.
    #[error("the box had no value at a point")]
    Undefined,
    /// At the small integer point, the image lost degree or factors ran together.
    #[error("the first image was degenerate")]
    DegeneratePoint,
    /// A factor split at the small integer point, so its parts could not be lifted.
    #[error("the first image had factors that do not lift")]
    NonHilbertian,
    /// Two monomials had the same value.
    #[error("two monomials had the same value")]
    RepeatedNode,
    /// In some image a factor vanished, lost degree or met another.
    #[error("an image was singular")]
    SingularImage,
    /// The images did not fit the monomials that the previous step had left.
    #[error("the images did not fit the expected terms")]
    WrongSupport,
    /// The prime divides a coefficient, or the primes disagree.
    #[error("the prime was unlucky")]
    UnluckyPrime,
    /// The candidate factors failed the check against the box.
    #[error("the factors failed verification")]
    Unverified,
}

impl From<blackbox::Undefined> for Cause {
    fn from(_: blackbox::Undefined) -> Self {
        Self::Undefined
    }
}

/// One repetition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Retry {
    /// What went wrong.
    pub cause: Cause,
    /// The variable whose step alone was repeated, or `None` if the attempt was.
    pub variable: Option<usize>,
}

/// Seconds in each phase of a step, summed over the threads of this process.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Phases {
    /// In the box.
    pub probing: f64,
    /// Interpolating bivariate images, which only the published method does apart from probing.
    pub interpolation: f64,
    /// Evaluating the partial factors.
    pub evaluation: f64,
    /// Lifting images.
    pub lifting: f64,
    /// Solving Vandermonde systems.
    pub solving: f64,
}

/// One run of the step that lifts one variable, successful or not.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StepReport {
    /// The variable.
    pub variable: usize,
    /// Terms in the partial factors after the step; zero if it failed.
    pub terms: usize,
    /// Unknowns in the largest system: the papers' `s`.
    pub largest_system: usize,
    /// Images taken.
    pub images: u64,
    /// Values obtained from the box.
    pub probes: u64,
    /// Wall time.
    pub seconds: f64,
    /// Where the time went.
    pub phases: Phases,
    /// A bound on the chance that the step fails and is repeated, from its real sizes
    /// (Chen and Monagan 2023, Proposition 4.2). It says nothing about the answer being wrong.
    pub failure_bound: f64,
}

/// One recovery of a polynomial's terms without lifting, successful or not.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ExpansionReport {
    /// Whether the box expanded itself, rather than being interpolated modulo a prime.
    pub by_box: bool,
    /// The terms found; zero if it failed or was given up.
    pub terms: usize,
    /// Values obtained from the box.
    pub probes: u64,
    /// Wall time.
    pub seconds: f64,
}

/// How a run went.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The seed that repeats it.
    pub seed: u64,
    /// A bound on the chance that the answer is wrong.
    pub error_bound: f64,
    /// Every value obtained from a box, failed attempts and checks included.
    pub probes: u64,
    /// Wall time.
    pub seconds: f64,
    /// The lifting steps, in order.
    pub steps: Vec<StepReport>,
    /// The expansions and interpolations, in order.
    pub expansions: Vec<ExpansionReport>,
    /// The repetitions, in order.
    pub retries: Vec<Retry>,
}

impl Report {
    /// Adds the probes, steps, expansions and retries of a part of the run.
    pub fn absorb(&mut self, part: Self) {
        self.probes += part.probes;
        self.steps.extend(part.steps);
        self.expansions.extend(part.expansions);
        self.retries.extend(part.retries);
    }
}
