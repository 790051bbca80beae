//! Justification: the same resources, with the idle time gathered.

use rand::RngExt;

use super::episode::Workshop;
use crate::evolve::Stop;
use crate::problems::time_cost::bounds::Span;
use crate::problems::time_cost::decoder::Board;
use crate::problems::time_cost::model::Time;

/// Moves every task as late as `horizon` lets it, then as early as it can go, and hands the
/// schedule in. It may end sooner, and never later. Costs two evaluations.
pub(super) fn pack(board: &mut Board, horizon: Time, workshop: &mut Workshop) -> Result<(), Stop> {
    let problem = workshop.context.problem;
    let mut order: Vec<(Time, u16, usize)> = Vec::with_capacity(board.spans.len());
    for early in [false, true] {
        workshop.pay(board.spans.len())?;
        // Ties fall by chance, so that packing again can find something new.
        let turn = |(task, span): (usize, &Span)| {
            (if early { span.start } else { -span.finish }, workshop.context.random.random(), task)
        };
        order.clear();
        order.extend(board.spans.iter().enumerate().map(turn));
        order.sort_unstable();
        for &(.., task) in &order {
            let (resource, span) = (board.resource[task], board.spans[task]);
            let duration = span.finish - span.start;
            board.calendars.release(resource, span);
            let start = if early {
                let first = problem.tasks[task].not_before(&board.spans).first_start(duration);
                board.calendars.first_gap(resource, first, duration, span.start)
            } else {
                let last =
                    problem.tasks[task].not_after(&board.spans, horizon).last_start(duration);
                board.calendars.last_gap(resource, last, duration, span.start)
            };
            board.put(task, resource, Span::lasting(start, duration));
        }
    }
    workshop.hand_in(board);
    Ok(())
}
