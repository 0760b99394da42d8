//! From the state to the latest stored types, which borrow its long lists.

use super::parts::{self, Integer, Words};
use super::v2;
use crate::state::{Finished, Header, Known, Level, ModularView, Powers, Residues, Route, Snapshot, Standing};
use hensel::state::{Coefficient, Group, Lifting, Partial, Step, System, Target};
use interpolation::state::{State, Table};
use num_bigint::BigInt;
use poly::{Int, Sparse};
use probing::Gradings;
use zp::Elem;

pub(super) fn snapshot<'a>(snapshot: &Snapshot<&'a Finished, Standing<'a>>) -> v2::Snapshot<'a> {
    let Header { seed, paper, variables, landmarks, fingerprint, ref goal } = snapshot.header;
    let (prime, offsets, exponent) = (landmarks.field.modulus(), landmarks.offsets, landmarks.exponent);
    v2::Snapshot {
        share: snapshot.share,
        header: parts::Header { seed, paper, variables, prime, offsets, exponent, fingerprint },
        goal: goal.clone(),
        probes: snapshot.probes,
        finished: snapshot
            .finished
            .iter()
            .map(|(name, result)| (name.clone(), finished(result), result.in_shares))
            .collect(),
        unfinished: snapshot.unfinished.iter().map(|(name, standing)| (name.clone(), piece(*standing))).collect(),
    }
}

pub(super) fn piece(standing: Standing) -> v2::Piece {
    let modular = |(prime, modular)| match modular {
        ModularView::Lifting(state, step) => (prime, v2::Modular::Lifting(Box::new(lifting(state, step)))),
        ModularView::Interpolation(state) => (prime, v2::Modular::Interpolation(Box::new(interpolation(state)))),
    };
    v2::Piece {
        known: standing.known.map(known),
        expanded: standing.known.is_some_and(|known| known.expanded),
        in_shares: standing.known.is_some_and(|known| known.in_shares),
        level: standing.level.map(level),
        modular: standing.modular.map(modular),
    }
}

fn residues(values: &[Elem]) -> Words<'_> {
    Words::Borrowed(bytemuck::cast_slice(values))
}

fn polynomial(f: &Sparse<Int>) -> parts::Polynomial<'_> {
    let integer =
        |n: &Int| n.to_i64().map_or_else(|| Integer::Big(n.to_big().to_signed_bytes_le().into()), Integer::Small);
    parts::Polynomial {
        variables: f.variables(),
        degrees: f.layout().slots().iter().map(|slot| (slot.variable(), slot.degree())).collect(),
        monomials: f.monomials().into(),
        coefficients: f.coefficients().iter().map(integer).collect(),
    }
}

fn powers(powers: &Powers) -> parts::Powers<'_> {
    powers.iter().map(|(f, multiplicity)| (polynomial(f), *multiplicity)).collect()
}

fn finished(Finished { constant, factors, error_bound, .. }: &Finished) -> parts::Finished<'_> {
    let [numerator, denominator] = [constant.numer(), constant.denom()].map(BigInt::to_signed_bytes_le);
    parts::Finished { numerator, denominator, factors: powers(factors), error_bound: *error_bound }
}

fn known(Known { factors, survey, spent, .. }: &Known) -> parts::Known<'_> {
    parts::Known {
        factors: powers(factors),
        degrees: survey.degrees.clone(),
        square_free: survey.square_free.clone(),
        homogeneous: survey.homogeneous,
        checks: spent.checks,
        error: spent.error,
    }
}

fn level(level: &Level) -> v2::Level<'_> {
    let Residues { primes, first, later, in_shares } = &level.residues;
    v2::Level {
        main: level.main,
        fixed: level.fixed,
        order: level.order.clone(),
        point: level.point.clone(),
        image: level.image.iter().map(|(f, e)| (f.iter().map(BigInt::to_signed_bytes_le).collect(), *e)).collect(),
        in_shares: *in_shares,
        interpolates: level.route == Route::Interpolate,
        residues: parts::Residues {
            primes: primes.iter().map(zp::Field::modulus).collect(),
            first: first.iter().map(polynomial).collect(),
            later: later.iter().map(|prime| prime.iter().map(|values| residues(values)).collect()).collect(),
        },
    }
}

fn gradings(gradings: &Gradings) -> v2::Gradings<'_> {
    gradings.0.iter().map(|grading| (grading.variable, residues(&grading.weights))).collect()
}

fn lifting<'a>(state: &'a Lifting, in_progress: Option<&'a Step>) -> v2::Lifting<'a> {
    v2::Lifting {
        point: residues(&state.point),
        order: state.order.clone(),
        lifted: state.lifted,
        factors: state.factors.iter().map(partial).collect(),
        guesses: state.guesses.clone(),
        gradings: gradings(&state.gradings),
        step: in_progress.map(step),
        in_shares: state.in_shares,
    }
}

fn partial<'a>(factor: &'a Partial) -> parts::Partial<'a> {
    let coefficient = |c: &'a Coefficient| parts::Coefficient {
        exponent: c.exponent,
        monomials: Words::Borrowed(&c.monomials),
        values: residues(&c.values),
    };
    parts::Partial {
        multiplicity: factor.multiplicity,
        coefficients: factor.coefficients.iter().map(coefficient).collect(),
    }
}

fn step<'a>(step: &'a Step) -> parts::Step<'a> {
    let system = |system: &'a System| parts::System { power: system.power, values: residues(&system.values) };
    let group = |group: &'a Group| parts::Group {
        members: group.members.as_deref().map(Into::into),
        rounds: group.rounds,
        systems: group.systems.iter().map(system).collect(),
    };
    let target = |target: &'a Target| parts::Target {
        implied: target.implied,
        groups: target.groups.iter().map(group).collect(),
        solved: target.solved,
    };
    parts::Step {
        start: residues(&step.start),
        ratio: residues(&step.ratio),
        twist: step.twist.clone(),
        period: step.period,
        done: step.done,
        targets: step.targets.iter().map(|targets| targets.iter().map(target).collect()).collect(),
    }
}

fn interpolation<'a>(state: &'a State) -> v2::Interpolation<'a> {
    let table =
        |table: &'a Table| v2::Table { twist: table.twist.clone(), size: table.size, sums: residues(&table.sums) };
    v2::Interpolation {
        stride: state.stride,
        scale: residues(&state.scale),
        gradings: gradings(&state.gradings),
        estimate: state.estimate,
        tables: state.tables.iter().map(table).collect(),
        draft: table(&state.draft),
        monomials: Words::Borrowed(&state.monomials),
        values: residues(&state.values),
        samples: v2::Samples {
            start: residues(&state.samples.start),
            ratio: residues(&state.samples.ratio),
            twist: state.samples.twist.clone(),
            period: state.samples.period,
            rounds: state.samples.rounds,
            values: residues(&state.samples.values),
        },
        taken: state.taken,
        expected: state.expected,
        parts: state.parts.clone(),
    }
}
