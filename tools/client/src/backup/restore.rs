//! Holds a backup against a device, writes what differs, and reads it back.

use std::collections::{HashMap, HashSet};
use std::fmt;

use modbind_model::model::{self, ElementId};
use modbind_model::wire::{Content, Fetched, Slot, hex};
use modbind_runtime::internal::Driver;

use super::Backup;
use super::settings::Settings;
use super::wanted::{Wanted, text_of, without_triggers};
use crate::client::Client;
use crate::error::{Error, ErrorKind};
use crate::watched::refusal_code;
use crate::write;

/// A setting that has one value on a device and another in a backup.
///
/// It displays as `setpoint: 18.0 °C -> 21.5 °C`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The setting's full name.
    pub name: String,
    /// The device's value, as `modbind read` shows it.
    pub on_device: String,
    /// The backup's value, likewise.
    pub in_backup: String,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} -> {}", self.name, self.on_device, self.in_backup)
    }
}

/// What a restore did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Restored {
    /// What was written, in order, with the values from before.
    pub written: Vec<Difference>,
    /// The line settings that the device accepted, but that could not be read back: it no longer
    /// answers on the line as it is set. Everything else was read back.
    pub unverified: Vec<String>,
    /// The unit id at which the device last answered.
    pub unit_id: u8,
}

/// The order of writing. After each stage, what has been written is read back.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Settings,
    UnitId,
    Line,
}

impl Stage {
    fn of(point: &model::Point) -> Self {
        match () {
            () if point.is_unit_id => Self::UnitId,
            () if point.is_line_setting => Self::Line,
            () => Self::Settings,
        }
    }
}

/// A setting, and its bytes at one address unless those depend on a scale register.
type Claim<'w> = (&'w Wanted, Option<&'w [u8]>);

/// A setting, and what the device holds in its place; `None` if it lacks the point.
type Held<'w> = (&'w Wanted, Option<Fetched>);

#[doc(hidden)]
impl<B: Driver + Clone> Client<B> {
    /// The settings in which the device differs from `backup`.
    pub async fn compare(&self, backup: &Backup) -> Result<Vec<Difference>, Error> {
        let wanted = self.wanted(backup)?;
        self.check_variant().await?;
        let held = self.held(wanted.iter()).await?;
        Ok(self.differences(&held))
    }

    /// Makes the device hold what `backup` holds.
    pub async fn restore(&self, backup: &Backup) -> Result<Restored, Error> {
        let wanted = self.wanted(backup)?;
        self.check_variant().await?;
        let held = self.held(wanted.iter()).await?;
        let changes = self.changes(&held)?;
        let entries = Vec::from_iter(changes.iter().map(|(wanted, _)| wanted.entry()));
        self.check_scales(&entries, &entries).await?;
        let mut restored = Restored {
            written: Vec::new(),
            unverified: Vec::new(),
            unit_id: self.target.unit,
        };
        for stage in [Stage::Settings, Stage::UnitId, Stage::Line] {
            let in_stage = |wanted: &Wanted| Stage::of(self.described(wanted)) == stage;
            let changes: Vec<_> = changes.iter().copied().filter(|c| in_stage(c.0)).collect();
            let all: Vec<_> = wanted.iter().filter(|wanted| in_stage(wanted)).collect();
            if !changes.is_empty() {
                let client = self.at_unit(restored.unit_id);
                let done = (client.run_stage(stage, &changes, &all, &mut restored)).await;
                done.map_err(|error| after(error, &restored.written))?;
            }
        }
        Ok(restored)
    }

    fn described(&self, wanted: &Wanted) -> &model::Point {
        &self.description.model().points[wanted.id.point]
    }

