//! A device, its link and its protocol as items.

use std::ops::RangeInclusive;

use modbind_runtime::LinkSettings;

use super::item::{Item, Rule, listed, or_none};
use super::{Class, actions, points};
use crate::emit::notation::{duration, point_path};
use crate::emit::rust::Usage;
use crate::emit::rust::api::{Api, FamilyNames};
use modbind_model::model::{
    Addressing, Description, Device, Exact, Example, ExceptionCode, Frames, Identifier, Link,
    Mirror, Note, NoteKind, Operation, Protocol, Span, Variant,
};
use modbind_model::wire::{Slot, hex};

/// One variant, with the names that its generated code has.
pub struct Context<'d> {
    /// The other variants.
    pub siblings: Vec<&'d Device>,
    pub device: &'d Device,
    pub api: Api<'d>,
    pub usage: Usage<'d>,
}

pub fn item(description: &Description, device: &Device) -> Item {
    let Device {
        name,
        variant,
        title,
        vendor,
        manual,
        doc,
        link,
        protocol,
        blocks,
        points,
        derived,
        groups,
        commands,
        programs,
        examples,
        notes,
    } = device;
    let all = description.devices.iter();
    let context = Context {
        siblings: all.filter(|other| other.variant != *variant).collect(),
        device,
        api: Api::new(description, device),
        usage: Usage::new(description, device),
    };
    let mut item = Item::new("device", "", "");
    item.rust("name", name);
    item.rust_name("Rust type", context.usage.device_path());
    let FamilyNames {
        accessors,
        commands: calls,
        async_commands,
        detected,
    } = &context.api.family;
    let shared = variant
        .as_ref()
        .map(|_| listed([accessors, calls, async_commands, detected]));
    item.rust_name("Rust types for all variants", or_none(shared));
    for (key, words) in [
        ("title", title),
        ("vendor", vendor),
        ("manual", manual),
        ("doc", doc),
    ] {
        item.harmless(key, or_none(words.as_ref()));
    }
    add_variant(&mut item, device, variant.as_ref());
    add_link(&mut item, link);
    add_protocol(&mut item, protocol);
    let mut add = |count: usize, part: fn(&Context<'_>, usize) -> Item| {
        item.parts.extend((0..count).map(|id| part(&context, id)));
    };
    add(points.len(), points::point);
    add(blocks.len(), points::block);
    add(derived.len(), points::derived);
    add(groups.len(), points::group);
    add(commands.len(), actions::command);
    add(programs.len(), actions::program);
    item.parts
        .extend(examples.iter().map(|each| example(device, each)));
    item.parts
        .extend(notes.iter().map(|each| note(device, each)));
    item
}

fn add_variant(item: &mut Item, device: &Device, variant: Option<&Variant>) {
    let (about, identifiers) = match variant {
        Some(Variant {
            name: _,
            about,
            identified_by,
        }) => (about.clone(), &identified_by[..]),
        None => Default::default(),
    };
    item.harmless("variant's label", or_none(about.label));
    item.harmless("variant's doc", or_none(about.doc));
    let identifier = |Identifier { element, values }: &Identifier| {
        let element = device.element(element.clone());
        let text = |datum| Slot::point(element.point).text(datum);
        let ranges = values.iter().map(|(first, last)| match first == last {
            true => text(first),
            false => format!("{} to {}", text(first), text(last)),
        });
        format!("{}: {}", element.name(), listed(ranges))
    };
    let known_by = identifiers
        .iter()
        .map(|each| (device.element(each.element.clone()).span(), &each.values));
    let rule = Rule::UnlessSame(format!("{:?}", Vec::from_iter(known_by)), Class::Wire);
    // Nothing relied on a variant being detected while it could not be.
    let rule = if identifiers.is_empty() {
        Rule::Always(Class::Harmless)
    } else {
        rule
    };
    item.set(
        "identified_by",
        Some(listed(identifiers.iter().map(identifier))),
        rule,
    );
}

fn add_link(item: &mut Item, link: &Link) {
    let Link {
        settings,
        serial_stated,
        tcp_port,
        unit_ids,
        forwards,
    } = link;
    // Another crate's `non_exhaustive` struct. A test holds this list against the schema.
    let LinkSettings {
        serial,
        unit_id,
        timeout,
        frame_gap,
        broadcast_delay,
        connect_delay,
        settle,
        response_time,
        retries,
        long_mbap_length,
        any_transaction_id,
        any_unit_id,
        ..
    } = *settings;
    let shown = if *serial_stated {
        serial.to_string()
    } else {
        format!("{serial} by default")
    };
    item.set(
        "serial",
        Some(shown),
        Rule::UnlessSame(serial.to_string(), Class::Wire),
    );
    item.set("tcp_port", *tcp_port, Rule::IfReplaced(Class::Wire));
    item.wire("unit_id", unit_id);
    let ids = |ids: &Option<RangeInclusive<u8>>| {
        ids.as_ref()
            .map(|ids| format!("{} to {}", ids.start(), ids.end()))
    };
    let allowed = unit_ids.clone().unwrap_or(0..=255).map(u32::from);
    item.set(
        "unit_ids",
        ids(unit_ids),
        Rule::IfFewer(allowed.collect(), Class::Wire),
    );
    let forwarded = forwards.clone().into_iter().flatten().map(u32::from);
    item.set(
        "forwards",
        ids(forwards),
        Rule::IfFewer(forwarded.collect(), Class::Wire),
    );
    for (key, time) in [
        ("timeout", Some(timeout)),
        ("frame_gap", Some(frame_gap)),
        ("broadcast_delay", Some(broadcast_delay)),
        ("connect_delay", Some(connect_delay)),
        ("settle", settle),
        ("response_time", Some(response_time)),
    ] {
        item.harmless(key, or_none(time.map(duration)));
    }
    item.harmless("retries", retries);
    item.wire("long_mbap_length", long_mbap_length);
    item.wire("any_transaction_id", any_transaction_id);
    item.wire("any_unit_id", any_unit_id);
}

