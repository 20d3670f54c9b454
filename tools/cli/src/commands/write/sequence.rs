//! From assignments to the steps that carry them out, in the user's order.

use std::collections::HashMap;

use modbind_model::model::{Datum, Element, ElementId, Field};
use modbind_model::wire::{Change, Input, Slot, Strictness, write_requests};

use super::assignment::{Assignment, Content};
use crate::client::steps::{Action, Step, at_scale};
use crate::failure::Failure;

pub fn steps(assignments: Vec<Assignment<'_>>, broadcast: bool) -> Result<Vec<Step<'_>>, Failure> {
    check_each_written_once(&assignments).map_err(Failure::refused)?;
    let mut planner = Planner {
        broadcast,
        written: HashMap::new(),
        scaled: HashMap::new(),
    };
    let assignments = join_fields(assignments).into_iter();
    let steps = Failure::unless_all(assignments.map(|assignment| planner.plan(assignment)))?;
    Ok(steps.into_iter().flatten().collect())
}

/// Two names may stand for one address, so it is addresses that are compared.
fn check_each_written_once(assignments: &[Assignment<'_>]) -> Result<(), String> {
    let mut claims: HashMap<_, Vec<(&str, &ElementId, u64)>> = HashMap::new();
    for Assignment { name, targets } in assignments {
        for (element, content) in targets {
            let bits = match content {
                Content::Fields(change) => change.mask,
                _ => u64::MAX,
            };
            let span = element.write_span();
            for address in span.first..=span.last {
                let claims = claims.entry((span.table, address)).or_default();
                let mut rivals = claims.iter();
                match rivals.find(|(_, id, other)| **id != element.id || other & bits != 0) {
                    Some((rival, ..)) if rival == name => {
                        return Err(format!("{name} is given twice"));
                    }
                    Some((rival, ..)) => {
                        let table = span.table;
                        return Err(format!(
                            "{rival} and {name} would write {table} {address} twice"
                        ));
                    }
                    None => claims.push((name, &element.id, bits)),
                }
            }
        }
    }
    Ok(())
}

/// Makes one change of neighbours that set fields of one register. Joining any others would move
/// a write ahead of one that was given before it.
fn join_fields(assignments: Vec<Assignment<'_>>) -> Vec<Assignment<'_>> {
    let mut joined: Vec<Assignment<'_>> = Vec::new();
    for assignment in assignments {
        if let [(element, Content::Fields(later))] = &assignment.targets[..]
            && let Some(last) = joined.last_mut()
            && let [(earlier, Content::Fields(change))] = &mut last.targets[..]
            && earlier.id == element.id
        {
            *change = change.then(*later);
        } else {
            joined.push(assignment);
        }
    }
    joined
}

struct Planner {
    broadcast: bool,
    /// What earlier steps write, in case it is a scale register.
    written: HashMap<ElementId, Datum>,
    /// The scale registers that earlier steps go by, each with the name of such a value.
    scaled: HashMap<ElementId, String>,
}

impl Planner {
    fn plan<'d>(&mut self, assignment: Assignment<'d>) -> Result<Vec<Step<'d>>, String> {
        // The elements of one array, which may share a request.
        let mut whole = Vec::new();
        let mut steps = Vec::new();
        for (element, content) in assignment.targets {
            let name = element.name();
            if let Some(value) = self.scaled.get(&element.id) {
                return Err(format!(
                    "{name} would change the meaning of {value}; give it first"
                ));
            }
            let step = match content {
                Content::Whole(datum) => {
                    self.written.insert(element.id.clone(), datum.clone());
                    whole.push((element, datum));
                    continue;
                }
                Content::Fields(change) => self.change_fields(element, change),
                Content::Scaled(value) => self.scale(element, value),
            };
            steps.extend(plain_writes(&std::mem::take(&mut whole))?);
            steps.push(step.map_err(|error| format!("{name}: {error}"))?);
        }
        steps.extend(plain_writes(&whole)?);
        Ok(steps)
    }

    fn change_fields<'d>(&self, element: Element<'d>, change: Change) -> Result<Step<'d>, String> {
        let (point, what) = (element.point, describe_change(&element, change));
        let slot = Slot::point(point);
        let obstacle = match () {
            () if self.broadcast => Some("a broadcast gets no reply"),
            () if !point.access.readable() => Some("it is write-only"),
            () if point.read_clears => Some("reading clears it"),
            () => None,
        };
        match obstacle {
            None if change.mask != point.format().mask() => {
                let action = Action::Modify(element, change);
                Ok(Step { what, action })
            }
            Some(obstacle) if !slot.is_complete(change) => Err(format!(
                "give every field: the others cannot be read first, because {obstacle}"
            )),
            _ => {
                let datum = slot.modify(&Datum::Integer(0), change)?;
                let write = write_requests(&[(element, datum)])?.remove(0);
                Ok(Step::send(what, write.request))
            }
        }
    }

    fn scale<'d>(&mut self, element: Element<'d>, value: Input) -> Result<Step<'d>, String> {
        let register = element.scale_register().map(|register| register.id);
        self.scaled
            .extend(register.clone().map(|id| (id, element.name())));
        let exponent = register.and_then(|id| self.written.get(&id));
        let slot = Slot::point(element.point).with_free_exponent();
        let datum = match exponent {
            Some(exponent) => at_scale(&element, &value, exponent)?,
            None => slot.parse(&value, Strictness::Strict)?,
        };
        Ok(Step {
            what: format!("{} = {}", element.name(), slot.text(&datum)),
            action: Action::Scale {
                element,
                value,
                vetted: exponent.is_some(),
            },
        })
    }
}

fn plain_writes<'d>(values: &[(Element<'d>, Datum)]) -> Result<Vec<Step<'d>>, String> {
    let describe = |(element, datum): &(Element<'_>, Datum)| {
        let value = Slot::point(element.point).text(datum);
        format!("{} = {value}", element.name())
    };
    let steps = write_requests(values)?.into_iter().map(|write| {
        let parts: Vec<_> = values[write.values].iter().map(describe).collect();
        Step::send(parts.join(", "), write.request)
    });
    Ok(steps.collect())
}

fn describe_change(element: &Element<'_>, change: Change) -> String {
    let describe = |field: &Field| {
        let value = field.value_in(change.bits);
        let value = value.map_or_else(|error| error, |datum| Slot::field(field).text(&datum));
        format!("{}.{} = {value}", element.name(), field.name)
    };
    let fields = element.point.kind.fields().iter();
    let changed = fields.filter(|field| field.mask() & change.mask != 0);
    changed.map(describe).collect::<Vec<_>>().join(", ")
}
