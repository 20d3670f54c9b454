//! One variant of a device, with what its write-up keeps needing.

use super::layout::{Layout, anchor, point_anchor};
use super::markdown::{join, name};
use super::notes::Mentions;
use super::traffic::{Line, Traffic, is_tcp_only};
use crate::emit::notation::{plc_number, point_path};
use crate::emit::rust::Usage;
use modbind_model::model::{Device, Dimension, Element, ElementId, Span};
use modbind_model::wire::{self, Wanted};

/// A longer list of frames or names helps nobody.
const MOST_LISTED: usize = 24;

pub struct View<'a> {
    pub device: &'a Device,
    pub layout: &'a Layout<'a>,
    pub usage: Usage<'a>,
    pub mentions: Mentions,
    pub traffic: Traffic<'a>,
}

impl<'a> View<'a> {
    pub fn new(layout: &'a Layout<'a>, device: &'a Device) -> Self {
        Self {
            device,
            layout,
            usage: Usage::new(layout.description, device),
            mentions: Mentions::new(device),
            traffic: Traffic::new(device),
        }
    }

    /// The first and the last element of a point.
    pub fn ends(&self, point: usize) -> [Element<'a>; 2] {
        let dimensions = &self.device.points[point].dimensions;
        let first = dimensions.iter().map(|d| d.first).collect();
        let last = dimensions.iter().map(|d| *d.indices().end()).collect();
        [first, last].map(|indices| self.device.element(ElementId { point, indices }))
    }

    /// Where a point is: from its start to its end, or each part of a number in several places.
    pub fn spans(&self, point: usize) -> Vec<Span> {
        let [first, last] = self.ends(point);
        let ends = first.spans().into_iter().zip(last.spans());
        ends.map(|(first, last)| first.hull(last)).collect()
    }

    pub fn derived_link(&self, derived: usize) -> String {
        self.top_link("derived", &self.device.derived[derived].name)
    }

    pub fn point_link(&self, point: usize) -> String {
        let path = point_path(self.device, &self.device.points[point]);
        self.layout
            .link(&name(&path.join(".")), &anchor("point", &path))
    }

    pub fn element_link(&self, id: &ElementId) -> String {
        let element = self.device.element(id.clone());
        let anchor = point_anchor(self.device, element.point);
        self.layout.link(&name(&element.name()), &anchor)
    }

    pub fn command_link(&self, command: usize) -> String {
        self.top_link("command", &self.device.commands[command].name)
    }

    pub fn group_link(&self, group: usize) -> String {
        self.top_link("group", &self.device.groups[group].name)
    }

    pub fn program_link(&self, program: usize) -> String {
        self.top_link("program", &self.device.programs[program].name)
    }

    fn top_link(&self, kind: &str, target: &str) -> String {
        self.layout.link(&name(target), &anchor(kind, &[target]))
    }

    /// The frame that carries `pdu` to the device as it leaves the factory.
    pub fn frame(&self, pdu: &[u8]) -> String {
        let unit = self.device.link.settings.unit_id;
        wire::hex(&if is_tcp_only(self.device) {
            wire::tcp_frame(1, unit, pdu)
        } else {
            wire::rtu_frame(unit, pdu)
        })
    }

    /// A comment for each line.
    pub fn comments(&self, lines: Vec<Line>) -> String {
        let line = |Line { pdu, remark, .. }| match pdu {
            Some(pdu) if remark.is_empty() => self.frame(&pdu),
            Some(pdu) => format!("{} ({remark})", self.frame(&pdu)),
            None => remark,
        };
        let lines = some_of(lines.into_iter().map(line).collect(), "\n");
        join(lines.lines().map(|line| format!("// {line}")), "\n")
    }

    /// Comments with the frames of a read.
    pub fn read_frames(&self, wanted: &[Wanted]) -> String {
        self.comments(self.traffic.read(wanted))
    }
}

/// All of a short list, or the start of a long one.
pub fn some_of(mut items: Vec<String>, separator: &str) -> String {
    if items.len() > MOST_LISTED + 1 {
        let more = items.split_off(MOST_LISTED).len();
        items.push(format!("and {more} more"));
    }
    join(items, separator)
}

/// One address, or the first and last of several.
pub fn range(span: Span, separator: &str, spell: impl Fn(u16) -> String) -> String {
    match span.count() {
        1 => spell(span.first),
        _ => format!("{}{separator}{}", spell(span.first), spell(span.last)),
    }
}

/// ``holding 32 (`0x0020`)``.
pub fn addresses(span: Span) -> String {
    let decimal = range(span, " to ", |address| address.to_string());
    let hex = range(span, " to ", |address| format!("`0x{address:04X}`"));
    format!("{} {decimal} ({hex})", span.table.name())
}

/// The same with the PLC's numbers.
pub fn addresses_and_plc(span: Span) -> String {
    let plc = range(span, " to ", |address| plc_number(span.table, address));
    format!("{}, PLC {plc}", addresses(span))
}

pub fn apart(dimension: Dimension) -> String {
    match dimension.stride {
        1 => "1 address apart".to_owned(),
        stride => format!("{stride} addresses apart"),
    }
}