pub fn span_text(span: &Span) -> String {
    match span.count() {
        1 => format!("{} {}", span.table.name(), span.first),
        _ => format!("{} {} to {}", span.table.name(), span.first, span.last),
    }
}

fn add_protocol(item: &mut Item, protocol: &Protocol) {
    let Protocol {
        addressing,
        base,
        max_read,
        max_write,
        max_read_bits,
        max_write_bits,
        functions,
        functions_stated,
        readable,
        // It follows from `readable`, `whole` and the points.
        sweepable: _,
        whole,
        write_whole,
        mirrors,
        exceptions,
    } = protocol;
    // Where this moves a point, that point says so.
    item.harmless(
        "addressing",
        match addressing {
            Addressing::ZeroBased => "zero_based",
            Addressing::OneBased => "one_based",
            Addressing::Modicon => "modicon",
        },
    );
    item.set(
        "base",
        *base,
        Rule::IfFewer(base.iter().map(|&at| at.into()).collect(), Class::Wire),
    );
    for (key, &most) in [
        ("max_read", max_read),
        ("max_write", max_write),
        ("max_read_bits", max_read_bits),
        ("max_write_bits", max_write_bits),
    ] {
        item.set(
            key,
            Some(most),
            Rule::IfLower(Some(Exact::integer(most.into())), Class::Wire),
        );
    }
    let codes = listed(functions.iter().map(|code| format!("0x{code:02X}")));
    let answered = functions.iter().map(|&code| code.into()).collect();
    item.set(
        "functions",
        functions_stated.then_some(codes),
        Rule::IfFewer(answered, Class::Wire),
    );
    let number = |span: &Span, address: u16| (span.table as u32) << 16 | u32::from(address);
    let addresses = readable
        .iter()
        .flat_map(|span| number(span, span.first)..=number(span, span.last));
    let rule = Rule::IfFewer(addresses.collect(), Class::Wire);
    item.set(
        "readable",
        Some(listed(readable.iter().map(span_text))),
        rule,
    );
    item.wire("whole", listed(whole.iter().map(span_text)));
    item.wire("write_whole", listed(write_whole.iter().map(span_text)));
    item.parts.extend(mirrors.iter().map(mirror));
    item.parts.extend(exceptions.iter().map(exception));
}

fn mirror(Mirror { original, copy }: &Mirror) -> Item {
    let mut item = Item::new("mirror", span_text(original), span_text(copy));
    (item.if_removed, item.if_renamed) = (Class::Wire, Class::Wire);
    item.summary = span_text(copy);
    item.wire("at", span_text(copy));
    item
}

fn exception(
    ExceptionCode {
        code,
        meaning,
        about,
    }: &ExceptionCode,
) -> Item {
    let mut item = Item::prose("exception", format!("0x{code:02X}"), code);
    item.summary.clone_from(meaning);
    item.harmless("meaning", meaning);
    item.about(about);
    item
}

/// An example is known by its requests. Its unit id and its values follow from its frames.
fn example(device: &Device, example: &Example) -> Item {
    let Example {
        doc,
        erratum,
        framing,
        unit: _,
        operation,
        frames,
    } = example;
    let names = |elements: &[_]| {
        listed(
            Vec::from(elements)
                .into_iter()
                .map(|id| device.element(id).name()),
        )
    };
    let what = match operation {
        Operation::Read { elements, .. } => format!("read {}", names(elements)),
        Operation::ReadDerived { derived, .. } => format!("read {}", device.derived[*derived].name),
        Operation::Write { elements, .. } => format!("write {}", names(elements)),
        Operation::Call { command, .. } => format!("call {}", device.commands[*command].name),
        Operation::Upload { program, .. } => format!("upload {}", device.programs[*program].name),
        Operation::RawRead { span, .. } => format!("read {}", span_text(span)),
        Operation::RawWrite { span, .. } => format!("write {}", span_text(span)),
    };
    let mut item = Item::prose(
        "example",
        listed(frames.iter().map(|each| hex(&each.request))),
        &what,
    );
    let replies = frames.iter().filter_map(
        |Frames {
             request: _,
             reply,
             crc_from_manual: _,
         }| reply.as_deref(),
    );
    item.harmless("reply", listed(replies.map(hex)));
    item.harmless(
        "CRC from the manual",
        listed(frames.iter().map(|each| each.crc_from_manual)),
    );
    item.harmless("operation", &what);
    item.harmless("framing", if framing.is_rtu() { "rtu" } else { "tcp" });
    item.harmless("doc", or_none(doc.as_ref()));
    item.harmless("erratum", or_none(erratum.as_ref()));
    item.summary = what;
    item
}

fn note(device: &Device, note: &Note) -> Item {
    let Note {
        kind,
        text,
        points,
        commands,
        programs,
        derived,
    } = note;
    let kind = match kind {
        NoteKind::Erratum => "erratum",
        NoteKind::Assumption => "assumption",
    };
    let points = points
        .iter()
        .map(|&id| point_path(device, &device.points[id]).join("."));
    let commands = commands.iter().map(|&id| device.commands[id].name.clone());
    let programs = programs.iter().map(|&id| device.programs[id].name.clone());
    let derived = derived.iter().map(|&id| device.derived[id].name.clone());
    let mut item = Item::prose(kind, text.trim(), text);
    item.harmless(
        "about",
        listed(points.chain(derived).chain(commands).chain(programs)),
    );
    item
}
