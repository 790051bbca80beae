//! Franck, Neumann and Schwindt, "Truncated branch-and-bound, schedule-construction, and
//! schedule-improvement procedures for resource-constrained project scheduling", 2001: the direct
//! priority-rule method, which is the serial scheme with an unscheduling step.
//!
//! It was written without the paper at hand, and the limit on unscheduling is our choice. The first
//! pass follows the latest-start-time rule, and later ones sample by regret. Pairs of activities
//! that cannot overlap are ordered first where the lags allow only one order. Every look for a
//! start is paid for as a placement.

use serde::{Deserialize, Serialize};

use crate::evolve::{Context, Member, Parameter, Random, Score, Search, Setup, Stop, Wheel};
use crate::problems::decoding::{Direction, Profile, Time, Vectors, choose_profile};
use crate::problems::project::prepared::{Distances, Prepared};
use crate::problems::project::problem::{Project, Solution};

const UNSCHEDULINGS: Parameter = Parameter::integer("unschedulings", 0, 100_000)
    .default("one per task")
    .help("unscheduling steps after which a pass gives up");

#[derive(Serialize, Deserialize)]
pub(crate) struct Franck {
    most_unschedulings: usize,
    is_first_pass: bool,
    /// Passes learn nothing from each other, so nobody migrates.
    nobody: Vec<Member<()>>,
    #[serde(skip)]
    profile: Option<Box<dyn Profile>>,
}

fn distances(instance: &Prepared) -> Option<&Distances> {
    instance.lags.as_ref()?.way(Direction::Forward).distances.as_ref()
}

impl Search<Project> for Franck {
    const NAME: &'static str = "franck";
    const SUMMARY: &'static str =
        "Franck, Neumann and Schwindt's priority rule for time lags; no modes";
    const PARAMETERS: &'static [Parameter] = &[UNSCHEDULINGS];

    type Genome = ();

    fn start(setup: &Setup<'_, Project>) -> Result<Self, String> {
        let instance = setup.problem.prepared();
        if instance.modes.offer_a_choice() || distances(instance).is_none() {
            return Err("franck needs time lags, one mode for each task and at most about 2,000 \
                        tasks; use auto"
                .to_owned());
        }
        let most_unschedulings = setup.parameters.get(&UNSCHEDULINGS).unwrap_or(instance.tasks());
        Ok(Self { most_unschedulings, is_first_pass: true, nobody: Vec::new(), profile: None })
    }

    fn step(&mut self, context: &mut Context<'_, Project>) -> Result<(), Stop> {
        let instance = context.problem.prepared();
        let new_profile = || choose_profile(&instance.workload(), Vectors::from_environment());
        let mut pass = Pass::new(instance, &mut **self.profile.get_or_insert_with(new_profile));
        let samples = !std::mem::take(&mut self.is_first_pass);
        let starts = pass.run(self.most_unschedulings, samples.then_some(context.random));
        context.evaluator.charge(pass.placements, instance.tasks())?;
        if let Some(starts) = starts {
            let finishes = starts.iter().zip(&instance.least.durations).map(|(s, d)| s + d);
            let score = Score::single(finishes.max().unwrap_or(0).into());
            context
                .evaluator
                .offer(score, || Solution { starts, modes: instance.modes.shortest().to_vec() });
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<()>> {
        &mut self.nobody
    }
}

/// All lists are by task.
struct Pass<'a> {
    instance: &'a Prepared,
    distances: &'a Distances,
    profile: &'a mut dyn Profile,
    /// The time from its start to the end of the project, at least.
    tails: Vec<i32>,
    starts: Vec<Option<i32>>,
    /// The earliest start from the lags and from unscheduling alone.
    floors: Vec<i32>,
    /// The window that the scheduled tasks leave it.
    earliest: Vec<i32>,
    latest: Vec<i32>,
    /// How many unscheduled tasks cannot start after it.
    awaited: Vec<usize>,
    placements: usize,
}

impl<'a> Pass<'a> {
    fn new(instance: &'a Prepared, profile: &'a mut dyn Profile) -> Self {
        let (lags, distances) =
            instance.lags.as_ref().zip(distances(instance)).expect("`start` saw to it");
        let tails = lags.way(Direction::Backward).heads.iter().zip(&instance.least.durations);
        let mut pass = Self {
            instance,
            distances,
            profile,
            tails: tails.map(|(tail, &duration)| tail + duration as i32).collect(),
            starts: vec![None; instance.tasks()],
            floors: lags.way(Direction::Forward).heads.clone(),
            earliest: Vec::new(),
            latest: Vec::new(),
            awaited: Vec::new(),
            placements: 0,
        };
        pass.reopen_windows();
        pass
    }

