//! Excel's workbooks, cell by cell: a whole range would take memory for every empty cell in it.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, Style, Xlsx};

use super::damaged;
use super::sheet::{Sheet, number};

const MOST_SHEETS: usize = 200;

pub(super) fn read(bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let grids = workbook.sheets_metadata().iter().filter(|s| s.typ == SheetType::WorkSheet);
    let names: Vec<String> = grids.map(|sheet| sheet.name.clone()).collect();
    if names.len() > MOST_SHEETS {
        return Err(format!("a workbook may have at most {MOST_SHEETS} sheets"));
    }
    let mut sheets = Vec::new();
    for name in names {
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        let mut sheet = Sheet::after(&sheets, name);
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let (row, column) = cell.get_position();
            let text = shown(cell.get_value(), cells.styles().get(style));
            sheet.put((row as usize, column as usize), &text)?;
        }
        sheets.push(sheet);
    }
    Ok(sheets)
}

fn shown(value: &DataRef<'_>, style: Option<&Style>) -> String {
    let format = style.and_then(|style| style.number_format.as_ref());
    let format = format.map_or("", |format| &format.format_code);
    let indent = style.and_then(|style| style.alignment.as_ref()?.indent).unwrap_or(0);
    let indented = |text: &str| "  ".repeat(indent.into()) + text;
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(value) => formatted(*value as f64, format),
        DataRef::Float(value) => formatted(*value, format),
        DataRef::String(text) => indented(text),
        DataRef::SharedString(text) => indented(text),
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            format!("PT{}H", number(24.0 * time.as_f64(), false))
        }
        // Excel's calendar ends with the year 9999.
        DataRef::DateTime(time) if time.as_f64() < 2_958_466.0 => {
            let (year, month, day, hour, minute, ..) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}")
        }
        DataRef::DateTime(time) => number(time.as_f64(), false),
    }
}

/// Keeps what a format adds to a number's meaning: `0%`, or the unit of `0 "weeks"`.
fn formatted(value: f64, format: &str) -> String {
    let positive = format.split(';').next().unwrap_or_default();
    let mut parts = positive.split('"');
    let digits = parts.next().unwrap_or_default();
    let word = parts.next().map(str::trim).filter(|word| word.chars().all(char::is_alphabetic));
    match word.filter(|word| !word.is_empty() && digits.contains(['0', '#', 'G'])) {
        Some(word) => format!("{} {word}", number(value, false)),
        None => number(value, digits.contains('%') && !digits.contains("\\%")),
    }
}
