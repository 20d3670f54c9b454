//! Bytes that have come and are not yet accounted for.
//!
//! A request's frame is built in the free space behind them, which spares a second buffer.

use core::cell::Cell;
use core::ops::Range;

use crate::link::host::{Host, Traffic};

#[repr(C)] // The buffer comes last, as in the protocol.
pub struct Inbox<B> {
    start: usize,
    end: usize,
    /// How many of the bytes came too soon to be the reply.
    pub stale: usize,
    /// How many of the bytes are known to begin no reply.
    pub decided: usize,
    buffer: B,
}

impl<B: AsRef<[u8]> + AsMut<[u8]>> Inbox<B> {
    pub const fn new(buffer: B) -> Self {
        Self {
            start: 0,
            end: 0,
            stale: 0,
            decided: 0,
            buffer,
        }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        self.taken(self.start..self.end)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// Where the next bytes go. What was taken is overwritten from here on.
    #[inline]
    pub fn space(&mut self) -> &mut [u8] {
        let (start, len) = (self.start, self.len());
        (self.start, self.end) = (0, len);
        let buffer = self.buffer.as_mut();
        if start > 0 && len > 0 {
            // `copy_within` would cost a microcontroller 650 bytes for `memmove`.
            let cells = Cell::from_mut(&mut *buffer).as_slice_of_cells();
            let kept = cells.get(start..start + len).unwrap_or_default();
            cells.iter().zip(kept).for_each(|(to, from)| to.swap(from));
        }
        buffer.get_mut(len..).unwrap_or_default()
    }

    /// The first `len` bytes of the space.
    #[inline]
    pub fn outgoing(&self, len: usize) -> &[u8] {
        self.taken(self.end..self.end + len)
    }

    #[inline]
    pub fn fill(&mut self, count: usize) {
        self.end += count.min(self.buffer.as_ref().len() - self.end);
    }

    /// Leaves space for `room` bytes, at the cost of the oldest.
    #[inline]
    pub fn reserve(&mut self, room: usize, host: &impl Host) {
        self.keep_at_most(self.buffer.as_ref().len() - room, host);
    }

    #[inline]
    pub fn keep_at_most(&mut self, len: usize, host: &impl Host) {
        if self.len() > len {
            self.discard(self.decided.max(self.len() - len), host);
        }
    }

    /// Removes the first `count` bytes as a reply, and says where [`Self::taken`] finds them.
    #[inline]
    pub fn take(&mut self, count: usize, host: &impl Host) -> (usize, &mut [u8]) {
        let start = self.start;
        self.remove(count, Traffic::Received, host);
        (
            start,
            self.buffer
                .as_mut()
                .get_mut(start..self.start)
                .unwrap_or_default(),
        )
    }

    #[inline]
    pub fn taken(&self, range: Range<usize>) -> &[u8] {
        self.buffer.as_ref().get(range).unwrap_or_default()
    }

    pub fn discard(&mut self, count: usize, host: &impl Host) {
        if count > 0 {
            self.remove(count, Traffic::Discarded, host);
        }
    }

    pub fn clear(&mut self, host: &impl Host) {
        self.discard(self.len(), host);
    }

    #[inline]
    fn remove(&mut self, count: usize, traffic: Traffic, host: &impl Host) {
        host.report(traffic, self.taken(self.start..self.start + count));
        self.start += count;
        self.stale = self.stale.saturating_sub(count);
        self.decided = self.decided.saturating_sub(count);
    }
}
