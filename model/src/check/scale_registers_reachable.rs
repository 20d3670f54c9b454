//! A scale register is a plain integer that arrives in the same reply as its value.

use super::Checker;
use super::addresses_disjoint::{addresses, offsets};
use crate::model::{Base, Named, Point, ScaleRegister, Shape, Span};
use crate::parse::Node;

const GAP: &str = "a read cannot cross all of";

impl Checker<'_> {
    pub(super) fn resolve_scale_registers(&mut self) {
        for id in 0..self.device.points.len() {
            let Some(node) = self.origins[id].scale_register else {
                continue;
            };
            let scale_register = self.scale_register(&self.device.points[id], node);
            let point = &mut self.device.points[id];
            point.scale_register = scale_register;
            if scale_register.is_none() {
                let (name, block) = (point.name.clone(), point.block);
                self.drop_point(&name, block);
            }
        }
    }

    fn scale_register(&self, point: &Point, node: &Node) -> Option<ScaleRegister> {
        let name = node.scalar(self.log)?;
        let id = self.find_scale_register(point, name, node)?;
        let scale = &self.device.points[id];
        let refuse = |message: String| {
            self.log
                .error(node.place, message)
                .also(self.origins[id].name, "the scale register")
        };
        if let Some(fault) = self.unsuitable(point, scale) {
            return refuse(format!("`{name}` cannot be a scale register: {fault}")).fail();
        }
        let Some(obstacle) = self.obstacle(point, scale) else {
            return Some(ScaleRegister {
                point: id,
                separate: false,
            });
        };
        if scale.constant {
            return Some(ScaleRegister {
                point: id,
                separate: true,
            });
        }
        if !(self.has_holes && obstacle.starts_with(GAP)) {
            refuse(format!("`{}` and its scale register cannot be read in one request", point.name))
                .note(obstacle)
                .help("the scale could change between two requests; if it never changes, give it `constant: true`");
        }
        None
    }

    fn find_scale_register(&self, point: &Point, name: &str, node: &Node) -> Option<usize> {
        let mut scopes = self
            .device
            .block_ids_around(point.block)
            .map(Some)
            .chain([None]);
        match scopes.find_map(|block| self.index.walk(block, name)) {
            Some(Named::Point(id)) => Some(id),
            Some(Named::Block(_)) => self
                .log
                .error(node.place, format!("`{name}` is a block, not a point"))
                .fail(),
            _ if self.index.touches_dropped(name) => None,
            _ => {
                let names = self.device.points.iter().map(|point| point.name.as_str());
                let draft = self.log.error(
                    node.place,
                    format!("there is no point `{name}` in this block or around it"),
                );
                draft
                    .suggest(name, names.filter(|&other| other != name))
                    .fail()
            }
        }
    }

    fn unsuitable(&self, point: &Point, scale: &Point) -> Option<&'static str> {
        let kind = &scale.kind;
        let is_small = matches!(kind.base, Base::Integer { bits: ..=16, .. });
        let is_around = |block| {
            self.device
                .block_ids_around(point.block)
                .any(|own| own == block)
        };
        let mut repeating = self
            .device
            .block_ids_around(scale.block)
            .filter(|&id| self.device.blocks[id].repeat.is_some());
        Some(
            if !is_small
                || !kind.scale.is_one()
                || kind.scaled_by_register
                || kind.shape != Shape::Plain
            {
                "it must be a plain integer of one register"
            } else if scale.is_array || !repeating.all(is_around) {
                "it repeats, and the value does not repeat with it"
            } else if !scale.is_polled() {
                "it must be readable, and not cleared by reading"
            } else if scale.optional && !point.optional {
                "it is optional, and the value is not"
            } else {
                return None;
            },
        )
    }

    /// Why some element cannot share a request with its scale register.
    fn obstacle(&self, point: &Point, scale: &Point) -> Option<String> {
        if point.table != scale.table {
            return Some("they are in different tables".into());
        }
        let (own, scales) = (offsets(point), offsets(scale));
        let each = own.len() / scales.len();
        own.iter().enumerate().find_map(|(ordinal, offset)| {
            let (first, at) = (
                point.address + offset,
                scale.address + scales[ordinal / each],
            );
            self.apart(
                Span::new(point.table, first, first + (point.words() - 1)),
                Span::new(point.table, at, at),
            )
        })
    }

    fn apart(&self, value: Span, scale: Span) -> Option<String> {
        let (both, rules) = (value.hull(scale), self.device.read_rules());
        if let Some((range, _)) = self.whole_around(both) {
            return (!range.contains(both))
                .then(|| format!("{} are only ever read whole", addresses(range)));
        } else if both.count() > rules.limit(both.table) {
            return Some(format!(
                "together they take {}, but `max_read` is {}",
                addresses(both),
                rules.max_registers
            ));
        }
        let (end, start) = (value.last.min(scale.last), value.first.max(scale.first));
        let gap =
            (start.saturating_sub(end) > 1).then(|| Span::new(both.table, end + 1, start - 1))?;
        (!rules.can_sweep(gap)).then(|| {
            format!(
                "{GAP} {} between them, only ordinary readable points and `readable` ranges",
                addresses(gap)
            )
        })
    }
}
