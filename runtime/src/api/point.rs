//! The handle on one value.

use core::marker::PhantomData;

use super::access::{Readable, Replies, Writable, WritableUnchecked};
use super::driver::Driver;
use super::reading::{Reading, take};
use super::{Scope, Unicast};
use crate::error::Error;
use crate::link::{AsyncBus, AsyncLink, Bus, Failure, Link};
pub(super) use crate::ops::MAX_WRITE_BYTES;
use crate::ops::{AnyRoom, Encode};
use crate::spec::{self, Element};
use crate::value::{Storage, Value};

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

    #[doc(hidden)]
    #[inline(always)]
    pub const fn element(&self) -> Element {
        Element::new(self.spec, self.scope.at)
    }

    pub(super) fn error(&self, failure: Failure) -> Error {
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
            #[inline(always)]
            pub $($async)? fn read(self) -> Result<V, Error>
            where
                A: Readable,
                T: Replies,
            {
                if self.spec.is_plain_read() {
                    finish!($manner, self.read_plain())
                } else if V::IS_DERIVED {
                    finish!($manner, self.read_derived())
                } else {
                    finish!($manner, self.read_any())
                }
            }

            /// Checks `value` and writes it. The request is never repeated.
            ///
            /// # Errors
            /// If the value may not be written, the link fails or the device refuses. See
            /// [`Error::outcome`] for whether it may have been written all the same.
            #[inline(always)]
            pub $($async)? fn write(self, value: V::Value) -> Result<(), Error>
            where
                A: Writable,
            {
                if self.spec.is_plain_write() {
                    finish!($manner, write_plain(&self.scope, self.spec, &value))
                } else {
                    finish!($manner, write(&self.scope, self.spec, &value))
                }
            }

            /// Writes to a point of which the description cannot say what is safe. The request is
            /// never repeated.
            ///
            /// # Errors
            /// As for `write`.
            #[inline(always)]
            pub $($async)? fn write_unchecked(self, value: V::Value) -> Result<(), Error>
            where
                A: WritableUnchecked,
            {
                if self.spec.is_plain_write() {
                    finish!($manner, write_plain(&self.scope, self.spec, &value))
                } else {
                    finish!($manner, write(&self.scope, self.spec, &value))
                }
            }

            /// Reads the value and writes what `change` makes of it, with no other request between.
            ///
            /// Bits that act when written are not written back unless `change` sets them. The bus
            /// is held while `change` runs, so it must not use the bus.
            ///
            /// # Errors
            /// As for `write`. If the read fails, the outcome is [`NotSent`](crate::Outcome::NotSent).
            /// A point that reading clears is refused.
            pub $($async)? fn modify(self, change: impl FnOnce(V) -> V::Value) -> Result<(), Error>
            where
                A: Readable + Writable,
                T: Replies,
            {
                finish!($manner, self.change(change))
            }
        }
    };
}

for_both_buses!(calls);

impl<V: Reading, A, B: Driver, T> Point<'_, V, A, B, T> {
    async fn read_plain(&self) -> Result<V, Error> {
        let (element, mut caller) = (self.element(), self.scope.client.caller());
        let read = async {
            element.check()?;
            let reply = caller
                .fetch(element.span(), element.point.read_clears)
                .await?;
            take(&mut reply.plain(element), element)
        };
        read.await.map_err(|failure| self.error(failure))
    }

    async fn read_any(&self) -> Result<V, Error> {
        let (element, mut caller) = (self.element(), self.scope.client.caller());
        let mut buffer = [<V::Value as Value>::Storage::ZERO];
        match caller
            .read_element(element, Storage::flatten_mut(&mut buffer))
            .await
        {
            Ok(mut stored) => take(&mut stored, element).map_err(|failure| self.error(failure)),
            Err(failure) => Err(self
                .scope
                .error_after(&caller.progress, self.spec.name, failure)),
        }
    }

    async fn read_derived(&self) -> Result<V, Error> {
        let (element, mut caller) = (self.element(), self.scope.client.caller());
        let mut room = V::Inputs::empty();
        let mut store = room.open();
        let read = async {
            store.add(element)?;
            caller.read(&mut store).await?;
            take(&mut store.results(), element)
        };
        read.await.map_err(|failure| {
            self.scope
                .error_after(&caller.progress, self.spec.name, failure)
        })
    }

    async fn change(&self, change: impl FnOnce(V) -> V::Value) -> Result<(), Error> {
        let (element, mut caller) = (self.element(), self.scope.client.caller());
        let mut buffer = [<V::Value as Value>::Storage::ZERO];
        let modify = async {
            let mut modifying = caller
                .begin_modify(element, Storage::flatten_mut(&mut buffer))
                .await?;
            let new = change(
                take(&mut modifying.old, element)
                    .map_err(|failure| Failure::not_sent(failure.kind))?,
            );
            caller.finish_modify(modifying, &new).await
        };
        modify.await.map_err(|failure| {
            self.scope
                .error_after(&caller.progress, self.spec.name, failure)
        })
    }
}

async fn write_plain<B: Driver, T>(
    scope: &Scope<'_, B, T>,
    point: &'static spec::Point,
    value: &dyn Encode,
) -> Result<(), Error> {
    let result = scope
        .client
        .caller()
        .write_plain(&Element::new(point, scope.at), value)
        .await;
    result.map_err(|failure| scope.error(point.name, failure))
}

async fn write<B: Driver, T>(
    scope: &Scope<'_, B, T>,
    point: &'static spec::Point,
    value: &dyn Encode,
) -> Result<(), Error> {
    let mut caller = scope.client.caller();
    let result = caller.write(&(Element::new(point, scope.at), value)).await;
    result.map_err(|failure| scope.error_after(&caller.progress, point.name, failure))
}
