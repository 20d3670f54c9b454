//! A value from its bytes and those of its scale register.

use super::Slot;
use crate::model::{Datum, Element};

impl<'d> Element<'d> {
    /// The slot under the bytes of its scale register, and its value in `bytes`.
    pub fn decode(&self, bytes: &[u8], scale: Option<&[u8]>) -> (Slot<'d>, Result<Datum, String>) {
        let slot = Slot::point(self.point);
        let register = self.scale_register().zip(scale);
        match register.map(|(register, scale)| Slot::point(register.point).decode(scale)) {
            Some(Ok(Datum::Integer(raw))) => {
                let slot = slot.with_scale_register(raw);
                (slot, slot.decode(bytes))
            }
            Some(Ok(_)) => (slot, Ok(Datum::Missing)),
            Some(Err(why)) if !slot.is_missing(bytes) => {
                (slot, Err(format!("its scale register: {why}")))
            }
            _ => (slot, slot.decode(bytes)),
        }
    }
}
