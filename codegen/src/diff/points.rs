//! Points, and what is made of them, as items.

use super::actions::add_steps;
use super::device::{Context, span_text};
use super::item::{Item, Rule, listed, or_none};
use super::{Class, types};
use crate::emit::notation::{duration, missing_texts, point_path, step_size};
use modbind_model::model::{
    Block, Derived, Device, Dimension, Element, Formula, FormulaInput, Group, Member, Point,
    ScaleRegister, Span,
};
use modbind_model::wire::Slot;

fn path(device: &Device, point: &Point) -> String {
    point_path(device, point).join(".")
}

fn block_path(device: &Device, block: usize) -> String {
    let around = device.blocks_around(Some(block)).into_iter();
    Vec::from_iter(around.map(|block| block.name.as_str())).join(".")
}

fn place(point: &Point) -> String {
    span_text(&Span::new(point.table, point.address, point.address))
}

pub fn point(context: &Context<'_>, id: usize) -> Item {
    let (device, names) = (context.device, &context.api.points[id]);
    let point = &device.points[id];
    let Point {
        // These two make its path, and the next two its place.
        name: _,
        block: _,
        table: _,
        address,
        // Its blocks list their own, which leaves that of `array()`.
        dimensions: _,
        is_array: _,
        // As `missing_texts` spells it.
        missing: _,
        about,
        write_address,
        offsets,
        kind,
        access,
        word_order,
        byte_order,
        default,
        scale_register,
        scales,
        before_read,
        before_write,
        after_write,
        write_multiple,
        write_single,
        busy_for,
        optional,
        read_clears,
        self_clearing,
        constant,
        unchecked,
        overlay,
        is_unit_id,
        is_line_setting,
    } = point;
    // A point of another size in the same place is another point.
    let identity = format!("{} {}", place(point), point.words());
    let mut item = Item::new("point", path(device, point), identity);
    item.summary = format!("{}, {}", place(point), kind.base.name());
    item.wire("address", place(point));
    item.wire(
        "addresses",
        listed(offsets.iter().map(|offset| address + offset)),
    );
    item.wire(
        "write_address",
        or_none((write_address != address).then_some(write_address)),
    );
    add_dimension(&mut item, point.array());
    let allowed = [
        access.readable().then_some(0),
        access.writable().then_some(1),
    ];
    let rule = Rule::IfFewer(allowed.into_iter().flatten().collect(), Class::Rust);
    item.set("access", Some(access.name()), rule);
    item.rust_name("Rust method", &names.method);
    item.rust_name("Rust type", context.usage.value_type(point));
    // Code for any variant uses the one type that they then share.
    let is_alike = |other: &Point| {
        let form = |point: &Point| {
            (
                point.access,
                point.array().map(|array| array.count),
                point.optional,
                point.missing.is_empty(),
            )
        };
        other.block.is_none()
            && other.name == point.name
            && other.kind == *kind
            && form(other) == form(point)
    };
    let mut siblings = context.siblings.iter();
    let is_shared =
        point.block.is_some() || siblings.all(|other| other.points.iter().any(is_alike));
    item.ability("alike in all variants", is_shared);
    types::add_type(&mut item, context, kind, names.kind);
    types::add_orders(&mut item, kind, *word_order, *byte_order);
    item.wire("missing", listed(missing_texts(point)));
    // Whether it is read separately follows from the addresses and `constant`.
    let register = scale_register.map(|ScaleRegister { point, separate: _ }| &device.points[point]);
    let rule = Rule::UnlessSame(or_none(register.map(place)), Class::Wire);
    item.set(
        "scale_register",
        register.map(|register| path(device, register)),
        rule,
    );
    item.wire(
        "scales",
        listed(
            scales
                .iter()
                .map(|&(raw, step)| format!("{raw}: {}", step_size(step))),
        ),
    );
    add_steps(&mut item, "before_read", device, before_read, &[]);
    add_steps(&mut item, "before_write", device, before_write, &[]);
    add_steps(&mut item, "after_write", device, after_write, &[]);
    // A write of several registers is the same either way, and a point that is only read has none.
    let function = match (write_multiple, write_single) {
        (true, _) if point.words() == 1 => "always 0x0F or 0x10",
        (_, true) if point.is_array => "always 0x05 or 0x06",
        _ => "the usual one",
    };
    item.set(
        "write_function",
        access.writable().then_some(function),
        Rule::IfReplaced(Class::Wire),
    );
    item.wire("read_clears", read_clears);
    item.rust("optional", optional);
    item.rust("unchecked", unchecked);
    item.harmless("self_clearing", self_clearing);
    item.harmless("constant", constant);
    item.harmless("overlay", overlay);
    let roles = [
        is_unit_id.then_some("unit_id"),
        is_line_setting.then_some("line_setting"),
    ];
    item.harmless("role", listed(roles.into_iter().flatten()));
    item.harmless("busy_for", duration(*busy_for));
    item.harmless(
        "default",
        or_none(default.as_ref().map(|datum| Slot::point(point).text(datum))),
    );
    item.about(about);
    item
}

