//! Finding the header, and each column's role.

use modbind_import::{Options, Role};
use modbind_model::model::{Addressing, Table};

use crate::support::{contains, csv, file, refusal, usual};

fn with_columns(columns: &[(Role, &str)]) -> Options {
    let columns = columns
        .iter()
        .map(|&(role, title)| (role, title.to_owned()));
    Options {
        columns: columns.collect(),
        ..usual()
    }
}

#[test]
fn chinese_titles() {
    csv("序号,寄存器地址,参数名称,数据类型,读写,倍率,单位\n1,0x0010,电压,U16,只读,0.1,V\n")
        .gives(&["电压: holding 16 u16 *0.1 V"])
        .says("address       B  寄存器地址")
        .says("not used: `序号`");
}

#[test]
fn cells_decide_what_a_vague_title_means() {
    let options = Options {
        table: None,
        ..usual()
    };
    file(
        "map.csv",
        "ID,Register,Address,Type,Format\n1,Speed,7,Input,S16\n",
        &options,
    )
    .gives(&["speed: input 7 i16"]);
    csv("ID,Title,Type,Mode\n9,Speed,WORD,R/W\n").gives(&["speed: holding 9 u16 rw"]);
}

#[test]
fn types_access_and_names_are_known_under_any_title() {
    csv("Addr,Nazwa,Rodzaj,Prawa,Unit\n3,Moc,INT32,RW,W\n").gives(&["moc: holding 3 i32 rw W"]);
}

#[test]
fn an_offset_that_follows_the_address_is_no_value_offset() {
    let table = "Register,Offset,Name\n40001,0,a\n40003,2,b\n30001,0,c\n";
    let modicon = Options {
        addressing: Some(Addressing::Modicon),
        table: None,
        ..usual()
    };
    file("map.csv", table, &modicon).gives(&[
        "a: holding 0 u16",
        "b: holding 2 u16",
        "c: input 0 u16",
    ]);
    csv("Register,Offset,Name\n1,-40,a\n2,0,b\n")
        .gives(&["a: holding 1 u16 *1 +-40", "b: holding 2 u16"]);
}

#[test]
fn of_two_address_columns_the_one_in_the_given_style_is_used() {
    let table = "Register,Address (hex),Name\n17,10,a\n33,20,b\n";
    for addressing in [Addressing::ZeroBased, Addressing::OneBased] {
        file(
            "map.csv",
            table,
            &Options {
                addressing: Some(addressing),
                ..usual()
            },
        )
        .gives(&["a: holding 16 u16", "b: holding 32 u16"]);
    }
}

#[test]
fn a_header_of_two_lines() {
    csv("Name,Address,,Range,\n,Hex,Dec,Min,Max\na,10,16,1,5\nb,11,17,2,6\n")
        .gives(&["a: holding 16 u16 1..5", "b: holding 17 u16 2..6"]);
}

#[test]
fn each_header_starts_a_table_and_headings_name_it() {
    let text = "ACME heater,,\nHolding registers (FC 03),,\nAddress,Name,Type\n0,Setpoint,i16\n\
                Input registers,,\nName,Type,Address\nTemperature,i16,0\n";
    file(
        "map.csv",
        text,
        &Options {
            table: None,
            ..usual()
        },
    )
    .gives(&["setpoint: holding 0 i16", "temperature: input 0 i16"])
    .writes("# ACME heater")
    .writes("input:\n  # Input registers\n");
}

#[test]
fn a_heading_about_terminals_names_no_table() {
    csv("Address,Name\nDigital input registers,\n0,a\nCoil temperatures,\n1,b\n")
        .gives(&["a: holding 0 u16", "b: holding 1 u16"]);
}

#[test]
fn the_table_flag_overrules_one_table_but_not_several() {
    let input = Options {
        table: Some(Table::Input),
        ..usual()
    };
    file("map.csv", "Address,Name,FC\n0,a,3\n", &input)
        .gives(&["a: input 0 u16"])
        .says("overrules");
    file("map.csv", "Address,Name,FC\n0,a,3\n0,b,4\n", &input)
        .gives(&["a: holding 0 u16", "b: input 0 u16"])
        .says("--table applies only");
}

#[test]
fn flags_give_and_take_roles() {
    let options = with_columns(&[
        (Role::Address, "Wo"),
        (Role::Divisor, "k"),
        (Role::Unit, ""),
    ]);
    file("map.csv", "Wo,Name,K,Unit\n5,a,10,V\n", &options).gives(&["a: holding 5 u16 *0.1"]);
    let options = with_columns(&[(Role::Name, "Tilte")]);
    contains(
        &refusal("map.csv", "Address,Title\n5,a\n", &options),
        "did you mean `Title`?",
    );
}

