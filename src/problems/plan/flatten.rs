//! Takes summaries and inactive rows out of a draft, and hands their links and limits to the tasks.

use std::collections::BTreeSet;

use super::draft::{Draft, Entry, Lag, Limit, Tie};
use super::time::Span;
use crate::problems::LinkKind;

const MOST_DEPTH: usize = 50;
/// A link between two summaries stands for many, so their number has a limit.
const MOST_STEPS: usize = 2_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Task,
    Summary,
    Inactive,
}

/// An entry and the summaries above it.
pub(super) fn lineage(entries: &[Entry], entry: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(entry), |&entry| entries[entry].parent).take(MOST_DEPTH + 1)
}

/// Says what each entry is. Afterwards only tasks have ties and limits, and only to tasks.
pub(super) fn flatten(draft: &mut Draft<'_>) -> Vec<Part> {
    for entry in 0..draft.entries.len() {
        if lineage(&draft.entries, entry).count() > MOST_DEPTH {
            let Entry { id, line, .. } = draft.entries[entry].clone();
            draft.fault(
                line,
                format!("task {id} is below itself, or over {MOST_DEPTH} levels deep"),
            );
            draft.entries[entry].parent = None;
        }
    }
    let outline = Outline::of(&draft.entries);
    let mut steps = 0;
    bridge_inactive(draft, &outline, &mut steps);
    let ends = Ends::of(&draft.entries, &outline);
    hand_down(draft, &outline, &ends, &mut steps);
    if steps > MOST_STEPS {
        draft.fault(1, format!("summaries and inactive rows make more than {MOST_STEPS} links"));
    }
    outline.parts
}

struct Outline {
    parts: Vec<Part>,
    children: Vec<Vec<usize>>,
    /// The active tasks at or below each entry.
    tasks: Vec<Vec<usize>>,
}

impl Outline {
    fn of(entries: &[Entry]) -> Self {
        let (mut children, mut tasks) =
            (vec![Vec::new(); entries.len()], vec![Vec::new(); entries.len()]);
        for (index, entry) in entries.iter().enumerate() {
            entry.parent.into_iter().for_each(|parent| children[parent].push(index));
        }
        for leaf in (0..entries.len()).filter(|&entry| children[entry].is_empty()) {
            if lineage(entries, leaf).all(|entry| !entries[entry].is_inactive) {
                lineage(entries, leaf).for_each(|entry| tasks[entry].push(leaf));
            }
        }
        let part = |(tasks, children): (&Vec<usize>, &Vec<usize>)| match () {
            () if tasks.is_empty() => Part::Inactive,
            () if children.is_empty() => Part::Task,
            () => Part::Summary,
        };
        Self { parts: tasks.iter().zip(&children).map(part).collect(), children, tasks }
    }
}

pub(super) fn are_nested(entries: &[Entry], a: usize, b: usize) -> bool {
    lineage(entries, a).any(|entry| entry == b) || lineage(entries, b).any(|entry| entry == a)
}

/// As in Microsoft Project since 2013, what followed an inactive task follows its predecessors.
fn bridge_inactive(draft: &mut Draft<'_>, outline: &Outline, steps: &mut usize) {
    let is_inactive = |entry: usize| outline.parts[entry] == Part::Inactive;
    let plain = |tie: &Tie| (tie.kind == LinkKind::FinishStart).then_some(tie.from);
    for entry in (0..draft.entries.len()).filter(|&entry| !is_inactive(entry)) {
        let ties = std::mem::take(&mut draft.entries[entry].ties);
        let (cut, mut ties): (Vec<Tie>, Vec<Tie>) = ties.iter().partition(|t| is_inactive(t.from));
        let (mut open, mut seen) = (Vec::from_iter(cut.iter().filter_map(plain)), BTreeSet::new());
        while let Some(from) = open.pop().filter(|_| *steps <= MOST_STEPS) {
            if !seen.insert(from) {
                continue;
            }
            if is_inactive(from) {
                let before = open.len();
                let above = lineage(&draft.entries, from).flat_map(|e| &draft.entries[e].ties);
                open.extend(above.filter_map(plain).chain(outline.children[from].iter().copied()));
                *steps += 1 + open.len() - before;
            } else if !are_nested(&draft.entries, from, entry) {
                ties.push(Tie { from, kind: LinkKind::FinishStart, lag: Lag::none() });
                draft.account.note("what followed an inactive row follows that row's predecessors");
            }
        }
        draft.entries[entry].ties = ties;
    }
}

/// For each summary, the tasks that may be the first to start, and those that may finish last.
struct Ends {
    first: Vec<Vec<usize>>,
    last: Vec<Vec<usize>>,
}

