//! However a file is saved or typed, it gives the same model, or a message that names the cause.

use std::time::Duration;

use modbind_model::load::{Report, load_file, load_text};
use modbind_model::parse::{self, Value};

use crate::{HEAD, device, devices};

const TIDY: &str = include_str!("samples/tidy.yaml");
const AS_TYPED: &str = include_str!("samples/as_typed.yaml");

fn load_bytes(bytes: &[u8]) -> Report {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    load_file(file.path())
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn other_spellings_give_the_same_model() {
    assert_eq!(devices(AS_TYPED), devices(TIDY));
}

#[test]
fn other_ways_of_saving_give_the_same_model() {
    let marked = format!("\u{FEFF}{AS_TYPED}");
    let forms = [
        ("byte-order mark", marked.clone().into_bytes()),
        (
            "UTF-16 LE",
            utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        ),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(AS_TYPED, u16::to_le_bytes)),
        ("CRLF", AS_TYPED.replace('\n', "\r\n").into_bytes()),
        ("CR", AS_TYPED.replace('\n', "\r").into_bytes()),
        (
            "no-break spaces",
            AS_TYPED.replace(' ', "\u{A0}").into_bytes(),
        ),
        ("tabs after colons", TIDY.replace(": ", ":\t").into_bytes()),
        ("trailing spaces", TIDY.replace('\n', " \t\n").into_bytes()),
        ("no last line break", TIDY.trim_end().into()),
        ("closing dashes", format!("{TIDY}---\n").into_bytes()),
    ];
    for (form, bytes) in forms {
        let report = load_bytes(&bytes);
        assert!(
            report.diagnostics.is_empty(),
            "{form}: {}",
            report.diagnostics
        );
        assert_eq!(report.description.unwrap().devices, devices(TIDY), "{form}");
    }
}

#[test]
fn a_legacy_encoding_is_named_with_its_place() {
    for (text, byte) in [(&b"\xB0C"[..], "0xB0"), (b"\xCE\xC2\xB6\xC8", "0xCE")] {
        let diagnostics = load_bytes(&[b"format: 1\r\ntitle: ", text].concat()).diagnostics;
        let error = diagnostics.iter().next().unwrap();
        assert_eq!((error.line, error.column), (2, 8));
        assert!(
            error.message.contains(byte) && error.message.contains("GBK or Windows-1252"),
            "{diagnostics}"
        );
    }
}

#[test]
fn brackets_and_anchors_inside_text_are_text() {
    let signs = "[".repeat(40) + " &a &a it's";
    let block = format!("doc: |\n  {signs}\n\n  {signs}\n");
    let rest = format!(
        "title: see\n  {signs}\nvendor: \"\\\" {signs}\" # {signs}\nmanual: '{}'\n",
        signs.replace('\'', "''")
    );
    let device = device(&format!("{block}{rest}coils: {{ a: {{ address: 0 }} }}"));
    assert_eq!(device.doc, Some(format!("{signs}\n\n{signs}")));
    assert_eq!(device.title, Some(format!("see {signs}")));
    assert_eq!(device.manual, Some(signs));
}

#[test]
fn markers_that_could_be_one_number_get_a_warning() {
    let said = |kind: &str, markers: &str| {
        let point = format!("{{ address: 0, type: {kind}, missing: [{markers}] }}");
        let text = format!("{HEAD}protocol: {{ word_order: high_first }}\ninput: {{ a: {point} }}");
        load_text("acme.yaml", &text).diagnostics.to_string()
    };
    for (kind, markers) in [
        ("u16", "65,535"),
        ("i16", "-32,768"),
        ("i16", "3276,7"),
        ("f32", "-999,9"),
    ] {
        let warning = format!("warning: `{markers}` is read as two markers");
        assert!(said(kind, markers).starts_with(&warning), "{markers}");
    }
    for (kind, markers) in [
        ("u16", "65, 535"),
        ("u16", "0,65535"),
        ("u8", "254,255"),
        ("u16", "0x7F,0xFF"),
        ("f32", "nan,0"),
    ] {
        assert_eq!(said(kind, markers), "", "{markers}");
    }
}

#[test]
fn addresses_and_times_are_read_as_manuals_print_them() {
    for text in ["32", "0x20", "0X20", "H0020", "0020H", "20h", "0032"] {
        assert_eq!(parse::address(text), Ok(32), "{text}");
    }
    assert_eq!(parse::address("0B1H"), Ok(0xB1));
    for text in ["", "-1", "1e3", "1.0", "0x", "H", "0x+1", "1 000"] {
        assert!(parse::address(text).is_err(), "{text}");
    }
    for (text, micros) in [
        ("0", 0),
        ("750us", 750),
        ("1.75 ms", 1750),
        ("2s", 2_000_000),
        ("1.5min", 90_000_000),
    ] {
        assert_eq!(parse::duration(text), Ok(Duration::from_micros(micros)));
    }
    for text in ["5", "-1s", "61min", "0.1us", "s", "1m"] {
        assert!(parse::duration(text).is_err(), "{text}");
    }
}

#[test]
fn the_files_of_other_programs_keep_their_tags_and_their_last_key() {
    let text = "port: 1\nhost: !secret address\nport: 0502\n";
    let tree = parse::read_yaml("other.yaml", text).unwrap();
    assert_eq!(&text[tree.get("port").unwrap().place.bytes()], "0502");
    let Value::Tagged(tagged) = &tree.get("host").unwrap().value else {
        panic!("the tag was lost");
    };
    assert_eq!((&*tagged.0, tagged.1.text()), ("secret", Some("address")));
}
