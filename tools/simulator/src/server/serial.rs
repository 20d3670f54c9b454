//! A real serial port.

use std::io;
use std::time::Duration;

use modbind_runtime::internal::open_serial;
use modbind_runtime::{Endpoint, Framing, LinkSettings, SerialSettings, Transport};

use super::{Port, SILENCE, Server, or_silence, serve};
use crate::{Error, Simulator};

const REOPEN_AFTER: Duration = Duration::from_millis(200);

pub fn start(simulator: &Simulator, path: &str, framing: Framing) -> Result<Server, Error> {
    let settings = framing.serial().unwrap_or(LinkSettings::DEFAULT.serial);
    let mut opened = Some(Serial::open(path, framing, settings)?);
    let (simulator, path) = (simulator.clone(), path.to_owned());
    Server::spawn(path.clone(), move |stop| {
        while !stop.is_signalled() {
            if let Some(mut port) = opened
                .take()
                .or_else(|| Serial::open(&path, framing, settings).ok())
            {
                // An adapter that was unplugged may come back.
                let _ = serve(&simulator, &mut port, framing, stop);
            }
            stop.sleep(REOPEN_AFTER);
        }
    })
}

struct Serial {
    port: Box<dyn Transport>,
    /// The standard's silence between frames.
    gap: Duration,
}

impl Serial {
    fn open(path: &str, framing: Framing, settings: SerialSettings) -> Result<Self, Error> {
        let endpoint = match framing.is_ascii() {
            true => Endpoint::serial_ascii(path, settings),
            false => Endpoint::serial(path, settings),
        };
        let mut port = Box::new(open_serial(&endpoint).map_err(|error| Error::io("", error))?);
        let gap = (Duration::from_millis(38_500) / settings.baud).max(Duration::from_micros(1750));
        // Requests from before the start have been given up, and must not be carried out now.
        while let Ok(1..) = port.receive(&mut [0; 4096], Duration::ZERO) {}
        Ok(Self { port, gap })
    }
}

impl Port for Serial {
    fn receive(&mut self, buffer: &mut [u8], _briefly: bool) -> io::Result<usize> {
        or_silence(self.port.receive(buffer, SILENCE.max(self.gap)))
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        std::thread::sleep(self.gap);
        self.port.send(bytes, SILENCE.max(self.gap))
    }
}
