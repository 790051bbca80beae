//! The members, and their form in a checkpoint: only what cannot be rebuilt, as small differences
//! from a guess. Numbers of one kind stand together, since that is what compresses well.

use std::collections::VecDeque;
use std::ops::{Deref, DerefMut};

use serde::{Deserialize, Serialize, Serializer};

use super::genome::Genome;
use crate::evolve::Member;
use crate::problems::decoding::{Direction, Schedule, Task, Time};

#[derive(Deserialize)]
#[serde(try_from = "Stored")]
pub(super) struct Roster {
    members: Vec<Member<Genome>>,
    /// By task. A wrong one, as with modes, only makes the guesses worse.
    durations: Vec<Time>,
}

/// What is by task follows member after member.
#[derive(Default, Serialize, Deserialize)]
struct Stored {
    durations: Vec<Time>,
    /// By task: the mean of its forward finishes.
    usual: Vec<Time>,
    heads: Vec<Head>,
    /// By task: its forward finish less the usual one.
    delays: Vec<i32>,
    /// By task: how much later it is in the backward schedule.
    floats: Vec<i32>,
    /// By direction and position: the task's rank by start among those not yet listed.
    ranks: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
struct Head {
    makespans: [Time; 2],
    surcharge: f32,
    children: u32,
    modes: Vec<u32>,
    mode_marks: Vec<u8>,
}

impl Roster {
    pub(super) fn new(durations: &[Time]) -> Self {
        Self { members: Vec::new(), durations: durations.to_vec() }
    }
}

impl Deref for Roster {
    type Target = Vec<Member<Genome>>;

    fn deref(&self) -> &Self::Target {
        &self.members
    }
}

impl DerefMut for Roster {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.members
    }
}

/// Turns a backward finish into a float, and back.
fn mirrored(makespan: Time, duration: Time, forward: Time, value: u32) -> u32 {
    makespan.wrapping_add(duration).wrapping_sub(forward).wrapping_sub(value)
}

fn by_start(schedule: &Schedule, durations: &[Time]) -> VecDeque<Task> {
    let mut tasks = Vec::from_iter(0..durations.len() as Task);
    tasks.sort_by_key(|&t| schedule.finish[t as usize].saturating_sub(durations[t as usize]));
    tasks.into()
}

impl Stored {
    fn add(&mut self, genome: &Genome) -> Option<()> {
        let [forward, backward] = Direction::BOTH.map(|way| genome.schedule(way));
        self.heads.push(Head {
            makespans: [forward.makespan, backward.makespan],
            surcharge: genome.surcharge,
            children: genome.children,
            modes: genome.modes.clone(),
            mode_marks: genome.mode_marks().to_vec(),
        });
        for (task, (&early, &from_end)) in forward.finish.iter().zip(&backward.finish).enumerate() {
            self.delays.push(early.wrapping_sub(self.usual[task]).cast_signed());
            let float = mirrored(backward.makespan, self.durations[task], early, from_end);
            self.floats.push(float.cast_signed());
        }
        for schedule in [forward, backward] {
            let mut unlisted = by_start(schedule, &self.durations);
            for task in &schedule.order {
                let rank = unlisted.iter().position(|other| other == task)?;
                unlisted.remove(rank);
                self.ranks.push(rank as u32);
            }
        }
        Some(())
    }

    fn genome(&self, member: usize, head: &Head) -> Option<Genome> {
        let tasks = self.durations.len();
        let mut genome = Genome::new(tasks);
        let [forward, backward] = genome.schedules_mut(Direction::Forward);
        [forward.makespan, backward.makespan] = head.makespans;
        for (task, &duration) in self.durations.iter().enumerate() {
            let place = member * tasks + task;
            let early = self.usual.get(task)?.wrapping_add_signed(*self.delays.get(place)?);
            let float = self.floats.get(place)?.cast_unsigned();
            forward.finish[task] = early;
            backward.finish[task] = mirrored(backward.makespan, duration, early, float);
        }
        let mut ranks = self.ranks.get(2 * member * tasks..)?.iter();
        for schedule in [forward, backward] {
            let mut unlisted = by_start(schedule, &self.durations);
            for task in &mut schedule.order {
                *task = unlisted.remove(*ranks.next()? as usize)?;
            }
        }
        (genome.surcharge, genome.children) = (head.surcharge, head.children);
        genome.modes.clone_from(&head.modes);
        genome.sign_with(&head.mode_marks);
        Some(genome)
    }
}

impl Serialize for Roster {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let genomes = || self.members.iter().map(|member| &member.genome);
        let usual = |task: usize| {
            let finishes = genomes().map(|genome| genome.schedule(Direction::Forward).finish[task]);
            (finishes.map(u64::from).sum::<u64>() / self.members.len().max(1) as u64) as Time
        };
        let usual = (0..self.durations.len()).map(usual).collect();
        let mut stored = Stored { durations: self.durations.clone(), usual, ..Stored::default() };
        let whole = genomes().try_for_each(|genome| stored.add(genome));
        whole.ok_or_else(|| serde::ser::Error::custom("a member lists a task twice"))?;
        stored.serialize(serializer)
    }
}

impl TryFrom<Stored> for Roster {
    type Error = &'static str;

    fn try_from(stored: Stored) -> Result<Self, Self::Error> {
        let member = |(member, head)| stored.genome(member, head).map(Genome::into_member);
        let members: Option<_> = stored.heads.iter().enumerate().map(member).collect();
        Ok(Self { members: members.ok_or("a member is incomplete")?, durations: stored.durations })
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand::seq::SliceRandom;

    use super::*;
    use crate::evolve::random_from;

    #[test]
    fn members_come_back_as_they_were_however_bad_the_guesses_are() {
        for seed in 0..100 {
            let random = &mut random_from(seed);
            let (tasks, longest) = (random.random_range(1..150), 1 << random.random_range(0..31));
            let mut times = || Vec::from_iter((0..tasks).map(|_| random.random_range(0..longest)));
            let mut roster = Roster::new(&times());
            for member in 0..seed % 4 {
                let modes = (0..tasks).map(|_| random.random_range(0..3)).collect();
                let mut genome = Genome::with_modes(tasks, modes, true);
                for schedule in genome.schedules_mut(Direction::Forward) {
                    schedule.finish.fill_with(|| random.random_range(0..longest));
                    schedule.makespan = longest;
                    schedule.order = (0..tasks as Task).collect();
                    schedule.order.shuffle(random);
                }
                (genome.surcharge, genome.children) = (random.random(), member as u32);
                genome.sign();
                genome.sign_modes(&[7, 0, 200]);
                roster.push(genome.into_member());
            }
            let stored = postcard::to_stdvec(&roster).unwrap();
            assert_eq!(*postcard::from_bytes::<Roster>(&stored).unwrap(), *roster, "seed {seed}");
        }
    }
}
