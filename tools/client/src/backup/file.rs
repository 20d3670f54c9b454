//! The YAML of a backup.

use std::fmt::Write as _;

use modbind_model::diagnostic::Diagnostic;
use modbind_model::model::position;
use modbind_model::parse::{self, Node};
use modbind_model::wire::{self, printable};

use super::{Backup, Setting};
use crate::error::{Error, ErrorKind};
use crate::value::Value;

const FORMAT_KEY: &str = "backup_format";
const FORMAT: &str = "1";
const KEYS: [&str; 5] = [FORMAT_KEY, "device", "variant", "values", "as_read"];

const HEADER: &str = "# Settings for `modbind restore`. Values may be edited, and lines removed.\n";

const AS_READ_HEADER: &str = "\
# The bytes that the device held, where a value above does not tell them all or is undocumented.
# They are restored unless that value is edited.
as_read:
";

pub fn write(backup: &Backup) -> String {
    let mut text = format!("{HEADER}{FORMAT_KEY}: {FORMAT}\n");
    let _ = writeln!(text, "device: {}", scalar(&backup.device));
    if let Some(variant) = &backup.variant {
        let _ = writeln!(text, "variant: {}", scalar(variant));
    }
    text += "values:\n";
    let mut as_read = String::new();
    for setting in &backup.settings {
        let name = scalar_with(&setting.name, "[].");
        let _ = match setting.remark.as_str() {
            "" => writeln!(text, "  {name}: {}", flow(&setting.value)),
            remark => writeln!(
                text,
                "  {name}: {}  # {}",
                flow(&setting.value),
                one_line(remark)
            ),
        };
        if let Some(bytes) = &setting.as_read {
            let _ = writeln!(as_read, "  {name}: \"{}\"", wire::hex(bytes));
        }
    }
    if as_read.is_empty() {
        return text;
    }
    text + AS_READ_HEADER + &as_read
}

fn flow(value: &Value) -> String {
    match value {
        Value::Text(text) => scalar(text),
        Value::List(items) => {
            let items: Vec<_> = items.iter().map(flow).collect();
            format!("[{}]", items.join(", "))
        }
        Value::Map(entries) => {
            let entry =
                |(name, value): &(String, Value)| format!("{}: {}", scalar(name), flow(value));
            let entries: Vec<_> = entries.iter().map(entry).collect();
            format!("{{ {} }}", entries.join(", "))
        }
        Value::Missing | Value::Bool(_) | Value::Number(_) => value.to_json(),
    }
}

fn scalar(text: &str) -> String {
    scalar_with(text, "")
}

/// With no quotes if every YAML reader takes it for this text. It may hold `marks` even so.
fn scalar_with(text: &str, marks: &str) -> String {
    const SPECIAL: [&str; 9] = ["null", "true", "false", "on", "off", "yes", "no", "y", "n"];
    let is_plain = |c: char| c.is_alphanumeric() || c == '_' || marks.contains(c);
    let is_special = SPECIAL.iter().any(|word| word.eq_ignore_ascii_case(text));
    if text.starts_with(char::is_alphabetic) && text.chars().all(is_plain) && !is_special {
        return text.to_owned();
    }
    format!(
        "\"{}\"",
        one_line(&text.replace('\\', "\\\\").replace('"', "\\\""))
    )
}

/// With an escape for whatever YAML, an editor or a terminal would not leave as it is.
fn one_line(text: &str) -> String {
    let escaped = |character: char| match character.to_string() {
        own if printable(&own) == own && !is_invisible(character) => own,
        _ => format!("\\u{:04X}", u32::from(character)),
    };
    text.chars().map(escaped).collect()
}

fn is_invisible(character: char) -> bool {
    (character.is_whitespace() && character != ' ')
        || matches!(
            character,
            '\u{200B}'..='\u{200F}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}'
        )
}

