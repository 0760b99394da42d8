//! The determinant of one matrix of polynomials, which is not split further.

use super::program::Program;
use super::{Cell, compile::compile, compress::confine, dense};
use crate::factored::{Atoms, Factored, place, term_bounds};
use crate::prepared::{PointwiseGrid, progression};
use crate::{BlackBox, Bounds, Cost, Images, Prepared, Sweep, Undefined};
use poly::{DenseRing, Int, Sparse};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};
use zp::{Elem, Field};

/// An entry is expanded, so that it can be compiled, if it has at most this many terms.
const EXPANDED_TERMS: f64 = 20_000.0;
/// Images from which a sweep repays [`confine`], and the largest matrix that it is tried on.
const CONFINE_IMAGES: usize = 100;
const CONFINE_SIZE: usize = 64;
/// Programs are kept for later sweeps until they hold this many products.
const KEPT_PRODUCTS: usize = 1 << 22;
/// Fewer points than this are evaluated plainly rather than compiled for.
const COMPILE_POINTS: usize = 3;

pub(super) struct Block<'a> {
    atoms: &'a Atoms,
    size: usize,
    pub(super) variables: Vec<usize>,
    cells: Vec<Cell<usize>>,
    /// The distinct entries, and the atoms that they need.
    entries: Vec<&'a Factored>,
    closure: Vec<usize>,
    /// The same, expanded and in the block's own variables, if none is too large.
    expanded: Option<Vec<Sparse<Int>>>,
    bounds: OnceLock<Bounds>,
}

impl<'a> Block<'a> {
    /// The entries must be integer polynomials. The variables are those that occur.
    pub(super) fn new(atoms: &'a Atoms, size: usize, cells: &'a [Cell<Factored>]) -> Self {
        let (mut entries, mut seen) = (Vec::new(), HashMap::new());
        let mut index = |entry: &'a Factored| {
            *seen.entry(entry).or_insert_with(|| {
                entries.push(entry);
                entries.len() - 1
            })
        };
        let cells = cells.iter().map(|(row, column, entry)| (*row, *column, index(entry))).collect();
        let closure = atoms.closure(entries.iter().flat_map(|entry| entry.powers.keys().copied()));
        let variables = atoms.variables_of(&closure);
        let expand = |entry: &&Factored| {
            let written: usize = entry.powers.keys().filter_map(|&atom| atoms.polynomial(atom)).map(Sparse::len).sum();
            let fits = atoms.expanded_len(entry) <= EXPANDED_TERMS + written as f64;
            fits.then(|| atoms.expand(entry).rename(variables.len(), |v| place(&variables, v)))
        };
        let expanded = entries.iter().map(expand).collect();
        Self { atoms, size, variables, cells, entries, closure, expanded, bounds: OnceLock::new() }
    }

    fn determinant(&self, field: &Field, values: &[Elem]) -> Elem {
        let mut matrix = vec![Elem::ZERO; self.size * self.size];
        self.cells.iter().for_each(|&(row, column, entry)| matrix[row * self.size + column] = values[entry]);
        dense::determinant(field, self.size, &mut matrix)
    }

    /// Products for one elimination, were the fill-in modest.
    fn elimination(&self) -> usize {
        (self.size.pow(3) / 3).min(self.cells.len().pow(2) / self.size.max(1) * 4)
    }
}

