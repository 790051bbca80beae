//! From any order of the tasks to one that respects precedence.

pub(crate) struct Precedence {
    /// Each as a task and its successor, sorted.
    arcs: Vec<(u32, u32)>,
    /// By task, and one more: where its arcs begin.
    first_arc: Vec<usize>,
    predecessors: Vec<u32>,
    /// Working memory by task.
    positions: Vec<u32>,
    waiting: Vec<u32>,
    /// The tasks that were passed over and wait no more, by position, last first.
    freed: Vec<(u32, u32)>,
}

const ABSENT: u32 = u32::MAX;

impl Precedence {
    pub(crate) fn new(predecessors: &[Vec<usize>]) -> Self {
        let arcs = (0..).zip(predecessors).flat_map(|(task, before)| {
            before.iter().map(move |&predecessor| (predecessor as u32, task))
        });
        let (mut arcs, tasks) = (Vec::from_iter(arcs), predecessors.len());
        arcs.sort_unstable();
        Self {
            first_arc: (0..=tasks as u32).map(|t| arcs.partition_point(|arc| arc.0 < t)).collect(),
            arcs,
            predecessors: predecessors.iter().map(|before| before.len() as u32).collect(),
            positions: vec![ABSENT; tasks],
            waiting: vec![0; tasks],
            freed: Vec::new(),
        }
    }

    /// Lists, again and again, the first task of `order` whose predecessors are all listed.
    pub(crate) fn list(&mut self, order: &[i64]) -> Result<Vec<usize>, String> {
        self.positions.fill(ABSENT);
        for (position, &task) in (0..).zip(order) {
            match self.positions.get_mut(task as usize) {
                Some(known) if *known == ABSENT => *known = position,
                Some(_) => return Err(format!("the list names task {task} twice")),
                None => {
                    let last = order.len() - 1;
                    return Err(format!("the list names task {task}, but tasks are 0 to {last}"));
                }
            }
        }
        let positions = &self.positions;
        let is_kept = |&(from, to): &(u32, u32)| positions[from as usize] < positions[to as usize];
        if self.arcs.iter().all(is_kept) {
            return Ok(order.iter().map(|&task| task as usize).collect());
        }
        self.waiting.copy_from_slice(&self.predecessors);
        let mut list = Vec::with_capacity(order.len());
        for (position, &task) in (0..).zip(order) {
            let mut next = Some(task as usize).filter(|&task| self.waiting[task] == 0);
            while let Some(task) = next {
                list.push(task);
                for &(_, successor) in &self.arcs[self.first_arc[task]..self.first_arc[task + 1]] {
                    let (waiting, its) =
                        (&mut self.waiting[successor as usize], positions[successor as usize]);
                    *waiting -= 1;
                    if (its < position) & (*waiting == 0) {
                        let at = self.freed.partition_point(|&(other, _)| other > its);
                        self.freed.insert(at, (its, successor));
                    }
                }
                next = self.freed.pop().map(|(_, task)| task as usize);
            }
        }
        Ok(list)
    }
}
