//! Backups, and restoring them.

use modbind_client::{Backup, Device, ErrorKind, Outcome};
use proptest::prelude::*;

use crate::bank::{Bank, device};

const HEATER: &str = r#"protocol: { word_order: high_first }
holding:
  baud: { address: 0, type: u16, access: rw, role: line_setting, enum: { 0: b4800, 1: b9600 } }
  unit_id: { address: 1, type: u16, access: rw, role: unit_id, min: 1, max: 247 }
  setpoint: { address: 2, type: i16, scale: 0.1, unit: °C, access: rw, max: 35, label: "Soll\nwert" }
  mode: { address: 3, type: u16, access: rw, enum: { 0: "off", 2: eco } }
  line:
    address: 4
    type: u16
    access: rw
    fields: { speed: { bits: 15-12, enum: { 0: slow, 1: fast } }, echo: { bit: 1 }, restart: { bit: 8, self_clearing: true } }
  gain: { address: 5, type: f32, access: rw }
  tag: { address: 7, type: string, words: 2, access: rw }
  reset: { address: 9, type: bool, access: rw, self_clearing: true }
  events: { address: 10, type: u16, access: rw, read_clears: true }
  state: { address: 11, type: u16 }
  curve: { address: 12, type: u16, count: 2, access: rw }
groups:
  settings: [baud, unit_id, setpoint, mode, line, gain, tag, reset, state, curve]"#;

const CONTENT: &str = "0001 0001 00D7 0007 11A6 4366 3333 4142 0058 0001 0003 0009 0001 0002";

const FILE: &str = r#"# Settings for `modbind restore`. Values may be edited, and lines removed.
backup_format: 1
device: test
values:
  baud: b9600
  unit_id: 1
  setpoint: 21.5  # °C, Soll wert
  mode: 7
  line: { speed: fast, echo: true }
  gain: 230.2
  tag: AB
  curve[0]: 1
  curve[1]: 2
# The bytes that the device held, where a value above does not tell them all or is undocumented.
# They are restored unless that value is edited.
as_read:
  mode: "00 07"
  line: "10 A6"
  tag: "41 42 00 58"
"#;

fn heater() -> (Device, Bank) {
    let (heater, bank) = device(HEATER);
    bank.set(0, CONTENT);
    (heater, bank)
}

#[track_caller]
fn edited(old: &str, new: &str) -> Backup {
    assert!(FILE.contains(old));
    Backup::from_yaml(&FILE.replacen(old, new, 1)).unwrap()
}

#[test]
fn a_backup_holds_settings_and_never_a_trigger() {
    let (heater, bank) = heater();
    let backup = heater.backup(&["settings", "mode"]).unwrap();
    assert_eq!(backup.to_yaml(), FILE);
    assert_eq!(
        Vec::from_iter(backup.left_out().map(|(name, _)| name)),
        ["reset", "state"]
    );
    assert_eq!(heater.backup_all().unwrap().to_yaml(), FILE);
    assert!(bank.writes().is_empty());
    for name in ["reset", "events", "state", "line.echo"] {
        assert_eq!(heater.backup(&["mode", name]).unwrap_err().subject(), name);
    }
    assert!(bank.requests().is_empty());
}

