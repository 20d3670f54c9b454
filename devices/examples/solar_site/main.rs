//! The controller of a solar site, on a simulated RS-485 line.
//!
//! It polls a grid meter, an inverter and a solar charger at different rates, serves their values to
//! Prometheus, and keeps the inverter from feeding the grid. First it gives a second inverter the
//! schedule of the first.
//!
//! ```text
//! cargo run --example solar_site --features deye,epever,sdm630 [PORT]
//! ```

mod metrics;
mod plant;
mod site;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::net::Ipv4Addr;

use tokio::net::TcpListener;

use metrics::Metrics;
use plant::Plant;
use site::Site;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let port = std::env::args().nth(1).map_or(Ok(0), |port| port.parse())?;
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await?;
    println!("serving http://{}/metrics", listener.local_addr()?);

    // With real devices, this is `AsyncBus::serial("/dev/ttyUSB0", DeyeHybrid::LINK)`.
    let bus = Plant::new()?.line.async_bus();
    let (site, metrics) = (Site::new(&bus), Metrics::default());
    site.copy_schedule().await?;
    site.start(&metrics);
    Ok(metrics.serve(listener).await?)
}
