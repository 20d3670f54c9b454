//! What is done to every outside server. Each holds the same four devices:
//!
//! | unit | device | contents |
//! |---|---|---|
//! | 1 | transmitter | holding 0 to 7, with 871 and 250 at 6; coils 8 and 9 |
//! | 2 | stepper | holding `86A0 0001` at 117, and 321 to 322 |
//! | 3 | servo | input `FFFE FFFF` at 5 |
//! | 4 | I/O module | discrete inputs 1, 0, 1, 1, 0 at 0 |

use std::time::Duration;

use modbind_runtime::LinkSettings;

/// With a timeout that a loaded machine does not reach.
pub fn patient(link: LinkSettings) -> LinkSettings {
    link.with_timeout(Duration::from_secs(60))
}

/// Takes a bus, and `await` if it is async.
macro_rules! scenario {
    ($bus:expr $(, $await:tt)?) => {{
        use modbind_devices::ds_cls9_frs4_01::{DsCls9Frs4_01, Position};
        use modbind_devices::emd_2a2q::voltage::{CalibrationLevel, Emd2a2qVoltage};
        use modbind_devices::eth_modbus_io5r::EthModbusIo5r;
        use modbind_devices::th_servo::ThServo;
        use $crate::scenario::patient;

        let bus = $bus;
        let transmitter = Emd2a2qVoltage::new(bus, 1).with_link(patient(Emd2a2qVoltage::LINK));
        let channels = transmitter.channel().read()$(.$await)??;
        assert_eq!(channels.map(|level| level.to_string()), ["8.71 V", "2.50 V"]);
        let level = CalibrationLevel::new(7.5)?;
        transmitter.calibration_level().write(level)$(.$await)??;
        assert_eq!(transmitter.calibration_level().read()$(.$await)??, level);
        transmitter.relay().at(2).write(true)$(.$await)??;
        assert_eq!(transmitter.status().read()$(.$await)??.relay, [false, true]);
        transmitter.relay().write([true, false])$(.$await)??;
        assert_eq!(transmitter.relay().read()$(.$await)??, [true, false]);

        // Its 32-bit values have the low word first.
        let stepper = DsCls9Frs4_01::new(bus, 2).with_link(patient(DsCls9Frs4_01::LINK));
        assert_eq!(stepper.commanded_position().read()$(.$await)??.raw(), 100_000);
        stepper.position_preset().write(Position::new(-100_000)?)$(.$await)??;
        assert_eq!(stepper.position_preset().read()$(.$await)??.raw(), -100_000);

        let refused = stepper.motor_current().read()$(.$await)?.unwrap_err();
        assert_eq!(refused.outcome(), modbind_runtime::Outcome::Refused);
        assert_eq!(refused.exception().map(|exception| exception.code()), Some(0x02));

        let servo = ThServo::new(bus, 3).with_link(patient(ThServo::LINK));
        assert_eq!(servo.position().read()$(.$await)??.raw(), -2);

        let module = EthModbusIo5r::new(bus, 4).with_link(patient(EthModbusIo5r::LINK));
        assert_eq!(module.input().read()$(.$await)??, [true, false, true, true, false]);
    }};
}

pub(crate) use scenario;
