//! Over a million transactions on a bad line.

use modbind_runtime::{Framing, LinkSettings, Outcome};

use crate::rig::*;
use crate::world::{Answer, ms};

const TIMEOUT: u64 = 200;
const SETTLE: u64 = 200;

/// Xorshift, so that a seed means the same run for ever.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 16) as usize % limit
    }

    fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    fn noise(&mut self) -> Vec<u8> {
        (0..=self.below(6))
            .map(|_| [0x00, 0xFF, self.below(256) as u8][self.below(3)])
            .collect()
    }

    /// TCP delivers late and in pieces, or closes, but never damages.
    fn spoil(&mut self, framing: Framing, mut reply: Vec<u8>) -> Answer {
        let serial = framing != Framing::Tcp;
        if serial && self.percent(5) {
            let at = self.below(reply.len());
            reply[at] ^= 1 << self.below(8);
        }
        if serial && self.percent(5) {
            reply.extend(self.noise());
        }
        if serial && self.percent(5) {
            reply = [self.noise(), reply].concat();
        }
        let last_moment = (TIMEOUT + SETTLE - 16) as usize;
        let delay = if self.percent(8) {
            self.below(last_moment)
        } else {
            self.below(10)
        } as u64;
        let rest = reply.split_off(1 + self.below(reply.len() - 1));
        match self.below(100) {
            0..3 => vec![],
            3..5 if serial => vec![(ms(delay), reply)],
            3..5 => vec![(ms(delay), reply), (ms(delay), Vec::new())],
            5..25 => vec![
                (ms(delay), reply),
                (ms(delay + if serial { 16 } else { 0 }), rest),
            ],
            _ => vec![(ms(delay), [reply, rest].concat())],
        }
    }
}

fn soak(driver: Driver, framing: Framing, seed: u64, transactions: usize) {
    soak_with(LinkSettings::DEFAULT, driver, framing, seed, transactions);
}

/// The devices have the quirks that `settings` allow for.
fn soak_with(
    settings: LinkSettings,
    driver: Driver,
    framing: Framing,
    seed: u64,
    transactions: usize,
) {
    let rig = Rig::new(driver, framing, false);
    let (mut faults, mut random) = (Random(seed), Random(!seed));
    rig.state().device = Some(Box::new(move |request| {
        let mut body = body_of(framing, &honest_reply(framing, request));
        if settings.any_unit_id {
            body[0] = faults.below(4) as u8;
        }
        let mut reply = reply_to(framing, request, &body);
        if settings.any_transaction_id {
            reply[1] = reply[1].wrapping_add(faults.below(3) as u8);
        }
        if settings.long_mbap_length {
            reply[5] += 6;
        }
        faults.spoil(framing, reply)
    }));
    let settings = settings.with_timeout(ms(TIMEOUT));
    let mut successes = 0;
    for transaction in 0..transactions {
        // Neighbouring calls differ in their address alone, so each one's reply would fit the next.
        let (id, address) = (1 + random.below(3) as u8, transaction as u8);
        let target = target(id, settings.with_retries(random.below(3) as u8));
        let writes = random.percent(30);
        let request = if writes {
            write(address.into(), 1)
        } else {
            read(address.into(), 1)
        };
        let reply = rig.call_on(target, request);
        let sent = rig.state().sent.drain(..).count();
        if writes {
            let not_sent = reply
                .as_ref()
                .is_err_and(|failure| failure.outcome == Outcome::NotSent);
            assert_eq!(
                sent,
                usize::from(!not_sent),
                "write {transaction}: {reply:?}"
            );
        } else if let Ok(value) = &reply {
            assert_eq!(value, &[id, address], "read {transaction}");
        }
        successes += usize::from(reply.is_ok());
    }
    let share = successes * 100 / transactions;
    assert!((85..99).contains(&share), "{share}% succeeded");
}

#[test]
fn no_wrong_value_and_no_repeated_write_on_the_blocking_bus() {
    soak(Driver::Blocking, rtu(), 1, 400_000);
    soak(Driver::Blocking, Framing::Tcp, 2, 100_000);
}

#[test]
fn no_wrong_value_and_no_repeated_write_on_the_tokio_bus() {
    soak(Driver::Tokio, rtu(), 3, 200_000);
    soak(Driver::Tokio, Framing::Tcp, 4, 100_000);
}

#[test]
fn no_wrong_value_and_no_repeated_write_on_a_uart() {
    soak(Driver::Embedded, rtu(), 5, 100_000);
    soak(Driver::EmbeddedAsync, rtu(), 6, 100_000);
}

#[test]
fn no_wrong_value_and_no_repeated_write_in_ascii() {
    soak(Driver::Blocking, ascii(), 7, 20_000);
    soak(Driver::Tokio, Framing::AsciiOverTcp, 8, 20_000);
    soak(Driver::Embedded, ascii(), 9, 10_000);
    soak(Driver::EmbeddedAsync, ascii(), 10, 10_000);
}

#[test]
fn no_wrong_value_and_no_repeated_write_with_quirks() {
    let any_unit = LinkSettings::DEFAULT.with_any_unit_id(true);
    let any_transaction = LinkSettings::DEFAULT.with_any_transaction_id(true);
    let all = any_unit
        .with_any_transaction_id(true)
        .with_long_mbap_length(true);
    for (seed, driver) in [(11, Driver::Blocking), (12, Driver::Tokio)] {
        for settings in [any_unit, any_transaction, all] {
            soak_with(settings, driver, Framing::Tcp, seed, 10_000);
        }
        soak_with(any_unit, driver, rtu(), seed, 10_000);
        soak_with(any_unit, driver, ascii(), seed, 10_000);
    }
    soak_with(any_unit, Driver::Embedded, rtu(), 13, 10_000);
}
