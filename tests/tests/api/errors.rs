//! What an error tells.

use modbind_runtime::{Error, Outcome};
use modbind_tests::every_key::basic::*;

use crate::script::{fail, on_bus};

#[test]
fn an_error_names_the_device_the_point_and_the_outcome() {
    let error = fail(&[("05 0009 FF00", "")], |device| {
        device.relay().at(2).write(true)
    });
    assert_eq!(
        (error.device(), error.unit_id(), error.outcome()),
        (Some("every_key"), Some(1), Outcome::Unknown)
    );
    let text = error.to_string();
    assert!(
        text.starts_with("every_key at unit 1, relay[2]: ")
            && text.ends_with("(sent, outcome unknown)"),
        "{text}"
    );
}

#[test]
fn a_vendor_s_exception_has_its_meaning_whatever_the_link_settings() {
    let error = on_bus(&[("41", "C1 0C")], |bus| {
        EveryKeyBasic::new(bus, 1)
            .with_link(Default::default())
            .save()
    })
    .unwrap_err();
    let exception = error.exception().unwrap();
    assert_eq!(
        (error.outcome(), exception.code(), exception.meaning()),
        (Outcome::Refused, 0x0C, Some("door open"))
    );
}

#[test]
fn a_refused_value_converts_to_an_error_that_was_not_sent() {
    let error = Error::from(Setpoint::new(40.0).unwrap_err());
    assert_eq!(
        error.to_string(),
        "invalid setpoint: 40 is outside 5.0 to 35.0 °C (not sent)"
    );
}
