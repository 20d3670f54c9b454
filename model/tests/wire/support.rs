use modbind_model::load::load_text;
use modbind_model::lower::Tables;
use modbind_model::model::{Datum, Device, Element};
use modbind_model::wire::{Input, Lowered, Rehearsal, Slot, Strictness, Value, hex, parse_hex};

/// A device from the sections that follow its name.
#[track_caller]
pub fn device(sections: &str) -> Device {
    let report = load_text("test.yaml", &format!("format: 1\nname: test\n{sections}"));
    let Some(mut description) = report.description else {
        panic!("{}", report.diagnostics);
    };
    description.devices.remove(0)
}

pub fn rehearse<T>(device: &Device, run: impl FnOnce(Rehearsal<'_>) -> T) -> T {
    let tables = &Tables::of(device);
    run(Rehearsal::new(Lowered { device, tables }))
}

pub fn elements<'d>(device: &'d Device, names: &[&str]) -> Vec<Element<'d>> {
    let of_name = |name: &&str| device.member_elements(&device.find(name).unwrap());
    names.iter().flat_map(of_name).collect()
}

pub fn map(entries: &[(&str, Input)]) -> Input {
    Input::Map(
        entries
            .iter()
            .map(|(name, value)| (name.to_string(), value.clone()))
            .collect(),
    )
}

pub fn number(digits: &str) -> Value {
    Value::Number(digits.to_owned())
}

/// One writable register point.
pub struct Point(pub Device);

#[track_caller]
pub fn point(keys: &str) -> Point {
    Point(device(&format!(
        "holding:\n  it: {{ address: 0, access: rw, {keys} }}"
    )))
}

impl Point {
    pub fn slot(&self) -> Slot<'_> {
        Slot::point(&self.0.points[0])
    }

    pub fn write(&self, text: &str) -> Result<String, String> {
        let datum = self.slot().parse(&text.into(), Strictness::Strict)?;
        Ok(hex(&self.slot().encode(&datum)?))
    }

    #[track_caller]
    pub fn sends(&self, text: &str) -> String {
        self.write(text).unwrap()
    }

    #[track_caller]
    pub fn refuses(&self, text: &str) -> String {
        self.write(text).unwrap_err()
    }

    pub fn decode(&self, bytes: &str) -> Result<Datum, String> {
        self.slot().decode(&parse_hex(bytes).unwrap())
    }

    #[track_caller]
    pub fn shows(&self, bytes: &str) -> String {
        self.slot().text(&self.decode(bytes).unwrap())
    }

    #[track_caller]
    pub fn presents(&self, bytes: &str) -> Value {
        self.slot().present(&self.decode(bytes).unwrap())
    }
}
