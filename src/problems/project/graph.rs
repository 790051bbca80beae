//! Longest paths and cycles in a graph whose arcs may have any sign.

/// For each node, the nodes that it leads to and the lengths of those arcs.
pub(super) struct Graph {
    pub arcs: Vec<Vec<(usize, i64)>>,
    /// Most arcs that are not negative point forward in this order, so few sweeps find all paths.
    pub sweep: Vec<usize>,
}

impl Graph {
    /// Each arc is `(from, to, length)`.
    pub(super) fn new(nodes: usize, all: impl IntoIterator<Item = (usize, usize, i64)>) -> Self {
        let mut arcs = vec![Vec::new(); nodes];
        all.into_iter().for_each(|(from, to, length)| arcs[from].push((to, length)));
        let mut sweep = depth_first(&arcs, 0..nodes, 0).concat();
        sweep.reverse();
        Self { arcs, sweep }
    }

    pub(super) fn reversed(&self) -> Self {
        let arcs = self.arcs.iter().enumerate();
        let turned = arcs.flat_map(|(from, arcs)| arcs.iter().map(move |arc| (arc.0, from, arc.1)));
        Self::new(self.arcs.len(), turned)
    }

    /// The least times, from the given ones on, that keep the length of every arc. The error is a
    /// cycle of positive length.
    pub(super) fn longest_paths(&self, mut times: Vec<i64>) -> Result<Vec<i64>, Vec<usize>> {
        let (mut has_moved, mut pushed_by) = (vec![true; times.len()], vec![None; times.len()]);
        while has_moved.contains(&true) {
            for &from in &self.sweep {
                if !std::mem::take(&mut has_moved[from]) {
                    continue;
                }
                for &(to, length) in &self.arcs[from] {
                    if times[from] + length > times[to] {
                        times[to] = times[from] + length;
                        (has_moved[to], pushed_by[to]) = (true, Some(from));
                    }
                }
            }
            if let Some(cycle) = cycle_in(&pushed_by) {
                return Err(cycle);
            }
        }
        Ok(times)
    }

    /// The largest sets of nodes that all lead to each other, by Kosaraju's method. No arc leads
    /// from one to an earlier one.
    pub(super) fn components(&self) -> Vec<Vec<usize>> {
        let finished = depth_first(&self.arcs, 0..self.arcs.len(), i64::MIN).concat();
        depth_first(&self.reversed().arcs, finished.into_iter().rev(), i64::MIN)
    }
}

/// For each root that is new, the new nodes that it reaches by arcs of at least the length
/// `shortest`, each after those that it led to.
fn depth_first(
    arcs: &[Vec<(usize, i64)>],
    roots: impl Iterator<Item = usize>,
    shortest: i64,
) -> Vec<Vec<usize>> {
    let (mut is_seen, mut trees) = (vec![false; arcs.len()], Vec::new());
    for root in roots {
        if std::mem::replace(&mut is_seen[root], true) {
            continue;
        }
        let (mut path, mut tree) = (vec![(root, arcs[root].iter())], Vec::new());
        while let Some((node, onward)) = path.last_mut() {
            if let Some(&(next, _)) = onward.find(|arc| arc.1 >= shortest && !is_seen[arc.0]) {
                is_seen[next] = true;
                path.push((next, arcs[next].iter()));
            } else {
                tree.push(*node);
                path.pop();
            }
        }
        trees.push(tree);
    }
    trees
}

/// Nodes that pushed each other in a circle, in the direction of their arcs.
fn cycle_in(pushed_by: &[Option<usize>]) -> Option<Vec<usize>> {
    let walk = |from: usize| std::iter::successors(Some(from), |&node| pushed_by[node]);
    let mut reached_from = vec![None; pushed_by.len()];
    for first in 0..pushed_by.len() {
        for node in walk(first) {
            match reached_from[node] {
                None => reached_from[node] = Some(first),
                Some(earlier) if earlier != first => break,
                Some(_) => {
                    let mut cycle = vec![node];
                    cycle.extend(walk(node).skip(1).take_while(|&other| other != node));
                    cycle.reverse();
                    return Some(cycle);
                }
            }
        }
    }
    None
}
