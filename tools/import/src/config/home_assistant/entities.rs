//! The points behind each kind of entity, by the integration's defaults.

use modbind_model::model::{Access, Base, Encoding, Exact, Table};

use super::number;
use crate::config::is_bits;
use crate::config::keys::Keys;
use crate::draft::{Choice, Origin, Point, snake_case};

const U16: Base = Base::Integer {
    bits: 16,
    signed: false,
};

pub struct Entity<'a> {
    keys: Keys<'a>,
    origin: Origin,
    points: Vec<(Table, Point)>,
}

pub type Reader = fn(&mut Entity) -> Result<(), String>;

/// The reader of the entities listed under `key`.
pub fn reader(key: &str) -> Option<Reader> {
    Some(match key {
        "sensors" => |entity| entity.sensor(),
        "binary_sensors" => |entity| entity.binary_sensor(),
        "switches" | "fans" | "lights" => |entity| entity.switch(),
        "covers" => |entity| entity.cover(),
        "climates" => |entity| entity.climate(),
        _ => return None,
    })
}

pub fn points(reader: Reader, keys: Keys, origin: Origin) -> Result<Vec<(Table, Point)>, String> {
    let mut entity = Entity {
        keys,
        origin,
        points: Vec::new(),
    };
    reader(&mut entity)?;
    Ok(entity.points)
}

/// Makes a register an enum of `states`; or a `bool`, if they are only off and on, as 0 and 1.
/// Of several numbers for one state, the first is written.
fn set_states(table: Table, point: &mut Point, states: Vec<(u16, &str)>) {
    let mut choices: Vec<Choice> = Vec::new();
    for (raw, name) in states {
        let (raw, name) = (
            i128::from(if is_bits(table) { raw.min(1) } else { raw }),
            snake_case(name),
        );
        match choices.iter_mut().find(|choice| choice.name == name) {
            Some(choice) => choice.also.extend((choice.raw != raw).then_some(raw)),
            None => choices.push(Choice {
                raw,
                name,
                ..Choice::default()
            }),
        }
    }
    choices.sort_by_key(|choice| choice.raw);
    let pairs: Vec<_> = choices
        .iter()
        .map(|choice| (choice.raw, choice.name.as_str(), choice.also.len()))
        .collect();
    match pairs[..] {
        [(0, "off", 0), (1, "on", 0)] => point.base = Base::Bool,
        [(0, "on", 0), (1, "off", 0)] => {
            (point.base, point.meaning.encoding) = (Base::Bool, Encoding::Inverted)
        }
        _ if is_bits(table) => {
            let state = |(raw, name, _): &(i128, &str, usize)| format!("{} is {name}", *raw != 0);
            point.doc = Some(pairs.iter().map(state).collect::<Vec<_>>().join(", "));
            if pairs.windows(2).any(|pair| pair[0].0 == pair[1].0) {
                point.doubt("its states are the same on a coil");
            }
        }
        _ => (point.meaning.choices, point.meaning.is_enum) = (choices, true),
    }
}

fn make_writable(table: Table, point: &mut Point, as_several: bool) {
    point.access = Access::ReadWrite;
    point.write_function = as_several.then_some(if is_bits(table) { 0x0F } else { 0x10 });
}

