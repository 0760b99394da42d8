//! How exponents are packed into words.

/// Where one variable's exponent lies in a packed monomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    variable: u32,
    degree: u32,
    word: u32,
    shift: u8,
    bits: u8,
}

impl Slot {
    /// The variable.
    #[inline]
    pub fn variable(&self) -> usize {
        self.variable as usize
    }

    /// The largest exponent that the slot was made for; never zero.
    #[inline]
    pub fn degree(&self) -> u32 {
        self.degree
    }

    /// The exponent in a monomial.
    #[inline]
    pub fn get(&self, monomial: &[u64]) -> u32 {
        (monomial[self.word as usize] >> self.shift & ((1 << self.bits) - 1)) as u32
    }

    /// Adds to the exponent in a monomial. The sum must not exceed the slot's degree.
    #[inline]
    pub fn add(&self, monomial: &mut [u64], exponent: u32) {
        debug_assert!(u64::from(self.get(monomial)) + u64::from(exponent) < 1 << self.bits);
        monomial[self.word as usize] += u64::from(exponent) << self.shift;
    }

    /// Sets the exponent in a monomial to zero.
    #[inline]
    pub fn clear(&self, monomial: &mut [u64]) {
        monomial[self.word as usize] &= !(((1 << self.bits) - 1) << self.shift);
    }

    /// The word, the lowest bit and the number of bits.
    pub(crate) fn place(&self) -> (usize, u32, u32) {
        (self.word as usize, self.shift.into(), self.bits.into())
    }
}

/// A packing of monomials into one or more words, with a [`Slot`] for each variable that occurs.
///
/// Comparing two monomials as slices is the lexicographic order with variable 0 first, and adding
/// them word by word multiplies them. Variables that do not occur take no space or time.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    variables: usize,
    words: usize,
    slots: Vec<Slot>,
}

impl Layout {
    /// A layout for exponents up to `degrees[v]` in variable `v`.
    pub fn new(degrees: &[u32]) -> Self {
        Self::of(degrees.len(), degrees.iter().copied().enumerate())
    }

    /// A layout in `variables` variables, from `(variable, degree)` pairs in any order. The largest
    /// degree given for a variable counts.
    ///
    /// # Panics
    /// If a variable is out of range.
    pub fn of(variables: usize, degrees: impl IntoIterator<Item = (usize, u32)>) -> Self {
        let mut degrees: Vec<_> = degrees.into_iter().filter(|&(_, degree)| degree > 0).collect();
        degrees.sort_unstable_by_key(|&(variable, degree)| (variable, std::cmp::Reverse(degree)));
        degrees.dedup_by_key(|&mut (variable, _)| variable);
        let (mut word, mut free) = (0, 64);
        let place = |(variable, degree): (usize, u32)| {
            assert!(variable < variables, "variable {variable} is not among {variables}");
            let bits = (32 - degree.leading_zeros()) as u8;
            if bits > free {
                (word, free) = (word + 1, 64);
            }
            free -= bits;
            Slot { variable: variable as u32, degree, word, shift: free, bits }
        };
        let slots = degrees.into_iter().map(place).collect();
        Self { variables, words: word as usize + 1, slots }
    }

    /// The number of variables, whether they occur or not.
    #[inline]
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// Words in a monomial; at least one.
    #[inline]
    pub fn words(&self) -> usize {
        self.words
    }

    /// The slots, in the order of their variables.
    #[inline]
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// The slot of a variable, if it has one.
    pub fn slot(&self, variable: usize) -> Option<Slot> {
        self.slots.binary_search_by_key(&variable, Slot::variable).ok().map(|i| self.slots[i])
    }

    /// The `(variable, exponent)` pairs of a monomial, without the zero exponents.
    #[inline]
    pub fn unpack<'a>(&'a self, monomial: &'a [u64]) -> impl Iterator<Item = (usize, u32)> + 'a {
        self.slots.iter().map(|slot| (slot.variable(), slot.get(monomial))).filter(|&(_, exponent)| exponent > 0)
    }

    /// Whether the two layouts put every exponent in the same bits.
    pub(crate) fn packs_like(&self, other: &Self) -> bool {
        let key = |slot: &Slot| (slot.variable, slot.place());
        self.slots.iter().map(key).eq(other.slots.iter().map(key))
    }
}
