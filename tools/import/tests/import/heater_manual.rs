//! Makes docs/heater-manual.pdf, the manual of an invented heater.

use modbind_import::Options;

use crate::pdf_writer::{Lines, Page, pdf};
use crate::support::file;

const WIDTHS: [usize; 6] = [58, 104, 46, 44, 48, 183];
const HEADER: &str = "Address\n(0-based)|Name|Type|Access|Unit|Description";

fn manual() -> Vec<u8> {
    let first = Page::new()
        .heading(20, "ACME H2 room heater")
        .text("Modbus manual, revision 1. This heater is invented, as an example for modbind.")
        .heading(14, "1 Connection")
        .text(
            "The H2 is a Modbus RTU server on RS-485. Connect A and B to terminals 5 and 6.\n\
             It answers functions 03, 04, 06 and 16. Addresses are given as they are sent.",
        )
        .table(Lines::Grid, &[162, 120], &["Setting|From the factory", "Baud rate|19200", "Parity|Even", "Stop bits|1", "Unit id|1"])
        .heading(14, "2 Holding registers")
        .text("The heater keeps these settings while it has no power.")
        .table(
            Lines::Grid,
            &WIDTHS,
            &[
                HEADER,
                "0|Setpoint|INT16|R/W|0.1 °C|The room temperature to keep.\nRange: 5.0 to 35.0 °C\nDefault: 21.0",
                "1|Mode|UINT16|R/W||0: Off\n1: Heat\n2: Eco",
                "2|Fan speed|UINT16|R/W|%|Range: 20 to 100\nDefault: 60",
                "3|Reserved||||",
                "4|Boost time|UINT16|R/W|min|How long it heats at full power.\nRange: 0 to 120",
            ],
        );
    let second = Page::new()
        .heading(14, "3 Input registers")
        .text("The heater measures these once a second.")
        .table(
            Lines::Grid,
            &WIDTHS,
            &[
                HEADER,
                "0|Temperature|INT16|R|0.1 °C|The temperature of the room.",
                "1|Power|UINT16|R|W|The power that the heater draws.",
                "2|Energy, high word|UINT16|R|0.1 kWh|The energy used since it was made.",
                "3|Energy, low word|UINT16|R|0.1 kWh|",
                "4|Faults|UINT16|R||Bit 0: Overheated\nBit 1: Sensor open\nBit 2: Fan blocked",
            ],
        )
        .text(
            "Example: the request 01 04 00 00 00 01 31 CA reads the temperature.\n\
 The reply 01 04 02 00 D7 F9 6E means 21.5 °C.",
        )
        .heading(14, "4 Exceptions")
        .table(
            Lines::Grid,
            &[58, 224],
            &[
                "Code|Meaning",
                "01|The heater does not have that function.",
                "02|It has no register there.",
                "03|The value is out of range.",
            ],
        );
    let mut pages = [first, second];
    for (number, page) in (1..).zip(&mut pages) {
        page.print(
            56,
            40,
            false,
            8,
            &format!("ACME H2 Modbus manual, page {number} of 2"),
        );
    }
    pdf(&pages, "")
}

#[test]
fn the_heaters_manual_is_as_made_here_and_imports_with_no_question() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/heater-manual.pdf");
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        std::fs::write(path, manual()).unwrap();
    }
    assert!(
        std::fs::read(path).unwrap() == manual(),
        "INSTA_UPDATE=always writes it anew"
    );
    let outcome = file("heater-manual.pdf", manual(), &Options::default()).gives(&[
        "setpoint: holding 0 i16 rw *0.1 °C 5..35",
        "mode: holding 1 u16 rw 0=off 1=heat 2=eco",
        "fan_speed: holding 2 u16 rw % 20..100",
        "boost_time: holding 4 u16 rw min 0..120",
        "temperature: input 0 i16 *0.1 °C",
        "power: input 1 u16 W",
        "energy: input 2 u32 *0.1 kWh",
        "faults: input 4 u16 <overheated 0+1> <sensor_open 1+1> <fan_blocked 2+1>",
    ]);
    let outcome = outcome
        .writes("default: 60, label: Fan speed }")
        .writes("doc: The room temperature to keep.\n");
    assert_eq!(outcome.tally.in_doubt + outcome.tally.refused, 0);
}