    fn wanted(&self, backup: &Backup) -> Result<Vec<Wanted>, Error> {
        let description = &self.description;
        let named = |device: &str, variant: Option<&str>| match variant {
            Some(variant) => format!("`{device}`, variant `{variant}`"),
            None => format!("`{device}`"),
        };
        // A description may have gained variants since. Its first is then what it used to describe.
        let variant = backup.variant().or(description.variants().next());
        if backup.device != description.name() || variant != description.variant() {
            let reason = format!(
                "this backup is of {}, not of {}",
                named(&backup.device, backup.variant()),
                named(description.name(), description.variant())
            );
            return Err(Error::new(ErrorKind::Backup, &backup.device, reason));
        }
        let (settings, saved) = (Settings::of(description.model()), backup.settings.iter());
        let wanted =
            saved.map(|one| Wanted::new(description, &settings, one, self.unchecked_allowed));
        let wanted = Error::unless_all(wanted)?;
        self.check_overlays_agree(&wanted)?;
        Ok(wanted)
    }

    /// Two names may stand for one address.
    fn check_overlays_agree(&self, wanted: &[Wanted]) -> Result<(), Error> {
        let mut claims: HashMap<_, Vec<Claim<'_>>> = HashMap::new();
        for own in wanted {
            let element = self.description.model().element(own.id.clone());
            for (index, address) in element.write_addresses().enumerate() {
                let bytes = match &own.content {
                    Content::Stored(bytes) => bytes.chunks(2).nth(index),
                    _ => None,
                };
                let claims = claims.entry((element.point.table, address)).or_default();
                let rival = claims.iter().find(|(rival, theirs)| {
                    let differ = theirs.zip(bytes).is_some_and(|(a, b)| a != b);
                    let same_page =
                        self.described(rival).before_write == element.point.before_write;
                    rival.id == own.id || (same_page && differ)
                });
                if let Some((rival, _)) = rival {
                    let (table, rival) = (element.point.table, rival.point.name());
                    let reason = format!("{rival} gives {table} {address} a value too");
                    return Err(Error::about(ErrorKind::Value, own.point.name(), reason));
                }
                claims.push((own, bytes));
            }
        }
        Ok(())
    }

