//! The `inputs.modbus` sections of a Telegraf configuration, in each of its three styles.

use modbind_model::model::{Base, Encoding, Exact, Order, Table};
use toml::Spanned;
use toml::de::DeValue;

use super::{Lines, Link, add_point, duration, is_bits, serial_line};
use crate::draft::{Draft, Entry, Origin, Overlaps, Point, Unit, snake_case};
use crate::input::Input;
use crate::log::{Concern, Error, Log, quote};
use crate::options::Options;

/// The keys of the `register` style.
const LISTS: [(&str, Table); 4] = [
    ("coils", Table::Coils),
    ("discrete_inputs", Table::Discrete),
    ("holding_registers", Table::Holding),
    ("input_registers", Table::Input),
];

#[derive(Clone, Copy)]
struct Keys<'a>(&'a Spanned<DeValue<'a>>);

impl<'a> Keys<'a> {
    fn get(self, key: &str) -> Option<Self> {
        self.0.get_ref().get(key).map(Self)
    }

    /// The items of a list, or the one value.
    fn list(self, key: &str) -> Vec<Self> {
        match self.get(key) {
            Some(Self(value)) if let Some(items) = value.get_ref().as_array() => {
                items.iter().map(Self).collect()
            }
            value => value.into_iter().collect(),
        }
    }

    fn scalar(self) -> Option<String> {
        Some(match self.0.get_ref() {
            DeValue::String(text) => text.to_string(),
            DeValue::Integer(n) => i128::from_str_radix(n.as_str(), n.radix())
                .ok()?
                .to_string(),
            DeValue::Float(number) => number.as_str().to_owned(),
            DeValue::Boolean(flag) => flag.to_string(),
            _ => return None,
        })
    }

    fn text(self, key: &str) -> Option<String> {
        self.get(key)?.scalar()
    }

    fn parsed<T: std::str::FromStr>(self, key: &str) -> Result<Option<T>, String> {
        self.get(key).map(|value| value.parse(key)).transpose()
    }

    fn parse<T: std::str::FromStr>(self, key: &str) -> Result<T, String> {
        let text = self.scalar().unwrap_or_default();
        text.parse().map_err(|_| match text.contains('$') {
            true => format!("its {key} is an environment variable, which is not followed"),
            false => format!("{key} {} is not understood", quote(&text)),
        })
    }
}

pub fn read(
    inputs: &[Input],
    options: &Options,
    draft: &mut Draft,
    log: &mut Log,
) -> Result<(), Error> {
    draft.overlaps = Overlaps::Views;
    let mut plugin_count = 0;
    for input in inputs {
        // Telegraf puts in environment variables before it parses, so they may stand bare.
        let text = input.text(options, log)?;
        let text = regex!(r#"(=\s*)\$(\{[^}\n"]*\}|\w+)"#).replace_all(&text, r#"$1'$$'"#);
        let lines = Lines::new(input, &text);
        // The line itself is not shown, as it could hold a password.
        let tree = toml::de::DeTable::parse(&text).map_err(|error| {
            let place = lines.place(error.span().map_or(0, |span| span.start));
            Error::at(place, format!("not valid TOML: {}", error.message()))
        })?;
        let tree = Spanned::new(tree.span(), DeValue::Table(tree.into_inner()));
        for plugin in Keys(&tree)
            .get("inputs")
            .map(|inputs| inputs.list("modbus"))
            .unwrap_or_default()
        {
            plugin_count += 1;
            let mut reader = Reader {
                lines: &lines,
                plugin,
                number: plugin_count,
                options,
                draft,
                log,
            };
            reader.read();
        }
    }
    Ok(())
}

struct Reader<'a> {
    lines: &'a Lines,
    plugin: Keys<'a>,
    /// Two plugins are two devices, even with one unit id. Their names may be hosts.
    number: usize,
    options: &'a Options,
    draft: &'a mut Draft,
    log: &'a mut Log,
}

