//! The keys of one mapping, read as Home Assistant and ESPHome read them.

use modbind_model::model::{Exact, Table};
use modbind_model::parse::{Node, Value};

use crate::log::quote;

#[derive(Clone, Copy)]
pub struct Keys<'a>(pub &'a Node);

/// An integer in YAML 1.1, where a leading zero makes it octal.
pub fn integer(text: &str) -> Option<i128> {
    let digits = text.trim().replace('_', "");
    if regex!("^0[0-7]+$").is_match(&digits) {
        return i128::from_str_radix(&digits, 8).ok();
    }
    digits.parse::<Exact>().ok()?.to_integer()
}

/// A scalar's text. What a tag stands for is in another file, and its name is never repeated.
fn scalar<'a>(key: &str, node: &'a Node) -> Result<&'a str, String> {
    match &node.value {
        Value::Tagged(tagged) => Err(format!(
            "its {key} is a `!{}`, which is not followed",
            tagged.0
        )),
        _ => node
            .text()
            .ok_or(format!("its {key} is not a single value")),
    }
}

fn read<T>(key: &str, node: &Node, parse: impl Fn(&str) -> Option<T>) -> Result<T, String> {
    let text = scalar(key, node)?;
    parse(text).ok_or_else(|| format!("{key} {} is not understood", quote(text)))
}

fn word(text: &str) -> Option<u16> {
    integer(text)?.try_into().ok()
}

impl<'a> Keys<'a> {
    pub fn node(self, key: &str) -> Option<&'a Node> {
        self.0.get(key).filter(|node| !node.is_nothing())
    }

    /// A text that changes no value, and so may be missed.
    pub fn text(self, key: &str) -> Option<&'a str> {
        self.node(key)?.text()
    }

    pub fn parsed<T>(
        self,
        key: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, String> {
        self.node(key)
            .map(|node| read(key, node, parse))
            .transpose()
    }

    pub fn word(self, key: &str) -> Result<Option<u16>, String> {
        self.parsed(key, word)
    }

    /// One number, or a list of them.
    pub fn words(self, key: &str) -> Result<Vec<u16>, String> {
        let items = self.node(key).map_or(&[][..], Node::items);
        items.iter().map(|item| read(key, item, word)).collect()
    }

    pub fn address(self) -> Result<u16, String> {
        self.word("address")?.ok_or("it has no address".to_owned())
    }

    pub fn number(self, key: &str) -> Result<Option<Exact>, String> {
        self.parsed(key, |text| text.replace('_', "").parse().ok())
    }

    pub fn is_set(self, key: &str) -> Result<bool, String> {
        let flag = |text: &str| match text.to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Some(true),
            "false" | "no" | "off" | "0" => Some(false),
            _ => None,
        };
        Ok(self.parsed(key, flag)? == Some(true))
    }

    pub fn table(self, key: &str) -> Result<Option<Table>, String> {
        self.parsed(key, |text| match text {
            "holding" | "holdings" => Some(Table::Holding),
            "input" => Some(Table::Input),
            "coil" | "coils" => Some(Table::Coils),
            "discrete_input" => Some(Table::Discrete),
            _ => None,
        })
    }

    /// The keys that describe a register, for a comment. Nothing else is carried over.
    pub fn summary(self) -> String {
        const SHOWN: [&str; 14] = [
            "name",
            "address",
            "register_type",
            "value_type",
            "bitmask",
            "input_type",
            "write_type",
            "data_type",
            "structure",
            "count",
            "swap",
            "scale",
            "offset",
            "unit_of_measurement",
        ];
        let pair = |key: &&str| Some(format!("{key}: {}", self.text(key)?));
        SHOWN.iter().filter_map(pair).collect::<Vec<_>>().join(", ")
    }
}
