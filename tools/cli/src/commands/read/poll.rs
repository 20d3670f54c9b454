//! One round of reads, and how it is shown.

use std::time::SystemTime;

use modbind_model::model::Element;
use modbind_model::wire::Value;

use crate::client::Caller;
use crate::client::reading::{self, Reading};
use crate::failure::Failure;
use crate::json::JsonLine;
use crate::names::Item;
use crate::table::{self, Row};
use crate::terminal::{self, Style};

pub struct Poll<'a> {
    began: SystemTime,
    results: Vec<ItemResult<'a>>,
}

struct ItemResult<'a> {
    item: &'a Item<'a>,
    /// One for each of its elements.
    readings: Vec<Reading>,
}

impl<'a> Poll<'a> {
    /// `elements` are those of `items`, in order.
    pub fn take(caller: &mut Caller, items: &'a [Item<'a>], elements: &[Element<'_>]) -> Self {
        let began = SystemTime::now();
        let mut readings = reading::read(caller, elements).into_iter();
        let result = |item: &'a Item<'a>| {
            let own = readings.by_ref().take(item.elements.len());
            let narrow = |reading| match reading {
                Reading::Value(datum) => item
                    .part_of(datum)
                    .map_or_else(Reading::Invalid, Reading::Value),
                other => other,
            };
            let readings = own.map(narrow).collect();
            ItemResult { item, readings }
        };
        let results = items.iter().map(result).collect();
        Self { began, results }
    }

    /// Prints each cause once, on stderr, and returns whether there was any.
    pub fn report_errors(&self) -> bool {
        const MOST_NAMED: usize = 6;
        let mut causes: Vec<(&str, Vec<String>)> = Vec::new();
        for (name, error) in self.results.iter().flat_map(ItemResult::errors) {
            match causes.iter_mut().find(|(cause, _)| *cause == error) {
                Some((_, names)) => names.push(name),
                None => causes.push((error, vec![name])),
            }
        }
        for (cause, names) in &causes {
            let (named, others) = names.split_at(names.len().min(MOST_NAMED));
            let others = match others.len() {
                0 => String::new(),
                count => format!(" and {count} more"),
            };
            terminal::error(format!("{}{others}: {cause}", named.join(", ")));
        }
        !causes.is_empty()
    }

    pub fn has_results(&self) -> bool {
        let mut readings = self.results.iter().flat_map(|result| &result.readings);
        readings.any(|reading| reading.error().is_none())
    }

    pub fn print_table(&self, is_first: bool) -> Result<(), Failure> {
        if !is_first {
            terminal::print("")?;
        }
        let rows: Vec<_> = self.results.iter().flat_map(ItemResult::rows).collect();
        table::print("", &rows)
    }

    pub fn print_json(&self) -> Result<(), Failure> {
        let mut line = JsonLine::default();
        for result in &self.results {
            if let Some(value) = result.value() {
                line.value(&result.item.name, value);
            }
            for (name, error) in result.errors() {
                line.error(&name, error);
            }
            let absent = result.named().filter(|(_, r)| matches!(r, Reading::Absent));
            absent.for_each(|(name, _)| line.absent(name));
        }
        line.print(self.began)
    }
}

impl ItemResult<'_> {
    fn named(&self) -> impl Iterator<Item = (String, &Reading)> {
        let names = self.item.elements.iter().map(|e| self.item.name_of(e));
        names.zip(&self.readings)
    }

    /// The first error, if no element is without one.
    fn total_failure(&self) -> Option<&str> {
        let all_failed = self.readings.iter().all(|r| r.error().is_some());
        self.readings[0].error().filter(|_| all_failed)
    }

    fn errors(&self) -> Vec<(String, &str)> {
        if let Some(error) = self.total_failure() {
            return vec![(self.item.name.clone(), error)];
        }
        let errors = self
            .named()
            .filter_map(|(name, r)| Some((name, r.error()?)));
        errors.collect()
    }

    fn value(&self) -> Option<Value> {
        if self.total_failure().is_some() {
            return None;
        }
        let mut values = self.readings.iter().map(|reading| match reading {
            Reading::Value(datum) => self.item.slot().present(datum),
            _ => Value::Null,
        });
        if self.item.is_list {
            return Some(Value::List(values.collect()));
        }
        values.next()
    }

    fn rows(&self) -> impl Iterator<Item = Row> {
        let item = self.item;
        let about = item.field.map_or(&item.point.about, |field| &field.about);
        // An array's label is given once.
        let mut label = about.label.as_deref();
        self.named().map(move |(name, reading)| {
            let row = match reading {
                Reading::Value(datum) => Row::new(name, item.slot().text(datum)),
                Reading::Absent => Row::new(name, "absent"),
                Reading::Invalid(_) | Reading::Failed(_) => {
                    Row::new(name, "failed").styled(Style::Bad)
                }
            };
            row.remark(label.take().unwrap_or_default())
        })
    }
}
