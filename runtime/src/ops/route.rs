//! Where requests go.

use super::stop::{Cause, Stopped};
use crate::link::Target;
use crate::plan::Span;
use crate::spec::Device;

/// One device on a bus, with its map where the user says it is.
#[derive(Clone, Copy, Debug)]
pub struct Route {
    /// Its unit id and timing.
    pub target: Target,
    /// Its table.
    pub device: &'static Device,
    /// The base in use, less the description's.
    pub shift: i32,
    /// Whether reads go through a mirror wherever one holds them.
    pub mirrored: bool,
}

impl Route {
    /// At the description's addresses.
    pub const fn new(device: &'static Device, target: Target) -> Self {
        Self {
            target,
            device,
            shift: 0,
            mirrored: false,
        }
    }

    /// `span`, moved to the base in use.
    #[inline(always)]
    pub(super) fn on_wire(&self, span: Span, cause: &mut Cause) -> Result<Span, Stopped> {
        // The compiler thus sees that the length stays, and checks a constant one while compiling.
        let first = self.moved_first(span.first, span.last, cause)?;
        Ok(Span::new(
            span.table,
            first,
            first + (span.last - span.first),
        ))
    }

    fn moved_first(&self, first: u16, last: u16, cause: &mut Cause) -> Result<u16, Stopped> {
        let moved = |address| u16::try_from(i32::from(address) + self.shift);
        match (moved(first), moved(last)) {
            (Ok(first), Ok(_)) => Ok(first),
            _ => Err(cause.refuse("at this base the address passes 65535")),
        }
    }

    /// The addresses that a read of `span` asks for.
    #[inline]
    pub(super) fn addresses_to_read(&self, span: Span, cause: &mut Cause) -> Result<Span, Stopped> {
        let mirror = self.mirrored.then(|| self.device.mirror_of(span)).flatten();
        self.on_wire(mirror.unwrap_or(span), cause)
    }
}

impl Device {
    /// The copy of `span` in the first mirror that holds it.
    pub fn mirror_of(&self, span: Span) -> Option<Span> {
        let (original, copy) = self
            .mirrors
            .iter()
            .find(|(original, _)| original.contains(span))?;
        let moved = |address| copy.first + (address - original.first);
        Some(Span::new(copy.table, moved(span.first), moved(span.last)))
    }
}
