use modbind_devices::ds_cls9_frs4_01::Fault as Alarm;
use modbind_simulator::Fault;

use crate::plant::Plant;
use crate::station::{Station, Step, Trouble};

fn at_level(level: f64) -> (Plant, Station) {
    let plant = Plant::new(level).unwrap();
    let station = Station::new(&plant.line.bus());
    (plant, station)
}

#[test]
fn a_full_tank_leaves_the_pump_alone() {
    let (plant, station) = at_level(4.0);
    assert!(matches!(station.step(), Ok(Step::Full(_))));
    assert!(plant.pump.requests().is_empty());
}

#[test]
fn a_low_tank_gets_one_dose_even_if_a_reading_is_garbled() {
    let (plant, station) = at_level(3.99);
    plant.transmitter.inject(Fault::Corrupt);
    assert!(matches!(station.step(), Ok(Step::Dosed(_))));
    assert_eq!(plant.pump.get("commanded_position").unwrap(), 10_000);
}

#[test]
fn a_drive_in_alarm_is_not_started() {
    let (plant, station) = at_level(1.0);
    plant.pump.set("fault", "undervoltage").unwrap();
    assert!(matches!(
        station.step(),
        Err(Trouble::Alarm(Alarm::Undervoltage))
    ));
    assert_eq!(plant.pump.get("commanded_position").unwrap(), 0);
}

#[test]
fn a_lost_reply_to_the_move_is_reported_and_the_move_is_not_repeated() {
    let (plant, station) = at_level(1.0);
    // Three reads and two writes come before the move.
    plant.pump.inject_every(6, Fault::DropReply);
    assert!(matches!(station.step(), Err(Trouble::DoseInDoubt(_))));
    assert_eq!(plant.pump.get("commanded_position").unwrap(), 10_000);
}
