//! The statements that hold no value: prompts, imports, settings, declarations of symbols, and commands that print.

use crate::calls::ASSUMPTIONS;
use crate::dialect::Dialect::*;
use crate::error::brief;
use crate::lexer::{Gap, Kind, Lexer, Region, Token};
use crate::parser::Parser;
use crate::scope::Scope;
use crate::words::listed;
use crate::{Error, ring};

/// Prompts and labels of a transcript. A `#` stands for digits.
const PROMPTS: [&str; 18] = [
    ">>> ",
    ">> ",
    "> ",
    "? ",
    "sage: ",
    "julia> ",
    "gap> ",
    "In[#]:=",
    "In [#]:",
    "Out[#]=",
    "Out[#]:",
    "Out[#]//InputForm=",
    "Out[#]//FullForm=",
    "(%i#)",
    "(%o#)",
    "%# =",
    "i# : ",
    "return ",
];
/// Words whose statements have only names, and change no value.
const COMMANDS: &str = "import from using restart LIB needsPackage loadPackage setring clear clearvars clc close format \
    pkg quit exit Quit QUIT";
/// The same in FORM, in any case.
const FORM_COMMANDS: &str = "format on off print printtable polyratfun cfunction cfunctions cf bracket b";
/// Words before a list of variables.
const DECLARATIONS: &str = "syms Symbols Symbol symbols symbol";
/// The same after Julia's `@`.
const MACROS: &str = "variables syms vars var polyvar";
/// Calls that change no value.
const CALLS: &str = "with interface kernelopts option load RETURN Clear ClearAll Remove Needs init_printing default kill \
    LoadPackage AssignGeneratorVariables needsPackage loadPackage SetColumns SetAutoColumns quit exit";
/// Settings of how results are printed.
const SETTINGS: &str = "short display2d linel ratprint";
/// Statements that change the arithmetic.
const REFUSED: &str = "qring minpoly Modulus modulus";
/// Calls that show the value.
const PRINTERS: &str = "print println Print pprint disp display show lprint grind string toString";

/// Moves past a statement that holds no value, if one starts here. `assigned` is the name of the value, if that is read.
pub(super) fn skip(parser: &mut Parser, assigned: Option<&str>) -> Result<bool, Error> {
    let Parser { lexer, scope, .. } = parser;
    if let Some(len) = prompt(&lexer.text()[lexer.token.start..]) {
        return lexer.seek(lexer.text(), lexer.token.start + len, Region::Source).map(|()| true);
    }
    let mut ahead = lexer.clone();
    let known = match lexer.token.kind {
        Kind::Sign('@') => julia_macro(&mut ahead, scope)?,
        Kind::Sign('.') => ahead.advance().and_then(|_| word_among(&mut ahead, "sort end store global"))?,
        Kind::Name(_) => command(&mut ahead, scope, assigned)?,
        _ => false,
    };
    // A lone word is the polynomial, however much it looks like a command.
    let alone = ahead.at_end() && lexer.text().trim().trim_end_matches(';') == lexer.spelling();
    let skipped = known && ahead.ends_statement() && !alone;
    if skipped {
        *lexer = ahead;
    }
    Ok(skipped)
}

/// The length of the prompt at the start of a text.
fn prompt(text: &str) -> Option<usize> {
    let rest = PROMPTS.iter().find_map(|prompt| match prompt.split_once('#') {
        None => text.strip_prefix(prompt),
        Some((before, after)) => {
            let number = text.strip_prefix(before).filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))?;
            number.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(after)
        }
    });
    rest.map(|rest| text.len() - rest.len())
}

fn word_among(lexer: &mut Lexer, words: &str) -> Result<bool, Error> {
    let found = lexer.name().is_some_and(|word| listed(words, word));
    lexer.advance().map(|_| found)
}

fn julia_macro(lexer: &mut Lexer, scope: &mut Scope) -> Result<bool, Error> {
    let start = lexer.advance()?.start;
    let name = brief(lexer.spelling());
    if !word_among(lexer, MACROS)? {
        return Err(Error::at(start, format!("the macro `@{name}` is not supported")));
    }
    while lexer.token.gap < Gap::Wrap && !lexer.at_end() && !lexer.is(';') {
        scope.declared.extend(lexer.name().map(String::from));
        lexer.advance()?;
    }
    Ok(true)
}

