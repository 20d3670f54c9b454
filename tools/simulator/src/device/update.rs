//! Several values that change together.

use super::Device;
use crate::state::memory::Undo;
use crate::{Error, IntoValue, Value};

/// Values for one device that [`apply`](Update::apply) sets together. See [`Device::update`].
#[derive(Debug)]
#[must_use = "nothing is set before `apply`"]
pub struct Update<'a> {
    device: &'a Device,
    values: Vec<(String, Value)>,
}

impl Device {
    /// Begins to set several points at once, so that no request sees only some of them changed.
    pub fn update(&self) -> Update<'_> {
        Update {
            device: self,
            values: Vec::new(),
        }
    }
}

impl Update<'_> {
    /// Adds a point and its value, as [`Device::set`] takes them.
    pub fn set<M>(mut self, name: &str, value: impl IntoValue<M>) -> Self {
        self.values.push((name.to_owned(), value.into_value()));
        self
    }

    /// Sets all the values, or on an error none. A scale register is set before its points.
    pub fn apply(self) -> Result<(), Error> {
        self.device
            .set_undoably(&self.values, &mut Undo::default())?;
        self.device.follow_unit_id();
        Ok(())
    }
}
