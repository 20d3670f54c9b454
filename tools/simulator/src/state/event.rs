//! What a request stands for.

use modbind_model::model::{Datum, ElementId};

use crate::Value;

#[derive(Debug, PartialEq)]
pub enum Trigger {
    Write(ElementId),
    Command(usize),
}

/// A point was written, or a command was called.
pub struct Event {
    pub trigger: Trigger,
    /// What was written, or the command's arguments by name.
    pub value: Value,
    /// What was written, as the device holds it.
    pub datum: Option<Datum>,
}

impl Event {
    pub fn call(command: usize, arguments: Vec<(String, Value)>) -> Self {
        Self {
            trigger: Trigger::Command(command),
            value: Value::Map(arguments),
            datum: None,
        }
    }
}