/// A statement that starts with a word.
fn command(lexer: &mut Lexer, scope: &mut Scope, assigned: Option<&str>) -> Result<bool, Error> {
    if symbols(lexer, scope, false)? {
        return Ok(true);
    }
    let (start, word) = (lexer.token.start, lexer.spelling());
    let in_form = lexer.candidates.firmly(&[Form]);
    if scope.rings.contains(word) && lexer.rest().starts_with(".inject_variables") {
        return ring::read(lexer, scope).map(|_| true);
    }
    lexer.advance()?;
    let has_operand =
        matches!(lexer.token.kind, Kind::Name(_) | Kind::Number(_) | Kind::Text(_)) && !lexer.ends_statement();
    let assigns = lexer.is('=') || lexer.is(':');
    if listed(REFUSED, word) && (has_operand || assigns) {
        let statement = lexer.text()[start..].split([';', '$', '\n']).next().unwrap_or(word);
        return Err(ring::refusal(statement, start));
    } else if listed(SETTINGS, word) && assigns {
        lexer.advance()?;
        return Ok(matches!(lexer.advance()?.kind, Kind::Name(_) | Kind::Number(_)));
    } else if (listed(DECLARATIONS, word) || (in_form && matches!(word, "S" | "s"))) && has_operand {
        let names = names(lexer, ",")?;
        scope.declared.extend(names);
        return if lexer.ends_statement() { Ok(true) } else { Err(lexer.unexpected("the name of a plain symbol")) };
    } else if in_form && listed(FORM_COMMANDS, &word.to_lowercase()) && !lexer.is('=') {
        return names(lexer, ",+-").map(|_| true);
    } else if listed(COMMANDS, word) && (has_operand || lexer.ends_statement()) {
        return names(lexer, if matches!(word, "from" | "import" | "using") { ",.*():" } else { "," }).map(|_| true);
    } else if in_form && has_operand && !listed("local l global g", &word.to_lowercase()) {
        return Err(Error::at(start, format!("FORM's statement `{}` is not run here", brief(word)))
            .with_hint("give what FORM prints"));
    } else if !lexer.is('(') && !lexer.is('[') {
        return Ok(assigned == Some(word));
    } else if !listed(CALLS, word) && !listed(PRINTERS, word) {
        return Ok(false);
    }
    let arguments = lexer.bracketed()?;
    Ok(listed(CALLS, word)
        || matches!(&arguments[..], [Token { kind: Kind::Name(name), .. }] if assigned == Some(name)))
}

/// Moves past names, numbers, strings and the given signs, up to the end of the statement.
fn names(lexer: &mut Lexer, signs: &str) -> Result<Vec<String>, Error> {
    let (mut names, mut continued, mut depth) = (Vec::new(), false, 0);
    while lexer.token.gap < Gap::Wrap || continued {
        // FORM's `x1,...,x9` is no token.
        if lexer.is(',') && lexer.rest().starts_with("...,") {
            lexer.seek(lexer.text(), lexer.token.start + 4, Region::Source)?;
        }
        match &lexer.token.kind {
            Kind::Name(name) => names.push(name.to_string()),
            Kind::Number(_) | Kind::Text(_) => {}
            Kind::Sign(sign) if signs.contains(*sign) => depth += i32::from(*sign == '(') - i32::from(*sign == ')'),
            _ => break,
        }
        continued = lexer.is(',') || depth > 0;
        lexer.advance()?;
    }
    Ok(names)
}

/// Moves past a call that makes symbols, such as `symbols('x y')`, if it ends the statement. If it `may_be_value`, it
/// is no declaration at the end of the input.
pub(super) fn symbols(lexer: &mut Lexer, scope: &mut Scope, may_be_value: bool) -> Result<bool, Error> {
    let mut ahead = lexer.clone();
    if ahead.name().is_some() && ahead.rest().starts_with('.') && !ahead.rest().starts_with("..") {
        ahead = ahead.ahead()?.ahead()?;
    }
    let maker = ahead.spelling();
    if !listed("symbols Symbol var sym IndexedBase", maker) || !ahead.rest().trim_start_matches(' ').starts_with('(') {
        return Ok(false);
    }
    ahead.advance()?;
    let first = ahead.ahead()?;
    let is_names =
        |text: &str| !text.starts_with(|c: char| c.is_ascii_digit()) && !text.contains(['+', '-', '*', '/', '^', ';']);
    match &first.token.kind {
        Kind::Text(text) if maker != "sym" || is_names(text) => {}
        Kind::Sign('[') if maker != "sym" => {}
        _ => return Ok(false),
    }
    let arguments = ahead.bracketed()?;
    let is_last = ahead.at_end() || (ahead.is(';') && ahead.ahead()?.at_end());
    if !ahead.ends_statement() || (is_last && maker != "symbols" && (may_be_value || maker == "Symbol")) {
        return Ok(false);
    }
    declare(&arguments, maker, scope)?;
    *lexer = ahead;
    Ok(true)
}

/// Declares the names in the arguments of `symbols` and its relatives, and checks the assumptions.
fn declare(arguments: &[Token], maker: &str, scope: &mut Scope) -> Result<(), Error> {
    let mut rest = arguments;
    while let [token, others @ ..] = rest {
        rest = match (&token.kind, others) {
            (Kind::Name(option), [Token { kind: Kind::Sign('='), .. }, value, others @ ..])
                if listed(ASSUMPTIONS, option)
                    || listed("domain latex_name seq", option)
                    || (option == "commutative" && value.kind == Kind::Name("True".into())) =>
            {
                others
            }
            (Kind::Text(names), _) => {
                ring::declare(names, scope);
                others
            }
            (Kind::Sign(',' | '[' | ']'), _) => others,
            (Kind::Name(option), _) => {
                return Err(Error::at(
                    token.start,
                    format!("the option `{}` of `{maker}` is not supported", brief(option)),
                ));
            }
            _ => {
                return Err(Error::at(token.start, format!("`{maker}` can be read only where it makes plain symbols")));
            }
        };
    }
    Ok(())
}
