use core::marker::PhantomData;
use core::ops::RangeInclusive;

use super::access::{Readable, Replies, Writable, WritableUnchecked};
use super::driver::{Driver, after_changes};
use super::point::{MAX_WRITE_BYTES, encode, exponent, exponent_for_write, reading, write_request};
use super::{Point, Scope, Unicast};
use crate::error::Error;
use crate::link::{AsyncBus, AsyncLink, Bus, Failure, Link};
use crate::plan::Span;
use crate::spec::{self, Dimension};
use crate::value::{Reading, Value};

/// A handle on `N` values of one kind. Reading one gives a `V`, and `A` is their
/// [`access`](crate::access).
#[derive(Debug)]
#[must_use = "a handle does nothing until it is read or written"]
pub struct Array<'a, V, const N: usize, A, B = Bus, T = Unicast> {
    scope: Scope<'a, B, T>,
    spec: &'static spec::Point,
    types: PhantomData<fn() -> (V, A)>,
}

impl<V, const N: usize, A, B, T> Clone for Array<'_, V, N, A, B, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V, const N: usize, A, B, T> Copy for Array<'_, V, N, A, B, T> {}

impl<'a, V, const N: usize, A, B, T> Array<'a, V, N, A, B, T> {
    pub(super) const fn new(scope: Scope<'a, B, T>, spec: &'static spec::Point) -> Self {
        Self {
            scope,
            spec,
            types: PhantomData,
        }
    }

    /// One element, numbered as in the manual. An index that the array lacks makes each call on
    /// the element fail, with nothing sent.
    pub const fn at(self, index: u16) -> Point<'a, V, A, B, T> {
        Point::new(self.scope.at(index), self.spec)
    }

    /// The indices that the array has.
    #[must_use]
    pub fn indices(self) -> RangeInclusive<u16> {
        let Dimension { first, count, .. } = own_dimension(self.spec);
        first..=first + (count - 1)
    }

    fn error(self, failure: Failure) -> Error {
        self.scope.error(self.spec.name, failure)
    }
}

fn own_dimension(point: &spec::Point) -> Dimension {
    point.dimensions[point.dimensions.len() - 1]
}

macro_rules! calls {
    ($Bus:ident, $Link:ident, $manner:ident $(, $async:tt)?) => {
        impl<V: Reading, const N: usize, A, L: $Link, T> Array<'_, V, N, A, $Bus<L>, T> {
            /// Reads every element, in the least bus time. The result counts from 0, whatever the
            /// first index is.
            ///
            /// # Errors
            /// If the link fails or the device refuses.
            pub $($async)? fn read(self) -> Result<[V; N], Error>
            where
                A: Readable,
                T: Replies,
            {
                finish!($manner, read(self.scope, self.spec)).map_err(|failure| self.error(failure))
            }

            /// Checks every value, then writes them in as few requests as the device allows.
            ///
            /// # Errors
            /// If a value may not be written, the link fails or the device refuses. The outcome is
            /// [`Partial`](crate::Outcome::Partial) if an earlier request had been accepted.
            pub $($async)? fn write(self, values: [V::Value; N]) -> Result<(), Error>
            where
                A: Writable,
            {
                let first = *self.indices().start();
                finish!($manner, write(self.scope, self.spec, first, &values)).map_err(|failure| self.error(failure))
            }

            /// Writes consecutive elements, the first of them at `index`.
            ///
            /// # Errors
            /// As for `write`, or if the array lacks one of the elements.
            pub $($async)? fn write_from(self, index: u16, values: &[V::Value]) -> Result<(), Error>
            where
                A: Writable,
            {
                finish!($manner, write(self.scope, self.spec, index, values)).map_err(|failure| self.error(failure))
            }

            /// As `write_from`, for elements of which the description cannot say what is safe.
            ///
            /// # Errors
            /// As for `write_from`.
            pub $($async)? fn write_from_unchecked(self, index: u16, values: &[V::Value]) -> Result<(), Error>
            where
                A: WritableUnchecked,
            {
                finish!($manner, write(self.scope, self.spec, index, values)).map_err(|failure| self.error(failure))
            }
        }
    };
}

