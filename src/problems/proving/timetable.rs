//! One renewable resource, by time-table reasoning with the pointwise explanations of Schutt,
//! Feydy, Stuckey and Wallace, "Explaining the cumulative propagator".
//!
//! Pumpkin's own cumulative takes only fixed durations and demands, so it cannot serve modes.

use std::ops::RangeInclusive;

use pumpkin_core::predicate;
use pumpkin_core::predicates::{Predicate, PropositionalConjunction};
use pumpkin_core::proof::InferenceCode;
use pumpkin_core::propagation::{
    DomainEvents, EventsToRegister, LocalId, PropagationContext, Propagator, PropagatorConstructor,
    PropagatorConstructorContext, PropagatorSpec, ReadDomains, RuntimeCheckers,
};
use pumpkin_core::state::{PropagationStatusCP, PropagatorConflict};
use pumpkin_core::variables::DomainId;

use super::quantity::Quantity;

/// A task steps past a stretch this many times its own length at once, and not point by point.
const LEAP: i32 = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Load {
    pub start: DomainId,
    pub duration: Quantity,
    pub demand: Quantity,
}

/// A load at its least, as it stood when the propagation began.
#[derive(Clone, Copy)]
struct Window {
    load: Load,
    earliest: i32,
    latest: i32,
    duration: i32,
    demand: i32,
}

/// Periods in which the same tasks are sure to run.
#[derive(Clone, Copy)]
struct Stretch {
    first: i32,
    last: i32,
    height: i32,
}

#[derive(Clone)]
pub(super) struct Timetable {
    loads: Vec<Load>,
    capacity: i32,
    code: InferenceCode,
    windows: Vec<Window>,
    /// The windows whose task is sure to run at some time.
    sure: Vec<Window>,
    changes: Vec<(i32, i32)>,
    stretches: Vec<Stretch>,
}

impl Window {
    fn covers(&self, time: i32) -> bool {
        self.latest <= time && time < self.earliest + self.duration
    }

    fn size(&self) -> impl Iterator<Item = Predicate> {
        self.load
            .duration
            .reaches(self.duration)
            .into_iter()
            .chain(self.load.demand.reaches(self.demand))
    }
}

impl Timetable {
    pub(super) fn new(mut loads: Vec<Load>, capacity: i32, code: InferenceCode) -> Self {
        // Among equals, explanations then leave out small tasks first.
        loads.sort_by_key(|load| load.demand.least);
        let (windows, sure, changes, stretches) = Default::default();
        Self { loads, capacity, code, windows, sure, changes, stretches }
    }

    fn survey(&mut self, domains: &impl ReadDomains) {
        self.windows.clear();
        self.windows.extend(self.loads.iter().map(|&load| Window {
            load,
            earliest: domains.lower_bound(&load.start),
            latest: domains.upper_bound(&load.start),
            duration: load.duration.lower_bound(domains),
            demand: load.demand.lower_bound(domains),
        }));
        self.sure.clear();
        self.sure
            .extend(self.windows.iter().filter(|own| own.demand > 0 && own.covers(own.latest)));
        self.changes.clear();
        for own in &self.sure {
            self.changes
                .extend([(own.latest, own.demand), (own.earliest + own.duration, -own.demand)]);
        }
        self.changes.sort_unstable_by_key(|change| change.0);
        self.stretches.clear();
        let mut height = 0;
        for pair in self.changes.windows(2) {
            height += pair[0].1;
            if height > 0 && pair[0].0 < pair[1].0 {
                self.stretches.push(Stretch { first: pair[0].0, last: pair[1].0 - 1, height });
            }
        }
    }

    /// Why tasks other than `own` use more than `room` throughout some periods of one stretch.
    fn crowd(
        &self,
        periods: RangeInclusive<i32>,
        room: i32,
        own: Option<&Window>,
    ) -> Vec<Predicate> {
        let (first, last) = periods.into_inner();
        let is_other = |other: &Window| own.is_none_or(|own| own.load.start != other.load.start);
        let mut others =
            Vec::from_iter(self.sure.iter().filter(|w| w.covers(first) && is_other(w)));
        // Those that only just cover the periods came to do so last, and are the best to leave out.
        others.sort_by_key(|other| {
            (first - other.latest).min(other.earliest + other.duration - 1 - last)
        });
        let mut spare = others.iter().map(|other| other.demand).sum::<i32>() - room - 1;
        let mut reason = Vec::with_capacity(2 * others.len() + 1);
        for other in others {
            if other.demand <= spare {
                spare -= other.demand;
                continue;
            }
            let start = other.load.start;
            reason.extend([
                predicate![start <= first],
                predicate![start >= last + 1 - other.duration],
            ]);
            reason.extend(other.size());
        }
        reason
    }

