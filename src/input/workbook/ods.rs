//! OpenDocument spreadsheets. calamine would expand repeated cells to gigabytes before any limit
//! of ours applies, and cannot tell 50% from 0.5.

use super::sheet::{Sheet, number};
use super::{damaged, too_large};
use crate::input::xml::{Element, Xml, walk_xml};

const MOST_COLUMNS: usize = 16_384;
/// Copies of rows that are not empty, which a few bytes can ask for.
const MOST_COPIES: usize = 2_000;
/// Of one cell, as in Excel.
const MOST_CHARACTERS: usize = 32_767;

#[derive(Default)]
struct Reader {
    sheets: Vec<Sheet>,
    row: usize,
    row_repeats: usize,
    copies: usize,
    column: usize,
    /// The row's cells that are not empty: first column, repeats and text.
    cells: Vec<(usize, usize, String)>,
    cell: Option<Cell>,
    /// How deep the reader is in a comment or a drawing.
    aside: usize,
}

struct Cell {
    repeats: usize,
    /// What it holds, unless that is text.
    value: Option<String>,
    text: String,
    is_in_paragraph: bool,
}

pub(super) fn read(content: &str) -> Result<Vec<Sheet>, String> {
    let mut reader = Reader::default();
    let outcome = walk_xml(content, |_, piece| reader.take(piece));
    outcome.map_err(|(_, cause)| if cause == too_large() { cause } else { damaged(cause) })?;
    Ok(reader.sheets)
}

impl Reader {
    fn take(&mut self, piece: Xml<'_>) -> Result<(), String> {
        match piece {
            Xml::Open(_) if self.aside > 0 => self.aside += 1,
            Xml::Close(_) if self.aside > 0 => self.aside -= 1,
            Xml::Open(element) => self.open(&element),
            Xml::Close("table-row") => return self.end_row(),
            Xml::Close("table-cell" | "covered-table-cell") => self.end_cell(),
            Xml::Close("p") => self.cell.iter_mut().for_each(|cell| cell.is_in_paragraph = false),
            Xml::Text(text) if self.aside == 0 => self.write(text),
            Xml::Close(_) | Xml::Text(_) => {}
        }
        Ok(())
    }

    fn open(&mut self, element: &Element<'_>) {
        let count = |name| element.attribute(name).and_then(|n| n.parse().ok()).unwrap_or(1);
        match element.name {
            "annotation" | "frame" | "shapes" | "custom-shape" => self.aside = 1,
            "table" => {
                self.sheets.pop_if(|sheet| sheet.text.is_empty());
                let name = element.attribute("name").unwrap_or_default();
                self.sheets.push(Sheet::after(&self.sheets, name));
                self.row = 0;
            }
            "table-row" => (self.row_repeats, self.column) = (count("number-rows-repeated"), 0),
            "table-cell" | "covered-table-cell" => {
                let (repeats, value) = (count("number-columns-repeated"), value_of(element));
                self.cell =
                    Some(Cell { repeats, value, text: String::new(), is_in_paragraph: false });
            }
            "p" => {
                if let Some(cell) = &mut self.cell {
                    cell.is_in_paragraph = true;
                    cell.text.extend((!cell.text.is_empty()).then_some('\n'));
                }
            }
            "s" => self.write(&" ".repeat(count("c").min(100))),
            "tab" => self.write(" "),
            "line-break" => self.write("\n"),
            _ => {}
        }
    }

    fn write(&mut self, text: &str) {
        let cell = self.cell.as_mut().filter(|cell| cell.is_in_paragraph);
        if let Some(cell) = cell.filter(|cell| cell.text.len() < 4 * MOST_CHARACTERS) {
            cell.text.push_str(text);
        }
    }

    fn end_cell(&mut self) {
        let Some(Cell { repeats, value, text, .. }) = self.cell.take() else { return };
        let repeats = repeats.min(MOST_COLUMNS - self.column);
        // A format may add a unit to the number, as in `2 weeks`.
        let unit = text.rsplit(|c: char| !c.is_alphabetic()).next().filter(|u| !u.is_empty());
        let text = match (value, unit) {
            (Some(value), Some(unit)) if value.parse::<f64>().is_ok() => format!("{value} {unit}"),
            (Some(value), _) => value,
            (None, _) => text,
        };
        if !text.trim().is_empty() && repeats > 0 {
            self.cells.push((self.column, repeats, text));
        }
        self.column += repeats;
    }

    fn end_row(&mut self) -> Result<(), String> {
        let end = self.row.saturating_add(self.row_repeats);
        if let Some(sheet) = self.sheets.last_mut().filter(|_| !self.cells.is_empty()) {
            self.copies = self.copies.saturating_add(self.row_repeats.saturating_sub(1));
            if self.copies > MOST_COPIES {
                return Err(format!("over {MOST_COPIES} rows repeat the one above them"));
            }
            for row in self.row..end {
                for (first, repeats, text) in &self.cells {
                    (*first..first + repeats).try_for_each(|at| sheet.put((row, at), text))?;
                }
            }
        }
        self.cells.clear();
        self.row = end;
        Ok(())
    }
}

fn value_of(cell: &Element<'_>) -> Option<String> {
    let amount = |is_share| Some(number(cell.attribute("value")?.parse().ok()?, is_share));
    match cell.attribute("value-type")?.as_str() {
        "float" | "currency" => amount(false),
        "percentage" => amount(true),
        "date" => cell.attribute("date-value"),
        "time" => cell.attribute("time-value"),
        "boolean" => cell.attribute("boolean-value"),
        _ => None,
    }
}
