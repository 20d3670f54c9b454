//! Runs the scenario for outside servers against one that `.ci/outside-servers` has started.

#[path = "../tests/outside_servers/scenario.rs"]
mod scenario;

use modbind_runtime::{AsyncBus, Bus, LinkSettings};
use scenario::scenario;

const USAGE: &str = "usage: outside_server (blocking | async) (tcp | rtu-over-tcp | serial) PLACE";

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [manner, transport, place] = arguments.as_slice() else {
        return Err(USAGE.into());
    };
    let link = LinkSettings::DEFAULT.with_serial("19200 8N1".parse()?);
    match manner.as_str() {
        "blocking" => scenario!(&match transport.as_str() {
            "tcp" => Bus::tcp(place)?,
            "rtu-over-tcp" => Bus::rtu_over_tcp(place)?,
            "serial" => Bus::serial(place, link)?,
            _ => return Err(USAGE.into()),
        }),
        "async" => scenario!(
            &match transport.as_str() {
                "tcp" => AsyncBus::tcp(place).await?,
                "rtu-over-tcp" => AsyncBus::rtu_over_tcp(place).await?,
                "serial" => AsyncBus::serial(place, link)?,
                _ => return Err(USAGE.into()),
            },
            await
        ),
        _ => return Err(USAGE.into()),
    }
    Ok(())
}
