//! The rings that an input names. Those built on the integers or the rationals pass; any other is refused by name.

use crate::Error;
use crate::error::brief;
use crate::lexer::{ARROW, Gap, Kind, Lexer, Token};
use crate::scope::Scope;
use crate::words::listed;
use radicals::Radical;

const EXACT: &str = "QQ ZZ SR EX Rationals Integers RationalField IntegerRing FlintQQ FlintZZ";
/// Calls that make polynomials, or fractions of them, over the ring that they are given.
const BUILDERS: &str = "PolynomialRing polynomial_ring LaurentPolynomialRing laurent_polynomial_ring FractionField \
    fraction_field FieldOfFractions Frac frac FunctionField RationalFunctionField rational_function_field \
    Indeterminate polygen polygens gens gen ring field";
/// Methods that give a ring's fractions or its variables.
const METHODS: &str = "fraction_field gens gen objgens objgen inject_variables";
/// Those builders and methods that give only variables.
const GENERATORS: &str = "Indeterminate polygen polygens gens gen";
/// Options of a polynomial ring that change nothing in its arithmetic.
const OPTIONS: &str = "order names name n sparse implementation MonomialOrder MonomialSize Degrees Weights Inverses \
    internal_ordering ordering cached Global";
/// Known only to give a better message: any other name is refused too, as an unknown ring or function.
const UNSUPPORTED: &str = "GF FF FiniteField GaloisField finite_field Zmod ZmodnZ IntegerModRing ResidueRing \
    residue_ring ResidueClassRing Zp Qp pAdicField NumberField number_field QuadraticField quadratic_field \
    CyclotomicField cyclotomic_field QQbar AA AlgebraicClosure ZZ_I QQ_I GaussianIntegers GaussianRationals RR RDF CC \
    CDF RealField ComplexField BooleanPolynomialRing FreeAlgebra ExteriorAlgebra PowerSeriesRing power_series_ring \
    QuotientRing quo";

pub(crate) fn refusal(ring: &str, at: usize) -> Error {
    Error::at(
        at,
        format!("the ring `{}` is not supported: only the integers, the rationals and fields of radicals are", brief(ring.trim())),
    )
    .with_hint("the factors over that ring may differ; take it out of the input, and give any radicals with the option `extension`")
}

/// The integers or the rationals, with the imaginary unit.
pub(crate) fn is_gaussian(name: &str) -> bool {
    matches!(name, "ZZ_I" | "QQ_I" | "GaussianIntegers" | "GaussianRationals")
}

/// Whether a name is that of a ring which we support, so that calling it only converts a value.
pub(crate) fn converts(name: &str, scope: &Scope) -> bool {
    matches!(name, "QQ" | "ZZ" | "SR") || (!scope.rings.is_empty() && scope.rings.contains(name))
}

/// Whether the `[` here holds a matrix as Oscar writes one, and not the variables of a ring.
pub(crate) fn holds_entries(lexer: &Lexer) -> Result<bool, Error> {
    let is_operand = |token: &Token| matches!(token.kind, Kind::Name(_) | Kind::Number(_));
    let tokens = lexer.clone().bracketed()?;
    Ok(tokens.iter().any(|token| matches!(token.kind, Kind::Sign(';' | '+' | '*' | '^')))
        || tokens.windows(2).any(|pair| pair.iter().all(is_operand) && pair[1].gap > Gap::None))
}

/// Whether a ring starts here, supported or not.
pub(crate) fn starts(lexer: &Lexer, scope: &Scope) -> Result<bool, Error> {
    let Some(name) = lexer.name().filter(|name| !scope.declared.contains(*name)) else { return Ok(false) };
    let known = listed(EXACT, name) || scope.rings.contains(name);
    if !known && !listed(BUILDERS, name) && !listed(UNSUPPORTED, name) {
        return Ok(false);
    }
    let next = lexer.ahead()?;
    Ok(match next.token.kind {
        Kind::Sign('(') => !converts(name, scope),
        _ if listed(BUILDERS, name) => name == "frac" && next.name().is_some() && next.token.gap == Gap::Space,
        Kind::Sign('[') => !known || !holds_entries(&next)?,
        Kind::Sign('.') => !matches!(next.ahead()?.name(), Some("var")),
        Kind::Sign('/') => known,
        Kind::Sign(',' | ')' | '|') => true,
        _ => next.ends_statement(),
    })
}

/// What the text of a ring evaluates to first.
#[derive(PartialEq)]
pub(crate) enum Yield {
    Ring,
    /// As from `R.gens()`.
    Variables,
}

/// Moves past a ring, and declares its variables.
pub(crate) fn read(lexer: &mut Lexer, scope: &mut Scope) -> Result<Yield, Error> {
    let start = lexer.token.start;
    Reader { start, lexer, scope }.ring(0)?;
    let mut calls =
        lexer.text()[start..lexer.token.start].split_inclusive('(').filter_map(|part| part.strip_suffix('('));
    let gives_variables = calls.any(|call| listed(GENERATORS, call.rsplit(['.', ' ']).next().unwrap_or(call)));
    Ok(if gives_variables { Yield::Variables } else { Yield::Ring })
}

