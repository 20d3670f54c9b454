//! Values and requests for a device that is known only by its model.
