use core::marker::PhantomData;

use super::access::{Readable, Replies, Writable, WritableUnchecked};
use super::client::Route;
use super::driver::{Driver, ReadThenWrite, before_the_write};
use super::{Scope, Unicast};
use crate::error::Error;
use crate::link::{AsyncBus, AsyncLink, Bus, ErrorKind, Failure, Link, Request};
use crate::plan::Span;
use crate::spec::{self, Exponent, Reply};
use crate::value::{Problem, Reading, Stored, Value};

/// The data of the longest write.
pub(super) const MAX_WRITE_BYTES: usize = 246;

/// A handle on one value of a device. Reading it gives a `V`, and `A` is its
/// [`access`](crate::access).
#[derive(Debug)]
#[must_use = "a handle does nothing until it is read or written"]
pub struct Point<'a, V, A, B = Bus, T = Unicast> {
    pub(super) scope: Scope<'a, B, T>,
    pub(super) spec: &'static spec::Point,
    types: PhantomData<fn() -> (V, A)>,
}

impl<V, A, B, T> Clone for Point<'_, V, A, B, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V, A, B, T> Copy for Point<'_, V, A, B, T> {}

impl<'a, V, A, B, T> Point<'a, V, A, B, T> {
    #[inline]
    pub(super) const fn new(scope: Scope<'a, B, T>, spec: &'static spec::Point) -> Self {
        Self {
            scope,
            spec,
            types: PhantomData,
        }
    }

    pub(super) fn error(self, failure: Failure) -> Error {
        self.scope.error(self.spec.name, failure)
    }
}

macro_rules! calls {
    ($Bus:ident, $Link:ident, $manner:ident $(, $async:tt)?) => {
        impl<V: Reading, A, L: $Link, T> Point<'_, V, A, $Bus<L>, T> {
            /// Reads the value. One outside its limits or its enum is kept as it came.
            ///
            /// # Errors
            /// If the link fails or the device refuses.
            pub $($async)? fn read(self) -> Result<V, Error>
            where
                A: Readable,
                T: Replies,
            {
                finish!($manner, read(self.scope, self.spec, reading)).map_err(|failure| self.error(failure))
            }

            /// Checks `value` and writes it. The request is never repeated.
            ///
            /// # Errors
            /// If the value may not be written, the link fails or the device refuses. See
            /// [`Error::outcome`] for whether it may have been written all the same.
            pub $($async)? fn write(self, value: V::Value) -> Result<(), Error>
            where
                A: Writable,
            {
                finish!($manner, write(self.scope, self.spec, value)).map_err(|failure| self.error(failure))
            }

            /// Writes to a point of which the description cannot say what is safe. The request is
            /// never repeated.
            ///
            /// # Errors
            /// As for `write`.
            pub $($async)? fn write_unchecked(self, value: V::Value) -> Result<(), Error>
            where
                A: WritableUnchecked,
            {
                finish!($manner, write(self.scope, self.spec, value)).map_err(|failure| self.error(failure))
            }

            /// Reads the value and writes what `change` makes of it, with no other request between.
            ///
            /// Bits that act when written are not written back unless `change` sets them. The bus
            /// is held while `change` runs, so it must not use the bus.
            ///
            /// # Errors
            /// As for `write`. If the read fails, the outcome is [`NotSent`](crate::Outcome::NotSent).
            pub $($async)? fn modify(self, change: impl FnOnce(V) -> V::Value) -> Result<(), Error>
            where
                A: Readable + Writable,
                T: Replies,
            {
                finish!($manner, modify(self.scope, self.spec, change)).map_err(|failure| self.error(failure))
            }
        }
    };
}

for_both_buses!(calls);

/// Decodes an element, or says why its digits are no number.
#[inline]
pub(super) fn reading<V: Reading>(stored: &Stored<'_>) -> Result<V, Failure> {
    let undecodable = |error| Failure::sent(ErrorKind::Value(error));
    stored.validate(V::Value::VALUE_KIND).map_err(undecodable)?;
    Ok(V::take(stored))
}