#[test]
fn an_overlay_does_not_bring_a_trigger_into_a_backup() {
    let (drive, bank) = device(
        "holding:
  speed: { address: 0, type: u16, access: rw }
  start: { address: 1, type: bool, access: rw, self_clearing: true }
  parameter: { address: 0, type: u16, count: 2, access: rw, overlay: true }",
    );
    bank.set(0, "0005 0001");
    let backup = drive.backup(&["speed", "parameter"]).unwrap();
    assert_eq!(Vec::from_iter(backup.names()), ["speed", "parameter[0]"]);
    bank.set(0, "0000 0000");
    drive.restore(&backup).unwrap();
    for (line, cause) in [
        ("parameter[1]: 1", "a trigger"),
        ("parameter[0]: 6", "a value too"),
    ] {
        let file = backup.to_yaml().replace("parameter[0]: 5", line);
        let error = drive
            .restore(&Backup::from_yaml(&file).unwrap())
            .unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    assert_eq!(bank.writes(), ["06 00 00 00 05"]);
}

#[test]
fn settings_on_pages_are_restored_and_their_selector_is_not() {
    let (timer, bank) = device(
        "holding:
  page: { address: 0, type: u16, access: rw }
  day: { address: 1, type: u16, access: rw, before_read: &day [{ write: page, value: 0 }], before_write: *day }
  night: { address: 1, type: u16, access: rw, before_read: &night [{ write: page, value: 1 }], before_write: *night }",
    );
    // The content of each page is kept at 100 and 101.
    bank.set(100, "0007 0008").on_write(|state, address, word| {
        let place = 100 + state.registers[&0];
        match address {
            0 => state.registers.insert(1, state.registers[&place]),
            _ => state.registers.insert(place, word),
        };
    });
    let backup = timer.backup_all().unwrap();
    assert_eq!(Vec::from_iter(backup.names()), ["day", "night"]);
    bank.set(100, "0000 0000");
    timer.restore(&backup).unwrap();
    let registers = bank.state().registers.clone();
    assert_eq!((registers[&100], registers[&101]), (7, 8));
}

#[test]
fn only_what_differs_is_written_and_it_comes_back_exactly() {
    let (heater, bank) = heater();
    let backup = Backup::from_yaml(FILE).unwrap();
    assert!(heater.restore(&backup).unwrap().written.is_empty());
    assert!(bank.writes().is_empty());
    bank.set(3, "0000 0100").set(8, "0000").set(13, "0000");
    let differences = heater.compare(&backup).unwrap();
    assert!(bank.writes().is_empty());
    assert_eq!(differences[0].to_string(), "mode: off -> 7 (undocumented)");
    assert_eq!(
        differences[2].to_string(),
        r#"tag: "AB" (41 42 00 00) -> "AB" (41 42 00 58)"#
    );
    assert_eq!(heater.restore(&backup).unwrap().written, differences);
    let writes = [
        "10 00 03 00 02 04 00 07 10 A6",
        "10 00 07 00 02 04 41 42 00 58",
        "06 00 0D 00 02",
    ];
    assert_eq!(bank.writes(), writes);
}

#[test]
fn an_edited_value_wins_and_keeps_the_undescribed_bits() {
    for (old, new, write) in [
        ("setpoint: 21.5", "setpoint: -1.5", "06 00 02 FF F1"),
        ("mode: 7", "mode: eco", "06 00 03 00 02"),
        ("echo: true", "echo: false", "06 00 04 10 A4"),
        ("tag: AB", "tag: C", "10 00 07 00 02 04 43 00 00 00"),
        (
            "gain: 230.2",
            "gain: 230.20001",
            "10 00 05 00 02 04 43 66 33 34",
        ),
    ] {
        let (heater, bank) = heater();
        heater.restore(&edited(old, new)).unwrap();
        assert_eq!(bank.writes(), [write]);
    }
}

#[test]
fn a_wrong_file_is_refused_before_anything_is_sent() {
    let (heater, bank) = heater();
    for (old, new, cause) in [
        (
            "device: test",
            "device: pump",
            "is of `pump`, not of `test`",
        ),
        (
            "device: test",
            "device: test\nvariant: large",
            "variant `large`",
        ),
        (
            "setpoint: 21.5",
            "setpoint: 35.1",
            "backup:7: setpoint: 35.1 °C is out of range",
        ),
        (
            "setpoint: 21.5",
            "setpont: 21.5",
            "did you mean `setpoint`?",
        ),
        ("setpoint: 21.5", "setpoint: null", "setpoint"),
        ("mode: 7", "mode: 8", "not a documented value"),
        ("mode: 7", "reset: true", "starts an action"),
        ("mode: 7", "state: 1", "read-only"),
        ("mode: 7", "curve.0: 1", "gives holding 12 a value too"),
        (
            "echo: true",
            "echo: true, restart: true",
            "starts an action",
        ),
        ("\"10 A6\"", "\"11 A6\"", "starts an action"),
        (", echo: true", "", "give every field"),
        ("\"00 07\"", "\"07\"", "needs 2 bytes"),
    ] {
        let error = heater.restore(&edited(old, new)).unwrap_err();
        assert!(error.to_string().contains(cause), "{new}: {error}");
    }
    assert!(bank.requests().is_empty());
}

#[test]
fn a_file_that_is_no_backup_says_so_with_its_line() {
    for (old, new, cause) in [
        ("backup_format: 1", "format: 1", "no backup"),
        (
            "backup_format: 1",
            "backup_format: 2",
            "backup:2: this release reads only",
        ),
        ("values:", "valeus:", "backup:4: unknown key `valeus`"),
        ("mode: 7", "setpoint: 7", "backup:8:"),
        ("mode: 7", "mode:", "backup:8: expected a value"),
        ("\"00 07\"", "\"0g\"", "backup:17: `0g` is not hex"),
    ] {
        let error = Backup::from_yaml(&FILE.replacen(old, new, 1)).unwrap_err();
        assert_eq!(*error.kind(), ErrorKind::Backup);
        assert!(error.to_string().contains(cause), "{new}: {error}");
    }
}

#[test]
fn a_value_that_may_not_be_written_is_named_and_can_be_skipped() {
    let (heater, bank) = heater();
    bank.set(2, "0190");
    let mut backup = heater.backup_all().unwrap();
    heater.restore(&backup).unwrap();
    bank.set(2, "00D7 0000");
    let error = heater.restore(&backup).unwrap_err();
    assert_eq!(
        (error.subject(), error.outcome()),
        ("setpoint", Outcome::NotSent)
    );
    assert!(bank.writes().is_empty() && backup.skip("set").is_err());
    backup.skip("setpoint").unwrap();
    heater.restore(&backup).unwrap();
    assert_eq!(bank.writes(), ["06 00 03 00 07"]);
}

#[test]
fn a_value_that_the_device_does_not_keep_is_an_error() {
    let (heater, bank) = heater();
    bank.on_write(|state, _, _| _ = state.registers.insert(2, 200));
    bank.set(0, "0000").set(2, "0000");
    let error = heater
        .restore(&Backup::from_yaml(FILE).unwrap())
        .unwrap_err();
    assert_eq!(
        (error.kind(), error.outcome()),
        (&ErrorKind::Reply, Outcome::Partial)
    );
    assert!(
        error
            .to_string()
            .contains("reads back as 20.0 °C, not 21.5 °C"),
        "{error}"
    );
    assert_eq!(bank.writes(), ["06 00 02 00 D7"]);
}

#[test]
fn the_unit_id_and_the_line_come_last_and_are_verified_where_they_can_be() {
    for (moves, falls_silent) in [(true, true), (true, false), (false, false)] {
        let (heater, bank) = heater();
        bank.set(0, "0000").set(13, "0000");
        bank.on_write(move |state, address, word| match address {
            1 if moves => state.unit = word as u8,
            0 if falls_silent => state.unit = 0,
            _ => {}
        });
        let restored = heater.restore(&edited("unit_id: 1", "unit_id: 9")).unwrap();
        let baud = if moves {
            "9: 06 00 00 00 01"
        } else {
            "06 00 00 00 01"
        };
        assert_eq!(bank.writes(), ["06 00 0D 00 02", "06 00 01 00 09", baud]);
        assert_eq!(restored.unit_id, if moves { 9 } else { 1 });
        assert_eq!(
            restored.unverified,
            Vec::from_iter(falls_silent.then_some("baud"))
        );
    }
}

#[test]
fn a_scaled_value_is_restored_by_its_value() {
    let (supply, bank) = device(
        "holding:
  limit: { address: 0, type: i16, access: rw, scale_register: exponent }
  exponent: { address: 1, type: i16, access: rw }",
    );
    bank.set(0, "0096 FFFF");
    let (both, alone) = (
        supply.backup_all().unwrap(),
        supply.backup(&["limit"]).unwrap(),
    );
    bank.set(0, "0001 0000");
    supply.restore(&alone).unwrap();
    assert_eq!(bank.writes(), ["06 00 00 00 0F"]);
    supply.restore(&both).unwrap();
    let registers = bank.state().registers.clone();
    assert_eq!((registers[&0], registers[&1]), (150, 0xFFFF));
}

#[test]
fn a_device_of_another_variant_is_not_written() {
    let (supply, bank) = device(
        "holding: { model: { address: 0, type: u16 }, limit: { address: 1, type: u16, access: rw } }
variants: { small: { identified_by: { model: [1] } }, large: { identified_by: { model: [2] } } }",
    );
    bank.set(0, "0001 0005");
    let backup = supply.backup_all().unwrap();
    bank.set(0, "0002 0000");
    assert_eq!(*supply.backup_all().unwrap_err().kind(), ErrorKind::Backup);
    assert!(
        supply
            .restore(&backup)
            .unwrap_err()
            .to_string()
            .contains("`large`")
    );
    assert!(bank.writes().is_empty());
}

#[test]
fn saving_replaces_a_file_or_leaves_it() {
    let (folder, backup) = (
        tempfile::tempdir().unwrap(),
        heater().0.backup_all().unwrap(),
    );
    let path = folder.path().join("settings.yaml");
    std::fs::write(&path, "old").unwrap();
    backup.save(&path).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), FILE);
    assert!(backup.save(folder.path()).is_err() && backup.save(path.join("below")).is_err());
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    assert_eq!(Backup::load(&path).unwrap().names().count(), 9);
}

