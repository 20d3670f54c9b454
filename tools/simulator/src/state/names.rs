//! Points by name, with none of the rules that hold for a client.

use modbind_model::model::{
    Datum, Device, Element, Member, NameError, NameKind, Selection, Target,
};
use modbind_model::wire::{Slot, Strictness};
use modbind_runtime::Number;

use super::memory::{Memory, Undo};
use crate::error::Cause;
use crate::{Error, Value};

pub fn get(model: &Device, memory: &Memory, name: &str) -> Result<Value, Error> {
    let entries = |members: &[Member]| {
        let elements = members.iter().flat_map(|m| model.member_elements(m));
        let entry = |element: Element<'_>| Ok((element.name(), value_of(memory, &element, None)?));
        elements.map(entry).collect::<Result<Vec<_>, Error>>()
    };
    match model.resolve(name).map_err(Cause::Name)? {
        Target::Block(members) => entries(&members).map(Value::Map),
        Target::Derived(id) => Ok(derived(model, memory, id)),
        _ => {
            let selection = select(model, name)?;
            let value = |element| value_of(memory, element, Some(&selection));
            if !selection.is_list {
                return value(&selection.elements[0]);
            }
            let values = selection.elements.iter().map(value);
            values.collect::<Result<_, _>>().map(Value::List)
        }
    }
}

fn derived(model: &Device, memory: &Memory, id: usize) -> Value {
    let tables = memory.layout().tables();
    match tables
        .evaluate(model, id, |element| Some(memory.load(element)))
        .flatten()
    {
        Some(Number::Exact(exact)) => exact
            .to_integer()
            .map_or(Value::Float(exact.to_f64()), Value::Integer),
        Some(number) => Value::Float(number.to_f64()),
        None => Value::Missing,
    }
}

fn select<'d>(model: &'d Device, name: &str) -> Result<Selection<'d>, Error> {
    model.select(name).map_err(|error| match error {
        NameError::NotAPoint {
            name,
            kind: NameKind::Block,
        } => Cause::Block { name }.into(),
        error => Cause::Name(error).into(),
    })
}

fn value_of(
    memory: &Memory,
    element: &Element<'_>,
    selection: Option<&Selection<'_>>,
) -> Result<Value, Error> {
    let invalid = |why| Error::value(element.name(), why);
    let field = selection.and_then(|selection| selection.field);
    let presented = match (memory.get(element).map_err(invalid)?, field) {
        (Datum::Integer(bits), Some(field)) => {
            Slot::field(field).present(&field.value_in(bits as u64).map_err(invalid)?)
        }
        (datum, _) => memory.slot(element).present(&datum),
    };
    Ok(Value::from_presented(presented))
}

/// Sets all of `values`, or none.
pub fn set(
    model: &Device,
    memory: &mut Memory,
    values: &[(String, Value)],
    undo: &mut Undo,
) -> Result<(), Error> {
    let mut changes = Vec::new();
    for (name, value) in values {
        let selection = select(model, name)?;
        let values = spread(&selection, value).map_err(|why| Error::value(name, why))?;
        let values = values.into_iter().map(|value| match selection.field {
            Some(field) => Value::Map(vec![(field.name.clone(), value)]),
            None => value,
        });
        changes.extend(selection.elements.iter().cloned().zip(values));
    }
    changes.sort_by_key(|(element, _)| element.point.scale_register.is_some());
    memory.all_or_nothing(undo, |memory, undo| {
        changes.iter().try_for_each(|(element, value)| {
            let datum = new_value(memory, element, value);
            let stored = datum.and_then(|datum| memory.set(element, &datum, undo));
            stored.map_err(|why| Error::value(element.name(), why))
        })
    })
}

/// Why a client could not have written what `name` holds, for each value where that is so.
pub fn doubts(model: &Device, memory: &Memory, name: &str) -> Vec<String> {
    let doubt = |element: Element<'_>| {
        let datum = memory.get(&element).ok();
        let datum = datum.filter(|datum| *datum != Datum::Missing)?;
        let slot = memory.slot(&element);
        // A device may report a number that is `also` a name, though no client writes it.
        let why = slot.check(&datum).err();
        let why = why.filter(|_| slot.choice_of(&datum).is_none())?;
        Some(format!("{}: {why}", element.name()))
    };
    let elements = model.select(name).into_iter().flat_map(|s| s.elements);
    elements.filter_map(doubt).collect()
}

/// One value for each element: the items of a list, or a lone value repeated.
fn spread(selection: &Selection<'_>, value: &Value) -> Result<Vec<Value>, String> {
    let has_fields = !selection.point.kind.fields().is_empty() && selection.field.is_none();
    let count = selection.elements.len();
    let items = match value {
        _ if !selection.is_list => vec![value.clone()],
        Value::List(items) => items.clone(),
        Value::Text(text) if text.contains(',') && !has_fields => {
            let list = text.trim().trim_start_matches('[').trim_end_matches(']');
            list.split(',').map(|item| item.trim().into()).collect()
        }
        _ => vec![value.clone(); count],
    };
    if items.len() != count {
        return Err(format!("expected {count} values, found {}", items.len()));
    }
    Ok(items)
}

fn new_value(memory: &Memory, element: &Element<'_>, value: &Value) -> Result<Datum, String> {
    let slot = memory.slot(element);
    let datum = parse(&slot, value)?;
    match (&datum, memory.get(element)) {
        // Fields that are not named stay as they are.
        (Datum::Integer(_), Ok(Datum::Integer(bits)))
            if !element.point.kind.fields().is_empty() =>
        {
            let change = slot.parse_change(&value.to_input(), Strictness::Tolerant)?;
            Ok(Datum::Integer(
                (bits as u64 & !change.mask | change.bits).into(),
            ))
        }
        _ => Ok(datum),
    }
}

/// Whatever the type can hold, in range or not.
pub fn parse(slot: &Slot<'_>, value: &Value) -> Result<Datum, String> {
    match value {
        Value::Float(number) => slot.nearest(*number),
        _ => slot.parse(&value.to_input(), Strictness::Tolerant),
    }
}

/// The unit id that `element` holds.
pub fn unit_id(memory: &Memory, element: &Element<'_>) -> Option<u8> {
    memory.layout().tables().points[element.id.point].new_unit(&memory.load(element))
}