    async fn held<'w>(
        &self,
        wanted: impl Iterator<Item = &'w Wanted>,
    ) -> Result<Vec<Held<'w>>, Error> {
        let wanted: Vec<_> = wanted.collect();
        let points: Vec<_> = wanted.iter().map(|wanted| wanted.point.clone()).collect();
        Ok(wanted
            .into_iter()
            .zip(self.fetch_all(&points).await?)
            .collect())
    }

    fn differs(&self, (wanted, held): &Held<'_>) -> bool {
        !(held.as_ref()).is_some_and(|held| wanted.is_held(self.described(wanted), held))
    }

    fn differences(&self, held: &[Held<'_>]) -> Vec<Difference> {
        let differing = held.iter().filter(|held| self.differs(held));
        differing.map(|held| self.difference(held)).collect()
    }

    fn difference(&self, (wanted, held): &Held<'_>) -> Difference {
        let point = self.described(wanted);
        let (mut on_device, mut in_backup) = ("absent".to_owned(), wanted.text.clone());
        match (held, &wanted.content) {
            (Some(held), Content::Stored(bytes)) => {
                let held = without_triggers(point, &held.bytes);
                on_device = text_of(point, &held);
                if on_device == in_backup {
                    on_device += &format!(" ({})", hex(&held));
                    in_backup += &format!(" ({})", hex(bytes));
                }
            }
            (Some(held), _) => {
                let text = |datum| Slot::point(point).text(datum);
                on_device = held.datum.as_ref().map_or("invalid".to_owned(), text);
            }
            (None, _) => {}
        }
        Difference {
            name: wanted.point.name().to_owned(),
            on_device,
            in_backup,
        }
    }

    /// What must be written, once it is known that all of it may be.
    fn changes<'h, 'w>(&self, held: &'h [Held<'w>]) -> Result<Vec<&'h Held<'w>>, Error> {
        let device = self.description.model();
        let differing = held.iter().filter(|held| self.differs(held));
        let differing: HashSet<&ElementId> = differing.map(|(wanted, _)| &wanted.id).collect();
        // A new scale changes what the old raw number means.
        let is_rescaled = |id: &ElementId| {
            let register = device.element(id.clone()).scale_register();
            register.is_some_and(|register| differing.contains(&register.id))
        };
        let changes = held.iter();
        let changes =
            changes.filter(|(own, _)| differing.contains(&own.id) || is_rescaled(&own.id));
        let mut changes = Error::unless_all(changes.map(|change| match change {
            (wanted, None) => {
                let reason = "the device does not have it";
                Err(Error::about(ErrorKind::Access, wanted.point.name(), reason))
            }
            (wanted, _) => wanted.obstacle.clone().map_or(Ok(change), Err),
        }))?;
        // An overlay needs no write of its own if other points cover it.
        let addresses = |(wanted, _): &Held<'_>| {
            let element = device.element(wanted.id.clone());
            let table = element.point.table;
            element
                .write_addresses()
                .map(move |address| (table, address))
        };
        let is_overlay = |change: &Held<'_>| self.described(change.0).overlay;
        let plain = held.iter().filter(|change| !is_overlay(change));
        let covered: HashSet<_> = plain.flat_map(&addresses).collect();
        changes.retain(|own| !is_overlay(own) || addresses(own).any(|at| !covered.contains(&at)));
        Ok(changes)
    }

    /// Writes `changes`, and then reads back `all`, since one setting may have moved another.
    async fn run_stage(
        &self,
        stage: Stage,
        changes: &[&Held<'_>],
        all: &[&Wanted],
        restored: &mut Restored,
    ) -> Result<(), Error> {
        let by_id: HashMap<_, _> = changes.iter().map(|&own| (&own.0.id, own)).collect();
        let entry = |(wanted, _): &&Held<'_>| wanted.entry();
        let entries = write::together(
            self.lowered(),
            &changes.iter().map(entry).collect::<Vec<_>>(),
        );
        let written = entries
            .iter()
            .map(|entry| self.difference(by_id[&entry.element]));
        let written: Vec<_> = written.collect();
        self.run(&entries).await?;
        restored.written.extend(written);

        let new_unit = entries.iter().find_map(|entry| self.new_unit(entry));
        let moved = self.at_unit(new_unit.unwrap_or(self.target.unit));
        let mut held = moved.held(all.iter().copied()).await;
        if held.is_ok() {
            restored.unit_id = moved.target.unit;
        } else if new_unit.is_some() {
            // Many devices take a new unit id only when they restart.
            held = self.held(all.iter().copied()).await.or(held);
        }
        match held {
            Err(error) if stage == Stage::Line && !is_refusal(&error) => {
                let names = changes.iter().map(|(own, _)| own.point.name().to_owned());
                restored.unverified = names.collect();
                Ok(())
            }
            Err(error) => Err(error.within("cannot read it back")),
            Ok(held) => Error::unless_all(self.differences(&held).iter().map(not_kept)).map(drop),
        }
    }
}

/// Whether the device itself has answered, and not a gateway for it.
fn is_refusal(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Link(kind) if refusal_code(*kind).is_some())
}

fn not_kept(difference: &Difference) -> Result<(), Error> {
    let (found, wanted) = (&difference.on_device, &difference.in_backup);
    let reason = format!("it reads back as {found}, not {wanted}");
    Err(Error::reply(&difference.name, reason))
}

/// Adds what earlier stages wrote to an error's own account.
fn after(error: Error, written: &[Difference]) -> Error {
    let mut progress = error.progress().clone();
    let parts = written
        .iter()
        .map(|d| format!("{} = {}", d.name, d.in_backup));
    progress.parts.splice(..0, parts);
    (progress.written).splice(..0, written.iter().map(|d| d.name.clone()));
    progress.done += written.len();
    progress.is_partial |= !written.is_empty();
    error.with_progress(progress)
}
