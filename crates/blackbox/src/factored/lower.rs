//! From products of atoms to formulas and boxes that stand alone, in their own variables.

use super::atoms::Atoms;
use super::powers::Factored;
use crate::black_box::{BlackBox, Piece};
use crate::formula::{Formula, Node};
use crate::sum_box::SumBox;
use poly::{Int, Sparse};

/// A product is multiplied out if that takes at most this many times the terms of its factors, plus
/// a few. About there, the terms cost a program as much as the factors and their product.
const EXPANSION: f64 = 2.0;
const FEW_TERMS: f64 = 8.0;

/// Some integer polynomials as nodes of one formula.
pub(crate) struct Lowered {
    /// The variable of the whole box that each of the formula's stands for, in rising order.
    pub(crate) variables: Vec<usize>,
    pub(crate) formula: Formula<Int>,
    /// The node of each polynomial.
    pub(crate) roots: Vec<usize>,
}

/// The index of an item in a sorted list that holds it.
fn place(sorted: &[usize], item: usize) -> usize {
    sorted.partition_point(|&other| other < item)
}

/// The formula of products that have integer constants and no negative power.
pub(crate) fn lower(atoms: &Atoms, products: &[&Factored]) -> Lowered {
    let variables = atoms.variables_of(&atoms.closure(products.iter().flat_map(|p| p.powers.keys().copied())));
    let leaf = |f: Sparse<Int>| Node::Polynomial(f.rename(variables.len(), |v| place(&variables, v)));
    let is_short = |p: &Factored| {
        !p.powers.is_empty() && atoms.expanded_len(p) <= EXPANSION * atoms.written_len(p) as f64 + FEW_TERMS
    };
    let short: Vec<bool> = products.iter().map(|p| is_short(p)).collect();
    let kept = products.iter().zip(&short).filter(|&(_, &short)| !short);
    let closure = atoms.closure(kept.flat_map(|(p, _)| p.powers.keys().copied()));

    let (mut formula, mut node_of) = (Formula::new(variables.len()), Vec::with_capacity(closure.len()));
    let product = |p: &Factored, node_of: &[usize]| {
        let powers = p.powers.iter().map(|(&atom, &power)| (node_of[place(&closure, atom)], power.unsigned_abs()));
        Node::Product(Int::from(p.constant.numer().clone()), powers.collect())
    };
    for &atom in &closure {
        let node = match atoms.polynomial(atom) {
            Some(f) => leaf(f.clone()),
            None => Node::Sum(atoms.terms(atom).iter().map(|term| formula.push(product(term, &node_of))).collect()),
        };
        node_of.push(formula.push(node));
    }
    let root =
        |(p, short): (&&Factored, bool)| formula.push(if short { leaf(atoms.expand(p)) } else { product(p, &node_of) });
    let roots = products.iter().zip(short).map(root).collect();
    Lowered { variables, formula, roots }
}

/// One piece for each power.
pub(crate) fn pieces<'a>(atoms: &'a Atoms, factored: &Factored) -> Vec<Piece<'a>> {
    pieces_with(atoms, factored, |f| Box::new(f))
}

/// The same, with copies of the polynomials.
pub(crate) fn owned_pieces(atoms: &Atoms, factored: &Factored) -> Vec<Piece<'static>> {
    pieces_with(atoms, factored, |f| Box::new(f.clone()))
}

/// `whole` makes the box of a polynomial that has all the variables.
fn pieces_with<'a, 'b>(
    atoms: &'a Atoms,
    factored: &Factored,
    whole: impl Fn(&'a Sparse<Int>) -> Box<dyn BlackBox + 'b>,
) -> Vec<Piece<'b>> {
    let piece = |(&atom, &multiplicity): (&usize, &i64)| {
        let Some(f) = atoms.polynomial(atom) else {
            let Lowered { variables, formula, .. } = lower(atoms, &[&Factored::atom(atom)]);
            return Piece { part: Box::new(SumBox::new(formula)), variables, multiplicity };
        };
        let variables = atoms.variables_of(&[atom]);
        let part: Box<dyn BlackBox + 'b> = match variables.len() == atoms.variables() {
            true => whole(f),
            false => Box::new(f.clone().rename(variables.len(), |v| place(&variables, v))),
        };
        Piece { part, variables, multiplicity }
    };
    factored.powers.iter().map(piece).collect()
}
