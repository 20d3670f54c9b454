//! Sends a fixed request and takes the reply on a bare tokio socket: what no client can do without.

use modbind_bench_subjects::{Outcome, arguments, poll_each};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

const REQUEST: [u8; 12] = [0, 1, 0, 0, 0, 6, 1, 0x03, 0, 0, 0, 10];

fn main() -> Outcome {
    let (count, places) = arguments()?;
    poll_each(places, |address| async move {
        let mut stream = TcpStream::connect(address).await?;
        let mut reply = [0; 260];
        for _ in 0..count {
            stream.write_all(&REQUEST).await?;
            assert_eq!(stream.read(&mut reply).await?, 29);
        }
        Ok(())
    })
}
