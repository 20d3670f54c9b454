//! Points.

use super::card::{Card, Style};
use super::layout::point_anchor;
use super::markdown::{join, name, rust, table, text};
use super::notes::Subject;
use super::svg::{self, Diagrams};
use super::view::{View, addresses, addresses_and_plc, apart, some_of};
use super::{steps, value};
use crate::emit::notation::{duration, mirrored, missing_texts, point_path, step_size};
use modbind_model::model::{About, Access, Datum, Element, Point, Resolution, Shape};
use modbind_model::wire::{self, Slot, Wanted};

/// Its own words, or else those of its type.
pub fn about(point: &Point) -> About {
    About {
        label: point.about.label.clone().or(point.kind.about.label.clone()),
        doc: point.about.doc.clone().or(point.kind.about.doc.clone()),
    }
}

pub fn card(view: &View<'_>, id: usize, diagrams: &mut Diagrams) -> Card {
    let [first, last] = view.ends(id);
    let point = first.point;
    let path = point_path(view.device, point).join(".");
    let mut card = Card::new(point_anchor(view.device, point), &path, &about(point));
    let places = view.spans(id).into_iter().map(addresses_and_plc);
    card.fact("Address", join(places, "; then "));
    add_place(&mut card, &first, &last);
    add_meaning(&mut card, view, &first);
    add_steps(&mut card, view, &first, &last);
    card.fact("Notes", cautions(point));
    if !point.kind.fields().is_empty() || matches!(point.kind.shape, Shape::WideFlags(_)) {
        let image = diagrams.add(&card.anchor, svg::bits(&point.kind));
        card.add(
            Style::Detail,
            "diagram",
            format!("![The bits of {}]({image})", text(&path)),
        );
        card.add(Style::Detail, "fields", value::field_table(&point.kind));
        card.add(Style::Detail, "flags", value::wide_flag_table(&first));
    }
    card.add(Style::Detail, "choices", value::choice_table(&point.kind));
    card.add(Style::Detail, "scales", scale_table(view, point));
    view.mention(&mut card, Subject::Point(id));
    let code = [read_code(view, &first), write_code(view, &first)];
    card.add(Style::Code, "code", rust(&join(code, "\n\n")));
    card
}

fn add_place(card: &mut Card, first: &Element<'_>, last: &Element<'_>) {
    let point = first.point;
    if point.write_address != point.address {
        card.fact(
            "Written at",
            addresses_and_plc(first.write_span().hull(last.write_span())),
        );
    }
    if !point.dimensions.is_empty() {
        let (from, to) = (name(&first.name()), name(&last.name()));
        let strides = point.dimensions.iter().map(|d| d.stride.to_string());
        let spacing = match point.dimensions[..] {
            [only] if only.stride == point.words() => String::new(),
            [only] => format!(", {}", apart(only)),
            _ => format!(", with strides of {}", join(strides, " and ")),
        };
        card.fact("Elements", format!("{from} to {to}{spacing}"));
    }
    let mirrors = first.device.protocol.mirrors.iter();
    let span = first.span().hull(last.span());
    let copies = mirrors
        .filter_map(|mirror| mirrored(mirror, span))
        .map(addresses);
    card.fact("Also read at", join(copies, "; "));
    let access = match point.access {
        Access::Read => "read only",
        Access::Write => "write only",
        Access::ReadWrite => "read and write",
    };
    card.fact("Access", access.to_owned());
}

fn add_meaning(card: &mut Card, view: &View<'_>, element: &Element<'_>) {
    let (point, kind) = (element.point, &*element.point.kind);
    let storage = value::storage(kind, point.word_order, point.byte_order);
    let in_rust = name(&view.usage.value_type(point));
    let in_rust = (in_rust != storage).then(|| format!("; in Rust {in_rust}"));
    card.fact("Type", storage + &in_rust.unwrap_or_default());
    card.fact("Unit", value::lone_unit(kind));
    card.fact(
        "Scale",
        match point.scale_register {
            Some(scale) if !point.scales.is_empty() => {
                format!(
                    "raw × the step that {} selects",
                    view.point_link(scale.point)
                )
            }
            Some(scale) => format!("raw × 10 to the power of {}", view.point_link(scale.point)),
            None => value::formula(kind),
        },
    );
    card.fact("Range", value::limits(kind));
    let default = point.default.as_ref();
    card.fact(
        "Default",
        default.map(|default| value::with_raw(point, default)),
    );
    let markers = join(
        missing_texts(point).iter().map(|marker| name(marker)),
        " or ",
    );
    let everywhere = if kind.base.is_bytes() {
        " in every register"
    } else {
        ""
    };
    card.fact(
        "No value",
        (!markers.is_empty()).then(|| format!("raw {markers}{everywhere}")),
    );
}

