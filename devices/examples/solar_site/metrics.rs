//! The latest values of each device, in Prometheus's text format.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use modbind_runtime::Sample;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

const MOST_REQUEST_BYTES: u64 = 8192;
const CLIENT_TIMEOUT: Duration = Duration::from_secs(5);

/// The values of one poll.
pub struct Report {
    /// The labels that tell the device from the others.
    device: String,
    lines: String,
}

impl Report {
    pub fn new(device: &str, unit_id: u8) -> Self {
        Self {
            device: format!("device={},unit_id=\"{unit_id}\"", quoted(device)),
            lines: String::new(),
        }
    }

    /// Prometheus takes only numbers, so text and dates are left out.
    pub fn add(&mut self, sample: &Sample<'_>) {
        let Some(number) = sample.number() else {
            return;
        };
        let (point, unit) = (quoted(&sample.name().to_string()), quoted(sample.unit()));
        let device = &self.device;
        self.lines += &format!("modbus_value{{{device},point={point},unit={unit}}} {number}\n");
    }
}

fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', r"\\").replace('"', "\\\"");
    format!("\"{}\"", escaped.replace('\n', r"\n"))
}

/// The lines of each device that answered its last poll. Clones share them.
#[derive(Clone, Default)]
pub struct Metrics(Arc<Mutex<BTreeMap<String, Option<String>>>>);

impl Metrics {
    /// A device that failed shows no values, so that nobody takes old ones for new.
    pub fn replace(&self, report: Report, is_whole: bool) {
        let mut devices = self.0.lock().unwrap();
        devices.insert(report.device, is_whole.then_some(report.lines));
    }

    pub fn text(&self) -> String {
        let devices = self.0.lock().unwrap();
        let mut text = String::from("# TYPE modbus_up gauge\n");
        for (device, lines) in devices.iter() {
            text += &format!("modbus_up{{{device}}} {}\n", u8::from(lines.is_some()));
        }
        text += "# TYPE modbus_value gauge\n";
        text.extend(devices.values().flatten().map(String::as_str));
        text
    }

    /// Answers every HTTP request with the text.
    pub async fn serve(self, listener: TcpListener) -> io::Result<()> {
        loop {
            let (stream, _) = listener.accept().await?;
            let answer = self.clone().answer(stream);
            tokio::spawn(tokio::time::timeout(CLIENT_TIMEOUT, answer));
        }
    }

    async fn answer(self, mut stream: TcpStream) -> io::Result<()> {
        let mut head = BufReader::new((&mut stream).take(MOST_REQUEST_BYTES)).lines();
        while head.next_line().await?.is_some_and(|line| !line.is_empty()) {}
        let text = self.text();
        let reply = format!(
            "HTTP/1.1 200 OK\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\n\
             Content-Length: {}\r\nConnection: close\r\n\r\n{text}",
            text.len()
        );
        stream.write_all(reply.as_bytes()).await
    }
}
