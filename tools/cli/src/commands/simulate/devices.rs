//! Which devices are on the bus, at which unit ids, holding what.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use modbind_model::model::{Description, NameError};
use modbind_model::wire::Input;
use modbind_runtime::SerialSettings;
use modbind_simulator::{Device, Error, Model, Simulator, Value};

use crate::failure::Failure;
use crate::{descriptions, json, spelling, terminal};

/// The ids that the standard gives to devices.
const LAST_UNIT: u8 = 247;

#[derive(clap::Args)]
#[group(id = "devices")]
pub struct Args {
    /// Descriptions, or folders of them. FILE@ID sets a unit id; without it a device takes its
    /// description's, or else the next that is free
    #[arg(required = true, value_name = "FILE[@ID]", value_parser = source)]
    files: Vec<Source>,

    /// The unit id of a lone device
    #[arg(long, value_name = "N", value_parser = spelling::unit_id)]
    unit_id: Option<u8>,

    /// The variant, for each description that has one of this name
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,

    /// The base address, for each description whose map can move
    #[arg(long, value_name = "ADDRESS", value_parser = spelling::address)]
    base: Option<u16>,

    /// Start a point at this value, in every device that has it. DEVICE is a name or a unit id
    #[arg(long, value_name = "[DEVICE.]NAME=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,

    /// Let --set give values that are out of range or undocumented
    #[arg(long)]
    unchecked: bool,

    /// Start every point at a random valid value, for comparing clients.
    #[arg(long, value_name = "SEED", hide = true)]
    random: Option<u64>,
}

#[derive(Clone)]
struct Source {
    path: PathBuf,
    unit: Option<u8>,
}

fn source(text: &str) -> Result<Source, String> {
    let is_number =
        |id: &str| id.starts_with(|c: char| c.is_ascii_digit()) && !id.contains(['.', '/']);
    let (path, unit) = match text.rsplit_once('@') {
        Some((path, id)) if is_number(id) && !Path::new(text).exists() => {
            (path, Some(spelling::unit_id(id)?))
        }
        _ => (text, None),
    };
    Ok(Source {
        path: path.into(),
        unit,
    })
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok((name.to_owned(), value.to_owned()))
}

impl Args {
    /// The devices, and the serial settings of the first.
    pub fn add_to(&self, simulator: &Simulator) -> Result<(Vec<Device>, SerialSettings), Failure> {
        let (descriptions, mut given): (Vec<_>, Vec<_>) = self.load()?.into_iter().unzip();
        match (self.unit_id, &mut given[..]) {
            (None, _) => {}
            (unit, [lone @ None]) => *lone = unit,
            _ => {
                return Err(Failure::usage(
                    "--unit-id is for a lone FILE with no @ID; write FILE@ID for each",
                ));
            }
        }
        let models = self.models(descriptions)?;
        let line = models[0].link().serial;
        let units = assign_units(&models, given)?;
        let add = |(model, unit)| simulator.add(model, unit).map_err(Failure::usage);
        let devices: Vec<_> = models
            .into_iter()
            .zip(units)
            .map(add)
            .collect::<Result<_, _>>()?;
        if let Some(seed) = self.random {
            devices.iter().for_each(|device| device.randomize(seed));
        }
        self.apply_settings(&devices)?;
        Ok((devices, line))
    }

    /// Each file on its own, because one description may be on the bus twice.
    fn load(&self) -> Result<Vec<(Description, Option<u8>)>, Failure> {
        let mut loaded = Vec::new();
        for Source { path, unit } in &self.files {
            let found = descriptions::load_all(std::slice::from_ref(path))?;
            loaded.extend(found.into_iter().map(|description| (description, *unit)));
        }
        Ok(loaded)
    }

    fn models(&self, descriptions: Vec<Description>) -> Result<Vec<Model>, Failure> {
        let can_move = |d: &Description| d.devices.iter().any(|d| d.protocol.base.is_some());
        let movable: Vec<_> = descriptions.iter().map(can_move).collect();
        let mut models: Vec<_> = descriptions
            .into_iter()
            .map(Model::from_description)
            .collect();
        if let Some(name) = &self.variant {
            models = with_variant(models, name)?;
        }
        if let Some(base) = self.base {
            // If none can move, the first says so.
            let moves = |index: &usize| movable[*index] || !movable.contains(&true);
            for index in (0..models.len()).filter(moves) {
                models[index] = models[index].clone().base(base).map_err(Failure::refused)?;
            }
        }
        Ok(models)
    }

