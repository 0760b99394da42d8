//! Version 1, which is only read. It is released: do not change it.

use super::parts::{Finished, Header, Image, Known, Partial, PieceName, Residues, Step, Words};
use super::v2;
use serde::Deserialize;

#[derive(Deserialize)]
pub(super) struct Snapshot {
    header: Header,
    probes: u64,
    finished: Vec<(PieceName, Finished<'static>)>,
    /// The piece in hand, and how far it has come; each part needs those before it.
    current: Option<(PieceName, Known<'static>)>,
    level: Option<Level>,
    lifting: Option<Lifting>,
    step: Option<Step<'static>>,
}

#[derive(Deserialize)]
struct Level {
    main: usize,
    fixed: Option<usize>,
    order: Vec<usize>,
    point: Vec<u64>,
    image: Image,
    /// The degree of a factor that is no longer in the image, which follows from the rest.
    _left_to_division: usize,
    residues: Residues<'static>,
}

#[derive(Deserialize)]
struct Lifting {
    prime: u64,
    point: Words<'static>,
    lifted: usize,
    factors: Vec<Partial<'static>>,
    guesses: Vec<Option<usize>>,
    /// A factor that is still in the level's image, but no longer in `factors`.
    dropped: Option<usize>,
}

impl Snapshot {
    /// `None` if the parts contradict each other.
    pub(super) fn migrate(self) -> Option<v2::Snapshot<'static>> {
        let Self { header, probes, finished, current, mut level, lifting, step } = self;
        let modular = match lifting {
            Some(lifting) => Some(lifting.migrate(level.as_mut()?, step)?),
            None => None,
        };
        let level = level.map(|Level { main, fixed, order, point, image, residues, .. }| v2::Level {
            main,
            fixed,
            order,
            point,
            image,
            interpolates: false,
            residues,
            in_shares: false,
        });
        let piece =
            |(name, known)| (name, v2::Piece { known: Some(known), expanded: false, in_shares: false, level, modular });
        Some(v2::Snapshot {
            share: None,
            header,
            goal: String::new(),
            probes,
            finished: finished.into_iter().map(|(name, result)| (name, result, false)).collect(),
            unfinished: Vec::from_iter(current.map(piece)),
        })
    }
}

impl Lifting {
    fn migrate(self, level: &mut Level, step: Option<Step<'static>>) -> Option<(u64, v2::Modular<'static>)> {
        let Self { prime, point, lifted, factors, guesses, dropped } = self;
        if let Some(dropped) = dropped {
            level.image.get(dropped)?;
            level.image.remove(dropped);
        }
        // The fixed variable's exponent is a constant less all the others.
        let minus_one = prime.checked_sub(prime.wrapping_neg().checked_rem(prime)?)?;
        let weights = |fixed: usize| (0..point.len()).map(|v| if v == fixed { 0 } else { minus_one }).collect();
        let gradings = Vec::from_iter(level.fixed.map(|fixed| (fixed, weights(fixed))));
        let lifting = v2::Lifting {
            point,
            order: level.order.clone(),
            lifted,
            factors,
            guesses,
            gradings,
            step,
            in_shares: false,
        };
        Some((prime, v2::Modular::Lifting(Box::new(lifting))))
    }
}
