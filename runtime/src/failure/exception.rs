use core::fmt;

/// What the standard means by an exception code.
#[must_use]
pub const fn standard_exception(code: u8) -> Option<&'static str> {
    Some(match code {
        0x01 => "illegal function",
        0x02 => "illegal data address",
        0x03 => "illegal data value",
        0x04 => "device failure",
        0x05 => "acknowledged, still in progress",
        0x06 => "device busy",
        0x07 => "negative acknowledge",
        0x08 => "memory parity error",
        0x0A => "gateway path unavailable",
        0x0B => "no response from the device behind the gateway",
        _ => return None,
    })
}

/// A device's report that it cannot do what was asked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Exception {
    code: u8,
    /// The standard's meaning is looked up only when it is asked for, which spares flash.
    own_meaning: Option<&'static str>,
}

impl Exception {
    /// Looks `code` up among a device's `own` meanings.
    #[doc(hidden)]
    #[must_use]
    pub fn new(code: u8, own: &[(u8, &'static str)]) -> Self {
        let own = own.iter().find(|entry| entry.0 == code);
        let own_meaning = own.map(|entry| entry.1);
        Self { code, own_meaning }
    }

    /// The exception code.
    #[must_use]
    pub const fn code(self) -> u8 {
        self.code
    }

    /// What the code means on this device, or else in the standard.
    #[must_use]
    pub const fn meaning(self) -> Option<&'static str> {
        match self.own_meaning {
            None => standard_exception(self.code),
            own => own,
        }
    }
}

impl fmt::Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "exception {:02X}", self.code)?;
        self.meaning().map_or(Ok(()), |text| write!(f, ": {text}"))
    }
}

impl fmt::Debug for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Exception")
            .field("code", &self.code)
            .field("meaning", &self.meaning())
            .finish()
    }
}