const EVERY_KIND: &str = "protocol: { word_order: low_first }
holding:
  single: { address: 0, type: f32, access: rw, scale: 0.1 }
  half: { address: 2, type: f16, access: rw }
  code: { address: 3, type: f32, access: rw, enum: { 0: none, 2: two } }
  text: { address: 5, type: string, words: 2, access: rw }
  wide: { address: 7, type: bytes, words: 5, access: rw, flags: { 0: first, 79: last } }
  flags: { address: 12, type: u16, access: rw, flags: { 0: 'null', 3: 'a: b' } }
  fields: { address: 13, type: u16, access: rw, fields: { low: { bits: 3-0, enum: { 0: 'no', 1: { name: one, also: [2] } } } } }
  state: { address: 14, type: bool, access: rw }
  byte: { address: 15, type: i8, access: rw }
  signed: { address: 16, type: i16, access: rw, encoding: sign_magnitude, scale: 1/3 }
  double: { address: 17, type: f64, access: rw }
  spread: { address: 21, type: string, words: 2, access: rw, chars_per_word: 1 }";

proptest! {
    #![proptest_config(ProptestConfig::with_cases(128))]

    #[test]
    fn any_content_comes_back_exactly(
        words in prop::collection::vec(prop_oneof![any::<u16>(), 0..4_u16, Just(0x8000), Just(0xFFFF)], 23),
    ) {
        let (device, bank) = device(EVERY_KIND);
        let mut words = words;
        // Only its low byte can be read as a character.
        words[21..].iter_mut().for_each(|word| *word &= 0xFF);
        bank.state().registers.extend((0..).zip(words.iter().copied()));
        let file = device.backup_all().unwrap().to_yaml();
        bank.set(0, &"5A5A".repeat(21)).set(21, "005A 005A");
        device.restore(&Backup::from_yaml(&file).unwrap()).unwrap();
        let restored: Vec<_> = (0..23).map(|address| bank.state().registers[&address]).collect();
        prop_assert_eq!(restored, words, "{}", file);
    }
}
