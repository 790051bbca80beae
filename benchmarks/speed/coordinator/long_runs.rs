//! Checkpoints: how fast they are taken in, and what it costs to resume from all of them at once.

use std::time::{Duration, Instant};

use crate::process::Measured;
use crate::stand_in::PER_CHECKPOINT;
use crate::{Bench, Result};

const LONG_RUNS: &str = "--evaluations=5000000";
/// Between two looks, which take CPU time from the coordinator.
const REST: Duration = Duration::from_millis(500);

impl Bench {
    /// The mean size of a real long run's checkpoints, which shrink with its population.
    pub fn real_checkpoint(&self) -> Result<u64> {
        let options = [LONG_RUNS, "--checkpoint-interval=500ms"];
        let (mut coordinator, address) = self.coordinator("long", &options)?;
        let _worker = self.real_worker(&address)?;
        let mut sizes = Vec::new();
        while self.number("long", "SELECT count(*) FROM results") != Some(1) {
            sizes.extend(self.number("long", "SELECT length(state) FROM checkpoints"));
            coordinator.pause()?;
        }
        coordinator.freeze()?;
        let largest = *sizes.iter().max().ok_or("the run ended before its first checkpoint")?;
        let mean = sizes.iter().sum::<u64>() / sizes.len() as u64;
        println!("a real run of 5,000,000 evaluations");
        println!("  its largest checkpoint          {} kB", largest / 1_000);
        println!("  their mean                      {} kB", mean / 1_000);
        Ok(mean)
    }

    /// Each stand-in keeps a long run, and sends heartbeats and checkpoints of the real size. Then
    /// all are killed, and another coordinator resumes.
    pub fn long_runs(&self, workers: u64, instances: u64, bytes: u64) -> Result<()> {
        let out = &format!("long-{workers}");
        let options = [LONG_RUNS, &format!("--repeats={}", (2 * workers).div_ceil(instances))];
        println!("{workers} stand-in workers in runs of 5,000,000 evaluations");
        self.hold(out, &options, workers, bytes)?;
        self.resume(out, &options, workers, bytes)?;
        Ok(std::fs::remove_dir_all(self.path(out))?)
    }

    fn hold(&self, out: &str, options: &[&str], workers: u64, bytes: u64) -> Result<()> {
        let (mut coordinator, address) = self.coordinator(out, options)?;
        let stand_ins = self.stand_ins(&address, workers, Some(bytes))?;
        self.await_workers(&mut coordinator, out, workers)?;
        // The second round, since replacing a checkpoint costs more than adding one.
        let begun = until(&mut coordinator, &stand_ins, || self.checkpoints(out, workers + 1))?;
        let (started, before) = (Instant::now(), coordinator.cpu_seconds()?);
        until(&mut coordinator, &stand_ins, || self.checkpoints(out, begun + workers))?;
        let (round, cpu) = (started.elapsed(), coordinator.cpu_seconds()? - before);
        coordinator.freeze()?;
        println!("  from one to a run's next        {:.1} s", round.as_secs_f64());
        println!("  coordinator's CPU meanwhile     {cpu:.1} s");
        println!("  peak memory                     {:.0} MB", coordinator.peak_megabytes());
        Ok(())
    }

    fn resume(&self, out: &str, options: &[&str], workers: u64, bytes: u64) -> Result<()> {
        // The killed coordinator's address is still in it.
        std::fs::remove_file(self.path(out).join(".status.json"))?;
        let started = Instant::now();
        let (mut coordinator, address) = self.coordinator(out, options)?;
        let stand_ins = self.stand_ins(&address, workers, Some(bytes))?;
        until(&mut coordinator, &stand_ins, || self.checkpoints(out, workers))?;
        coordinator.freeze()?;
        println!("  resuming all at once            {:.1} s", started.elapsed().as_secs_f64());
        println!("  peak memory then                {:.0} MB", coordinator.peak_megabytes());
        Ok(())
    }

    /// How many the stand-ins have sent or been sent, if that is at least `least`.
    fn checkpoints(&self, out: &str, least: u64) -> Option<u64> {
        let status = self.status(out)?;
        let progress = status["progress"].as_f64()? * status["runs"].as_f64()?;
        Some((progress / PER_CHECKPOINT).round() as u64).filter(|&count| count >= least)
    }
}

fn until(
    coordinator: &mut Measured,
    stand_ins: &[Measured],
    look: impl Fn() -> Option<u64>,
) -> Result<u64> {
    coordinator.until(|| {
        std::thread::sleep(REST);
        let is_broken = stand_ins.iter().any(Measured::has_ended);
        if is_broken { Some(Err("stand-ins lost their sessions".into())) } else { look().map(Ok) }
    })?
}
