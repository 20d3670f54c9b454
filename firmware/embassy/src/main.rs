//! Two tasks share one line. Each switches a relay of a transmitter on if its channel is above 5 V,
//! and otherwise off.

#![no_std]
#![no_main]

mod hal;

use core::time::Duration;

use cortex_m_semihosting::hprintln;
use embassy_executor::Spawner;
use embassy_sync::{blocking_mutex::raw::CriticalSectionRawMutex, channel::Channel};
use embassy_time::{Instant, Timer};
use emd_2a2q::voltage::{Emd2a2qVoltage, Reading};
use modbind_runtime::embedded::{AsyncClock, Clock, Line};
use modbind_runtime::{AsyncBus, Error, constant};

modbind_runtime::include_devices!();

const THRESHOLD: Reading = constant!(Reading::new(5.0));

/// All that modbind asks of a timer.
struct Uptime;

impl Clock for Uptime {
    fn now(&self) -> Duration {
        Duration::from_micros(Instant::now().as_micros())
    }
}

impl AsyncClock for Uptime {
    async fn sleep(&self, duration: Duration) {
        Timer::after_micros(duration.as_nanos().div_ceil(1000) as u64).await;
    }
}

type Rs485 = Line<hal::BufferedUart, Uptime>;

static SUCCEEDED: Channel<CriticalSectionRawMutex, bool, 2> = Channel::new();

async fn follow(line: &Rs485, number: u16) -> Result<(), Error> {
    let transmitter = Emd2a2qVoltage::new(&AsyncBus::embedded(line), 1);
    let level = transmitter.channel().at(number).read().await?;
    let is_high = level > THRESHOLD;
    transmitter.relay().at(number).write(is_high).await?;
    hprintln!("channel {}: {}, relay on: {}", number, level, is_high);
    Ok(())
}

#[embassy_executor::task(pool_size = 2)]
async fn channel_task(line: &'static Rs485, number: u16) {
    let result = follow(line, number).await;
    if let Err(error) = &result {
        hprintln!("{}", error);
    }
    SUCCEEDED.send(result.is_ok()).await;
}

#[embassy_executor::main]
async fn main(spawner: Spawner) {
    let uart = hal::init(cortex_m::Peripherals::take().unwrap().SYST);
    // For an RS-485 transceiver with a driver-enable pin, add `.with_direction_pin(pin)`.
    let line = Line::new(uart, Uptime, Emd2a2qVoltage::LINK.serial);
    let line: &'static Rs485 = cortex_m::singleton!(: Rs485 = line).unwrap();

    for number in 1..=2 {
        spawner.spawn(channel_task(line, number).unwrap());
    }
    let results = [SUCCEEDED.receive().await, SUCCEEDED.receive().await];
    board::exit(results == [true; 2]);
}
