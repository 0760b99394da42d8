//! Radicals and functions as each system writes them.

use super::format::Format;
use super::limits;
use super::spelling::{self, Spelling, Spellings};
use super::systems;
use super::trial::Setting;
use crate::symbol::{Angle, Elementary, Function, Symbol};
use num_traits::One;
use radicals::Radical;
use std::collections::{BTreeSet, HashMap};
use std::fmt;

/// As in JSON, and with no name quoted.
impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&Speller { format: Format::Text, names: HashMap::new() }.symbol(self).power(Format::Text, 1))
    }
}

/// The spellings of the symbols that occur.
pub(super) fn spell(format: Format, symbols: &[Symbol], occurring: &BTreeSet<usize>, setting: Setting) -> Spellings {
    // Singular has no such numbers and functions, so each is a variable that is named after it.
    let as_name = |symbol: &Symbol| match symbol {
        Symbol::Name(name) => Some(name.clone()),
        other => (format == Format::Singular).then(|| as_word(other)),
    };
    let (mut names, mut used) = (Vec::new(), BTreeSet::new());
    let mut places: HashMap<String, usize> = HashMap::new();
    for (v, symbol) in symbols.iter().enumerate() {
        for name in as_name(symbol).map_or_else(|| names_in(symbol), |name| vec![name]) {
            let place = *places.entry(name).or_insert_with_key(|name| {
                names.push(name.clone());
                names.len() - 1
            });
            used.extend(occurring.contains(&v).then_some(place));
        }
    }
    let spelled = spelling::spell(format, &names, &used, setting);
    let mut speller = Speller {
        format,
        names: spelled.into_iter().map(|(place, text)| (&*names[place], text.power(format, 1))).collect(),
    };
    if matches!(format, Format::Text | Format::Json) && symbols.contains(&Symbol::Radical(Radical::imaginary_unit())) {
        speller.names.insert("I", systems::symbol("I"));
    }
    let one = |v: usize| {
        as_name(&symbols[v]).map_or_else(|| speller.symbol(&symbols[v]), |name| Spelling::Plain(speller.name(&name)))
    };
    occurring.iter().map(|&v| (v, one(v))).collect()
}

/// Such as `sin_q`, `sqrt_2` or `root3_2`.
fn as_word(symbol: &Symbol) -> String {
    let text = match symbol {
        Symbol::Radical(Radical { radicand, index: index @ 3.., .. }) => format!("root{index}({radicand})"),
        other => other.to_string(),
    };
    let text =
        text.replace('-', "m").replace('/', "_over_").replace('^', "_to_").replace(['(', '*'], "_").replace(", ", "_");
    text.replace(')', "")
}

fn is_number(argument: &str) -> bool {
    argument.parse::<i64>().is_ok()
}

fn names_in(symbol: &Symbol) -> Vec<String> {
    match symbol {
        Symbol::Name(name) => vec![name.clone()],
        Symbol::Radical(_) => Vec::new(),
        Symbol::Function(Function { name, arguments, derivatives }) => {
            [name].into_iter().chain(arguments.iter().filter(|a| !is_number(a))).chain(derivatives).cloned().collect()
        }
        Symbol::Elementary(_, angle) => angle.powers.iter().flat_map(|(symbol, _)| names_in(symbol)).collect(),
    }
}

struct Speller<'a> {
    format: Format,
    /// A name that is missing here is written as it is.
    names: HashMap<&'a str, String>,
}

impl Speller<'_> {
    fn name(&self, name: &str) -> String {
        self.names.get(name).cloned().unwrap_or_else(|| name.into())
    }

    fn symbol(&self, symbol: &Symbol) -> Spelling {
        Spelling::Plain(match symbol {
            Symbol::Name(name) => self.name(name),
            Symbol::Radical(radical) => return Spelling::Radical(radical.clone()),
            Symbol::Function(function) => self.function(function),
            Symbol::Elementary(function, angle) => self.elementary(*function, angle),
        })
    }

    fn function(&self, Function { name, arguments, derivatives }: &Function) -> String {
        let list =
            |all: &[String]| Vec::from_iter(all.iter().map(|a| if is_number(a) { a.clone() } else { self.name(a) }));
        let head = match self.format {
            Format::Python => systems::symbol(name).replacen("Symbol", "Function", 1),
            _ => self.name(name),
        };
        let (value, by) = (self.format.call(&head, &list(arguments).join(", ")), list(derivatives));
        match self.format {
            _ if by.is_empty() => value,
            Format::Latex => {
                format!("\\left({}{value}\\right)", String::from_iter(by.iter().map(|x| format!("\\partial_{{{x}}} "))))
            }
            Format::Maple => format!("diff({value}, {})", by.join(", ")),
            Format::Mathematica => format!("D[{value}, {}]", by.join(", ")),
            _ => format!("Derivative({value}, {})", by.join(", ")),
        }
    }

    fn elementary(&self, function: Elementary, Angle { coefficient, powers }: &Angle) -> String {
        let (format, name) = (self.format, function.name());
        let side = |number: &num_bigint::BigInt, sign: i32| {
            let own = powers.iter().filter(|(_, exponent)| exponent.signum() == sign);
            let own = own.map(|(symbol, exponent)| self.symbol(symbol).power(format, exponent.unsigned_abs().into()));
            Vec::from_iter(
                (!number.is_one()).then(|| limits::natural(format, number.magnitude())).into_iter().chain(own),
            )
        };
        let (above, below) = (side(coefficient.numer(), 1), side(coefficient.denom(), -1));
        let product = |parts: &[String]| if parts.is_empty() { "1".into() } else { parts.join(format.times()) };
        let angle = match below.len() {
            _ if powers.is_empty() => format.rational(coefficient),
            0 => product(&above),
            1 => format!("{}/{}", product(&above), below[0]),
            _ => format!("{}/({})", product(&above), product(&below)),
        };
        match format {
            Format::Mathematica => format.call(&(name[..1].to_uppercase() + &name[1..]), &angle),
            Format::Latex => format.call(&format!("\\{name}"), &angle),
            _ => format.call(name, &angle),
        }
    }
}