    /// Posts what follows, given `premise`, from `own` having no room in `periods`.
    fn keep_out(
        &self,
        own: &Window,
        periods: RangeInclusive<i32>,
        [premise, conclusion]: [Predicate; 2],
        context: &mut PropagationContext<'_>,
    ) -> PropagationStatusCP {
        let mut reason = self.crowd(periods, self.capacity - own.demand, Some(own));
        reason.extend(own.size().chain([premise]));
        Ok(context.post(conclusion, (PropositionalConjunction::from(reason), &self.code))?)
    }

    fn narrow(&self, own: &Window, context: &mut PropagationContext<'_>) -> PropagationStatusCP {
        let Window { load: Load { start, .. }, duration, mut earliest, mut latest, .. } = *own;
        let is_full = |stretch: &Stretch| {
            stretch.height + own.demand > self.capacity && !own.covers(stretch.first)
        };
        let reached = self.stretches.partition_point(|stretch| stretch.last < earliest);
        for stretch in &self.stretches[reached..] {
            if stretch.first >= earliest + duration {
                break;
            }
            while is_full(stretch) && earliest <= stretch.last {
                let first = stretch.last.min(earliest + duration - 1);
                let last =
                    if stretch.last - first > LEAP * duration { stretch.last } else { first };
                earliest = last + 1;
                let step =
                    [predicate![start >= first + 1 - duration], predicate![start >= earliest]];
                self.keep_out(own, first..=last, step, context)?;
            }
        }
        let reached = self.stretches.partition_point(|stretch| stretch.first < latest + duration);
        for stretch in self.stretches[..reached].iter().rev() {
            if stretch.last < latest {
                break;
            }
            while is_full(stretch) && latest + duration > stretch.first {
                let last = stretch.first.max(latest);
                let first =
                    if last - stretch.first > LEAP * duration { stretch.first } else { last };
                latest = first - duration;
                let step = [predicate![start <= last], predicate![start <= latest]];
                self.keep_out(own, first..=last, step, context)?;
            }
        }
        Ok(())
    }

    /// Where a task is sure to run, it can demand only what the others leave.
    fn cap_demand(
        &self,
        own: &Window,
        context: &mut PropagationContext<'_>,
    ) -> PropagationStatusCP {
        let Load { start, demand: Quantity { variable: Some(demand), .. }, .. } = own.load else {
            return Ok(());
        };
        let beside = self.stretches.iter().filter(|stretch| {
            stretch.first < own.earliest + own.duration && own.latest <= stretch.last
        });
        let Some(peak) = beside.max_by_key(|stretch| stretch.height) else { return Ok(()) };
        let (time, others) = (peak.first.max(own.latest), peak.height - own.demand);
        let room = self.capacity - others;
        if own.covers(time) && context.upper_bound(&demand) > room {
            let mut reason = self.crowd(time..=time, others - 1, Some(own));
            reason
                .extend([predicate![start <= time], predicate![start >= time + 1 - own.duration]]);
            reason.extend(own.load.duration.reaches(own.duration));
            let reason = PropositionalConjunction::from(reason);
            context.post(predicate![demand <= room], (reason, &self.code))?;
        }
        Ok(())
    }
}

impl Propagator for Timetable {
    fn name(&self) -> &str {
        "timetable"
    }

    fn propagate_from_scratch(&self, context: PropagationContext<'_>) -> PropagationStatusCP {
        self.clone().propagate(context)
    }

    fn propagate(&mut self, mut context: PropagationContext<'_>) -> PropagationStatusCP {
        self.survey(&context);
        let Some(peak) = self.stretches.iter().max_by_key(|stretch| stretch.height) else {
            return Ok(());
        };
        if peak.height > self.capacity {
            let middle = peak.first.midpoint(peak.last);
            let conjunction = self.crowd(middle..=middle, self.capacity, None).into();
            return Err(
                PropagatorConflict { conjunction, inference_code: self.code.clone() }.into()
            );
        }
        for own in self.windows.iter().filter(|own| own.duration > 0) {
            if own.earliest < own.latest && peak.height + own.demand > self.capacity {
                self.narrow(own, &mut context)?;
            }
            self.cap_demand(own, &mut context)?;
        }
        Ok(())
    }
}

impl PropagatorConstructor for Timetable {
    type PropagatorImpl = Self;

    fn create(self, _: PropagatorConstructorContext<'_>) -> PropagatorSpec<Self> {
        let id = LocalId::from(0);
        let mut events =
            EventsToRegister::builder().add(&self.loads[0].start, DomainEvents::BOUNDS, id);
        let starts = self.loads[1..].iter().map(|load| (load.start, DomainEvents::BOUNDS));
        let sizes =
            self.loads.iter().flat_map(|load| [load.duration.variable, load.demand.variable]);
        let sizes = sizes.flatten().map(|size| (size, DomainEvents::LOWER_BOUND));
        for (id, (variable, kinds)) in (1..).zip(starts.chain(sizes)) {
            events = events.add(&variable, kinds, LocalId::from(id));
        }
        PropagatorSpec {
            registration: events.build(),
            checkers: RuntimeCheckers::empty(),
            propagator: self,
        }
    }
}
