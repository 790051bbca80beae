//! Limits on the time between the starts and finishes of tasks.

/// The start or the finish of a task.
#[derive(Clone, Copy)]
pub(crate) struct Event {
    pub task: usize,
    pub is_finish: bool,
}

/// `to` comes at least `lag` after `from`. A maximum lag is a negative one in the other direction.
#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub from: Event,
    pub to: Event,
    pub lag: i32,
}

impl Event {
    pub(crate) fn start(task: usize) -> Self {
        Self { task, is_finish: false }
    }

    pub(crate) fn finish(task: usize) -> Self {
        Self { task, is_finish: true }
    }

    /// Its index among the events of all tasks.
    pub(crate) fn node(self) -> usize {
        2 * self.task + usize::from(self.is_finish)
    }
}

impl Arc {
    pub(crate) fn precedence(from: usize, to: usize) -> Self {
        Self { from: Event::finish(from), to: Event::start(to), lag: 0 }
    }

    /// The same limit when time runs backward.
    pub(crate) fn mirrored(self) -> Self {
        let other_end = |event: Event| Event { is_finish: !event.is_finish, ..event };
        Self { from: other_end(self.to), to: other_end(self.from), lag: self.lag }
    }

    /// The least time from start to start, if the two tasks take so long.
    #[inline(always)]
    pub(crate) fn length(self, from: u32, to: u32) -> i32 {
        let offset = |event: Event, duration: u32| (duration * u32::from(event.is_finish)) as i32;
        offset(self.from, from) + self.lag - offset(self.to, to)
    }
}