#[test]
fn a_table_without_a_header_needs_its_address_column() {
    let text = "5,Speed,s16\n6,Torque,u16\n";
    contains(&refusal("map.csv", text, &usual()), "--column address=A");
    file(
        "map.csv",
        text,
        &with_columns(&[(Role::Address, "A"), (Role::Name, "2")]),
    )
    .gives(&["speed: holding 5 i16", "torque: holding 6 u16"]);
}

#[test]
fn a_row_that_only_sounds_like_a_header_is_a_row() {
    csv("Address,Name,Note\n0,a,\nto do,Register address,Mode\nH0002,Start address,Default\n")
        .gives(&["a: holding 0 u16", "start_address: holding 2 u16"])
        .says("row 3: address `to do` is not understood");
}

#[test]
fn scales_under_an_unknown_title_are_asked_about() {
    let text = "Address,Name,K\n0,a,0.1\n1,b,1\n";
    contains(&refusal("map.csv", text, &usual()), "--column scale=C");
    file("map.csv", text, &with_columns(&[(Role::Scale, "")]))
        .gives(&["a: holding 0 u16", "b: holding 1 u16"]);
}

#[test]
fn a_format_column_may_give_decimals() {
    csv("Address,Name,Type,Format\n0,a,S32,FIX2\n2,b,U32,ENUM\n")
        .gives(&["a: holding 0 i32 *0.01", "b: holding 2 u32"])
        .says("`ENUM` is no number of decimals");
}

#[test]
fn a_clause_of_a_heading_may_name_the_table() {
    let text = "Address,Name\nInput registers (FC04),\n0,a\nSee holding register 5 for the range,\n1,b\n\
                Holding registers - settings,\n2,c\nCoils: relays,\n3,d\nCounters (function code 04),\n4,e\n";
    csv(text).gives(&[
        "a: input 0 u16",
        "b: input 1 u16",
        "e: input 4 u16",
        "c: holding 2 u16",
        "d: coils 3 bool",
    ]);
}

#[test]
fn input_alone_is_a_table_only_beside_holding() {
    csv("Address,Name\nBattery,\n0,a\nInput,\n1,b\n")
        .gives(&["a: holding 0 u16", "b: holding 1 u16"]);
    csv("Address,Name\nHolding,\n0,a\nInput,\n1,b\n")
        .gives(&["a: holding 0 u16", "b: input 1 u16"]);
}

#[test]
fn a_table_that_is_named_only_where_it_changes_goes_on() {
    csv("Table,Address,Name\nHolding,0,a\nInput,0,b\n,1,c\n").gives(&[
        "a: holding 0 u16",
        "b: input 0 u16",
        "c: input 1 u16",
    ]);
}

#[test]
fn numbered_tables_are_asked_about() {
    let text = "Address,Name,Register type\n0,a,3\n1,b,4\n";
    contains(&refusal("map.csv", text, &usual()), "--column function=C");
    file("map.csv", text, &with_columns(&[(Role::Function, "C")]))
        .gives(&["a: holding 0 u16", "b: input 1 u16"]);
    file("map.csv", text, &with_columns(&[(Role::Table, "C")]))
        .gives(&["a: input 0 u16", "b: holding 1 u16"]);
}

#[test]
fn a_drives_function_code_is_its_parameter_number() {
    csv("功能码,名称,最小单位,通讯地址\nF0-08,预置频率,0.01Hz,F008H\n")
        .gives(&["预置频率: holding 61448 u16 *0.01 Hz"])
        .writes("label: F0-08");
}

#[test]
fn other_columns_that_may_scale_are_asked_about() {
    for (text, flag) in [
        ("Address,Name,Weight\n0,a,10\n1,b,1\n", "scale=C"),
        ("Address,Name,Scale,Factor\n0,a,1,0.1\n", "scale=D"),
        ("Address,Name,Precision\n0,a,1\n1,b,0\n", "decimals=C"),
    ] {
        contains(&refusal("map.csv", text, &usual()), flag);
    }
    let decimals = with_columns(&[(Role::Decimals, "C")]);
    file(
        "map.csv",
        "Address,Name,Precision\n0,a,1\n1,b,0\n",
        &decimals,
    )
    .gives(&["a: holding 0 u16 *0.1", "b: holding 1 u16"]);
}

#[test]
fn a_header_over_other_addresses_is_named() {
    contains(
        &refusal("map.csv", "Name,Address\nSpeed,%MD10\n", &usual()),
        "no Modbus addresses are found under it; row 2 is `Speed | %MD10`",
    );
}

#[test]
fn a_number_under_a_heading_of_coils_is_no_coil() {
    csv("Address,Name,Type\nCoils,,\n0,a,bool\nReadings,,\n1,b,float\n")
        .gives(&["a: coils 0 bool"])
        .says("row 5: its type is a register's, but it is in coils");
}
