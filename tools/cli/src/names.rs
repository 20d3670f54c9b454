//! What a name on the command line refers to.

use std::collections::{BTreeMap, HashMap};

use modbind_model::diagnostic::suggest;
use modbind_model::model::{Datum, Device, Element, Field, Member, Point, Span};
use modbind_model::wire::Slot;

use crate::failure::Failure;
use crate::terminal;

/// One value or one list of values, under the name that the output gives it.
pub struct Item<'d> {
    pub name: String,
    pub point: &'d Point,
    /// Never empty.
    pub elements: Vec<Element<'d>>,
    pub is_list: bool,
    /// Only this part of each element is meant.
    pub field: Option<&'d Field>,
}

impl<'d> Item<'d> {
    /// Some elements of one point, which differ only in its own index.
    fn new(elements: Vec<Element<'d>>, is_list: bool) -> Self {
        let mut name = elements[0].name();
        if is_list && let Some(index) = name.rfind('[') {
            name.truncate(index);
        }
        Self {
            name,
            point: elements[0].point,
            elements,
            is_list,
            field: None,
        }
    }

    /// The full name of one of its values.
    pub fn name_of(&self, element: &Element<'_>) -> String {
        match self.field {
            Some(field) => format!("{}.{}", element.name(), field.name),
            None => element.name(),
        }
    }

    /// What gives its values their meaning.
    pub fn slot(&self) -> Slot<'d> {
        self.field.map_or(Slot::point(self.point), Slot::field)
    }

    /// Its part of an element's value.
    pub fn part_of(&self, datum: Datum) -> Result<Datum, String> {
        match (self.field, datum) {
            (Some(field), Datum::Integer(bits)) => field.value_in(bits as u64),
            (_, datum) => Ok(datum),
        }
    }
}

/// Where `name` is among `names`, or else what may have been meant.
pub fn position(what: &str, name: &str, names: &[&str]) -> Result<usize, String> {
    const MOST_LISTED: usize = 24;
    let position = names.iter().position(|known| *known == name);
    position.ok_or_else(|| {
        let advice = match suggest(name, names.iter().copied()) {
            Some(near) => format!("; did you mean `{near}`?"),
            None if names.is_empty() => "; there are none".to_owned(),
            None if names.len() > MOST_LISTED => String::new(),
            None => format!("; expected one of: {}", names.join(", ")),
        };
        format!("unknown {what} `{name}`{advice}")
    })
}

/// The commands, then the programs.
pub fn callable(device: &Device) -> Vec<&str> {
    let commands = device.commands.iter().map(|command| command.name.as_str());
    let programs = device.programs.iter().map(|program| program.name.as_str());
    commands.chain(programs).collect()
}

/// The items of a point, an element, a range of elements, a field, a block or a group.
pub fn items<'d>(device: &'d Device, name: &str) -> Result<Vec<Item<'d>>, String> {
    if let Some(group) = device.groups.iter().find(|group| group.name == name) {
        let members = group.members.iter();
        return Ok(members.flat_map(|m| member_items(device, m)).collect());
    }
    match device.find(name) {
        Ok(member) => Ok(member_items(device, &member)),
        Err(_) => Ok(vec![item(device, name)?]),
    }
}

/// A point, an element, a range of elements or a field.
pub fn item<'d>(device: &'d Device, name: &str) -> Result<Item<'d>, String> {
    let is_group = device.groups.iter().any(|group| group.name == name);
    let several = |what| format!("`{name}` is a {what}; name one of its points");
    match device.find(name) {
        Ok(Member::Block { .. }) => Err(several("block")),
        Ok(member) => Ok(member_items(device, &member).swap_remove(0)),
        Err(_) if is_group => Err(several("group")),
        Err(_) if callable(device).contains(&name) => {
            Err(format!("`{name}` is not a point; use `modbind call`"))
        }
        Err(error) => field(device, name)
            .or_else(|| range(device, name))
            .unwrap_or(Err(error)),
    }
}

