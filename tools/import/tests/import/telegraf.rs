//! Telegraf's `inputs.modbus`.

use modbind_import::Options;

use crate::support::{Outcome, contains, file, refusal};

fn plugin(keys: &str) -> Outcome {
    let head = "[[outputs.influxdb_v2]]\ntoken = 'hidden'\nport = ${HIDDEN}\n[[inputs.modbus]]\nname = 'hidden'\ncontroller = 'tcp://hidden.invalid:502'";
    let outcome = file(
        "telegraf.conf",
        format!("{head}\n{keys}"),
        &Options::default(),
    );
    assert!(
        !format!("{}{}", outcome.yaml, outcome.log)
            .to_lowercase()
            .contains("hidden")
    );
    outcome
}

#[test]
fn the_register_style_whose_float32_is_an_integer() {
    plugin(
        "slave_id = 3\ntimeout = '2s'
coils = [{ name = 'run', address = [4] }]
holding_registers = [
  { name = 'a', byte_order = 'AB', data_type = 'FIXED', scale = 0.1, address = [0] },
  { name = 'b', byte_order = 'CDAB', data_type = 'FLOAT32', scale = 0.01, address = [1, 2] },
  { name = 'c', byte_order = 'DCBA', data_type = 'FLOAT32-IEEE', scale = 1.0, address = [3, 4] },
  { name = 'd', byte_order = 'ABCD', data_type = 'INT32', scale = 1.0, address = [6, 5] },
]",
    )
    .gives(&[
        "run: coils 4 bool",
        "a: holding 0 i16 *0.1",
        "b: holding 1 u32 low_word *0.01",
        "c: holding 3 f32 low_word low_byte",
    ])
    .writes("link: { unit_id: 3, timeout: 2s }")
    .says("line 14: its addresses do not follow each other");
}

#[test]
fn the_request_style_whose_float32_is_a_float() {
    let outcome = plugin(
        "configuration_type = 'request'
coils = [{ name = 'ignored', address = [4] }]
[[inputs.modbus.request]]
slave_id = 1
register = 'input'
fields = [
  { address = 0x10, name = 'a', type = 'FLOAT32' },
  { address = 18, name = 'b', type = 'INT8H', scale = 0.5 },
  { address = 18, name = 'c', type = 'BIT', bit = 3 },
  { address = 19, name = 'd', type = 'STRING', length = 4 },
  { address = 23, omit = true },
  { address = 24, name = 'e', type = 'FLOAT16' },
]
[[inputs.modbus.request]]
slave_id = 2
byte_order = 'BADC'
fields = [{ address = 0, name = 'f', type = 'UINT32' }]",
    )
    .gives(&[
        "a: input 16 f32",
        "register_18: input 18 u16 <b 8+8 *0.5> <c 3+1>",
        "d: input 19 string(4)",
        "e: input 24 f16",
    ])
    .says("line 8: Telegraf ignores it");
    assert_eq!(outcome.lines(1), ["f: holding 0 u32 low_byte"]);
}

#[test]
fn the_metric_style() {
    plugin(
        "configuration_type = 'metric'
[[inputs.modbus.metric]]
slave_id = 1
fields = [{ register = 'discrete', address = 0, name = 'a' }, { address = 0, name = 'b', type = 'INT64', scale = 1e-3 }]",
    )
    .gives(&["a: discrete 0 bool", "b: holding 0 i64 *0.001"]);
}

#[test]
fn a_syntax_error_names_its_line_and_does_not_show_it() {
    let message = refusal(
        "t.conf",
        "[[inputs.modbus]]\npassword = hidden\n",
        &Options::default(),
    );
    contains(&message, "t.conf: line 2: not valid TOML");
    assert!(!message.contains("hidden"));
}
