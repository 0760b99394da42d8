//! Working out the definitions of a program, one after another, as boxes in the variables of its frame.

use crate::frame::{Frame, occurring, parts_of};
use crate::request::refusal;
use cmshl::blackbox::Image;
use cmshl::{BlackBox, Determinant, Error, Expr, Expression, Int, Matrix, Operand, Options, Sparse};
use std::collections::BTreeSet;
use syntax::{Definition, Symbol};

/// What a definition has become.
enum Value {
    /// A radical or an elementary function, which is written into each expression.
    Inline(Expr),
    Box(Operand<'static>),
}

pub(crate) struct Calls<'a> {
    frame: &'a Frame,
    options: Options<'a>,
    without_hidden_blocks: bool,
    values: Vec<Value>,
    /// For each definition, the variables of the frame that it depends on.
    depends: Vec<BTreeSet<usize>>,
    pub(crate) probes: u64,
    pub(crate) notes: Vec<String>,
}

/// Takes expressions into the variables of the frame, and one more for each box that they use.
struct Binding<'c> {
    calls: &'c Calls<'c>,
    /// The definitions that are boxes, and those that are written in, each in rising order.
    boxes: Vec<usize>,
    inline: Vec<(usize, Expr)>,
}

impl Binding<'_> {
    fn apply(&self, expr: Expr) -> Expr {
        let (names, variables) = (self.calls.frame.angles.first, self.calls.frame.variables());
        let is_in_frame = |f: &Sparse<Int>| f.variables() == variables;
        if self.calls.values.is_empty() && names == variables && expr.polynomials().into_iter().all(is_in_frame) {
            return expr;
        }
        let image = |v: usize| match v.checked_sub(names).map(|index| (index, self.boxes.binary_search(&index))) {
            None => Image::Variable(v),
            Some((_, Ok(place))) => Image::Variable(variables + place),
            Some((index, _)) => {
                let (_, inline) = &self.inline[self.inline.partition_point(|(other, _)| *other < index)];
                Image::Expr(inline)
            }
        };
        expr.substitute(variables + self.boxes.len(), &image)
    }

    fn operands(&self) -> Vec<Operand<'static>> {
        let operand = |&index: &usize| {
            if let Value::Box(operand) = &self.calls.values[index] { Some(operand.clone()) } else { None }
        };
        self.boxes.iter().filter_map(operand).collect()
    }
}

impl<'a> Calls<'a> {
    pub(crate) fn new(frame: &'a Frame, options: &Options<'a>, without_hidden_blocks: bool) -> Self {
        let options = frame.options(options);
        Self {
            frame,
            options,
            without_hidden_blocks,
            values: Vec::new(),
            depends: Vec::new(),
            probes: 0,
            notes: Vec::new(),
        }
    }

    /// Works out the next definition.
    pub(crate) fn define(&mut self, definition: Definition) -> Result<(), Error> {
        let (frame, index, options) = (self.frame, self.values.len(), &self.options.clone());
        let (exprs, variables) = parts_of(&definition);
        let mut depends = self.dependencies(exprs);
        self.refuse_within_functions(&depends, variables, matches!(definition, Definition::Derivative(..)))?;
        depends.extend(
            variables.iter().copied().chain(frame.angles.axes_of(index).map(|axis| frame.angles.variable(axis))),
        );
        let value = match definition {
            Definition::Radical(radical) => Value::Inline(frame.maker().radical(&radical)),
            Definition::Elementary(..) => Value::Inline(frame.angles.value(index, frame.maker())),
            Definition::Value(expr) => Value::Box(self.operand(expr)?),
            Definition::Determinant(matrix) => Value::Box(self.determinant(matrix, None)?),
            Definition::Charpoly(matrix, x) => Value::Box(self.determinant(matrix, Some(x))?),
            Definition::Resultant([f, g], x) => {
                let (f, g) = (self.operand(f)?, self.operand(g)?);
                Value::Box(self.counted(f.resultant(&g, x, options)?))
            }
            Definition::Discriminant(f, x) => {
                Value::Box(self.operand(f)?.discriminant(x, options).map(|found| self.counted(found))?)
            }
            Definition::Derivative(f, by) => {
                let start = self.operand(f)?;
                Value::Box(by.into_iter().try_fold(start, |f, x| self.derivative(&f, x, &depends))?)
            }
            Definition::Gcd(all) => {
                let found = cmshl::gcd(&self.operands(all)?, &options.step())?;
                Value::Box(self.counted(Operand::of_factors(frame.variables(), found)))
            }
            Definition::Eliminate(equations, unknowns) => Value::Box(self.eliminate(equations, &unknowns)?),
            _ => return Err(refusal("this kind of call is not supported")),
        };
        self.values.push(value);
        self.depends.push(depends);
        Ok(())
    }

