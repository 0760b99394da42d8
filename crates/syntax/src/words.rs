//! Names that mean something in every system.

/// Functions that nobody has as a variable, so that `sin x` is no product.
const ELEMENTARY: &str = "abs acos arccos arcsin arctan asin atan cbrt ceil cos cosh cot coth csc csch det determinant erf exp \
    expand factor factorial floor inverse ln log log10 log2 sech simplify sin sinh sqrt tan tanh transpose";
/// Functions that may also be variables.
const OTHER_FUNCTIONS: &str = "binomial gamma gcd lcm max min mod power root rootof sec sign surd zeta";
/// More functions that have identities, and commands: none of them is an unknown function.
const KNOWN: &str = "acosh acot acoth acsc acsch adjoint adjugate airyai airybi arccosh arccot arccsc arcsec arcsinh \
    arctan2 arctanh arg argument asec asech asinh atan2 atanh besseli besselj besselk bessely ceiling chebyshevt \
    chebyshevu coeff coefficient collect conj conjugate content csgn cuberoot dagger degree denom denominator \
    diracdelta eigenvalues eigenvals ei elliptice ellipticf elliptick erfc erfi eval evalf exp2 expm1 factor_list frac \
    fibonacci heaviside hermiteh hypot im imag imagpart integral integrate inv laguerrel lambertw legendrep lg limit \
    loggamma log1p lucas norm nullspace numer numerator permanent piecewise polylog pow prod product quo quotient rand \
    random rank re real realpart rem remainder round series sgn signum sinc subs subst substitute sum taylor trace \
    trunc unitstep";
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau \
    upsilon phi chi psi omega varepsilon vartheta varkappa varpi varrho varsigma varphi";
/// What systems print in place of a number.
const NO_NUMBERS: &str = "nan NaN NAN inf Inf INF infinity Infinity ComplexInfinity Indeterminate undefined oo zoo \
    minf None NA null NULL Null missing True False TRUE FALSE true false";

/// Whether a word is in a list that is cut by spaces.
pub(crate) fn listed(list: &str, word: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

fn listed_in_any_case(list: &str, word: &str) -> bool {
    word.len() > 1 && list.split(' ').any(|entry| entry.eq_ignore_ascii_case(word))
}

pub(crate) fn is_elementary(word: &str) -> bool {
    listed_in_any_case(ELEMENTARY, word)
}

pub(crate) fn is_function(word: &str) -> bool {
    is_elementary(word) || listed_in_any_case(OTHER_FUNCTIONS, word)
}

/// Whether systems know the function, so that it may not pass as an unknown one.
pub(crate) fn has_identities(word: &str) -> bool {
    is_function(word) || listed_in_any_case(KNOWN, word)
}

pub(crate) fn is_greek(word: &str) -> bool {
    listed_in_any_case(GREEK, word)
}

pub(crate) fn is_no_number(word: &str) -> bool {
    word.len() > 1 && listed(NO_NUMBERS, word)
}

/// Whether a run of characters is more like a word of a language than like a variable.
pub(crate) fn is_word(text: &str) -> bool {
    text.chars().count() > 2 && text.chars().all(char::is_alphabetic) && !is_greek(text)
}

/// Whether a text starts like a phrase: with two runs of letters or digits, of which one is a word.
pub(crate) fn is_prose(text: &str) -> bool {
    let mut parts = text.split_whitespace().map(|part| part.trim_end_matches([',', '.', ':']));
    let (Some(first), Some(second)) = (parts.next(), parts.next()) else { return false };
    [first, second]
        .iter()
        .all(|part| part.starts_with(char::is_alphanumeric) && part.chars().all(char::is_alphanumeric))
        && (is_word(first) || is_word(second))
}

/// The letter that Mathematica writes as `\[Alpha]` or `\[CapitalAlpha]`.
pub(crate) fn named_character(name: &str) -> Option<char> {
    const CURLY: [(&str, char); 5] =
        [("Epsilon", 'ϵ'), ("Phi", 'ϕ'), ("CurlyEpsilon", 'ε'), ("CurlyPhi", 'φ'), ("CurlyTheta", 'ϑ')];
    const OTHERS: [(&str, char); 3] = [("HBar", 'ℏ'), ("ScriptL", 'ℓ'), ("Micro", 'µ')];
    if let Some(&(_, letter)) = CURLY.iter().chain(&OTHERS).find(|(known, _)| *known == name) {
        return Some(letter);
    }
    let (name, letters) = match name.strip_prefix("Capital") {
        Some(name) => (name, "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ"),
        None => (name, "αβγδεζηθικλμνξοπρστυφχψω"),
    };
    GREEK.split(' ').zip(letters.chars()).find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, letter)| letter)
}
