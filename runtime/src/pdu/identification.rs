//! What a device says about itself, by functions 2B/0E and 11.

use super::{Expect, MAX_PDU};

/// The type 0E, the request's code, the conformity level, "more follows", the next object's id,
/// and the number of objects.
const HEAD: usize = 6;

/// The number of objects cannot frame the reply: some devices give that of all their replies.
pub(super) const EXPECT: Expect = Expect::Open(HEAD as u8);

/// Which of its identification objects a device is asked for. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum IdentificationLevel {
    /// Objects 0 to 2: the vendor's name, the product code and the revision.
    Basic = 1,
    /// Objects up to 0x7F, such as the vendor's URL (3), the product's name (4) and the model (5).
    Regular = 2,
    /// The vendor's own objects, from 0x80.
    Extended = 3,
}

/// A device's identification objects, from function 2B/0E.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Identification<'a> {
    /// For each object its id, its length and its value.
    bytes: &'a [u8],
}

impl<'a> Identification<'a> {
    pub(crate) const fn new(bytes: &'a [u8]) -> Self {
        Self { bytes }
    }

    pub(crate) const fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// The id and the value of each object, in the device's order.
    pub fn objects(self) -> impl Iterator<Item = (u8, &'a [u8])> {
        let mut rest = self.bytes;
        core::iter::from_fn(move || {
            let (&[id, len], tail) = rest.split_first_chunk()?;
            let value;
            (value, rest) = tail.split_at_checked(len.into())?;
            Some((id, value))
        })
    }

    /// The value of the object `id`, if the device has it and it is UTF-8.
    #[must_use]
    pub fn text(self, id: u8) -> Option<&'a str> {
        let (_, value) = self.objects().find(|object| object.0 == id)?;
        core::str::from_utf8(value).ok()
    }

    /// Object 0.
    #[must_use]
    pub fn vendor_name(self) -> Option<&'a str> {
        self.text(0)
    }

    /// Object 1.
    #[must_use]
    pub fn product_code(self) -> Option<&'a str> {
        self.text(1)
    }

    /// Object 2.
    #[must_use]
    pub fn revision(self) -> Option<&'a str> {
        self.text(2)
    }
}

/// One reply to function 2B/0E.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IdentificationPage<'a> {
    /// The highest level that the device has, plus 0x80 if it gives single objects.
    pub conformity: u8,
    /// The object to ask for next, if more follow.
    pub next: Option<u8>,
    /// The objects in this reply.
    pub objects: Identification<'a>,
}

impl<'a> IdentificationPage<'a> {
    /// Reads what follows the function code. `None` if it is of another type, or ends in the
    /// middle of an object.
    pub fn parse(data: &'a [u8]) -> Option<Self> {
        let (&[0x0E, _, conformity, more, next, count], bytes) = data.split_first_chunk()? else {
            return None;
        };
        let objects = Identification::new(bytes).objects().take(count.into());
        let (found, len) = objects.fold((0, 0), |(found, len), (_, value)| {
            (found + 1, len + 2 + value.len())
        });
        (found == count || len == bytes.len()).then(|| Self {
            conformity,
            next: (more != 0).then_some(next),
            objects: Identification::new(&bytes[..len]),
        })
    }
}

/// What follows the function code in a reply to function 2B/0E with `code`: as many of `objects` as
/// fit, and the id of the next. A value that no reply can hold is cut short.
pub fn identification_data<'b, 'o>(
    code: u8,
    conformity: u8,
    objects: impl IntoIterator<Item = (u8, &'o [u8])>,
    buffer: &'b mut [u8; MAX_PDU],
) -> &'b [u8] {
    const ROOM: usize = MAX_PDU - 1;
    let (mut len, mut count, mut next) = (HEAD, 0, [0, 0]);
    for (id, value) in objects {
        let value = value.get(..ROOM - HEAD - 2).unwrap_or(value);
        let end = len + 2 + value.len();
        if end > ROOM {
            next = [0xFF, id];
            break;
        }
        (buffer[len], buffer[len + 1]) = (id, value.len() as u8);
        buffer[len + 2..end].copy_from_slice(value);
        (len, count) = (end, count + 1);
    }
    buffer[..HEAD].copy_from_slice(&[0x0E, code, conformity, next[0], next[1], count]);
    &buffer[..len]
}

/// The reply to function 11: an id, a run indicator, and whatever the vendor adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct ServerId<'a> {
    bytes: &'a [u8],
}

impl<'a> ServerId<'a> {
    pub(crate) const fn new(bytes: &'a [u8]) -> Self {
        Self { bytes }
    }

    /// All that follows the byte count.
    #[must_use]
    pub const fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// The id, whether the device is running, and the rest. Only the device's manual gives
    /// `id_len`. `None` if no run indicator, 00 or FF, follows an id of that length.
    #[must_use]
    pub fn split(self, id_len: usize) -> Option<(&'a [u8], bool, &'a [u8])> {
        match self.bytes.split_at_checked(id_len)? {
            (id, [run @ (0x00 | 0xFF), rest @ ..]) => Some((id, *run != 0, rest)),
            _ => None,
        }
    }
}
