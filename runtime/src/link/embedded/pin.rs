//! The pin that makes an RS-485 transceiver drive the line.

use core::convert::Infallible;

use embedded_hal::digital::{ErrorType, OutputPin};

use crate::failure::{Cause, IoError};

/// Stands for the direction pin of a transceiver that needs none.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct NoPin;

impl ErrorType for NoPin {
    type Error = Infallible;
}

impl OutputPin for NoPin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

/// Holds the direction pin high, and lets go of the line however the sending ends.
pub struct Driving<'a, P: OutputPin>(Option<&'a mut P>);

impl<'a, P: OutputPin> Driving<'a, P> {
    const FAILED: IoError = IoError(Cause::DirectionPin);

    pub fn begin(pin: &'a mut P) -> Result<Self, IoError> {
        let raised = pin.set_high();
        let driving = Self(Some(pin));
        raised.map(|()| driving).map_err(|_| Self::FAILED)
    }

    pub fn end(&mut self) -> Result<usize, IoError> {
        let lowered = self.0.take().map_or(Ok(()), P::set_low);
        lowered.map(|()| 0).map_err(|_| Self::FAILED)
    }
}

impl<P: OutputPin> Drop for Driving<'_, P> {
    fn drop(&mut self) {
        _ = self.end();
    }
}