/// Reads `scale`, if there is such a register.
pub(super) async fn exponent<B: Driver, T>(
    scope: Scope<'_, B, T>,
    scale: Option<&'static spec::Point>,
) -> Result<Exponent, Failure> {
    let Some(scale) = scale else {
        return Ok(Some(0));
    };
    let need = scale.need(scope.at)?;
    scope
        .client
        .fetch(
            need,
            move |reply| Ok(scale.exponent(reply.bytes(need.span))),
        )
        .await
}

/// The exponent with which a value is written to `point`.
pub(super) async fn exponent_for_write<B: Driver, T>(
    scope: Scope<'_, B, T>,
    point: &'static spec::Point,
) -> Result<i16, Failure> {
    exponent(scope, point.scale_register)
        .await
        .map_err(before_the_write)?
        .ok_or(NO_SCALE)
}

const NO_SCALE: Failure = Failure::invalid("the scale register holds no value");

#[inline]
pub(super) async fn read<R, B: Driver, T>(
    scope: Scope<'_, B, T>,
    point: &'static spec::Point,
    take: impl FnOnce(&Stored<'_>) -> Result<R, Failure>,
) -> Result<R, Failure> {
    let need = point.need(scope.at)?;
    let separate = exponent(scope, point.separate_scale()).await?;
    scope
        .client
        .fetch(need, move |reply| {
            take(&reply.element(point, scope.at, separate))
        })
        .await
}

/// Checks `value` and stores it in `out`, which has the size of one element.
pub(super) fn encode<V: Value>(
    point: &spec::Point,
    value: V,
    exponent: i16,
    out: &mut [u8],
) -> Result<(), Failure> {
    value.encode(point.format, exponent, out)?;
    if point.is_missing(out) {
        return Err(V::VALUE_KIND.error(Problem::MeansMissing).into());
    }
    Ok(())
}

/// The request that writes encoded elements of `point`.
pub(super) fn write_request(
    route: &Route,
    point: &spec::Point,
    span: Span,
    data: &[u8],
) -> Result<Request, Failure> {
    let mut request = route.write(span, data, point.write_multiple)?;
    request.busy_for = point.busy_for;
    if point.is_unit_id {
        let raw = point.format.raw(point.format.load(&data[..point.bytes()]));
        request.new_unit = raw.and_then(|raw| u8::try_from(raw).ok());
    }
    Ok(request)
}

fn request_for<V: Value>(
    route: &Route,
    point: &spec::Point,
    span: Span,
    value: V,
    exponent: i16,
) -> Result<Request, Failure> {
    let mut buffer = [0; MAX_WRITE_BYTES];
    let data = &mut buffer[..point.bytes()];
    encode(point, value, exponent, data)?;
    write_request(route, point, span, data)
}

async fn write<V: Value, B: Driver, T>(
    scope: Scope<'_, B, T>,
    point: &'static spec::Point,
    value: V,
) -> Result<(), Failure> {
    let (route, span) = (&scope.client.route, point.write_span(scope.at)?);
    let exponent = exponent_for_write(scope, point).await?;
    scope
        .client
        .send(
            move || request_for(route, point, span, value, exponent),
            |_| Ok(()),
        )
        .await
}

async fn modify<V: Reading, B: Driver, T>(
    scope: Scope<'_, B, T>,
    point: &'static spec::Point,
    change: impl FnOnce(V) -> V::Value,
) -> Result<(), Failure> {
    let (route, need) = (&scope.client.route, point.need(scope.at)?);
    let (span, write_span) = (
        route.device.rules.widen(need.span),
        point.write_span(scope.at)?,
    );
    let separate = exponent(scope, point.separate_scale())
        .await
        .map_err(before_the_write)?;
    let mut exchange = ReadThenWrite::new(route.read(span, need.clears)?, move |data: &[u8]| {
        let reply = Reply { span, data };
        let exponent = reply.exponent(point, scope.at, separate).ok_or(NO_SCALE)?;
        let old = reading(&reply.element(point, scope.at, separate)).map_err(before_the_write)?;
        request_for(route, point, write_span, change(old), exponent)
    });
    scope.client.bus.run(&route.target, &mut exchange).await;
    exchange.result
}
