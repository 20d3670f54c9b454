//! Rows that join, clash or do not fit.

use modbind_import::{Options, Pairs, Tally};

use crate::support::{contains, csv, file, refusal, usual};

#[test]
fn no_row_vanishes() {
    let outcome = csv(
        "Address,Name,Type\n0,a,u32\n1,b,u16\nsoon,c,u16\n\n3,Reserved,\n65535,d,u32\n4,e,u16,5\n",
    )
    .gives(&["a: holding 0 u32"])
    .says("map.csv: row 3: it overlaps row 2; kept as a comment")
    .writes("# row 3 is not imported (it overlaps row 2): 1 | b | u16")
    .writes("# row 4 is not imported (address `soon` is not understood): soon | c | u16")
    .writes("# row 6: 3 | Reserved")
    .writes("# row 7 is not imported (it ends past address 65535)")
    .writes("# row 8 is not imported (it has more cells than the header");
    assert_eq!(
        outcome.tally,
        Tally {
            imported: 1,
            points: 1,
            in_doubt: 0,
            refused: 4,
            unused: 1
        }
    );
}

#[test]
fn a_row_that_the_checker_refuses_becomes_a_comment() {
    csv("Address,Name,Type,Multiplier\n0,a,u16,1e-30\n1,b,u16,1\n")
        .gives(&["b: holding 1 u16"])
        .writes("# row 2 is not imported (");
}

#[test]
fn a_table_with_nothing_to_import_is_refused() {
    contains(
        &refusal("map.csv", "Address,Name\n70000,a\n", &usual()),
        "no register could be imported",
    );
}

#[test]
fn a_detail_that_does_not_fit_is_dropped_alone() {
    csv("Address,Name,Type,Min,Max,Default,Enum\n0,a,u16,-5,10,11,\n1,b,u8,,,1,1=on;300=off\n2,c,u16,0.5,65536,,\n")
        .gives(&["a: holding 0 u16 ..10", "b: holding 1 u8 1=on", "c: holding 2 u16"])
        .says("row 2: min -5 is dropped: the type is unsigned")
        .writes("# row 2: default 11 is dropped")
        .writes("# row 3: 300 = off is dropped")
        .writes("default: on")
        .writes("# row 4: min 0.5 is dropped: it is between two steps");
}

#[test]
fn a_row_without_a_type_is_u16_with_a_warning() {
    csv("Address,Name\n0,a\n1,b\n")
        .gives(&["a: holding 0 u16", "b: holding 1 u16"])
        .says("rows 2-3: no type, so taken as u16")
        .writes("assumptions:");
}

#[test]
fn names_are_unique_and_the_original_is_the_label() {
    let outcome = csv(
        "Address,Name\n0,Max SoC (kWh)\n1,Kühlung\n2,kühlung\n3,???\n4,Ток\n5,null\n6,PV1Curr\n",
    );
    let points = &outcome.devices[0].points;
    let names: Vec<_> = points.iter().map(|point| point.name.as_str()).collect();
    let expected = [
        "max_soc_kwh",
        "kuehlung",
        "kuehlung_2",
        "register_3",
        "ток",
        "register_5",
        "pv1_curr",
    ];
    assert_eq!(names, expected);
    assert_eq!(points[0].about.label.as_deref(), Some("Max SoC (kWh)"));
}

#[test]
fn text_stays_in_its_scalar_or_comment() {
    let attack = "x\"\" }\n  evil: { address: 9, type: u16 } # \\\u{1b}[2J\u{2028}y\u{85}z";
    let outcome = csv(&format!(
        "Address,Name,Note\n\"{attack}\",,\n0,a,\"{attack}\"\n0,\"{attack}\",\n"
    ))
    .gives(&["a: holding 0 u16"]);
    let doc = outcome.devices[0].points[0].about.doc.as_deref();
    assert_eq!(
        doc,
        Some("x\" } evil: { address: 9, type: u16 } # \\ [2J y z")
    );
}

#[test]
fn high_and_low_rows_make_one_point_in_their_own_order() {
    let text = "Address,Name,Type,Unit\n0,Power H,s16,0.1W\n1,Power L,u16,\n\
                2,Count (low word),u16,\n3,Count (high word),u16,\n4,电能高16位,u16,\n5,电能低16位,u16,\n";
    let outcome = file(
        "map.csv",
        text,
        &Options {
            word_order: None,
            ..usual()
        },
    )
    .gives(&[
        "power: holding 0 i32 *0.1 W",
        "count: holding 2 u32 low_word",
        "电能: holding 4 u32",
    ]);
    assert_eq!((outcome.tally.imported, outcome.tally.points), (6, 3));
}

#[test]
fn two_thresholds_are_not_halves() {
    let text =
        "Address,Name\n0,Voltage limit H\n1,Voltage limit L\n2,Fan speed high\n3,Fan speed low\n";
    assert_eq!(
        csv(text)
            .says("rows 2, 4: it and the next row are left apart")
            .tally
            .points,
        4
    );
    file(
        "map.csv",
        text,
        &Options {
            pairs: Pairs::All,
            ..usual()
        },
    )
    .gives(&["voltage_limit: holding 0 u32", "fan_speed: holding 2 u32"]);
    let none = Options {
        pairs: Pairs::None,
        ..usual()
    };
    assert_eq!(
        file("map.csv", "Address,Name\n0,Power H\n1,Power L\n", &none)
            .tally
            .points,
        2
    );
}

