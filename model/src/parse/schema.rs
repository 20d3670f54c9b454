//! The JSON Schema of a description, from the definitions of its keys.

use serde_json::{Map, Value, json};

use super::keys::{self, Kind, Section};
use super::spelling::BOOLEANS;

/// The schema as JSON text, with which editors complete, explain and check keys.
pub fn schema() -> String {
    let mut definitions = scalars();
    for section in keys::SECTIONS {
        definitions.insert(section.name.into(), properties(section));
    }
    for section in keys::SECTIONS
        .iter()
        .filter(|section| has_requirements(section))
    {
        definitions.insert(format!("complete_{}", section.name), requirements(section));
    }
    let schema = schemars::json_schema!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "modbind device description, format 1",
        "allOf": [reference(keys::FILE.name)],
        "required": ["name"],
        "$comment": "A file that is merged with another, or with its variants, may be incomplete on its own.",
        "if": { "anyOf": [{ "required": ["extends"] }, { "required": ["variants"] }] },
        "else": reference("complete_file"),
        "definitions": definitions,
    });
    format!("{:#}\n", schema.to_value())
}

fn scalars() -> Map<String, Value> {
    let number = "[0-9]|^[Hh][A-Fa-f]+$|^[A-Fa-f]+[Hh]$|[Nn][Aa][Nn]|inf";
    let time = json!({ "type": "string", "pattern": "^0$|[0-9.] ?(us|µs|μs|ms|s|min)$" });
    let scalars = [
        ("text", json!({ "type": ["string", "number", "boolean"] })),
        (
            "boolean",
            json!({ "anyOf": [{ "type": "boolean" }, spelled(&BOOLEANS.spellings())] }),
        ),
        (
            "number",
            json!({ "type": ["number", "string"], "pattern": number }),
        ),
        ("time", json!({ "anyOf": [time, { "const": 0 }] })),
    ];
    scalars
        .into_iter()
        .map(|(name, form)| (name.to_owned(), form))
        .collect()
}

fn reference(name: &str) -> Value {
    json!({ "$ref": format!("#/definitions/{name}") })
}

fn properties(section: &Section) -> Value {
    let described = section.keys().map(|key| {
        let description = format!("{}\n\nFor example: `{}`", key.doc, key.example);
        // Any key may be `null`, which removes it from the file that is extended.
        let forms = [form(key.kind), json!({ "type": "null" })];
        (
            key.name.to_owned(),
            json!({ "description": description, "anyOf": forms }),
        )
    });
    let mut schema = json!({ "type": "object", "properties": described.collect::<Map<_, _>>(), "additionalProperties": false });
    if section.has_extensions {
        schema["patternProperties"] = json!({ "^x-": true });
    }
    schema
}

fn form(kind: Kind) -> Value {
    match kind {
        Kind::Text => reference("text"),
        Kind::Flag => reference("boolean"),
        Kind::Number => reference("number"),
        Kind::Time => reference("time"),
        Kind::Word(spellings) => {
            let names: Vec<_> = spellings().iter().map(|spellings| spellings[0]).collect();
            json!({ "anyOf": [{ "enum": names }, spelled(&spellings())] })
        }
        Kind::Any => json!({}),
        Kind::Keys(section) => reference(section.name),
        Kind::Named(value) => {
            json!({ "type": "object", "additionalProperties": { "anyOf": [form(*value), { "type": "null" }] } })
        }
        Kind::List(item) => {
            json!({ "anyOf": [{ "type": "array", "items": form(*item) }, form(*item)] })
        }
        Kind::Either(first, second) => json!({ "anyOf": [form(*first), form(*second)] }),
    }
}

/// Any of the words, in any case and with any separators.
fn spelled(words: &[&[&str]]) -> Value {
    let word = |word: &&str| {
        let letters = word.chars().filter(|&c| c != '_');
        let classes: Vec<_> = letters
            .map(|c| format!("[{c}{}]", c.to_ascii_uppercase()))
            .collect();
        classes.join("[-_/ ]?")
    };
    let all: Vec<_> = words.iter().copied().flatten().map(word).collect();
    json!({ "type": "string", "pattern": format!("^({})$", all.join("|")) })
}

fn has_requirements(section: &Section) -> bool {
    section.keys().any(|key| key.required) || section.keys().any(|key| complete(key.kind).is_some())
}

fn requirements(section: &Section) -> Value {
    let (replaceable, required): (Vec<_>, Vec<_>) = (section.keys().filter(|key| key.required))
        .partition(|key| section.stand_in(key).is_some());
    let required: Vec<_> = required.iter().map(|key| key.name).collect();
    let inner = section
        .keys()
        .filter_map(|key| Some((key.name.to_owned(), complete(key.kind)?)));
    let mut schema = json!({ "required": required, "properties": inner.collect::<Map<_, _>>() });
    if let Some(key) = replaceable.first() {
        schema["anyOf"] =
            json!([{ "required": [key.name] }, { "required": [section.stand_in(key)] }]);
    }
    schema
}

/// What a finished description must have in a value of this kind.
fn complete(kind: Kind) -> Option<Value> {
    match kind {
        Kind::Keys(section) => {
            has_requirements(section).then(|| reference(&format!("complete_{}", section.name)))
        }
        Kind::Named(value) => Some(json!({ "additionalProperties": complete(*value)? })),
        Kind::List(item) => Some(json!({ "items": complete(*item)? })),
        Kind::Either(first, second) => match (complete(*first), complete(*second)) {
            (Some(first), Some(second)) => Some(json!({ "anyOf": [first, second] })),
            (first, second) => first.or(second),
        },
        _ => None,
    }
}
