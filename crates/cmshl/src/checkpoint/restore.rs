//! From the latest stored types to the state. `None` is for data that no run can have written.

use super::parts::{self, Integer, Words};
use super::v2;
use crate::state::{
    Finished, Header, Known, Landmarks, Level, Modular, Powers, Residues, Resume, Route, Snapshot, Spent, Survey,
};
use hensel::state::{Coefficient, Group, Lifting, Partial, Step, System, Target};
use interpolation::state::{Samples, State, Table};
use num_bigint::BigInt;
use num_rational::BigRational;
use poly::{Int, Integers, Layout, Sparse};
use probing::{Grading, Gradings};
use zp::{Elem, Field};

/// A struct expression for the types of other crates, which may gain fields.
macro_rules! rebuild {
    ($type:ident { $($field:ident: $value:expr),* $(,)? }) => {{
        let mut rebuilt = $type::default();
        $(rebuilt.$field = $value;)*
        rebuilt
    }};
}

pub(super) fn snapshot(stored: v2::Snapshot) -> Option<Snapshot<Finished, Resume>> {
    let parts::Header { seed, paper, variables, prime, offsets, exponent, fingerprint } = stored.header;
    let landmarks = Landmarks { field: Field::new(prime).ok()?, offsets, exponent };
    Some(Snapshot {
        header: Header { seed, paper, goal: stored.goal, variables, landmarks, fingerprint },
        share: stored.share,
        probes: stored.probes,
        finished: stored
            .finished
            .into_iter()
            .map(|(name, f, in_shares)| Some((name, finished(f, in_shares)?)))
            .collect::<Option<_>>()?,
        unfinished: stored.unfinished.into_iter().map(|(name, p)| Some((name, piece(p)?))).collect::<Option<_>>()?,
    })
}

pub(super) fn piece(stored: v2::Piece) -> Option<Resume> {
    let mut resume = Resume::default();
    if let Some(parts::Known { factors, degrees, square_free, homogeneous, checks, error }) = stored.known {
        let (survey, spent) = (Survey { degrees, square_free, homogeneous }, Spent { checks, error });
        resume.known = Some(Known {
            factors: powers(factors)?,
            survey,
            spent,
            expanded: stored.expanded,
            in_shares: stored.in_shares,
        });
    }
    if let Some(stored) = stored.level {
        resume.level = Some(level(stored)?);
    }
    if let Some((prime, stored)) = stored.modular {
        let modular = match stored {
            v2::Modular::Lifting(stored) => lifting(*stored),
            v2::Modular::Interpolation(stored) => Modular::Interpolation(Box::new(interpolation(*stored))),
        };
        resume.modular = Some((Field::new(prime).ok()?.modulus(), modular));
    }
    Some(resume)
}

fn residues(words: Words) -> Vec<Elem> {
    words.into_owned().into_iter().map(bytemuck::cast).collect()
}

fn long(bytes: &[u8]) -> BigInt {
    BigInt::from_signed_bytes_le(bytes)
}

fn polynomial(
    parts::Polynomial { variables, degrees, monomials, coefficients }: parts::Polynomial,
) -> Option<Sparse<Int>> {
    let layout = degrees.iter().all(|&(v, _)| v < variables).then(|| Layout::of(variables, degrees))?;
    let integer = |stored| match stored {
        Integer::Small(n) => Int::from(n),
        Integer::Big(bytes) => long(&bytes).into(),
    };
    (monomials.len() == coefficients.len() * layout.words()).then(|| {
        Sparse::from_packed(&layout, monomials.into(), coefficients.into_iter().map(integer).collect(), &Integers)
    })
}

fn powers(stored: parts::Powers) -> Option<Powers> {
    stored.into_iter().map(|(f, multiplicity)| Some((polynomial(f)?, multiplicity))).collect()
}

fn finished(stored: parts::Finished, in_shares: bool) -> Option<Finished> {
    let constant = BigRational::new_raw(long(&stored.numerator), long(&stored.denominator));
    Some(Finished { constant, factors: powers(stored.factors)?, error_bound: stored.error_bound, in_shares })
}

fn level(stored: v2::Level) -> Option<Level> {
    let v2::Level {
        main,
        fixed,
        order,
        point,
        image,
        interpolates,
        in_shares,
        residues: parts::Residues { primes, first, later },
    } = stored;
    let residues = Residues {
        in_shares,
        primes: primes.into_iter().map(|prime| Field::new(prime).ok()).collect::<Option<_>>()?,
        first: first.into_iter().map(polynomial).collect::<Option<_>>()?,
        later: later.into_iter().map(|prime| prime.into_iter().map(residues).collect()).collect(),
    };
    let image = image.into_iter().map(|(f, e)| (f.iter().map(|c| long(c)).collect(), e)).collect();
    let route = if interpolates { Route::Interpolate } else { Route::Lift };
    Some(Level { main, fixed, order, point, image, route, residues })
}

fn gradings(stored: v2::Gradings) -> Gradings {
    Gradings(stored.into_iter().map(|(variable, weights)| Grading { variable, weights: residues(weights) }).collect())
}

fn lifting(stored: v2::Lifting) -> Modular {
    let coefficient = |c: parts::Coefficient| {
        rebuild!(Coefficient { exponent: c.exponent, monomials: c.monomials.into(), values: residues(c.values) })
    };
    let partial = |f: parts::Partial| {
        rebuild!(Partial {
            multiplicity: f.multiplicity,
            coefficients: f.coefficients.into_iter().map(coefficient).collect()
        })
    };
    let lifting = rebuild!(Lifting {
        point: residues(stored.point),
        order: stored.order,
        lifted: stored.lifted,
        factors: stored.factors.into_iter().map(partial).collect(),
        guesses: stored.guesses,
        in_shares: stored.in_shares,
        gradings: gradings(stored.gradings),
    });
    Modular::Lifting(Box::new(lifting), stored.step.map(step))
}

fn step(stored: parts::Step) -> Step {
    let system = |s: parts::System| rebuild!(System { power: s.power, values: residues(s.values) });
    let group = |g: parts::Group| {
        let systems = g.systems.into_iter().map(system).collect();
        rebuild!(Group { members: g.members.map(Into::into), rounds: g.rounds, systems: systems })
    };
    let target = |t: parts::Target| {
        rebuild!(Target { implied: t.implied, groups: t.groups.into_iter().map(group).collect(), solved: t.solved })
    };
    rebuild!(Step {
        start: residues(stored.start),
        ratio: residues(stored.ratio),
        twist: stored.twist,
        period: stored.period,
        done: stored.done,
        targets: stored.targets.into_iter().map(|targets| targets.into_iter().map(target).collect()).collect(),
    })
}

fn interpolation(stored: v2::Interpolation) -> State {
    let table = |t: v2::Table| rebuild!(Table { twist: t.twist, size: t.size, sums: residues(t.sums) });
    let samples = rebuild!(Samples {
        start: residues(stored.samples.start),
        ratio: residues(stored.samples.ratio),
        twist: stored.samples.twist,
        period: stored.samples.period,
        rounds: stored.samples.rounds,
        values: residues(stored.samples.values),
    });
    rebuild!(State {
        stride: stored.stride,
        scale: residues(stored.scale),
        gradings: gradings(stored.gradings),
        estimate: stored.estimate,
        tables: stored.tables.into_iter().map(table).collect(),
        draft: table(stored.draft),
        monomials: stored.monomials.into(),
        values: residues(stored.values),
        samples: samples,
        taken: stored.taken,
        expected: stored.expected,
        parts: stored.parts,
    })
}
