//! Lines of Rust that use a generated API.

use super::api::Api;
use super::items::point::reading_type;
use super::print::one_line;
use modbind_model::model::{Datum, Description, Device, Element, Line, Point};
use quote::quote;

/// Writes calls on a variable named `device`, with everything of its module in scope.
pub struct Usage<'d> {
    api: Api<'d>,
}

impl<'d> Usage<'d> {
    /// For one of the devices of `description`.
    pub fn new(description: &Description, device: &'d Device) -> Self {
        Self {
            api: Api::new(description, device),
        }
    }

    /// The device's type, from the root of its crate: `acme_h2::AcmeH2`.
    pub fn device_path(&self) -> String {
        one_line(&self.api.path())
    }

    /// The calls that give an element's handle: `relay().at(1)`.
    pub fn accessor(&self, element: &Element<'_>) -> String {
        one_line(&self.api.handle(element))["device.".len()..].to_owned()
    }

    /// What reading one element gives; empty if `point` is not one of the device's.
    pub fn value_type(&self, point: &Point) -> String {
        let id = self.api.device.points.element_offset(point);
        let kind = id
            .map(|id| reading_type(&self.api, id).to_string())
            .unwrap_or_default();
        kind.replace(' ', "")
            .replace("rt::", "")
            .replace("core::net::", "")
    }

    /// A value of an element, which may be written: `Setpoint::new(21.5)?`.
    pub fn value(&self, element: &Element<'_>, value: &Datum) -> String {
        one_line(&self.api.element_value(element, value))
    }

    /// `device.setpoint().read()?`
    pub fn read(&self, element: &Element<'_>) -> String {
        let handle = self.api.handle(element);
        one_line(&quote!(#handle.read()?))
    }

    /// `device.setpoint().write(Setpoint::new(21.5)?)?`
    pub fn write(&self, element: &Element<'_>, value: &Datum) -> String {
        one_line(&self.api.write(element, value)) + "?"
    }

    /// `device.power().read()?`
    pub fn derived(&self, derived: usize) -> String {
        format!("device.{}().read()?", self.api.derived[derived].method)
    }

    /// What reading a derived value gives.
    pub fn derived_type(&self, derived: usize) -> String {
        format!("Option<{}>", self.api.derived[derived].kind)
    }

    /// `device.schedule().write(&values)?`, if the group can be written.
    pub fn write_group(&self, group: usize) -> Option<String> {
        let method = &self.api.groups[group].method;
        self.api
            .is_group_writable(group)
            .then(|| format!("device.{method}().write(&values)?"))
    }

    /// `device.status().read()?`
    pub fn group(&self, group: usize) -> String {
        let method = &self.api.groups[group].method;
        one_line(&quote!(device.#method().read()?))
    }

    /// `device.set_output(State::On)?`
    pub fn call(&self, command: usize, arguments: &[Datum]) -> String {
        one_line(&self.api.call(command, arguments)) + "?"
    }

    /// `device.motion().upload(&[...])?`, with an instruction a line.
    pub fn upload(&self, program: usize, lines: &[Line]) -> String {
        let method = &self.api.programs[program].named.method;
        let lines = lines
            .iter()
            .map(|line| one_line(&self.api.instruction(program, line)));
        let lines: String = lines
            .flat_map(|line| ["    ".to_owned(), line, ",\n".to_owned()])
            .collect();
        format!("device.{method}().upload(&[\n{lines}])?")
    }
}
