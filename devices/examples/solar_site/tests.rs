use std::time::Duration;

use modbind_simulator::{Device, Fault};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::sleep;

use crate::metrics::{Metrics, Report};
use crate::plant::{LOAD_WATTS, Plant};
use crate::site::Site;

fn site() -> (Plant, Site) {
    let plant = Plant::new().unwrap();
    let site = Site::new(&plant.line.async_bus());
    (plant, site)
}

/// The start of each write: its function, address and count.
fn writes(device: &Device) -> Vec<Vec<u8>> {
    let requests = device.requests().into_iter();
    let writes = requests.filter(|request| request.function() == 0x10);
    writes.map(|request| request.pdu()[..5].to_vec()).collect()
}

/// A poll starts with the same request each time.
fn polls(device: &Device) -> usize {
    let requests = device.requests();
    let is_long_read = |pdu: &&[u8]| pdu[0] <= 4 && pdu[4] > 2;
    let mut reads = requests
        .iter()
        .map(|request| request.pdu())
        .filter(is_long_read);
    let first = reads.next().unwrap();
    1 + reads.filter(|pdu| *pdu == first).count()
}

#[tokio::test(start_paused = true)]
async fn each_device_is_polled_at_its_own_rate() {
    let ((plant, site), metrics) = (site(), Metrics::default());
    site.start(&metrics);
    sleep(Duration::from_secs(119)).await;
    assert_eq!(
        [&plant.meter, &plant.inverter, &plant.charger].map(polls),
        [24, 8, 2]
    );

    let text = metrics.text();
    for line in [
        r#"modbus_up{device="epever_tracer",unit_id="4"} 1"#,
        r#"modbus_value{device="eastron_sdm630",unit_id="1",point="voltage[1]",unit="V"} 230.2"#,
        r#"modbus_value{device="deye_hybrid",unit_id="2",point="schedule[6].power",unit="W"} 2500"#,
        r#"modbus_value{device="epever_tracer",unit_id="4",point="pv_voltage",unit="V"} 36.5"#,
    ] {
        assert!(text.lines().any(|own| own == line), "no {line} in:\n{text}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_silent_device_loses_its_values_and_the_others_keep_theirs() {
    let ((plant, site), metrics) = (site(), Metrics::default());
    site.start(&metrics);
    sleep(Duration::from_secs(30)).await;
    assert!(metrics.text().contains("pv_voltage"));
    plant.charger.inject_every(1, Fault::DropReply);
    sleep(Duration::from_secs(60)).await;

    let text = metrics.text();
    assert!(text.contains(r#"modbus_up{device="epever_tracer",unit_id="4"} 0"#));
    assert!(!text.contains(r#"modbus_value{device="epever_tracer""#));
    assert!(text.contains(r#"modbus_up{device="eastron_sdm630",unit_id="1"} 1"#));
}

#[tokio::test(start_paused = true)]
async fn the_limit_follows_the_meter_and_then_rests() {
    let (plant, site) = site();
    site.start(&Metrics::default());
    sleep(Duration::from_secs(60)).await;
    assert_eq!(plant.inverter.get("export_limit").unwrap(), LOAD_WATTS);
    assert_eq!(plant.meter.get("total_power").unwrap(), 0);
    assert_eq!(writes(&plant.inverter).len(), 1);
}

#[tokio::test(start_paused = true)]
async fn the_limit_stays_in_its_range_and_ignores_a_reading_that_is_no_number() {
    let (plant, site) = site();
    for (watts, limit) in [(20_000.0, 8000), (-20_000.0, 0)] {
        plant.meter.set("total_power", watts).unwrap();
        site.follow_meter().await.unwrap();
        assert_eq!(plant.inverter.get("export_limit").unwrap(), limit);
    }
    plant
        .meter
        .set_raw(modbind_runtime::Table::Input, 0x0034, 0x7FC0);
    assert!(site.follow_meter().await.is_err());
    assert_eq!(writes(&plant.inverter).len(), 2);
}

#[tokio::test(start_paused = true)]
async fn the_schedule_is_copied_in_one_write() {
    let (plant, site) = site();
    site.copy_schedule().await.unwrap();
    let copy = &plant.second_inverter;
    assert_eq!(copy.get("schedule[2].start").unwrap(), "05:30");
    assert_eq!(copy.get("schedule[6].power").unwrap(), 2500);
    assert_eq!(writes(copy), [[0x10, 0, 250, 0, 30]]);
}

#[tokio::test]
async fn the_text_is_served_over_http() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let (address, metrics) = (listener.local_addr().unwrap(), Metrics::default());
    metrics.replace(Report::new("say \"hi\"", 7), true);
    tokio::spawn(metrics.serve(listener));

    let (mut stream, mut reply) = (TcpStream::connect(address).await.unwrap(), String::new());
    stream
        .write_all(b"GET /metrics HTTP/1.1\r\nHost: site\r\n\r\n")
        .await
        .unwrap();
    stream.read_to_string(&mut reply).await.unwrap();
    assert!(reply.starts_with("HTTP/1.1 200 OK\r\n"), "{reply}");
    assert!(
        reply.contains(r#"modbus_up{device="say \"hi\"",unit_id="7"} 1"#),
        "{reply}"
    );
}
