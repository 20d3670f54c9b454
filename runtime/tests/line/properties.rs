//! Seeded properties of the parsers.

use std::cell::Cell;

use modbind_runtime::Framing;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::hostile::endure;
use crate::rig::*;
use crate::world::{Answer, ms, with_crc};

fn runner(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(485),
        failure_persistence: None,
        ..Config::default()
    })
}

/// Mostly bytes that mean something in a header.
fn byte() -> impl Strategy<Value = u8> {
    any::<u16>().prop_map(|random| match random.to_be_bytes() {
        [0..96, byte] => byte % 8,
        [96..160, byte] => [0x10, 0x41, 0x83, 0xC1, 0xFF][usize::from(byte % 5)],
        [_, byte] => byte,
    })
}

fn in_pieces(bytes: &[u8], size: usize) -> Answer {
    (1..)
        .zip(bytes.chunks(size))
        .map(|(index, piece)| (ms(index), piece.to_vec()))
        .collect()
}

#[test]
fn no_bytes_in_any_pieces_panic_hang_or_invent_a_reply() {
    let successes = Cell::new(0);
    let result = runner(1500).run(&vec(byte(), 0..300), |script| {
        for framing in [rtu(), Framing::RtuOverTcp, Framing::Tcp, ascii()] {
            successes.set(successes.get() + endure(framing, &script));
        }
        Ok(())
    });
    result.unwrap();
    assert!(
        successes.get() > 1000,
        "only {} calls got a reply",
        successes.get()
    );
}

#[test]
fn a_reply_is_found_after_any_noise_in_any_pieces() {
    let cases = (
        vec(byte(), 0..40),
        vec(any::<u16>().prop_map(u16::to_be_bytes), 1..=125),
        1..40_usize,
    );
    let result = runner(1500).run(&cases, |(noise, values, size)| {
        let values = values.as_flattened();
        let reply = with_crc(&[&[1, 3, values.len() as u8], values].concat());
        let rig = Rig::new(Driver::Blocking, rtu(), false);
        rig.answer(in_pieces(&[noise, reply].concat(), size));
        prop_assert_eq!(
            rig.call(read(0, values.len() as u16 / 2)),
            Ok(values.to_vec())
        );
        Ok(())
    });
    result.unwrap();
}

#[test]
fn no_flipped_bit_gets_through() {
    let reply = framed("01 03 08 12 34 00 00 FF FF 01 03");
    for bit in 0..reply.len() * 8 {
        let mut damaged = reply.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        on_serial(|rig| {
            rig.answer(soon(damaged.clone()));
            assert!(rig.call(read(0, 4)).is_err());
        });
    }
}
