//! What a blocking device, an async one and the command line have in common. Each call is written
//! once, as an `async fn`.

use std::pin::pin;

use modbind_model::load::load_sources;
use modbind_model::model::{Span, Step};
use modbind_model::wire::{Lowered, Slot, Stop};
use modbind_runtime::internal::{Caller, Driver, Route, Target, run_to_end};
use modbind_runtime::{LinkSettings, Outcome};

use crate::description::Description;
use crate::error::{Error, ErrorKind};
use crate::watched::Watched;

/// One device on anything that carries requests.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Client<B> {
    pub bus: B,
    pub description: Description,
    pub target: Target,
    pub mirrored: bool,
    pub unchecked_allowed: bool,
    /// Whether 0 is known to be an ordinary unit id on this bus, as on Modbus TCP.
    pub reaches_unit_zero: bool,
}

/// The result of a call on a blocking bus.
pub fn finish<F: Future>(call: F) -> F::Output {
    run_to_end(pin!(call))
}

#[doc(hidden)]
impl<B: Driver + Clone> Client<B> {
    /// With no `unit`, a broadcast.
    pub fn new(bus: B, description: &Description, unit: Option<u8>) -> Self {
        Self {
            bus,
            description: description.clone(),
            target: Target {
                unit: unit.unwrap_or(0),
                broadcast: unit.is_none(),
                settings: description.link(),
            },
            mirrored: false,
            unchecked_allowed: false,
            reaches_unit_zero: false,
        }
    }

    pub(crate) fn of<D: modbind_runtime::Device<Bus = B>>(device: &D) -> Result<Self, Error> {
        let (bus, route) = (device.device_client().bus(), device.device_client().route());
        let mut description = Description::from_report(D::NAME, load_sources(D::NAME, D::SOURCES))?;
        if let Some(variant) = D::VARIANT {
            description = description.with_variant(variant)?;
        }
        if route.shift != 0 {
            description =
                description.with_base(route.device.base.wrapping_add(route.shift as u16))?;
        }
        Ok(Self {
            target: route.target,
            mirrored: route.mirrored,
            ..Self::new(bus.clone(), &description, None)
        })
    }

    #[must_use]
    pub fn with_link(mut self, settings: LinkSettings) -> Self {
        self.target.settings = settings;
        self
    }

    /// The same device on another bus.
    pub fn on<C>(&self, bus: C) -> Client<C> {
        Client {
            bus,
            description: self.description.clone(),
            target: self.target,
            mirrored: self.mirrored,
            unchecked_allowed: self.unchecked_allowed,
            reaches_unit_zero: self.reaches_unit_zero,
        }
    }

    pub(crate) fn at_unit(&self, unit: u8) -> Self {
        let mut moved = self.clone();
        moved.target.unit = unit;
        moved
    }

