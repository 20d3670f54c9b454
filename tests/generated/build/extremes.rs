//! Descriptions at the edges, which random ones would seldom reach.

use serde_json::{Value, json};

pub fn all() -> [Value; 2] {
    [numbers(), caseless()]
}

fn named(numbers: std::ops::Range<u32>) -> Value {
    numbers
        .map(|number| (number.to_string(), format!("v{number}")))
        .collect()
}

fn numbers() -> Value {
    json!({
        "format": 1,
        "name": "extreme_numbers",
        "protocol": { "word_order": "high_first" },
        "holding": {
            "full_enum": { "address": 0, "type": "u8", "access": "rw", "enum": named(0..256) },
            "full_special": { "address": 1, "type": "u8", "access": "rw", "special": named(0..256) },
            "all_flags": { "address": 2, "type": "u64", "access": "rw", "flags": named(0..64) },
            "ends": {
                "address": 6, "type": "i64", "access": "rw",
                "special": { i64::MIN.to_string(): "least", i64::MAX.to_string(): "most" },
            },
            "long_fraction": { "address": 10, "type": "f64", "min": "1e-30", "max": "12345.678901" },
            "long_whole": { "address": 14, "type": "f64", "min": "-1e30", "max": "123456.12345" },
            "stop_bits": { "address": 18, "type": "u16", "access": "rw", "enum": { "0": "1", "1": "1.5" } },
            "single": { "address": 19, "type": "u16", "count": 1, "unit": "\u{2126}" },
            "text": { "address": 20, "type": "string", "words": 125 },
            // Rustdoc also knows these two as derive macros.
            "debug": { "address": 200, "type": "u16", "special": { "0": "off" } },
            "hash": { "address": 201, "points": { "low": { "address": 0, "type": "u16" } } },
        },
    })
}

/// In Chinese a module, a type, a variant and a parameter are all spelled alike.
fn caseless() -> Value {
    let operands = json!({ "高": { "type": "u8", "enum": { "0": "高", "1": "低" } } });
    json!({
        "format": 1,
        "name": "型号",
        "holding": { "低": { "address": 0, "type": "u16" } },
        "commands": { "开": { "function": 0x41, "request": operands } },
        "programs": {
            "程序": { "address": 10, "words": 8, "instructions": { "走": { "opcode": 1, "operands": operands } } },
        },
        "variants": { "高": {}, "低": {} },
    })
}
