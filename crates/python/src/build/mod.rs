//! From a graph of nodes to a program.

mod packing;
mod plan;
mod splice;

use crate::errors::bad_input;
use blackbox::{Expr, Image, Matrix};
use num_rational::BigRational;
use packing::Scalar;
use plan::Plan;
use poly::{Int, Sparse};
use pyo3::PyResult;
use std::sync::Arc;
use syntax::{Content, Definition, Elementary, Program, Radical, Symbol};

/// The place of an earlier node.
type Id = usize;

pub enum Node {
    Number(BigRational),
    /// Its place among the variables of the program.
    Variable(usize),
    Sum(Vec<Id>),
    Product(Vec<Id>),
    Power(Id, i64),
    /// A polynomial, and what each of its variables is.
    Terms(Arc<Sparse<Int>>, Vec<Id>),
    /// A program, and the node of each of its variables.
    Text(Arc<Program>, Vec<Id>),
    Radical(Radical),
    Elementary(Elementary, Id),
    /// The size, and the row and the column of each entry.
    Matrix(usize, Vec<(usize, usize, Id)>),
    /// The arguments, and the variables.
    Call(Call, Vec<Id>, Vec<Id>),
    List(Vec<Id>),
    Solve {
        equations: Vec<Id>,
        unknowns: Vec<Id>,
        wanted: Vec<Id>,
    },
}

#[derive(Clone, Copy)]
pub enum Call {
    Determinant,
    Charpoly,
    Resultant,
    Discriminant,
    Derivative,
    Gcd,
    Eliminate,
}

/// The program whose content is the last node.
pub fn program(symbols: Vec<Symbol>, nodes: Vec<Node>) -> PyResult<Program> {
    // A text that stands alone is kept as it is, so that errors can point into it.
    if let Some(Node::Text(text, _)) =
        nodes.last().filter(|_| nodes.iter().rev().skip(1).all(|node| matches!(node, Node::Variable(_))))
        && text.variables == symbols
    {
        return Ok(Program::clone(text));
    }
    let plan = Plan::of(&nodes)?;
    let (names, variables) = (symbols.len(), symbols.len() + plan.definitions);
    let mut builder = Builder {
        nodes: &nodes,
        plan,
        names,
        variables,
        values: Vec::new(),
        definitions: Vec::new(),
        extension: Vec::new(),
    };
    for (id, node) in nodes.iter().enumerate() {
        let value = match builder.value(node)? {
            Value::Scalar(scalar) if builder.plan.is_named[id] => {
                builder.define(Definition::Value(scalar.into_expr(variables)))
            }
            value => value,
        };
        builder.values.push(Some(value));
    }
    let content = match builder.values.pop().flatten().expect("the last node is unused") {
        Value::Scalar(scalar) => Content::Expression(scalar.into_expr(variables)),
        Value::Other(content) => content,
    };
    let mut program = Program::new(symbols, builder.definitions, content);
    program.extension = builder.extension;
    Ok(program)
}

#[derive(Clone)]
enum Value {
    Scalar(Scalar),
    Other(Content),
}

struct Builder<'a> {
    nodes: &'a [Node],
    plan: Plan,
    /// The variables that are no definitions, and all.
    names: usize,
    variables: usize,
    /// For each node so far, until its last use.
    values: Vec<Option<Value>>,
    definitions: Vec<Definition>,
    extension: Vec<Radical>,
}

