//! What changes a value is never guessed.

use modbind_import::{Options, Radix};
use modbind_model::model::Addressing;

use crate::support::{csv, file, refusal, usual};

/// The flags that a table is refused for.
fn asked(text: &str, options: &Options) -> Vec<String> {
    let message = refusal("map.csv", text, options);
    let flags = message.lines().filter_map(|line| line.strip_prefix("  --"));
    flags.map(str::to_owned).collect()
}

#[test]
fn one_run_names_every_flag() {
    let expected = [
        "addressing zero_based|one_based|modicon",
        "table holding|input|coils|discrete",
        "factor multiply|divide|exponent",
        "word-order high_first|low_first",
    ];
    assert_eq!(
        asked(
            "Address,Name,Type,Factor\n0,a,u32,0.1\n",
            &Options::default()
        ),
        expected
    );
}

#[test]
fn no_flag_is_asked_for_that_the_file_does_not_need() {
    let text = "Address,Name,Type,Factor,Table\n0,a,u16,1,input\n1,b,floatsw,1/10,input\n3,c,string[2],,input\n";
    assert_eq!(
        asked(text, &Options::default()),
        ["addressing zero_based|one_based|modicon"]
    );
    file(
        "map.csv",
        "Address (1-based),Name,FC\n1,a,4\n",
        &Options::default(),
    )
    .gives(&["a: input 0 u16"]);
}

#[test]
fn a_scale_above_one_or_below_zero_is_in_doubt() {
    for scale in ["10", "-1", "x10"] {
        let text = format!("Address,Name,Scale\n0,a,0.1\n1,b,{scale}\n");
        assert_eq!(asked(&text, &usual()), ["factor multiply|divide|exponent"]);
    }
    assert_eq!(
        asked("Address,Name,Unit\n0,a,V x10\n", &usual()),
        ["factor multiply|divide|exponent"]
    );
}

#[test]
fn ranges_that_span_their_type_settle_the_factor() {
    let rows =
        "Address,Name,Type,Factor,Range\n0,a,u16,10,0 to 6553.5\n1,b,i16,100,-327.68 to 327.67\n";
    assert_eq!(asked(rows, &usual()), ["factor multiply|divide|exponent"]);
    let rows = format!("{rows}2,c,u16,0.1,0 to 655350\n");
    csv(&rows)
        .gives(&[
            "a: holding 0 u16 *0.1",
            "b: holding 1 i16 *0.01",
            "c: holding 2 u16 *10",
        ])
        .says("`Factor` divides");
    let contradicted = format!("{rows}3,d,u16,10,0 to 655350\n");
    assert_eq!(
        asked(&contradicted, &usual()),
        ["factor multiply|divide|exponent"]
    );
}

#[test]
fn an_iobroker_export_multiplies() {
    let text = "_address\tname\ttype\tlen\tfactor\tformula\trole\tpoll\n\
                40011\ta\tint16be\t1\t0,1\t\tlevel\ttrue\n40012\tb\tuint16be\t1\t0\tx>>1\tlevel\ttrue\n";
    file(
        "map.tsv",
        text,
        &Options {
            addressing: Some(Addressing::Modicon),
            ..Options::default()
        },
    )
    .gives(&["a: holding 10 i16 *0.1", "b: holding 11 u16"])
    .says("row 3: formula `x>>1` is not applied");
}

#[test]
fn type_codes_are_asked_for_but_a_slip_only_loses_its_row() {
    let coded = "Address,Name,Type\n0,a,T1\n1,b,T2\n";
    assert_eq!(asked(coded, &usual()), ["type T1=TYPE", "type T2=TYPE"]);
    let types =
        [("t1", "i16"), ("T2", "f32")].map(|(code, name)| (code.to_owned(), name.parse().unwrap()));
    file(
        "map.csv",
        coded,
        &Options {
            types: types.to_vec(),
            ..usual()
        },
    )
    .gives(&["a: holding 0 i16", "b: holding 1 f32"]);
    csv("Address,Name,Type\n0,a,u16\n1,b,unit32\n3,c,u16\n")
        .gives(&["a: holding 0 u16", "c: holding 3 u16"])
        .says("row 3: type `unit32` is not known");
}

#[test]
fn bare_hex_is_asked_about() {
    let text = "Address,Name\n000A,a\n0010,b\n";
    assert_eq!(asked(text, &usual()), ["radix hex|decimal"]);
    file(
        "map.csv",
        text,
        &Options {
            radix: Some(Radix::Hex),
            ..usual()
        },
    )
    .gives(&["a: holding 10 u16", "b: holding 16 u16"]);
}

#[test]
fn a_small_number_with_a_type_is_no_modicon_coil() {
    let modicon = Options {
        addressing: Some(Addressing::Modicon),
        ..usual()
    };
    file(
        "map.csv",
        "Address,Name,Type\n40001,a,u16\n12,b,u16\n50001,c,u16\n",
        &modicon,
    )
    .gives(&["a: holding 0 u16"])
    .says("row 3: its type is a register's, but it is in coils")
    .says("row 4: its address is not a Modicon number");
}