impl Reader<'_> {
    fn read(&mut self) {
        let plugin = self.plugin;
        let style = plugin
            .text("configuration_type")
            .filter(|style| !style.is_empty());
        let style = style.unwrap_or("register".to_owned());
        let lists = LISTS
            .iter()
            .map(|&(key, table)| ("register", plugin, plugin.list(key), Some(table)));
        let groups = ["request", "metric"].into_iter().flat_map(|style| {
            plugin
                .list(style)
                .into_iter()
                .map(move |group| (style, group, group.list("fields"), None))
        });
        for (own_style, group, fields, table) in lists.chain(groups) {
            for field in fields {
                let place = self.lines.place(field.0.span().start);
                if own_style != style {
                    let text =
                        format!("Telegraf ignores it, as configuration_type is not `{own_style}`");
                    self.log.raise(Concern::Lost, &place, text);
                    continue;
                }
                let origin = Origin::new(place, summary(field));
                if let Err(reason) = self.field(group, field, table, &origin) {
                    self.draft
                        .push(None, Entry::refuse(origin, reason, self.log));
                }
            }
        }
    }

    fn field(
        &mut self,
        group: Keys,
        field: Keys,
        table: Option<Table>,
        origin: &Origin,
    ) -> Result<(), String> {
        let id = group.parsed::<u8>("slave_id").unwrap_or_else(|_| {
            self.log
                .warn_once("a unit id is not in the file; give it with --unit-id");
            None
        });
        let is_other = id
            .zip(self.options.unit_id)
            .is_some_and(|(own, wanted)| own != wanted);
        if is_other || field.parsed("omit")? == Some(true) {
            self.draft.push(None, Entry::Unused(origin.clone()));
            return Ok(());
        }
        let register = field.text("register").or(group.text("register"));
        let (is_original, table) = match (table, register.as_deref()) {
            (Some(table), _) => (true, table),
            (_, None | Some("" | "holding")) => (false, Table::Holding),
            (_, Some("input")) => (false, Table::Input),
            (_, Some("coil")) => (false, Table::Coils),
            (_, Some("discrete")) => (false, Table::Discrete),
            (_, Some(other)) => return Err(format!("register {} is not understood", quote(other))),
        };
        let addresses = field
            .list("address")
            .into_iter()
            .map(|item| item.parse::<u16>("address"));
        let addresses = addresses.collect::<Result<Vec<_>, _>>()?;
        let first = u32::from(*addresses.first().ok_or("it has no address")?);
        if !addresses
            .iter()
            .map(|address| u32::from(*address))
            .eq(first..first + addresses.len() as u32)
        {
            return Err("its addresses do not follow each other, as Telegraf wants".to_owned());
        }
        let label = field.text("name").unwrap_or_default();
        let mut point = Point::new(origin.clone(), snake_case(&label), first, Base::Bool);
        point.label = Some(label).filter(|label| *label != point.name);
        if !is_bits(table) {
            let order = field.text("byte_order").or(group.text("byte_order"));
            set_order(&mut point, order.as_deref().unwrap_or("ABCD"))?;
            set_type(
                &mut point,
                field,
                is_original.then_some(addresses.len() as u16),
            )?;
        }
        let mut unit = Unit::numbered(id.or(self.options.unit_id));
        unit.name = snake_case(&format!("device_{}_{}", self.number, unit.name));
        unit.link.extend(self.link());
        let unit = self.draft.unit(unit);
        add_point(self.draft, (unit, table), point, self.log);
        Ok(())
    }

    fn link(&self) -> Link {
        let plugin = self.plugin;
        let is_rtu = plugin
            .text("transmission_mode")
            .is_none_or(|mode| !mode.starts_with("ASCII"));
        let line = ["baud_rate", "data_bits", "parity", "stop_bits"]
            .map(|key| plugin.text(key).unwrap_or_default());
        let pause = |ours, key| duration(ours, &plugin.get("workarounds")?.text(key)?);
        let keys = [
            serial_line(line.each_ref().map(String::as_str)).filter(|_| is_rtu),
            plugin
                .text("timeout")
                .and_then(|text| duration("timeout", &text)),
            pause("connect_delay", "pause_after_connect"),
            pause("frame_gap", "pause_between_requests"),
        ];
        keys.into_iter().flatten().collect()
    }
}

