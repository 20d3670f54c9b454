//! Random descriptions that are valid, as JSON, which is also YAML.

use std::collections::HashSet;

use modbind_model::naming;
use serde_json::{Map, Value, json};

use crate::linked::NAMES_TAKEN;
use crate::words::{NAMES, TEXTS, UNITS};

pub struct Maker {
    rng: fastrand::Rng,
    /// The device's own name, which its points may have too.
    device: String,
    types: Vec<String>,
}

pub fn merged(mut base: Value, more: Value) -> Value {
    if let (Some(base), Value::Object(more)) = (base.as_object_mut(), more) {
        base.extend(more);
    }
    base
}

impl Maker {
    pub fn new(seed: u64) -> Self {
        Self {
            rng: fastrand::Rng::with_seed(seed),
            device: "acme".to_owned(),
            types: Vec::new(),
        }
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    pub fn below(&mut self, n: u8) -> u8 {
        self.rng.u8(..n)
    }

    pub fn one_in(&mut self, n: u8) -> bool {
        self.rng.u8(..n) == 0
    }

    /// Names for one scope, no two of which are the same in Rust.
    fn names(&mut self, count: usize) -> Vec<String> {
        let (mut names, mut seen) = (Vec::new(), HashSet::new());
        while names.len() < count {
            let name = if self.one_in(12) {
                self.device.clone()
            } else {
                self.pick(NAMES).to_owned()
            };
            if seen.insert(naming::camel(&name)) {
                names.push(name);
            }
        }
        names
    }

    fn some_names(&mut self, most: usize) -> Vec<String> {
        let count = self.rng.usize(1..=most);
        self.names(count)
    }

    pub fn device_names(&mut self, count: usize) -> Vec<String> {
        let mut names = self.names(count.min(64));
        names.extend((names.len()..count).map(|number| format!("device{number}")));
        names
    }

    pub fn about(&mut self, entry: Value) -> Value {
        let mut about = Map::new();
        for key in ["label", "doc"] {
            if self.one_in(2) {
                about.insert(key.to_owned(), self.pick(TEXTS).into());
            }
        }
        merged(entry, about.into())
    }

    /// `{ NUMBER: name }`, from `first` up.
    pub fn numbered(&mut self, first: u32, most: usize) -> Value {
        let names = self.some_names(most);
        (first..)
            .zip(names)
            .map(|(number, name)| (number.to_string(), self.about(json!({ "name": name }))))
            .collect()
    }

    fn integer(&mut self) -> Value {
        let kind = self.pick(&[
            "u8", "i8", "u16", "i16", "u32", "i32", "u48", "i48", "u64", "i64",
        ]);
        let meaning = match self.rng.u8(..7) {
            0 => json!({ "enum": self.numbered(0, 4) }),
            1 => json!({ "min": 1, "max": 50, "special": self.numbered(90, 2) }),
            2 => {
                json!({ "scale": self.pick(&["0.1", "-0.25", "400/65536", "1/3", "1000"]), "unit": self.pick(UNITS) })
            }
            3 => {
                json!({ "scale": 0.5, "offset": -40, "min": -30, "max": 3.5, "special": self.numbered(120, 2) })
            }
            4 => {
                json!({ "encoding": if kind.starts_with('u') { "bcd" } else { "sign_magnitude" } })
            }
            _ => json!({}),
        };
        merged(json!({ "type": kind }), meaning)
    }

    fn fields(&mut self) -> Value {
        let names = self.some_names(4);
        let field = |(index, name): (usize, String)| {
            let bits = format!("{}-{}", 4 * index + 3, 4 * index);
            let field = match self.rng.u8(..6) {
                0 => json!({ "bit": 4 * index }),
                1 => json!({ "bits": bits, "enum": self.numbered(0, 3) }),
                2 => json!({ "bits": bits, "signed": true, "scale": 0.5 }),
                3 => json!({ "bits": bits, "encoding": "bcd" }),
                4 => json!({ "bits": bits, "max": 9, "special": self.numbered(14, 2) }),
                _ => json!({ "bits": bits }),
            };
            (name, self.about(field))
        };
        names.into_iter().enumerate().map(field).collect()
    }

    /// The value keys of something that takes at most four registers.
    fn value(&mut self) -> Value {
        match self.rng.u8(..14) {
            0 if !self.types.is_empty() => json!({ "type": self.pick(&self.types.clone()) }),
            1 => {
                json!({ "type": self.pick(&["u16", "u32", "i16", "u64"]), "flags": self.numbered(0, 5) })
            }
            2 => json!({ "type": self.pick(&["u16", "u32"]), "fields": self.fields() }),
            3 => {
                json!({ "type": self.pick(&["f32", "f64"]), "min": -0.000_001, "max": "3.14159265", "unit": self.pick(UNITS) })
            }
            4 => json!({ "type": self.pick(&["string", "bytes"]), "words": self.rng.u8(1..=4) }),
            5 => json!({ "type": self.pick(&["bool", "ipv4", "mac"]) }),
            6 | 7 => self.later_value(),
            _ => self.integer(),
        }
    }

    fn point(&mut self, address: u32, is_writable: bool) -> Value {
        let mut point = merged(json!({ "address": address }), self.value());
        let access = if is_writable {
            self.pick(&["r", "rw", "rw", "w"])
        } else {
            "r"
        };
        let is_plain_integer = point.as_object().is_some_and(|keys| keys.len() == 2)
            && ["u16", "i32"].iter().any(|kind| point["type"] == *kind);
        let extra = match self.rng.u8(..9) {
            _ if is_plain_integer && access != "w" => json!({ "missing": [0x7FFF] }),
            0 => json!({ "count": 2, "first": self.rng.u8(..2), "stride": 4 }),
            1 if access == "r" => json!({ "optional": true }),
            2 if access == "r" => json!({ "read_clears": true }),
            3 if access != "r" => {
                json!({ "unchecked": true, "busy_for": self.pick(&["1500ms", "60s", "250us"]) })
            }
            4 if !self.types.iter().any(|name| point["type"] == *name)
                && point["type"] != "bool"
                && point["layout"].is_null() =>
            {
                json!({ "byte_order": "low_first" })
            }
            _ => json!({}),
        };
        point = merged(merged(point, json!({ "access": access })), extra);
        self.about(point)
    }

    /// A block that takes at most 64 registers.
    fn block(&mut self, address: u32) -> Value {
        let names = self.names(4);
        let inner = json!({ "address": 16, "count": 2, "stride": 8, "points": { self.pick(NAMES): self.point(0, true) } });
        let points = json!({
            &names[0]: self.point(0, true),
            &names[1]: { "address": 8, "type": "i16", "access": "rw", "scale_register": &names[2], "max": 100_000.5 },
            &names[2]: { "address": 9, "type": "i16" },
            &names[3]: inner,
        });
        let repeat = if self.one_in(3) {
            json!({})
        } else {
            json!({ "count": 2, "first": 1, "stride": 32 })
        };
        self.about(merged(
            json!({ "address": address, "points": points }),
            repeat,
        ))
    }

    fn operands(&mut self) -> Value {
        let names = self.some_names(3);
        let operand = |name| {
            let operand = if self.one_in(5) {
                json!({ "type": "u8", "value": 2 })
            } else {
                self.value()
            };
            (name, self.about(operand))
        };
        names.into_iter().map(operand).collect()
    }

    fn command(&mut self, function: u8) -> Value {
        let command = match self.rng.u8(..4) {
            0 => json!({ "write": { "address": 900, "value": function } }),
            1 => {
                json!({ "function": function, "request": self.operands(), "reply": self.operands() })
            }
            2 => json!({ "function": function, "request": self.operands() }),
            _ => json!({ "function": function, "reply": self.pick(&["none", "empty", "echo"]) }),
        };
        self.about(command)
    }

    fn program(&mut self) -> Value {
        let names = self.names(3);
        let instructions = json!({
            &names[0]: { "opcode": 1, "operands": self.operands() },
            &names[1]: { "opcode": 2, "operands": { self.pick(NAMES): { "type": "u16", "jump": true } } },
            &names[2]: self.about(json!({ "opcode": 3 })),
        });
        self.about(json!({ "address": 1000, "words": 100, "max_instructions": 9, "end": &names[2], "instructions": instructions }))
    }

    pub fn description(&mut self, name: &str) -> Value {
        name.clone_into(&mut self.device);
        self.types.clear();
        let mut type_names = self.some_names(3);
        type_names.retain(|name| !["u16", "string", "str"].contains(&name.as_str()));
        let types: Value = type_names
            .iter()
            .map(|name| {
                (name, {
                    let kind = self.value();
                    self.about(kind)
                })
            })
            .collect();
        self.types = type_names;

        let names = self.names(17 + NAMES_TAKEN);
        let mut holding: Map<_, _> = (0..)
            .zip(&names[..7])
            .map(|(n, name)| (name.clone(), self.point(8 * n, true)))
            .collect();
        holding.insert(names[7].clone(), self.block(100));
        let input: Value = (0..)
            .zip(&names[8..10])
            .map(|(n, name)| (name, self.point(8 * n, false)))
            .collect();
        let mut members: Vec<_> = holding
            .iter()
            .filter(|(_, point)| point["access"] != "w")
            .map(|(name, _)| name.clone())
            .collect();
        members.extend_from_slice(&names[8..11]);
        let mut description = json!({
            "format": 1,
            "name": name,
            "title": self.pick(TEXTS),
            "doc": self.pick(TEXTS),
            "vendor": self.pick(TEXTS),
            "link": { "timeout": self.pick(&["1s", "120s", "1500ms"]) },
            "protocol": { "word_order": self.pick(&["low_first", "high_first"]), "exceptions": { "12": self.pick(&TEXTS[..2]) } },
            "types": types,
            "holding": holding,
            "input": input,
            "coils": { &names[10]: self.about(json!({ "address": 0, "count": 3, "access": "rw" })) },
            "groups": { &names[11]: self.about(json!({ "points": members })) },
            "commands": { &names[12]: self.command(0x41), &names[13]: self.command(0x42), &names[14]: self.command(0x43) },
            "programs": { &names[15]: self.program() },
            "errata": [{ "about": [&names[0], &names[12]], "text": self.pick(TEXTS) }, self.pick(TEXTS)],
        });
        if self.one_in(2) {
            self.linked(&mut description, &names[17..]);
        }
        if self.one_in(4) {
            let variants = self.names(2);
            let more = json!({ "input": { &names[16]: self.point(200, false) } });
            description["variants"] =
                json!({ &variants[0]: self.about(json!({})), &variants[1]: self.about(more) });
        }
        description
    }
}
