//! An example names one operation, with values that its points and operands allow.

use super::commands_valid::cells;
use super::protocol_valid::limited;
use super::{Checker, programs_fit, values_typed};
use crate::diagnostic::Place;
use crate::model::{Datum, ElementId, Example, Operation, Span, Table, Target};
use crate::parse::spelling::TABLES;
use crate::parse::{Fields, Node, keys};
use crate::wire::{self, Input, Slot, Strictness};

const OPERATIONS: [&str; 6] = ["read", "write", "call", "upload", "raw_read", "raw_write"];

/// Keys that go with only some operations.
const COMPANIONS: [(&str, &[&str]); 8] = [
    ("mirrored", &["read"]),
    ("arguments", &["call"]),
    ("lines", &["upload"]),
    ("requests", &["upload"]),
    ("replies", &["upload"]),
    (
        "request",
        &["read", "write", "call", "raw_read", "raw_write"],
    ),
    ("reply", &["read", "write", "call", "raw_read", "raw_write"]),
    ("value", &["read", "write", "call", "raw_read", "raw_write"]),
];

/// What a name stands for in an example.
pub(super) struct Selection {
    pub elements: Vec<ElementId>,
    /// It is one value, so a list or a mapping given for it is that value.
    pub is_single: bool,
}

impl<'a> Checker<'a> {
    pub(super) fn add_examples(&mut self, file: &Fields<'a>) {
        let examples = limited(file, "examples")
            .iter()
            .filter_map(|node| self.example(node));
        self.device.examples = examples.collect();
    }

    fn example(&self, node: &'a Node) -> Option<Example> {
        let fields = Fields::open(self.log, node, &keys::EXAMPLE)?;
        let key = fields.one_of(&OPERATIONS)?;
        for (companion, _) in COMPANIONS
            .iter()
            .filter(|(_, operations)| !operations.contains(&key))
        {
            fields.forbid(&[companion], &format!("does not go with `{key}`"));
        }
        let needed: &[&str] = match key {
            "upload" => &["lines", "requests"],
            "write" | "raw_write" => &["value", "request"],
            _ if fields.has("value") => &["request", "reply"],
            _ => &["request"],
        };
        for missing in needed.iter().filter(|key| !fields.has(key)) {
            fields.error(key, format!("this example needs `{missing}`"));
        }
        fields.sound()?;
        let operation = match key {
            "read" => self.read(&fields),
            "write" => self.write(&fields),
            "call" => self.call(&fields),
            "upload" => self.upload(&fields),
            _ => raw(&fields, key),
        };
        self.reproduce(&fields, key, operation?)
    }

    /// A point, an element, a block, a group, or a range such as `relay[1-5]`.
    pub(super) fn select(&self, name: &str, place: Place, reading: bool) -> Option<Selection> {
        let members = match self.target(name, place)? {
            Target::Point(found) if found.field.is_none() => {
                let elements: Vec<_> = found.elements.into_iter().map(|e| e.id).collect();
                if reading {
                    self.require_readable(name, elements[0].point, place)?;
                }
                let is_single = !found.is_list;
                return Some(Selection {
                    elements,
                    is_single,
                });
            }
            Target::Block(members) => members,
            Target::Group(group) => self.device.groups[group].members.clone(),
            _ => vec![self.member(name, place)?],
        };
        let mut elements = Vec::new();
        for member in &members {
            elements.extend(if reading {
                self.readable_elements(name, member, place)?
            } else {
                self.elements(member, place)?
            });
        }
        Some(Selection {
            elements,
            is_single: false,
        })
    }

    pub(super) fn selection_read(&self, fields: &Fields<'a>) -> Option<Selection> {
        let nodes = fields.items("read");
        let mut all = Selection {
            elements: Vec::new(),
            is_single: false,
        };
        for node in nodes {
            let part = self.select(node.scalar(self.log)?, node.place, true)?;
            all.is_single = part.is_single && fields.node("read")?.list().is_none();
            all.elements.extend(part.elements);
        }
        Some(all)
    }

    fn read(&self, fields: &Fields<'a>) -> Option<Operation> {
        let elements = self.selection_read(fields)?.elements;
        if elements.is_empty() {
            return fields.error("read", "`read` is empty").fail();
        }
        Some(Operation::Read {
            elements,
            values: Vec::new(),
            mirrored: fields.flag("mirrored"),
        })
    }