impl BlackBox for Block<'_> {
    fn variables(&self) -> usize {
        self.variables.len()
    }

    fn evaluate(&self, field: &Field, point: &[Elem]) -> Option<Elem> {
        let atoms = self.atoms.values(&self.closure, field, &self.atoms.widen(&self.variables, point));
        let values = self.entries.iter().map(|entry| entry.value(field, |atom| atoms[place(&self.closure, atom)]));
        Some(self.determinant(field, &values.collect::<Option<Vec<_>>>()?))
    }

    fn prepare<'a>(&'a self, ring: &'a DenseRing) -> Box<dyn Prepared + 'a> {
        let Some(expanded) = &self.expanded else { return Box::new(crate::prepared::Pointwise { source: self, ring }) };
        let entries = expanded.iter().map(|f| f.reduce(ring.field())).collect();
        Box::new(PreparedBlock { block: self, ring, entries, anywhere: OnceLock::new(), programs: Mutex::default() })
    }

    /// A determinant is at most the product of its rows' sums, and of its columns'.
    fn bounds(&self) -> Option<Bounds> {
        let compute = || {
            let (variables, atoms) = (self.variables.len(), self.atoms.bounds(&self.closure, &self.variables));
            let entries: Vec<Bounds> =
                self.entries.iter().map(|entry| term_bounds(entry, &self.closure, &atoms, variables)).collect();
            let [by_rows, by_columns] = [true, false].map(|by_rows| {
                let mut lines = vec![Vec::new(); self.size];
                self.cells
                    .iter()
                    .for_each(|&(row, column, entry)| lines[if by_rows { row } else { column }].push(entry));
                let mut product = Bounds { degrees: vec![0; variables], norm_bits: 0 };
                lines.iter().for_each(|line| {
                    product.times(&Bounds::of_sum(variables, line.iter().map(|&e| entries[e].clone())), 1)
                });
                product
            });
            let degrees = by_rows.degrees.iter().zip(by_columns.degrees).map(|(&a, b)| a.min(b)).collect();
            Bounds { degrees, norm_bits: by_rows.norm_bits.min(by_columns.norm_bits) }
        };
        Some(self.bounds.get_or_init(compute).clone())
    }

    /// If each entry is a multiple of a variable of its own, plus anything else, a change of variables
    /// makes the block generic. It is then irreducible, since its pattern does not split (Frobenius,
    /// 1917), and has a term for each matching of the pattern; the bound on those is Ostrand's (1970).
    fn least_terms(&self) -> u64 {
        let Some(expanded) = &self.expanded else { return 0 };
        if self.variables.len() < self.cells.len() {
            return 0;
        }
        let entries = || self.cells.iter().map(|&(_, _, entry)| &expanded[entry]);
        let (mut uses, mut lengths) = (vec![0u64; self.variables.len()], vec![0u64; self.size]);
        for f in entries() {
            f.terms().flat_map(|(monomial, _)| f.layout().unpack(monomial)).for_each(|(v, _)| uses[v] += 1);
        }
        let has_own = |f: &Sparse<Int>| {
            f.terms().any(
                |(monomial, _)| matches!(Vec::from_iter(f.layout().unpack(monomial))[..], [(v, 1)] if uses[v] == 1),
            )
        };
        if !entries().all(has_own) {
            return 0;
        }
        self.cells.iter().for_each(|&(row, ..)| lengths[row] += 1);
        lengths.sort_unstable();
        lengths.iter().zip(0..).fold(1, |product, (len, i)| product.saturating_mul(len.saturating_sub(i).max(1)))
    }

    fn is_integral(&self) -> bool {
        true
    }

    fn cost(&self) -> Option<Cost> {
        let probe = match self.expanded {
            Some(_) => (self.elimination() / 2 + self.cells.len() + 40) as f64,
            None => self.atoms.cost(&self.closure) + 6.0 * self.elimination() as f64,
        };
        Some(Cost { probe, round: 0.0 })
    }
}

/// For each pair of free variables, whether [`confine`] was tried, and the program.
type Programs = HashMap<[usize; 2], (bool, Option<Arc<Program>>)>;

struct PreparedBlock<'a> {
    block: &'a Block<'a>,
    ring: &'a DenseRing,
    entries: Vec<Sparse<Elem>>,
    /// The program with no free variable.
    anywhere: OnceLock<Option<Program>>,
    programs: Mutex<Programs>,
}

