use std::fmt;
use std::time::Duration;

use modbind_model::wire::hex;

use crate::Error;
use crate::framing::Framing;

/// A request that arrived, and what came of it. It displays as its frame and its reply's, in hex.
#[derive(Clone, Debug)]
pub struct Request {
    pub(crate) framing: Framing,
    pub(crate) frame: Vec<u8>,
    pub(crate) time: Duration,
    pub(crate) reply: Option<Vec<u8>>,
    pub(crate) refusal: Option<Error>,
}

impl Request {
    /// The unit id that it was sent to.
    #[must_use]
    pub fn unit(&self) -> u8 {
        self.framing.split(&self.frame).0
    }

    /// Its function code.
    #[must_use]
    pub fn function(&self) -> u8 {
        self.pdu()[0]
    }

    /// The function code and the data.
    #[must_use]
    pub fn pdu(&self) -> &[u8] {
        self.framing.split(&self.frame).1
    }

    /// The whole RTU or TCP frame.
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
        let reply = self.reply().map_or("no reply".to_owned(), hex);
        write!(f, "{} -> {reply}", hex(&self.frame))?;
        match &self.refusal {
            Some(refusal) => write!(f, " ({refusal})"),
            None => Ok(()),
        }
    }
}
