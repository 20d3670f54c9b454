//! Calls that gave a wrong result in the first release.

use modbind_runtime::{ErrorKind, Outcome};
use modbind_tests::every_key::basic::*;
use modbind_tests::later_keys::small::LaterKeysSmall;
use serde_json::{from_value, to_value};

use crate::script::{fail, on_bus};

#[test]
fn a_reply_whose_fixed_operand_differs_is_an_error() {
    let script = [("44 02 0003", "44 07 003C 0000 D700")];
    let error = fail(&script, |device| device.read_log(Index::new(3)?));
    assert_ne!(error.outcome(), Outcome::NotSent);
}

#[test]
fn an_absurd_scale_register_is_an_error_and_no_zero() {
    let script = [("03 0101 0002", "03 04 8000 04D2")];
    let error = fail(&script, |device| device.channel(1).step(0).output().read());
    assert!(matches!(error.kind(), ErrorKind::Value(_)), "{error}");
}

#[test]
fn undescribed_bits_come_back_from_serde() {
    let json = to_value(Faults::from_raw(0x0801)).unwrap();
    assert_eq!(from_value::<Faults>(json).unwrap().raw(), 0x0801);

    use modbind_tests::later_keys::Valve;
    let json = to_value(Valve::from_raw(0x8107)).unwrap();
    assert_eq!(from_value::<Valve>(json).unwrap().raw(), 0x8107);
}

#[test]
fn modify_refuses_a_point_that_reading_clears() {
    let result = on_bus(&[], |bus| {
        let latched = LaterKeysSmall::new(bus, 1);
        latched.events().modify(|events| events.with_door(false))
    });
    assert_eq!(result.unwrap_err().outcome(), Outcome::NotSent);
}