struct Reader<'r, 'a> {
    lexer: &'r mut Lexer<'a>,
    scope: &'r mut Scope,
    start: usize,
}

impl Reader<'_, '_> {
    fn ring(&mut self, depth: usize) -> Result<(), Error> {
        crate::error::check_nesting(depth, self.start)?;
        let start = self.lexer.token.start;
        if self.lexer.eat('(')? {
            self.ring(depth + 1)?;
            self.lexer.expect(')')?;
        } else {
            let Some(name) = self.lexer.name().map(String::from) else { return Err(self.lexer.unexpected("a ring")) };
            self.lexer.advance()?;
            if listed(BUILDERS, &name) {
                self.built(depth)?;
            } else {
                let called = self.lexer.is('(') && self.lexer.token.gap < Gap::Wrap;
                let has_arguments = called && !self.lexer.bracketed()?.is_empty();
                if self.scope.reads_programs && is_gaussian(&name) && !has_arguments {
                    self.scope.adjoin("I", Radical::imaginary_unit(), start)?;
                } else if has_arguments || !(listed(EXACT, &name) || self.scope.rings.contains(&name)) {
                    return Err(self.refusal(start));
                }
            }
        }
        self.suffixes(start)
    }

    /// Refuses the ring from `start` to the current token.
    fn refusal(&self, start: usize) -> Error {
        refusal(self.lexer.text()[start..self.lexer.token.start].lines().next().unwrap_or_default(), start)
    }

    /// The arguments of a builder: a ring and variables, which SymPy gives in the other order.
    fn built(&mut self, depth: usize) -> Result<(), Error> {
        if !self.lexer.is('(') {
            return self.ring(depth + 1);
        }
        let mut inner = self.lexer.ahead()?;
        let arguments = self.lexer.bracketed()?;
        if matches!(inner.token.kind, Kind::Text(_)) {
            inner.advance()?;
            inner.expect(',')?;
        }
        let base = inner.token.start;
        Reader { lexer: &mut inner, scope: self.scope, start: self.start }.ring(depth + 1)?;
        if !matches!(inner.token.kind, Kind::Sign(',' | ')' | ':' | ';')) {
            return Err(inner.unexpected("`,` or `)`"));
        }
        self.generators(Vec::from_iter(
            arguments.into_iter().filter(|token| !(base..inner.token.start).contains(&token.start)),
        ))
    }

    fn suffixes(&mut self, start: usize) -> Result<(), Error> {
        while self.lexer.token.gap < Gap::Wrap {
            if self.lexer.is('[') {
                // Double brackets make power series.
                let series = self.lexer.rest().starts_with('[');
                let tokens = self.lexer.bracketed()?;
                if series {
                    return Err(self.refusal(start));
                }
                self.generators(tokens)?;
            } else if self.lexer.eat('.')? {
                let known = self.lexer.name().is_some_and(|name| listed(METHODS, name));
                self.lexer.advance()?;
                if self.lexer.is('(') {
                    self.lexer.bracketed()?;
                }
                if !known {
                    return Err(self.refusal(start));
                }
            } else if self.lexer.eat('/')? {
                if self.lexer.is('(') { self.lexer.bracketed().map(drop) } else { self.lexer.advance().map(drop) }?;
                return Err(self.refusal(start));
            } else {
                break;
            }
        }
        Ok(())
    }

    /// Names of variables, in whatever brackets and quotes, and options.
    fn generators(&mut self, tokens: Vec<Token>) -> Result<(), Error> {
        let mut in_option = false;
        for (k, token) in tokens.iter().enumerate() {
            match (&token.kind, tokens.get(k + 1).map(|next| &next.kind)) {
                (Kind::Name(option), Some(Kind::Sign('=' | ARROW))) if listed(OPTIONS, option) => in_option = true,
                (Kind::Name(option), Some(Kind::Sign('=' | ARROW))) => {
                    return Err(Error::at(
                        token.start,
                        format!("the ring's option `{}` is not supported", brief(option)),
                    ));
                }
                _ if in_option => {}
                (Kind::Name(name), _) if name == "I" && tokens.len() == 1 && self.scope.reads_programs => {
                    self.scope.adjoin("I", Radical::imaginary_unit(), token.start)?;
                }
                // Sage's `QQ[I]` and `QQ[sqrt(2)]` are number fields.
                (Kind::Name(name), next) if next == Some(&Kind::Sign('(')) && !name.ends_with('_') || name == "I" => {
                    return Err(self.refusal(self.start));
                }
                (Kind::Name(names) | Kind::Text(names), _) => declare(names, self.scope),
                _ => {}
            }
        }
        Ok(())
    }
}

/// Declares the names in a string such as `x, y z`.
pub(crate) fn declare(names: &str, scope: &mut Scope) {
    scope.declared.extend(names.split([',', ' ']).filter(|name| !name.is_empty()).map(String::from));
}
