//! Arrays and repeating blocks.

use modbind_runtime::{ErrorKind, Outcome};
use modbind_tests::every_key::basic::*;

use crate::script::{accepted, fail, run};

fn curve() -> [Curve; 10] {
    std::array::from_fn(|position| Curve::new(position as u16).unwrap())
}

const FIRST_EIGHT: &str = "10 0050 0008 10 0000 0001 0002 0003 0004 0005 0006 0007";
const LAST_TWO: &str = "10 0058 0002 04 0008 0009";

#[test]
fn an_element_is_numbered_from_first() {
    run(
        &[accepted("05 0008 FF00"), accepted("05 0011 0000")],
        |device| {
            assert_eq!(device.relay().indices(), 1..=10);
            device.relay().at(1).write(true)?;
            device.relay().at(10).write(false)
        },
    );
}

#[test]
fn an_index_that_does_not_exist_sends_nothing() {
    for index in [0, 11, u16::MAX] {
        let error = fail(&[], |device| device.relay().at(index).write(true));
        assert!(
            matches!(
                error.kind(),
                ErrorKind::NoSuchIndex {
                    first: 1,
                    last: 10,
                    ..
                }
            ),
            "{error}"
        );
    }
    assert_eq!(
        fail(&[], |device| device.channel(3).step(0).time().read())
            .subject()
            .to_string(),
        "channel[3].step[0].time"
    );
    assert_eq!(
        fail(&[], |device| device.channel(0).values().read()).outcome(),
        Outcome::NotSent
    );
    assert_eq!(
        fail(&[], |device| device.curve().write_from(10, &curve()[..2])).outcome(),
        Outcome::NotSent
    );
    assert_eq!(
        fail(&[], |device| device.curve().write_from(u16::MAX, &curve())).outcome(),
        Outcome::NotSent
    );
}

#[test]
fn a_whole_array_is_read_at_once() {
    let relays = run(&[("01 0008 000A", "01 02 05 02")], |device| {
        device.relay().read()
    });
    assert_eq!(relays.map(u8::from), [1, 0, 1, 0, 0, 0, 0, 0, 0, 1]);
    let temperatures = run(&[("04 0000 0002", "04 04 00D7 8000")], |device| {
        device.temperature().read()
    });
    assert_eq!(temperatures, [Celsius::new(21.5).ok(), None]);
}

#[test]
fn a_long_write_is_split_at_the_device_s_limit() {
    run(&[accepted(FIRST_EIGHT), accepted(LAST_TWO)], |device| {
        device.curve().write(curve())
    });
    let exchanges = [
        accepted("0F 0008 0008 01 05"),
        accepted("0F 0010 0002 01 02"),
    ];
    run(&exchanges, |device| {
        device
            .relay()
            .write([1, 0, 1, 0, 0, 0, 0, 0, 0, 1].map(|bit| bit == 1))
    });
}

#[test]
fn a_split_write_that_stops_says_so() {
    assert_eq!(
        fail(&[(FIRST_EIGHT, "90 06")], |device| device
            .curve()
            .write(curve()))
        .outcome(),
        Outcome::Refused
    );
    let exchanges = [accepted(FIRST_EIGHT), (LAST_TWO, "90 06")];
    assert_eq!(
        fail(&exchanges, |device| device.curve().write(curve())).outcome(),
        Outcome::Partial
    );
}

#[test]
fn every_value_is_checked_before_the_first_is_sent() {
    let error = fail(&[("03 0059 0001", "03 02 0065")], |device| {
        let mut values = curve();
        values[9] = device.curve().at(10).read()?;
        device.curve().write(values)
    });
    assert_eq!(error.outcome(), Outcome::NotSent);
}

#[test]
fn the_addresses_between_elements_are_left_alone() {
    let exchanges = [
        ("03 0060 0001", "03 02 0001"),
        ("03 0064 0001", "03 02 0002"),
        accepted("06 0060 0001"),
        accepted("06 0064 0002"),
    ];
    run(&exchanges, |device| {
        device.spaced().write(device.spaced().read()?)
    });
}

#[test]
fn nested_blocks_add_their_strides() {
    run(&[accepted("06 0110 FFFD")], |device| {
        device.channel(2).gain().write(Gain::new(-1.5)?)
    });
    run(&[accepted("06 0117 003C")], |device| {
        device
            .channel(2)
            .step(1)
            .time()
            .at(1)
            .write(ChannelStepTime::new(60)?)
    });
}

#[test]
fn a_scale_register_is_that_of_the_same_repeat() {
    let exchanges = [("03 0111 0005", "03 0A FFFF 0000 0000 0000 0019")];
    assert_eq!(
        run(&exchanges, |device| device
            .channel(2)
            .step(1)
            .output()
            .read())
        .value(),
        2.5
    );
}

#[test]
fn one_repeat_is_read_into_a_struct() {
    let exchanges = [(
        "03 0110 0008",
        "03 10 0003 0001 0004 0005 0006 0007 0008 0009",
    )];
    let channel = run(&exchanges, |device| device.channel(2).values().read());
    assert_eq!(
        (
            channel.gain.value(),
            channel.step[1].output.value(),
            channel.step[1].time[1].value()
        ),
        (1.5, 70.0, 9)
    );
}
