//! One `NAME=VALUE`, checked as far as that can be done without the device.

use modbind_model::model::{Datum, Device, Element};
use modbind_model::wire::{Change, Input, Slot, Strictness};

use crate::json;
use crate::names::{self, Item};
use crate::terminal::counted;

/// The elements that one argument writes, each with its new content.
pub struct Assignment<'d> {
    pub name: String,
    pub targets: Vec<(Element<'d>, Content)>,
}

#[derive(Clone)]
pub enum Content {
    Whole(Datum),
    /// Some fields; the register's other bits are to be kept.
    Fields(Change),
    /// A value that takes its raw number from a scale register.
    Scaled(Input),
}

impl<'d> Assignment<'d> {
    pub fn parse(
        device: &'d Device,
        name: &str,
        value: &str,
        unchecked_allowed: bool,
    ) -> Result<Self, String> {
        let item = names::item(device, name)?;
        let name = item.name.clone();
        if !item.point.access.writable() {
            return Err(format!("{name} is read-only"));
        }
        if item.point.unchecked && !unchecked_allowed {
            return Err(format!(
                "{name} is marked `unchecked`: the description cannot tell whether a value is \
                 safe; add --unchecked to write it"
            ));
        }
        let inputs = inputs(&item, value).map_err(|error| format!("{name}: {error}"))?;
        let target = |(element, input): (&Element<'d>, Input)| match content(&item, input) {
            Ok(content) => Ok((element.clone(), content)),
            Err(error) => Err(format!("{}: {error}", element.name())),
        };
        let targets = item.elements.iter().zip(inputs).map(target);
        let targets = targets.collect::<Result<_, _>>()?;
        Ok(Self { name, targets })
    }
}

/// One input for each element.
fn inputs(item: &Item<'_>, value: &str) -> Result<Vec<Input>, String> {
    if !item.is_list {
        let has_fields = !item.point.kind.fields().is_empty();
        let parse = if has_fields {
            json::compound
        } else {
            |text: &str| text.into()
        };
        return Ok(vec![parse(value)]);
    }
    let inputs = json::compound(value).items()?;
    if inputs.len() == item.elements.len() {
        return Ok(inputs);
    }
    Err(format!(
        "expected a list of {}, found {}; to write one, name it, as in `{}`",
        counted(item.elements.len(), "value"),
        inputs.len(),
        item.name_of(&item.elements[0]),
    ))
}

fn content(item: &Item<'_>, input: Input) -> Result<Content, String> {
    let (slot, strict) = (Slot::point(item.point), Strictness::Strict);
    if let Some(field) = item.field {
        return slot
            .parse_field(&field.name, &input, strict)
            .map(Content::Fields);
    }
    if item.point.scale_register.is_some() {
        slot.with_free_exponent().parse(&input, strict)?;
        return Ok(Content::Scaled(input));
    }
    if !item.point.kind.fields().is_empty() {
        let change = slot.parse_change(&input, strict)?;
        if !slot.is_complete(change) {
            return Ok(Content::Fields(change));
        }
    }
    slot.parse(&input, strict).map(Content::Whole)
}
