//! Values of many monomials at one point, by table look-up.

use crate::Layout;
use std::ops::Range;
use zp::{Elem, Field};

/// Tables of 2^11 words stay in the first-level cache.
const MAX_WINDOW_BITS: u32 = 11;
/// From this many words, it pays to skip the parts of a monomial that are zero.
const WIDE: usize = 4;
/// Monomials that go through each window together. They stay in the first-level cache beside its table.
const BLOCK: usize = 512;

struct Window {
    word: usize,
    shift: u32,
    mask: u64,
    offset: usize,
}

/// A map that turns products of packed monomials into products in a commutative monoid: the value
/// at a point, a weighted degree, or several of these at once.
///
/// It cuts the packed bits into windows and tabulates each, so a monomial costs one look-up and
/// one product for every ten bits or so, however many variables those hold.
pub struct MonomialMap<T> {
    identity: T,
    words: usize,
    windows: Vec<Window>,
    /// For wide monomials, whose words are mostly zero: each word that has windows, and which they are.
    by_word: Vec<(usize, Range<usize>)>,
    table: Vec<T>,
}

impl<T: Copy + PartialEq> MonomialMap<T> {
    /// The map that sends variable `v` to `image(v)`, sized for about `uses` monomials.
    pub fn new(
        layout: &Layout,
        uses: usize,
        identity: T,
        image: impl Fn(usize) -> T,
        combine: impl Fn(T, T) -> T,
    ) -> Self {
        let mut bits = Vec::new();
        for slot in layout.slots().iter().rev() {
            let (word, shift, len) = slot.place();
            let weight = image(slot.variable());
            if weight != identity {
                let squares = std::iter::successors(Some(weight), |&w| Some(combine(w, w)));
                bits.extend((shift..shift + len).zip(squares).map(|(bit, weight)| (word, bit, weight)));
            }
        }
        let widest = (uses / 2).max(4).ilog2().min(MAX_WINDOW_BITS);
        let width = (bits.len() as u32).div_ceil((bits.len() as u32).div_ceil(widest).max(1));
        let (mut windows, mut table, mut rest) = (Vec::new(), Vec::new(), &bits[..]);
        while let Some(&(word, shift, _)) = rest.first() {
            let len = rest.iter().take_while(|&&(w, bit, _)| w == word && bit < shift + width).count();
            let offset = table.len();
            table.push(identity);
            for &(_, bit, weight) in &rest[..len] {
                while table.len() - offset < 1 << (bit - shift) {
                    table.extend_from_within(offset..);
                }
                for i in offset..table.len() {
                    table.push(combine(table[i], weight));
                }
            }
            windows.push(Window { word, shift, mask: (table.len() - offset - 1) as u64, offset });
            rest = &rest[len..];
        }
        let (mut by_word, mut first) = (Vec::new(), 0);
        for windows in windows.chunk_by(|a, b| a.word == b.word).filter(|_| layout.words() >= WIDE) {
            by_word.push((windows[0].word, first..first + windows.len()));
            first += windows.len();
        }
        Self { identity, words: layout.words(), windows, by_word, table }
    }

    /// The image of a monomial. `combine` must be the product that made the map.
    #[inline(always)]
    pub fn apply(&self, monomial: &[u64], combine: impl Fn(T, T) -> T) -> T {
        if !self.by_word.is_empty() {
            return self.apply_wide(monomial, combine);
        }
        let look_up = |w: &Window| self.table[w.offset + (monomial[w.word] >> w.shift & w.mask) as usize];
        let Some((first, rest)) = self.windows.split_first() else { return self.identity };
        // A loop, since a fold is not always inlined.
        let mut product = look_up(first);
        for window in rest {
            product = combine(product, look_up(window));
        }
        product
    }

    /// The images of monomials that lie side by side, one for each place of `out`. It goes window by window, so that
    /// no product waits for the last.
    ///
    /// # Panics
    /// If there are fewer monomials.
    #[inline]
    pub fn apply_all(&self, monomials: &[u64], out: &mut [T], combine: impl Fn(T, T) -> T) {
        let monomials = &monomials[..out.len() * self.words];
        let Some((first, rest)) = self.windows.split_first() else { return out.fill(self.identity) };
        if !self.by_word.is_empty() {
            let places = out.iter_mut().zip(monomials.chunks_exact(self.words));
            return places.for_each(|(to, monomial)| *to = self.apply_wide(monomial, &combine));
        }
        for (out, monomials) in out.chunks_mut(BLOCK).zip(monomials.chunks(BLOCK * self.words)) {
            out.iter_mut().zip(self.look_ups(first, monomials)).for_each(|(to, entry)| *to = entry);
            for window in rest {
                out.iter_mut().zip(self.look_ups(window, monomials)).for_each(|(to, entry)| *to = combine(*to, entry));
            }
        }
    }

    #[inline(always)]
    fn look_ups(&self, window: &Window, monomials: &[u64]) -> impl Iterator<Item = T> {
        let Window { word, shift, mask, offset } = *window;
        let table = &self.table[offset..][..=mask as usize];
        monomials.chunks_exact(self.words).map(move |monomial| table[(monomial[word] >> shift & mask) as usize])
    }

    #[inline(never)]
    fn apply_wide(&self, monomial: &[u64], combine: impl Fn(T, T) -> T) -> T {
        let mut product = self.identity;
        for (word, windows) in self.by_word.iter().filter(|(word, _)| monomial[*word] != 0) {
            for window in &self.windows[windows.clone()] {
                let bits = (monomial[*word] >> window.shift & window.mask) as usize;
                if bits != 0 {
                    product = combine(product, self.table[window.offset + bits]);
                }
            }
        }
        product
    }
}

impl MonomialMap<Elem> {
    /// Evaluation at `point`, which has one value for each variable.
    pub fn at(layout: &Layout, uses: usize, field: &Field, point: &[Elem]) -> Self {
        Self::new(layout, uses, field.one(), |v| point[v], |a, b| field.mul(a, b))
    }

    /// The value of a monomial.
    #[inline(always)]
    pub fn value(&self, field: &Field, monomial: &[u64]) -> Elem {
        self.apply(monomial, |a, b| field.mul(a, b))
    }

    /// [`MonomialMap::apply_all`] for values.
    ///
    /// # Panics
    /// If there are fewer monomials than places.
    pub fn values(&self, field: &Field, monomials: &[u64], out: &mut [Elem]) {
        let field = *field;
        self.apply_all(monomials, out, move |a, b| field.mul(a, b));
    }
}

#[test]
fn many_at_once_agree_with_powers() {
    let field = Field::new(1_000_003).unwrap();
    // One word, two, and enough to skip those that are zero.
    for variables in [3, 30, 120] {
        let exponents =
            |i: u32| Vec::from_iter((0..variables).map(|v| (i >> (v % 3 * 4)) % 16 * ((i + v / 3) % 3) % 16));
        let f = crate::Sparse::from_terms(variables as usize, (0..4096).map(|i| (exponents(i), field.one())), &field);
        assert!(f.len() > BLOCK);
        for base in [1, 7] {
            let point = Vec::from_iter(field.powers(field.from_u64(base)).skip(1).take(variables as usize));
            let power = |product, (v, e): (usize, u32)| field.mul(product, field.pow(point[v], e.into()));
            let naive =
                Vec::from_iter(f.terms().map(|(monomial, _)| f.layout().unpack(monomial).fold(field.one(), power)));
            let mut values = vec![Elem::ZERO; f.len()];
            MonomialMap::at(f.layout(), f.len(), &field, &point).values(&field, f.monomials(), &mut values);
            assert_eq!(values, naive);
        }
    }
}
