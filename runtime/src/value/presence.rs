//! Points that a device may lack.

/// An optional point in a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Presence<V> {
    /// The device has the point.
    Present(V),
    /// The device answered that it has no such address.
    Absent,
}

impl<V> Presence<V> {
    /// The value, if the device has the point.
    pub fn present(self) -> Option<V> {
        match self {
            Self::Present(value) => Some(value),
            Self::Absent => None,
        }
    }
}

crate::__defmt_by_debug!([V: core::fmt::Debug] Presence<V>);
