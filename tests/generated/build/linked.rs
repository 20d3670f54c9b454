//! Random points that depend on others: through formulas, scales, whole writes and steps.

use serde_json::{Value, json};

use crate::description::{Maker, merged};
use crate::words::UNITS;

/// How many names [`Maker::linked`] takes.
pub const NAMES_TAKEN: usize = 12;

impl Maker {
    /// The value keys of a point that takes at most four registers, and that format 1 gained later.
    pub fn later_value(&mut self) -> Value {
        match self.below(7) {
            0 => {
                let (kind, layout) = self.pick(&[
                    ("datetime", "mm ss DD hh YY MM"),
                    ("datetime", "unix"),
                    ("date", "YYYY MM DD"),
                    ("time", "__ hh __ mm"),
                    ("time", "ss mm hh __"),
                    ("time", "minutes"),
                    ("time", "hhmm"),
                ]);
                let is_bcd = layout.contains(' ') && self.one_in(2);
                let encoding = if is_bcd {
                    json!({ "encoding": "bcd" })
                } else {
                    json!({})
                };
                merged(json!({ "type": kind, "layout": layout }), encoding)
            }
            1 => json!({ "type": "f16", "max": 100, "unit": self.pick(UNITS) }),
            2 => json!({ "type": self.pick(&["f16", "f32", "f64"]), "enum": self.numbered(0, 3) }),
            3 => {
                let mut choices = self.numbered(0, 3);
                choices["0"]["also"] = json!([7, 255]);
                json!({ "type": "u16", "enum": choices })
            }
            4 => json!({ "type": "string", "words": 3, "chars_per_word": 1 }),
            5 => {
                json!({ "type": self.pick(&["u16", "u32"]), "version": self.pick(&["d.dd", "x.xx", "b.b"]) })
            }
            _ => json!({ "type": "bool", "inverted": true }),
        }
    }

    /// Adds to `description`, at holding registers from 300. Formulas need plain names.
    pub fn linked(&mut self, description: &mut Value, names: &[String]) {
        let (unlock, commit) = (
            json!([{ "write": "lock", "value": 1234 }]),
            json!([{ "call": "commit" }, { "wait": "20ms" }]),
        );
        let unit = self.pick(UNITS);
        let first_flag = self.pick(&[0, 62]);
        let points = json!({
            "lock": { "address": 300, "type": "u16", "access": "w" },
            "gear": { "address": 301, "type": "u16", "access": "rw", "enum": { "0": "low", "1": { "name": "high", "also": [2] } } },
            "amount": { "address": 302, "type": "i16", "access": "rw", "scale": 0.1, "min": -50, "missing": [0x7FFF] },
            "ratio": { "address": 303, "type": self.pick(&["u16", "f16"]) },
            &names[0]: { "address": 304, "type": "i16", "access": "rw", "scale_register": "gear", "scales": { "0": 0.005, "1": 20 } },
            &names[1]: { "addresses": self.pick(&[[310, 312], [312, 310], [310, 500]]), "type": "u32", "access": "rw" },
            "between": { "address": 311, "type": "u16", "access": "rw" },
            &names[2]: self.about(json!({ "address": 320, "type": "bytes", "words": 5, "access": "rw" })),
            &names[3]: { "address": 330, "type": "u16", "access": "rw", "max": 99 },
            &names[4]: merged(self.later_value(), json!({ "address": 331, "access": "rw" })),
            &names[5]: { "address": 340, "type": "u16", "access": "rw", "before_write": unlock, "after_write": commit },
            &names[6]: { "address": 341, "type": "u16", "before_read": [{ "write": "gear", "value": "high" }] },
            &names[7]: {
                "address": 350, "count": 2, "stride": 8, "before_write": unlock,
                "points": {
                    "first": { "address": 0, "type": "u16", "access": "rw", "count": 2 },
                    "second": merged(self.later_value(), json!({ "address": 2, "access": "rw" })),
                },
            },
        });
        let formula = self.pick(&[
            "amount * 1000 + ratio",
            "if(gear == high, -amount, amount / ratio)",
            "min(abs(amount), max(ratio, pow10(between))) / 3",
            "if(amount > 0.5, none, 1 - ratio)",
        ]);
        let steps = json!([
            { "write": "gear", "value": "low" },
            { "wait": "100ms" },
            { "write": "amount", "argument": "how_much" },
            { "expect": "gear", "value": "high" },
        ]);
        let text = json!({ "type": self.pick(&["bytes", "string"]), "words": 4, "length": self.pick(&["u8", "rest"]) });
        let additions = [
            ("holding", points),
            (
                "groups",
                json!({
                    &names[9]: [&names[3], &names[4], &names[5], &names[7], "between", &names[1]],
                    "measured": ["amount", &names[6], &names[8]],
                }),
            ),
            (
                "commands",
                json!({
                    "commit": { "write": { "address": 299, "value": 1 } },
                    &names[10]: self.about(json!({ "request": { "how_much": { "type": "i16" } }, "steps": steps })),
                    &names[11]: { "function": 0x44, "request": { "text": text }, "reply": { "text": text } },
                }),
            ),
        ];
        for (key, more) in additions {
            description[key] = merged(description[key].take(), more);
        }
        description["holding"][&names[2]]["flags"] = self.numbered(first_flag, 5);
        description["derived"] = json!({
            &names[8]: self.about(json!({ "formula": formula, "unit": unit })),
        });
        // The range ends where its last point does.
        let words = words_of(&description["holding"][&names[4]]);
        description["protocol"]["write_whole"] =
            json!({ "holding": [format!("330-{}", 330 + words)] });
    }
}

fn words_of(point: &Value) -> usize {
    match (point["type"].as_str(), point["layout"].as_str()) {
        (Some("f64"), _) => 4,
        (Some("string"), _) | (_, Some("mm ss DD hh YY MM")) => 3,
        (Some("f32" | "u32"), _) => 2,
        (_, None | Some("minutes" | "hhmm")) => 1,
        _ => 2,
    }
}
