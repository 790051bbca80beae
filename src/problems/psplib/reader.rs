//! Reads a file of PSPLIB or MMLIB.

use super::sections::{AVAILABILITIES, PRECEDENCE, PROJECT, REQUESTS, Row, Sections};
use crate::input::{InputError, Source};
use crate::problems::network::Network;
use crate::problems::size::check_size;

pub(crate) struct File {
    pub network: Network,
    pub jobs: Vec<Job>,
    /// The capacities of the renewable resources, then the budgets of the others.
    pub amounts: Vec<u32>,
    pub renewable: usize,
    /// The line and the value of a release date after 0.
    pub release: Option<(usize, u32)>,
}

#[derive(Clone, Default)]
pub(crate) struct Job {
    pub modes: Vec<Request>,
}

/// One mode of a job.
#[derive(Clone)]
pub(crate) struct Request {
    pub line: usize,
    pub duration: u32,
    pub demands: Vec<u32>,
}

impl File {
    /// The first thing that the `rcpsp` family cannot express, and its line.
    pub(crate) fn beyond_rcpsp(&self) -> Option<(usize, String)> {
        let of_job = |(id, job): (&String, &Job)| match &job.modes[..] {
            [only] if only.demands[self.renewable..].iter().all(|&demand| demand == 0) => None,
            [only] => Some((only.line, format!("activity {id} uses a non-renewable resource"))),
            modes => Some((modes[1].line, format!("activity {id} has {} modes", modes.len()))),
        };
        let release =
            self.release.map(|(line, date)| (line, format!("the release date is {date}")));
        release.or_else(|| self.network.ids.iter().zip(&self.jobs).find_map(of_job))
    }
}

struct Reader<'a> {
    source: &'a Source,
    sections: Sections<'a>,
    jobs: usize,
    /// How many resources are renewable, how many are that or non-renewable, and how many there
    /// are with the doubly constrained ones.
    renewable: usize,
    supported: usize,
    resources: usize,
}

/// A row under PRECEDENCE RELATIONS.
#[derive(Clone)]
struct Relations {
    line: usize,
    modes: usize,
    successors: Vec<u32>,
}

pub(crate) fn read(source: &Source) -> Result<File, InputError> {
    let reader = Reader::new(source)?;
    let release = reader.release()?;
    let relations = reader.relations()?;
    let (jobs, amounts) = (reader.jobs(&relations)?, reader.amounts()?);
    let (lines, successors): (Vec<_>, Vec<_>) =
        relations.into_iter().map(|row| (row.line, row.successors)).unzip();
    let network = Network::from_successors(&successors)
        .map_err(|error| source.error(lines[error.task], error.cause))?;
    Ok(File { network, jobs, amounts, renewable: reader.renewable, release })
}

impl<'a> Reader<'a> {
    fn new(source: &'a Source) -> Result<Self, InputError> {
        let sections = Sections::of(source)?;
        let required = |key| {
            let lacking = || sections.ends_without(&format!("PSPLIB's header line `{key} : N`"));
            sections.count(key)?.ok_or_else(lacking)
        };
        let (jobs_line, jobs) = required("jobs")?;
        let (renewable_line, renewable) = required("renewable")?;
        let optional = |key| Ok::<_, InputError>(sections.count(key)?.map_or(0, |entry| entry.1));
        let supported = renewable.saturating_add(optional("nonrenewable")?);
        let resources = supported.saturating_add(optional("doublyconstrained")?);
        check_size(jobs, 0).map_err(|cause| source.error(jobs_line, cause))?;
        check_size(jobs, resources).map_err(|cause| source.error(renewable_line, cause))?;
        Ok(Self { source, sections, jobs, renewable, supported, resources })
    }

    fn release(&self) -> Result<Option<(usize, u32)>, InputError> {
        if let Some((line, projects @ 2..)) = self.sections.count("projects")? {
            let cause = format!("{projects} projects; for several, use MPLIB's `.rcmp` or JSON");
            return Err(self.source.error(line, cause));
        }
        // The other figures in this table say nothing about the makespan.
        let release =
            |Row { line, numbers }| Some((line, *numbers.get(2).filter(|&&date| date > 0)?));
        Ok(self.sections.rows(PROJECT).flatten().find_map(release))
    }

    fn job_error(&self, line: usize, job: u32, cause: &str) -> InputError {
        self.row_error(line, format!("activity {job} {cause}"))
    }

    fn index_of(&self, line: usize, job: u32) -> Result<usize, InputError> {
        let index = Some((job as usize).wrapping_sub(1)).filter(|&index| index < self.jobs);
        index.ok_or_else(|| {
            self.job_error(line, job, &format!("is not among the jobs 1 to {}", self.jobs))
        })
    }

