//! The points that all components share, and how the value of a monomial there names it.
//!
//! Along a geometric sequence each monomial runs through the powers of its *node*. The variables are
//! cut into blocks whose exponents fit one logarithm. The node names the exponents of the first block.
//! Each further block has a *track* of its own: the same sequence, scaled in that block alone.

use interpolation::Logarithm;
use probing::Context;
use zp::{Elem, Field};

/// The variables of a block, each with one more than its degree; the first is the lowest digit.
type Block = Vec<(usize, u64)>;

pub(crate) struct Sequence {
    field: Field,
    /// The first point of each track.
    starts: Vec<Vec<Elem>>,
    ratio: Vec<Elem>,
    blocks: Vec<Block>,
    logarithm: Option<Logarithm>,
}

impl Sequence {
    /// A random sequence, for monomials that are known.
    pub(crate) fn plain(context: &mut Context, field: Field, variables: usize) -> Self {
        let (start, ratio) = (context.point(&field, variables), context.point(&field, variables));
        Self { field, starts: vec![start], ratio, blocks: Vec::new(), logarithm: None }
    }

    /// A sequence that names the monomials within these degrees, modulo a smooth prime.
    pub(crate) fn naming(context: &mut Context, field: Field, degrees: &[u32]) -> Self {
        let (mut blocks, mut size, mut largest) = (vec![Block::new()], 1u64, 1);
        for (v, radix) in degrees.iter().map(|&degree| u64::from(degree) + 1).enumerate() {
            if size.saturating_mul(radix) > Logarithm::capacity(&field, 0) {
                blocks.push(Block::new());
                size = 1;
            }
            blocks.last_mut().expect("there is one").push((v, radix));
            size *= radix;
            largest = largest.max(size);
        }
        let logarithm = Logarithm::new(&field, 0, largest).expect("the prime is smooth");
        let mut this = Self::plain(context, field, degrees.len());
        for (index, block) in blocks.iter().enumerate() {
            let (mut start, mut mark) = (this.starts[0].clone(), logarithm.root);
            for &(v, radix) in block {
                match index {
                    0 => this.ratio[v] = mark,
                    _ => start[v] = field.mul(start[v], mark),
                }
                mark = field.pow(mark, radix);
            }
            this.starts.extend((index > 0).then_some(start));
        }
        Self { blocks, logarithm: Some(logarithm), ..this }
    }

    pub(crate) fn variables(&self) -> usize {
        self.ratio.len()
    }

    pub(crate) fn tracks(&self) -> usize {
        self.starts.len()
    }

    /// The track of a step, and its place there. The first track, which must show the nodes, has two
    /// steps for each of another.
    pub(crate) fn place(&self, step: usize) -> (usize, usize) {
        let (cycle, turn) = (step / (self.tracks() + 1), step % (self.tracks() + 1));
        match turn {
            0 => (0, 2 * cycle),
            track if track < self.tracks() => (track, cycle),
            _ => (0, 2 * cycle + 1),
        }
    }

    pub(crate) fn point(&self, step: usize) -> Vec<Elem> {
        let (field, (track, place)) = (&self.field, self.place(step));
        self.starts[track].iter().zip(&self.ratio).map(|(&s, &r)| field.mul(s, field.pow(r, place as u64))).collect()
    }

    pub(crate) fn node(&self, exponents: &[u32]) -> Elem {
        monomial(&self.field, &self.ratio, exponents)
    }

    /// The value of a monomial at the first point.
    pub(crate) fn first_value(&self, exponents: &[u32]) -> Elem {
        monomial(&self.field, &self.starts[0], exponents)
    }

    /// The exponents of the terms that have these nodes, and these values at the start of each track.
    pub(crate) fn name(&self, nodes: &[Elem], values: &[Vec<Elem>]) -> Option<Vec<Vec<u32>>> {
        let (field, logarithm) = (&self.field, self.logarithm.as_ref()?);
        let mut all = vec![vec![0; self.variables()]; nodes.len()];
        // The first block comes last: what the others add to a node is known by then.
        for (track, block) in self.blocks.iter().enumerate().rev() {
            let mark = |term: usize| match track {
                0 => field.div(nodes[term], self.node(&all[term])),
                _ => field.div(values[track][term], values[0][term]),
            };
            let marks = (0..nodes.len()).map(mark).collect::<Option<_>>()?;
            for (exponents, number) in all.iter_mut().zip(logarithm.of_all(marks)) {
                let mut number = number?;
                for &(v, radix) in block {
                    (exponents[v], number) = ((number % radix) as u32, number / radix);
                }
                (number == 0).then_some(())?;
            }
        }
        Some(all)
    }
}

fn monomial(field: &Field, point: &[Elem], exponents: &[u32]) -> Elem {
    let powers = point.iter().zip(exponents).filter(|&(_, &e)| e > 0);
    powers.fold(field.one(), |product, (&x, &e)| field.mul(product, field.pow(x, e.into())))
}
