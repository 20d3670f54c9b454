//! Models in SunSpec's JSON format. They are made up, and no model that SunSpec defines.

use modbind_import::Options;
use serde_json::{Value, json};

use crate::support::{Outcome, attempt, contains, refusal};

pub fn point(name: &str, kind: &str, size: u16) -> Value {
    json!({ "name": name, "type": kind, "size": size })
}

pub fn model(id: u16, name: &str, points: &[Value], groups: Value) -> Vec<u8> {
    let points = [&[point("ID", "uint16", 1), point("L", "uint16", 1)], points].concat();
    json!({ "id": id, "group": { "name": name, "points": points, "groups": groups } })
        .to_string()
        .into_bytes()
}

pub fn meter() -> Vec<u8> {
    let symbols = json!([{ "name": "GRID_LOST", "value": 1 }, { "name": "HOT", "value": 17 }]);
    let points = [
        json!({ "name": "SoC", "type": "uint16", "size": 1, "sf": "SoC_SF", "units": "Pct", "access": "RW" }),
        point("SoC_SF", "sunssf", 1),
        json!({ "name": "PhVphA", "type": "int32", "size": 2, "sf": -2, "units": "V" }),
        json!({ "name": "St", "type": "enum16", "size": 1, "symbols": symbols }),
        json!({ "name": "Evt", "type": "bitfield32", "size": 2, "symbols": symbols }),
        point("Pad", "pad", 1),
        point("TotVArh", "acc32", 2),
        point("MAC", "eui48", 4),
        point("Hz", "float32", 2),
    ];
    model(64900, "meter", &points, json!([]))
}

/// Curves of two lists each, so that the second list's address depends on a count.
pub fn curves() -> Vec<u8> {
    let value = json!({ "name": "V", "type": "uint16", "size": 1, "sf": "V_SF" });
    let list = |name| json!({ "name": name, "count": "NPt", "points": [value] });
    let curve = json!({ "name": "Crv", "count": 0, "points": [point("Act", "uint16", 1)], "groups": [list("Up"), list("Down")] });
    let scale = json!({ "name": "V_SF", "type": "sunssf", "size": 1, "access": "RW" });
    model(64901, "curves", &[scale], json!([curve]))
}

fn import(models: &[Vec<u8>], counts: &[(&str, u16)]) -> Result<Outcome, String> {
    let files: Vec<_> = models
        .iter()
        .map(|bytes| ("model.json", &bytes[..]))
        .collect();
    let counts = counts
        .iter()
        .map(|&(name, count)| (name.to_owned(), count))
        .collect();
    attempt(
        &files,
        &Options {
            base: Some(100),
            counts,
            ..Options::default()
        },
    )
}

#[test]
fn points_follow_each_other_from_the_base() {
    import(&[meter()], &[])
        .unwrap()
        .gives(&[
            "id: holding 100 u16",
            "l: holding 101 u16",
            "soc: holding 102 u16 rw *10^soc_sf %",
            "soc_sf: holding 103 i16",
            "ph_v_ph_a: holding 104 i32 *0.01 V",
            "st: holding 106 u16 1=grid_lost 17=hot",
            "evt: holding 107 u32 <grid_lost 1+1> <hot 17+1>",
            "tot_varh: holding 110 u32",
            "mac: holding 113 mac",
            "hz: holding 116 f32",
        ])
        .writes("readable: { holding: [0-17] }")
        .writes("l: { address: 1, type: u16, default: 16,")
        .writes("type: i16, missing: [0x8000], constant: true")
        .writes("unit: V, missing: [0x80000000]")
        .writes("tot_varh: { address: 10, type: u32, missing: [0]")
        .writes("type: f32, missing: [nan]");
}

#[test]
fn the_default_base_follows_the_marker_and_is_stated() {
    let outcome = attempt(&[("model.json", &meter())], &Options::default()).unwrap();
    assert_eq!(
        outcome.says("with --base").lines(0)[0],
        "id: holding 40002 u16"
    );
}

#[test]
fn counts_lay_out_groups_and_move_later_models() {
    let lines = import(&[curves(), meter()], &[("npt", 50), ("64901.Crv", 3)])
        .unwrap()
        .lines(0);
    let expected = [
        "v_sf: holding 102 i16",
        "act: holding 103 u16 [3 every 101]",
        "v: holding 104 u16 [3 every 101] [50 every 1] *10^v_sf",
        "v: holding 154 u16 [3 every 101] [50 every 1] *10^v_sf",
        "id: holding 406 u16",
    ];
    assert_eq!(lines[2..7], expected);
}

#[test]
fn without_counts_only_what_cannot_move_is_described() {
    let outcome = import(&[curves()], &[])
        .unwrap()
        .says("Crv.Down.V: its address depends on --count 64901.NPt=N")
        .writes("count with --count 64901.Crv=N");
    assert_eq!(
        outcome.lines(0).last().unwrap(),
        "v: holding 104 u16 [1 every 2] [1 every 1] *10^v_sf"
    );
}

#[test]
fn a_count_that_moves_an_address_is_asked_for() {
    let later_model = import(&[curves(), meter()], &[]).err().unwrap();
    contains(&later_model, "--count 64901.NPt=N");
    contains(&later_model, "--count 64901.Crv=N");
    contains(
        &import(&[curves()], &[("Crv", 2)]).err().unwrap(),
        "--count 64901.NPt=N",
    );
}

#[test]
fn mistakes_are_named() {
    contains(
        &import(&[meter()], &[("NPt", 2)]).err().unwrap(),
        "no repeating group",
    );
    contains(
        &import(&[curves()], &[("NPt", 500), ("Crv", 500)])
            .err()
            .unwrap(),
        "past address 65535",
    );
    contains(
        &refusal("m.json", "{\n\"id\": 1 }", &Options::default()),
        "m.json:2:9: not a SunSpec model",
    );
    let odd = model(
        1,
        "odd",
        &[point("A", "uint24", 2), point("B", "string", 130)],
        json!([]),
    );
    let outcome = import(&[odd], &[])
        .unwrap()
        .says("A: type `uint24` is not SunSpec's");
    assert_eq!(
        outcome.lines(0)[2],
        "b: holding 104 string(65) [2 every 65]"
    );
}

#[test]
fn a_sync_group_is_written_whole() {
    let setting = |name| json!({ "name": name, "type": "uint16", "size": 1, "access": "RW" });
    let group = json!({ "name": "PF", "type": "sync", "count": 2, "points": [setting("PF"), setting("Ext")] });
    import(
        &[meter(), model(64902, "controls", &[], json!([group]))],
        &[],
    )
    .unwrap()
    .writes("write_whole: { holding: [20-21, 22-23] }");
}
