//! The data of one reply to a read.

use crate::plan::Span;
use crate::spec::{Element, Lookup};
use crate::value::Stored;

/// The data of one checked reply.
#[derive(Clone, Copy, Debug)]
pub struct Reply<'a> {
    pub span: Span,
    pub data: &'a [u8],
}

impl<'a> Reply<'a> {
    /// The bytes of some registers, or one byte for one bit. The request was planned to cover them.
    #[inline(always)]
    pub fn bytes(&self, span: Span) -> &'a [u8] {
        let offset = usize::from(span.first.wrapping_sub(self.span.first));
        if span.table.holds_bits() {
            return if self.data[offset / 8] >> (offset % 8) & 1 == 1 {
                &[1]
            } else {
                &[0]
            };
        }
        &self.data[2 * offset..][..2 * span.count() as usize]
    }

    /// An element in consecutive registers, with no scale register.
    #[inline(always)]
    pub fn plain(&self, element: &Element) -> Stored<'a> {
        element.point.stored(self.bytes(element.span()))
    }
}

/// For elements in consecutive registers.
impl Lookup for Reply<'_> {
    #[inline(always)]
    fn stored(&mut self, element: &Element, _: Option<Span>) -> Stored<'_> {
        match element.scale_register() {
            Some(scale) => element
                .point
                .stored_at_scale(self.bytes(element.span()), self.bytes(scale.span())),
            None => self.plain(element),
        }
    }
}
