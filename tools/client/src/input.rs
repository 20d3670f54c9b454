//! From a [`Value`] to what the model parses.

use modbind_model::model::{Base, Operand, Shape, ValueType};
use modbind_model::wire::{Input, free_operands};

use crate::value::Value;

/// `value` for something of the type `kind`, if that is known.
pub fn for_type(value: &Value, kind: Option<&ValueType>) -> Input {
    let has_parts =
        |kind: &ValueType| !kind.fields().is_empty() || matches!(kind.shape, Shape::WideFlags(_));
    let value = match kind {
        Some(kind) if has_parts(kind) => value.unpacked(),
        _ => value.clone(),
    };
    match value {
        Value::Missing => Input::Null,
        Value::Text(text) => Input::Text(text),
        Value::Bool(bit) => Input::Text(bit.to_string()),
        Value::Number(number) => {
            let rounded = || nearest_step(kind?, number.to_round()?);
            Input::Text(rounded().unwrap_or_else(|| number.to_string()))
        }
        Value::List(items) => Input::List(items.iter().map(|item| for_type(item, None)).collect()),
        Value::Map(entries) => by_name(&entries, |name| {
            let field = kind?.fields().iter().find(|field| field.name == name)?;
            Some(&*field.kind)
        }),
    }
}

/// `value` as the arguments of a command or an instruction.
pub fn for_operands(value: &Value, operands: &[Operand]) -> Input {
    let free: Vec<_> = free_operands(operands).collect();
    let named = |name: &str| free.iter().find(|operand| operand.name == name);
    match (value, &free[..]) {
        (Value::Map(entries), _) if entries.iter().any(|(name, _)| named(name).is_some()) => {
            by_name(entries, |name| Some(&*named(name)?.kind))
        }
        (_, [lone]) => for_type(value, Some(&lone.kind)),
        _ => match value.unpacked() {
            Value::Map(entries) => by_name(&entries, |name| Some(&*named(name)?.kind)),
            other => for_type(&other, None),
        },
    }
}

fn by_name<'k>(
    entries: &[(String, Value)],
    type_of: impl Fn(&str) -> Option<&'k ValueType>,
) -> Input {
    let entry = |(name, value): &(String, Value)| (name.clone(), for_type(value, type_of(name)));
    Input::Map(entries.iter().map(entry).collect())
}

/// Only a measured number is rounded: the code nearest to 1.4 is not what was meant.
fn nearest_step(kind: &ValueType, number: f64) -> Option<String> {
    let is_measured = matches!(kind.shape, Shape::Plain | Shape::Special(_));
    let has_steps = matches!(kind.base, Base::Integer { .. }) && !kind.scaled_by_register;
    let raw = kind
        .scale
        .nearest(number)
        .filter(|_| is_measured && has_steps)?;
    let decimals = kind.scale.decimals() as usize;
    Some(format!("{:.decimals$}", kind.scale.value(raw)))
}
