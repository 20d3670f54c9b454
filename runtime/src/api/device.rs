//! What all generated devices share.

use super::{Client, Group, ReadableMembers};
use crate::link::LinkSettings;

/// A generated device, for code that works on any of them.
pub trait Device {
    /// Its bus: a [`Bus`](crate::Bus) or an [`AsyncBus`](crate::AsyncBus).
    type Bus;

    /// [`Unicast`](crate::Unicast) or [`Broadcast`](crate::Broadcast).
    type Target;

    /// Stands for all its points in [`every_point`](Self::every_point).
    type Points: ReadableMembers;

    /// Its name in its description.
    const NAME: &'static str;

    /// Which of its description's variants it is.
    const VARIANT: Option<&'static str>;

    /// The line settings and timing with which it leaves the factory.
    const LINK: LinkSettings;

    /// The text of its description, then those of the files that it extends.
    #[doc(hidden)]
    const SOURCES: &'static [&'static str];

    #[doc(hidden)]
    fn device_client(&self) -> &Client<Self::Bus, Self::Target>;

    /// The unit id that it is called by.
    fn target_unit_id(&self) -> u8 {
        self.device_client().route().target.unit
    }

    /// A handle to [`visit`](Group::visit) every point that can be read without clearing it, and
    /// every derived value.
    fn every_point(&self) -> Group<'_, Self::Points, Self::Bus, Self::Target> {
        self.device_client().scope().group()
    }
}
