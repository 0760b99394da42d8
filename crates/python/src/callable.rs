//! A Python function as a box.

use crate::host::Link;
use cmshl::{Elem, Field, Observer};

pub struct Callable<'a> {
    pub variables: usize,
    pub outputs: usize,
    pub link: &'a Link,
}

impl Callable<'_> {
    /// Every output at each of so many points; or `None` once the run is cancelled.
    fn ask(&self, field: &Field, count: usize, points: &[Elem]) -> Option<Vec<Option<Elem>>> {
        let points = points.iter().flat_map(|&x| field.to_u64(x).to_ne_bytes()).collect();
        let answer = self.link.ask(field.modulus(), count, points)?;
        assert_eq!(answer.len(), size_of::<u64>() * count * self.outputs, "one word for each value");
        // A word that is not below the prime stands for no value.
        let words = answer.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word));
        Some(words.map(|word| (word < field.modulus()).then(|| field.from_u64(word))).collect())
    }
}

impl cmshl::Outputs for Callable<'_> {
    fn variables(&self) -> usize {
        self.variables
    }

    fn outputs(&self) -> usize {
        self.outputs
    }

    fn evaluate(&self, field: &Field, points: &[Elem], values: &mut [Option<Elem>]) {
        match self.ask(field, values.len() / self.outputs, points) {
            Some(answer) => values.copy_from_slice(&answer),
            None => values.fill(None),
        }
    }

    fn failure(&self) -> Option<String> {
        self.link.cancelled().then(|| "the function is no longer called".into())
    }
}