fn scale_table(view: &View<'_>, point: &Point) -> String {
    let Some(scale) = point.scale_register else {
        return String::new();
    };
    let register = &view.device.points[scale.point];
    let row = |&(raw, step): &(i128, Resolution)| {
        vec![
            value::with_raw(register, &Datum::Integer(raw)),
            value::with_unit(step_size(step), &point.kind),
        ]
    };
    let rows: Vec<_> = point.scales.iter().map(row).collect();
    table(
        &[&format!("If {} is", name(&register.name)), "One step is"],
        &rows,
    )
}

fn add_steps(card: &mut Card, view: &View<'_>, first: &Element<'_>, last: &Element<'_>) {
    let point = first.point;
    let written = first.write_span().hull(last.write_span());
    let ranges = view.device.protocol.write_whole.iter();
    let ranges = ranges.filter(|&&range| range.overlaps(written) && range != first.write_span());
    let ranges = ranges.filter(|_| point.access.writable());
    card.fact(
        "In one write with",
        some_of(ranges.map(|&range| addresses(range)).collect(), "; "),
    );
    for (label, applies, steps) in [
        ("Before a read", point.access.readable(), &point.before_read),
        (
            "Before a write",
            point.access.writable(),
            &point.before_write,
        ),
        ("After a write", point.access.writable(), &point.after_write),
    ] {
        card.fact(label, applies.then(|| steps::in_line(view, steps, &[])));
    }
}

fn cautions(point: &Point) -> String {
    let rest = format!(
        "After a write, the device is left alone for {}.",
        duration(point.busy_for)
    );
    let cautions = [
        (point.unchecked, "Writes are not checked."),
        (
            point.read_clears,
            "Reading clears it, so it is read only when named, and never retried.",
        ),
        (
            point.self_clearing,
            "Writing starts an action, and the value then resets itself.",
        ),
        (point.is_unit_id, "Writing changes the device's unit id."),
        (
            point.is_line_setting,
            "Writing changes the line settings, so the device may stop answering.",
        ),
        (!point.busy_for.is_zero(), &rest),
        (
            point.optional,
            "Some devices lack it, and answer exception 02.",
        ),
        (point.constant, "It never changes."),
        (
            point.overlay,
            "Other points may describe the same addresses.",
        ),
    ];
    let apply = cautions.into_iter().filter(|&(applies, _)| applies);
    join(apply.map(|(_, sentence)| sentence.to_owned()), " ")
}

fn read_code(view: &View<'_>, element: &Element<'_>) -> String {
    if !element.point.access.readable() {
        return String::new();
    }
    let frames = view.read_frames(&[Wanted::Element(element.id.clone())]);
    format!("{frames}\nlet value = {};", view.usage.read(element))
}

/// A special value, such as one that turns the device's port off, is no example to copy.
fn sample(element: &Element<'_>) -> Datum {
    let sample = wire::sample_value(element.device, element.point);
    match &element.point.kind.shape {
        Shape::Special(specials) if specials.iter().any(|s| Datum::Integer(s.raw) == sample) => {
            Slot::point(element.point).sample()
        }
        _ => sample,
    }
}

fn write_code(view: &View<'_>, element: &Element<'_>) -> String {
    if !element.point.access.writable() {
        return String::new();
    }
    let sample = sample(element);
    let call = view.usage.write(element, &sample) + ";";
    let frames = view.comments(view.traffic.write(element, &sample));
    join([frames, call], "\n")
}
