//! The reply of an example holds the value that the example states.

use std::collections::HashMap;

use super::commands_valid::cells;
use super::examples_resolved::Selection;
use super::{Checker, values_typed};
use crate::diagnostic::Place;
use crate::model::{Datum, ElementId, Operand, Operation, Span, ValueType};
use crate::parse::{Fields, Node};
use crate::wire::{self, Packing, Reads, Slot};

impl<'a> Checker<'a> {
    /// Fills in what `operation` reads from the `data` of its reply.
    pub(super) fn read_values(
        &self,
        fields: &Fields<'a>,
        operation: &mut Operation,
        data: &[u8],
        reply: Place,
    ) -> Option<()> {
        // `value: null` states a missing value.
        let stated = fields.node("value").or(fields
            .nulls()
            .find(|(key, _)| *key == "value")
            .map(|(_, entry)| &entry.node));
        match operation {
            Operation::Read {
                elements, values, ..
            } => {
                *values = self.log.accept(reply, self.decode(elements, data))?;
                let read: HashMap<_, _> = elements.iter().zip(&*values).collect();
                stated.map_or(Some(()), |node| {
                    self.compare_read(fields, &self.selection_read(fields)?, node, &read)
                })
            }
            Operation::Call {
                command, results, ..
            } => {
                let command = &self.device.commands[*command];
                *results = self
                    .log
                    .accept(reply, wire::command_results(command, data))?;
                stated.map_or(Some(()), |node| {
                    self.compare_results(wire::command_reply(command), results, node)
                })
            }
            Operation::RawRead { span, values } => {
                *values = raw_values(*span, data)?;
                match stated {
                    Some(node) if cells(self.log, node, span.table)? != *values => self
                        .log
                        .error(node.place, format!("the reply holds {values:?}"))
                        .fail(),
                    _ => Some(()),
                }
            }
            _ => Some(()),
        }
    }

    fn decode(&self, ids: &[ElementId], data: &[u8]) -> Result<Vec<Datum>, String> {
        let elements: Vec<_> = ids
            .iter()
            .map(|id| self.device.element(id.clone()))
            .collect();
        let plan = Reads::plan(
            &self.device,
            &elements,
            modbind_runtime::LinkSettings::NETWORK_REQUEST_COST,
        )?;
        let parts: Vec<_> = plan.reads.iter().map(|read| (read.span, data)).collect();
        let decode = |element| {
            let value = wire::decode_element(element, &parts)
                .unwrap_or_else(|| Err("the reply does not hold it".into()));
            value.map_err(|why| format!("`{}`: {why}", element.name()))
        };
        elements.iter().map(decode).collect()
    }

    fn compare_read(
        &self,
        fields: &Fields<'a>,
        selection: &Selection,
        node: &Node,
        read: &HashMap<&ElementId, &Datum>,
    ) -> Option<()> {
        let Some(entries) = node.map().filter(|_| !selection.is_single) else {
            let pairs = selection
                .elements
                .iter()
                .zip(self.in_order(selection, node)?);
            return all(pairs.map(|(id, node)| self.compare_element(id, node, read)));
        };
        all(entries.iter().map(|entry| {
            // Within one block that is read, its points may go by their own names.
            let block = fields
                .node("read")?
                .text()
                .filter(|name| !self.index.is_group(name));
            let is_full =
                |block: &&str| entry.key.split(['.', '[']).next() == block.split(['.', '[']).next();
            let name = block
                .filter(|block| !is_full(block))
                .map_or(entry.key.to_string(), |block| {
                    format!("{block}.{}", entry.key)
                });
            let part = self.select(&name, entry.place, true)?;
            let pairs = part.elements.iter().zip(self.in_order(&part, &entry.node)?);
            all(pairs.map(|(id, node)| self.compare_element(id, node, read)))
        }))
    }

    fn compare_element(
        &self,
        id: &ElementId,
        node: &Node,
        read: &HashMap<&ElementId, &Datum>,
    ) -> Option<()> {
        let element = self.device.element(id.clone());
        let Some(datum) = read.get(id) else {
            return self
                .log
                .error(
                    node.place,
                    format!("this example does not read `{}`", element.name()),
                )
                .fail();
        };
        self.compare_value(
            &element.name(),
            &element.point.kind,
            Slot::point(element.point),
            datum,
            node,
        )
    }

    fn compare_results(&self, operands: &[Operand], results: &[Datum], node: &Node) -> Option<()> {
        let free: Vec<_> = wire::free_operands(operands).zip(results).collect();
        let compare = |&(operand, datum): &(&Operand, &Datum), node| {
            self.compare_value(
                &operand.name,
                &operand.kind,
                Slot::operand(operand, Packing::Bytes),
                datum,
                node,
            )
        };
        match &free[..] {
            [] => self
                .log
                .error(node.place, "the reply to this command holds no value")
                .fail(),
            [lone] if node.get(&lone.0.name).is_none() => compare(lone, node),
            _ => all(node.entries(self.log)?.iter().map(|entry| {
                let Some(result) = free.iter().find(|(operand, _)| operand.name == *entry.key)
                else {
                    let draft = self.log.error(
                        entry.place,
                        format!("the reply has no value `{}`", entry.key),
                    );
                    return draft
                        .suggest(&entry.key, free.iter().map(|(operand, _)| &*operand.name))
                        .fail();
                };
                compare(result, &entry.node)
            })),
        }
    }

    fn compare_value(
        &self,
        name: &str,
        kind: &ValueType,
        slot: Slot<'_>,
        datum: &Datum,
        node: &Node,
    ) -> Option<()> {
        let agrees = slot.agrees(&values_typed::input_for(self.log, node, kind)?, datum);
        if agrees == Ok(true) {
            return Some(());
        }
        let draft = self.log.error(
            node.place,
            format!(
                "the description reads `{name}` in this reply as {}",
                slot.text(datum)
            ),
        );
        agrees
            .err()
            .into_iter()
            .fold(draft, |draft, why| draft.note(why))
            .fail()
    }
}

/// Runs every check, and succeeds if they all do.
fn all(checks: impl Iterator<Item = Option<()>>) -> Option<()> {
    (checks.filter(Option::is_none).count() == 0).then_some(())
}

fn raw_values(span: Span, data: &[u8]) -> Option<Vec<u16>> {
    let bytes = wire::part_of(span, data, span)?;
    let cells = bytes.chunks(if span.table.holds_bits() { 1 } else { 2 });
    Some(
        cells
            .map(|cell| cell.iter().fold(0, |sum, &byte| sum << 8 | u16::from(byte)))
            .collect(),
    )
}
