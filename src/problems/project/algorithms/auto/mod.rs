//! The default search: the [`memetic`](crate::problems::memetic) GA, with the nursery that suits
//! the instance. With neither lags nor a choice of modes, that is the one of `rcpsp`.

mod budgeting;
mod conception;
mod founding;
mod with_lags;
mod with_modes;

use founding::Patterns;
pub(super) use founding::list_all;
use with_lags::WithLags;
use with_modes::WithModes;

use crate::problems::decoding::Time;
use crate::problems::memetic::{Bred, Nursery};
use crate::problems::project::problem::Project;
use crate::problems::rcpsp::ByWindows;

impl Bred for Project {
    const SUMMARY: &'static str = "memetic GA that prices modes, and unschedules to keep lags";
    const MOST_FOUNDING: f64 = 0.25;

    type Notes = Patterns;

    /// The islands of a run are planned even if the instance turns out to have no schedule.
    fn durations(&self) -> &[Time] {
        self.try_prepared().map_or(&[0], |instance| &instance.least.durations)
    }

    fn nursery(&self) -> Box<dyn Nursery<Self>> {
        let instance = self.prepared();
        if instance.lags.is_some() {
            Box::new(WithLags::new(instance))
        } else if instance.modes.offer_a_choice() {
            Box::new(WithModes::new(instance))
        } else {
            Box::new(ByWindows::new(&instance.least))
        }
    }
}
