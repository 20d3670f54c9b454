use std::time::Duration;

use modbind_runtime::{Bus, Error, ErrorKind, Framing, Outcome, Raw, Table};
use modbind_simulator::Fault;

use crate::support::{Rig, model};

const HOUR: Duration = Duration::from_secs(3600);

fn setpoint(bus: &Bus, unit: u8) -> Result<u16, Error> {
    let mut value = [0];
    Raw::new(bus, unit, model().link()).read_registers(Table::Holding, 0, &mut value)?;
    Ok(value[0])
}

#[test]
fn waiting_only_moves_the_virtual_clock() {
    let rig = Rig::new();
    let patient = Raw::new(
        &rig.simulator.bus(),
        1,
        model().link().with_timeout(2 * HOUR),
    );
    rig.simulator.inject(Fault::Delay(HOUR));
    patient.write_register(0, 215).unwrap();
    patient.write_register(0, 220).unwrap();
    let requests = rig.device.requests();
    assert_eq!((requests[1].time() - requests[0].time()).as_secs(), 3600);
    assert_eq!(rig.simulator.elapsed().as_secs(), 3600);
}

#[test]
fn every_fault_is_an_error_for_one_call_only() {
    for framing in [
        Framing::RtuOverTcp,
        Framing::Rtu(model().link().serial),
        Framing::Tcp,
    ] {
        let rig = Rig::new();
        let bus = rig.simulator.bus_with(framing);
        for (fault, outcome, carried_out) in [
            (Fault::DropRequest, Outcome::Unknown, false),
            (Fault::DropReply, Outcome::Unknown, true),
            (Fault::Corrupt, Outcome::Unknown, true),
            (
                Fault::Delay(Duration::from_millis(1500)),
                Outcome::Unknown,
                true,
            ),
            (Fault::Exception(0x06), Outcome::Refused, false),
        ] {
            rig.device.set("setpoint", 21).unwrap();
            rig.simulator.inject(fault);
            let error = Raw::new(&bus, 1, model().link())
                .write_register(0, 215)
                .unwrap_err();
            assert_eq!(error.outcome(), outcome, "{fault:?} on {framing:?}");
            let expected = if carried_out { 215 } else { 210 };
            assert_eq!(
                setpoint(&bus, 1).unwrap(),
                expected,
                "{fault:?} on {framing:?}"
            );
        }
    }
}

#[test]
fn an_echo_suits_a_bus_that_expects_one() {
    let rig = Rig::new();
    let bus = rig.simulator.bus().with_echo(true);
    rig.simulator.inject(Fault::Echo);
    assert_eq!(setpoint(&bus, 1).unwrap(), 210);
    assert!(setpoint(&bus, 1).is_err());
}

#[test]
fn faults_can_repeat_and_can_strike_one_device() {
    let rig = Rig::new();
    let (bus, dead) = (rig.simulator.bus(), rig.simulator.add(model(), 2).unwrap());
    rig.simulator.inject_every(3, Fault::Exception(0x06));
    let succeeded: Vec<_> = (0..6).map(|_| setpoint(&bus, 1).is_ok()).collect();
    assert_eq!(succeeded, [true, true, false, true, true, false]);

    rig.simulator.clear_faults();
    dead.inject_every(1, Fault::DropRequest);
    assert!(matches!(
        setpoint(&bus, 2).unwrap_err().kind(),
        ErrorKind::Timeout
    ));
    assert!(dead.requests().is_empty());
    assert_eq!(setpoint(&bus, 1).unwrap(), 210);
    rig.simulator.clear_faults();
    assert_eq!(setpoint(&bus, 2).unwrap(), 210);
}

#[tokio::test]
async fn the_async_bus_is_the_same() {
    let rig = Rig::new();
    for bus in [
        rig.simulator.async_bus(),
        rig.simulator.async_bus_with(Framing::Tcp),
    ] {
        let raw = Raw::new(&bus, 1, model().link().with_timeout(HOUR));
        rig.simulator.inject(Fault::DropRequest);
        assert!(raw.write_register(0, 220).await.is_err());
        raw.write_register(0, 215).await.unwrap();
        assert_eq!(rig.device.get("setpoint").unwrap(), 21.5);
    }
    assert!(rig.simulator.elapsed() >= 2 * HOUR);
}
