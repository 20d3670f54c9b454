//! What formulas mean.

use modbind_model::model::{Device, Formula};

use crate::{device, refusal};

const POINTS: &str = "
holding:
  a: { address: 0, type: u16 }
  b: { address: 1, type: i16, scale: 0.1 }
  parity: { address: 2, type: u16, enum: { 0: none, 1: a } }
  status: { address: 3, type: u16, fields: { run: { bit: 0 }, mode: { bits: 2-1, enum: { 2: eco } } } }
  l1-l2: { address: 4, type: u16 }
  cell: { address: 10, type: u16, count: 200 }
";

fn shown(device: &Device, formula: &Formula) -> String {
    let input = |input: &modbind_model::model::FormulaInput| {
        let field = input.field.map(|index| format!("#{index}"));
        device.element(input.element.clone()).name() + &field.unwrap_or_default()
    };
    match formula {
        Formula::Number(number) => number.to_string(),
        Formula::None => "none".into(),
        Formula::Input(own) => input(own),
        Formula::Is(own, raw) => format!("{} is {raw}", input(own)),
        Formula::Derived(id) => format!("derived {id}"),
        Formula::Apply(operator, operands) => {
            let operands: Vec<_> = operands
                .iter()
                .map(|operand| shown(device, operand))
                .collect();
            format!("{operator:?}({})", operands.join(", "))
        }
    }
}

#[test]
fn operators_bind_as_in_arithmetic() {
    for (text, expected) in [
        ("a + b * 2", "Add(a, Multiply(b, 2))"),
        ("a - b - 1 + a", "Add(Subtract(Subtract(a, b), 1), a)"),
        ("a / b / 2", "Divide(Divide(a, b), 2)"),
        ("-(a+b)*1e-3", "Multiply(Negate(Add(a, b)), 0.001)"),
        ("a-1 >= 0x10", "GreaterOrEqual(Subtract(a, 1), 16)"),
        ("min(a, b, 3)", "Min(Min(a, b), 3)"),
        (
            "if(status.run, pow10(b), none)",
            "If(status#0, Pow10(b), none)",
        ),
        ("eco == status.mode", "status#1 is 2"),
        ("parity != none", "Equal(parity is 0, 0)"),
        ("parity == a", "parity is 1"),
        ("parity == b", "Equal(parity, b)"),
        ("status.run == true", "Equal(status#0, 1)"),
        (
            "abs('l1-l2') + cell[3] + cell.4",
            "Add(Add(Abs(l1-l2), cell[3]), cell[4])",
        ),
    ] {
        let device = device(&format!(
            "{POINTS}derived: {{ d: {{ formula: \"{text}\" }} }}"
        ));
        assert_eq!(
            shown(&device, &device.derived[0].formula),
            expected,
            "{text}"
        );
    }
}

#[test]
fn a_derived_value_comes_after_those_that_it_uses() {
    let device = device(&format!(
        "{POINTS}derived: {{ total: part + a, part: b * a }}\ngroups: {{ g: [total, b] }}"
    ));
    let names: Vec<_> = device
        .derived
        .iter()
        .map(|derived| &*derived.name)
        .collect();
    assert_eq!(names, ["part", "total"]);
    let inputs: Vec<_> = device.inputs_of(1).iter().map(|id| id.point).collect();
    assert_eq!((inputs, &device.groups[0].derived), (vec![1, 0], &vec![1]));
}

#[test]
fn size_is_limited_with_other_derived_values_written_out() {
    let sum = |count| {
        (0..count)
            .map(|n| format!("cell.{n}"))
            .collect::<Vec<_>>()
            .join(" + ")
    };
    device(&format!("{POINTS}derived: {{ d: {} }}", sum(128)));
    assert!(refusal(&format!("{POINTS}derived: {{ d: {} }}", sum(129))).contains("257 parts"));
    let doubling: String = (1..60)
        .map(|n| format!("  d{n}: d{0} + d{0}\n", n - 1))
        .collect();
    assert!(refusal(&format!("{POINTS}derived:\n  d0: a\n{doubling}")).contains("511 parts"));
}

#[test]
fn no_formula_overflows_the_stack() {
    for text in [
        "(".repeat(900),
        "-".repeat(900),
        "a*".repeat(100_000) + "a",
        "a*".repeat(500) + "a",
    ] {
        assert!(refusal(&format!("{POINTS}derived: {{ d: \"{text}\" }}")).contains("limit"));
    }
    let chain: String = (0..18).map(|n| format!("  d{n}: d{}\n", n + 1)).collect();
    assert!(refusal(&format!("{POINTS}derived:\n{chain}  d18: a")).contains("limited to 16"));
}
