use core::pin::Pin;
use core::task::{Context, Poll, Waker};

use crate::link::{
    AsyncBus, AsyncLink, Bus, Exchange, Failure, Link, LinkSettings, Request, Target,
};

/// Either kind of bus.
pub trait Driver {
    fn run<E: Exchange>(&self, target: &Target, exchange: &mut E) -> impl Future<Output = ()>;

    fn request_cost(&self, settings: &LinkSettings) -> u32;
}

impl<L: Link> Driver for Bus<L> {
    #[inline]
    fn run<E: Exchange>(&self, target: &Target, exchange: &mut E) -> impl Future<Output = ()> {
        self.link().run(target, exchange);
        core::future::ready(())
    }

    fn request_cost(&self, settings: &LinkSettings) -> u32 {
        self.link().request_cost(settings)
    }
}

impl<L: AsyncLink> Driver for AsyncBus<L> {
    #[inline]
    fn run<E: Exchange>(&self, target: &Target, exchange: &mut E) -> impl Future<Output = ()> {
        self.link().run(target, exchange)
    }

    fn request_cost(&self, settings: &LinkSettings) -> u32 {
        self.link().request_cost(settings)
    }
}

/// Runs a future that waits only on a blocking bus, and so is ready at the first poll.
#[inline(always)]
pub fn run_to_end<F: Future>(future: Pin<&mut F>) -> F::Output {
    match future.poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => unreachable!("a blocking bus is never pending"),
    }
}

const UNANSWERED: Failure = Failure::invalid("the link ran no request");

/// One request, built when the link asks for it so that it is not copied on the way.
pub struct Once<Build, Take, R> {
    build: Option<Build>,
    take: Option<Take>,
    pub result: Result<R, Failure>,
}

impl<Build, Take, R> Once<Build, Take, R> {
    #[inline]
    pub fn new(build: Build, take: Take) -> Self {
        Self {
            build: Some(build),
            take: Some(take),
            result: Err(UNANSWERED),
        }
    }
}

impl<Build, Take, R> Exchange for Once<Build, Take, R>
where
    Build: FnOnce() -> Result<Request, Failure>,
    Take: FnOnce(&[u8]) -> Result<R, Failure>,
{
    #[inline]
    fn next_request(&mut self) -> Option<Request> {
        self.build.take()?()
            .map_err(|failure| self.result = Err(failure))
            .ok()
    }

    #[inline]
    fn accept(&mut self, reply: Result<&[u8], Failure>) {
        if let Some(take) = self.take.take() {
            self.result = reply.and_then(take);
        }
    }
}

/// A read, then a write that is made from its reply, with no other request between them.
pub struct ReadThenWrite<Change> {
    next: Option<Request>,
    change: Option<Change>,
    pub result: Result<(), Failure>,
}

impl<Change> ReadThenWrite<Change> {
    pub fn new(mut read: Request, change: Change) -> Self {
        read.keeps_bus = true;
        Self {
            next: Some(read),
            change: Some(change),
            result: Err(UNANSWERED),
        }
    }
}

impl<Change: FnOnce(&[u8]) -> Result<Request, Failure>> Exchange for ReadThenWrite<Change> {
    fn next_request(&mut self) -> Option<Request> {
        self.next.take()
    }

    fn accept(&mut self, reply: Result<&[u8], Failure>) {
        self.result = match self.change.take() {
            Some(change) => reply
                .map_err(before_the_write)
                .and_then(change)
                .map(|write| self.next = Some(write)),
            None => reply.map(drop),
        };
    }
}

/// A read that prepares a write has failed, so the write is known not to have been sent.
pub fn before_the_write(failure: Failure) -> Failure {
    Failure::not_sent(failure.kind)
}

/// Marks a failure that came after `done` requests had changed the device.
pub fn after_changes(done: usize, failure: Failure) -> Failure {
    if done == 0 {
        failure
    } else {
        Failure {
            outcome: crate::link::Outcome::Partial,
            ..failure
        }
    }
}
