//! One element on its way from the device, which may take several requests.

use super::reply::Reply;
use crate::codec::Format;
use crate::plan::{Need, Span, Table};
use crate::spec::{Element, Point, Steps};
use crate::value::{State, Stored};

/// In [`Entry::unread`], the scale register. The lower bits are the parts of the value.
const SCALE: u8 = 0x80;

/// Why an element has no bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unread {
    /// It was not asked for, or the read ended before its turn.
    NotReached,
    /// A request that it needs failed, after this many others had.
    Failed(u16),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fate {
    Open,
    Absent,
    Failed(u16),
}

/// One element that is wanted. Its bytes are kept elsewhere.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub(super) point: &'static Point,
    address: u16,
    scale_address: u16,
    /// The first and the last address that must come in the same reply as the value.
    together: (u16, u16),
    scale: [u8; 2],
    unread: u8,
    fate: Fate,
    /// Where its bytes are kept, in the store's own unit.
    pub(super) place: u32,
}

impl Entry {
    /// Fills a place that is not in use.
    pub const UNUSED: Self = Self {
        point: &Point::new("", Table::Holding, 0, Format::unsigned(16)),
        address: 0,
        scale_address: 0,
        together: (0, 0),
        scale: [0; 2],
        unread: 0,
        fate: Fate::Open,
        place: 0,
    };

    /// For an element whose indices have been checked.
    pub(super) fn new(element: Element, together: Option<Span>) -> Self {
        let together = together.unwrap_or_else(|| element.read_span());
        let mut entry = Self {
            point: element.point,
            address: element.span().first,
            scale_address: element
                .scale_register()
                .map_or(0, |scale| scale.span().first),
            together: (together.first, together.last),
            ..Self::UNUSED
        };
        entry.restart();
        entry
    }

    /// Forgets what was read.
    pub(super) fn restart(&mut self) {
        let parts = if self.point.is_read_apart {
            self.point.words
        } else {
            1
        };
        let scale = if self.point.scale_is_separate {
            SCALE
        } else {
            0
        };
        (self.unread, self.fate) = (((1 << parts) - 1) | scale, Fate::Open);
    }

    /// The id of the steps that make its addresses mean this point.
    pub(super) fn page(&self) -> u16 {
        Steps::id_of(self.point.before_read)
    }

    /// Whether the two get the same bytes. Constants have no address to compare.
    pub(super) fn is(&self, other: &Self) -> bool {
        let key = |entry: &Self| {
            let point = entry.point;
            let scale = point
                .scale_register
                .map(|scale| (scale.table, entry.scale_address));
            (
                entry.address,
                entry.together,
                point.table,
                point.words,
                point.optional,
                entry.page(),
                scale,
            )
        };
        key(self) == key(other) && self.point.offsets.iter().eq(other.point.offsets)
    }

    fn register(&self, index: u16) -> Span {
        let address = self.address + self.point.register_offset(index);
        Span::new(self.point.table, address, address)
    }

    fn scale_span(&self) -> Option<Span> {
        Some(self.point.scale_register?.span_from(self.scale_address))
    }

    fn part(&self, index: u16) -> Span {
        if self.point.is_read_apart {
            self.register(index)
        } else {
            Span::new(self.point.table, self.together.0, self.together.1)
        }
    }

    /// What to read next, if anything. A separate scale register comes last, unless `scale_first`
    /// or the value cannot be read again.
    pub(super) fn next_need(&self, scale_first: bool) -> Option<Need> {
        if self.unread == 0 || self.fate != Fate::Open {
            return None;
        }
        let is_scales_turn = self.unread == SCALE
            || (self.unread > SCALE && (scale_first || self.point.read_clears));
        let (point, span) = match self.point.scale_register.zip(self.scale_span()) {
            Some(scale) if is_scales_turn => scale,
            _ => (self.point, self.part(self.unread.trailing_zeros() as u16)),
        };
        let mut need = Need::new(span);
        (need.optional, need.clears) = (point.optional, point.read_clears);
        Some(need)
    }

    /// Takes what it still lacks from `reply`. `bytes` has the size of one element.
    pub(super) fn keep(&mut self, reply: &Reply<'_>, bytes: &mut [u8]) {
        let (point, before) = (self.point, self.unread);
        for (index, place) in (0..).zip(bytes.chunks_mut(2)) {
            let part = if point.is_read_apart { index } else { 0 };
            if before >> part & 1 == 1 && reply.span.contains(self.part(part)) {
                copy(reply.bytes(self.register(index)), place);
                self.unread &= !(1 << part);
            }
        }
        let is_due = if point.scale_is_separate {
            before & SCALE != 0
        } else {
            before != self.unread
        };
        if let Some(span) = self
            .scale_span()
            .filter(|&span| is_due && reply.span.contains(span))
        {
            copy(reply.bytes(span), &mut self.scale);
            self.unread &= !SCALE;
        }
    }

    /// Gives it up: the device lacks it, or the request with this number among the failures failed.
    pub(super) fn give_up(&mut self, failure: Option<u16>) {
        self.fate = failure.map_or(Fate::Absent, Fate::Failed);
    }

    /// Whether all of it has been read.
    pub(super) fn is_present(&self) -> bool {
        self.unread == 0 && self.fate != Fate::Absent
    }

    /// What its scale register held.
    pub(super) fn scale(&self) -> [u8; 2] {
        self.scale
    }

    /// Its `bytes` as a value of `point`, which lies at the same addresses.
    pub(super) fn stored<'b>(&self, point: &Point, bytes: &'b [u8]) -> Result<Stored<'b>, Unread> {
        let stored = point.stored_at_scale(bytes, &self.scale);
        match self.fate {
            Fate::Absent => Ok(Stored {
                state: State::Absent,
                ..stored
            }),
            _ if self.unread == 0 => Ok(stored),
            Fate::Failed(failure) => Err(Unread::Failed(failure)),
            Fate::Open => Err(Unread::NotReached),
        }
    }
}

/// Copies what fits, which cannot panic.
pub(super) fn copy(from: &[u8], to: &mut [u8]) {
    to.iter_mut()
        .zip(from)
        .for_each(|(place, byte)| *place = *byte);
}
