/// What became of some bytes on the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Traffic {
    /// A whole request.
    Sent,
    /// A whole reply to it.
    Received,
    /// Anything else that came: noise, an echo, a damaged frame, a late reply.
    Discarded,
}
