//! What a file holds, whatever its name says.

use super::{Source, Table};

pub(super) const ZIP: &[u8] = b"PK\x03\x04";
pub(super) const GZIP: &[u8] = b"\x1f\x8b";

/// What to do with a kind of file that is not read.
pub(super) fn advice(extension: &str, bytes: &[u8]) -> Option<&'static str> {
    const OTHER_ARCHIVES: [&[u8]; 4] =
        [b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a", b"\x28\xb5\x2f\xfd"];
    let is_office_file = bytes.starts_with(b"\xd0\xcf\x11\xe0");
    let is_bzip2 = bytes.starts_with(b"BZh") && bytes.get(4..10) == Some(b"1AY&SY");
    Some(match extension {
        "mpp" | "mpt" => {
            "Microsoft Project's own format is not read; in Project, choose File > Save As > XML \
             Format (*.xml)"
        }
        _ if extension == "xer" || bytes.starts_with(b"ERMHDR") => {
            "Primavera's .xer is not read; in P6, choose File > Export > Microsoft Project XML, \
             or a spreadsheet (.xlsx) with activities and their relationships"
        }
        "gan" | "pod" | "planner" => {
            "this program's own format is not read; export the plan as Microsoft Project XML or CSV"
        }
        _ if is_office_file => {
            "an old or password-protected Office file; save a workbook as .xlsx without a \
             password, and a plan of Microsoft Project as XML"
        }
        _ if is_bzip2 || OTHER_ARCHIVES.iter().any(|mark| bytes.starts_with(mark)) => {
            "only zip, tar and gzip archives are read; unpack this one and name its folder"
        }
        _ => return None,
    })
}

pub(super) fn is_tar(start: &[u8]) -> bool {
    let Some(block) = start.get(..512) else { return false };
    // The oldest archives have no magic word, but all have a checksum.
    let sum: u32 =
        block[..148].iter().chain(&[b' '; 8]).chain(&block[156..]).map(|&b| u32::from(b)).sum();
    tar::Header::from_byte_slice(block).cksum().is_ok_and(|stated| stated == sum)
}

impl Source {
    /// The extension that the text looks as if it should have.
    pub(crate) fn likely_format(&self) -> Option<&'static str> {
        let is_remark = |line: &str| line.starts_with(['#', '%']);
        let lines = || self.lines().map(|(_, line)| line).filter(|line| !is_remark(line));
        let assigns = |key: &str| {
            lines().flat_map(|line| line.split(';')).any(|statement| {
                statement.split_once('=').is_some_and(|(name, _)| name.trim() == key)
            })
        };
        let is_numeric = |c: char| c.is_ascii_digit() || c.is_whitespace() || "[]:-".contains(c);
        Some(match lines().next()?.chars().next()? {
            '{' => "json",
            '<' if self.text().contains("</") => "xml",
            _ if self.text().to_ascii_uppercase().contains("PRECEDENCE RELATIONS") => "sm",
            _ if assigns("problem") => "toml",
            _ if assigns("rc") => "dzn",
            _ if assigns("task.number") => "conf",
            _ if !lines().all(|line| line.chars().all(is_numeric)) => {
                Table::find(self, |row| row.width() > 1).map(|_| "csv")?
            }
            _ if self.text().contains('[') => "sch",
            _ if self.text().contains(':') => "rcmp",
            _ => "rcp",
        })
    }
}