    fn apply_settings(&self, devices: &[Device]) -> Result<(), Failure> {
        let mut settings = Vec::new();
        for (name, value) in &self.set {
            let owners = owners(devices, name)?.into_iter();
            settings.extend(owners.map(|(device, name)| (device, name, value)));
        }
        for device in devices {
            let own = || {
                settings
                    .iter()
                    .filter(|setting| std::ptr::eq(setting.0, device))
            };
            let update = own().fold(device.update(), |update, (_, name, value)| {
                update.set(name, value_of(device, name, value))
            });
            update.apply().map_err(Failure::refused)?;
            let doubts: BTreeSet<_> = own().flat_map(|(_, name, _)| device.doubts(name)).collect();
            for doubt in doubts {
                if !self.unchecked {
                    return Err(Failure::refused(format!(
                        "{doubt}; add --unchecked to have the device report it"
                    )));
                }
                terminal::warning(doubt);
            }
        }
        Ok(())
    }
}

/// What `text` means for the point `name`. A string may look like JSON, and stays as it is.
fn value_of(device: &Device, name: &str, text: &str) -> Value {
    match device.get(name) {
        Ok(Value::List(_) | Value::Map(_)) => convert(json::compound(text)),
        _ => text.into(),
    }
}

fn convert(input: Input) -> Value {
    match input {
        Input::Null => Value::Missing,
        Input::Text(text) => Value::Text(text),
        Input::List(items) => Value::List(items.into_iter().map(convert).collect()),
        Input::Map(entries) => {
            let entries = entries.into_iter();
            Value::Map(
                entries
                    .map(|(name, input)| (name, convert(input)))
                    .collect(),
            )
        }
    }
}

/// At least one model must have the variant.
fn with_variant(mut models: Vec<Model>, name: &str) -> Result<Vec<Model>, Failure> {
    let mut errors = Vec::new();
    for model in &mut models {
        match model.clone().variant(name) {
            Ok(chosen) => *model = chosen,
            Err(error) => errors.push(error.to_string()),
        }
    }
    if errors.len() == models.len() {
        return Err(Failure::refused(errors.join("; ")));
    }
    Ok(models)
}

/// The devices that `[DEVICE.]NAME` means, each with the NAME.
fn owners<'a>(devices: &'a [Device], name: &'a str) -> Result<Vec<(&'a Device, &'a str)>, Failure> {
    let mut candidates = Vec::new();
    if let Some((owner, rest)) = name.split_once('.') {
        let named = devices
            .iter()
            .filter(|d| d.name() == owner || owner.parse() == Ok(d.unit()));
        candidates.extend(named.map(|device| (device, rest)));
    }
    candidates.extend(devices.iter().map(|device| (device, name)));
    let found = candidates
        .iter()
        .copied()
        .filter(|(device, name)| name_error(device, name).is_none());
    let found: Vec<_> = found.collect();
    if !found.is_empty() {
        return Ok(found);
    }
    let errors = candidates
        .iter()
        .filter_map(|(device, name)| name_error(device, name));
    let errors: Vec<_> = errors.collect();
    let suggests = |error: &&Error| {
        matches!(
            error.name_error(),
            Some(NameError::Unknown { near: Some(_), .. })
        )
    };
    let helpful = errors.iter().find(suggests);
    Err(Failure::refused(format!(
        "--set {name}: {}",
        helpful.unwrap_or(&errors[0])
    )))
}

/// A point whose value cannot be shown yet, such as an impossible date, still has its name.
fn name_error(device: &Device, name: &str) -> Option<Error> {
    device
        .get(name)
        .err()
        .filter(|error| error.name_error().is_some())
}

/// Ids that are given come first, then those of the descriptions, then the next free ones.
fn assign_units(models: &[Model], mut units: Vec<Option<u8>>) -> Result<Vec<u8>, Failure> {
    for reach in [1, usize::from(LAST_UNIT) + 1] {
        for (index, model) in models.iter().enumerate() {
            let own = model.link().unit_id;
            let onwards = (own..=own.max(LAST_UNIT)).chain(1..own.min(LAST_UNIT + 1));
            let free = onwards
                .take(reach)
                .find(|unit| !units.contains(&Some(*unit)));
            units[index] = units[index].or(free);
        }
    }
    let units: Option<_> = units.into_iter().collect();
    units.ok_or_else(|| Failure::usage(format!("a bus has only {LAST_UNIT} unit ids to give out")))
}
