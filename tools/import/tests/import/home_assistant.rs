//! Home Assistant's `modbus:` section.

use modbind_import::Options;

use crate::support::{Outcome, contains, file, refusal};

/// One hub with these entities, each a flow mapping, under `key`.
fn hub(key: &str, entities: &[&str]) -> Outcome {
    let list: String = entities
        .iter()
        .map(|entity| format!("      - {{ {entity} }}\n"))
        .collect();
    let text = format!("modbus:\n  - type: tcp\n    host: plc.invalid\n    {key}:\n{list}");
    file("configuration.yaml", text, &Options::default())
}

#[test]
fn sensors_follow_the_integrations_defaults() {
    hub("sensors", &[
        "name: Plain, address: 0",
        "name: Energy, address: 0, input_type: input, data_type: uint32, scale: 0.1, offset: -5, unit_of_measurement: kWh",
        "name: Word, address: 1, data_type: float32, swap: word",
        "name: Both, address: 3, data_type: int64, swap: word_byte",
        "name: Text, address: 7, data_type: string, count: 3, swap: byte",
        "name: Row, address: 10, data_type: uint32, virtual_count: 2",
        "name: Little, address: 0x10, data_type: custom, structure: '<f'",
        "name: Old, address: 18, data_type: uint, count: 2, reverse_order: true",
        "name: Octal, address: 0100",
        "name: Half, address: 70, data_type: float16",
    ])
    .gives(&[
        "plain: holding 0 i16",
        "word: holding 1 f32 low_word",
        "both: holding 3 i64 low_word low_byte",
        "text: holding 7 string(3) low_byte",
        "row: holding 10 u32 [3 every 2]",
        "little: holding 16 f32 low_word low_byte",
        "old: holding 18 u32 low_word",
        "octal: holding 64 i16",
        "half: holding 70 f16",
        "energy: input 0 u32 *0.1 +-5 kWh",
    ]);
}

#[test]
fn nan_value_is_compared_with_the_decoded_number() {
    hub(
        "sensors",
        &[
            "name: a, address: 0, nan_value: 0x7FFF",
            "name: b, address: 1, nan_value: '0x8000'",
            "name: c, address: 2, nan_value: 0xFFFF",
        ],
    )
    .writes("a: { address: 0, type: i16, missing: [32767] }")
    .writes("b: { address: 1, type: i16, missing: [-32768] }")
    .writes("c: { address: 2, type: i16 }")
    .says("line 7: nan_value 65535 is dropped");
}

#[test]
fn binary_sensors_are_coils_unless_they_say() {
    hub(
        "binary_sensors",
        &[
            "name: a, address: 1",
            "name: b, address: 1, input_type: discrete_input, slave_count: 3",
        ],
    )
    .gives(&["a: coils 1 bool", "b: discrete 1 bool [4 every 1]"]);
}

#[test]
fn switches() {
    hub("switches", &[
        "name: a, address: 0",
        "name: b, address: 1, write_type: holdings, command_on: 0xAA, command_off: 0x55, verify: {}",
        "name: c, address: 2, verify: { address: 12 }",
        "name: d, address: 3, write_type: coil, verify: { input_type: input, state_on: [4, 5] }",
    ])
    .gives(&[
        "a: holding 0 bool rw",
        "b: holding 1 u16 rw 85=off 170=on",
        "c: holding 12 bool rw",
        "d: coils 3 bool w",
        "d_state: input 3 u16 0=off 4=on",
    ])
    .writes("write_function: 0x10")
    .writes("write_address: 2").writes("4: { name: on, also: [5] }");
}

#[test]
fn covers_and_climates() {
    hub(
        "covers",
        &["name: Gate, address: 1, input_type: coil, status_register: 2, state_opening: 7"],
    )
    .gives(&[
        "gate: coils 1 bool w",
        "gate_state: holding 2 u16 0=closed 1=open 3=closing 7=opening",
    ]);
    let climate = "name: Hall, address: 0, input_type: input, scale: 0.1, target_temp_register: 1, max_temp: 30, \
                   hvac_onoff_register: 2, hvac_mode_register: { address: 3, values: { state_heat: 1, state_fan_only: 2 } }, \
                   fan_mode_register: { address: 4, values: { state_fan_low: 0, state_fan_high: 1 } }";
    hub("climates", &[climate]).gives(&[
        "hall_current_temp: input 0 i16 *0.1 °C",
        "hall_target_temp: holding 1 i16 rw *0.1 °C 5..30",
        "hall_on: holding 2 bool rw",
        "hall_hvac_mode: holding 3 u16 rw 1=heat 2=fan_only",
        "hall_fan_mode: holding 4 u16 rw 0=low 1=high",
    ]);
}

