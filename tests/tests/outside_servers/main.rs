//! The generated APIs against a server that shares no code with them.

mod scenario;
mod server;

use std::sync::Arc;
use std::time::Duration;

use modbind_devices::ds_cls9_frs4_01::DsCls9Frs4_01;
use modbind_devices::emd_2a2q::voltage::Emd2a2qVoltage;
use modbind_devices::th_servo::ThServo;
use modbind_runtime::{AsyncBus, Bus, Error};
use scenario::{patient, scenario};
use server::Server;
use tokio_modbus::Request;

/// The scenario's writes, as tokio-modbus decodes them.
fn expected_writes() -> Vec<(u8, Request<'static>)> {
    vec![
        (1, Request::WriteSingleRegister(4, 750)),
        (1, Request::WriteSingleCoil(9, true)),
        (1, Request::WriteMultipleCoils(8, vec![true, false].into())),
        (
            2,
            Request::WriteMultipleRegisters(321, vec![0x7960, 0xFFFE].into()),
        ),
    ]
}

#[test]
fn the_blocking_apis_read_and_write_a_tokio_modbus_server() -> Result<(), Error> {
    let (tcp, rtu) = (Server::tcp(), Server::rtu_over_tcp());
    for (bus, server) in [
        (Bus::tcp(tcp.address), tcp),
        (Bus::rtu_over_tcp(rtu.address), rtu),
    ] {
        scenario!(&bus.unwrap());
        assert_eq!(server.writes(), expected_writes());
    }
    Ok(())
}

#[tokio::test]
async fn the_async_apis_read_and_write_a_tokio_modbus_server() -> Result<(), Error> {
    let (tcp, rtu) = (Server::tcp(), Server::rtu_over_tcp());
    for (bus, server) in [
        (AsyncBus::tcp(tcp.address).await, tcp),
        (AsyncBus::rtu_over_tcp(rtu.address).await, rtu),
    ] {
        scenario!(&bus.unwrap(), await);
        assert_eq!(server.writes(), expected_writes());
    }
    Ok(())
}

/// Devices of three kinds, as an application would keep them.
struct Machine<B> {
    transmitter: Emd2a2qVoltage<B>,
    stepper: DsCls9Frs4_01<B>,
    servo: ThServo<B>,
}

macro_rules! machine {
    ($bus:expr) => {
        Machine {
            transmitter: Emd2a2qVoltage::new($bus, 1)
                .with_link(patient(Emd2a2qVoltage::LINK).with_frame_gap(Duration::ZERO)),
            stepper: DsCls9Frs4_01::new($bus, 2).with_link(patient(DsCls9Frs4_01::LINK)),
            servo: ThServo::new($bus, 3).with_link(patient(ThServo::LINK)),
        }
    };
}

const POLLS: usize = 30;

#[test]
fn devices_of_different_kinds_share_a_bus_across_threads() {
    let server = Server::rtu_over_tcp();
    let bus = Bus::rtu_over_tcp(server.address).unwrap();
    let Machine {
        transmitter,
        stepper,
        servo,
    } = machine!(&bus);
    drop(bus);
    let poll =
        |check: Box<dyn Fn() + Send>| std::thread::spawn(move || (0..POLLS).for_each(|_| check()));
    let threads = [
        poll(Box::new(move || {
            assert_eq!(transmitter.channel().at(1).read().unwrap().raw(), 871)
        })),
        poll(Box::new(move || {
            assert_eq!(stepper.commanded_position().read().unwrap().raw(), 100_000)
        })),
        poll(Box::new(move || {
            assert_eq!(servo.position().read().unwrap().raw(), -2)
        })),
    ];
    for thread in threads {
        thread.join().unwrap();
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn devices_of_different_kinds_share_a_bus_across_tasks() {
    let server = Server::rtu_over_tcp();
    let bus = AsyncBus::rtu_over_tcp(server.address).await.unwrap();
    let machine = Arc::new(machine!(&bus));
    let mut tasks = tokio::task::JoinSet::new();
    for machine in vec![machine; POLLS] {
        tasks.spawn(async move {
            let (status, stepper, servo) = tokio::try_join!(
                machine.transmitter.status().read(),
                machine.stepper.commanded_position().read(),
                machine.servo.position().read(),
            )?;
            Ok::<_, Error>((status.channel[0].raw(), stepper.raw(), servo.raw()))
        });
    }
    assert_eq!(tasks.join_all().await, [Ok((871, 100_000, -2)); POLLS]);
}
