//! How many terms there are, and how large the tables must be to give them all.

/// Tables are planned for this many times the estimate, which errs by a percent or two.
const MARGIN: f64 = 1.02;
/// The smallest table.
pub(super) const LEAST: usize = 8;

/// The number of terms that leave so many of a table's cells empty, once those are enough to tell:
/// with `z` of them, it errs by about one part in `sqrt(z) * ln(size / z)`.
pub(super) fn estimate(size: usize, empty: usize) -> Option<usize> {
    let enough = (size / 16).clamp(2, 32);
    (empty >= enough).then(|| ((size as f64 * (size as f64 / empty as f64).ln()) as usize).max(size - empty).max(1))
}

/// Whether peeling is likely to empty tables of these sizes.
///
/// A term stays stuck in a table if another term in its cell is stuck in all the other tables. With
/// Poisson loads, the chances of that tend either to zero or to a core that cannot be peeled.
fn peels(terms: f64, sizes: &[usize]) -> bool {
    const SWEEPS: usize = 100;
    let mut stuck = vec![1.0; sizes.len()];
    (0..SWEEPS).any(|_| {
        for (i, &size) in sizes.iter().enumerate() {
            stuck[i] = 1.0;
            stuck[i] = 1.0 - (-terms / size as f64 * stuck.iter().product::<f64>()).exp();
        }
        stuck.iter().product::<f64>() < 1e-6
    })
}

/// The sizes of tables, largest first, with the least total that peels, given that the first has at
/// least `first` cells and none more than `most`. The total is 1.22 to 1.55 cells a term.
pub(super) fn plan(terms: usize, first: usize, most: usize) -> Vec<usize> {
    let top = terms.next_power_of_two().max(first).max(LEAST).min(most);
    let choices: Vec<usize> = (0..5).map(|halvings| top >> halvings).filter(|&size| size >= LEAST).collect();
    let extend = |plans: &[Vec<usize>]| {
        let longer = plans.iter().flat_map(|plan| {
            let smaller = choices.iter().filter(|&size| size <= &plan[plan.len() - 1]);
            smaller.map(|&size| [&plan[..], &[size]].concat())
        });
        Vec::from_iter(longer)
    };
    let firsts = Vec::from_iter(choices.iter().filter(|&&size| size >= first).map(|&size| vec![size]));
    let mut plans = extend(&extend(&firsts));
    plans.extend(extend(&plans));
    plans.sort_by_key(|plan| plan.iter().sum::<usize>());
    plans.into_iter().find(|plan| peels(MARGIN * terms as f64, plan)).unwrap_or_else(|| vec![top; 4])
}

/// The size of one more table, when peeling has stuck `extra + 1` times with about `left` terms.
/// A few terms get room to stand alone; many need only a nudge to start the avalanche again.
pub(super) fn another(terms: usize, left: usize, extra: usize) -> usize {
    ((2 * left).min(terms / 8).max(LEAST) << (extra / 2)).next_power_of_two()
}

#[test]
fn plans_stay_near_the_threshold() {
    for terms in (0..200).map(|i| (1000.0 * 1.03f64.powi(i)) as usize) {
        let cells: usize = plan(terms, terms.next_power_of_two() / 16, 1 << 28).iter().sum();
        assert!((1.22..1.55).contains(&(cells as f64 / terms as f64)), "{cells} for {terms}");
    }
}
