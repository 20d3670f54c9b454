use core::marker::PhantomData;

use super::driver::{Driver, Once};
use super::{Array, Group, Point, Program, Raw, Selection};
use crate::error::{Error, Subject};
use crate::link::{Failure, LinkSettings, Request, Target};
use crate::plan::{Need, Span};
use crate::spec::{self, Indices, Reply};

/// Marks a device that is called by its unit id.
#[derive(Clone, Copy, Debug)]
pub enum Unicast {}

/// Marks a handle on every device of a serial line at once. It can write, but not read.
#[derive(Clone, Copy, Debug)]
pub enum Broadcast {}

/// The inside of a generated device.
#[derive(Clone, Debug)]
pub struct Client<B, T> {
    pub(super) bus: B,
    pub(super) route: Route,
    target: PhantomData<fn() -> T>,
}

/// Where a client's requests go.
#[derive(Clone, Copy, Debug)]
pub(super) struct Route {
    pub target: Target,
    pub device: &'static spec::Device,
    /// The base in use, less the description's.
    shift: i32,
    mirrored: bool,
}

impl Route {
    #[inline]
    pub fn on_wire(&self, span: Span) -> Result<Span, Failure> {
        let moved = |address| u16::try_from(i32::from(address) + self.shift);
        match (moved(span.first), moved(span.last)) {
            (Ok(first), Ok(last)) => Ok(Span::new(span.table, first, last)),
            _ => Err(Failure::invalid("at this base the address passes 65535")),
        }
    }

    fn through_mirror(&self, span: Span) -> Span {
        let mirror = self
            .device
            .mirrors
            .iter()
            .find(|(original, _)| original.contains(span));
        mirror.map_or(span, |(original, copy)| {
            let moved = |address| copy.first + (address - original.first);
            Span::new(copy.table, moved(span.first), moved(span.last))
        })
    }

    #[inline]
    pub fn read(&self, span: Span, clears: bool) -> Result<Request, Failure> {
        let span = if self.mirrored {
            self.through_mirror(span)
        } else {
            span
        };
        let mut request = Request::read(self.on_wire(span)?)?;
        request.repeatable = !clears;
        Ok(request)
    }

    pub fn write(&self, span: Span, data: &[u8], multiple: bool) -> Result<Request, Failure> {
        Request::write(self.on_wire(span)?, data, multiple)
    }

    #[cold]
    pub fn error(&self, subject: Subject, failure: Failure) -> Error {
        Error::new(failure, self.device.name, self.target.unit, subject)
    }
}

impl<B: Clone, T> Client<B, T> {
    fn to(bus: &B, device: &'static spec::Device, target: Target) -> Self {
        Self {
            bus: bus.clone(),
            route: Route {
                target,
                device,
                shift: 0,
                mirrored: false,
            },
            target: PhantomData,
        }
    }

    /// Access by address to the same unit.
    pub fn raw(&self) -> Raw<B, T> {
        Raw::from_client(Self::to(&self.bus, self.route.device, self.route.target))
    }
}

impl<B: Clone> Client<B, Unicast> {
    /// The device at `unit`.
    pub fn new(bus: &B, unit: u8, device: &'static spec::Device, settings: LinkSettings) -> Self {
        Self::to(
            bus,
            device,
            Target {
                unit,
                broadcast: false,
                settings,
            },
        )
    }
}

impl<B: Clone> Client<B, Broadcast> {
    /// Every device on the line.
    pub fn broadcast(bus: &B, device: &'static spec::Device, settings: LinkSettings) -> Self {
        Self::to(
            bus,
            device,
            Target {
                unit: 0,
                broadcast: true,
                settings,
            },
        )
    }
}

impl<B, T> Client<B, T> {
    /// With other timing. The device's exception codes stay.
    pub fn with_link(mut self, settings: LinkSettings) -> Self {
        self.route.target.settings =
            settings.with_exceptions(self.route.target.settings.exceptions);
        self
    }

    /// With the map at another base address.
    pub fn at_base(mut self, base: u16) -> Self {
        self.route.shift = i32::from(base) - i32::from(self.route.device.base);
        self
    }

    /// Reading through the mirrors.
    pub fn mirrored(mut self) -> Self {
        self.route.mirrored = true;
        self
    }

    /// The outermost scope.
    #[inline]
    pub const fn scope(&self) -> Scope<'_, B, T> {
        Scope {
            client: self,
            at: Indices::NONE,
        }
    }

    /// An empty selection.
    pub fn select<const N: usize>(&self) -> Selection<'_, N, B, T> {
        Selection::new(self)
    }

    /// A handle on a program.
    pub const fn program<I>(&self) -> Program<'_, I, B, T> {
        Program::new(self)
    }

    #[inline]
    pub(super) async fn send<R>(
        &self,
        build: impl FnOnce() -> Result<Request, Failure>,
        take: impl FnOnce(&[u8]) -> Result<R, Failure>,
    ) -> Result<R, Failure>
    where
        B: Driver,
    {
        let mut exchange = Once::new(build, take);
        self.bus.run(&self.route.target, &mut exchange).await;
        exchange.result
    }

    /// Sends one read, widened to its block if the device wants that.
    #[inline]
    pub(super) fn fetch<R>(
        &self,
        need: Need,
        take: impl FnOnce(Reply<'_>) -> Result<R, Failure>,
    ) -> impl Future<Output = Result<R, Failure>>
    where
        B: Driver,
    {
        let (span, clears) = (self.route.device.rules.widen(need.span), need.clears);
        self.send(
            move || self.route.read(span, clears),
            move |data| take(Reply { span, data }),
        )
    }

    pub(super) fn plan<'n>(&self, needs: &'n mut [Need]) -> &'n [Need]
    where
        B: Driver,
    {
        crate::plan::plan(
            needs,
            &self.route.device.rules,
            self.bus.request_cost(&self.route.target.settings),
        )
    }
}

/// A device, or one repeat of one of its blocks.
#[derive(Debug)]
pub struct Scope<'a, B, T> {
    pub(super) client: &'a Client<B, T>,
    pub(super) at: Indices,
}

impl<B, T> Clone for Scope<'_, B, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B, T> Copy for Scope<'_, B, T> {}

impl<'a, B, T> Scope<'a, B, T> {
    /// One repeat of a block or an array. The index is checked when it is used.
    #[inline]
    pub const fn at(self, index: u16) -> Self {
        Self {
            at: self.at.and(index),
            ..self
        }
    }

    /// A handle on a point.
    #[inline]
    pub const fn point<V, A>(self, point: &'static spec::Point) -> Point<'a, V, A, B, T> {
        Point::new(self, point)
    }

    /// A handle on an array.
    #[inline]
    pub const fn array<V, const N: usize, A>(
        self,
        point: &'static spec::Point,
    ) -> Array<'a, V, N, A, B, T> {
        Array::new(self, point)
    }

    /// A handle on a group.
    #[inline]
    pub const fn group<R>(self) -> Group<'a, R, B, T> {
        Group::new(self)
    }

    #[cold]
    pub(super) fn error(self, name: &'static str, failure: Failure) -> Error {
        self.client
            .route
            .error(Subject::new(name, self.at), failure)
    }
}