    fn counted(&mut self, operand: Operand<'static>) -> Operand<'static> {
        self.probes += operand.probes();
        operand
    }

    fn dependencies<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> BTreeSet<usize> {
        let mut all = BTreeSet::new();
        for v in BTreeSet::from_iter(occurring(exprs)) {
            match v.checked_sub(self.frame.angles.first) {
                Some(index) => all.extend(&self.depends[index]),
                None => _ = all.insert(v),
            }
        }
        all
    }

    /// An operation takes its arguments for polynomials in its variables, so those must not be inside a function.
    fn refuse_within_functions(
        &self,
        depends: &BTreeSet<usize>,
        variables: &[usize],
        allows_angles: bool,
    ) -> Result<(), Error> {
        let Frame { symbols, angles, .. } = self.frame;
        for &x in variables {
            let has_x = |&v: &usize| match (&symbols[v], &symbols[x]) {
                (Symbol::Function(function), Symbol::Name(name)) => function.arguments.contains(name),
                (Symbol::Elementary(..), _) => !allows_angles && angles.axes[(v - angles.first) / 2].has(x),
                _ => false,
            };
            if let Some(&v) = depends.iter().find(|v| has_x(v)) {
                let (name, function) = (&symbols[x], &symbols[v]);
                return Err(refusal(format!(
                    "`{name}` is also inside `{function}`, so the argument is no polynomial in it"
                )));
            }
        }
        Ok(())
    }

    fn bind<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Binding<'_> {
        let used = BTreeSet::from_iter(occurring(exprs).filter_map(|v| v.checked_sub(self.frame.angles.first)));
        let boxes = Vec::from_iter(used.iter().copied().filter(|&index| matches!(self.values[index], Value::Box(_))));
        let widened = |index: usize| match &self.values[index] {
            Value::Inline(expr) => {
                Some((index, expr.clone().substitute(self.frame.variables() + boxes.len(), &Image::Variable)))
            }
            Value::Box(_) => None,
        };
        Binding { calls: self, inline: used.into_iter().filter_map(widened).collect(), boxes }
    }

    /// The definition that an expression is, if it is just that.
    pub(crate) fn lone_definition(&self, expr: &Expr) -> Option<usize> {
        let Expr::Polynomial(f) = expr else { return None };
        let v = f.layout().slots().first()?.variable();
        v.checked_sub(self.frame.angles.first).filter(|_| *f == Sparse::term(f.variables(), &[(v, 1)], Int::ONE))
    }

