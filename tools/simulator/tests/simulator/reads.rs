use modbind_simulator::{Model, Simulator};

use crate::support::Rig;

#[test]
fn points_start_at_their_default_or_nearest_valid_value() {
    let rig = Rig::new();
    rig.answers("03 0000 0005", "03 0A 00D2 0001 0000 0000 0003");
    // The overlay shows the named point under it.
    rig.answers("03 0040 0002", "03 04 0000 0001");
    // The scale register has no default, so it takes one under which 12.5 is exact.
    rig.answers("03 0030 0002", "03 04 007D FFFF");
}

#[test]
fn the_function_is_checked_then_the_count_then_the_address() {
    let rig = Rig::new();
    rig.answers("02 FFFF 0000", "82 01");
    rig.answers("2B 0E 01 00", "AB 01");
    rig.answers("03 FFFF 0000", "83 03");
    rig.answers("03 FFFF 0009", "83 03");
    rig.answers("01 0000 07D1", "81 03");
    rig.answers("03 FFFF 0002", "83 02");
    rig.answers("03 0000 00", "83 03");
    rig.answers("03 0000 0001 00", "83 03");
}

#[test]
fn only_described_or_readable_addresses_are_read() {
    let rig = Rig::new();
    rig.answers("04 0004 0004", "04 08 0000 0000 0000 0000");
    rig.answers("04 0008 0002", "84 02");
    rig.answers("03 0006 0002", "83 02");
    assert_eq!(rig.reason(), "holding 7 is not described as readable");
    rig.answers("03 0004 0002", "83 02");
    assert_eq!(rig.reason(), "key is write-only");
}

#[test]
fn bits_are_packed_from_the_lowest_up() {
    let rig = Rig::new();
    for name in ["relay[1]", "relay[3]", "relay[10]"] {
        rig.device.set(name, true).unwrap();
    }
    rig.answers("01 0008 000A", "01 02 05 02");
    rig.answers("01 0009 0002", "01 01 02");
}

#[test]
fn a_whole_block_is_read_only_whole() {
    let rig = Rig::new();
    rig.answers("03 0060 0004", "03 08 0000 0007 0000 0000");
    rig.answers("03 0061 0001", "83 02");
    assert_eq!(rig.reason(), "holding 96-99 is only read whole");
}

#[test]
fn a_mirror_shows_the_original_and_is_read_only() {
    let rig = Rig::new();
    rig.device.set("temperature", [21.5, -2.5]).unwrap();
    rig.answers("03 1000 0002", "03 04 00D7 FFE7");
    rig.answers("03 1009 0001", "83 02");
    rig.answers("06 1000 0001", "86 02");
}

#[test]
fn reading_clears_a_point_that_says_so() {
    let rig = Rig::new();
    for (read, function) in [("04 0008 0001", "04"), ("03 1008 0001", "03")] {
        rig.device.set("events", 5).unwrap();
        assert_eq!(rig.device.get("events").unwrap(), 5);
        rig.answers("04 0008 0002", "84 02");
        rig.answers(read, &format!("{function} 02 0005"));
        rig.answers(read, &format!("{function} 02 0000"));
    }
}

#[test]
fn a_model_has_variants_and_may_move() {
    let model = Model::from_yaml(
        "format: 1
name: meter
protocol: { base: 100 }
variants:
  small: { holding: { size: { default: 1 } } }
  large: { holding: { size: { default: 2 } } }
holding:
  size: { address: 2, type: u16 }",
    )
    .unwrap();
    let rig = Rig::new();
    rig.simulator.add(model.clone(), 2).unwrap();
    rig.simulator
        .add(
            model.clone().base(200).unwrap().variant("large").unwrap(),
            3,
        )
        .unwrap();
    assert_eq!(rig.ask_unit(2, "03 0066 0001"), "03 02 00 01");
    assert_eq!(rig.ask_unit(3, "03 00CA 0001"), "03 02 00 02");
    assert_eq!(rig.ask_unit(3, "03 0066 0001"), "83 02");
    let error = model.variant("huge").unwrap_err();
    assert_eq!(
        error.to_string(),
        "meter has no variant `huge`, only small, large"
    );
}

#[test]
fn a_bad_description_is_an_error_with_its_place() {
    let error = Model::from_yaml("format: 1\nname: x\nholding:\n  a: { address: 0, type: u17 }")
        .unwrap_err();
    assert!(error.to_string().contains("description:4:"), "{error}");
    assert!(
        Model::from_file("absent.yaml")
            .unwrap_err()
            .to_string()
            .contains("absent.yaml")
    );
}

#[test]
fn every_shipped_description_starts_with_valid_values() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../devices");
    let (descriptions, _) = modbind_model::load::load_all(&[folder.into()]);
    assert!(descriptions.len() >= 5);
    for description in descriptions {
        let elements = || description.devices[0].elements();
        // An overlay shows the bytes of the named points under it, whatever they mean to it.
        let is_covered = |span| elements().any(|e| !e.point.overlay && e.span().overlaps(span));
        let names: Vec<_> = elements()
            .filter(|element| !(element.point.overlay && is_covered(element.span())))
            .map(|element| element.name())
            .collect();
        let device = Simulator::new()
            .add(Model::from_description(description), 1)
            .unwrap();
        let doubts: Vec<_> = names.iter().flat_map(|name| device.doubts(name)).collect();
        assert_eq!(doubts, [""; 0], "{}", device.name());
    }
}