/// Every point that can be read with no effect. A note names the other readable ones.
pub fn polled(device: &Device) -> Result<Vec<Item<'_>>, Failure> {
    let clearing = spans_of(device, |point| point.read_clears);
    let clears = |element: &Element<'_>| clearing.iter().any(|span| span.overlaps(element.span()));
    let readable = device.elements().filter(|e| e.point.access.readable());
    let (left_out, polled): (Vec<_>, _) = whole_points(readable.collect())
        .into_iter()
        .partition(|item| item.elements.iter().any(clears));
    if !left_out.is_empty() {
        let names: Vec<_> = left_out.into_iter().map(|item| item.name).collect();
        let names = names.join(", ");
        terminal::note(format!(
            "not read unless named, since reading clears them: {names}"
        ));
    }
    if polled.is_empty() {
        return Err(Failure::refused(format!(
            "{} has no point to read",
            device.name
        )));
    }
    Ok(polled)
}

/// The addresses of the points that are `wanted`.
pub fn spans_of(device: &Device, wanted: impl Fn(&Point) -> bool) -> Vec<Span> {
    let elements = device.elements().filter(|element| wanted(element.point));
    elements.map(|element| element.span()).collect()
}

fn member_items<'d>(device: &'d Device, member: &Member) -> Vec<Item<'d>> {
    let elements = device.member_elements(member);
    match member {
        Member::Point { point, indices }
            if indices.len() == device.points[*point].dimensions.len() =>
        {
            vec![Item::new(elements, false)]
        }
        _ => whole_points(elements),
    }
}

/// One item for each point in each block.
fn whole_points(elements: Vec<Element<'_>>) -> Vec<Item<'_>> {
    let same_array = |_: &Element<'_>, next: &Element<'_>| {
        let array = next.point.array();
        array.is_some_and(|array| next.id.indices.last() != Some(&array.first))
    };
    let runs = elements.chunk_by(same_array);
    let mut block_starts = HashMap::new();
    let placed = runs.map(|run| {
        let place = place_in_file(&run[0], &mut block_starts);
        (place, Item::new(run.to_vec(), run[0].point.is_array))
    });
    placed.collect::<BTreeMap<_, _>>().into_values().collect()
}

/// Keeps the points of each instance of a block together. `block_starts` remembers, for each
/// block, the first of its points that was seen.
fn place_in_file(
    element: &Element<'_>,
    block_starts: &mut HashMap<usize, usize>,
) -> Vec<(usize, u16)> {
    let (device, point) = (element.device, element.id.point);
    let blocks: Vec<_> = device.block_ids_around(element.point.block).collect();
    let mut indices = element.id.indices.iter().copied();
    let instance = |block: usize| {
        let index = device.blocks[block].repeat.and_then(|_| indices.next());
        (
            *block_starts.entry(block).or_insert(point),
            index.unwrap_or(0),
        )
    };
    blocks
        .into_iter()
        .rev()
        .map(instance)
        .chain([(point, 0)])
        .collect()
}

/// `line.baud`; `None` if what stands before the dot is no register with fields.
fn field<'d>(device: &'d Device, name: &str) -> Option<Result<Item<'d>, String>> {
    let (register, name) = name.rsplit_once('.')?;
    let member @ Member::Point { .. } = device.find(register).ok()? else {
        return None;
    };
    let item = member_items(device, &member).swap_remove(0);
    let fields = Some(item.point.kind.fields()).filter(|fields| !fields.is_empty())?;
    let names: Vec<_> = fields.iter().map(|field| field.name.as_str()).collect();
    let found = position("field", name, &names).map(|index| Item {
        name: format!("{}.{name}", item.name),
        field: Some(&fields[index]),
        ..item
    });
    Some(found.map_err(|error| format!("{register}: {error}")))
}

/// `relay[1-3]`; `None` if `name` is not of that form.
fn range<'d>(device: &'d Device, name: &str) -> Option<Result<Item<'d>, String>> {
    let (array, indices) = name.strip_suffix(']')?.rsplit_once('[')?;
    let (first, last) = indices.split_once('-')?;
    let (first, last): (u16, u16) = (first.parse().ok()?, last.parse().ok()?);
    let element = |index| {
        Ok(item(device, &format!("{array}[{index}]"))?
            .elements
            .remove(0))
    };
    let elements: Result<Vec<_>, String> = (first..=last).map(element).collect();
    Some(elements.and_then(|elements| {
        if elements.is_empty() {
            return Err(format!("`{name}`: give the lower index first"));
        }
        Ok(Item {
            name: name.to_owned(),
            ..Item::new(elements, true)
        })
    }))
}
