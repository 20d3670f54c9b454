//! Points.

use super::card::{Card, Style};
use super::layout::point_anchor;
use super::markdown::{join, name, rust, text, with_label};
use super::notation::{duration, missing_texts, point_path};
use super::notes::Subject;
use super::svg::{self, Diagrams};
use super::value;
use super::view::{View, addresses, addresses_and_plc, apart, range};
use modbind_model::model::{About, Access, Datum, Element, Point, Shape, Span};
use modbind_model::wire::{self, Slot};

pub const OVERVIEW_HEADING: [&str; 4] = ["Address", "Point", "Type", "Values"];

pub fn overview_row(view: &View<'_>, id: usize) -> Vec<String> {
    let [first, last] = view.ends(id);
    let (point, span) = (first.point, first.span().hull(last.span()));
    let count: u64 = point
        .dimensions
        .iter()
        .map(|d| u64::from(d.count))
        .product();
    let repeats = if point.dimensions.is_empty() {
        String::new()
    } else {
        format!("&nbsp;×&nbsp;{count}")
    };
    let scaled = point
        .scale_register
        .map(|scale| format!("scaled by {}", view.point_link(scale.point)));
    vec![
        format!(
            "{}<br>`0x{:04X}`",
            range(span, "–", |a| a.to_string()),
            span.first
        ),
        with_label(view.point_link(id), point.about.label.as_deref()),
        format!(
            "`{}`{repeats}<br>{}",
            point.kind.base.name(),
            point.access.name()
        ),
        join(
            [value::summary(&point.kind), scaled.unwrap_or_default()],
            "<br>",
        ),
    ]
}

pub fn card(view: &View<'_>, id: usize, diagrams: &mut Diagrams) -> Card {
    let [first, last] = view.ends(id);
    let point = first.point;
    let path = point_path(view.device, point).join(".");
    let about = About {
        label: point.about.label.clone().or(point.kind.about.label.clone()),
        doc: point.about.doc.clone().or(point.kind.about.doc.clone()),
    };
    let mut card = Card::new(point_anchor(view.device, point), &path, &about);
    add_place(&mut card, &first, &last);
    add_meaning(&mut card, view, &first);
    card.fact("Notes", cautions(point));
    if !point.kind.fields().is_empty() {
        let image = diagrams.add(&card.anchor, svg::bits(&point.kind));
        card.add(
            Style::Detail,
            "diagram",
            format!("![The bits of {}]({image})", text(&path)),
        );
        card.add(Style::Detail, "fields", value::field_table(&point.kind));
    }
    card.add(Style::Detail, "choices", value::choice_table(&point.kind));
    view.mention(&mut card, Subject::Point(id));
    let code = [read_code(view, &first), write_code(view, &first)];
    card.add(Style::Code, "code", rust(&join(code, "\n\n")));
    card
}

fn add_place(card: &mut Card, first: &Element<'_>, last: &Element<'_>) {
    let point = first.point;
    card.fact("Address", addresses_and_plc(first.span().hull(last.span())));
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
        .filter(|mirror| mirror.original.contains(span))
        .map(|mirror| {
            let copy = |address: u16| mirror.copy.first + (address - mirror.original.first);
            addresses(Span::new(
                mirror.copy.table,
                copy(span.first),
                copy(span.last),
            ))
        });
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
    let frames = view.read_frames(std::slice::from_ref(element));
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
    let condition = match sample {
        Datum::Decimal { exponent, .. } => format!(", if the scale register holds {exponent}"),
        _ => String::new(),
    };
    let writes = wire::write_requests(&[(element.clone(), sample)]).unwrap_or_default();
    let frames = writes
        .iter()
        .map(|write| format!("// {}{condition}", view.frame(write.request.pdu())));
    let scale_read = element
        .scale_register()
        .map(|scale| view.read_frames(&[scale]));
    join(scale_read.into_iter().chain(frames).chain([call]), "\n")
}
