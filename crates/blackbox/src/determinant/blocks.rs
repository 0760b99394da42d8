//! The diagonal blocks of the block-triangular form of a sparse pattern.

const NONE: usize = usize::MAX;

/// The column of each row in a perfect matching, by breadth-first augmenting paths.
pub(super) fn matching(pattern: &[Vec<usize>]) -> Option<Vec<usize>> {
    let n = pattern.len();
    let (mut column_of, mut row_of, mut reached) = (vec![NONE; n], vec![NONE; n], vec![(NONE, NONE); n]);
    for root in 0..n {
        let (mut queue, mut next) = (vec![root], 0);
        let mut column = 'search: loop {
            let row = *queue.get(next)?;
            next += 1;
            for &column in &pattern[row] {
                if reached[column].0 != root {
                    reached[column] = (root, row);
                    if row_of[column] == NONE {
                        break 'search column;
                    }
                    queue.push(row_of[column]);
                }
            }
        };
        while column != NONE {
            let row = reached[column].1;
            row_of[column] = row;
            column = std::mem::replace(&mut column_of[row], column);
        }
    }
    Some(column_of)
}

/// The strongly connected components of a graph (Tarjan, 1972), each in rising order.
pub(super) fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    // `low` is the earliest place on the stack that a node reaches; past the end once it is placed.
    let (mut low, mut stack, mut components) = (vec![NONE; edges.len()], Vec::new(), Vec::new());
    for root in 0..edges.len() {
        let mut path = Vec::new();
        let mut enter = (low[root] == NONE).then_some(root);
        loop {
            if let Some(node) = enter.take() {
                low[node] = stack.len();
                path.push((node, stack.len(), 0));
                stack.push(node);
            }
            let Some((node, place, next)) = path.last_mut() else { break };
            match edges[*node].get(*next) {
                Some(&other) if low[other] == NONE => enter = Some(other),
                Some(&other) => (low[*node], *next) = (low[*node].min(low[other]), *next + 1),
                None => {
                    if low[*node] == *place {
                        let mut component = stack.split_off(*place);
                        component.iter().for_each(|&member| low[member] = edges.len());
                        component.sort_unstable();
                        components.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    components
}
