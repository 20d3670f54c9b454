//! What the scripts need to decode a point's words and to build its requests.
//!
//! A number that may pass 53 bits is text, which a script reads as a `BigInt`.

use std::collections::HashMap;

use serde_json::{Map, Value, json};

use crate::emit::notation::{layout_text, step_size, version_pattern, wide_flags};
use crate::emit::reference::layout::point_anchor;
use crate::emit::reference::traffic::{Line, Traffic, is_tcp_only};
use modbind_model::model::{
    Base, Choice, Datum, Description, Device, Element, Encoding, Exact, Field, OnWrite, Order,
    Point, Shape, ValueType,
};
use modbind_model::wire::{self, Slot, Wanted};

/// Each distinct type once, since a large map has few.
#[derive(Default)]
struct Types {
    all: Vec<Value>,
    places: HashMap<String, usize>,
}

impl Types {
    fn add(&mut self, kind: Value) -> usize {
        *self.places.entry(kind.to_string()).or_insert_with(|| {
            self.all.push(kind);
            self.all.len() - 1
        })
    }
}

/// `points` has, by anchor, each form that the point has in some variants.
pub fn data(description: &Description) -> Value {
    let mut types = Types::default();
    let mut points = HashMap::<String, Vec<(Value, Vec<&str>)>>::new();
    for device in &description.devices {
        let traffic = Traffic::new(device);
        for (id, point) in device.points.iter().enumerate() {
            let form = form(device, &traffic, id, &mut types);
            let forms = points.entry(point_anchor(device, point)).or_default();
            let place = forms.iter().position(|(known, _)| *known == form);
            let place = place.unwrap_or_else(|| {
                forms.push((form, Vec::new()));
                forms.len() - 1
            });
            forms[place]
                .1
                .extend(device.variant.as_ref().map(|variant| &*variant.name));
        }
    }
    let named = |(mut form, variants): (Value, Vec<&str>)| {
        form["variants"] = variants.into();
        form
    };
    let points = points.into_iter();
    let mut points: Map<_, _> = points
        .map(|(anchor, forms)| (anchor, forms.into_iter().map(named).collect()))
        .collect();
    points.sort_keys();
    let device = &description.devices[0];
    json!({
        "unit": device.link.settings.unit_id,
        "framing": if is_tcp_only(device) { "TCP" } else { "RTU" },
        "types": types.all,
        "points": points,
    })
}

/// `object` without what is null, false or empty.
fn compact(mut object: Value) -> Value {
    if let Value::Object(entries) = &mut object {
        entries.retain(|_, value| match value {
            Value::Null | Value::Bool(false) => false,
            Value::Array(items) => !items.is_empty(),
            _ => true,
        });
    }
    object
}

/// Each is a PDU and a remark. One that carries the value has its function and addresses instead of a PDU.
fn lines(lines: Vec<Line>) -> Value {
    let line = |line: Line| match line.carries_value {
        Some((code, span)) => json!({ "code": code, "first": span.first, "count": span.count() }),
        None => json!([line.pdu, line.remark]),
    };
    lines.into_iter().map(line).collect()
}

fn form(device: &Device, traffic: &Traffic<'_>, id: usize, types: &mut Types) -> Value {
    let point = &device.points[id];
    let content = wire::sample_scale_register(device, point);
    let slot = Slot::point(point).with_scale_register(content);
    let sample = wire::sample_value(device, point);
    let scale = point.scale_register.map(|scale| {
        let register = &device.points[scale.point];
        let step = |&(raw, step)| {
            let meaning = Slot::point(register).text(&Datum::Integer(raw));
            json!({ "raw": raw.to_string(), "meaning": meaning, "step": step_size(step) })
        };
        let steps: Value = point.scales.iter().map(step).collect();
        json!({ "name": register.name, "sample": content.to_string(), "steps": steps })
    });
    compact(json!({
        "type": types.add(stored_type(point)),
        "sample": slot.encode(&sample).ok(),
        "scale": scale,
        "unchecked": point.unchecked,
        "readClears": point.read_clears,
        "elements": device.elements_of(id).map(|each| element(traffic, &each, &sample)).collect::<Value>(),
    }))
}

fn element(traffic: &Traffic<'_>, element: &Element<'_>, sample: &Datum) -> Value {
    let access = element.point.access;
    let mut object = json!({ "name": element.name() });
    if access.readable() {
        object["read"] = lines(traffic.read(&[Wanted::Element(element.id.clone())]));
    }
    if access.writable() {
        object["write"] = lines(traffic.write(element, sample));
        object["addresses"] = element.write_addresses().collect();
    }
    compact(object)
}

fn stored_type(point: &Point) -> Value {
    let mut kind = value_type(&point.kind);
    kind["size"] = Slot::point(point).size().into();
    kind["lowWordFirst"] = (point.word_order == Order::LowFirst).into();
    kind["lowByteFirst"] = (point.byte_order == Order::LowFirst).into();
    kind["isUnitId"] = point.is_unit_id.into();
    kind["missing"] = point.missing.iter().map(u64::to_string).collect();
    compact(kind)
}

fn value_type(kind: &ValueType) -> Value {
    let format = kind.format();
    let (times, plus, per) = kind.scale.parts();
    let fraction = |limit: Exact| [limit.numerator(), limit.denominator()].map(|n| n.to_string());
    let (least, greatest) = kind.raw_limits();
    let (base, layout) = match kind.base {
        Base::Integer { .. } => ("integer".to_owned(), None),
        Base::F16 | Base::F32 | Base::F64 => ("float".to_owned(), None),
        Base::Time(layout) => ("time".to_owned(), Some(layout_text(layout))),
        base => (base.name(), None),
    };
    compact(json!({
        "base": base,
        "name": kind.base.name(),
        "bits": format.bits,
        "signed": format.signed,
        "encoding": match kind.encoding {
            Encoding::Binary => None,
            Encoding::Bcd => Some("bcd"),
            Encoding::SignMagnitude => Some("signMagnitude"),
            Encoding::Inverted => Some("inverted"),
            Encoding::CharPerWord => Some("charPerWord"),
        },
        "layout": layout,
        "version": version_pattern(kind),
        "scale": ([times, plus, per].map(|part| part.to_string())),
        "scaledByRegister": kind.scaled_by_register,
        "unit": kind.unit,
        "min": kind.min.map(fraction),
        "max": kind.max.map(fraction),
        "rawLimits": [least.to_string(), greatest.to_string()],
        "isEnum": matches!(kind.shape, Shape::Enum(_)),
        "isFlags": matches!(kind.shape, Shape::Flags(_) | Shape::WideFlags(_)),
        "choices": kind.choices().iter().map(choice).collect::<Value>(),
        "fields": kind.fields().iter().map(field).chain(wide_flags(kind).iter().map(wide_flag)).collect::<Value>(),
    }))
}

fn choice(choice: &Choice) -> Value {
    let codes = std::iter::once(&choice.raw).chain(&choice.also);
    let codes: Value = codes.map(i128::to_string).collect();
    compact(json!({ "name": choice.name, "label": choice.about.label, "codes": codes }))
}

fn field(field: &Field) -> Value {
    compact(json!({
        "name": field.name,
        "label": field.about.label,
        "low": field.low_bit,
        "width": field.width,
        "acts": field.on_write != OnWrite::Keeps,
        "type": value_type(&field.kind),
    }))
}

fn wide_flag(flag: &Choice) -> Value {
    compact(json!({
        "name": flag.name,
        "label": flag.about.label,
        "low": flag.raw as u32,
        "width": 1,
        "type": { "base": "bool", "bits": 1 },
    }))
}
