//! Which points a backup holds, and how each is recorded.

use std::collections::HashSet;

use modbind_model::model::{self, Base, Datum, OnWrite, Selection, Target, TimeKind};
use modbind_model::wire::{Fetched, Slot, Strictness};
use modbind_runtime::internal::Driver;

use super::wanted::without_triggers;
use super::{Backup, Setting};
use crate::client::Client;
use crate::description::Description;
use crate::dry_run::Planned;
use crate::error::{Error, ErrorKind};
use crate::point::{Point, Source};
use crate::value::Value;
use crate::{input, names};

/// Why a point's value cannot be saved and put back.
pub fn no_setting(point: &model::Point) -> Option<&'static str> {
    let fields = point.kind.fields();
    let only_acts = !fields.is_empty() && fields.iter().all(|f| f.on_write != OnWrite::Keeps);
    match () {
        () if !point.access.writable() => Some("it is read-only"),
        () if point.self_clearing || only_acts => Some("writing it starts an action"),
        () if !point.access.readable() => Some("it is write-only"),
        () if point.read_clears => Some("reading clears it"),
        () => None,
    }
}

/// Why a setting is saved only if it is named.
fn only_by_name(point: &model::Point) -> Option<&'static str> {
    match point.kind.base {
        _ if point.overlay => Some("it is an overlay"),
        _ if point.unchecked => Some("it is marked `unchecked`"),
        Base::Time(layout) if layout.kind() == TimeKind::DateTime => Some("it may be a clock"),
        _ => None,
    }
}

/// The settings to read, and the points that are passed over.
#[derive(Default)]
struct Choice {
    points: Vec<Point>,
    left_out: Vec<(String, &'static str)>,
}

impl Choice {
    fn add(
        &mut self,
        description: &Description,
        selection: Selection<'_>,
        why: Option<&'static str>,
    ) {
        if let Some(why) = why {
            return self.left_out.push((selection.name, why));
        }
        let sources = (selection.elements.into_iter()).map(|e| Source::Element(e.id, None));
        (self.points).extend(sources.map(|source| Point::new(description.model(), source)));
    }

    fn add_named(&mut self, description: &Description, name: &str) -> Result<(), Error> {
        let device = description.model();
        let refused = |kind, why| {
            Err(Error::about(
                kind,
                name,
                format!("it cannot be saved: {why}"),
            ))
        };
        let selections = match names::resolve(device, name)? {
            Target::Point(selection) if selection.field.is_some() => {
                return refused(ErrorKind::Name, "name its whole register");
            }
            Target::Point(selection) => match no_setting(selection.point) {
                Some(why) => return refused(ErrorKind::Access, why),
                None => vec![selection],
            },
            Target::Block(members) => device.selections_where(&members, |_| true),
            Target::Group(group) => {
                device.selections_where(&device.groups[group].members, |_| true)
            }
            _ => return refused(ErrorKind::Access, "it is read-only"),
        };
        if selections.iter().all(|one| no_setting(one.point).is_some()) {
            return refused(ErrorKind::Access, "none of its points is a setting");
        }
        for selection in selections {
            let why = no_setting(selection.point);
            self.add(description, selection, why);
        }
        Ok(())
    }

    fn add_all(&mut self, description: &Description) {
        let elements = description.model().elements();
        let elements = elements.filter(|element| no_setting(element.point).is_none());
        for selection in Selection::of_points(elements.collect()) {
            let why = only_by_name(selection.point);
            self.add(description, selection, why);
        }
    }
}

#[doc(hidden)]
impl<B: Driver + Clone> Client<B> {
    fn choose(&self, names: Option<&[&str]>) -> Result<Choice, Error> {
        let (description, mut choice) = (&self.description, Choice::default());
        match names {
            Some(names) => {
                Error::unless_all(names.iter().map(|name| choice.add_named(description, name)))?;
            }
            None => choice.add_all(description),
        }
        let mut seen = HashSet::new();
        (choice.points).retain(|point| seen.insert(point.name().to_owned()));
        Ok(choice)
    }

    /// The requests of [`backup`](Self::backup).
    pub fn plan_backup(
        &self,
        names: Option<&[&str]>,
        request_cost: u32,
    ) -> Result<Vec<Planned>, Error> {
        Ok(self.plan_points(&self.choose(names)?.points, request_cost))
    }

    /// Reads the settings that `names` stand for, or with `None` all that the device has.
    pub async fn backup(&self, names: Option<&[&str]>) -> Result<Backup, Error> {
        let description = &self.description;
        let Choice {
            points,
            mut left_out,
        } = self.choose(names)?;
        let mut settings = Vec::new();
        for (point, fetched) in points.iter().zip(self.fetch_all(&points).await?) {
            match fetched {
                Some(fetched) => settings.extend(record(point, &fetched)),
                None => left_out.push((point.name().to_owned(), "the device does not have it")),
            }
        }
        if settings.is_empty() {
            let reason = "there is no setting to save";
            return Err(Error::about(ErrorKind::Access, description.name(), reason));
        }
        Ok(Backup {
            device: description.name().to_owned(),
            variant: description.variant().map(str::to_owned),
            settings,
            left_out,
        })
    }
}

/// What a backup shows for `datum`: its value, less the fields that act when they are written.
pub fn shown(point: &model::Point, datum: &Datum) -> Value {
    let acts = |name: &str| {
        let mut fields = point.kind.fields().iter();
        fields.any(|field| field.name == name && field.on_write != OnWrite::Keeps)
    };
    let mut value = Value::of(Slot::point(point), datum);
    match &mut value {
        Value::Map(fields) => fields.retain(|(name, _)| !acts(name)),
        Value::List(flags) => flags.retain(|name| !name.as_str().is_some_and(acts)),
        _ => {}
    }
    value
}

fn record(point: &Point, fetched: &Fetched) -> Option<Setting> {
    let described = point.element()?.point;
    let slot = Slot::point(described).with_free_exponent();
    let bytes = without_triggers(described, &fetched.bytes);
    let value = (fetched.datum.as_ref()).map_or(Value::Missing, |datum| shown(described, datum));
    let again = slot.parse(&input::for_type(&value, None), Strictness::Strict);
    let is_told = again.is_ok_and(|datum| {
        described.scale_register.is_some() || slot.encode(&datum).as_ref() == Ok(&bytes)
    });
    let remarks = [point.unit(), point.label()].into_iter().flatten();
    Some(Setting {
        name: point.name().to_owned(),
        value,
        as_read: (!is_told).then_some(bytes),
        remark: remarks.collect::<Vec<_>>().join(", "),
        place: None,
    })
}
