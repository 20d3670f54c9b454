//! Runs the scenario for outside servers against one that `.ci/outside-servers` has started.

#[path = "../tests/outside_servers/scenario.rs"]
mod scenario;

use modbind_runtime::{AsyncBus, Bus, Endpoint, IdentificationLevel, LinkSettings, Raw, Table};
use scenario::{patient, scenario};

const USAGE: &str = "usage: outside_server (blocking | async) \
    (tcp | rtu-over-tcp | ascii-over-tcp | serial | serial-ascii) PLACE";

/// Functions 11, 16, 17 and 2B/0E on unit 5, whose registers 0 to 2 hold 0x12, 7 and 8.
macro_rules! rarer_functions {
    ($bus:expr $(, $await:tt)?) => {{
        let raw = Raw::new($bus, 5, patient(LinkSettings::DEFAULT));
        let (mut registers, mut buffer) = ([0; 3], [0; 1024]);
        raw.mask_write(0, 0xF2, 0x25)$(.$await)??;
        raw.read_registers(Table::Holding, 0, &mut registers)$(.$await)??;
        assert_eq!(registers, [0x17, 7, 8]);
        raw.read_write_registers(0, &mut registers, 1, &[70, 80])$(.$await)??;
        assert_eq!(registers, [0x17, 70, 80]);

        let basic = raw.identify(IdentificationLevel::Basic, &mut buffer)$(.$await)??;
        let texts = [basic.vendor_name(), basic.product_code(), basic.revision()];
        assert_eq!(texts, ["Acme", "P-1", "2.3"].map(Some));
        // These take two replies.
        let regular = raw.identify(IdentificationLevel::Regular, &mut buffer)$(.$await)??;
        let lengths: Vec<_> = regular.objects().map(|(id, value)| (id, value.len())).collect();
        assert_eq!(lengths, [(0, 4), (1, 3), (2, 3), (4, 200), (5, 100)]);

        let id = raw.report_server_id(&mut buffer)$(.$await)??;
        assert_eq!(id.split(12), Some((&b"Acme-P-1-2.3"[..], true, &[][..])));
    }};
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [manner, transport, place] = arguments.as_slice() else {
        return Err(USAGE.into());
    };
    let endpoint = match transport.as_str() {
        "tcp" => Endpoint::tcp(place),
        "rtu-over-tcp" => Endpoint::rtu_over_tcp(place),
        "ascii-over-tcp" => Endpoint::ascii_over_tcp(place),
        "serial" => Endpoint::serial(place, "19200 8N1".parse()?),
        "serial-ascii" => Endpoint::serial_ascii(place, "19200 7E1".parse()?),
        _ => return Err(USAGE.into()),
    };
    match manner.as_str() {
        "blocking" => {
            let bus = Bus::open(endpoint)?;
            scenario!(&bus);
            rarer_functions!(&bus);
        }
        "async" => {
            let bus = AsyncBus::open(endpoint).await?;
            scenario!(&bus, await);
            rarer_functions!(&bus, await);
        }
        _ => return Err(USAGE.into()),
    }
    Ok(())
}
