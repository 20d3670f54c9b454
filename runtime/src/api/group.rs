use core::marker::PhantomData;

use super::access::Replies;
use super::driver::{Driver, after_changes};
use super::{Client, Scope, Unicast};
use crate::error::Error;
use crate::link::{AsyncBus, AsyncLink, Bus, ErrorKind, Failure, Link};
use crate::plan::Need;
use crate::spec::{AnyRoom, Lister, Record, Reply, Wanted};

/// "Illegal data address": how a device says that it lacks an optional point.
const NO_SUCH_ADDRESS: u8 = 0x02;

/// A handle on points that are read together into an `R`.
#[derive(Debug)]
#[must_use = "a handle does nothing until it is read"]
pub struct Group<'a, R, B = Bus, T = Unicast> {
    scope: Scope<'a, B, T>,
    record: PhantomData<fn() -> R>,
}

impl<R, B, T> Clone for Group<'_, R, B, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R, B, T> Copy for Group<'_, R, B, T> {}

impl<'a, R, B, T> Group<'a, R, B, T> {
    #[inline]
    pub(super) const fn new(scope: Scope<'a, B, T>) -> Self {
        Self {
            scope,
            record: PhantomData,
        }
    }
}

macro_rules! calls {
    ($Bus:ident, $Link:ident, $manner:ident $(, $async:tt)?) => {
        impl<R: Record, L: $Link, T> Group<'_, R, $Bus<L>, T> {
            /// Reads every member, in the least bus time.
            ///
            /// # Errors
            /// If the link fails, or the device refuses a member that is not optional. The outcome
            /// is [`Partial`](crate::Outcome::Partial) if reading had cleared a member by then.
            #[inline]
            pub $($async)? fn read(self) -> Result<R, Error>
            where
                T: Replies,
            {
                if R::ONE_REQUEST.is_some() {
                    finish!($manner, read_at_once(self.scope))
                } else {
                    finish!($manner, read_planned(self.scope))
                }
                .map_err(|failure| self.scope.error(R::NAME, failure))
            }
        }
    };
}

for_both_buses!(calls);

/// The closures name the span instead of capturing it, so that the request and the place of each
/// value in the reply are worked out while compiling.
#[inline]
fn read_at_once<R: Record, B: Driver, T>(
    Scope { client, at }: Scope<'_, B, T>,
) -> impl Future<Output = Result<R, Failure>> {
    let span = || R::ONE_REQUEST.expect("the caller has looked");
    client.send(
        move || client.route.read(span(), false),
        move |data| {
            let (span, data) = (span(), &data[..span().bytes() as usize]);
            Ok(R::take(&mut Reply { span, data }, at))
        },
    )
}

async fn read_planned<R: Record, B: Driver, T>(scope: Scope<'_, B, T>) -> Result<R, Failure> {
    let mut room = R::Room::empty();
    let (mut wanted, scratch) = room.open();
    let mut lister = Lister {
        wanted: &mut wanted,
        result: Ok(()),
    };
    R::take(&mut lister, scope.at);
    lister.result?;
    read_wanted(scope.client, &mut wanted, scratch).await?;
    Ok(R::take(&mut wanted.results(), scope.at))
}

/// Plans and sends the reads for `wanted`, and stops at the first that fails.
pub(super) async fn read_wanted<B: Driver, T>(
    client: &Client<B, T>,
    wanted: &mut Wanted<'_>,
    scratch: &mut [Need],
) -> Result<(), Failure> {
    let mut cleared = 0;
    for request in client.plan(wanted.restart(scratch)) {
        let read = client.fetch(*request, |reply| {
            wanted.keep(request, Some(reply));
            Ok(())
        });
        match read.await {
            Err(Failure {
                kind: ErrorKind::Exception(exception),
                ..
            }) if request.optional && exception.code() == NO_SUCH_ADDRESS => {
                wanted.keep(request, None);
            }
            Err(failure) => return Err(after_changes(cleared, failure)),
            Ok(()) => cleared += usize::from(request.clears),
        }
    }
    Ok(())
}