    pub(crate) fn operand(&mut self, expr: Expr) -> Result<Operand<'static>, Error> {
        if let Some(Value::Box(operand)) = self.lone_definition(&expr).map(|index| &self.values[index]) {
            return Ok(operand.clone());
        }
        let (binding, variables) = (self.bind([&expr]), self.frame.variables());
        let (expr, operands) = (binding.apply(expr), binding.operands());
        match operands.is_empty() {
            true => Ok(Expression::new(variables, expr)?.into()),
            false => Operand::expression(variables, expr, &operands, &self.options).map(|found| self.counted(found)),
        }
    }

    pub(crate) fn operands(&mut self, exprs: Vec<Expr>) -> Result<Vec<Operand<'static>>, Error> {
        exprs.into_iter().map(|expr| self.operand(expr)).collect()
    }

    /// The box of an expression, with no copy of an expanded one.
    pub(crate) fn expression(&mut self, expr: Expr) -> Result<Box<dyn BlackBox>, Error> {
        let binding = self.bind([&expr]);
        match binding.boxes.is_empty() {
            true => Ok(Box::new(Expression::new(self.frame.variables(), binding.apply(expr))?)),
            false => Ok(Box::new(self.operand(expr)?)),
        }
    }

    /// The same for a determinant.
    pub(crate) fn matrix(&mut self, matrix: Matrix) -> Result<Box<dyn BlackBox>, Error> {
        let binding = self.bind(matrix.entries.iter().map(|entry| &entry.2));
        match binding.boxes.is_empty() {
            true => Ok(Box::new(self.plain_determinant(matrix.map(|entry| binding.apply(entry)))?)),
            false => Ok(Box::new(self.determinant(matrix, None)?)),
        }
    }

    fn plain_determinant(&self, matrix: Matrix) -> Result<Determinant, Error> {
        let determinant = Determinant::new(self.frame.variables(), matrix)?;
        Ok(if self.without_hidden_blocks { determinant.without_hidden_blocks() } else { determinant })
    }

    /// With a variable, the characteristic polynomial in it.
    fn determinant(&mut self, matrix: Matrix, x: Option<usize>) -> Result<Operand<'static>, Error> {
        let (binding, variables) = (self.bind(matrix.entries.iter().map(|entry| &entry.2)), self.frame.variables());
        let (mut matrix, operands) = (matrix.map(|entry| binding.apply(entry)), binding.operands());
        if let Some(x) = x {
            matrix = matrix.characteristic(variables + operands.len(), x);
        }
        match operands.is_empty() {
            true => Ok(self.plain_determinant(matrix)?.into()),
            false => Operand::determinant(variables, matrix, &operands, &self.options).map(|found| self.counted(found)),
        }
    }

    /// By the chain rule, through the axes that have the variable.
    fn derivative(
        &mut self,
        f: &Operand<'static>,
        x: usize,
        depends: &BTreeSet<usize>,
    ) -> Result<Operand<'static>, Error> {
        let (Frame { angles, .. }, variables) = (self.frame, self.frame.variables());
        let has_x = |&axis: &usize| angles.axes[axis].has(x) && depends.contains(&angles.variable(axis));
        let axes = Vec::from_iter((0..angles.axes.len()).filter(has_x));
        let mut partials = Vec::new();
        for v in axes.iter().map(|&axis| angles.variable(axis)).chain([x]) {
            partials.push(f.derivative(v, &self.options).map(|found| self.counted(found))?);
        }
        let all = variables + partials.len();
        let partial = |index: usize| Expr::Polynomial(Sparse::term(all, &[(variables + index, 1)], Int::ONE));
        let through = |(index, &axis): (usize, &usize)| {
            Expr::Product(vec![
                angles.rate(axis, x, self.frame.maker()).substitute(all, &Image::Variable),
                partial(index),
            ])
        };
        match axes.is_empty() {
            true => Ok(partials.remove(0)),
            false => {
                let sum = Expr::Sum(axes.iter().enumerate().map(through).chain([partial(axes.len())]).collect());
                Operand::expression(variables, sum, &partials, &self.options)
            }
        }
    }

    pub(crate) fn solve(
        &mut self,
        equations: Vec<Expr>,
        unknowns: &[usize],
        wanted: &[usize],
    ) -> Result<Vec<Box<dyn BlackBox>>, Error> {
        self.refuse_within_functions(&self.dependencies(&equations), unknowns, false)?;
        let solution = cmshl::solve(&self.operands(equations)?, unknowns, wanted, &self.options)?;
        Ok(solution.into_iter().map(|value| Box::new(self.counted(value)) as _).collect())
    }

    fn eliminate(&mut self, equations: Vec<Expr>, unknowns: &[usize]) -> Result<Operand<'static>, Error> {
        let found = cmshl::eliminate(&self.operands(equations)?, unknowns, &self.options)?;
        if !found.nonzero.is_empty() {
            let quoted = |f: &Sparse<Int>| {
                let mut text = Vec::new();
                _ = syntax::write_polynomial_in(&mut text, f, &self.frame.symbols, syntax::Format::Text);
                format!("`{}`", String::from_utf8_lossy(&text))
            };
            let names = Vec::from_iter(found.nonzero.iter().map(quoted)).join(" or ");
            self.notes.push(format!("the elimination may miss the solutions at which {names} is zero"));
        }
        Ok(self.counted(found.multiple))
    }
}
