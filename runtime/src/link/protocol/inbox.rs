//! Bytes that have come and are not yet accounted for.

use core::ops::Range;

use super::{Host, report};
use crate::link::Traffic;
use crate::link::frame::MAX_FRAME;

#[derive(Debug)]
pub struct Inbox {
    /// Room for one undecided frame and as much again.
    buffer: [u8; 2 * MAX_FRAME],
    start: usize,
    end: usize,
    /// How many of the bytes came before the request was sent, or are its echo.
    pub stale: usize,
    /// How many of the bytes are known to begin no reply.
    pub decided: usize,
}

impl Inbox {
    pub const fn new() -> Self {
        Self {
            buffer: [0; 2 * MAX_FRAME],
            start: 0,
            end: 0,
            stale: 0,
            decided: 0,
        }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }

    /// Where the next bytes go. What was taken is overwritten from here on.
    #[inline]
    pub fn space(&mut self) -> &mut [u8] {
        if self.start > 0 {
            if !self.is_empty() {
                self.buffer.copy_within(self.start..self.end, 0);
            }
            (self.start, self.end) = (0, self.end - self.start);
        }
        &mut self.buffer[self.end..]
    }

    #[inline]
    pub fn fill(&mut self, count: usize) {
        self.end = self.end.saturating_add(count).min(self.buffer.len());
    }

    /// Keeps half the buffer free, at the cost of the oldest bytes.
    pub fn make_room(&mut self, host: &impl Host) {
        if self.bytes().len() > MAX_FRAME {
            self.discard(self.decided.max(self.bytes().len() - MAX_FRAME), host);
        }
    }

    /// Removes the first `count` bytes as a reply, and says where [`Self::taken`] finds them.
    #[inline]
    pub fn take(&mut self, count: usize, host: &impl Host) -> usize {
        self.remove(count, Traffic::Received, host);
        self.start - count
    }

    #[inline]
    pub fn taken(&self, range: Range<usize>) -> &[u8] {
        &self.buffer[range]
    }

    pub fn discard(&mut self, count: usize, host: &impl Host) {
        if count > 0 {
            self.remove(count, Traffic::Discarded, host);
        }
    }

    pub fn clear(&mut self, host: &impl Host) {
        self.discard(self.bytes().len(), host);
    }

    #[inline]
    fn remove(&mut self, count: usize, traffic: Traffic, host: &impl Host) {
        self.start += count;
        self.stale = self.stale.saturating_sub(count);
        self.decided = self.decided.saturating_sub(count);
        report(host, traffic, &self.buffer[self.start - count..self.start]);
    }
}
