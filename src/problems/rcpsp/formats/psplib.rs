//! PSPLIB's single-mode format, `.sm`.

use crate::input::{InputError, Source};
use crate::problems::psplib::{self, AVAILABILITIES, PRECEDENCE, PROJECT, REQUESTS};
use crate::problems::rcpsp::Rcpsp;
use crate::problems::rcpsp::formats::numbered::{columns, successor_columns};
use crate::problems::rcpsp::model::numbered;

/// `instance` has its dummy source and sink.
pub(super) fn read(source: &Source) -> Result<Rcpsp, InputError> {
    let file = psplib::read(source)?;
    if let Some((line, what)) = file.beyond_rcpsp() {
        return Err(source.error(line, format!("{what}, so this is a `project` instance")));
    }
    let modes = || file.jobs.iter().map(|job| &job.modes[0]);
    let instance = Rcpsp {
        durations: modes().map(|mode| mode.duration).collect(),
        demands: modes().map(|mode| mode.demands[..file.renewable].to_vec()).collect(),
        resource_ids: numbered("R", file.renewable),
        capacities: file.amounts[..file.renewable].to_vec(),
        network: file.network,
    };
    let validated = instance.validated();
    validated.map_err(|error| source.error(file.jobs[error.task].modes[0].line, error.cause))
}

pub(super) fn write(instance: &Rcpsp) -> String {
    let (jobs, resources) = (instance.activities(), instance.capacities.len());
    let (stars, dashes) = ("*".repeat(72), "-".repeat(72));
    let horizon: u32 = instance.durations.iter().sum();
    let critical_path = instance.critical_path_periods() as usize;
    let project = columns([1], 5) + &columns([jobs - 2, 0, critical_path, 0, critical_path], 8);
    let labels: String = (1..=resources).map(|resource| format!("  R {resource}")).collect();
    let capacities = columns(&instance.capacities, 5);
    let (mut precedence, mut requests) = (String::new(), String::new());
    for activity in 0..jobs {
        let (job, count) = (activity + 1, instance.successors(activity).len());
        let successors = successor_columns(instance, activity);
        precedence += &format!("{job:>4}        1 {count:>10}        {successors}\n");
        let (duration, demands) = (instance.duration(activity), instance.demands(activity));
        requests += &format!("{job:>3}      1 {duration:>5}   {}\n", columns(demands, 5));
    }
    format!(
        "{stars}
file with basedata            : none
initial value random generator: 0
{stars}
projects                      :  1
jobs (incl. supersource/sink ):  {jobs}
horizon                       :  {horizon}
RESOURCES
  - renewable                 :  {resources}   R
  - nonrenewable              :  0   N
  - doubly constrained        :  0   D
{stars}
{PROJECT}:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
{project}
{stars}
{PRECEDENCE}:
jobnr.    #modes  #successors   successors
{precedence}{stars}
{REQUESTS}:
jobnr. mode duration{labels}
{dashes}
{requests}{stars}
{AVAILABILITIES}:
{labels}
{capacities}
{stars}
"
    )
}
