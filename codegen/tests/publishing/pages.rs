//! What a device's page says. CRCs are from a separate bit-by-bit implementation.

use crate::EVERY_FEATURE;
use crate::rendered::{Site, assert_has, svg_texts};

#[track_caller]
fn assert_shows(site: &Site, anchor: &str, wanted: &[&str]) {
    assert_has(&site.at("acme.md", anchor), wanted);
}

#[test]
fn a_point_has_its_addresses_meaning_frames_and_rust() {
    let site = Site::of(EVERY_FEATURE);
    assert_shows(
        &site,
        "point-setpoint",
        &[
            "setpoint · 设定值",
            "Address: holding 1 (0x0001), PLC 40002",
            "Access: read and write",
            "Scale: raw × 0.1 °C",
            "Default: -1.5 °C (raw -15)",
            "// 01 03 00 01 00 01 D5 CA\n",
            "device.setpoint().read()",
            "// 01 06 00 01 FF F1 58 7E\n",
            "device.setpoint().write(",
            "Erratum in example 1. The manual drops the sign.",
        ],
    );
    assert_shows(&site, "point-mode", &["2 | eco 节能 | Saves power."]);
    assert_shows(&site, "point-fan", &["Range: 1 to 3400 rpm", "-1 | auto"]);
    assert_shows(
        &site,
        "point-third",
        &["raw × 1/3 − 40", "No value: raw 0xFFFF", "holding 4101"],
    );
    assert_shows(
        &site,
        "point-flow",
        &["f32, high word first, low byte first", "NaN"],
    );
    assert_shows(
        &site,
        "point-total",
        &["at most 9007199254740993", "PLC 30002 to 30005"],
    );
    assert_shows(&site, "point-clock", &["BCD"]);
    assert_shows(
        &site,
        "point-events",
        &["PLC 310001", "Reading clears it", "exception 02"],
    );
    assert_shows(
        &site,
        "point-limit",
        &[
            "Written at: holding 32",
            "01 10 00 20 00 01 02",
            "alone for 2 s",
        ],
    );
    assert_shows(
        &site,
        "point-relay",
        &["PLC 00009 to 00010", "relay[1] to relay[2]"],
    );
}

#[test]
fn only_what_the_access_allows_is_shown() {
    let site = Site::of(EVERY_FEATURE);
    assert!(!site.at("acme.md", "point-key").contains(".read("));
    assert!(!site.at("acme.md", "point-door").contains(".write("));
}

#[test]
fn a_special_default_is_not_offered_as_a_write() {
    let site = Site::of(
        "{ format: 1, name: acme, holding: { id:
           { address: 0, type: i16, access: rw, special: { -1: off }, default: off } } }",
    );
    assert_shows(
        &site,
        "point-id",
        &["off (raw -1)", "01 06 00 00 00 01 48 0A"],
    );
}

#[test]
fn blocks_and_groups_show_their_members() {
    let site = Site::of(EVERY_FEATURE);
    assert_shows(
        &site,
        "block-channel",
        &[
            "One amplifier.",
            "2 times, numbered 1 to 2, 16 addresses apart",
        ],
    );
    assert_shows(
        &site,
        "point-channel-tap",
        &[
            "channel[1].tap[0] to channel[2].tap[2]",
            "strides of 16 and 1",
        ],
    );
    assert_shows(
        &site,
        "point-channel-gain",
        &[
            "power of channel.exponent",
            "01 03 01 00 00 02",
            "// 01 03 01 01 00 01 D4 36 (read channel[1].exponent)\n// 01 06 01 00 00 01 49 F6 (if channel[1].exponent holds 0)",
        ],
    );
    assert_shows(
        &site,
        "group-status",
        &[
            "faults, total, channel[2], relay[1]",
            "01 04 00 00 00 05",
            "01 03 01 10 00 05",
        ],
    );
}

#[test]
fn commands_and_programs_have_operands_and_frames() {
    let site = Site::of(EVERY_FEATURE);
    assert_shows(
        &site,
        "command-save",
        &["01 41 C0 10", "alone for 5 s", "device.save()"],
    );
    assert_shows(
        &site,
        "command-read_log",
        &["always 2", "default 7", "1 jam", "01 44 02 00 07 ED 32"],
    );
    assert_shows(
        &site,
        "command-stop",
        &["00 01 to holding 16", "01 06 00 10 00 01 49 CF"],
    );
    assert_shows(&site, "command-rest", &["Writes: off (raw 0) to mode"]);
    assert_shows(
        &site,
        "program-motion",
        &[
            "holding 1024 to 1087",
            "call save, then check that clock is 0",
            "then: u8, a line",
            "01 10 04 00 00 03 06 00 41",
            "01 10 04 03 00 01 02 00 64 E2 48 (end)",
        ],
    );
}

