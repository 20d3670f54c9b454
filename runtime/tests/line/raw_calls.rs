//! The rarer functions. The bytes are the standard's examples.

use modbind_runtime::{
    AsyncBus, Bus, ErrorKind, Framing, IdentificationLevel, LinkSettings, Outcome, Raw, ReplyShape,
};

use crate::fakes::Fake;
use crate::rig::*;
use crate::world::World;

const SETTINGS: LinkSettings = LinkSettings::DEFAULT.with_retries(1);

/// Runs a test in each framing, on the blocking and the async bus. `done` ends a call.
macro_rules! on_each_bus {
    (|$world:ident, $raw:ident, $done:ident| $test:block) => {
        for framing in [rtu(), Framing::Tcp, ascii()] {
            let $world = World::new(framing);
            let $raw = Raw::new(&Bus::custom($world.clone()), 1, SETTINGS);
            {
                use std::convert::identity as $done;
                $test
            }
            let $world = World::new(framing);
            let $raw = Raw::new(&AsyncBus::custom(Fake::new(&$world)), 1, SETTINGS);
            {
                use crate::world::finish as $done;
                $test
            }
        }
    };
}

fn sent(world: &World) -> Vec<Vec<u8>> {
    world
        .requests()
        .iter()
        .map(|request| body_of(world.framing, request))
        .collect()
}

const VENDOR_AND_PRODUCT: &str = "00 03 41 43 4D 01 02 58 31";

#[test]
fn identification_follows_more_follows_to_the_last_object() {
    // A device counts either the objects of one reply, or those of all.
    for counts in [["02", "01"], ["03", "03"]] {
        on_each_bus!(|world, raw, done| {
            world.answer_with(&[
                &format!("01 2B 0E 01 01 FF 02 {} {VENDOR_AND_PRODUCT}", counts[0]),
                &format!("01 2B 0E 01 01 00 00 {} 02 05 56 32 2E 31 31", counts[1]),
            ]);
            let mut buffer = [0; 16];
            let found = done(raw.identify(IdentificationLevel::Basic, &mut buffer)).unwrap();
            let texts = [
                found.vendor_name(),
                found.product_code(),
                found.revision(),
                found.text(3),
            ];
            assert_eq!(texts, [Some("ACM"), Some("X1"), Some("V2.11"), None]);
            assert_eq!(sent(&world), ["01 2B 0E 01 00", "01 2B 0E 01 02"].map(hex));
        });
    }
}

#[test]
fn the_longest_and_the_shortest_object_are_read() {
    on_each_bus!(|world, raw, done| {
        world.answer_with(&[
            &format!("01 2B 0E 03 83 FF 81 01 80 F4 {}", "FE ".repeat(244)),
            "01 2B 0E 03 83 00 00 01 81 00",
        ]);
        let mut buffer = [0; 300];
        let found = done(raw.identify(IdentificationLevel::Extended, &mut buffer)).unwrap();
        assert_eq!(
            Vec::from_iter(found.objects()),
            [(0x80, &[0xFE; 244][..]), (0x81, &[])]
        );
    });
}

#[test]
fn an_identification_that_is_cut_short_endless_or_too_long_is_an_error() {
    for (reply, text) in [
        (
            "01 2B 0E 01 01 00 00 01 00 03 41",
            "a malformed identification",
        ),
        (
            "01 2B 0E 01 01 FF 00 01 00 01 41",
            "a malformed identification",
        ),
        (
            "01 2B 0E 01 01 00 00 01 00 03 41 43 4D",
            "the buffer is shorter than the reply",
        ),
        ("01 AB 01", "exception 01"),
    ] {
        on_each_bus!(|world, raw, done| {
            world.answer_with(&[reply]);
            let error = done(raw.identify(IdentificationLevel::Basic, &mut [0; 4])).unwrap_err();
            assert!(error.kind().to_string().starts_with(text), "{error}");
            assert_eq!(world.requests().len(), 1);
        });
    }
}

#[test]
fn a_server_id_is_split_at_the_length_that_the_manual_gives() {
    on_each_bus!(|world, raw, done| {
        world.answer_with(&["01 11 04 12 34 FF 07"]);
        let mut buffer = [0; 8];
        let id = done(raw.report_server_id(&mut buffer)).unwrap();
        assert_eq!(id.bytes(), hex("12 34 FF 07"));
        assert_eq!(
            [1, 2, 4].map(|len| id.split(len)),
            [None, Some((&[0x12, 0x34][..], true, &[7][..])), None]
        );
        assert_eq!(sent(&world), [hex("01 11")]);
    });
}

#[test]
fn a_mask_write_is_sent_once_and_must_be_repeated_exactly() {
    let request = "01 16 00 04 00 F2 00 25";
    on_each_bus!(|world, raw, done| {
        world.answer_with(&[request, "01 16 00 04 00 F2 00 24"]);
        done(raw.mask_write(4, 0x00F2, 0x0025)).unwrap();
        let error = done(raw.mask_write(4, 0x00F2, 0x0025)).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::Mismatch { .. }));
        assert_eq!(sent(&world), [request; 2].map(hex));
    });
}

#[test]
fn a_read_with_a_write_is_sent_once() {
    let request = "01 17 00 03 00 06 00 0E 00 03 06 00 FF 00 FF 00 FF";
    on_each_bus!(|world, raw, done| {
        world.answer_with(&["01 17 0C 00 FE 0A CD 00 01 00 03 00 0D 00 FF"]);
        let mut values = [0; 6];
        done(raw.read_write_registers(3, &mut values, 14, &[0xFF; 3])).unwrap();
        assert_eq!(values, [0xFE, 0x0ACD, 1, 3, 0x0D, 0xFF]);
        let unanswered = done(raw.read_write_registers(3, &mut values, 14, &[0xFF; 3]));
        assert_eq!(unanswered.unwrap_err().outcome(), Outcome::Unknown);
        let too_long = done(raw.read_write_registers(3, &mut values, 14, &[0; 122]));
        assert_eq!(too_long.unwrap_err().outcome(), Outcome::NotSent);
        assert_eq!(sent(&world), [request; 2].map(hex));
    });
}

#[test]
fn a_call_can_have_a_reply_of_open_length() {
    on_each_bus!(|world, raw, done| {
        world.answer_with(&["01 44 48 69 21"]);
        let mut buffer = [0; 252];
        assert_eq!(
            done(raw.call(0x44, &[1], ReplyShape::Open, &mut buffer)).unwrap(),
            b"Hi!"
        );
    });
}
