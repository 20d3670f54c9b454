//! What the blocking and the tokio bus have in common.

use core::fmt;
use core::sync::atomic::{AtomicBool, Ordering};
use core::time::Duration;
use std::sync::Arc;

use super::protocol::Host;
use super::{Framing, Traffic};

/// How long the first connect may take. Later ones have the timeout of the call that needs them.
pub const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);

type Observer = dyn Fn(Traffic, &[u8]) + Send + Sync;

struct Common<L> {
    line: L,
    framing: Framing,
    echo: AtomicBool,
}

/// One of the handles on a line `L`.
pub struct Handle<L> {
    common: Arc<Common<L>>,
    observer: Option<Arc<Observer>>,
}

impl<L> Handle<L> {
    pub fn new(line: L, framing: Framing) -> Self {
        let echo = AtomicBool::new(false);
        Self {
            common: Arc::new(Common {
                line,
                framing,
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

    /// The core's surroundings, with `now` as the clock.
    pub fn host(&self, now: impl Fn() -> Duration) -> impl Host {
        Surroundings(now, &self.observer)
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

struct Surroundings<'a, F>(F, &'a Option<Arc<Observer>>);

impl<F: Fn() -> Duration> Host for Surroundings<'_, F> {
    #[inline]
    fn now(&self) -> Duration {
        self.0()
    }

    #[inline]
    fn observe(&self, traffic: Traffic, bytes: &[u8]) {
        if let Some(observer) = self.1 {
            observer(traffic, bytes);
        }
    }
}
