//! Past a limit there is one clear refusal, and up to it there is room.

use modbind_model::load::load_file;
use modbind_model::parse::limits;

use crate::{device, refusal};

const POINT: &str = "holding: { a: { address: 0, type: u16 } }\n";

#[track_caller]
fn assert_refused(body: &str, reason: &str) {
    let said = refusal(body);
    assert!(said.contains(reason) && said.len() < 2000, "{said}");
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn file_size() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file()
        .set_len(limits::FILE_BYTES as u64 + 1)
        .unwrap();
    assert!(
        load_file(file.path())
            .diagnostics
            .to_string()
            .contains("limit of 32 MiB")
    );
}

#[test]
fn nesting() {
    let nested = |depth| format!("{POINT}x-a: {}{}", "[".repeat(depth), "]".repeat(depth));
    device(&nested(limits::NESTING - 1));
    assert_refused(&nested(limits::NESTING), "nested deeper");
    for opener in ["[", "{a: ", "- ", "? ", "[\"]\", ", "[ # ]\n"] {
        assert_refused(
            &format!("doc: it's\nx-a:\n  {}", opener.repeat(200_000)),
            "nested deeper",
        );
    }
    assert_refused("x-a: &a [*a]", "nested deeper");
    let blocks = format!(
        "coils: {}{{ a: {{ address: 0 }} }}{}",
        "{ b: { points: ".repeat(5),
        " } }".repeat(5)
    );
    assert_refused(&blocks, "blocks nest at most 4 deep");
}

#[test]
fn entries() {
    assert_refused(
        &format!("x-a: [{}]", ",".repeat(limits::ENTRIES)),
        "keys and list items",
    );
}

#[test]
fn points() {
    let points = numbered(limits::POINTS + 1, |n| format!(" p{n}: {{address: 0}}\n"));
    assert_refused(&format!("coils:\n{points}"), "limit of 270000 points");
}

#[test]
fn alias_expansion() {
    let levels = numbered(12, |n| {
        format!("x-{}: &a{0} [{}]\n", n + 1, format!("*a{n},").repeat(9))
    });
    assert_refused(&format!("x-0: &a0 [x, x]\n{levels}"), "aliases expand");
    assert_refused(
        &format!(
            "x-0: &a {}\nx-1: [{}]",
            "y".repeat(100_000),
            "*a,".repeat(1000)
        ),
        "aliases expand",
    );
}

#[test]
fn elements() {
    let block =
        "coils: { b: { count: 30000, stride: 1, points: { c: { address: 0, count: 30000 } } } }";
    assert_refused(block, "limit of 524288 elements");
    let variants = |count| {
        format!(
            "variants:\n{}",
            numbered(count, |n| format!("  v{n}: {{}}\n"))
        )
    };
    let array = "coils: { a: { address: 0, count: 65535 } }\n";
    assert_refused(&format!("{array}{}", variants(9)), "each of its 9 variants");
    assert_refused(
        &format!("{POINT}{}", variants(limits::VARIANTS + 1)),
        "limited to 128 variants",
    );
    assert_refused(
        &format!("{POINT}x-a: [{}]\n{}", "1,".repeat(32_000), variants(128)),
        "keys and values",
    );
}

#[test]
fn every_address_of_every_table_can_be_described() {
    let table = |name: &str, kind: &str| {
        format!(
            "{name}: {{ {name}_low: {{ address: 0, count: 65535, type: {kind} }}, {name}_top: {{ address: 65535, type: {kind} }} }}\n"
        )
    };
    let device = device(
        &[
            table("holding", "u16"),
            table("input", "u16"),
            table("coils", "bool"),
            table("discrete", "bool"),
        ]
        .concat(),
    );
    assert_eq!(
        device
            .protocol
            .sweepable
            .iter()
            .map(|span| span.count())
            .collect::<Vec<_>>(),
        [65536; 4]
    );
}

#[test]
fn numbers_names_and_chains_of_types() {
    let long = "7".repeat(10_000);
    for key in ["scale", "max", "count", "default", "missing"] {
        assert_refused(
            &format!("holding: {{ a: {{ address: 0, type: u16, {key}: {long} }} }}"),
            if key == "default" { "777" } else { "37 digits" },
        );
    }
    assert_refused(
        &format!("coils: {{ {}: {{ address: 0 }} }}", &long[..201]),
        "limited to 200 characters",
    );
    let chain = numbered(20, |n| format!("  t{n}: {{ type: t{} }}\n", n + 1));
    assert_refused(
        &format!("{POINT}types:\n{chain}  t20: {{ type: u16 }}"),
        "chain of types",
    );
}
