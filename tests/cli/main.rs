//! Tests that run Skerry as real processes.

mod access;
mod bad_input;
mod budgets;
mod cluster;
mod commands;
mod faults;
mod faulty_runs;
mod harness;
mod migration;
mod plans;
mod programs;
mod projects;
mod psplib;
mod report_files;
mod report_merging;
mod report_page;
mod report_progress;
mod resuming;
mod running;
mod tuning;
mod warm_starts;
mod watching;
