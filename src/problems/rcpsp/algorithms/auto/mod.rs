//! The default search: the [`memetic`](crate::problems::memetic) GA, rebuilding one window of a
//! schedule at a time.

mod breeding;
mod crossover;

pub(crate) use breeding::ByWindows;

use crate::problems::decoding::Time;
use crate::problems::memetic::{Bred, Memetic, Nursery};
use crate::problems::rcpsp::Rcpsp;

pub(super) type Auto = Memetic<Rcpsp>;

impl Bred for Rcpsp {
    const SUMMARY: &'static str = "memetic GA with justification, packing and enforced diversity";

    type Notes = ();

    fn durations(&self) -> &[Time] {
        &self.durations
    }

    fn nursery(&self) -> Box<dyn Nursery<Self>> {
        Box::new(ByWindows::new(self))
    }
}
