//! A program that stands in for an algorithm.

use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize};

use super::command::names_in;
use super::values::parsed;
use crate::evolve::Budget;

/// Skerry cannot count a program's evaluations, so without a limit a hang would last for ever.
const TIMEOUT: Duration = Duration::from_secs(600);

/// A smaller cap is taken for a mistake in the unit.
const LEAST_MEMORY: u64 = 32 << 20;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Program {
    /// With its placeholders.
    pub command: Vec<String>,
    /// The slots that a run takes, all on one machine.
    pub threads: u32,
    /// The cap on all its processes together, in bytes.
    pub memory: Option<u64>,
    /// The time limit under a budget of evaluations.
    pub timeout: Option<Duration>,
}

impl Program {
    pub(crate) fn time_limit(&self, budget: Budget) -> Duration {
        match budget {
            Budget::Time(time) => time,
            Budget::Evaluations(_) => self.timeout.unwrap_or(TIMEOUT),
        }
    }

    pub(crate) fn uses(&self, placeholder: &str) -> bool {
        self.command.iter().flat_map(|word| names_in(word)).any(|name| name == placeholder)
    }
}

/// An amount of memory in bytes: `512M` or `2GB`. As in Slurm, units are powers of 1,024 and a
/// bare number counts mebibytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Memory(pub u64);

impl FromStr for Memory {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.trim().to_lowercase();
        let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
        let shift = match unit {
            "k" | "kb" | "kib" => Some(10),
            "" | "m" | "mb" | "mib" => Some(20),
            "g" | "gb" | "gib" => Some(30),
            "t" | "tb" | "tib" => Some(40),
            _ => None,
        };
        let amount = number.trim().parse::<f64>().ok().zip(shift);
        let bytes = amount.map(|(number, shift)| (number * (1u64 << shift) as f64) as u64);
        bytes.filter(|bytes| (LEAST_MEMORY..=1 << 46).contains(bytes)).map(Self).ok_or_else(|| {
            format!("`{text}` is no amount of memory from 32M to 64T; write 500M or 2G")
        })
    }
}

impl<'de> Deserialize<'de> for Memory {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        parsed(deserializer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_is_read_as_people_write_it() {
        for text in ["1.5G", "1536", "1536 MiB", "1.5gb"] {
            assert_eq!(text.parse(), Ok(Memory(1536 << 20)), "{text}");
        }
        for text in ["", "-1G", "1M", "2 gallons", "nan", "2147483648"] {
            assert!(text.parse::<Memory>().is_err(), "{text}");
        }
    }
}
