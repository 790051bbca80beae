//! Whether any choice of modes is within the budgets, which with two or more is NP-complete.
//!
//! Dynamic programming goes from task to task, and keeps the totals that no other total beats in
//! every budget. If they are too many it keeps the thriftiest, and then proves nothing.

use super::modes::{Mode, Modes};
use super::reduction::OVER_BUDGET;

/// How many totals each attempt keeps.
const WIDTHS: [usize; 4] = [1, 16, 256, 2_048];
/// The most comparisons of one attempt.
const MOST_WORK: usize = 2_000_000_000;

struct Total {
    used: Vec<i64>,
    /// Its place among the totals of the task before, and the mode that it adds.
    step: (usize, Mode),
}

/// A mode for each task, `None` if none was found, or the proof that there is none.
pub(super) fn affordable_choice(modes: &Modes) -> Result<Option<Vec<Mode>>, String> {
    let is_cheap = |width: &usize| *width == 1 || width * width * modes.len() <= MOST_WORK;
    for width in WIDTHS.into_iter().take_while(is_cheap) {
        if let Some(choice) = attempt(modes, width)? {
            return Ok(Some(choice));
        }
    }
    Ok(None)
}

fn attempt(modes: &Modes, width: usize) -> Result<Option<Vec<Mode>>, String> {
    let within = |a: &[i64], b: &[i64]| a.iter().zip(b).all(|(a, b)| a <= b);
    let strain = |total: &Total| {
        let shares =
            total.used.iter().zip(&modes.budgets).map(|(&a, &b)| a as f64 / (b + 1) as f64);
        // Numbers that are not negative sort as their bits do.
        shares.fold(0.0, |sum, share| sum + share * share).to_bits()
    };
    let mut totals = vec![Total { used: vec![0; modes.budgets.len()], step: (0, 0) }];
    let (mut steps, mut is_complete) = (Vec::new(), true);
    for task in 0..modes.task_count() {
        let extended = totals.iter().enumerate().flat_map(|(place, total)| {
            modes.of(task).map(move |mode| Total {
                used: total.used.iter().zip(modes.uses(mode)).map(|(a, b)| a + b).collect(),
                step: (place, mode),
            })
        });
        let mut extended = Vec::from_iter(extended.filter(|t| within(&t.used, &modes.budgets)));
        extended.sort_by_cached_key(strain);
        totals.clear();
        for total in extended {
            if !totals.iter().any(|kept| within(&kept.used, &total.used)) {
                if totals.len() == width {
                    is_complete = false;
                    break;
                }
                totals.push(total);
            }
        }
        if totals.is_empty() {
            return if is_complete { Err(OVER_BUDGET.to_owned()) } else { Ok(None) };
        }
        steps.push(Vec::from_iter(totals.iter().map(|total| total.step)));
    }
    let (mut choice, mut place) = (vec![0; steps.len()], 0);
    for (mode, steps) in choice.iter_mut().zip(steps).rev() {
        (place, *mode) = steps[place];
    }
    Ok(Some(choice))
}
