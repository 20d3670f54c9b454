//! The devices of the site, and what is done with them.

use std::time::Duration;

use modbind_devices::deye_hybrid::{DeyeHybrid, PowerLimit};
use modbind_devices::eastron_sdm630::EastronSdm630;
use modbind_devices::epever_tracer::EpeverTracer;
use modbind_runtime::{AsyncBus, Device, Error, Numeric, Unicast};
use tokio::time::{Interval, MissedTickBehavior};

use crate::metrics::{Metrics, Report};

pub const METER_UNIT: u8 = 1;
pub const INVERTER_UNIT: u8 = 2;
pub const SECOND_INVERTER_UNIT: u8 = 3;
pub const CHARGER_UNIT: u8 = 4;

/// A smaller change of the limit is not written, since writes may wear the inverter's memory.
const DEAD_BAND_WATTS: f64 = 50.0;

#[derive(Clone)]
pub struct Site {
    meter: EastronSdm630<AsyncBus>,
    inverter: DeyeHybrid<AsyncBus>,
    second_inverter: DeyeHybrid<AsyncBus>,
    charger: EpeverTracer<AsyncBus>,
}

impl Site {
    pub fn new(bus: &AsyncBus) -> Self {
        Self {
            meter: EastronSdm630::new(bus, METER_UNIT),
            inverter: DeyeHybrid::new(bus, INVERTER_UNIT),
            second_inverter: DeyeHybrid::new(bus, SECOND_INVERTER_UNIT),
            charger: EpeverTracer::new(bus, CHARGER_UNIT),
        }
    }

    /// Starts the tasks, which take turns on the bus.
    pub fn start(&self, metrics: &Metrics) {
        let site = self.clone();
        tokio::spawn(poll(site.meter, every(5), metrics.clone()));
        tokio::spawn(poll(site.inverter, every(15), metrics.clone()));
        tokio::spawn(poll(site.charger, every(60), metrics.clone()));
        let (site, mut ticks) = (self.clone(), every(10));
        tokio::spawn(async move {
            loop {
                ticks.tick().await;
                if let Err(error) = site.follow_meter().await {
                    eprintln!("{error}");
                }
            }
        });
    }

    /// Raises the inverter's limit by what the site takes from the grid, or lowers it by what the
    /// site feeds in.
    pub async fn follow_meter(&self) -> Result<(), Error> {
        let from_grid = self.meter.total_power().read().await?.to_f64();
        let limit = self.inverter.export_limit().read().await?.to_f64();
        let wanted = PowerLimit::clamped(limit + from_grid)?;
        if (wanted.to_f64() - limit).abs() < DEAD_BAND_WATTS {
            return Ok(());
        }
        self.inverter.export_limit().write(wanted).await
    }

    /// Gives the second inverter all six periods of the first, in one write.
    pub async fn copy_schedule(&self) -> Result<(), Error> {
        let schedule = self.inverter.every_schedule().read().await?;
        self.second_inverter.every_schedule().write(&schedule).await
    }
}

fn every(seconds: u64) -> Interval {
    let mut ticks = tokio::time::interval(Duration::from_secs(seconds));
    // After a slow poll, a burst of further polls would only fill the line.
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    ticks
}

/// Publishes every point of any device, at each tick.
async fn poll<D>(device: D, mut ticks: Interval, metrics: Metrics)
where
    D: Device<Bus = AsyncBus, Target = Unicast>,
{
    loop {
        ticks.tick().await;
        let mut report = Report::new(D::NAME, device.target_unit_id());
        let result = device
            .every_point()
            .visit(|sample| report.add(&sample))
            .await;
        metrics.replace(report, result.is_ok());
    }
}