impl Builder<'_> {
    fn value(&mut self, node: &Node) -> PyResult<Value> {
        let variables = self.variables;
        Ok(match node {
            Node::Number(number) => Value::Scalar(Scalar::number(number.clone())),
            Node::Variable(v) => Value::Scalar(Scalar::variable(*v)),
            Node::Sum(parts) => Value::Scalar(Scalar::sum(self.scalars(parts)?, variables)),
            Node::Product(parts) => Value::Scalar(Scalar::product(self.scalars(parts)?, variables)),
            Node::Power(base, exponent) => Value::Scalar(self.scalar(*base)?.power(*exponent, variables)),
            Node::Terms(f, generators) => Value::Scalar(Scalar::Tree(self.polynomial(f, generators)?)),
            Node::Text(text, own) => self.text(text, own)?,
            Node::Radical(radical) => self.define(Definition::Radical(radical.clone())),
            Node::Elementary(function, angle) => {
                let angle = self.expr(*angle)?;
                self.define(Definition::Elementary(*function, angle))
            }
            Node::Matrix(size, cells) => {
                let entries = cells.iter().map(|&(i, j, id)| Ok((i, j, self.expr(id)?))).collect::<PyResult<_>>()?;
                Value::Other(Content::Matrix(Matrix { size: *size, entries }))
            }
            Node::Call(call, arguments, by) => {
                let definition = self.call(*call, arguments, self.places(by)?)?;
                self.define(definition)
            }
            Node::List(entries) => Value::Other(Content::List(self.exprs(entries)?)),
            Node::Solve { equations, unknowns, wanted } => Value::Other(Content::Solve {
                equations: self.exprs(equations)?,
                unknowns: self.places(unknowns)?,
                wanted: self.places(wanted)?,
            }),
        })
    }

    fn define(&mut self, definition: Definition) -> Value {
        self.definitions.push(definition);
        Value::Scalar(Scalar::variable(self.names + self.definitions.len() - 1))
    }

    fn take(&mut self, id: Id) -> Value {
        self.plan.uses[id] -= 1;
        let value = if self.plan.uses[id] == 0 { self.values[id].take() } else { self.values[id].clone() };
        value.expect("the plan counts every use")
    }

    fn scalar(&mut self, id: Id) -> PyResult<Scalar> {
        match self.take(id) {
            Value::Scalar(scalar) => Ok(scalar),
            Value::Other(_) => Err(bad_input("a matrix or a list stands where a polynomial must")),
        }
    }

    fn scalars(&mut self, ids: &[Id]) -> PyResult<Vec<Scalar>> {
        ids.iter().map(|&id| self.scalar(id)).collect()
    }

    fn expr(&mut self, id: Id) -> PyResult<Expr> {
        Ok(self.scalar(id)?.into_expr(self.variables))
    }

    fn exprs(&mut self, ids: &[Id]) -> PyResult<Vec<Expr>> {
        ids.iter().map(|&id| self.expr(id)).collect()
    }

    fn matrix(&mut self, id: Id) -> PyResult<Matrix> {
        match self.take(id) {
            Value::Other(Content::Matrix(matrix)) => Ok(matrix),
            _ => Err(bad_input("a polynomial or a list stands where a matrix must")),
        }
    }

    fn place(&self, id: Id) -> Option<usize> {
        if let Node::Variable(v) = self.nodes[id] { Some(v) } else { None }
    }

    fn places(&self, ids: &[Id]) -> PyResult<Vec<usize>> {
        ids.iter()
            .map(|&id| self.place(id).ok_or_else(|| bad_input("an expression stands where a variable must")))
            .collect()
    }

    fn polynomial(&mut self, f: &Sparse<Int>, generators: &[Id]) -> PyResult<Expr> {
        let exprs = self.exprs(generators)?;
        let image = |v: usize| self.place(generators[v]).map_or(Image::Expr(&exprs[v]), Image::Variable);
        Ok(Expr::Polynomial(f.clone()).substitute(self.variables, &image))
    }

    fn text(&mut self, text: &Program, own: &[Id]) -> PyResult<Value> {
        let first = self.names + self.definitions.len();
        let places = Vec::from_iter(self.places(own)?.into_iter().chain(first..first + text.definitions.len()));
        let renaming = splice::Renaming { variables: self.variables, places };
        for definition in &text.definitions {
            self.definitions.push(renaming.definition(definition)?);
        }
        self.extension.extend_from_slice(&text.extension);
        Ok(match renaming.content(&text.content)? {
            Content::Expression(expr) => Value::Scalar(Scalar::Tree(expr)),
            other => Value::Other(other),
        })
    }

    fn call(&mut self, call: Call, arguments: &[Id], by: Vec<usize>) -> PyResult<Definition> {
        Ok(match (call, arguments, &by[..]) {
            (Call::Determinant, &[matrix], []) => Definition::Determinant(self.matrix(matrix)?),
            (Call::Charpoly, &[matrix], &[x]) => Definition::Charpoly(self.matrix(matrix)?, x),
            (Call::Resultant, &[f, g], &[x]) => Definition::Resultant([self.expr(f)?, self.expr(g)?], x),
            (Call::Discriminant, &[f], &[x]) => Definition::Discriminant(self.expr(f)?, x),
            (Call::Derivative, &[f], _) => Definition::Derivative(self.expr(f)?, by),
            (Call::Gcd, _, []) => Definition::Gcd(self.exprs(arguments)?),
            (Call::Eliminate, _, _) => Definition::Eliminate(self.exprs(arguments)?, by),
            _ => return Err(bad_input("a call has the wrong number of arguments")),
        })
    }
}