impl PreparedBlock<'_> {
    fn program(&self, sweep: &Sweep) -> Option<Arc<Program>> {
        let (Block { size, cells, .. }, field, free) = (self.block, self.ring.field(), [Some(sweep.x), Some(sweep.y)]);
        let (key, long) = ([sweep.x, sweep.y], sweep.images >= CONFINE_IMAGES && *size <= CONFINE_SIZE);
        let mut programs = self.programs.lock().expect("no panic holds the lock");
        if programs.get(&key).is_none_or(|&(confined, _)| long && !confined) {
            if programs
                .values()
                .filter_map(|(_, program)| program.as_ref())
                .map(|p| p.pairs.len() + p.terms.len())
                .sum::<usize>()
                > KEPT_PRODUCTS
            {
                programs.clear();
            }
            let program = match long.then(|| confine(field, *size, cells, &self.entries, sweep.y)).flatten() {
                Some(confined) => {
                    let (cells, entries): (Vec<_>, Vec<_>) =
                        confined.into_iter().enumerate().map(|(i, (r, c, f))| ((r, c, i), f)).unzip();
                    compile(field, *size, &cells, &entries, free)
                }
                None => compile(field, *size, cells, &self.entries, free),
            };
            programs.insert(key, (long, program.map(Arc::new)));
        }
        programs[&key].1.clone()
    }
}

impl Prepared for PreparedBlock<'_> {
    fn ring(&self) -> &DenseRing {
        self.ring
    }

    fn values(&self, points: &[Elem], out: &mut [Elem]) -> Result<(), Undefined> {
        let (Block { size, cells, variables, .. }, field) = (self.block, self.ring.field());
        if out.len() >= COMPILE_POINTS {
            let program = self.anywhere.get_or_init(|| compile(field, *size, cells, &self.entries, [None; 2]));
            if program.as_ref().and_then(|program| program.values(field, points, out)).is_some() {
                return Ok(());
            }
        }
        for (i, value) in out.iter_mut().enumerate() {
            let point = &points[i * variables.len()..][..variables.len()];
            *value = self
                .block
                .determinant(field, &self.entries.iter().map(|f| f.evaluate(field, point)).collect::<Vec<_>>());
        }
        Ok(())
    }

    fn line(&self, point: &[Elem], variable: usize, degree: usize) -> Result<Vec<Elem>, Undefined> {
        let (ring, field, n, start) = (self.ring, self.ring.field(), self.block.size, point[variable]);
        // A characteristic polynomial takes about 2 n^3 scalar products, and a program's are five times as fast.
        if (degree + 20) * self.block.elimination() > 10 * n.pow(3)
            && self.entries.iter().all(|f| f.degree(variable) <= 1)
        {
            let lines: Vec<Vec<Elem>> =
                self.entries.iter().map(|f| ring.shift(&f.restrict(field, point, variable), start)).collect();
            let mut rows = vec![Elem::ZERO; 2 * n * n];
            for &(row, column, entry) in &self.block.cells {
                rows[2 * n * row + column..].iter_mut().step_by(n).zip(&lines[entry]).for_each(|(to, &c)| *to = c);
            }
            if let Some(line) = dense::pencil(ring, n, rows) {
                return Ok(ring.shift(&line, field.neg(start)));
            }
        }
        Ok(ring.interpolate(start, &self.along(point, variable, &progression(field, start, degree + 1))?))
    }

    fn grid<'a>(&'a self, sweep: &Sweep, ys: &[Elem]) -> Box<dyn Images + 'a> {
        Box::new(CompiledGrid {
            program: self.program(sweep),
            plain: PointwiseGrid { source: self, sweep: sweep.clone(), ys: ys.to_vec() },
        })
    }
}

struct CompiledGrid<'a> {
    program: Option<Arc<Program>>,
    /// For the points at which a pivot of the program vanishes.
    plain: PointwiseGrid<'a, PreparedBlock<'a>>,
}

impl Images for CompiledGrid<'_> {
    fn fill(&self, images: Range<usize>, xs: &[Elem], len: usize, out: &mut [Elem]) -> Result<(), Undefined> {
        let PointwiseGrid { source, sweep, ys } = &self.plain;
        let run =
            |program: &Arc<Program>| program.fill(source.ring.field(), sweep, images.clone(), xs, &ys[..len], out);
        if self.program.as_ref().and_then(run).is_some() { Ok(()) } else { self.plain.fill(images, xs, len, out) }
    }
}
