//! What an experiment asks of its workers.

#[derive(Clone, Copy)]
pub(crate) struct Needs {
    /// Whether they must run the user's code.
    pub commands: bool,
    /// The most slots that a run takes on one machine.
    pub threads: u32,
}

impl Needs {
    /// The argument that a worker's command gets for them, if any.
    pub(super) fn argument(self) -> Option<&'static str> {
        self.commands.then_some("--allow-commands")
    }

    /// What to ask of Slurm for each worker, where the user has not said.
    pub(super) fn cpus(self) -> Option<u32> {
        (self.threads > 1).then_some(self.threads)
    }

    /// Refuses `slots` on a machine, as `option` sets them, if some run could then never start.
    pub(super) fn fit(self, slots: u32, option: &str) -> Result<(), String> {
        let threads = self.threads;
        match slots >= threads {
            true => Ok(()),
            false => Err(format!(
                "a program has threads = {threads}, but there are slots for only {slots}; give \
                 {option} {threads} or more"
            )),
        }
    }
}
