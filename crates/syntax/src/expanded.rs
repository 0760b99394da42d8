//! The fast reader: a plain sum of monomials, in parallel, straight into packed terms.
//!
//! It gives up on anything else, errors included, and leaves that to the parser.

use crate::{ReadOptions, names};
use poly::{Int, Integers, Layout, Sparse};
use radicals::Radical;
use rayon::prelude::*;
use std::collections::HashMap;

/// Bytes in one parallel task.
const CHUNK: usize = 1 << 19;
const EXPONENT_BITS: u32 = 20;
/// Ends a term in [`Chunk::powers`].
const END: u32 = u32::MAX;

#[derive(Default)]
struct Chunk<'a> {
    /// Each variable with its degree, and the last term that had it.
    names: Vec<(&'a [u8], u32, usize)>,
    places: HashMap<&'a [u8], usize>,
    /// A variable and an exponent in each word.
    powers: Vec<u32>,
    coefficients: Vec<Int>,
}

/// Whether each byte can be part of a name.
const IS_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

impl<'a> Chunk<'a> {
    #[cold]
    fn place(&mut self, name: &'a [u8]) -> usize {
        *self.places.entry(name).or_insert_with(|| {
            self.names.push((name, 0, usize::MAX));
            self.names.len() - 1
        })
    }

