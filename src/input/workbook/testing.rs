//! Small workbooks for tests, made from rows of cells.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// A name, and rows whose cells are separated by `|`. `50%` is a number in a percentage format.
type Sheets<'a> = &'a [(&'a str, &'a str)];

/// The parts are not compressed, so that damage reaches them.
pub(crate) fn packed(parts: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (name, content) in parts {
        zip.start_file(name, stored).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn grid(
    rows: &str,
    row: impl Fn(usize, String) -> String,
    cell: impl Fn(&str) -> String,
) -> String {
    rows.lines()
        .zip(1..)
        .map(|(text, number)| row(number, text.split('|').map(&cell).collect()))
        .collect()
}

fn figure(cell: &str) -> Option<(f64, bool)> {
    match cell.strip_suffix('%') {
        Some(percent) => Some((percent.parse::<f64>().ok()? / 100.0, true)),
        None => Some((cell.parse().ok()?, false)),
    }
}

pub(crate) fn xlsx_parts(sheets: Sheets<'_>) -> Vec<(String, Vec<u8>)> {
    const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let cell = |text: &str| match figure(text) {
        Some((value, is_share)) => format!("<c s='{}'><v>{value}</v></c>", u8::from(is_share)),
        None => format!("<c t='inlineStr'><is><t xml:space='preserve'>{text}</t></is></c>"),
    };
    let (mut listed, mut related, mut parts) = (String::new(), String::new(), Vec::new());
    for (number, (name, rows)) in (1..).zip(sheets) {
        listed += &format!("<sheet name='{name}' sheetId='{number}' r:id='s{number}'/>");
        related += &format!(
            "<Relationship Id='s{number}' Type='{OFFICE}/worksheet' Target='worksheets/{number}.xml'/>"
        );
        let rows = grid(rows, |number, cells| format!("<row r='{number}'>{cells}</row>"), cell);
        parts.push((
            format!("xl/worksheets/{number}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let main =
        format!("<Relationship Id='w' Type='{OFFICE}/officeDocument' Target='xl/workbook.xml'/>");
    let styles = "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='9'/></cellXfs></styleSheet>";
    let fixed = [
        ("_rels/.rels", format!("<Relationships>{main}</Relationships>")),
        (
            "xl/workbook.xml",
            format!("<workbook xmlns:r='{OFFICE}'><sheets>{listed}</sheets></workbook>"),
        ),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{related}</Relationships>")),
        ("xl/styles.xml", styles.to_owned()),
    ];
    parts.extend(fixed.map(|(name, content)| (name.to_owned(), content)));
    parts.into_iter().map(|(name, content)| (name, content.into_bytes())).collect()
}

pub(crate) fn ods_parts(sheets: Sheets<'_>) -> Vec<(String, Vec<u8>)> {
    let cell = |text: &str| {
        let value = figure(text).map_or(String::new(), |(value, is_share)| {
            let kind = if is_share { "percentage" } else { "float" };
            format!(" office:value-type='{kind}' office:value='{value}'")
        });
        format!("<table:table-cell{value}><text:p>{text}</text:p></table:table-cell>")
    };
    // LibreOffice pads each row to the edge of the sheet.
    let padding = "<table:table-cell table:number-columns-repeated='16000'/>";
    let row = |_, cells| {
        format!(
            "<table:table-row table:number-rows-repeated='1'>{cells}{padding}</table:table-row>"
        )
    };
    let table = |(name, rows): &(&str, &str)| {
        format!("<table:table table:name='{name}'>{}</table:table>", grid(rows, row, cell))
    };
    let tables: String = sheets.iter().map(table).collect();
    vec![(
        "content.xml".to_owned(),
        format!("<office:spreadsheet>{tables}</office:spreadsheet>").into_bytes(),
    )]
}
