use super::access::Replies;
use super::driver::Driver;
use super::point::MAX_WRITE_BYTES;
use super::{Broadcast, Client, Unicast};
use crate::error::Error;
use crate::link::{
    AsyncBus, AsyncLink, Bus, ErrorKind, Expect, Failure, Link, LinkSettings, Request,
};
use crate::plan::{Span, Table};
use crate::spec;

const UNDESCRIBED: &spec::Device = &spec::Device::new("");

/// Access by wire address and function code, for what a description leaves out.
///
/// Each call is exactly one request, and only the standard's limits are checked.
#[derive(Clone, Debug)]
pub struct Raw<B = Bus, T = Unicast> {
    client: Client<B, T>,
}

/// What follows the function code in the reply to [`Raw::call`]. A frame's end is found by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReplyShape {
    /// The request's data comes back.
    Echo,
    /// This many bytes.
    Fixed(u8),
    /// A byte count, then that many bytes.
    Counted,
    /// The device does not answer.
    None,
}

impl<B: Clone> Raw<B> {
    /// The device at `unit`.
    pub fn new(bus: &B, unit: u8, settings: LinkSettings) -> Self {
        Self {
            client: Client::new(bus, unit, UNDESCRIBED, settings),
        }
    }

    /// Every device on a serial line.
    pub fn broadcast(bus: &B, settings: LinkSettings) -> Raw<B, Broadcast> {
        Raw {
            client: Client::broadcast(bus, UNDESCRIBED, settings),
        }
    }
}

impl<B, T> Raw<B, T> {
    pub(super) const fn from_client(client: Client<B, T>) -> Self {
        Self { client }
    }

    async fn send<R>(
        &self,
        subject: &'static str,
        request: Result<Request, Failure>,
        take: impl FnOnce(&[u8]) -> Result<R, Failure>,
    ) -> Result<R, Error>
    where
        B: Driver,
    {
        self.client
            .send(move || request, take)
            .await
            .map_err(|failure| self.client.scope().error(subject, failure))
    }
}

macro_rules! calls {
    ($Bus:ident, $Link:ident, $manner:ident $(, $async:tt)?) => {
        impl<L: $Link, T> Raw<$Bus<L>, T> {
            /// Fills `values` by function 03 or 04.
            ///
            /// # Errors
            /// If the request breaks the standard's limits, the link fails or the device refuses.
            pub $($async)? fn read_registers(&self, table: Table, address: u16, values: &mut [u16]) -> Result<(), Error>
            where
                T: Replies,
            {
                let request = read(table, false, address, values.len());
                finish!($manner, self.send("raw read", request, move |data| {
                    for (value, bytes) in values.iter_mut().zip(data.as_chunks().0) {
                        *value = u16::from_be_bytes(*bytes);
                    }
                    Ok(())
                }))
            }

            /// Fills `values` by function 01 or 02.
            ///
            /// # Errors
            /// If the request breaks the standard's limits, the link fails or the device refuses.
            pub $($async)? fn read_bits(&self, table: Table, address: u16, values: &mut [bool]) -> Result<(), Error>
            where
                T: Replies,
            {
                let request = read(table, true, address, values.len());
                finish!($manner, self.send("raw read", request, move |data| {
                    for (position, value) in values.iter_mut().enumerate() {
                        *value = data[position / 8] >> (position % 8) & 1 == 1;
                    }
                    Ok(())
                }))
            }

            /// Function 06.
            ///
            /// # Errors
            /// If the link fails or the device refuses.
            pub $($async)? fn write_register(&self, address: u16, value: u16) -> Result<(), Error> {
                finish!($manner, self.send("raw write", write_registers(address, &[value], false), |_| Ok(())))
            }

            /// Function 10.
            ///
            /// # Errors
            /// If the request breaks the standard's limits, the link fails or the device refuses.
            pub $($async)? fn write_registers(&self, address: u16, values: &[u16]) -> Result<(), Error> {
                finish!($manner, self.send("raw write", write_registers(address, values, true), |_| Ok(())))
            }

            /// Function 05.
            ///
            /// # Errors
            /// If the link fails or the device refuses.
            pub $($async)? fn write_coil(&self, address: u16, value: bool) -> Result<(), Error> {
                finish!($manner, self.send("raw write", write_coils(address, &[value], false), |_| Ok(())))
            }

            /// Function 0F.
            ///
            /// # Errors
            /// If the request breaks the standard's limits, the link fails or the device refuses.
            pub $($async)? fn write_coils(&self, address: u16, values: &[bool]) -> Result<(), Error> {
                finish!($manner, self.send("raw write", write_coils(address, values, true), |_| Ok(())))
            }

            /// Sends any function, once. The result is the part of `buffer` that holds the reply's
            /// data, after any byte count; it is empty for an echo.
            ///
            /// # Errors
            /// If no frame can carry the request, the link fails, the device refuses, or `buffer`
            /// is too short. No reply has more than 252 bytes.
            pub $($async)? fn call<'b>(&self, function: u8, data: &[u8], reply: ReplyShape, buffer: &'b mut [u8]) -> Result<&'b [u8], Error> {
                let request = custom(function, data, reply, buffer.len());
                let keep = |data: &[u8]| copy_reply(data, reply, buffer);
                let len = finish!($manner, self.send("raw call", request, keep))?;
                Ok(&buffer[..len])
            }
        }
    };
}

