//! The description gives the request of each example, and reads its value from the reply.

use modbind_runtime::internal::{Expect, Request, frame};

use super::Checker;
use crate::diagnostic::{Draft, Place};
use crate::model::{Example, Frames, Framing, Operation};
use crate::parse::spelling::FRAMINGS;
use crate::parse::{Fields, Node};
use crate::wire::{self, hex};

/// A frame as the example gives it.
struct Printed {
    bytes: Vec<u8>,
    framing: Framing,
    has_crc: bool,
    place: Place,
}

impl Printed {
    fn read(text: &str, framing: Framing, place: Place) -> Result<Self, String> {
        let open = text.trim_end_matches(['X', 'x', ' ']);
        let blanks = text[open.len()..].replace(' ', "").len();
        let mut bytes = wire::parse_hex(if blanks == 4 { open } else { text })?;
        let (least, most) = if framing.is_rtu() { (4, 256) } else { (8, 260) };
        if blanks == 4 && framing == Framing::Tcp {
            return Err("a Modbus TCP frame has no CRC".into());
        } else if blanks == 4 {
            bytes.extend(frame::crc(&bytes));
        }
        if !(least..=most).contains(&bytes.len()) {
            return Err(format!(
                "a frame has {least} to {most} bytes, not {}",
                bytes.len()
            ));
        }
        Ok(Self {
            bytes,
            framing,
            has_crc: blanks != 4 && framing.is_rtu(),
            place,
        })
    }

    fn unit(&self) -> u8 {
        self.bytes[if self.framing.is_rtu() { 0 } else { 6 }]
    }

    fn pdu(&self) -> &[u8] {
        match self.framing {
            Framing::Tcp => &self.bytes[7..],
            _ => &self.bytes[1..self.bytes.len() - 2],
        }
    }

