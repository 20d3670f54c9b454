//! What the filter finds each entry by.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value, json};

use crate::emit::notation::{mirrored, point_path, wide_flags};
use crate::emit::reference::layout::{anchor, point_anchor};
use modbind_model::model::{About, Description, Device, Element, Span, Table, ValueType};

#[derive(Default)]
struct Lookup {
    /// Its name and its labels.
    names: BTreeSet<String>,
    /// The same of its values, bits and operands.
    parts: BTreeSet<String>,
    docs: BTreeSet<String>,
    /// A table, a first and a last address, and the name of what is there.
    places: BTreeSet<(Table, u16, u16, String)>,
}

#[derive(Default)]
struct Lookups(BTreeMap<String, Lookup>);

/// By anchor, for all variants together.
pub fn of(description: &Description) -> Map<String, Value> {
    let mut lookups = Lookups::default();
    for device in &description.devices {
        lookups.add_values(device);
        lookups.add_actions(device);
    }
    let entry = |(anchor, lookup): (String, Lookup)| {
        let lines = |texts: BTreeSet<String>| Vec::from_iter(texts).join("\n");
        let places = lookup.places.into_iter();
        let places =
            places.map(|(table, first, last, name)| json!([table.name(), first, last, name]));
        let value = json!({
            "names": lines(lookup.names),
            "parts": lines(lookup.parts),
            "docs": lines(lookup.docs),
            "places": places.collect::<Value>(),
        });
        (anchor, value)
    };
    lookups.0.into_iter().map(entry).collect()
}

impl Lookups {
    fn add(&mut self, anchor: String, name: &str, about: &About) -> &mut Lookup {
        let lookup = self.0.entry(anchor).or_default();
        lookup.names.insert(name.to_owned());
        lookup.names.extend(about.label.clone());
        lookup.docs.extend(about.doc.clone());
        lookup
    }

    fn add_named(&mut self, kind: &str, name: &str, about: &About) -> &mut Lookup {
        self.add(anchor(kind, &[name]), name, about)
    }

    fn add_values(&mut self, device: &Device) {
        for (id, point) in device.points.iter().enumerate() {
            let path = point_path(device, point).join(".");
            let lookup = self.add(point_anchor(device, point), &path, &point.about);
            lookup.add_type(&point.kind);
            for block in device.blocks_around(point.block) {
                lookup.parts.extend(block.about.label.clone());
            }
            device
                .elements_of(id)
                .for_each(|element| lookup.add_element(&element));
        }
        for (id, block) in device.blocks.iter().enumerate() {
            let around = device.blocks_around(Some(id)).into_iter();
            let path: Vec<_> = around.map(|block| block.name.as_str()).collect();
            self.add(anchor("block", &path), &path.join("."), &block.about);
        }
        for derived in &device.derived {
            self.add_named("derived", &derived.name, &derived.about);
        }
        for group in &device.groups {
            self.add_named("group", &group.name, &group.about);
        }
    }

    fn add_actions(&mut self, device: &Device) {
        for command in &device.commands {
            let lookup = self.add_named("command", &command.name, &command.about);
            lookup.add_places(command.written_span(), &command.name);
            for operand in command.request() {
                lookup.add_part(&operand.name, &operand.about);
            }
        }
        for program in &device.programs {
            let lookup = self.add_named("program", &program.name, &program.about);
            let span = Span::counted(Table::Holding, program.address, program.words);
            lookup.add_places(span, &program.name);
            for instruction in &program.instructions {
                lookup.add_part(&instruction.name, &instruction.about);
            }
        }
    }
}

impl Lookup {
    fn add_part(&mut self, name: &str, about: &About) {
        self.parts.insert(name.to_owned());
        self.parts.extend(about.label.clone());
        self.docs.extend(about.doc.clone());
    }

    fn add_type(&mut self, kind: &ValueType) {
        self.parts.extend(kind.about.label.clone());
        self.docs
            .extend(kind.about.doc.iter().chain(&kind.unit).cloned());
        for choice in kind.choices().iter().chain(wide_flags(kind)) {
            self.add_part(&choice.name, &choice.about);
        }
        for field in kind.fields() {
            self.add_part(&field.name, &field.about);
            self.add_type(&field.kind);
        }
    }

    fn add_places(&mut self, spans: impl IntoIterator<Item = Span>, name: &str) {
        let place = |span: Span| (span.table, span.first, span.last, name.to_owned());
        self.places.extend(spans.into_iter().map(place));
    }

    fn add_element(&mut self, element: &Element<'_>) {
        let (name, spans) = (element.name(), element.spans());
        for mirror in &element.device.protocol.mirrors {
            self.add_places(
                spans.iter().filter_map(|&span| mirrored(mirror, span)),
                &name,
            );
        }
        self.add_places(spans.into_iter().chain(element.write_spans()), &name);
    }
}
