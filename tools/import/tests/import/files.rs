//! Text files as people and programs save them.

use encoding_rs::{GBK, WINDOWS_1251, WINDOWS_1252};
use modbind_import::Options;

use crate::support::{attempt, contains, csv, file, refusal, usual};

const CLEAN: &str = "Address,Name,Type,Unit\n0,Température,s16,°C\n1,Flow,u16,l/h\n";

#[test]
fn every_ordinary_form_gives_the_same_description() {
    let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("{mark}{CLEAN}")
            .encode_utf16()
            .flat_map(order)
            .collect()
    };
    let forms = [
        format!("\u{FEFF}{CLEAN}").into_bytes(),
        utf16("\u{FEFF}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        WINDOWS_1252.encode(CLEAN).0.into_owned(),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.replace('\n', ",,,\n\n").into_bytes(),
        CLEAN.replace(',', ";").into_bytes(),
        CLEAN.replace(',', "\t").into_bytes(),
        CLEAN
            .replace(',', " , ")
            .replace("Flow", "\"Flow\"")
            .into_bytes(),
        format!("sep=:\n{}", CLEAN.replace(',', ":")).into_bytes(),
        CLEAN
            .replace(',', "|")
            .replacen('\n', "\n--|:-:|--|--\n", 1)
            .into_bytes(),
    ];
    let expected = csv(CLEAN)
        .gives(&["temperature: holding 0 i16 °C", "flow: holding 1 u16 l/h"])
        .yaml;
    for (index, form) in forms.iter().enumerate() {
        assert_eq!(
            file("map.csv", form, &usual()).yaml,
            expected,
            "form {index}"
        );
    }
}

#[test]
fn a_legacy_encoding_is_detected_or_named() {
    file("map.csv", GBK.encode("地址,名称\n0,电压\n").0, &usual())
        .gives(&["电压: holding 0 u16"])
        .says("read as gb18030");
    let cyrillic = WINDOWS_1251.encode("Address,Name\n0,Ток\n1,Частота\n").0;
    file("map.csv", &cyrillic, &usual())
        .says("read as windows-1251")
        .says("--encoding");
    file(
        "map.csv",
        &cyrillic,
        &Options {
            encoding: Some("cp1251".to_owned()),
            ..usual()
        },
    )
    .gives(&["ток: holding 0 u16", "частота: holding 1 u16"]);
}

#[test]
fn rows_are_numbered_by_the_line_they_start_on() {
    csv("Title\n\nAddress,Name\n0,\"two\nlines\"\n\n0,b\n").says("row 7: it overlaps row 4");
}

#[test]
fn what_is_no_table_is_refused_with_its_cause() {
    let cases: [(&[u8], &str); 7] = [
        (b"", "it is empty"),
        (b"%PDF-1.7", "not a readable PDF"),
        (b"<html><table>", "no table is found"),
        (b"\x89PNG\r\n", "it seems to be a picture"),
        (b"Dear customer.\nThank you.\n", "it seems to be plain text"),
        (b"\x7fELF\x02\0\0\0\x01\x02\x03", "neither text nor"),
        (
            b"Address,Name\n0,\"a\n1,b\n2,c\n",
            "row 2: a quote is not closed",
        ),
    ];
    for (bytes, cause) in cases {
        contains(&refusal("map.csv", bytes, &usual()), cause);
    }
}

#[test]
fn any_other_file_is_told_what_it_seems_to_be() {
    for (name, text, what) in [
        ("a.yaml", "format: 1\nname: a\n", "a modbind description"),
        (
            "a.yaml",
            "esphome:\n  name: a\n",
            "ESPHome YAML with no `modbus_controller`",
        ),
        ("a.yaml", "services: {}\n", "it is YAML, but"),
        ("a.conf", "[[inputs.cpu]]\n", "TOML or INI"),
        ("a.xml", "<?xml version='1.0'?><map/>", "XML"),
        (
            "a.json",
            "{\"registers\": []}",
            "the only JSON that is read",
        ),
        ("a.py", "REGISTERS = {}\n", "a program's source"),
        ("a.doc", "{\\rtf1", "an RTF document"),
        ("a.pdf", "404 Not Found", "no PDF"),
    ] {
        contains(&refusal(name, text, &usual()), what);
    }
}

#[test]
fn sizes_are_limited() {
    contains(
        &refusal("map.csv", vec![b'a'; (8 << 20) + 1], &usual()),
        "limit of 8 MiB",
    );
    let low = format!("{CLEAN}{}9,x\n", "\n".repeat(70_000));
    contains(
        &refusal("map.csv", low, &usual()),
        "cell A70004 is past the limit of 70000 rows",
    );
    let wide = format!("{CLEAN}9{}x\n", ",".repeat(300));
    contains(&refusal("map.csv", wide, &usual()), "256 columns");
    let long = format!("{CLEAN}9,{}\n", "x".repeat(32_768));
    contains(
        &refusal("map.csv", long, &usual()),
        "cell B4 is longer than",
    );
}

#[test]
fn several_tables_make_one_device_but_kinds_do_not_mix() {
    let second = ("b.csv", &b"Address,Name\n1,x\n2,y\n"[..]);
    attempt(&[("a.csv", CLEAN.as_bytes()), second], &usual())
        .unwrap()
        .says("it overlaps a.csv: row 3");
    let mixed = attempt(&[second, ("m.json", b"{}")], &usual());
    contains(&mixed.err().unwrap(), "import each kind on its own");
}

#[test]
fn a_lone_sign_or_a_declaration_tells_the_encoding() {
    file(
        "map.csv",
        GBK.encode("Address,Name,Unit\n0,a,℃\n").0,
        &usual(),
    )
    .gives(&["a: holding 0 u16 °C"]);
    let page = "<html><meta charset=windows-1251><table><tr><td>Address<td>Name<tr><td>0<td>Я";
    file("map.html", WINDOWS_1251.encode(page).0, &usual()).gives(&["я: holding 0 u16"]);
}