fn summary(field: Keys) -> String {
    let pair = |key| {
        let values: Vec<_> = field
            .list(key)
            .into_iter()
            .filter_map(Keys::scalar)
            .collect();
        (!values.is_empty()).then(|| format!("{key}: {}", values.join(" ")))
    };
    let shown = [
        "name",
        "address",
        "type",
        "data_type",
        "byte_order",
        "scale",
    ];
    shown
        .into_iter()
        .filter_map(pair)
        .collect::<Vec<_>>()
        .join(", ")
}

fn set_order(point: &mut Point, name: &str) -> Result<(), String> {
    use Order::{HighFirst, LowFirst};
    let (words, bytes) = match name {
        "" | "AB" | "ABCD" | "ABCDEFGH" | "MSW-BE" | "MSW" => (HighFirst, HighFirst),
        "BADC" | "BADCFEHG" | "MSW-LE" => (HighFirst, LowFirst),
        "CDAB" | "GHEFCDAB" | "LSW-BE" | "LSW" => (LowFirst, HighFirst),
        "BA" | "DCBA" | "HGFEDCBA" | "LSW-LE" => (LowFirst, LowFirst),
        _ => return Err(format!("byte_order {} is not understood", quote(name))),
    };
    (point.word_order, point.byte_order) = (Some(words), bytes);
    Ok(())
}

/// `words` is the number of addresses in the `register` style, where a plain `FLOAT32` is an
/// unsigned fixed-point number.
fn set_type(point: &mut Point, field: Keys, words: Option<u16>) -> Result<(), String> {
    let name = field
        .text(if words.is_some() { "data_type" } else { "type" })
        .ok_or("it has no type")?;
    let unknown = || format!("type {} has no counterpart", quote(&name));
    let parts = regex!("^([A-Z]+)(8|16|32|64)?([LH]|-IEEE)?$")
        .captures(&name)
        .ok_or_else(unknown)?;
    let bits = parts
        .get(2)
        .and_then(|bits| bits.as_str().parse::<u8>().ok());
    let (kind, suffix) = (&parts[1], parts.get(3).map_or("", |suffix| suffix.as_str()));
    let integer = |bits| Base::Integer {
        bits,
        signed: kind == "INT" || kind == "FIXED",
    };
    point.base = match (kind, bits, suffix, words) {
        ("FIXED" | "UFIXED", None, "", Some(words @ (1 | 2 | 4)))
        | ("FLOAT", Some(32), "", Some(words @ (1 | 2 | 4))) => integer(words as u8 * 16),
        ("INT" | "UINT", Some(8), "L" | "H", _) | ("BIT", None, "", _) => integer(16),
        ("INT" | "UINT" | "BCD", Some(bits @ 16..), "", _) => integer(bits),
        ("FLOAT", Some(16), ..) => Base::F16,
        ("FLOAT", Some(32), ..) => Base::F32,
        ("FLOAT", Some(64), ..) => Base::F64,
        ("STRING", None, "", _) => Base::String {
            words: words
                .or(field.parsed("length")?)
                .ok_or("its string has no length")?,
        },
        _ => return Err(unknown()),
    };
    if words.is_some_and(|words| words != point.base.words()) {
        return Err(format!("its addresses do not suit type {}", quote(&name)));
    }
    if kind == "BCD" {
        point.meaning.encoding = Encoding::Bcd;
    }
    // A scale of zero is one that is not given.
    let scale = field
        .parsed::<Exact>("scale")?
        .filter(|scale| scale.numerator() != 0);
    if let Some(scale) = scale.filter(|_| !point.base.is_bytes() && kind != "BIT") {
        point.meaning.set_scale(scale, Exact::integer(0));
    }
    match (kind, suffix) {
        ("BIT", _) => {
            let bit = field.parsed::<u8>("bit")?.unwrap_or(0);
            point.narrow_to(
                Some(bit)
                    .filter(|bit| *bit < 16)
                    .ok_or("its bit is outside the register")?,
                1,
                false,
            );
        }
        (_, "L" | "H") => point.narrow_to(if suffix == "H" { 8 } else { 0 }, 8, kind == "INT"),
        _ => {}
    }
    Ok(())
}
