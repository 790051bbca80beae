//! Workbooks. Each sheet becomes CSV text with a line for each row, so that all tables share one
//! reader.

mod ods;
mod sheet;
#[cfg(test)]
pub(super) mod testing;
mod xlsx;

use std::io::{self, Cursor, Read, Seek};

use zip::ZipArchive;

pub(super) use sheet::Sheet;

/// How far the parts of a workbook may expand, and how much text its sheets may hold.
const MOST_BYTES: usize = 64 << 20;

const XLSX_PART: &str = "xl/workbook.xml";
const ODS_PART: &str = "content.xml";

pub(super) fn is_workbook(file: impl Read + Seek) -> bool {
    let has = |zip: &ZipArchive<_>, part| zip.index_for_name(part).is_some();
    ZipArchive::new(file).is_ok_and(|zip| {
        has(&zip, XLSX_PART) || has(&zip, "xl/workbook.bin") || has(&zip, ODS_PART)
    })
}

/// The sheets that are not empty.
pub(super) fn read(bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = if zip.index_for_name(XLSX_PART).is_some() {
        check_expansion(&mut zip)?;
        xlsx::read(bytes)?
    } else if let Ok(part) = zip.by_name(ODS_PART) {
        let mut content = String::new();
        part.take(MOST_BYTES as u64 + 1).read_to_string(&mut content).map_err(damaged)?;
        if content.len() > MOST_BYTES {
            return Err(too_large());
        }
        ods::read(&content)?
    } else {
        return Err("this is no .xlsx or .ods workbook; save it as one, or unpack it".to_owned());
    };
    sheets.retain(|sheet| !sheet.text.is_empty());
    Ok(sheets)
}

/// Stated sizes may be false, so the parts are expanded to count them.
fn check_expansion(zip: &mut ZipArchive<Cursor<&[u8]>>) -> Result<(), String> {
    let mut left = MOST_BYTES as u64;
    for index in 0..zip.len() {
        let part = zip.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("a damaged workbook ({error})")
}

fn too_large() -> String {
    format!("a workbook may expand to at most {} MiB", MOST_BYTES >> 20)
}