    /// The frame of `pdu` in the same transaction.
    fn frame(&self, unit: u8, pdu: &[u8]) -> Vec<u8> {
        match self.framing {
            Framing::Tcp => wire::tcp_frame(
                u16::from_be_bytes([self.bytes[0], self.bytes[1]]),
                unit,
                pdu,
            ),
            _ => wire::rtu_frame(unit, pdu),
        }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn reproduce(
        &self,
        fields: &Fields<'a>,
        key: &str,
        mut operation: Operation,
    ) -> Option<Example> {
        let (doc, erratum) = (fields.text("doc"), fields.text("erratum"));
        let framing = fields
            .word("framing", &FRAMINGS)
            .unwrap_or(Framing::RtuOverTcp);
        let (request_key, reply_key) = if key == "upload" {
            ("requests", "replies")
        } else {
            ("request", "reply")
        };
        let (sent, received) = (
            printed(fields, request_key, framing),
            printed(fields, reply_key, framing),
        );
        fields.sound().filter(|()| !self.rules.has_errors)?;
        let requests = self.log.accept(
            fields.at(key),
            wire::operation_requests(&self.device, &operation),
        )?;
        for (frames, name) in [(&sent, request_key), (&received, reply_key)] {
            if fields.has(name) && frames.len() != requests.len() {
                return self.report_count(fields, name, &requests);
            }
        }
        let unit = sent.first()?.unit();
        let mut frames = Vec::new();
        for (index, (request, sent)) in requests.iter().zip(&sent).enumerate() {
            self.compare("request", sent, &sent.frame(unit, request.pdu()))?;
            let reply = received.get(index);
            self.check_broadcast(request, sent, reply)?;
            if let Some(reply) = reply {
                let data = self.reply_data(request, sent, reply)?;
                self.read_values(fields, &mut operation, data, reply.place)?;
            }
            let crc_from_manual = sent.has_crc && reply.is_none_or(|reply| reply.has_crc);
            frames.push(Frames {
                request: sent.bytes.clone(),
                reply: reply.map(|reply| reply.bytes.clone()),
                crc_from_manual,
            });
        }
        Some(Example {
            doc,
            erratum,
            framing,
            unit,
            operation,
            frames,
        })
    }

    fn report_count<T>(&self, fields: &Fields<'a>, key: &str, requests: &[Request]) -> Option<T> {
        if fields.has("read") && self.has_holes {
            return None;
        }
        let mut draft = fields.error(
            key,
            format!(
                "the description needs {} requests for this example",
                requests.len()
            ),
        );
        for request in requests.iter().take(4) {
            draft = draft.note(format!(
                "it sends the function and data {}",
                hex(request.pdu())
            ));
        }
        draft.fail()
    }

    fn compare(&self, what: &str, given: &Printed, expected: &[u8]) -> Option<()> {
        if given.bytes == expected {
            return Some(());
        }
        let body = given.bytes.len() - 2;
        if given.has_crc
            && expected.len() == given.bytes.len()
            && given.bytes[..body] == expected[..body]
        {
            let draft = self.log.error(
                given.place,
                format!(
                    "the CRC of this {what} should be {}",
                    hex(&expected[body..])
                ),
            );
            return both(draft, given, expected)
                .help("if the manual is wrong, correct the frame and say so under `erratum`")
                .fail();
        }
        let draft = self.log.error(
            given.place,
            format!("the description does not reproduce this {what}"),
        );
        both(draft, given, expected).fail()
    }

    fn check_broadcast(
        &self,
        request: &Request,
        sent: &Printed,
        reply: Option<&Printed>,
    ) -> Option<()> {
        let wants_data = matches!(request.expect, Expect::Counted(_) | Expect::Fixed(1..));
        if sent.framing.is_rtu() && sent.unit() == 0 && (wants_data || reply.is_some()) {
            return self
                .log
                .error(
                    reply.unwrap_or(sent).place,
                    "unit 0 is a broadcast, which no device answers",
                )
                .fail();
        }
        Some(())
    }

    /// Checks all of a reply but its data, which it returns.
    fn reply_data<'p>(
        &self,
        request: &Request,
        sent: &Printed,
        reply: &'p Printed,
    ) -> Option<&'p [u8]> {
        let (asked, pdu) = (request.pdu(), reply.pdu());
        let (head, len) = match request.expect {
            Expect::Echo(len) => (asked[..=len.into()].to_vec(), 0),
            Expect::Counted(len) => (vec![asked[0], len], len.into()),
            Expect::Fixed(len) => (vec![asked[0]], len.into()),
            _ => {
                return self
                    .log
                    .error(reply.place, "this command has `reply: none`")
                    .fail();
            }
        };
        let data = pdu.get(head.len()..).unwrap_or_default();
        if pdu[0] == asked[0] | 0x80 {
            return self
                .log
                .error(
                    reply.place,
                    "this reply is an exception, but an example shows success",
                )
                .fail();
        } else if len > 0 && data.len() != len {
            return self
                .log
                .error(
                    reply.place,
                    format!(
                        "the reply should have {len} bytes of data, not {}",
                        data.len()
                    ),
                )
                .fail();
        }
        let unit = request
            .new_unit
            .filter(|&new| new == reply.unit())
            .unwrap_or(sent.unit());
        let mut expected = sent.frame(unit, &[&head, &data[..len]].concat());
        if reply.framing == Framing::Tcp && self.device.link.settings.long_mbap_length {
            expected[5] = expected[5].max(reply.bytes[5]);
        }
        self.compare("reply", reply, &expected).map(|()| data)
    }
}

fn printed(fields: &Fields<'_>, key: &str, framing: Framing) -> Vec<Printed> {
    let read = |node: &Node| node.read(fields.log, |text| Printed::read(text, framing, node.place));
    match fields.node(key) {
        Some(node) if matches!(key, "request" | "reply") => read(node).into_iter().collect(),
        _ => fields.items(key).iter().filter_map(read).collect(),
    }
}

fn both<'l>(draft: Draft<'l>, given: &Printed, expected: &[u8]) -> Draft<'l> {
    draft
        .note(format!("the example has       {}", hex(&given.bytes)))
        .note(format!("the description gives {}", hex(expected)))
}
