//! A test that hands every call of a device to a `Pair`, which also makes it with `modbind-client`.

use std::fmt::{self, Write as _};

use modbind_codegen::emit::rust::Usage;
use modbind_model::model::{Datum, Description, Device, Line, Operand};
use modbind_model::wire::{self, Packing, Slot, Value};
use serde_json::{Value as Json, json};

fn json_of(value: Value) -> Json {
    match value {
        Value::Null => Json::Null,
        Value::Bool(bit) => bit.into(),
        Value::Number(digits) => serde_json::from_str(&digits).unwrap_or_default(),
        Value::Text(text) => text.into(),
        Value::List(items) => items.into_iter().map(json_of).collect(),
        Value::Map(entries) => entries
            .into_iter()
            .map(|(name, value)| (name, json_of(value)))
            .collect(),
    }
}

fn arguments(operands: &[Operand], values: &[Datum]) -> Json {
    let named = |(operand, value): (&Operand, _)| {
        (
            operand.name.clone(),
            json_of(Slot::operand(operand, Packing::Bytes).present(value)),
        )
    };
    wire::free_operands(operands)
        .zip(values)
        .map(named)
        .collect()
}

struct Test<'d> {
    device: &'d Device,
    usage: Usage<'d>,
    /// An expression for the device on the variable `bus`.
    on_bus: String,
    source: String,
}

pub fn test(
    description: &Description,
    device: &Device,
    number: usize,
) -> Result<String, fmt::Error> {
    let usage = Usage::new(description, device);
    let path = format!("modbind_generated_tests::{}", usage.device_path());
    let variant = device.variant.as_ref().map(|variant| &variant.name);
    let mut test = Test {
        device,
        usage,
        on_bus: format!("{path}::new(bus, 1)"),
        source: format!(
            "#[test]\nfn description_{number}() {{\nlet pair = Pair::new({path}::DESCRIPTION, {variant:?});\n"
        ),
    };
    test.points()?;
    test.records()?;
    test.commands()?;
    test.programs(path.rsplit_once("::").map_or("", |(module, _)| module))?;
    Ok(test.source + "}\n")
}

impl Test<'_> {
    fn read(&mut self, method: &str, name: &str, handle: &str) -> fmt::Result {
        let on_bus = &self.on_bus;
        writeln!(
            self.source,
            "pair.{method}({name:?}, &|bus| to({on_bus}.{handle}.read()?));"
        )
    }

    fn write(&mut self, name: &str, valid: Option<Json>, call: &str) -> fmt::Result {
        let (on_bus, valid) = (&self.on_bus, valid.map(|value| value.to_string()));
        writeln!(
            self.source,
            "pair.write({name:?}, {valid:?}, &|bus, value| to({on_bus}.{call}?));"
        )
    }

    fn visit(&mut self, name: Option<&str>, handle: &str) -> fmt::Result {
        let on_bus = &self.on_bus;
        writeln!(
            self.source,
            "pair.visit({name:?}, &|bus, all| {on_bus}.{handle}.visit(samples(all)));"
        )
    }

    /// The last element of each point, and each array as a whole.
    fn points(&mut self) -> fmt::Result {
        let device = self.device;
        for element in (0..device.points.len()).filter_map(|id| device.elements_of(id).last()) {
            let (point, name, handle) =
                (element.point, element.name(), self.usage.accessor(&element));
            let value = json_of(Slot::point(point).present(&wire::sample_value(device, point)));
            let mut targets = vec![(name.as_str(), handle.as_str(), value.clone())];
            if let (Some(array), Some(name), Some(handle)) = (
                point.array(),
                name.rsplit_once('['),
                handle.rsplit_once(".at("),
            ) && !point.unchecked
            {
                targets.push((name.0, handle.0, vec![value; array.count.into()].into()));
            }
            for (name, handle, value) in targets {
                if point.access.readable() {
                    self.read("read", name, handle)?;
                }
                if point.access.writable() {
                    let method = if point.unchecked {
                        "write_unchecked"
                    } else {
                        "write"
                    };
                    self.write(
                        name,
                        Some(value),
                        &format!("{handle}.{method}(from(value)?)"),
                    )?;
                }
            }
        }
        for (id, derived) in device.derived.iter().enumerate() {
            self.read("read", &derived.name, handle_in(&self.usage.derived(id)))?;
        }
        Ok(())
    }

    fn records(&mut self) -> fmt::Result {
        for (id, group) in self.device.groups.iter().enumerate() {
            let read = self.usage.group(id);
            let handle = handle_in(&read);
            self.read("read_group", &group.name, handle)?;
            self.visit(Some(&group.name), handle)?;
            if self.usage.write_group(id).is_some() {
                self.write(&group.name, None, &format!("{handle}.write(&from(value)?)"))?;
            }
        }
        self.visit(None, "every_point()")
    }

    fn commands(&mut self) -> fmt::Result {
        for (id, command) in self.device.commands.iter().enumerate() {
            let (name, values) = (&command.name, wire::sample_arguments(command.request()));
            let valid = arguments(command.request(), &values).to_string();
            let call = self.usage.call(id, &values);
            let method = call["device".len()..].split('(').next().unwrap_or_default();
            let given = wire::free_operands(command.request())
                .map(|operand| format!("argument(_all, {:?})?", operand.name));
            let (on_bus, given) = (&self.on_bus, given.collect::<Vec<_>>().join(", "));
            writeln!(
                self.source,
                "pair.call({name:?}, {valid:?}, &|bus, _all| to({on_bus}{method}({given})?));"
            )?;
        }
        Ok(())
    }

    /// Each instruction once.
    fn programs(&mut self, module: &str) -> fmt::Result {
        for (id, program) in self.device.programs.iter().enumerate() {
            let (lines, texts): (Vec<_>, Vec<_>) = (program.instructions.iter().enumerate())
                .map(|(instruction, own)| {
                    let values = wire::sample_arguments(&own.operands);
                    let text = json!({ &own.name: arguments(&own.operands, &values) });
                    (
                        Line {
                            instruction,
                            arguments: values,
                        },
                        text,
                    )
                })
                .unzip();
            let (name, texts, upload) = (
                &program.name,
                Json::from(texts).to_string(),
                self.usage.upload(id, &lines),
            );
            let on_bus = &self.on_bus;
            writeln!(
                self.source,
                "pair.upload({name:?}, {texts:?}, &|bus| {{ use {module}::*; let device = {on_bus}; to({upload}) }});"
            )?;
        }
        Ok(())
    }
}

/// `status()`, of `device.status().read()?`.
fn handle_in(read: &str) -> &str {
    read.trim_start_matches("device.")
        .trim_end_matches(".read()?")
}