impl Entity<'_> {
    /// Adds a point that is called after the entity and `part`.
    fn add(&mut self, table: Table, part: &str, address: u16) -> &mut Point {
        let label = self.keys.text("name").unwrap_or_default();
        let name = format!("{}_{part}", snake_case(label))
            .trim_matches('_')
            .to_owned();
        // The entity is counted once, however many points it has.
        let origin = Origin {
            rows: usize::from(self.points.is_empty()),
            ..self.origin.clone()
        };
        let base = if is_bits(table) { Base::Bool } else { U16 };
        let mut point = Point::new(origin, name, address.into(), base);
        point.label = Some(label.to_owned()).filter(|label| *label != point.name);
        point.hex = self
            .keys
            .text("address")
            .is_some_and(|text| text.starts_with("0x"));
        &mut self.points.push_mut((table, point)).1
    }

    /// How many like it follow in the next addresses, itself included.
    fn copies(&self) -> Result<Option<u16>, String> {
        let more = self
            .keys
            .word("virtual_count")?
            .or(self.keys.word("slave_count")?);
        Ok(more
            .filter(|more| *more > 0)
            .map(|more| more.saturating_add(1)))
    }

    fn register_table(keys: Keys, key: &str) -> Result<Table, String> {
        let table = keys.table(key)?.unwrap_or(Table::Holding);
        if is_bits(table) {
            Err(format!("its {key} must be holding or input"))
        } else {
            Ok(table)
        }
    }

    fn sensor(&mut self) -> Result<(), String> {
        let (keys, copies) = (self.keys, self.copies()?);
        let point = self.add(
            Self::register_table(keys, "input_type")?,
            "",
            keys.address()?,
        );
        number::read(keys, point)?;
        point.count = point.count.or(copies);
        point.meaning.unit = keys.text("unit_of_measurement").map(str::to_owned);
        (point.meaning.min, point.meaning.max) =
            (keys.number("min_value")?, keys.number("max_value")?);
        if point.meaning.min.or(point.meaning.max).is_some() {
            point
                .remarks
                .push("readings are not clamped to min_value and max_value".to_owned());
        }
        if keys.node("zero_suppress").is_some() {
            point.remarks.push(
                "zero_suppress is not carried over, so small readings are not made zero".to_owned(),
            );
        }
        Ok(())
    }

    fn binary_sensor(&mut self) -> Result<(), String> {
        let (keys, copies) = (self.keys, self.copies()?);
        let table = keys.table("input_type")?.unwrap_or(Table::Coils);
        let point = self.add(table, "", keys.address()?);
        point.count = copies;
        // Of a register, only the lowest bit counts.
        if !is_bits(table) {
            point.narrow_to(0, 1, false);
        }
        Ok(())
    }

    fn switch(&mut self) -> Result<(), String> {
        let keys = self.keys;
        let (table, address) = (
            keys.table("write_type")?.unwrap_or(Table::Holding),
            keys.address()?,
        );
        let (off, on) = (
            keys.word("command_off")?.unwrap_or(0),
            keys.word("command_on")?.unwrap_or(1),
        );
        // `command_on: 0` alone leaves both at zero, where a coil can only be meant to be inverted.
        let off = if is_bits(table) && on == 0 && keys.node("command_off").is_none() {
            1
        } else {
            off
        };
        let commands = vec![(off, "off"), (on, "on")];
        let verify = keys.node("verify").map(Keys);
        let (mut read_table, mut read_address, mut states) = (table, address, commands.clone());
        if let Some(verify) = verify {
            read_table = verify.table("input_type")?.unwrap_or(table);
            read_address = verify.word("address")?.unwrap_or(address);
            states.clear();
            for (key, command, name) in [("state_off", off, "off"), ("state_on", on, "on")] {
                let raws = Some(verify.words(key)?).filter(|raws| !raws.is_empty());
                states.extend(
                    raws.unwrap_or(vec![command])
                        .into_iter()
                        .map(|raw| (raw, name)),
                );
            }
        }
        let reads_back = read_table == table && states == commands;
        let point = self.add(table, "", address);
        set_states(table, point, commands);
        make_writable(
            table,
            point,
            keys.text("write_type")
                .is_some_and(|text| text.ends_with('s')),
        );
        if !reads_back {
            point.access = Access::Write;
            set_states(
                read_table,
                self.add(read_table, "state", read_address),
                states,
            );
        } else if read_address != address {
            (point.address, point.write_address) = (read_address.into(), Some(address.into()));
        }
        for (key, part) in [
            ("brightness_address", "brightness"),
            ("color_temp_address", "color_temp"),
        ] {
            if let Some(address) = keys.word(key)? {
                self.add(Table::Holding, part, address).access = Access::ReadWrite;
            }
        }
        Ok(())
    }

    fn cover(&mut self) -> Result<(), String> {
        let keys = self.keys;
        let mut states = Vec::new();
        for (default, name) in [(0, "closed"), (1, "open"), (2, "opening"), (3, "closing")] {
            states.push((
                keys.word(&format!("state_{name}"))?.unwrap_or(default),
                name,
            ));
        }
        let table = keys.table("input_type")?.unwrap_or(Table::Holding);
        let status = keys.word("status_register")?;
        let point = self.add(table, "", keys.address()?);
        let shows_travel = status.is_none() && !is_bits(table);
        set_states(
            table,
            point,
            states[..if shows_travel { 4 } else { 2 }].to_vec(),
        );
        point.access = if status.is_some() {
            Access::Write
        } else {
            Access::ReadWrite
        };
        if let Some(address) = status {
            let table = Self::register_table(keys, "status_register_type")?;
            set_states(table, self.add(table, "state", address), states);
        }
        Ok(())
    }

    fn climate(&mut self) -> Result<(), String> {
        let keys = self.keys;
        self.temperature(
            Self::register_table(keys, "input_type")?,
            "current_temp",
            keys.address()?,
        )?;
        let mut targets = keys.words("target_temp_register")?;
        targets.sort_unstable();
        targets.dedup();
        for address in targets {
            let point = self.temperature(Table::Holding, "target_temp", address)?;
            make_writable(
                Table::Holding,
                point,
                keys.is_set("target_temp_write_registers")?,
            );
            point.meaning.min = keys.number("min_temp")?.or(Some(Exact::integer(5)));
            point.meaning.max = keys.number("max_temp")?.or(Some(Exact::integer(35)));
        }
        for (key, table) in [
            ("hvac_onoff_register", Table::Holding),
            ("hvac_onoff_coil", Table::Coils),
        ] {
            if let Some(address) = keys.word(key)? {
                let off = keys.word("hvac_off_value")?.unwrap_or(0);
                let on = keys.word("hvac_on_value")?.unwrap_or(1);
                let point = self.add(table, "on", address);
                set_states(table, point, vec![(off, "off"), (on, "on")]);
                make_writable(
                    table,
                    point,
                    keys.is_set("write_registers")? && !is_bits(table),
                );
            }
        }
        ["hvac_mode", "fan_mode", "swing_mode", "hvac_action"]
            .iter()
            .try_for_each(|part| self.mode(part))
    }

    fn temperature(
        &mut self,
        table: Table,
        part: &str,
        address: u16,
    ) -> Result<&mut Point, String> {
        let keys = self.keys;
        let point = self.add(table, part, address);
        number::read(keys, point)?;
        number::scale(keys, &format!("{part}_"), point)?;
        let fahrenheit = keys
            .text("temperature_unit")
            .is_some_and(|unit| unit.ends_with('F'));
        point.meaning.unit = Some(if fahrenheit { "°F" } else { "°C" }.to_owned());
        Ok(point)
    }

    /// A register of a climate whose values have names.
    fn mode(&mut self, part: &str) -> Result<(), String> {
        let Some(keys) = self.keys.node(&format!("{part}_register")).map(Keys) else {
            return Ok(());
        };
        let [address] = keys.words("address")?[..] else {
            return Err(format!("its {part}_register needs one address"));
        };
        let mut states = Vec::new();
        if let Some(values) = keys.node("values") {
            for entry in values.map().unwrap_or_default() {
                let prefix = regex!("^(swing_mode_state_|state_fan_(only$)?|state_|action_)");
                let name = match prefix.captures(&entry.key) {
                    Some(parts) if parts.get(2).is_some() => "fan_only",
                    Some(parts) => &entry.key[parts[0].len()..],
                    None => &entry.key,
                };
                states.extend(
                    Keys(values)
                        .words(&entry.key)?
                        .into_iter()
                        .map(|raw| (raw, name)),
                );
            }
        }
        let table = Self::register_table(keys, "input_type")?;
        let point = self.add(table, part, address);
        set_states(table, point, states);
        if part != "hvac_action" {
            // An address in a list is the integration's way to ask for function 10.
            let in_list = keys
                .node("address")
                .is_some_and(|node| node.list().is_some());
            make_writable(table, point, in_list || keys.is_set("write_registers")?);
        }
        Ok(())
    }
}