/// `name` is the file's, for messages.
pub fn read(name: &str, bytes: &[u8]) -> Result<Backup, Error> {
    let text = parse::decode_text(bytes).map_err(|error| {
        let line = error.before.matches('\n').count() + 1;
        Error::about(ErrorKind::Backup, name, error.message).during(&format!("{name}:{line}"))
    })?;
    let tree = wire::read_document(name, &text);
    let tree = tree.map_err(|mistakes| {
        let error = |mistake: &Diagnostic| {
            let advice: String = mistake
                .help
                .iter()
                .map(|help| format!("; {help}"))
                .collect();
            let error = Error::about(ErrorKind::Backup, name, mistake.message.clone() + &advice);
            match mistake.line {
                0 => error,
                line => error.during(&format!("{name}:{line}")),
            }
        };
        let all = Error::unless_all(mistakes.iter().map(|own| Err::<(), _>(error(own))));
        (all.err()).unwrap_or_else(|| Error::about(ErrorKind::Backup, name, "it cannot be read"))
    })?;
    let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
    Reader { name, line_ends }.backup(&tree)
}

struct Reader<'r> {
    name: &'r str,
    line_ends: Vec<usize>,
}

impl Reader<'_> {
    fn place(&self, node: &Node) -> String {
        let start = node.place.bytes().start;
        let line = self.line_ends.partition_point(|&end| end < start) + 1;
        format!("{}:{line}", self.name)
    }

    fn mistake(&self, node: &Node, reason: impl ToString) -> Error {
        Error::new(ErrorKind::Backup, self.name, reason).during(&self.place(node))
    }

    fn lacks(&self, reason: &str) -> Error {
        Error::about(ErrorKind::Backup, self.name, reason)
    }

    fn backup(&self, tree: &Node) -> Result<Backup, Error> {
        let format = tree.get(FORMAT_KEY);
        let format =
            format.ok_or_else(|| self.lacks("this is no backup: it has no `backup_format`"))?;
        if self.text(format)? != FORMAT {
            let reason = format!(
                "this release reads only backup format {FORMAT}; a newer one may read this file"
            );
            return Err(self.mistake(format, reason));
        }
        for entry in tree.map().unwrap_or_default() {
            let key = Node {
                place: entry.place,
                ..entry.node.clone()
            };
            position("key", &entry.key, KEYS).map_err(|why| self.mistake(&key, why))?;
        }
        let device = tree
            .get("device")
            .ok_or_else(|| self.lacks("it has no `device`"))?;
        let variant = tree.get("variant").map(|node| self.text(node));
        let setting = |entry: &parse::Entry| self.setting(entry, tree.get("as_read"));
        self.entries(tree.get("as_read"))?;
        let settings = Error::unless_all(self.entries(tree.get("values"))?.iter().map(setting))?;
        if settings.is_empty() {
            return Err(self.lacks("it has no `values`"));
        }
        Ok(Backup {
            device: self.text(device)?.to_owned(),
            variant: variant.transpose()?.map(str::to_owned),
            settings,
            left_out: Vec::new(),
        })
    }

    fn setting(&self, entry: &parse::Entry, as_read: Option<&Node>) -> Result<Setting, Error> {
        let bytes = |node| wire::parse_hex(self.text(node)?).map_err(|why| self.mistake(node, why));
        let as_read = as_read.and_then(|all| all.get(&entry.key));
        Ok(Setting {
            name: entry.key.to_string(),
            value: self.value(&entry.node)?,
            as_read: as_read.map(bytes).transpose()?,
            remark: String::new(),
            place: Some(self.place(&entry.node)),
        })
    }

    fn entries<'n>(&self, node: Option<&'n Node>) -> Result<&'n [parse::Entry], Error> {
        let Some(node) = node.filter(|node| !node.is_nothing()) else {
            return Ok(&[]);
        };
        (node.map()).ok_or_else(|| self.mistake(node, "expected one `name: value` on each line"))
    }

    fn text<'n>(&self, node: &'n Node) -> Result<&'n str, Error> {
        (node.text()).ok_or_else(|| self.mistake(node, "expected a single value"))
    }

    fn value(&self, node: &Node) -> Result<Value, Error> {
        Ok(match &node.value {
            parse::Value::Null(_) => Value::Missing,
            parse::Value::Text(text) => Value::Text(text.to_string()),
            parse::Value::List(items) => Value::List(Error::unless_all(
                items.iter().map(|item| self.value(item)),
            )?),
            parse::Value::Map(entries) => {
                let entry = |e: &parse::Entry| Ok((e.key.to_string(), self.value(&e.node)?));
                Value::Map(Error::unless_all(entries.iter().map(entry))?)
            }
            parse::Value::Empty | parse::Value::Tagged(_) => {
                return Err(self.mistake(node, "expected a value"));
            }
        })
    }
}
