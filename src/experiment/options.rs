//! Every option of an experiment, as a flag, a `SKERRY_*` variable and a key of its file.

use std::path::PathBuf;

use serde::Deserialize;

use super::choice::AlgorithmChoice;
use super::values::{assignments, listed, one_or_many};
use super::{Advertised, Assignment, Launcher, Span, TimeLimit};
use crate::problems::plan::{Capacity, ColumnChoice, PlanOptions};

/// One layer of options. What it leaves unset falls through to the layer below.
#[derive(Clone, Debug, Default, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Options {
    /// One experiment .toml, or instance files, folders, globs and archives
    #[arg(value_name = "INPUT")]
    #[serde(deserialize_with = "one_or_many")]
    pub instances: Vec<PathBuf>,
    /// Keep only the instances whose name matches, such as 'j12051_*' (repeatable)
    #[arg(long, value_name = "PATTERN")]
    #[serde(deserialize_with = "one_or_many")]
    pub only: Vec<String>,
    /// Output folder [default: out]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Published bounds and best-known values, for reports only (repeatable)
    #[arg(long, value_name = "FILE")]
    #[serde(deserialize_with = "one_or_many")]
    pub bounds: Vec<PathBuf>,

    /// Algorithm to run (repeatable); see `skerry algorithms` [default: auto]
    #[arg(long = "algorithm", value_name = "NAME", value_delimiter = ',', help_heading = "Search")]
    #[serde(alias = "algorithm", deserialize_with = "one_or_many")]
    pub algorithms: Vec<AlgorithmChoice>,
    /// Set an algorithm or model parameter; KEY=A,B,C sweeps it (repeatable)
    #[arg(long, value_name = "KEY=VALUE", help_heading = "Search")]
    #[serde(deserialize_with = "assignments")]
    pub set: Vec<Assignment>,
    /// Schedules that one run may build, all islands together; A,B,C runs each [default: 50000]
    #[arg(long, value_name = "N", value_delimiter = ',', conflicts_with = "time")]
    #[arg(help_heading = "Search")]
    #[serde(deserialize_with = "listed")]
    pub evaluations: Vec<u64>,
    /// Wall-clock time of one run instead, such as 10s; results are then not repeatable
    #[arg(long, value_delimiter = ',', help_heading = "Search")]
    #[serde(deserialize_with = "listed")]
    pub time: Vec<Span>,
    /// Runs of each algorithm on each instance [default: 1]
    #[arg(long, value_name = "R", help_heading = "Search")]
    pub repeats: Option<u32>,
    /// Root of all random streams [default: 0]
    #[arg(long, value_name = "S", help_heading = "Search")]
    pub seed: Option<u64>,
    /// What a partial pass costs: share, for its share of the tasks, or passes, for a whole
    /// evaluation [default: share]
    #[arg(long, value_name = "RULE", help_heading = "Search")]
    pub counting: Option<String>,
    /// Spend the whole budget even after a bound proves the result optimal
    #[arg(long, num_args = 0, default_missing_value = "true", help_heading = "Search")]
    pub no_early_stop: Option<bool>,
    /// Start from the schedules of an output folder or a solutions.jsonl; no run ends worse
    #[arg(long, value_name = "DIR|FILE", help_heading = "Search")]
    pub start_from: Option<PathBuf>,

    /// Islands in each run [default: chosen by the algorithm from the budget]
    #[arg(long, value_name = "K", help_heading = "Islands")]
    pub islands: Option<u32>,
    /// ring, torus, complete, random or none
    #[arg(long, value_name = "NAME", help_heading = "Islands")]
    pub topology: Option<String>,
    /// Elites that leave an island after each epoch
    #[arg(long, value_name = "N", help_heading = "Islands")]
    pub migrants: Option<u32>,
    /// Evaluations on each island in one epoch
    #[arg(long, value_name = "N", help_heading = "Islands")]
    pub interval: Option<u64>,

    /// What a column of a table holds, such as duration=Days or ignore=Cost (repeatable)
    #[arg(long = "column", value_name = "ROLE=HEADING", help_heading = "Plans")]
    #[serde(alias = "column", deserialize_with = "one_or_many")]
    pub columns: Vec<ColumnChoice>,
    /// How much there is of a resource, such as Fitters=3 (repeatable)
    #[arg(long = "capacity", value_name = "NAME=N", help_heading = "Plans")]
    #[serde(alias = "capacity", deserialize_with = "one_or_many")]
    pub capacities: Vec<Capacity>,
    /// The sheet of a workbook that holds the tasks
    #[arg(long, value_name = "NAME", help_heading = "Plans")]
    pub sheet: Option<String>,
    /// Working hours in a day [default: the file's, or 8]
    #[arg(long, value_name = "H", help_heading = "Plans")]
    pub hours_per_day: Option<f64>,
    /// Working days in a week [default: the file's, or 5]
    #[arg(long, value_name = "D", help_heading = "Plans")]
    pub days_per_week: Option<f64>,
    /// The day from which dates are counted, such as 2026-03-02 [default: the first start]
    #[arg(long, value_name = "DATE", help_heading = "Plans")]
    pub start_date: Option<String>,

    /// Worker processes to start [default: one per CPU]
    #[arg(long, value_name = "W", help_heading = "Workers")]
    pub workers: Option<u32>,
    /// Who starts them [default: local]
    #[arg(long, help_heading = "Workers")]
    pub launcher: Option<Launcher>,
    /// CPUs, and so slots, of each Slurm or SSH worker
    #[arg(long, value_name = "N", help_heading = "Workers")]
    pub cpus: Option<u32>,
    /// Address to listen on [default: a free port, on loopback unless Slurm or SSH launches]
    #[arg(long, value_name = "ADDR", help_heading = "Workers")]
    pub listen: Option<String>,
    /// Address that Slurm and SSH workers dial [default: detected]
    #[arg(long, value_name = "HOST[:PORT]", help_heading = "Workers")]
    pub advertise: Option<Advertised>,
    /// The most work that a fault may cost [default: 30s]
    #[arg(long, value_name = "TIME", help_heading = "Workers")]
    pub checkpoint_interval: Option<Span>,
    /// Silence after which a worker counts as lost [default: 15s]
    #[arg(long, value_name = "TIME", help_heading = "Workers")]
    pub lease: Option<Span>,

    /// Partition of the workers' jobs
    #[arg(long, value_name = "NAME", help_heading = "Slurm")]
    pub partition: Option<String>,
    /// Account that they are charged to
    #[arg(long, value_name = "NAME", help_heading = "Slurm")]
    pub account: Option<String>,
    /// Time limit of each, such as 4h or 04:00:00; a job that reaches it is replaced
    #[arg(long, value_name = "TIME", help_heading = "Slurm")]
    pub time_limit: Option<TimeLimit>,
    /// One more argument for sbatch, such as --mem=2G (repeatable)
    #[arg(
        long = "sbatch-arg",
        value_name = "ARG",
        allow_hyphen_values = true,
        help_heading = "Slurm"
    )]
    #[serde(alias = "sbatch_arg", deserialize_with = "one_or_many")]
    pub sbatch_args: Vec<String>,

    /// File with a host on each line, as HOST or USER@HOST, and perhaps slots=N
    #[arg(long, value_name = "FILE", help_heading = "SSH")]
    pub hosts: Option<PathBuf>,
    /// One more argument for ssh, such as -Jgateway (repeatable)
    #[arg(long = "ssh-arg", value_name = "ARG", allow_hyphen_values = true, help_heading = "SSH")]
    #[serde(alias = "ssh_arg", deserialize_with = "one_or_many")]
    pub ssh_args: Vec<String>,

    /// File with the shared secret, made if missing; or set SKERRY_TOKEN
    #[arg(long, value_name = "FILE", help_heading = "Access")]
    pub token_file: Option<PathBuf>,
    /// Your own certificate chain (PEM), for workers started with --tls-ca
    #[arg(long, value_name = "FILE", help_heading = "Access")]
    pub tls_cert: Option<PathBuf>,
    /// Its private key (PEM)
    #[arg(long, value_name = "FILE", help_heading = "Access")]
    pub tls_key: Option<PathBuf>,
    /// Accept unencrypted connections from other machines
    #[arg(long, num_args = 0, default_missing_value = "true", help_heading = "Access")]
    pub plaintext: Option<bool>,
}

