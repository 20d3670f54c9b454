use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use modbind_runtime::Framing;

use crate::answer::{Answer, deliver, disturb};
use crate::clock::Clock;
use crate::error::Cause;
use crate::fault::Faults;
use crate::receiver::{OutOfStep, Receiver};
use crate::{Device, Error, Fault, Model, Request, lock};

/// One bus of simulated devices. Clones share it.
#[derive(Clone)]
pub struct Simulator(Arc<Shared>);

type Observer = Box<dyn FnMut(&Request) + Send>;

struct Shared {
    devices: Mutex<Vec<Device>>,
    faults: Mutex<Faults>,
    observers: Mutex<Vec<Observer>>,
    /// Held for the whole of a request, hooks included.
    turn: Mutex<()>,
    clock: Mutex<Clock>,
    made: Instant,
}

impl Simulator {
    /// A bus with no devices.
    #[must_use]
    pub fn new() -> Self {
        Self(Arc::new(Shared {
            devices: Mutex::default(),
            faults: Mutex::default(),
            observers: Mutex::default(),
            turn: Mutex::default(),
            clock: Mutex::default(),
            made: Instant::now(),
        }))
    }

    /// Puts a device on the bus, with every point at its default. No other may have its `unit` id.
    pub fn add(&self, model: Model, unit: u8) -> Result<Device, Error> {
        let device = Device::new(model.layout()?, unit)?;
        let mut devices = lock(&self.0.devices);
        if let Some(other) = devices.iter().find(|other| other.unit() == unit) {
            let device = other.name().to_owned();
            return Err(Cause::UnitTaken { unit, device }.into());
        }
        devices.push(device.clone());
        Ok(device)
    }

    /// Has `fault` strike the next request on the bus. Several strike one request each, in turn.
    pub fn inject(&self, fault: Fault) {
        lock(&self.0.faults).push(fault);
    }

    /// Has `fault` strike every `n`th request from now on: all of them for 1, none for 0.
    pub fn inject_every(&self, n: u32, fault: Fault) {
        lock(&self.0.faults).repeat(n, fault);
    }

    /// Withdraws every fault, also those of single devices.
    pub fn clear_faults(&self) {
        *lock(&self.0.faults) = Faults::default();
        lock(&self.0.devices).iter().for_each(Device::clear_faults);
    }

    /// Shows `observer` every request on the bus, before its reply is sent.
    pub fn on_request(&self, observer: impl FnMut(&Request) + Send + 'static) {
        lock(&self.0.observers).push(Box::new(observer));
    }

    /// The virtual time that the buses in memory have spent on gaps, rests, delays and timeouts.
    /// Once there is an async bus, it also moves with tokio's clock while that is paused.
    #[must_use]
    pub fn elapsed(&self) -> Duration {
        self.clock().now()
    }

    pub(crate) fn clock(&self) -> MutexGuard<'_, Clock> {
        lock(&self.0.clock)
    }

    pub(crate) fn real_time(&self) -> Duration {
        self.0.made.elapsed()
    }

    pub(crate) fn next_frame(
        &self,
        receiver: &mut Receiver,
        silent: bool,
    ) -> Result<Option<Vec<u8>>, OutOfStep> {
        receiver.next(silent, &|head| {
            let devices = lock(&self.0.devices);
            devices
                .iter()
                .flat_map(|device| device.request_lengths(head))
                .collect()
        })
    }

    /// Carries out one request.
    pub(crate) fn answer(&self, framing: Framing, frame: &[u8], time: Duration) -> Answer {
        let _turn = lock(&self.0.turn);
        let Some(mut request) = Request::unwrap(framing, frame, time) else {
            return Answer::default();
        };
        let mut devices = self.addressed(framing, request.unit());
        let mut faults = lock(&self.0.faults).take();
        faults.extend(devices.iter().flat_map(Device::take_faults));
        if faults.contains(&Fault::DropRequest) {
            devices.clear();
        } else {
            deliver(&mut request, &devices, &faults);
        }
        let answer = disturb(&mut request, &faults);
        devices.iter().for_each(|device| device.log(&request));
        lock(&self.0.observers)
            .iter_mut()
            .for_each(|observer| observer(&request));
        answer
    }

    fn addressed(&self, framing: Framing, unit: u8) -> Vec<Device> {
        let devices = lock(&self.0.devices);
        let matching: Vec<_> = devices
            .iter()
            .filter(|d| d.unit() == unit)
            .cloned()
            .collect();
        match (framing, unit) {
            // A TCP client uses these for "whatever is at this address".
            (Framing::Tcp, 0 | 255) if matching.is_empty() => {
                devices.first().cloned().into_iter().collect()
            }
            (Framing::Tcp, _) | (_, 1..) => matching,
            (_, 0) => devices.clone(),
        }
    }
}

impl Default for Simulator {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut simulator = f.debug_struct("Simulator");
        simulator
            .field("devices", &*lock(&self.0.devices))
            .finish_non_exhaustive()
    }
}
