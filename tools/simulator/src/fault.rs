use std::collections::VecDeque;
use std::time::Duration;

/// Something that goes wrong with one request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The request is carried out, and the reply comes this much later.
    Delay(Duration),
    /// The request never reaches the device.
    DropRequest,
    /// The request is carried out, and the reply is lost.
    DropReply,
    /// The request is carried out, and the reply is damaged: its CRC or LRC, or on TCP its function.
    Corrupt,
    /// The request comes back before the reply, as from an RS-485 adapter that hears itself.
    Echo,
    /// The device answers with this exception code and does nothing.
    Exception(u8),
    /// On Modbus TCP, the reply's header announces too many bytes, as under `long_mbap_length`.
    LongLength,
}

/// The faults that are to come.
#[derive(Default)]
pub(crate) struct Faults {
    once: VecDeque<Fault>,
    repeating: Vec<Repeating>,
}

struct Repeating {
    fault: Fault,
    period: u32,
    seen: u32,
}

impl Faults {
    pub fn push(&mut self, fault: Fault) {
        self.once.push_back(fault);
    }

    pub fn repeat(&mut self, period: u32, fault: Fault) {
        if period > 0 {
            let seen = 0;
            self.repeating.push(Repeating {
                fault,
                period,
                seen,
            });
        }
    }

    /// Those that strike the next request.
    pub fn take(&mut self) -> Vec<Fault> {
        let due = self.repeating.iter_mut().filter_map(|repeating| {
            repeating.seen = (repeating.seen + 1) % repeating.period;
            (repeating.seen == 0).then_some(repeating.fault)
        });
        self.once.pop_front().into_iter().chain(due).collect()
    }
}
