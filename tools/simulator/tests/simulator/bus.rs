use modbind_runtime::Framing;

use crate::support::{RTU_READ, RTU_REPLY, Rig, bytes, model};

const RTU: Framing = Framing::RtuOverTcp;
const READ_UNIT_ID: &str = "03 0010 0001";

#[test]
fn each_device_has_a_unit_id_of_its_own() {
    let rig = Rig::new();
    rig.simulator.add(model(), 7).unwrap();
    assert_eq!(rig.ask_unit(7, READ_UNIT_ID), "03 02 00 07");
    assert_eq!(
        rig.simulator.add(model(), 7).unwrap_err().to_string(),
        "unit id 7 is taken by rig"
    );
}

#[test]
fn over_tcp_the_simulator_is_a_gateway() {
    let rig = Rig::new();
    rig.simulator.add(model(), 7).unwrap();
    assert_eq!(rig.ask_unit(0, READ_UNIT_ID), "03 02 00 01");
    assert_eq!(rig.ask_unit(255, READ_UNIT_ID), "03 02 00 01");
    assert_eq!(rig.ask_unit(2, READ_UNIT_ID), "83 0B");
}

#[test]
fn on_rtu_an_absent_unit_is_silent() {
    let rig = Rig::new();
    for unit in [2, 255] {
        assert_eq!(rig.send(RTU, unit, &bytes(READ_UNIT_ID)).reply(), None);
    }
    assert!(rig.device.requests().is_empty());
}

#[test]
fn a_broadcast_reaches_every_device_and_gets_no_reply() {
    let rig = Rig::new();
    let other = rig.simulator.add(model(), 2).unwrap();
    other.set("events", 5).unwrap();
    for pdu in ["06 0000 00D7", "06 0000 FFFF", "04 0008 0001"] {
        assert_eq!(rig.send(RTU, 0, &bytes(pdu)).reply(), None);
    }
    assert_eq!(rig.device.get("setpoint").unwrap(), 21.5);
    assert_eq!(other.get("setpoint").unwrap(), 21.5);
    assert_eq!(other.get("events").unwrap(), 5);
}

#[test]
fn writing_the_unit_id_moves_the_device() {
    let rig = Rig::new();
    rig.answers("06 0010 0021", "86 03");
    rig.accepts("06 0010 0005");
    assert_eq!(rig.device.unit(), 5);
    assert_eq!(rig.ask_unit(1, READ_UNIT_ID), "83 0B");
    assert_eq!(rig.ask_unit(5, READ_UNIT_ID), "03 02 00 05");
    rig.device.set("unit_id", 6).unwrap();
    assert_eq!(rig.ask_unit(6, READ_UNIT_ID), "03 02 00 06");
}

#[test]
fn two_devices_that_end_up_with_one_id_collide() {
    let rig = Rig::new();
    rig.simulator.add(model(), 2).unwrap();
    rig.send(RTU, 0, &bytes("06 0010 0001"));
    rig.answers("03 0000 0001", "83 0B");
    let request = rig.send(RTU, 1, &bytes("03 0000 0001"));
    assert_eq!(request.reply().unwrap(), bytes("01 03 02 00 D2 38 E6"));
}

#[test]
fn a_device_keeps_its_latest_requests() {
    let rig = Rig::new();
    rig.send(RTU, 1, &bytes("03 0000 0001"));
    rig.send(RTU, 1, &bytes("45"));
    let [read, refused] = &rig.device.take_requests()[..] else {
        panic!("expected two requests");
    };
    assert_eq!(read.to_string(), format!("{RTU_READ} -> {RTU_REPLY}"));
    assert_eq!(
        (read.unit(), read.function(), read.pdu()),
        (1, 3, &[3, 0, 0, 0, 1][..])
    );
    assert_eq!((read.exception(), refused.exception()), (None, Some(1)));

    for address in 0..4100_u16 {
        let [high, low] = address.to_be_bytes();
        rig.send(RTU, 1, &[0x02, high, low, 0, 1]);
    }
    let kept = rig.device.requests();
    assert_eq!((kept.len(), kept[0].pdu()), (4096, &[2, 0, 4, 0, 1][..]));
}