#[test]
fn a_second_entity_on_a_register_is_an_overlay() {
    hub(
        "sensors",
        &[
            "name: a, address: 0, data_type: uint32",
            "name: b, address: 1",
        ],
    )
    .gives(&["a: holding 0 u32", "b: holding 1 i16"])
    .writes("overlay: true");
}

const TWO_HUBS: &str = "
modbus:
  - name: 192.0.2.7
    type: tcp
    host: 192.0.2.7
    port: !secret hidden_port
    sensors:
      - &base { name: a, address: 0, slave: !secret hidden_unit }
      - { <<: *base, name: b, address: !secret hidden_address }
      - { <<: *base, name: c, address: 1, data_type: float8 }
    switches: !include hidden.yaml
  - { name: Cellar, type: serial, port: /dev/hidden, baudrate: 9600, bytesize: 8, parity: N, stopbits: 1,
      message_wait_milliseconds: 30, sensors: [{ name: d, address: 0, device_address: 3 }] }
automation: !include_dir_list hidden
";

#[test]
fn hosts_and_secrets_stay_behind() {
    let outcome = file("package.yaml", TWO_HUBS, &Options::default())
        .gives(&["a: holding 0 i16"])
        .says("line 9: its address is a `!secret`")
        .says("line 10: data_type `float8` has no counterpart")
        .says("line 11: it is a `!include`")
        .writes("cellar_unit_3:\n    link: { unit_id: 3, serial: 9600 8N1, frame_gap: 30ms }");
    assert_eq!(outcome.lines(1), ["d: holding 0 i16"]);
    for private in ["hidden", "192"] {
        assert!(
            !outcome.yaml.contains(private) && !outcome.log.contains(private),
            "{private}"
        );
    }
}

#[test]
fn one_hub_can_be_chosen() {
    let options = Options {
        hub: Some("Cellar".to_owned()),
        ..Options::default()
    };
    file("package.yaml", TWO_HUBS, &options).gives(&["d: holding 0 i16"]);
}

#[test]
fn the_hubs_may_be_a_file_of_their_own() {
    let options = Options::default();
    contains(
        &refusal("a.yaml", "modbus: !include modbus.yaml\n", &options),
        "import that one",
    );
    contains(
        &refusal("a.yaml", "light: []\n", &options),
        "no Home Assistant `modbus:` section",
    );
    file(
        "modbus.yaml",
        "- type: tcp\n  sensors: [{ name: a, address: 4 }]\n",
        &options,
    )
    .gives(&["a: holding 4 i16"]);
}

#[test]
fn the_sensors_may_be_a_file_of_their_own() {
    let options = Options::default();
    let sensors = "- { name: a, address: 4, data_type: uint32 }\n- { name: b, address: 6 }\n";
    file("meter.yaml", sensors, &options).gives(&["a: holding 4 u32", "b: holding 6 i16"]);
    // These could as well be binary sensors, which are coils.
    contains(
        &refusal("a.yaml", "- { name: a, address: 4 }\n", &options),
        "no Home Assistant `modbus:` section",
    );
}

#[test]
fn entities_of_the_old_form_are_reported() {
    let text = "modbus:\n  sensors: [{ name: a, address: 4 }]\nswitch:\n  - platform: modbus\n";
    file("a.yaml", text, &Options::default()).says("line 4: the old form `platform: modbus`");
}

#[test]
fn every_merge_key_of_an_entity_applies() {
    let entities = [
        "name: a, address: 0, <<: &wide { data_type: uint32, scale: 2 }",
        "name: b, address: 2, <<: *wide, <<: { scale: 0.1 }",
    ];
    hub("sensors", &entities).gives(&["a: holding 0 u32 *2", "b: holding 2 u32 *0.1"]);
}
