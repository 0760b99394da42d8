//! The names of one expression, spelled so that each stays a variable of its own.

use super::format::Format;
use super::name::{Form, Name};
use super::systems;
use super::trial::{self, Setting};
use radicals::Radical;
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// The spelling of each variable that occurs.
pub(super) type Spellings = BTreeMap<usize, Spelling>;

pub(super) enum Spelling {
    Plain(String),
    /// Its powers have a spelling of their own.
    Radical(Radical),
}

impl Spelling {
    pub(super) fn power(&self, format: Format, exponent: u64) -> String {
        match self {
            Self::Plain(name) => format!("{name}{}", format.raised(exponent)),
            Self::Radical(radical) => format.radical(radical, exponent),
        }
    }
}

pub(super) fn spell(format: Format, names: &[String], occurring: &BTreeSet<usize>, setting: Setting) -> Spellings {
    let each =
        |spell: &dyn Fn(&str) -> String| occurring.iter().map(|&v| (v, Spelling::Plain(spell(&names[v])))).collect();
    // All names take part, so that a variable is spelled alike in each polynomial that is written with them.
    let apart = |spell: fn(&Name, usize) -> String| {
        let mut all = distinct(names, spell);
        occurring.iter().map(|&v| (v, Spelling::Plain(std::mem::take(&mut all[v])))).collect()
    };
    match format {
        Format::Text => {
            let misread = trial::misread(occurring.iter().map(|&v| &*names[v]), setting);
            each(&|name| if misread.contains(name) { systems::symbol(name) } else { name.into() })
        }
        Format::Json => each(&in_json),
        Format::Python => each(&systems::python),
        Format::Maple => apart(systems::maple),
        Format::Mathematica => apart(systems::mathematica),
        Format::Singular => apart(systems::singular),
        Format::Latex => apart(systems::latex),
    }
}

/// A different spelling for each name. A name that the system takes as it is never gives way to one that is respelled.
fn distinct(names: &[String], spell: fn(&Name, usize) -> String) -> Vec<String> {
    let names = Vec::from_iter(names.iter().map(|name| Name::parse(name)));
    let mut spellings = Vec::from_iter(names.iter().map(|name| spell(name, 0)));
    let mut turns = Vec::from_iter(0..names.len());
    turns.sort_by_key(|&v| spellings[v] != names[v].whole);
    let mut taken = HashSet::new();
    turns.retain(|&v| !taken.insert(spellings[v].clone()));
    for v in turns {
        let free = (1..).map(|marks| spell(&names[v], marks)).find(|spelling| taken.insert(spelling.clone()));
        spellings[v] = free.expect("each count of marks gives another spelling");
    }
    spellings
}

fn in_json(name: &str) -> String {
    match Name::parse(name).form {
        Form::Other => systems::symbol(name).replace('\\', "\\\\").replace('"', "\\\""),
        _ => name.into(),
    }
}
