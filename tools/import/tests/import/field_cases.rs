//! Forms from other people's files that were once misread.

use encoding_rs::{EUC_KR, WINDOWS_1251};
use modbind_import::Options;
use modbind_model::model::{Addressing, Table};

use crate::support::{contains, csv, file, refusal, usual};

fn modicon() -> Options {
    Options {
        addressing: Some(Addressing::Modicon),
        table: None,
        ..usual()
    }
}

#[test]
fn a_coil_among_the_types_is_a_coil() {
    csv("Access,Type,Name,Address\nR,Integer,Power,1\nR/W,Coil,Enable,53\n")
        .gives(&["power: holding 1 i16", "enable: coils 53 bool rw"]);
    csv("Type,Name,Address\nCoil,Run,1\nCoil,Stop,2\nFloat,Power,1\n").gives(&[
        "run: coils 1 bool",
        "stop: coils 2 bool",
        "power: holding 1 f32",
    ]);
}

#[test]
fn a_format_column_holds_scales_units_and_lists() {
    csv("Register,Name,Data Type,Format\n386,Limit,UINT16,\"0,01°C\"\n387,Mode,ENUM8,0: Off 1: On\n388,Code,UINT16,see the manual\n")
        .gives(&["limit: holding 386 u16 *0.01 °C", "mode: holding 387 u8 0=off 1=on", "code: holding 388 u16"])
        .writes("doc: see the manual");
}

#[test]
fn a_type_code_may_have_a_scale() {
    let table = "Address,Name,Data type,Unit\n501,Room,2,°C\n";
    let asked = refusal("map.csv", table, &usual());
    contains(&asked, "--type 2=TYPE");
    contains(&asked, "i16*0.1");
    for name in ["i16*0.1", "i16/10"] {
        let options = Options {
            types: vec![("2".to_owned(), name.parse().unwrap())],
            ..usual()
        };
        file("map.csv", table, &options).gives(&["room: holding 501 i16 *0.1 °C"]);
    }
}

#[test]
fn a_row_that_only_starts_a_group_is_a_heading() {
    let outcome = csv("Group,Name,Register,Type\nCurrent,,3000,---\n,Current A,3000,FLOAT32\n")
        .gives(&["current_a: holding 3000 f32"])
        .writes("# Current");
    assert_eq!(outcome.tally.refused, 0);
}

#[test]
fn the_bit_of_a_reference_register_does_not_move_a_coil() {
    let table = "Name,Reference Register,Bit,Coil\nIn 1,2400,0,100\nIn 2,2400,1,101\n";
    for table_flag in [None, Some(Table::Coils)] {
        file(
            "map.csv",
            table,
            &Options {
                table: table_flag,
                ..usual()
            },
        )
        .gives(&["in_1: coils 100 bool", "in_2: coils 101 bool"]);
    }
}

#[test]
fn any_new_header_ends_a_table() {
    for registers in ["Address,Name\n0,a\n", "Address,Name,Type\n0,a,u16\n\n"] {
        csv(&format!(
            "{registers}Code,Device\n0x11,Adapter\n0x12,Meter\n"
        ))
        .gives(&["a: holding 0 u16"])
        .says("the table `Code | Device` is passed over");
    }
    csv("Address,Name,Type\n0,a,u16\nNummer,Gerät\n0x11,Adapter\n1,b,u16\n")
        .gives(&["a: holding 0 u16", "b: holding 1 u16"]);
}

#[test]
fn limits_that_fit_only_as_raw_numbers_are_raw() {
    csv("Address,Name,Min,Max,Multiplier\n0,Setpoint,20,90,0.5\n1,Output,0,4095,0.00244\n")
        .gives(&[
            "setpoint: holding 0 u16 *0.5 10..45",
            "output: holding 1 u16 *0.00244 0..9.9918",
        ])
        .says("limits are taken as raw numbers");
}

#[test]
fn without_types_the_other_cells_show_the_sign_and_the_width() {
    csv("Address,Name,Range\n0,t,-80~100 °C\n").gives(&["t: holding 0 i16 °C -80..100"]);
    let spaced = "Address,Name\n30001,a\n30003,b\n30005,c\n";
    contains(&refusal("map.csv", spaced, &modicon()), "--default-type");
    let floats = Options {
        default_type: "f32".parse().ok(),
        ..modicon()
    };
    file("map.csv", spaced, &floats).gives(&["a: input 0 f32", "b: input 2 f32", "c: input 4 f32"]);
    csv("MODBUS Start Address,MODBUS End Address,Name\n0,1,a\n2,3,b\n")
        .gives(&["a: holding 0 u32", "b: holding 2 u32"]);
    csv("Address,Name,Step size\n0,a,2\n1,b,5\n").gives(&["a: holding 0 u16", "b: holding 1 u16"]);
}