    pub(crate) fn lowered(&self) -> Lowered<'_> {
        self.description.lowered()
    }

    pub(crate) fn route(&self) -> Route {
        Route {
            mirrored: self.mirrored,
            ..self.lowered().route(self.target)
        }
    }

    /// It may hold the bus until it is dropped.
    pub(crate) fn session<'s>(&'s self, route: &'s Route) -> Watched<B::Session<'s>> {
        Watched::new(self.bus.session(&route.target))
    }

    /// The same device as the variant that it is. One that has no variants is not asked.
    pub async fn detect(&self) -> Result<Self, Error> {
        let (name, variants) = (self.description.name(), self.description.each_variant()?);
        let tables = variants.iter().map(|own| own.lowered().tables);
        let identifiers: Vec<_> = tables.map(|tables| tables.identified_by).collect();
        if variants.is_empty() {
            return Ok(self.clone());
        } else if identifiers.iter().all(|all| all.is_empty()) {
            return Err(self
                .description
                .refusal("none of its variants has `identified_by`"));
        }
        self.check_gets_replies(name)?;
        let route = self.route();
        let mut session = self.session(&route);
        let mut caller = Caller::new(&mut session, &route);
        let found = caller
            .detect(&identifiers)
            .await
            .map_err(|stopped| caller.failure(stopped));
        drop(session);
        let description = variants[found.map_err(|failure| Error::link(name, failure))?].clone();
        let mut detected = self.clone();
        // Timing that the user has not changed is the variant's own.
        if self.target.settings == self.description.link() {
            detected.target.settings = description.link();
        }
        detected.description = description;
        Ok(detected)
    }

    /// As [`detect`](Self::detect); `None` if the description or the device does not tell.
    pub async fn recognise(&self) -> Result<Option<Self>, Error> {
        const UNKNOWN: ErrorKind = ErrorKind::Link(modbind_runtime::ErrorKind::UnknownVariant);
        match self.detect().await {
            Err(error) if [ErrorKind::Description, UNKNOWN].contains(error.kind()) => Ok(None),
            detected => detected.map(Some),
        }
    }

    /// Refuses a device that says that it is another variant, whose values would be misread.
    pub(crate) async fn check_variant(&self) -> Result<(), Error> {
        let detected = self.recognise().await?;
        let found = detected.as_ref().and_then(|own| own.description.variant());
        match found.zip(self.description.variant()) {
            Some((found, own)) if found != own => {
                let reason = format!("the device is the variant `{found}`, not `{own}`");
                Err(Error::new(
                    ErrorKind::Backup,
                    self.description.name(),
                    reason,
                ))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn check_gets_replies(&self, name: &str) -> Result<(), Error> {
        if self.target.broadcast {
            return Err(Error::about(
                ErrorKind::Access,
                name,
                "a broadcast gets no reply",
            ));
        }
        Ok(())
    }

    /// What a user would call the addresses of a read.
    pub(crate) fn name_of_read(&self, span: Span) -> String {
        let elements = self.description.model().elements();
        let mut inside = elements.filter(|element| {
            let point = element.point;
            point.access.readable() && !point.overlay && span.overlaps(element.span())
        });
        match (inside.next(), inside.next()) {
            (Some(only), None) => only.name(),
            _ if span.first == span.last => format!("{} {}", span.table, span.first),
            _ => format!("{} {}-{}", span.table, span.first, span.last),
        }
    }

    /// Puts into words why an operation on `subject` stopped. `steps` are those that it was at,
    /// and `failed_read` is its last request, if that was a read which failed.
    pub(crate) fn explain(
        &self,
        subject: &str,
        stop: &Stop,
        steps: &[&Step],
        failed_read: Option<Span>,
    ) -> Error {
        use modbind_runtime::ErrorKind as Cause;
        let error = match stop.failure.kind {
            Cause::Value(_) if stop.failure.outcome == Outcome::NotSent => {
                Error::about(ErrorKind::Value, subject, stop.reason())
            }
            Cause::Unexpected { expected, found } => {
                let reason = self.unexpected(steps, expected, found);
                Error::reply(subject, reason.unwrap_or_else(|| stop.reason()))
            }
            Cause::UnexpectedReply { .. } => {
                Error::reply(subject, stop.reason()).within("the reply is not as described")
            }
            _ => Error::link(subject, stop.failure),
        };
        let error = error.caused_by(stop.failure);
        match failed_read {
            Some(span) => error.within(&format!("cannot read {}", self.name_of_read(span))),
            None => error,
        }
    }

    fn unexpected(&self, steps: &[&Step], expected: i64, found: i64) -> Option<String> {
        steps.iter().find_map(|step| match step {
            Step::Expect { element, raw } if *raw as i64 == expected => {
                let point = &self.description.model().points[element.point];
                // The error has only 64 bits of a raw number.
                let found = match point.format() {
                    format if format.bits == 64 && !format.signed => i128::from(found as u64),
                    _ => found.into(),
                };
                let slot = Slot::point(point);
                let [found, wanted] = [found, *raw].map(|raw| slot.text(&slot.choice_datum(raw)));
                Some(format!("the device reports {found}, not {wanted}"))
            }
            _ => None,
        })
    }
}
