use std::fmt;
use std::time::Duration;

use modbind_model::wire::hex;
use modbind_runtime::Framing;
use modbind_runtime::internal::frame::MAX_ANY_FRAME;

use crate::Error;

/// A request that arrived, and what came of it. It displays as its frame and its reply's, in hex, or
/// as text if they are Modbus ASCII.
#[derive(Clone, Debug)]
pub struct Request {
    pub(crate) framing: Framing,
    pub(crate) transaction: u16,
    frame: Vec<u8>,
    unit: u8,
    pdu: Vec<u8>,
    time: Duration,
    pub(crate) reply: Option<Vec<u8>>,
    pub(crate) refusal: Option<Error>,
}

impl Request {
    /// `None` if the frame is damaged, which a device ignores.
    pub(crate) fn unwrap(framing: Framing, frame: &[u8], time: Duration) -> Option<Self> {
        let buffer = &mut [0; MAX_ANY_FRAME];
        let envelope = framing.unwrap(frame, false, buffer);
        Some(Self {
            framing,
            transaction: envelope.transaction.unwrap_or(0),
            frame: frame.to_vec(),
            unit: envelope.unit.filter(|_| envelope.fault.is_none())?,
            pdu: envelope.pdu.to_vec(),
            time,
            reply: None,
            refusal: None,
        })
    }

    /// The unit id that it was sent to.
    #[must_use]
    pub fn unit(&self) -> u8 {
        self.unit
    }

    /// Its function code.
    #[must_use]
    pub fn function(&self) -> u8 {
        self.pdu()[0]
    }

    /// The function code and the data.
    #[must_use]
    pub fn pdu(&self) -> &[u8] {
        &self.pdu
    }

    /// The whole RTU, TCP or ASCII frame.
    #[must_use]
    pub fn frame(&self) -> &[u8] {
        &self.frame
    }

    /// The whole frame that went back, if any did.
    #[must_use]
    pub fn reply(&self) -> Option<&[u8]> {
        self.reply.as_deref()
    }

    /// The exception code, if it was refused.
    #[must_use]
    pub fn exception(&self) -> Option<u8> {
        self.refusal.as_ref().map(Error::exception)
    }

    /// Why it was refused, in the description's names.
    #[must_use]
    pub fn refusal(&self) -> Option<&Error> {
        self.refusal.as_ref()
    }

    /// When it arrived: by [`Simulator::elapsed`](crate::Simulator::elapsed) in memory, and in real
    /// time since the simulator was made at a server.
    #[must_use]
    pub fn time(&self) -> Duration {
        self.time
    }
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |frame: &[u8]| {
            if self.framing.is_ascii() {
                frame.trim_ascii_end().escape_ascii().to_string()
            } else {
                hex(frame)
            }
        };
        let reply = self.reply().map_or("no reply".to_owned(), text);
        write!(f, "{} -> {reply}", text(&self.frame))?;
        match &self.refusal {
            Some(refusal) => write!(f, " ({refusal})"),
            None => Ok(()),
        }
    }
}