#[test]
fn rows_of_bits_gather_in_their_register() {
    let text = "Address,Bit,Name,Type,Values\n0,,Status,u16,\n,0,Ready,bool,\n,4-5,Mode,,0=a;1=b\n,5,Clash,bool,\n\
                1,,Low,byte,\n1.b8,,High,8SMBIT,\n2,16,Far,bool,\n";
    csv(text)
        .gives(&[
            "status: holding 0 u16 <ready 0+1> <mode 4+2 0=a 1=b>",
            "low_and_high: holding 1 u16 <low 0+8> <high 8+8>",
        ])
        .writes("signed: true, encoding: sign_magnitude")
        .says("row 5: it overlaps row 2")
        .says("row 8: bit 16 is outside the register");
}

#[test]
fn a_list_may_go_on_in_the_rows_below() {
    csv("Address,Name,Values\n0,Mode,0: Stop\n,,1: Run\n,,2: Jog\n")
        .gives(&["mode: holding 0 u16 0=stop 1=run 2=jog"]);
}

#[test]
fn several_unit_ids_become_variants() {
    let text = "Slave ID,Address,Name\n1,0,a\n2,0,b\n";
    let outcome = csv(text)
        .gives(&["a: holding 0 u16"])
        .writes("unit_2:\n    link: { unit_id: 2 }");
    assert_eq!(outcome.lines(1), ["b: holding 0 u16"]);
    file(
        "map.csv",
        text,
        &Options {
            unit_id: Some(2),
            ..usual()
        },
    )
    .gives(&["b: holding 0 u16"]);
}

#[test]
fn an_input_is_never_writable() {
    file(
        "map.csv",
        "Address,Name,Table,Access\n0,a,input,RW\n",
        &Options {
            table: None,
            ..usual()
        },
    )
    .gives(&["a: input 0 u16"])
    .says("cannot be written");
}

#[test]
fn bit_zero_is_a_flag_only_beside_other_bits() {
    csv("Address,Bit offset,Name,Type\n0,0,Speed,u16\n1,0,Ready,u16\n1,1,Fault,u16\n").gives(&[
        "speed: holding 0 u16",
        "ready_and_fault: holding 1 u16 <ready 0+1> <fault 1+1>",
    ]);
}

#[test]
fn a_scale_may_name_one_other_row() {
    csv("Address,Name,Type,SF\n0,A,u16,A_SF\n1,A_SF,sunssf,\n2,V,u16,V_SF\n3,V_SF,i16,\n4,V_SF,i16,\n")
        .gives(&["a: holding 0 u16 *10^a_sf", "a_sf: holding 1 i16", "v_sf: holding 3 i16", "v_sf_4: holding 4 i16"])
        .says("row 4: its scale `v_sf` is not a number, nor the name of one row");
}

#[test]
fn a_scale_in_prose_gets_a_warning() {
    csv("Address,Name,Note\n0,Voltage (0.1V),\n1,Current,divide by 100\n2,Count,up to 100\n")
        .says("rows 2-3: its text seems to mention a scale");
}

#[test]
fn a_scale_in_other_words_gets_a_warning() {
    csv("Address,Name,Note\n0,a,放大100倍\n1,b,精度0.1\n2,c,保留两位小数\n3,d,in tenths\n4,e,Gain: 10\n5,f,最大100\n")
        .says("rows 2-6: its text seems to mention a scale");
}

#[test]
fn an_offset_in_prose_gets_a_warning() {
    csv("Address,Name,Note\n0,a,offset: -40\n1,b,T = raw - 1000\n2,c,subtract 100\n3,d,偏移量：40\n4,e,实际值+1000\n\
         5,Offset 1,\n6,g,offset of the sensor\n7,h,value 10-20\n")
        .says("rows 2-6: its text seems to mention an offset");
}

#[test]
fn ticks_under_read_and_write_give_the_access() {
    csv("Address,Name,Read,Write\n0,a,x,\n1,b,x,x\n2,c,,x\n3,d,no,yes\n").gives(&[
        "a: holding 0 u16",
        "b: holding 1 u16 rw",
        "c: holding 2 u16 w",
        "d: holding 3 u16 w",
    ]);
}

#[test]
fn a_row_with_a_unit_is_neither_a_heading_nor_reserved() {
    csv("Address,Name,Unit\n0,Reserve,%\n1,Reserve,\n,Voltage,V\n")
        .gives(&["reserve: holding 0 u16 %"])
        .says("row 4: it has no address");
}

#[test]
fn a_half_may_be_marked_before_its_name() {
    csv("Address,Name\n0,Low word of energy\n1,High word of energy\n")
        .gives(&["energy: holding 0 u32 low_word"]);
}

#[test]
fn a_dot_and_zero_is_a_bit_unless_every_address_has_one() {
    csv("Address,Name,Type\n10.0,pump,bool\n11,level,u16\n").writes("0: pump");
    csv("Address,Name,Type\n10.0,pump,bool\n11.0,level,u16\n")
        .gives(&["pump: holding 10 bool", "level: holding 11 u16"]);
}
