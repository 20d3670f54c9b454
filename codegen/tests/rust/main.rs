//! The generated Rust of small descriptions, as snapshots.

use modbind_codegen::emit::rust::module;
use modbind_model::load::load_text;

fn generated(body: &str) -> String {
    let report = load_text("acme.yaml", &format!("format: 1\nname: acme\n{body}"));
    module(
        &report
            .description
            .unwrap_or_else(|| panic!("{}", report.diagnostics)),
    )
    .source
}

macro_rules! snapshots {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            let body = include_str!(concat!(stringify!($name), ".yaml"));
            assert_eq!(generated(body), generated(body), "the output must be the same every time");
            insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false, snapshot_path => "." }, {
                insta::assert_snapshot!(stringify!($name), generated(body));
            });
        }
    )*};
}

snapshots!(
    numbers_and_groups,
    names_and_bits,
    commands_and_programs,
    variants_and_steps
);

#[test]
fn a_name_that_rust_or_the_api_has_gives_way() {
    let source = generated(
        "holding:\n  type: { address: 0, type: u16, enum: { 0: unknown, 1: self } }\n  raw: { address: 1, type: u16 }\n  12v: { address: 2, type: u16 }\n  option: { address: 3, type: u16 }\n  温度: { address: 4, type: u16 }\n  acme: { address: 5, type: u16 }\n",
    );
    for expected in [
        "fn type_(",
        "fn raw_(",
        "fn n12v(",
        "type OptionValue ",
        "fn 温度(",
        "type AcmeValue ",
        "    Unknown,",
        "    SelfValue,",
        "    UnknownValue(u16),",
    ] {
        assert!(source.contains(expected), "no `{expected}` in:\n{source}");
    }
}
