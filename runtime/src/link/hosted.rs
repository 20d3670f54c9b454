//! What the blocking and the tokio bus have in common.

use core::fmt;
use core::sync::atomic::{AtomicBool, Ordering};
use core::time::Duration;
use std::sync::Arc;

use super::frame::{AnyFramer, Framing};
use super::host::{Host, Traffic};
use super::protocol::Protocol;
use super::time::{Ticks, moment};

/// How long the first connect may take. Later ones have the timeout of the call that needs them.
pub const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);

/// The system takes a timeout of zero to mean none.
pub const SHORTEST_TIMEOUT: Duration = Duration::from_millis(1);

/// How long a connect to the next of a name's addresses may take, so that a silent one leaves
/// time for the rest.
pub fn share_of(time_left: Duration, addresses_left: usize) -> Duration {
    (time_left / addresses_left.max(1) as u32).max(SHORTEST_TIMEOUT)
}

pub type HostedProtocol = Protocol<AnyFramer>;

/// The core of a new line, whose clock is real unless it has a `virtual_now`.
pub fn new_protocol(
    framing: Framing,
    connected: bool,
    virtual_now: Option<Duration>,
) -> HostedProtocol {
    let now = virtual_now.map_or(0, |now| moment(now, 0));
    Protocol::new(AnyFramer::new(framing), framing, connected, now)
}

type Observer = dyn Fn(Traffic, &[u8]) + Send + Sync;

struct Common<L> {
    line: L,
    framing: Framing,
    simulated: bool,
    echo: AtomicBool,
}

/// One of the handles on a line `L`.
pub struct Handle<L> {
    common: Arc<Common<L>>,
    observer: Option<Arc<Observer>>,
}

impl<L> Handle<L> {
    pub fn new(line: L, framing: Framing, simulated: bool) -> Self {
        let echo = AtomicBool::new(false);
        Self {
            common: Arc::new(Common {
                line,
                framing,
                simulated,
                echo,
            }),
            observer: None,
        }
    }

    pub fn line(&self) -> &L {
        &self.common.line
    }

    pub fn framing(&self) -> Framing {
        self.common.framing
    }

    /// Whether the line has a clock of its own, which is moved on instead of waited for.
    pub fn is_simulated(&self) -> bool {
        self.common.simulated
    }

    pub fn echo(&self) -> bool {
        self.common.echo.load(Ordering::Relaxed)
    }

    pub fn with_echo(&self, echo: bool) -> Self {
        self.common.echo.store(echo, Ordering::Relaxed);
        self.clone()
    }

    pub fn with_observer(&self, observer: Arc<Observer>) -> Self {
        Self {
            common: Arc::clone(&self.common),
            observer: Some(observer),
        }
    }

    /// The core's surroundings, with `clock` as the clock.
    pub fn host<'a, C: Clock>(&'a self, clock: &'a C) -> impl Host + 'a {
        Surroundings(clock, &self.observer)
    }
}

impl<L> Clone for Handle<L> {
    fn clone(&self) -> Self {
        Self {
            common: Arc::clone(&self.common),
            observer: self.observer.clone(),
        }
    }
}

impl<L> fmt::Debug for Handle<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.framing().fmt(f)
    }
}

/// The real or the simulated time of a line.
pub trait Clock {
    fn now(&self) -> Duration;
}

struct Surroundings<'a, C>(&'a C, &'a Option<Arc<Observer>>);

impl<C: Clock> Host for Surroundings<'_, C> {
    fn now(&self) -> Ticks {
        moment(self.0.now(), 0)
    }

    fn observe(&self, traffic: Traffic, bytes: &[u8]) {
        if let Some(observer) = self.1 {
            observer(traffic, bytes);
        }
    }
}