    fn read(text: &'a [u8]) -> Option<Self> {
        let mut this = Self {
            powers: Vec::with_capacity(text.len() / 4),
            coefficients: Vec::with_capacity(text.len() / 24),
            ..Self::default()
        };
        let byte = |at: usize| text.get(at).copied().unwrap_or(0);
        let skip = |mut at: usize, wanted: fn(u8) -> bool| {
            while wanted(byte(at)) {
                at += 1;
            }
            at
        };
        let space = |at| skip(at, |byte| matches!(byte, b' ' | b'\n' | b'\r'));
        let small = |digits: &[u8]| digits.iter().fold(0, |n, digit| 10 * n + i64::from(digit - b'0'));
        // Names of up to seven bytes, as words, with their places; by a hash of the word.
        let (mut at, mut recent) = (space(0), [(0u64, 0usize); 256]);
        while at < text.len() {
            let (sign, term) = (byte(at), this.coefficients.len());
            if matches!(sign, b'+' | b'-') {
                at = space(at + 1);
            } else if term > 0 {
                return None;
            }
            let (mut coefficient, mut first) = (Int::ONE, true);
            loop {
                let start = at;
                if byte(at).is_ascii_digit() && first {
                    at = skip(at, |byte| byte.is_ascii_digit());
                    coefficient = if at - start <= 18 {
                        small(&text[start..at]).into()
                    } else {
                        crate::sum::integer(&text[start..at]).ok()?
                    };
                } else if byte(at).is_ascii_alphabetic() {
                    let mut word = 0u64;
                    while IS_NAME[usize::from(byte(at))] {
                        (word, at) = (word << 8 | u64::from(byte(at)), at + 1);
                    }
                    if byte(at) == b'(' {
                        // A root is taken as a name.
                        let end = skip(at + 1, |byte| byte.is_ascii_digit());
                        (text[start..at] == *b"sqrt" && end > at + 1 && byte(end) == b')').then_some(())?;
                        (word, at) =
                            (text[at..=end].iter().fold(word, |word, &byte| word << 8 | u64::from(byte)), end + 1);
                    }
                    let known = &mut recent[(word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize];
                    if known.0 != word || at - start >= 8 {
                        *known = (word, this.place(&text[start..at]));
                    }
                    let (place, mut exponent) = (known.1, 1);
                    if byte(at) == b'^' || (byte(at) == b'*' && byte(at + 1) == b'*') {
                        let start = at + 1 + usize::from(byte(at) == b'*');
                        at = skip(start, |byte| byte.is_ascii_digit());
                        exponent =
                            small(Some(&text[start..at]).filter(|digits| (1..=6).contains(&digits.len()))?) as u32;
                    }
                    let (_, degree, last) = &mut this.names[place];
                    if std::mem::replace(last, term) == term || place >= (END >> EXPONENT_BITS) as usize {
                        return None;
                    }
                    *degree = exponent.max(*degree);
                    this.powers.push((place as u32) << EXPONENT_BITS | exponent);
                } else {
                    return None;
                }
                (at, first) = (space(at), false);
                if byte(at) != b'*' {
                    break;
                }
                at = space(at + 1);
            }
            this.powers.push(END);
            this.coefficients.push(if sign == b'-' { -&coefficient } else { coefficient });
        }
        Some(this).filter(|this| !this.coefficients.is_empty())
    }
}

/// The variables, the names that are a `constant`, and the polynomial in both.
pub(crate) fn read(
    text: &str,
    options: &ReadOptions,
    constant: impl Fn(&str) -> Option<Radical>,
) -> Option<(Vec<String>, Vec<Radical>, Sparse<Int>)> {
    let (mut rest, mut parts) = (text.trim_end().trim_end_matches(';').as_bytes(), Vec::new());
    // Without either sign it may be Singular's short form, which the parser looks into.
    rest.iter().find(|byte| matches!(byte, b'*' | b'^'))?;
    while !rest.is_empty() {
        let end = rest
            .iter()
            .skip(CHUNK)
            .position(|byte| matches!(byte, b'+' | b'-'))
            .map_or(rest.len(), |more| CHUNK + more);
        parts.push(rest.split_off(..end)?);
    }
    let mut chunks = vec![Chunk::read(parts[0])?];
    if parts.len() > 1 {
        chunks.extend(parts[1..].par_iter().map(|part| Chunk::read(part)).collect::<Option<Vec<_>>>()?);
    }

    let mut found: Vec<String> =
        chunks.iter().flat_map(|chunk| &chunk.names).map(|(name, ..)| String::from_utf8_lossy(name).into()).collect();
    found.sort_unstable();
    found.dedup();
    let names = Vec::from_iter(found.iter().filter(|name| constant(name).is_none()).cloned());
    let (variables, places) =
        names::order(&names, options.variables.as_deref()).ok().filter(|_| found.len() <= names::MAX_VARIABLES)?;
    let (mut of_names, mut of_constants) = (places.into_iter(), variables.len()..);
    let next_place = |name: &String| if constant(name).is_none() { of_names.next() } else { of_constants.next() };
    let places: Vec<usize> = found.iter().map(next_place).collect::<Option<_>>()?;
    let radicals = Vec::from_iter(found.iter().filter_map(|name| constant(name)));
    let place = |name: &[u8]| places[found.partition_point(|other| other.as_bytes() < name)];
    let layout = Layout::of(
        variables.len() + radicals.len(),
        chunks.iter().flat_map(|chunk| &chunk.names).map(|&(name, degree, _)| (place(name), degree)),
    );
    let len: usize = chunks.iter().map(|chunk| chunk.coefficients.len()).sum();
    let (mut monomials, mut coefficients) = (vec![0; len * layout.words()], Vec::with_capacity(len));
    let mut unfilled = &mut monomials[..];
    let work: Vec<_> = chunks
        .iter()
        .filter_map(|chunk| Some((chunk, unfilled.split_off_mut(..chunk.coefficients.len() * layout.words())?)))
        .collect();
    let pack = |(chunk, monomials): (&Chunk, &mut [u64])| {
        let slots: Vec<_> = chunk.names.iter().map(|&(name, ..)| layout.slot(place(name))).collect();
        let mut at = 0;
        for &power in &chunk.powers {
            match slots.get((power >> EXPONENT_BITS) as usize) {
                Some(Some(slot)) => slot.add(&mut monomials[at..], power & ((1 << EXPONENT_BITS) - 1)),
                Some(None) => {}
                None => at += layout.words(),
            }
        }
    };
    if work.len() > 1 {
        work.into_par_iter().for_each(pack)
    } else {
        work.into_iter().for_each(pack)
    }
    chunks.into_iter().for_each(|chunk| coefficients.extend(chunk.coefficients));
    Some((variables, radicals, Sparse::from_packed(&layout, monomials, coefficients, &Integers)))
}
