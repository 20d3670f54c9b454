//! Loading a description, listing its points, and finding its variant.

use modbind_client::{Description, ErrorKind, Exact, Point};

use crate::bank::{describe, device};

#[test]
fn a_mistake_is_shown_at_its_place() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("meter.yaml");
    assert_eq!(
        *Description::load(&path).unwrap_err().kind(),
        ErrorKind::Description
    );
    std::fs::write(
        &path,
        "format: 1\nname: meter\ninput:\n  a: { address: 0, type: u61 }",
    )
    .unwrap();
    let error = Description::load(&path).unwrap_err().to_string();
    assert!(error.contains("meter.yaml:4:"), "{error}");
}

#[test]
fn points_are_listed_with_what_a_form_needs() {
    let description = describe(
        "holding:
  setpoint: { address: 0, type: i16, scale: 0.5, unit: °C, access: rw, max: 35, label: Sollwert }
  mode: { address: 1, type: u16, access: w, enum: { 0: off, 1: heat } }
  line: { address: 2, type: u16, count: 2, fields: { baud: { bits: 3-0, enum: { 1: b9600 } } } }
  faults: { address: 4, type: u16, read_clears: true, flags: { 0: hot } }
derived: { kelvin: { formula: setpoint + 273.15, unit: K } }",
    );
    let points = description.points();
    let names: Vec<_> = points.iter().map(Point::name).collect();
    assert_eq!(
        names,
        ["setpoint", "mode", "line[0]", "line[1]", "faults", "kelvin"]
    );
    let [setpoint, mode, line, _, faults, kelvin] = &points[..] else {
        unreachable!()
    };
    assert_eq!(
        (setpoint.unit(), setpoint.label()),
        (Some("°C"), Some("Sollwert"))
    );
    let limits = [setpoint.min(), setpoint.max(), setpoint.step()];
    assert_eq!(
        limits,
        ["-16384", "35", "0.5"].map(|text| text.parse::<Exact>().ok())
    );
    assert_eq!(
        (mode.is_readable(), mode.is_writable(), mode.max()),
        (false, true, None)
    );
    assert_eq!(mode.choices(), ["off", "heat"]);
    let baud = &line.fields()[0];
    assert_eq!(
        (baud.name(), baud.choices()),
        ("line[0].baud", vec!["b9600"])
    );
    assert_eq!((faults.flags(), faults.read_clears()), (vec!["hot"], true));
    assert_eq!((kelvin.unit(), kelvin.is_writable()), (Some("K"), false));
}

const SUPPLY: &str = "protocol: { base: 0 }
holding:
  model: { address: 0, type: u16 }
  current: { address: 1, type: u16, scale: 0.001 }
variants:
  small: { identified_by: { model: [60060-60064] } }
  large: { identified_by: { model: [60120-60124, 60180] }, holding: { current: { scale: 0.01 } } }";

#[test]
fn a_variant_is_detected() {
    let (supply, bank) = device(SUPPLY);
    for (model, variant, current) in [("EB14", "large", 15.0), ("EA9E", "small", 1.5)] {
        bank.set(0, model).set(1, "05DC");
        let found = supply.detect().unwrap();
        assert_eq!(found.description().variant(), Some(variant));
        assert_eq!(found.read("current").unwrap(), current);
    }
    bank.set(0, "0007");
    let error = supply.detect().unwrap_err();
    assert_eq!(
        *error.kind(),
        ErrorKind::Link(modbind_runtime::ErrorKind::UnknownVariant)
    );
    bank.answer("03", "");
    assert_eq!(
        *supply.detect().unwrap_err().kind(),
        ErrorKind::Link(modbind_runtime::ErrorKind::Timeout)
    );
}

#[test]
fn a_base_outlasts_a_change_of_variant() {
    let (_, bank) = device(SUPPLY);
    let moved = describe(SUPPLY)
        .with_base(100)
        .unwrap()
        .with_variant("large")
        .unwrap();
    let bus = modbind_client::Bus::custom(bank.clone());
    bank.set(100, "EA9E 05DC");
    let supply = modbind_client::Device::new(&bus, 1, &moved);
    assert_eq!(supply.read("current").unwrap(), 15);
    assert_eq!(supply.detect().unwrap().read("current").unwrap(), 1.5);
    assert!(
        moved
            .with_variant("larg")
            .unwrap_err()
            .to_string()
            .contains("did you mean `large`?")
    );
}