for_both_buses!(calls);

fn span(table: Table, address: u16, count: usize) -> Result<Span, Failure> {
    let span = u16::try_from(count)
        .ok()
        .and_then(|count| Span::counted(table, address, count));
    span.ok_or(Failure::invalid(
        "a request needs at least one address, and none past 65535",
    ))
}

fn read(table: Table, bits: bool, address: u16, count: usize) -> Result<Request, Failure> {
    if table.holds_bits() != bits {
        return Err(Failure::invalid(
            "bits are read from coils and discrete inputs, registers from the other two tables",
        ));
    }
    Request::read(span(table, address, count)?)
}

/// Packs what fits. `Request::write` refuses a span for which that is not everything.
fn write(span: Span, multiple: bool, pack: impl FnOnce(&mut [u8])) -> Result<Request, Failure> {
    let mut buffer = [0; MAX_WRITE_BYTES];
    let data = &mut buffer[..MAX_WRITE_BYTES.min(span.bytes() as usize)];
    pack(data);
    Request::write(span, data, multiple)
}

fn write_registers(address: u16, values: &[u16], multiple: bool) -> Result<Request, Failure> {
    write(
        span(Table::Holding, address, values.len())?,
        multiple,
        |data| {
            for (bytes, value) in data.as_chunks_mut().0.iter_mut().zip(values) {
                *bytes = value.to_be_bytes();
            }
        },
    )
}

fn write_coils(address: u16, values: &[bool], multiple: bool) -> Result<Request, Failure> {
    write(
        span(Table::Coils, address, values.len())?,
        multiple,
        |data| {
            for (byte, bits) in data.iter_mut().zip(values.chunks(8)) {
                *byte = bits
                    .iter()
                    .rev()
                    .fold(0, |byte, &bit| byte << 1 | u8::from(bit));
            }
        },
    )
}

const SHORT_BUFFER: ErrorKind = ErrorKind::InvalidRequest("the buffer is shorter than the reply");

fn custom(function: u8, data: &[u8], reply: ReplyShape, room: usize) -> Result<Request, Failure> {
    let expect = match reply {
        ReplyShape::Echo => Expect::Echo(data.len() as u8),
        ReplyShape::Fixed(253..) => {
            return Err(Failure::invalid("a reply holds at most 252 bytes of data"));
        }
        ReplyShape::Fixed(len) if usize::from(len) > room => {
            return Err(Failure::not_sent(SHORT_BUFFER));
        }
        ReplyShape::Fixed(len) => Expect::Fixed(len),
        ReplyShape::Counted => Expect::AnyCounted,
        ReplyShape::None => Expect::Nothing,
    };
    Request::custom(function, data, expect)
}

fn copy_reply(data: &[u8], reply: ReplyShape, buffer: &mut [u8]) -> Result<usize, Failure> {
    let data = if reply == ReplyShape::Echo { &[] } else { data };
    let too_long = Failure::sent(SHORT_BUFFER);
    buffer
        .get_mut(..data.len())
        .ok_or(too_long)?
        .copy_from_slice(data);
    Ok(data.len())
}