    fn run(
        &mut self,
        most_unschedulings: usize,
        mut random: Option<&mut Random>,
    ) -> Option<Vec<Time>> {
        let (end, mut unschedulings) = (self.instance.latest_start, 0);
        while let Some(task) = self.choose(random.as_deref_mut()) {
            self.placements += 1;
            let (earliest, duration) = (self.earliest[task] as Time, self.duration(task));
            let start = self.profile.find(task, earliest.min(end), duration).max(earliest) as i32;
            if start <= self.latest[task] {
                self.profile.book(task, start as Time, duration);
                self.starts[task] = Some(start);
                self.narrow_windows(task, start);
                continue;
            }
            unschedulings += 1;
            if unschedulings > most_unschedulings || !self.unschedule_for(task, start) {
                break;
            }
        }
        self.profile.clear(0, end);
        let starts: Vec<i32> = self.starts.iter().copied().collect::<Option<_>>()?;
        let first = starts.iter().min()?;
        Some(starts.iter().map(|start| (start - first) as Time).collect())
    }

    fn duration(&self, task: usize) -> Time {
        self.instance.least.durations[task]
    }

    /// An unscheduled task that waits for no other, by its latest start.
    fn choose(&self, random: Option<&mut Random>) -> Option<usize> {
        let is_eligible = |&task: &usize| self.starts[task].is_none() && self.awaited[task] == 0;
        let eligible = Vec::from_iter((0..self.starts.len()).filter(is_eligible));
        let last = eligible.iter().map(|&task| self.latest[task]).max()?;
        let Some(random) = random else {
            return eligible.into_iter().min_by_key(|&task| self.latest[task]);
        };
        let regrets = eligible.iter().map(|&task| f64::from(last - self.latest[task] + 1));
        Some(eligible[Wheel::new(regrets).spin(random)])
    }

    fn precedes(&self, a: usize, b: usize) -> bool {
        let distance = self.distances.from(a)[b];
        distance > 0 || distance == 0 && self.distances.from(b)[a] < 0
    }

    fn narrow_windows(&mut self, task: usize, start: i32) {
        for other in 0..self.starts.len() {
            self.earliest[other] =
                self.earliest[other].max(start + self.distances.from(task)[other]);
            self.latest[other] = self.latest[other].min(start - self.distances.from(other)[task]);
            self.awaited[other] -= usize::from(self.precedes(task, other));
        }
    }

    fn reopen_windows(&mut self) {
        let tasks = 0..self.starts.len();
        self.earliest = self.floors.clone();
        self.latest =
            self.tails.iter().map(|tail| self.instance.latest_start as i32 - tail).collect();
        let awaited = |task| tasks.clone().filter(|&other| self.precedes(other, task)).count();
        self.awaited = tasks.clone().map(awaited).collect();
        for task in tasks {
            if let Some(start) = self.starts[task] {
                self.narrow_windows(task, start);
            }
        }
    }

    /// Delays the tasks that keep `late` from `start`, and takes them out with all that start
    /// after them. `false` if it is the end of time that does.
    fn unschedule_for(&mut self, late: usize, start: i32) -> bool {
        let (tasks, onward) = (0..self.starts.len(), self.distances.from(late));
        let limits = |&task: &usize| self.starts[task] == Some(self.latest[late] + onward[task]);
        let limiting = Vec::from_iter(tasks.clone().filter(limits));
        let Some(first) = limiting.iter().filter_map(|&task| self.starts[task]).min() else {
            return false;
        };
        for &task in &limiting {
            for (floor, distance) in self.floors.iter_mut().zip(self.distances.from(task)) {
                *floor = (start + onward[task] + distance).max(*floor);
            }
        }
        for task in tasks {
            if let Some(own) =
                self.starts[task].take_if(|own| *own > first || limiting.contains(&task))
            {
                self.profile.release(task, own as Time, self.duration(task));
            }
        }
        self.reopen_windows();
        true
    }
}