for_both_buses!(calls);

async fn read<V: Reading, const N: usize, B: Driver, T>(
    scope: Scope<'_, B, T>,
    point: &'static spec::Point,
) -> Result<[V; N], Failure> {
    let first = own_dimension(point).first;
    let at = move |position: usize| scope.at.and(first + position as u16);
    let mut needs = [point.need(at(0))?; N];
    for (position, need) in needs.iter_mut().enumerate() {
        *need = point.need(at(position))?;
    }
    let separate = exponent(scope, point.separate_scale()).await?;
    let mut values = [const { None }; N];
    for (done, &request) in scope.client.plan(&mut needs).iter().enumerate() {
        let cleared = if request.clears { done } else { 0 };
        let values = &mut values;
        scope
            .client
            .fetch(request, move |reply| {
                for (position, value) in values.iter_mut().enumerate() {
                    if value.is_none() && reply.span.contains(point.need(at(position))?.span) {
                        *value = Some(reading(&reply.element(point, at(position), separate))?);
                    }
                }
                Ok(())
            })
            .await
            .map_err(|failure| after_changes(cleared, failure))?;
    }
    Ok(values.map(|value| value.expect("the plan covers every element")))
}

async fn write<V: Value, B: Driver, T>(
    scope: Scope<'_, B, T>,
    point: &'static spec::Point,
    first: u16,
    values: &[V],
) -> Result<(), Failure> {
    let Some(last) = values.len().checked_sub(1) else {
        return Ok(());
    };
    let route = &scope.client.route;
    let span_of = move |position: usize| {
        let index = u16::try_from(usize::from(first) + position).map_err(|_| PAST_THE_END)?;
        point.write_span(scope.at.and(index))
    };
    route.on_wire(span_of(0)?.hull(span_of(last)?))?;
    let exponent = exponent_for_write(scope, point).await?;
    for &value in values {
        encode(
            point,
            value,
            exponent,
            &mut [0; MAX_WRITE_BYTES][..point.bytes()],
        )?;
    }
    let each = elements_in_a_request(route.device, point);
    for (done, chunk) in values.chunks(each).enumerate() {
        let request = move || {
            let span = span_of(done * each)?.hull(span_of(done * each + chunk.len() - 1)?);
            let mut buffer = [0; MAX_WRITE_BYTES];
            write_request(
                route,
                point,
                span,
                pack(point, span, chunk, exponent, &mut buffer)?,
            )
        };
        scope
            .client
            .send(request, |_| Ok(()))
            .await
            .map_err(|failure| after_changes(done, failure))?;
    }
    Ok(())
}

const PAST_THE_END: Failure = Failure::invalid("more values than the array has elements");

fn elements_in_a_request(device: &spec::Device, point: &spec::Point) -> usize {
    let limit = if point.table.holds_bits() {
        device.max_write_bits
    } else {
        device.max_write
    };
    let adjacent = own_dimension(point).stride == point.words;
    if adjacent && !point.write_single {
        usize::from(limit / point.words)
    } else {
        1
    }
}

fn pack<'b, V: Value>(
    point: &spec::Point,
    span: Span,
    values: &[V],
    exponent: i16,
    buffer: &'b mut [u8; MAX_WRITE_BYTES],
) -> Result<&'b [u8], Failure> {
    for (position, &value) in values.iter().enumerate() {
        if point.table.holds_bits() {
            let mut bit = [0];
            encode(point, value, exponent, &mut bit)?;
            buffer[position / 8] |= bit[0] << (position % 8);
        } else {
            encode(
                point,
                value,
                exponent,
                &mut buffer[position * point.bytes()..][..point.bytes()],
            )?;
        }
    }
    Ok(&buffer[..span.bytes() as usize])
}
