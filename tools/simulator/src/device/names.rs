//! Points by name, with none of the rules that hold for a client.

use modbind_model::model::{Datum, Device, Element, Member};
use modbind_model::wire::{Slot, Strictness};

use super::memory::{Memory, Undo};
use crate::Value;

/// What a name refers to.
enum Named<'d, 'n> {
    One(Element<'d>),
    Field(Element<'d>, &'n str),
    Array(Vec<Element<'d>>),
    Block(Vec<Element<'d>>),
}

fn find<'d, 'n>(model: &'d Device, name: &'n str) -> Result<Named<'d, 'n>, String> {
    let member = match model.find(name) {
        Ok(member) => member,
        Err(unknown) => {
            let (owner, field) = name.rsplit_once('.').ok_or(&unknown)?;
            let member = model.find(owner).map_err(|_| &unknown)?;
            return match resolve(model, &member) {
                Named::One(e) if !e.point.kind.fields().is_empty() => Ok(Named::Field(e, field)),
                _ => Err(unknown),
            };
        }
    };
    Ok(resolve(model, &member))
}

fn resolve<'d>(model: &'d Device, member: &Member) -> Named<'d, 'static> {
    let mut elements = model.member_elements(member);
    match member {
        Member::Block { .. } => Named::Block(elements),
        Member::Point { point, indices }
            if indices.len() < model.points[*point].dimensions.len() =>
        {
            Named::Array(elements)
        }
        Member::Point { .. } => Named::One(elements.remove(0)),
    }
}

pub fn get(model: &Device, memory: &Memory, name: &str) -> Result<Value, String> {
    let value_of = |element: &Element<'_>| {
        let datum = memory
            .get(element)
            .map_err(|why| format!("{}: {why}", element.name()))?;
        Ok::<_, String>(Value::from_presented(
            Slot::point(element.point).present(&datum),
        ))
    };
    match find(model, name)? {
        Named::One(element) => value_of(&element),
        Named::Array(elements) => elements
            .iter()
            .map(value_of)
            .collect::<Result<_, _>>()
            .map(Value::List),
        Named::Block(elements) => {
            let entry = |element: &Element<'_>| Ok((element.name(), value_of(element)?));
            elements
                .iter()
                .map(entry)
                .collect::<Result<_, _>>()
                .map(Value::Map)
        }
        Named::Field(element, field) => {
            let field = Slot::point(element.point).field_named(field)?;
            let Datum::Integer(bits) = memory.get(&element)? else {
                return Ok(Value::Missing);
            };
            Ok(Value::from_presented(
                Slot::field(field).present(&field.value_in(bits as u64)?),
            ))
        }
    }
}

/// Sets all of `name`, or nothing.
pub fn set(
    model: &Device,
    memory: &mut Memory,
    name: &str,
    value: &Value,
    undo: &mut Undo,
) -> Result<(), String> {
    let pairs = match find(model, name)? {
        Named::One(element) => vec![(element, value.clone())],
        Named::Field(element, field) => {
            vec![(element, Value::Map(vec![(field.to_owned(), value.clone())]))]
        }
        Named::Array(elements) => {
            let values = spread(&elements, value).map_err(|why| format!("{name}: {why}"))?;
            elements.into_iter().zip(values).collect()
        }
        Named::Block(_) => return Err(format!("`{name}` is a block; name one of its points")),
    };
    let datum = |(element, value): &(Element<'_>, Value)| {
        new_value(memory, element, value).map_err(|why| format!("{}: {why}", element.name()))
    };
    let data: Vec<_> = pairs.iter().map(datum).collect::<Result<_, _>>()?;
    let mut all = pairs.iter().zip(data);
    all.try_for_each(|((element, _), datum)| memory.set(element, &datum, undo))
}

/// Why a client could not have written what `name` holds, for each value where that is so.
pub fn doubts(model: &Device, memory: &Memory, name: &str) -> Vec<String> {
    let elements = match find(model, name) {
        Ok(Named::One(element) | Named::Field(element, _)) => vec![element],
        Ok(Named::Array(elements) | Named::Block(elements)) => elements,
        Err(_) => Vec::new(),
    };
    let doubt = |element: &Element<'_>| {
        let datum = memory
            .get(element)
            .ok()
            .filter(|datum| *datum != Datum::Missing)?;
        let why = memory.slot(element).check(&datum).err()?;
        Some(format!("{}: {why}", element.name()))
    };
    elements.iter().filter_map(doubt).collect()
}

/// One value for each element: the items of a list, or a lone value repeated.
fn spread(elements: &[Element<'_>], value: &Value) -> Result<Vec<Value>, String> {
    let has_fields = elements.iter().any(|e| !e.point.kind.fields().is_empty());
    let items = match value {
        Value::List(items) => items.clone(),
        Value::Text(text) if text.contains(',') && !has_fields => {
            let list = text.trim().trim_start_matches('[').trim_end_matches(']');
            list.split(',').map(|item| item.trim().into()).collect()
        }
        _ => vec![value.clone(); elements.len()],
    };
    if items.len() != elements.len() {
        return Err(format!(
            "expected {} values, found {}",
            elements.len(),
            items.len()
        ));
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
