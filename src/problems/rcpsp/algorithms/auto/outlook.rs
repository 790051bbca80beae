//! What a schedule promises, where it has no makespan yet or the makespan tells nothing.

use crate::problems::decoding::{Direction, Schedule, Time, Workload};
use crate::problems::memetic::Genome;

/// A task with this many mean durations of float is as good as free.
const AMPLE_FLOAT: f32 = 0.7;
/// Under one period, so that tightness only ever breaks a tie.
const MOST_TIGHTNESS: f32 = 0.9;
/// The weight of the most intense task, or the most laborious. Whole numbers add up faster.
const HEAVIEST: f32 = 4096.0;

pub(super) struct Outlook {
    durations: Vec<Time>,
    /// By task: its work in each period.
    intensities: Vec<u32>,
    /// By task: all of its work.
    efforts: Vec<u32>,
    total_work: f32,
    total_effort: f32,
    ample_float: Time,
}

fn weights(amounts: Vec<f32>) -> Vec<u32> {
    let most = amounts.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    amounts.iter().map(|amount| (amount / most * HEAVIEST) as u32).collect()
}

impl Outlook {
    pub(super) fn new(workload: &Workload) -> Self {
        let (durations, shares) = (workload.durations.clone(), workload.intensities());
        let work = |(share, &duration): (&f32, &Time)| share * duration as f32;
        let efforts = weights(shares.iter().zip(&durations).map(work).collect());
        let intensities = weights(shares);
        let mean_duration = durations.iter().sum::<Time>() as f32 / durations.len() as f32;
        Self {
            total_work: weighted(&intensities, durations.iter().copied()).max(1.0),
            total_effort: efforts.iter().sum::<u32>().max(1) as f32,
            ample_float: (AMPLE_FLOAT * mean_duration) as Time + 1,
            durations,
            intensities,
            efforts,
        }
    }

    /// By how many periods' work a child that is placed up to `time` is behind its mother then.
    #[inline(always)]
    pub(super) fn backlog(&self, child: &Schedule, mother: &Schedule, time: Time) -> f32 {
        let [own, hers] = [&child.finish, &mother.finish];
        let left = |(finish, &duration): (&Time, &Time)| finish.saturating_sub(time).min(duration);
        let own = weighted(&self.intensities, own.iter().zip(&self.durations).map(left));
        let hers = weighted(&self.intensities, hers.iter().zip(&self.durations).map(left));
        (own - hers) / self.total_work * mother.makespan as f32
    }

    /// How little of the work can move. Of two equally long schedules, the one with more float is
    /// nearer to a shorter one.
    #[inline(always)]
    pub(super) fn tightness(&self, genome: &Genome) -> f32 {
        let [forward, backward] = Direction::BOTH.map(|way| &genome.schedule(way).finish);
        let makespan = genome.makespan();
        let float = |((early, from_end), duration): ((&Time, &Time), &Time)| {
            (makespan + duration).saturating_sub(early + from_end).min(self.ample_float)
        };
        let floats = forward.iter().zip(backward).zip(&self.durations).map(float);
        let mean_float = weighted(&self.efforts, floats) / self.total_effort;
        MOST_TIGHTNESS * (1.0 - mean_float / self.ample_float as f32).max(0.0)
    }
}

#[inline(always)]
fn weighted(weights: &[u32], periods: impl Iterator<Item = Time>) -> f32 {
    let product = |(&weight, periods): (&u32, Time)| u64::from(weight) * u64::from(periods);
    weights.iter().zip(periods).map(product).sum::<u64>() as i64 as f32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problems::decoding::UNPLACED;

    /// Three tasks of 4, 4 and 2 periods, each on one of two units.
    fn outlook() -> Outlook {
        Outlook::new(&Workload::new(&[4, 4, 2], &[vec![1], vec![1], vec![1]], &[2]))
    }

    fn schedule(finish: [Time; 3], makespan: Time) -> Schedule {
        Schedule { finish: finish.into(), makespan, ..Schedule::new(Direction::Forward, 3) }
    }

    #[test]
    fn a_child_that_left_a_unit_idle_has_a_backlog() {
        let (mother, child) = (schedule([4, 4, 6], 6), schedule([4, UNPLACED, 2], 4));
        assert_eq!(outlook().backlog(&child, &mother, 2), 0.0);
        // Two of the ten unit periods, of a project that takes six periods.
        assert!((outlook().backlog(&child, &mother, 4) - 1.2).abs() < 1e-6);
    }

    #[test]
    fn float_lowers_the_tightness() {
        let tightness = |backward| {
            let mut genome = Genome::new(3);
            let [ahead, back] = genome.schedules_mut(Direction::Forward);
            (*ahead, *back) = (schedule([4, 4, 6], 6), schedule(backward, 6));
            outlook().tightness(&genome)
        };
        assert_eq!(tightness([6, 6, 2]), MOST_TIGHTNESS);
        assert!((0.0..MOST_TIGHTNESS).contains(&tightness([6, 4, 2])));
    }
}
