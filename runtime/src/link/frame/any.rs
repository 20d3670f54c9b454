//! The framer of a host, which has room for all three.

use core::ops::Range;

use super::ascii::Ascii;
use super::envelope::MAX_ANY_FRAME;
use super::framer::{Found, Framer, Input, LineFramer};
use super::framing::Framing;
use super::rtu::Rtu;
use super::tcp::Tcp;
use crate::failure::ErrorKind;

#[derive(Debug)]
pub enum AnyFramer {
    Rtu(Rtu),
    Tcp(Tcp),
    Ascii(Ascii),
}

impl AnyFramer {
    pub fn new(framing: Framing) -> Self {
        match framing {
            Framing::Rtu(_) | Framing::RtuOverTcp => Self::Rtu(Rtu::default()),
            Framing::Tcp => Self::Tcp(Tcp::default()),
            Framing::Ascii(_) | Framing::AsciiOverTcp => Self::Ascii(Ascii::default()),
        }
    }
}

macro_rules! dispatch {
    ($any:ident . $method:ident $arguments:tt) => {
        match $any {
            AnyFramer::Rtu(framer) => framer.$method $arguments,
            AnyFramer::Tcp(framer) => framer.$method $arguments,
            AnyFramer::Ascii(framer) => framer.$method $arguments,
        }
    };
}

impl Framer for AnyFramer {
    fn frame_len(&self, pdu_len: usize) -> usize {
        dispatch!(self.frame_len(pdu_len))
    }

    #[inline]
    fn wrap(&mut self, unit: u8, pdu: &[u8], buffer: &mut [u8]) {
        dispatch!(self.wrap(unit, pdu, buffer));
    }

    fn echoed(&self, input: &Input<'_>, bytes: &[u8]) -> usize {
        dispatch!(self.echoed(input, bytes))
    }

    #[inline]
    fn find(&mut self, input: &Input<'_>, decided: &mut usize) -> Found {
        dispatch!(self.find(input, decided))
    }

    fn diagnose(&self, input: &Input<'_>) -> ErrorKind {
        dispatch!(self.diagnose(input))
    }

    fn open(&self, frame: &mut [u8]) -> Range<usize> {
        dispatch!(self.open(frame))
    }
}

impl LineFramer for AnyFramer {
    const NETWORK: bool = true;

    /// A transport is always offered room for a whole frame.
    type Buffer = [u8; 2 * MAX_ANY_FRAME];

    const EMPTY: Self::Buffer = [0; 2 * MAX_ANY_FRAME];
}
