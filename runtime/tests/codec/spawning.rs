//! Every operation can run in a task that is generic over the link.

use modbind_runtime::access::ReadWrite;
use modbind_runtime::spec::{self, Client, Command, Data, Sequence};
use modbind_runtime::{AsyncBus, Error, LinkSettings, SendLink, Table, Unicast};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::task::JoinHandle;

const DEVICE: spec::Device = spec::Device::new("relay");
const COIL: spec::Point = spec::Point::new("coil", Table::Coils, 0xAC, spec::BIT);
const COILS: spec::Point = COIL.repeats(&[spec::Dimension::new(0, 2, 1)]);
const NOTHING: Sequence = Sequence::new("nothing", &[]);

/// Only the first call is answered. That the rest compile is the point.
fn start<L: SendLink>(client: Client<AsyncBus<L>, Unicast>) -> JoinHandle<Result<(), Error>> {
    tokio::spawn(async move {
        let coil = client.scope().point::<bool, ReadWrite>(&COIL);
        coil.write(true).await?;
        coil.read().await?;
        coil.modify(|on| !on).await?;
        let coils = client.scope().array::<bool, 2, ReadWrite>(&COILS);
        coils.write(coils.read().await?).await?;
        client.select::<1>().read().await?;
        client.run(&NOTHING, Data::EMPTY).await?;
        client.detect(&[]).await?;
        client
            .call(Command::echoed("save", 0x41, Data::EMPTY))
            .await
    })
}

#[tokio::test(flavor = "multi_thread")]
async fn a_task_that_is_generic_over_the_link_can_be_spawned() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let bus = AsyncBus::tcp(listener.local_addr().unwrap()).await.unwrap();
    let task = start(Client::new(&bus, 1, &DEVICE, LinkSettings::DEFAULT));
    let (mut socket, mut frame) = (listener.accept().await.unwrap().0, [0; 12]);
    socket.read_exact(&mut frame).await.unwrap();
    // The standard's example of function 05.
    assert_eq!(frame[7..], [0x05, 0x00, 0xAC, 0xFF, 0x00]);
    socket.write_all(&frame).await.unwrap();
    drop((socket, listener));
    assert_eq!(task.await.unwrap().unwrap_err().subject().pattern(), "coil");
}