impl Options {
    /// These options, with what they leave unset taken from `below`.
    pub(super) fn over(self, below: Self) -> Self {
        fn list<T>(above: Vec<T>, below: Vec<T>) -> Vec<T> {
            if above.is_empty() { below } else { above }
        }
        let sets_budget = !self.evaluations.is_empty() || !self.time.is_empty();
        Self {
            instances: list(self.instances, below.instances),
            only: list(self.only, below.only),
            out: self.out.or(below.out),
            bounds: list(self.bounds, below.bounds),
            algorithms: list(self.algorithms, below.algorithms),
            set: [below.set, self.set].concat(),
            evaluations: if sets_budget { self.evaluations } else { below.evaluations },
            time: if sets_budget { self.time } else { below.time },
            repeats: self.repeats.or(below.repeats),
            seed: self.seed.or(below.seed),
            counting: self.counting.or(below.counting),
            no_early_stop: self.no_early_stop.or(below.no_early_stop),
            start_from: self.start_from.or(below.start_from),
            islands: self.islands.or(below.islands),
            topology: self.topology.or(below.topology),
            migrants: self.migrants.or(below.migrants),
            interval: self.interval.or(below.interval),
            columns: [below.columns, self.columns].concat(),
            capacities: [below.capacities, self.capacities].concat(),
            sheet: self.sheet.or(below.sheet),
            hours_per_day: self.hours_per_day.or(below.hours_per_day),
            days_per_week: self.days_per_week.or(below.days_per_week),
            start_date: self.start_date.or(below.start_date),
            workers: self.workers.or(below.workers),
            launcher: self.launcher.or(below.launcher),
            cpus: self.cpus.or(below.cpus),
            listen: self.listen.or(below.listen),
            advertise: self.advertise.or(below.advertise),
            checkpoint_interval: self.checkpoint_interval.or(below.checkpoint_interval),
            lease: self.lease.or(below.lease),
            partition: self.partition.or(below.partition),
            account: self.account.or(below.account),
            time_limit: self.time_limit.or(below.time_limit),
            sbatch_args: list(self.sbatch_args, below.sbatch_args),
            hosts: self.hosts.or(below.hosts),
            ssh_args: list(self.ssh_args, below.ssh_args),
            token_file: self.token_file.or(below.token_file),
            tls_cert: self.tls_cert.or(below.tls_cert),
            tls_key: self.tls_key.or(below.tls_key),
            plaintext: self.plaintext.or(below.plaintext),
        }
    }

    /// The paths, which an experiment file gives relative to itself.
    pub(super) fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let single = [
            &mut self.out,
            &mut self.start_from,
            &mut self.hosts,
            &mut self.token_file,
            &mut self.tls_cert,
            &mut self.tls_key,
        ];
        let folders = self.algorithms.iter_mut().map(|choice| &mut choice.folder);
        self.instances
            .iter_mut()
            .chain(&mut self.bounds)
            .chain(folders)
            .chain(single.into_iter().flatten())
    }

    pub(crate) fn plan_options(&self) -> PlanOptions {
        PlanOptions {
            columns: self.columns.clone(),
            capacities: self.capacities.clone(),
            sheet: self.sheet.clone(),
            hours_per_day: self.hours_per_day,
            days_per_week: self.days_per_week,
            start_date: self.start_date.clone(),
        }
    }

    pub(crate) fn out(&self) -> PathBuf {
        self.out.clone().unwrap_or_else(|| PathBuf::from("out"))
    }
}
