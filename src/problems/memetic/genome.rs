//! A member of `auto`'s population.

use serde::{Deserialize, Serialize};

use crate::evolve::{Member, Score};
use crate::problems::decoding::{Direction, Piece, Positions, Schedule, Time, Vectors};

/// One solution, pushed against each end of the project. Having both lets a child keep its mother's
/// beginning and her end, and rebuild only what lies between.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Genome {
    /// By direction.
    sides: Box<[Side; 2]>,
    /// By task: the middle of the time in which it can run, from 0 to 255. Then a mark for each mode
    /// that was chosen. Padded to whole pieces.
    signature: Box<[u8]>,
    /// By task, where an instance has modes or lags. Both schedules are in these modes.
    pub modes: Vec<u32>,
    /// Periods that count against it on top of its makespan, for what its modes cost or for its
    /// lack of float.
    pub surcharge: f32,
    /// How often it has been a mother, with the equally long members whose place it took.
    pub children: u32,
}

/// A schedule, and what makes breeding from it quick. That part does not travel or go into a
/// checkpoint: [`Genome::index`] makes it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Side {
    /// In a member, it is in the order of its starts.
    pub schedule: Schedule,
    #[serde(skip)]
    pub positions: Positions,
    /// By position, and one more: the summed effort of the tasks before it.
    #[serde(skip)]
    pub effort_before: Vec<u64>,
}

impl Genome {
    pub(crate) fn new(tasks: usize) -> Self {
        Self::with_modes(tasks, Vec::new(), false)
    }

    pub(crate) fn with_modes(tasks: usize, modes: Vec<u32>, are_chosen: bool) -> Self {
        let marks = if are_chosen { 2 * tasks } else { tasks };
        let side = |direction| Side {
            schedule: Schedule::new(direction, tasks),
            positions: Positions::default(),
            effort_before: Vec::new(),
        };
        Self {
            sides: Box::new(Direction::BOTH.map(side)),
            signature: vec![0; marks.next_multiple_of(size_of::<Piece>())].into(),
            modes,
            surcharge: 0.0,
            children: 0,
        }
    }

    pub(crate) fn tasks(&self) -> usize {
        self.sides[0].schedule.order.len()
    }

    pub(crate) fn makespan(&self) -> Time {
        self.sides[0].schedule.makespan.min(self.sides[1].schedule.makespan)
    }

    pub(super) fn score(&self) -> Score {
        Score::single(f64::from(self.makespan()) + f64::from(self.surcharge))
    }

    pub(super) fn into_member(self) -> Member<Self> {
        Member { score: self.score(), genome: self }
    }

    pub(crate) fn side(&self, direction: Direction) -> &Side {
        &self.sides[direction as usize]
    }

    pub(crate) fn schedule(&self, direction: Direction) -> &Schedule {
        &self.side(direction).schedule
    }

    /// The schedule in this direction, then the other.
    pub(crate) fn schedules_mut(&mut self, direction: Direction) -> [&mut Schedule; 2] {
        self.parts_mut(direction).0
    }

    /// The same, and the modes.
    pub(crate) fn parts_mut(&mut self, direction: Direction) -> ([&mut Schedule; 2], &mut [u32]) {
        let [forward, backward] = &mut *self.sides;
        let schedules = match direction {
            Direction::Forward => [&mut forward.schedule, &mut backward.schedule],
            Direction::Backward => [&mut backward.schedule, &mut forward.schedule],
        };
        (schedules, &mut self.modes)
    }

    /// Brings each side's positions up to date with its schedule.
    pub(crate) fn locate(&mut self) {
        self.sides.iter_mut().for_each(|side| side.positions.read(&side.schedule.order));
    }

    /// Does that, and sums the efforts too. `efforts` is by task.
    pub(crate) fn index(&mut self, efforts: &[u64]) {
        self.locate();
        for Side { schedule, effort_before, .. } in &mut *self.sides {
            effort_before.resize(efforts.len() + 1, 0);
            let mut total = 0;
            for (sum, &task) in effort_before[1..].iter_mut().zip(&schedule.order) {
                total += efforts[task as usize];
                *sum = total;
            }
        }
    }

    /// Brings the signature up to date with the schedules.
    #[inline(always)]
    pub(crate) fn sign(&mut self) {
        let (forward, backward) = (&self.sides[0].schedule, &self.sides[1].schedule);
        let scale = (u32::from(u8::MAX) << 24) / (forward.makespan + backward.makespan).max(1);
        let finishes = forward.finish.iter().zip(&backward.finish);
        for (mark, (early_finish, from_end)) in self.signature.iter_mut().zip(finishes) {
            let late_start = backward.makespan - from_end;
            *mark = (((early_finish + late_start) * scale) >> 24) as u8;
        }
    }

    /// Does the same for the modes. `marks` is by mode.
    pub(crate) fn sign_modes(&mut self, marks: &[u8]) {
        for (mark, &mode) in self.signature[self.modes.len()..].iter_mut().zip(&self.modes) {
            *mark = marks[mode as usize];
        }
    }

    /// The part of the signature that [`Genome::sign`] leaves alone.
    pub(super) fn mode_marks(&self) -> &[u8] {
        &self.signature[self.tasks()..]
    }

    /// Makes the whole signature again.
    pub(super) fn sign_with(&mut self, mode_marks: &[u8]) {
        self.signature = [&vec![0; self.tasks()], mode_marks].concat().into();
        self.sign();
    }

    /// How far the tasks lie from where they are in `other`, summed.
    #[inline(always)]
    pub(crate) fn distance(&self, other: &Self, vectors: Vectors) -> u32 {
        vectors.distance(self.signature.as_chunks().0, other.signature.as_chunks().0)
    }
}