    /// The value that `node` gives each element: one value, or a list of as many as there are.
    pub(super) fn in_order<'n>(&self, selection: &Selection, node: &'n Node) -> Option<&'n [Node]> {
        let nodes = node
            .list()
            .filter(|_| !selection.is_single)
            .unwrap_or(std::slice::from_ref(node));
        if nodes.len() != selection.elements.len() {
            let message = format!(
                "expected a list of {} values, found {}",
                selection.elements.len(),
                nodes.len()
            );
            return self.log.error(node.place, message).fail();
        }
        Some(nodes)
    }

    fn write(&self, fields: &Fields<'a>) -> Option<Operation> {
        let name = fields.node("write")?.scalar(self.log)?;
        let selection = self.select(name, fields.at("write"), false)?;
        let first = selection.elements.first().map(|id| id.point);
        let Some(id) = first.filter(|&first| selection.elements.iter().all(|id| id.point == first))
        else {
            return fields
                .error(
                    "write",
                    "one request writes one point, or neighbours in one array",
                )
                .fail();
        };
        let point = &self.device.points[id];
        if !point.access.writable() {
            return fields
                .error("write", format!("`{name}` is read-only"))
                .also(self.origins[id].name, "defined here")
                .fail();
        }
        let slot = match point
            .scale_register
            .map(|scale| &self.device.points[scale.point].default)
        {
            None => Slot::point(point),
            Some(Some(Datum::Integer(exponent))) => {
                Slot::point(point).with_exponent(i16::try_from(*exponent).unwrap_or(i16::MAX))
            }
            Some(_) => {
                return fields
                    .error(
                        "write",
                        "this example needs a `default` on the point's scale register",
                    )
                    .fail();
            }
        };
        let nodes = self.in_order(&selection, fields.node("value")?)?;
        let values = nodes
            .iter()
            .map(|node| values_typed::writable(self.log, node, &point.kind, slot));
        Some(Operation::Write {
            values: values.collect::<Option<_>>()?,
            elements: selection.elements,
        })
    }

    fn call(&self, fields: &Fields<'a>) -> Option<Operation> {
        let command = self.command_named(fields.node("call")?)?;
        let operands = self.device.commands[command].request();
        let input = fields.node("arguments").map_or(Some(Input::Null), |node| {
            values_typed::input(self.log, node)
        })?;
        let place = fields.at(if fields.has("arguments") {
            "arguments"
        } else {
            "call"
        });
        let arguments = self.log.accept(
            place,
            wire::parse_arguments(operands, &input, Strictness::Strict),
        )?;
        Some(Operation::Call {
            command,
            arguments,
            results: Vec::new(),
        })
    }

    fn upload(&self, fields: &Fields<'a>) -> Option<Operation> {
        let program = self.program_named(fields.node("upload")?)?;
        let lines = programs_fit::lines(
            self.log,
            &self.device.programs[program],
            fields.items("lines"),
        )?;
        if lines.is_empty() {
            return fields.error("lines", "`lines` is empty").fail();
        }
        Some(Operation::Upload { program, lines })
    }
}

fn raw(example: &Fields<'_>, key: &str) -> Option<Operation> {
    let fields = example.section(key, &keys::RAW)?;
    let (table, address) = (
        fields.word("table", &TABLES),
        fields.integer("address", 0..=u16::MAX),
    );
    let (table, address, count) = (table?, address?, fields.integer("count", 1..=u16::MAX));
    let span = |count: u16| {
        Span::counted(table, address, count).or_else(|| {
            fields
                .error(
                    "address",
                    "a request takes at least one address, and none past 65535",
                )
                .fail()
        })
    };
    fields.sound()?;
    if key == "raw_read" {
        return Some(Operation::RawRead {
            span: span(count.unwrap_or(1))?,
            values: Vec::new(),
        });
    } else if !matches!(table, Table::Holding | Table::Coils) {
        return fields
            .error("table", format!("Modbus cannot write to `{table}`"))
            .fail();
    }
    let node = example.node("value")?;
    let values = cells(fields.log, node, table)?;
    let span = span(count.unwrap_or(u16::try_from(values.len()).unwrap_or(u16::MAX)))?;
    Some(Operation::RawWrite {
        span,
        values,
        multiple: node.list().is_some(),
    })
}
