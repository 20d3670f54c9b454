//! `modbind decode`.

mod account;
mod contents;
mod envelope;
mod listing;
mod pasted;
mod reply;
mod request;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use modbind_model::model::Device;
use modbind_runtime::Framing;

use crate::descriptions::DeviceArgs;
use crate::failure::{Exit, Failure};
use account::Account;
use envelope::Frame;
use request::Asked;

const EXAMPLE: &str = r#"Example:
  modbind decode heater.yaml "01 04 00 00 00 01 31 CA" "01 04 02 00 D7 F9 6E""#;

/// Explain a request and its reply in a description's names and units
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Args {
    #[command(flatten)]
    device: DeviceArgs,

    /// The whole request: "01 03 ...", 0103..., "0x01, 0x03, ...", "01H 03H ..." or :0103...
    #[arg(value_name = "REQUEST_HEX")]
    request: String,

    /// The whole reply
    #[arg(value_name = "REPLY_HEX")]
    reply: Option<String>,

    /// The rest of a request that was pasted without quotes.
    #[arg(hide = true)]
    rest: Vec<String>,

    /// How the frames are built [default: what fits the request]
    #[arg(long, value_parser = framing())]
    framing: Option<Framing>,
}

fn framing() -> impl TypedValueParser<Value = Framing> {
    PossibleValuesParser::new(["rtu", "tcp", "ascii"]).map(|name| match name.as_str() {
        "rtu" => Framing::RtuOverTcp,
        "tcp" => Framing::Tcp,
        _ => Framing::AsciiOverTcp,
    })
}

pub fn run(args: Args) -> Result<(), Failure> {
    let device = args.device.load()?;
    let is_ascii = pasted::is_ascii(&args.request).then_some(Framing::AsciiOverTcp);
    let framing = args.framing.or(is_ascii);
    let (request, reply) = args.frames(framing)?;
    let accounts = explain(&device, &request, reply.as_deref(), framing);
    let mut sides = ["request", "reply"].into_iter().zip(&accounts);
    let printed = sides.try_for_each(|(side, account)| account.print(side));
    if accounts.iter().any(|account| !account.faults.is_empty()) {
        return Err(Failure::silent(Exit::Refused));
    }
    printed
}

impl Args {
    /// The request, and the reply if there is one.
    fn frames(&self, framing: Option<Framing>) -> Result<(Vec<u8>, Option<Vec<u8>>), Failure> {
        /// A unit id, a function and a CRC.
        const SHORTEST_FRAME: usize = 4;
        let bytes = |side: &str, text: &str| {
            let bytes = pasted::bytes(text, framing.is_some_and(Framing::is_ascii));
            bytes.map_err(|error| Failure::refused(format!("{side}: {error}")))
        };
        let request = bytes("request", &self.request)?;
        if self.rest.is_empty() {
            let reply = self.reply.as_ref().map(|text| bytes("reply", text));
            return Ok((request, reply.transpose()?));
        }
        let mut pieces = vec![request];
        for piece in self.reply.iter().chain(&self.rest) {
            pieces.push(bytes("request", piece)?);
        }
        if pieces.iter().any(|piece| piece.len() >= SHORTEST_FRAME) {
            return Err(Failure::usage(
                "expected a request and at most one reply, each in quotes",
            ));
        }
        Ok((pieces.concat(), None))
    }
}

/// An account of the request, and one of the reply if there is one.
fn explain(
    device: &Device,
    request: &[u8],
    reply: Option<&[u8]>,
    framing: Option<Framing>,
) -> Vec<Account> {
    let link = &device.link.settings;
    let is_whole = |pdu: &[u8]| Asked::parse(device, pdu).is_whole();
    let request = match framing {
        Some(framing) => Frame::open(framing, request, false, is_whole),
        None => Frame::detect(request, is_whole),
    };
    let asked = Asked::parse(device, &request.pdu);
    let mut accounts = vec![request.around(asked.account(device), true)];
    if let Some(reply) = reply {
        let is_whole = |pdu: &[u8]| reply::is_whole(&asked, pdu);
        let reply = Frame::open(request.framing, reply, link.long_mbap_length, is_whole);
        let mut account = reply::account(device, &asked, &reply.pdu);
        if let Some(why) = reply.mismatch(&request, link, asked.new_unit(device)) {
            account = account.with_mismatch(why);
        }
        accounts.push(reply.around(account, false));
    }
    accounts
}

#[cfg(test)]
mod tests {
    use modbind_model::load::load_text;
    use modbind_model::wire::{rtu_frame, tcp_frame};
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

    use super::*;

    /// Mostly bytes that mean something to the heater, so that the deep paths are reached.
    fn pdu() -> impl Strategy<Value = Vec<u8>> {
        let function = select(vec![
            1, 2, 3, 4, 5, 6, 0x0F, 0x10, 0x11, 0x16, 0x17, 0x2B, 0x41, 0x42, 0x44, 0x83, 0,
        ]);
        let byte = prop_oneof![
            0..5_u8,
            select(vec![0, 0x0E, 0x10, 0x20, 0x23, 0xFF]),
            any::<u8>()
        ];
        let data = prop_oneof![
            vec(byte.clone(), 4),
            vec(byte, 0..14),
            vec(0..3_u8, 240..252)
        ];
        (function, data, any::<bool>()).prop_map(|(function, data, counted)| {
            let mut pdu = [&[function], &data[..]].concat();
            if counted && let Some(len) = pdu.len().checked_sub(6) {
                (pdu[3], pdu[4], pdu[5]) = (0, len as u8 / 2, len as u8);
            }
            pdu
        })
    }

    fn frame() -> impl Strategy<Value = Vec<u8>> {
        prop_oneof![
            4 => pdu().prop_map(|pdu| rtu_frame(1, &pdu)),
            2 => pdu().prop_map(|pdu| tcp_frame(1, 1, &pdu)),
            1 => vec(any::<u8>(), 0..10),
            1 => vec(any::<u8>(), 250..300),
        ]
    }

    #[test]
    fn any_bytes_get_an_account_and_no_damaged_rtu_frame_passes() {
        let report = load_text(
            "heater.yaml",
            include_str!("../../../tests/cli/heater.yaml"),
        );
        let device = &report.description.unwrap().devices[0];
        let config = Config {
            cases: 1500,
            failure_persistence: None,
            ..Config::default()
        };
        let seeded = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
        let cases = (frame(), frame(), any::<prop::sample::Index>());
        let result =
            TestRunner::new_with_rng(config, seeded).run(&cases, |(request, reply, bit)| {
                for framing in [
                    None,
                    Some(Framing::RtuOverTcp),
                    Some(Framing::Tcp),
                    Some(Framing::AsciiOverTcp),
                ] {
                    let accounts = explain(device, &request, Some(&reply), framing);
                    prop_assert!(accounts.iter().all(|account| !account.headline.is_empty()));
                }
                let faults = |frame| {
                    explain(device, frame, None, Some(Framing::RtuOverTcp))[0]
                        .faults
                        .len()
                };
                if faults(&request) == 0 {
                    let (mut damaged, bit) = (request.clone(), bit.index(8 * request.len()));
                    damaged[bit / 8] ^= 1 << (bit % 8);
                    let accounts = explain(device, &damaged, None, Some(Framing::RtuOverTcp));
                    prop_assert!(!accounts[0].faults.is_empty());
                }
                Ok(())
            });
        result.unwrap();
    }
}
