//! Blocks and groups.

use super::card::{Card, Style};
use super::layout::anchor;
use super::markdown::{counted, join, name, rust};
use super::view::{View, apart, some_of};
use modbind_model::model::{Group, Member};
use modbind_model::wire::Wanted;

fn block_path<'a>(view: &View<'a>, block: usize) -> Vec<&'a str> {
    let blocks = view.device.blocks_around(Some(block)).into_iter();
    blocks.map(|block| block.name.as_str()).collect()
}

pub fn block_cards(view: &View<'_>) -> Vec<Card> {
    let device = view.device;
    let mut contents = vec![Vec::new(); device.blocks.len()];
    for (id, point) in device.points.iter().enumerate() {
        if let Some(block) = point.block {
            contents[block].push(view.point_link(id));
        }
    }
    for (id, block) in device.blocks.iter().enumerate() {
        if let Some(parent) = block.parent {
            contents[parent].push(member_link(
                view,
                &Member::Block {
                    block: id,
                    indices: Vec::new(),
                },
            ));
        }
    }
    let card = |(id, contents): (usize, Vec<String>)| {
        let (block, path) = (&device.blocks[id], block_path(view, id));
        let mut card = Card::new(anchor("block", &path), &path.join("."), &block.about);
        card.fact(
            "Repeats",
            block.repeat.map(|repeat| {
                let (first, last) = repeat.indices().into_inner();
                let times = counted(repeat.count, "time");
                format!("{times}, numbered {first} to {last}, {}", apart(repeat))
            }),
        );
        card.fact("Holds", some_of(contents, ", "));
        card
    };
    contents.into_iter().enumerate().map(card).collect()
}

/// A link such as `channel[2].gain`.
fn member_link(view: &View<'_>, member: &Member) -> String {
    let device = view.device;
    let (block, point, indices) = match member {
        Member::Point { point, indices } => (
            device.points[*point].block,
            Some(&device.points[*point]),
            indices,
        ),
        Member::Block { block, indices } => (Some(*block), None, indices),
    };
    let blocks = device.blocks_around(block).into_iter();
    let steps = blocks.map(|block| (block.name.as_str(), block.repeat.is_some()));
    let steps: Vec<_> = steps
        .chain(point.map(|point| (point.name.as_str(), point.is_array)))
        .collect();
    let mut indices = indices.iter();
    let step = |&(step, repeats): &(&str, bool)| match repeats.then(|| indices.next()).flatten() {
        Some(index) => format!("{step}[{index}]"),
        None => step.to_owned(),
    };
    let path: Vec<_> = steps.iter().map(|&(step, _)| step).collect();
    let anchor = anchor(if point.is_some() { "point" } else { "block" }, &path);
    view.layout
        .link(&name(&join(steps.iter().map(step), ".")), &anchor)
}

pub fn group_cards(view: &View<'_>) -> Vec<Card> {
    let card = |(id, group): (usize, &Group)| {
        let mut card = Card::new(anchor("group", &[&group.name]), &group.name, &group.about);
        let members = group.members.iter().map(|m| member_link(view, m));
        let derived = group.derived.iter().map(|&id| view.derived_link(id));
        let elements = group
            .members
            .iter()
            .flat_map(|m| view.device.member_elements(m));
        let elements = elements.map(|element| Wanted::Element(element.id));
        let is_readable = view.device.can_read(group);
        let label = if is_readable { "Reads" } else { "Writes" };
        card.fact(label, some_of(members.chain(derived).collect(), ", "));
        let mut code = Vec::new();
        if is_readable {
            let wanted = elements.chain(group.derived.iter().copied().map(Wanted::Derived));
            let frames = view.read_frames(&wanted.collect::<Vec<_>>());
            code.push(format!("{frames}\nlet values = {};", view.usage.group(id)));
        }
        let write = view.usage.write_group(id);
        code.extend(write.map(|call| format!("// Adjacent points share a request.\n{call};")));
        card.add(Style::Code, "code", rust(&join(code, "\n\n")));
        card
    };
    view.device.groups.iter().enumerate().map(card).collect()
}