impl Ends {
    fn of(entries: &[Entry], outline: &Outline) -> Self {
        // For each entry, the summaries within which another one surely starts no later, and
        // those within which another surely finishes no sooner.
        let (mut preceded, mut followed) = (BTreeSet::new(), BTreeSet::new());
        for (to, entry) in entries.iter().enumerate() {
            let holds = |tie: &&Tie| tie.lag.amount() >= 0.0 && outline.parts[to] != Part::Inactive;
            for tie in entry.ties.iter().filter(holds) {
                let above: Vec<usize> = lineage(entries, tie.from).skip(1).collect();
                for summary in lineage(entries, to).skip(1).filter(|entry| above.contains(entry)) {
                    preceded.extend((!tie.kind.enters_finish()).then_some((summary, to)));
                    followed.extend(tie.kind.leaves_finish().then_some((summary, tie.from)));
                }
            }
        }
        let without = |inner: &BTreeSet<(usize, usize)>| {
            let ends = outline.tasks.iter().enumerate().map(|(summary, tasks)| {
                let is_end = |&task: &usize| {
                    lineage(entries, task).all(|entry| !inner.contains(&(summary, entry)))
                };
                tasks.iter().copied().filter(is_end).collect()
            });
            ends.collect()
        };
        Self { first: without(&preceded), last: without(&followed) }
    }

    /// The one task that starts when a summary does. Among several, one that nothing holds back.
    fn opener(&self, entries: &[Entry], summary: usize) -> Option<usize> {
        let is_free = |&task: &usize| {
            let mut within = lineage(entries, task).take_while(|&entry| entry != summary);
            within.all(|entry| entries[entry].ties.is_empty() && entries[entry].limits.is_empty())
                && entries[task].demands.is_empty()
        };
        match self.first[summary][..] {
            [only] => Some(only),
            _ => self.first[summary].iter().copied().find(is_free),
        }
    }

    fn closer(&self, summary: usize) -> Option<usize> {
        self.last[summary].first().copied().filter(|_| self.last[summary].len() == 1)
    }
}

fn hand_down(draft: &mut Draft<'_>, outline: &Outline, ends: &Ends, steps: &mut usize) {
    let count = draft.entries.len();
    let openers = Vec::from_iter((0..count).map(|entry| ends.opener(&draft.entries, entry)));
    let closers = Vec::from_iter((0..count).map(|entry| ends.closer(entry)));
    let (mut ties, mut limits) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for to in (0..count).filter(|&entry| outline.parts[entry] != Part::Inactive) {
        let entry = draft.entries[to].clone();
        let mut doubts = BTreeSet::new();
        for tie in entry.ties {
            let other = draft.entries[tie.from].id.clone();
            if are_nested(&draft.entries, tie.from, to) {
                let (id, what) = (&entry.id, if tie.from == to { "itself" } else { &other });
                let why = if tie.from == to { "" } else { ", but one is a summary of the other" };
                draft.fault(entry.line, format!("task {id} has a link to {what}{why}"));
                continue;
            }
            let (from, kind) = (tie.from, tie.kind);
            let earlier =
                if kind.leaves_finish() { &ends.last[from] } else { openers[from].as_slice() };
            let later = if kind.enters_finish() { closers[to].as_slice() } else { &ends.first[to] };
            doubts.extend((!kind.leaves_finish() && earlier.is_empty()).then_some(from));
            doubts.extend((kind.enters_finish() && later.is_empty()).then_some(to));
            let lag = match (tie.lag, draft.entries[from].duration) {
                (Lag::Share(share), Some(duration)) => duration.times(share),
                (Lag::Time(span), _) => span,
                (Lag::Share(_), None) => {
                    draft
                        .fault(entry.line, format!("a lag in % needs a duration for task {other}"));
                    Span::default()
                }
            };
            *steps += (earlier.len() * later.len()).saturating_sub(1);
            for &task in later.iter().filter(|_| *steps <= MOST_STEPS) {
                ties[task].extend(earlier.iter().map(|&from| Tie {
                    from,
                    kind,
                    lag: Lag::Time(lag),
                }));
            }
        }
        for (limit, time) in entry.limits {
            let tasks = match limit {
                Limit::StartFrom => &ends.first[to],
                Limit::FinishBy => &ends.last[to],
                Limit::StartBy => openers[to].as_slice(),
                Limit::FinishFrom => closers[to].as_slice(),
            };
            doubts.extend(tasks.is_empty().then_some(to));
            tasks.iter().for_each(|&task| limits[task].push((limit, time)));
        }
        for summary in doubts {
            let id = &draft.entries[summary].id;
            let cause = format!(
                "any of several tasks could be the first or last of summary {id}; move this link \
                 or constraint to the task that is meant"
            );
            draft.fault(entry.line, cause);
        }
    }
    for ((entry, ties), limits) in draft.entries.iter_mut().zip(ties).zip(limits) {
        (entry.ties, entry.limits) = (ties, limits);
    }
}
