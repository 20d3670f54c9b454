use std::time::Duration;

use modbind_runtime::{AsyncBus, Error, Framing, Raw, Table};
use modbind_simulator::Fault;
use tokio::time::{Instant, sleep, timeout};

use crate::support::{Rig, model};

const SECOND: Duration = Duration::from_secs(1);

async fn setpoint(bus: &AsyncBus) -> Result<u16, Error> {
    let (raw, mut value) = (Raw::new(bus, 1, model().link()), [0]);
    raw.read_registers(Table::Holding, 0, &mut value).await?;
    Ok(value[0])
}

async fn a_delay_fires_a_timeout(rig: &Rig, bus: &AsyncBus) {
    rig.simulator.inject(Fault::Delay(SECOND * 9 / 10));
    assert!(timeout(SECOND / 100, setpoint(bus)).await.is_err());
    rig.device.set("setpoint", 22).unwrap();
    assert_eq!(setpoint(bus).await.unwrap(), 220);
}

#[tokio::test(start_paused = true)]
async fn a_delay_fires_a_timeout_on_a_paused_clock() {
    for framing in [Framing::RtuOverTcp, Framing::Tcp] {
        let rig = Rig::new();
        a_delay_fires_a_timeout(&rig, &rig.simulator.async_bus_with(framing)).await;
    }
}

#[tokio::test]
async fn a_delay_fires_a_timeout_when_the_clock_is_paused_later() {
    let rig = Rig::new();
    let bus = rig.simulator.async_bus();
    tokio::time::pause();
    a_delay_fires_a_timeout(&rig, &bus).await;
}

#[tokio::test]
async fn a_delay_fires_a_timeout_on_a_running_clock() {
    let rig = Rig::new();
    let bus = rig.simulator.async_bus();
    let raw = Raw::new(&bus, 1, model().link().with_timeout(7200 * SECOND));
    rig.simulator.inject(Fault::Delay(3600 * SECOND));
    assert!(
        timeout(SECOND / 1000, raw.write_register(0, 220))
            .await
            .is_err()
    );
}

#[test]
fn a_runtime_needs_no_timer() {
    let rig = Rig::new();
    rig.simulator.inject(Fault::Delay(SECOND / 100));
    let runtime = tokio::runtime::Builder::new_current_thread().build();
    let bus = rig.simulator.async_bus();
    assert_eq!(runtime.unwrap().block_on(setpoint(&bus)).unwrap(), 210);
}

#[tokio::test(start_paused = true)]
async fn a_loop_that_only_polls_lets_the_paused_clock_move() {
    for framing in [Framing::RtuOverTcp, Framing::Tcp] {
        let rig = Rig::new();
        let bus = rig.simulator.async_bus_with(framing);
        let polling = async {
            for _ in 0..10_000 {
                setpoint(&bus).await.unwrap();
            }
        };
        assert!(timeout(SECOND, polling).await.is_err());
        assert!(rig.device.requests().len() > 10);
    }
}

#[tokio::test(start_paused = true)]
async fn both_clocks_agree() {
    let rig = Rig::new();
    let (bus, began) = (rig.simulator.async_bus(), Instant::now());
    rig.simulator.inject(Fault::DropReply);
    assert!(setpoint(&bus).await.is_err());
    assert_eq!(began.elapsed().as_secs(), 1);
    sleep(60 * SECOND).await;
    setpoint(&bus).await.unwrap();
    assert_eq!(rig.device.requests()[1].time().as_secs(), 61);
    assert_eq!(rig.simulator.elapsed(), began.elapsed());
}
