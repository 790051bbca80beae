//! Greedy schedules that span the front.

use rand::RngExt;

use super::episode::Workshop;
use crate::evolve::{Problem, Stop, log_uniform};
use crate::problems::time_cost::bounds::Span;
use crate::problems::time_cost::model::Time;

/// Builds the `number`th schedule, charged for each search for a gap. Urgent tasks go first, and each takes the
/// resource with the least sum of cost, priced finish and priced working time. The first schedule
/// prices time at nothing and so has the least cost there is; the second minds time alone.
pub(super) fn construct(number: u64, cost_step: f64, workshop: &mut Workshop) -> Result<(), Stop> {
    let problem = workshop.context.problem;
    let random = &mut *workshop.context.random;
    let typical = problem.typical_duration();
    let unit = cost_step / typical;
    let (finish_price, work_price, noise) = match number {
        1 => (0.0, 0.0, 0.0),
        2 => (unit * 1e6, unit * 1e6, 0.0),
        _ => {
            let price = unit * log_uniform(0.02, 30.0, random);
            (price, price * log_uniform(0.1, 20.0, random), typical * random.random::<f64>() * 2.0)
        }
    };
    let latest = problem.latest_spans(0);
    let order = problem.network.order_by(|task| {
        ((f64::from(latest[task].start) + noise * random.random::<f64>()) * 16.0) as i64
    });
    let (mut board, mut scans) = (problem.decoder(), 0);
    for task in order {
        let least = problem.tasks[task].not_before(&board.spans);
        let mut best = (f64::INFINITY, 0, Span::default());
        for mode in &problem.tasks[task].modes {
            let price = |start: Time| {
                let finish = f64::from(start + mode.duration);
                mode.cost + finish_price * finish + work_price * f64::from(mode.duration)
            };
            let ready = least.first_start(mode.duration);
            if price(ready) < best.0 {
                scans += 1;
                let start =
                    board.calendars.first_gap(mode.resource, ready, mode.duration, Time::MAX);
                if price(start) < best.0 {
                    best = (price(start), mode.resource, Span::lasting(start, mode.duration));
                }
            }
        }
        board.put(task, best.1, best.2);
    }
    workshop.pay(scans)?;
    workshop.hand_in(&board);
    Ok(())
}
