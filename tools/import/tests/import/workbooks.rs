//! XLSX, ODS and XLS files, put together here from their standards' smallest parts.

use std::io::{Cursor, Write};

use modbind_import::Options;
use zip::write::SimpleFileOptions;

use crate::support::{attempt, contains, file, refusal, usual};

/// Cells are separated by commas. Those that are numbers are stored as numbers.
const TABLE: &str =
    "Address,Name,Type,Multiplier\n16,Speed,s16,0.30000000000000004\n17,Torque,u16,";
const POINTS: [&str; 2] = ["speed: holding 16 i16 *0.3", "torque: holding 17 u16"];

fn cells(table: &str) -> impl Iterator<Item = (usize, usize, &str)> {
    let rows = table.lines().enumerate();
    let cells = rows.flat_map(|(row, line)| {
        line.split(',')
            .enumerate()
            .map(move |(column, text)| (row, column, text))
    });
    cells.filter(|(.., text)| !text.is_empty())
}

fn zip(parts: &[(String, String)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive
            .start_file(name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn xlsx_sheet(table: &str, last_row: &str, after: &str) -> String {
    let cell = |(row, column, text): (usize, usize, &str)| {
        let at = format!("{}{}", char::from(b'A' + column as u8), row + 1);
        match text.parse::<f64>() {
            Ok(_) => format!(r#"<c r="{at}"><v>{text}</v></c>"#),
            Err(_) => format!(r#"<c r="{at}" t="inlineStr"><is><t>{text}</t></is></c>"#),
        }
    };
    let cells: String = cells(table).map(cell).collect();
    format!("<worksheet><sheetData><row>{cells}{last_row}</row></sheetData>{after}</worksheet>")
}

fn xlsx(sheets: &[(&str, String)]) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{RELATIONS}/{kind}" Target="{target}"/>"#)
    };
    let (mut list, mut relations, mut parts) = (String::new(), String::new(), Vec::new());
    for (index, (name, content)) in sheets.iter().enumerate() {
        list += &format!(r#"<sheet name="{name}" sheetId="{index}" r:id="s{index}"/>"#);
        relations += &relation(
            &format!("s{index}"),
            "worksheet",
            &format!("worksheets/{index}.xml"),
        );
        parts.push((format!("xl/worksheets/{index}.xml"), content.clone()));
    }
    let root = relation("w", "officeDocument", "xl/workbook.xml");
    let workbook = format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{list}</sheets></workbook>"#);
    parts.push((
        "_rels/.rels".to_owned(),
        format!("<Relationships>{root}</Relationships>"),
    ));
    parts.push(("xl/workbook.xml".to_owned(), workbook));
    parts.push((
        "xl/_rels/workbook.xml.rels".to_owned(),
        format!("<Relationships>{relations}</Relationships>"),
    ));
    zip(&parts)
}

fn ods(table: &str, more_rows: &str) -> Vec<u8> {
    let cell = |text: &str| match text.parse::<f64>() {
        _ if text.is_empty() => "<table:table-cell/>".to_owned(),
        Ok(_) => format!(r#"<table:table-cell office:value-type="float" office:value="{text}"/>"#),
        Err(_) => format!(
            r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
        ),
    };
    let row = |line: &str| {
        format!(
            "<table:table-row>{}</table:table-row>",
            line.split(',').map(cell).collect::<String>()
        )
    };
    let rows: String = table.lines().map(row).collect();
    let parts = [
        (
            "mimetype",
            "application/vnd.oasis.opendocument.spreadsheet".to_owned(),
        ),
        ("META-INF/manifest.xml", "<manifest:manifest/>".to_owned()),
        (
            "content.xml",
            format!(r#"<table:table table:name="Map">{rows}{more_rows}</table:table>"#),
        ),
    ];
    zip(&parts.map(|(name, text)| (name.to_owned(), text)))
}

fn record(kind: u16, data: &[u8]) -> Vec<u8> {
    [
        &kind.to_le_bytes(),
        &(data.len() as u16).to_le_bytes(),
        data,
    ]
    .concat()
}

fn xls_cell((row, column, text): (usize, usize, &str)) -> Vec<u8> {
    let at = [
        (row as u16).to_le_bytes(),
        (column as u16).to_le_bytes(),
        [0, 0],
    ]
    .concat();
    match text.parse::<f64>() {
        Ok(number) => record(0x0203, &[&at[..], &number.to_le_bytes()].concat()),
        Err(_) => record(
            0x0204,
            &[&at[..], &[text.len() as u8, 0, 0], text.as_bytes()].concat(),
        ),
    }
}

fn xls(table: &str, more_records: Vec<u8>) -> Vec<u8> {
    const SHEET_OFFSET: u8 = 39;
    let begin = |part: u8| record(0x0809, &[&[0, 6, part][..], &[0; 13]].concat());
    let sheet = record(
        0x0085,
        &[SHEET_OFFSET, 0, 0, 0, 0, 0, 3, 0, b'M', b'a', b'p'],
    );
    let (cells, end) = (
        cells(table).flat_map(xls_cell).collect(),
        record(0x000A, &[]),
    );
    let stream = [
        begin(0x05),
        sheet,
        end.clone(),
        begin(0x10),
        cells,
        more_records,
        end,
    ]
    .concat();
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook")
        .unwrap()
        .write_all(&stream)
        .unwrap();
    file.into_inner().into_inner()
}

fn samples() -> [Vec<u8>; 3] {
    let padding = r#"<table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="1024"/></table:table-row>"#;
    [
        xlsx(&[("Map", xlsx_sheet(TABLE, "", ""))]),
        ods(TABLE, padding),
        xls(TABLE, Vec::new()),
    ]
}

#[test]
fn each_format_is_known_by_its_content() {
    for bytes in samples() {
        file("map.xls", bytes, &usual()).gives(&POINTS);
    }
}

#[test]
fn sheets_with_a_table_are_imported_unless_one_is_chosen() {
    let book = xlsx(&[
        ("Cover", xlsx_sheet("Revision,3", "", "")),
        ("Holding Registers", xlsx_sheet(TABLE, "", "")),
        ("Coils", xlsx_sheet("Address,Name\n0,Relay", "", "")),
    ]);
    let options = |sheets: &[&str]| Options {
        sheets: sheets.iter().map(|&name| name.to_owned()).collect(),
        table: None,
        ..usual()
    };
    file("map.xlsx", &book, &options(&[]))
        .gives(&[POINTS[0], POINTS[1], "relay: coils 0 bool"])
        .says("map.xlsx[Cover]: skipped");
    file("map.xlsx", &book, &options(&["coils"])).gives(&["relay: coils 0 bool"]);
    contains(
        &refusal("map.xlsx", &book, &options(&["Map"])),
        "only `Cover`, `Holding Registers`, `Coils`",
    );
}

#[test]
fn a_cell_merged_downwards_holds_for_each_row() {
    let merge = r#"<mergeCells><mergeCell ref="D2:D3"/></mergeCells>"#;
    file(
        "map.xlsx",
        xlsx(&[("Map", xlsx_sheet(TABLE, "", merge))]),
        &usual(),
    )
    .gives(&[POINTS[0], "torque: holding 17 u16 *0.3"]);
}

#[test]
fn a_scale_that_became_a_date_is_not_used() {
    let date = r#"<c r="D3" t="d"><v>2024-01-10</v></c>"#;
    file(
        "map.xlsx",
        xlsx(&[("Map", xlsx_sheet(TABLE, date, ""))]),
        &usual(),
    )
    .gives(&POINTS[..1])
    .says("row 3: `(a date)` is not a number");
}

#[test]
fn a_far_away_cell_is_refused_before_memory_is_set_aside() {
    let far_row = r#"<table:table-row table:number-rows-repeated="60000"><table:table-cell table:number-columns-repeated="200" office:value-type="float" office:value="1"/></table:table-row>"#;
    let books = [
        (
            xlsx(&[(
                "Map",
                xlsx_sheet(TABLE, r#"<c r="XFD1048576"><v>1</v></c>"#, ""),
            )]),
            "XFD1048576",
        ),
        (ods(TABLE, far_row), "GR60003"),
        (xls(TABLE, xls_cell((65535, 255, "1"))), "IV65536"),
    ];
    for (bytes, cell) in books {
        contains(
            &refusal("map.xls", bytes, &usual()),
            &format!("cell {cell} is past the limit"),
        );
    }
}

#[test]
fn a_workbook_that_unpacks_too_far_is_refused() {
    let [mut bytes, ..] = samples();
    let directory = bytes
        .windows(4)
        .position(|window| window == b"PK\x01\x02")
        .unwrap();
    const UNPACKED_SIZE: usize = 24;
    bytes[directory + UNPACKED_SIZE..][..4].copy_from_slice(&(65_u32 << 20).to_le_bytes());
    contains(
        &refusal("map.xlsx", bytes, &usual()),
        "unpacked, it is larger than the limit of 64 MiB",
    );
}

#[test]
fn damage_is_an_error() {
    for bytes in samples() {
        contains(
            &refusal("map.xls", &bytes[..bytes.len() / 2], &usual()),
            "not a readable workbook",
        );
        let refused = (8..bytes.len()).step_by(bytes.len() / 40).filter(|&at| {
            let mut damaged = bytes.clone();
            damaged[at] ^= 0xFF;
            attempt(&[("map.xls", &damaged)], &usual()).is_err()
        });
        assert!(refused.count() > 0);
    }
}

#[test]
fn a_shared_string_counts_for_each_cell_that_shows_it() {
    let header = [&[0; 8][..], &16_000_u16.to_le_bytes(), &[0]].concat();
    let strings = record(0x00FC, &[&header[..], &[b'a'; 8000]].concat());
    let more = record(0x003C, &[&[0][..], &[b'a'; 8000]].concat());
    let cell = |row: u16| record(0x00FD, &[&row.to_le_bytes()[..], &[0; 8]].concat());
    let records = [strings, more, (3..5000).flat_map(cell).collect()].concat();
    contains(
        &refusal("map.xls", xls(TABLE, records), &usual()),
        "limit of 64 MiB",
    );
}