#[test]
fn halves_that_count_in_decimal_are_not_one_number() {
    csv("Address,Name,Note\n0,Starts L,\n1,Starts H,times 10000\n")
        .gives(&["starts_l: holding 0 u16", "starts_h: holding 1 u16"])
        .says("not one binary number");
}

#[test]
fn markers_and_the_facts_in_notes_are_used() {
    csv("Address,Name,Type,Invalid Marker\n0,a,i16,0x7FFF\n1,b,i16,0x8000\n")
        .writes("missing: [0x7FFF]")
        .writes("missing: [0x8000]");
    for title in ["Notes", "Values"] {
        csv(&format!("Address;Name;Type;{title}\n0;a;u16;[0,3], Default: 0\n1;b;u16;0: off, 1: on, Default: 0\n2;c;u16;50~350 (5,0~35,0 °C)\n"))
            .gives(&["a: holding 0 u16 0..3", "b: holding 1 u16 0=off 1=on", "c: holding 2 u16 *0.1 °C 5..35"])
            .writes("max: 3, default: 0")
            .writes("default: off");
    }
}

#[test]
fn function_codes_count_among_prose_and_access_may_have_a_mark() {
    for title in ["Function", "Function code"] {
        csv(&format!(
            "Address,Name,{title}\n0,a,0x03 0x06\n1,b,Shows the level\n2,c,Counts the starts\n"
        ))
        .gives(&[
            "a: holding 0 u16 rw",
            "b: holding 1 u16",
            "c: holding 2 u16",
        ])
        .writes("doc: Shows the level");
    }
    csv("Address,Name,Access\n0,a,RWC\n").gives(&["a: holding 0 u16 rw"]);
}

#[test]
fn exports_of_plc_tools() {
    let click = "Address,Modbus Address,Function Code\nC1,16385,\"FC=01,05,15\"\n";
    for options in [
        modicon(),
        Options {
            addressing: Some(Addressing::OneBased),
            ..modicon()
        },
    ] {
        contains(
            &file("map.csv", click, &options).lines(0)[0],
            ": coils 16384 bool rw",
        );
    }
    let tags = "Tag Name,Address,Data Type,Client Access,Scaling,Raw Low,Raw High,Scaled Low,Scaled High,Scaled Data Type\n\
                Level,400001,Word,RO,Linear,0,4095,0,100,Float\nSerial,400010.20H,String,RO,,,,,,\nFlow,400002,Word,RO,Square Root,0,4095,0,100,Float\n";
    file("map.csv", tags, &modicon())
        .gives(&[
            "level: holding 0 u16 *20/819",
            "serial: holding 9 string(10)",
        ])
        .says("row 4: `Square Root`");
}

#[test]
fn a_legacy_encoding_keeps_its_own_letters_and_a_reserved_row_is_no_point() {
    let russian = WINDOWS_1251
        .encode("Address,Name\n0,Напряжение сети\n1,Частота\n2,Reserved for future use\n")
        .0;
    file("map.csv", russian, &usual())
        .gives(&["напряжение_сети: holding 0 u16", "частота: holding 1 u16"]);
    let korean = EUC_KR.encode("Address,Name\n0,전압\n1,주파수\n").0;
    file("map.csv", korean, &usual()).gives(&["전압: holding 0 u16", "주파수: holding 1 u16"]);
}

#[test]
fn home_assistant_states_keep_their_meaning() {
    let hub = "modbus:
  switches:
    - { name: a, address: 0, write_type: coil, command_on: 0, command_off: 1 }
    - { name: b, address: 1, write_type: coil, command_on: 0 }
  binary_sensors: [{ name: c, address: 0, input_type: input }]
  sensors: [{ name: d, address: 9, zero_suppress: 2, max_value: 50 }]
  climates:
    - { name: e, address: 0, target_temp_register: 1, hvac_mode_register: { address: 2, values: { state_heat: [4, 1] } } }
";
    let outcome = file("a.yaml", hub, &Options::default())
        .writes("a: { address: 0, access: rw, inverted: true }")
        .writes("b: { address: 1, access: rw, inverted: true }")
        .writes("enum: { 4: { name: heat, also: [1] } }")
        .says("zero_suppress is not carried over")
        .says("not clamped");
    assert!(
        outcome
            .lines(0)
            .contains(&"c: input 0 u16 <c 0+1>".to_owned())
    );
}