/// The count is part of an array's type in Rust. The others decide which address an index has.
fn add_dimension(item: &mut Item, dimension: Option<Dimension>) {
    let parts = dimension.map(
        |Dimension {
             first,
             count,
             stride,
         }| [first, count, stride],
    );
    item.rust("count", or_none(parts.map(|[_, count, _]| count)));
    item.set(
        "first",
        parts.map(|[first, ..]| first),
        Rule::IfReplaced(Class::Wire),
    );
    item.set(
        "stride",
        parts.map(|[.., stride]| stride),
        Rule::IfReplaced(Class::Wire),
    );
}

/// A field of the struct of a block or a group, which code may build or take apart.
fn struct_field(name: &str, elements: &[Element<'_>]) -> Item {
    let places = elements.iter().map(|element| span_text(&element.span()));
    let mut item = Item::new("member", name, listed(places));
    item.if_added = Class::Rust;
    item
}

pub fn block(context: &Context<'_>, id: usize) -> Item {
    let (device, names) = (context.device, &context.api.blocks[id]);
    let Block {
        name: _,
        parent: _,
        about,
        repeat,
    } = &device.blocks[id];
    let elements = |block| {
        device.member_elements(&Member::Block {
            block,
            indices: Vec::new(),
        })
    };
    let is_inside = |point: &&Point| {
        device
            .block_ids_around(point.block)
            .any(|block| block == id)
    };
    let start = or_none(device.points.iter().find(is_inside).map(place));
    let depth = device.block_ids_around(Some(id)).count();
    let mut item = Item::new("block", block_path(device, id), format!("{start} {depth}"));
    item.summary = start;
    add_dimension(&mut item, *repeat);
    item.rust_name("Rust method", &names.method);
    item.rust_name(
        "Rust types",
        listed(std::iter::once(&names.handle).chain(&names.values)),
    );
    let every = names
        .every
        .iter()
        .flat_map(|every| [&every.method, &every.kind]);
    item.rust_name("Rust names for all repeats", listed(every));
    item.ability("can be written", context.api.is_block_writable(id));
    item.about(about);
    for &point in names
        .points
        .iter()
        .filter(|&&point| device.points[point].is_polled())
    {
        let first: Vec<_> = device.elements_of(point).take(1).collect();
        item.parts
            .push(struct_field(&device.points[point].name, &first));
    }
    for &inner in &names.blocks {
        if let [first, ..] = &elements(inner)[..] {
            item.parts.push(struct_field(
                &device.blocks[inner].name,
                std::slice::from_ref(first),
            ));
        }
    }
    item
}

pub fn group(context: &Context<'_>, id: usize) -> Item {
    let (device, names) = (context.device, &context.api.groups[id]);
    let Group {
        name,
        about,
        members,
        derived,
    } = &device.groups[id];
    let member = |member: &Member| {
        let (name, indices) = match member {
            Member::Point { point, indices } => (path(device, &device.points[*point]), indices),
            Member::Block { block, indices } => (block_path(device, *block), indices),
        };
        let indices = indices.iter().map(|index| format!("[{index}]"));
        struct_field(
            &(name + &indices.collect::<String>()),
            &device.member_elements(member),
        )
    };
    let derived_member = |&id: &usize| Item {
        identity: arithmetic(device, &device.derived[id].formula),
        ..struct_field(&device.derived[id].name, &[])
    };
    let parts: Vec<_> = members
        .iter()
        .map(member)
        .chain(derived.iter().map(derived_member))
        .collect();
    let mut item = Item::new(
        "group",
        name,
        listed(parts.iter().map(|part| &part.identity)),
    );
    item.summary = listed(parts.iter().map(|part| &part.name));
    item.parts = parts;
    item.rust_name("Rust method", &names.method);
    item.rust_name("Rust type", &names.kind);
    item.ability("can be read", device.can_read(&device.groups[id]));
    item.ability("can be written", context.api.is_group_writable(id));
    item.about(about);
    item
}

pub fn derived(context: &Context<'_>, id: usize) -> Item {
    let Derived {
        name,
        about,
        unit,
        text,
        formula,
    } = &context.device.derived[id];
    let arithmetic = arithmetic(context.device, formula);
    let mut item = Item::new("derived value", name, &arithmetic);
    item.summary.clone_from(text);
    item.set(
        "formula",
        Some(text),
        Rule::UnlessSame(arithmetic, Class::Wire),
    );
    item.set("unit", unit.as_ref(), Rule::IfReplaced(Class::Wire));
    item.rust_name("Rust method", &context.api.derived[id].method);
    item.rust_name("Rust type", context.usage.derived_type(id));
    item.about(about);
    item
}

/// A formula with addresses in the place of names.
fn arithmetic(device: &Device, formula: &Formula) -> String {
    let input = |FormulaInput { element, field }: &FormulaInput| {
        let element = device.element(element.clone());
        let bits = field.map(|field| element.point.kind.fields()[field].mask());
        format!("{} {bits:?}", span_text(&element.span()))
    };
    match formula {
        Formula::Number(number) => format!("{number:?}"),
        Formula::None => "none".to_owned(),
        Formula::Input(each) => input(each),
        Formula::Is(each, raw) => format!("{} is {raw}", input(each)),
        Formula::Derived(other) => arithmetic(device, &device.derived[*other].formula),
        Formula::Apply(operator, operands) => {
            format!(
                "{operator:?}({})",
                listed(operands.iter().map(|each| arithmetic(device, each)))
            )
        }
    }
}
