//! When the parallel scheme is used, and how.

use rand::RngExt;

use crate::evolve::Random;
use crate::problems::decoding::{Packing, Pass};
use crate::problems::memetic::glide;

/// The share of the first population that the parallel scheme places.
const PACKED_MEMBERS: f64 = 0.5;
/// Its share of the windows, first and last: it packs well, but cannot reach every schedule.
const PACKED_WINDOWS: [f64; 2] = [0.8, 0.45];
/// The typical number of its candidates, as a share of the tasks, and the limits of that number.
const LOOKAHEAD: f32 = 0.15;
const TYPICAL_CANDIDATES: [f32; 2] = [12.0, 40.0];
/// The largest head start for a task of average size, as a multiple of that number.
const HEAD_START: f32 = 1.3;

pub(super) fn packs_member(random: &mut Random) -> bool {
    random.random_bool(PACKED_MEMBERS)
}

pub(super) fn packs_window(progress: f64, random: &mut Random) -> bool {
    random.random_bool(glide(PACKED_WINDOWS, progress))
}

/// Draws how far the parallel scheme looks ahead and how much it favours large tasks.
pub(super) fn packing(pass: Pass, tasks: usize, random: &mut Random) -> Packing {
    let [fewest, most] = TYPICAL_CANDIDATES;
    let typical = (tasks as f32 * LOOKAHEAD).clamp(fewest, most);
    Packing {
        pass,
        lookahead: (typical * random.random_range(0.3..1.7)) as usize,
        head_start: (typical * random.random_range(0.0..HEAD_START) + 0.5) as u8,
    }
}
