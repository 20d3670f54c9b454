//! The site's hardware, simulated.

use modbind_devices::deye_hybrid::DeyeHybrid;
use modbind_devices::eastron_sdm630::EastronSdm630;
use modbind_devices::epever_tracer::EpeverTracer;
use modbind_simulator::{Device, Error, Model, Simulator};

use crate::site::{CHARGER_UNIT, INVERTER_UNIT, METER_UNIT, SECOND_INVERTER_UNIT};

/// What the building uses.
pub const LOAD_WATTS: f64 = 1500.0;

#[cfg_attr(not(test), expect(dead_code, reason = "the tests look at each device"))]
pub struct Plant {
    pub line: Simulator,
    pub meter: Device,
    pub inverter: Device,
    pub second_inverter: Device,
    pub charger: Device,
}

impl Plant {
    /// In full sun: the inverter gives as much as its limit allows, and the grid takes the rest.
    pub fn new() -> Result<Self, Error> {
        let line = Simulator::new();
        let meter = line.add(Model::of::<EastronSdm630>()?, METER_UNIT)?;
        let inverter = line.add(Model::of::<DeyeHybrid>()?, INVERTER_UNIT)?;
        let second_inverter = line.add(Model::of::<DeyeHybrid>()?, SECOND_INVERTER_UNIT)?;
        let charger = line.add(Model::of::<EpeverTracer>()?, CHARGER_UNIT)?;

        meter.set("voltage[1]", 230.2)?;
        meter.set("total_power", LOAD_WATTS - 4000.0)?;
        charger.set("pv_voltage", 36.5)?;
        inverter.set("export_limit", 4000)?;
        inverter.set("schedule[2].start", "05:30")?;
        inverter.set("schedule[6].power", 2500)?;
        let grid = meter.clone();
        inverter.on_write("export_limit", move |write| {
            let limit = write.value().as_f64().unwrap_or_default();
            grid.set("total_power", LOAD_WATTS - limit)
        })?;
        Ok(Self {
            line,
            meter,
            inverter,
            second_inverter,
            charger,
        })
    }
}