#[test]
fn the_link_the_map_and_the_examples_are_there() {
    let site = Site::of(EVERY_FEATURE);
    assert_shows(
        &site,
        "section-connecting",
        &["9600 8E1", "late reply: 1.5 s", "16 registers or 2000 bits"],
    );
    assert_shows(
        &site,
        "section-overview",
        &[
            "8–9 0x0008 | relay | rw | bool × 2",
            "mode | rw | u16 | off, eco | eco |",
            "boost in large | rw | bool",
        ],
    );
    assert_shows(
        &site,
        "section-address-map",
        &["reads as input 0 to 15", "is written by stop"],
    );
    assert_shows(
        &site,
        "section-exception-codes",
        &["0x0C | too fast 太快 | Slow down."],
    );
    assert_shows(
        &site,
        "example-2",
        &["Read through the mirror faults", "(CRC computed)"],
    );
    assert_shows(
        &site,
        "example-3",
        &["with index = 3, which gives code = jam"],
    );
    site.assert_links_hold();
}

#[test]
fn notes_stand_at_what_they_concern_and_in_one_list() {
    let site = Site::of(EVERY_FEATURE);
    for anchor in ["point-mode", "command-save"] {
        assert_shows(&site, anchor, &["Erratum. The manual swaps two codes."]);
    }
    assert!(!site.at("acme.md", "point-fan").contains("Erratum"));
    assert_shows(
        &site,
        "program-motion",
        &["Assumption. Lines count from 0."],
    );
    assert_shows(
        &site,
        "section-errata",
        &[
            "mode, save: The manual swaps",
            "In example 1: The manual drops the sign.",
            "reaches 90. Only in large.",
        ],
    );
}

#[test]
fn variants_repeat_only_what_differs() {
    let site = Site::of(EVERY_FEATURE);
    let setpoint = site.at("acme.md", "point-setpoint");
    assert_has(
        &setpoint,
        &["Range in small: -20.5 to 35 °C\nRange in large: -20.5 to 90 °C"],
    );
    assert_eq!(setpoint.matches("Address").count(), 1);
    assert_shows(&site, "point-boost", &["Only in large."]);
    assert_shows(
        &site,
        "section-connecting",
        &["timeout in small: 1 s", "timeout in large: 2 s"],
    );
    assert!(!site.at("acme.md", "point-mode").contains("large"));
}

#[test]
fn a_tcp_device_has_tcp_frames_and_a_moving_map_says_so() {
    let site = Site::of(
        "{ format: 1, name: acme, link: { tcp_port: 502, unit_id: 3 }, protocol: { base: 256 },
           holding: { a: { address: 2, type: u16 } } }",
    );
    assert_shows(&site, "point-a", &["00 01 00 00 00 06 03 03 01 02 00 01\n"]);
    assert_shows(&site, "section-connecting", &["a base of 256"]);
}

#[test]
fn a_diagram_puts_each_field_under_its_bits() {
    let site = Site::of(EVERY_FEATURE);
    assert_shows(
        &site,
        "point-line",
        &[
            "23-12 | trim | signed raw × 0.5 mV",
            "Clears itself.",
            "Writing 1 clears it.",
        ],
    );
    let svg = &site.0["diagrams/acme/point-line.svg"];
    let document = roxmltree::Document::parse(svg).unwrap();
    let places = |words: &str| -> Vec<u32> {
        let texts = document
            .descendants()
            .filter(|n| n.is_element() && n.text() == Some(words));
        texts
            .map(|node| node.attribute("x").unwrap().parse().unwrap())
            .collect()
    };
    let between = |high: &str, low: &str| (places(high)[0] + places(low)[0]) / 2;
    assert_eq!(places("trim"), [between("23", "16"), between("15", "12")]);
    assert_eq!(places("baud"), [between("7", "4")]);
    assert_eq!(places("tripped"), places("0"));
}

#[test]
fn every_diagram_has_a_background_of_its_own() {
    let site = Site::of(EVERY_FEATURE);
    assert!(site.files(".svg").count() >= 6);
    for (path, svg) in site.files(".svg") {
        let document = roxmltree::Document::parse(svg).unwrap();
        let root = document.root_element();
        let paper = root.first_element_child().unwrap();
        for side in ["width", "height"] {
            assert_eq!(paper.attribute(side), root.attribute(side), "{path}");
        }
        assert_eq!(paper.attribute("fill"), Some("#f6f8fa"));
    }
}

#[test]
fn the_map_leaves_out_gaps_and_long_even_stretches() {
    let site = Site::of(
        "{ format: 1, name: acme, input: { a: { address: 5, type: u32, word_order: low_first },
           b: { address: 1000, type: u16, count: 5000 } } }",
    );
    let texts = svg_texts(&site.0["diagrams/acme/map-input.svg"]).join(" ");
    assert_has(
        &texts,
        &[
            "registers 5 6 1000 1001",
            "1009 and so on, up to 5990",
            "5999 read",
        ],
    );
}