    /// In the order of the jobs' numbers.
    fn relations(&self) -> Result<Vec<Relations>, InputError> {
        let mut jobs = vec![None; self.jobs];
        for row in self.sections.rows(PRECEDENCE) {
            let Row { line, numbers } = row?;
            let Some((&job, rest)) = numbers.split_first() else { continue };
            let slot = &mut jobs[self.index_of(line, job)?];
            let cause = match *rest {
                [0, ..] => "has no mode".to_owned(),
                [] | [_] => "lacks its number of modes or of successors".to_owned(),
                [_, count, ref list @ ..] if list.len() != count as usize => {
                    format!("has {count} successors but lists {}", list.len())
                }
                _ if slot.is_some() => format!("has a second row under {PRECEDENCE}"),
                [modes, _, ref list @ ..] => {
                    *slot =
                        Some(Relations { line, modes: modes as usize, successors: list.to_vec() });
                    continue;
                }
            };
            return Err(self.job_error(line, job, &cause));
        }
        let lacking = |job| self.sections.lacks(PRECEDENCE, &format!("a row for activity {job}"));
        (1..).zip(jobs).map(|(job, row): (usize, _)| row.ok_or_else(|| lacking(job))).collect()
    }

    /// The rows of a job's further modes may leave out its number.
    fn jobs(&self, relations: &[Relations]) -> Result<Vec<Job>, InputError> {
        let (mut jobs, mut unfinished) = (vec![Job::default(); self.jobs], None);
        for row in self.sections.rows(REQUESTS) {
            let Row { line, numbers } = row?;
            let (job, rest) = match (unfinished, &numbers[..]) {
                (Some(job), all) if all.len() == 2 + self.resources => (job, all),
                (_, [job, rest @ ..]) => (*job, rest),
                (_, []) => continue,
            };
            let index = self.index_of(line, job)?;
            let (modes, stated) = (&mut jobs[index].modes, relations[index].modes);
            let request = match modes.len() == stated {
                true => Err(format!("has a row too many under {REQUESTS}")),
                false => self.request(line, rest, modes.len() + 1),
            };
            modes.push(request.map_err(|cause| self.job_error(line, job, &cause))?);
            unfinished = (modes.len() < stated).then_some(job);
        }
        let Some(short) =
            jobs.iter().zip(relations).position(|(job, row)| job.modes.len() < row.modes)
        else {
            return Ok(jobs);
        };
        let (job, mode) = (short + 1, jobs[short].modes.len() + 1);
        Err(self.sections.lacks(REQUESTS, &format!("a row for activity {job} in mode {mode}")))
    }

    fn request(&self, line: usize, numbers: &[u32], mode: usize) -> Result<Request, String> {
        if numbers.len() != 2 + self.resources {
            let (found, demands) = (numbers.len(), self.resources);
            return Err(format!(
                "needs a mode, a duration and {demands} demands, but has {found} values"
            ));
        }
        if numbers[0] as usize != mode {
            return Err(format!("is in mode {} where mode {mode} should be", numbers[0]));
        }
        let (demands, others) = numbers[2..].split_at(self.supported);
        if others.iter().any(|&demand| demand > 0) {
            return Err("uses a doubly constrained resource; state it as a renewable and a non-renewable one".to_owned());
        }
        Ok(Request { line, duration: numbers[1], demands: demands.to_vec() })
    }

    fn amounts(&self) -> Result<Vec<u32>, InputError> {
        let mut rows = self.sections.rows(AVAILABILITIES);
        let Some(Row { line, mut numbers }) = rows.next().transpose()? else {
            return match self.resources {
                0 => Ok(Vec::new()),
                _ => Err(self.sections.lacks(AVAILABILITIES, "the capacities")),
            };
        };
        if numbers.len() != self.resources {
            let cause = format!("{} capacities for {} resources", numbers.len(), self.resources);
            return Err(self.row_error(line, cause));
        }
        if let Some(extra) = rows.next() {
            return Err(self.source.error(extra?.line, "a second row of capacities"));
        }
        // `12` could be what is left of `125`. A whole file goes on with a line of asterisks.
        if self.source.text().ends_with(|c: char| c.is_ascii_digit()) {
            return Err(self.sections.ends_without("the closing line of asterisks"));
        }
        numbers.truncate(self.supported);
        Ok(numbers)
    }

    /// A bad row at the very end of a file was most likely cut short.
    fn row_error(&self, line: usize, cause: String) -> InputError {
        let is_last = self.source.lines().last().is_some_and(|(last, _)| last == line);
        self.source
            .error(line, if is_last { cause + "; the file ends here: truncated?" } else { cause })
    }
}
