//! What the store notes about each start of a coordinator.

use std::time::SystemTime;

use crate::VERSION;
use crate::experiment::{Configuration, Grid};
use crate::launch::usable_cpus;
use crate::problems::Registry;
use crate::store::{Launch, OutsideCode};
use crate::worker::{build, processor};

pub(super) fn this_launch() -> Launch {
    Launch {
        started: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
        version: VERSION.to_owned(),
        command: command_line(),
        hardware: format!("{}, {} CPUs, {}", processor(), usable_cpus(), std::env::consts::OS),
    }
}

/// This command, quoted for a POSIX shell, without the folder of the program.
fn command_line() -> String {
    let mut words: Vec<String> =
        std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect();
    if let Some(program) = words.first_mut() {
        *program = program.rsplit('/').next().unwrap_or(program).to_owned();
    }
    shlex::try_join(words.iter().map(String::as_str)).unwrap_or_else(|_| words.join(" "))
}

pub(super) fn outside_code(grid: &Grid, any_build: bool) -> OutsideCode {
    let built_in = Registry::default();
    let is_outside = |Configuration { family, algorithm, .. }: &&Configuration| {
        built_in.family(family).and_then(|family| family.algorithm(algorithm)).is_err()
    };
    let outside = grid.configurations.iter().filter(|c| c.code.is_none()).filter(is_outside);
    let algorithms = outside.map(|c| (c.family.clone(), c.algorithm.clone())).collect();
    OutsideCode { algorithms, build: build().to_owned(), any_build }
}
