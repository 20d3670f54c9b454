//! Which points are settings: those whose value can be read and written back with no other effect.

use std::collections::HashSet;

use modbind_model::model::{self, Base, Element, ElementId, OnWrite, Step, TimeKind};

/// What is known of one device's points.
pub struct Settings<'d> {
    /// Elements whose addresses are safe only in their own name.
    delicate: Vec<Element<'d>>,
    written_by_steps: HashSet<&'d ElementId>,
}

fn has_acting_bits(point: &model::Point) -> bool {
    let mut fields = point.kind.fields().iter();
    fields.any(|field| field.on_write != OnWrite::Keeps)
}

impl<'d> Settings<'d> {
    pub fn of(device: &'d model::Device) -> Self {
        let is_delicate = |Element { point, .. }: &Element<'_>| {
            let acts = point.self_clearing || has_acting_bits(point) || point.read_clears;
            acts || point.is_unit_id || point.is_line_setting
        };
        let lists =
            (device.points.iter()).flat_map(|p| [&p.before_read, &p.before_write, &p.after_write]);
        let written = lists.flatten().filter_map(|step| match step {
            Step::Write { element, .. } => Some(element),
            _ => None,
        });
        Self {
            delicate: device.elements().filter(is_delicate).collect(),
            written_by_steps: written.collect(),
        }
    }

    /// Why `element` is no setting.
    pub fn obstacle(&self, element: &Element<'_>) -> Option<&'static str> {
        let (point, fields) = (element.point, element.point.kind.fields());
        let only_acts =
            has_acting_bits(point) && fields.iter().all(|f| f.on_write != OnWrite::Keeps);
        let covers = |other: &Element<'_>| {
            let mut pairs = (element.write_spans().into_iter()).flat_map(|own| {
                other
                    .write_spans()
                    .into_iter()
                    .map(move |theirs| (own, theirs))
            });
            let is_overlaid = point.overlay || (other.point.overlay && other.point.self_clearing);
            is_overlaid && other.id != element.id && pairs.any(|(own, theirs)| own.overlaps(theirs))
        };
        match () {
            () if !point.access.writable() => Some("it is read-only"),
            () if point.self_clearing || only_acts => Some("writing it starts an action"),
            () if !point.access.readable() => Some("it is write-only"),
            () if point.read_clears => Some("reading clears it"),
            () if self.delicate.iter().any(covers) => {
                Some("it shares an address with a trigger, the unit id or a line setting")
            }
            () => None,
        }
    }

    /// Why a setting is saved only if it is named.
    pub fn only_by_name(&self, element: &Element<'_>) -> Option<&'static str> {
        match element.point.kind.base {
            _ if element.point.overlay => Some("it is an overlay"),
            _ if element.point.unchecked => Some("it is marked `unchecked`"),
            _ if self.written_by_steps.contains(&element.id) => {
                Some("the steps of other points write it")
            }
            Base::Time(layout) if layout.kind() == TimeKind::DateTime => Some("it may be a clock"),
            _ => None,
        }
    }
}
