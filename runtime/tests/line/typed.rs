//! What the handles make of a line that misbehaves.

use modbind_runtime::access::{ReadOnly, ReadWrite};
use modbind_runtime::spec::{self, Client, Device, Dimension, Point};
use modbind_runtime::{AsyncBus, Bus, Framing, LinkSettings, Outcome, Raw, Table, Unicast};

use crate::dropped_calls::drop_after;
use crate::fakes::Fake;
use crate::rig::*;
use crate::world::World;

const PLAIN: &Point = &Point::new("plain", Table::Holding, 5, spec::U16);
const LAST: &Point = &Point::new("last", Table::Holding, 50, spec::U16);
const EVENTS: &Point = &Point::new("events[]", Table::Holding, 10, spec::U16)
    .repeats(&[Dimension::new(0, 2, 10)])
    .read_clears();

fn device<B: Clone>(bus: &B) -> Client<B, Unicast> {
    const DEVICE: &Device = &Device::new("device");
    Client::new(bus, 1, DEVICE, LinkSettings::DEFAULT)
}

#[test]
fn three_coils_are_exactly_three() {
    let world = World::new(rtu());
    world.state().device = Some(Box::new(|_| soon(hex("01 01 01 05 91 8B"))));
    let (mut blocking, mut awaited) = ([false; 3], [false; 3]);
    let raw = Raw::new(&Bus::custom(world.clone()), 1, LinkSettings::DEFAULT);
    raw.read_bits(Table::Coils, 0, &mut blocking).unwrap();
    let raw = device(&AsyncBus::custom(Fake::new(&world))).raw();
    finish(raw.read_bits(Table::Coils, 0, &mut awaited)).unwrap();
    assert_eq!([blocking, awaited], [[true, false, true]; 2]);
}

#[test]
fn a_read_that_fails_after_it_has_cleared_a_point_is_partial() {
    let world = World::new(rtu());
    let device = device(&Bus::custom(world.clone()));
    let refuse_the_second = || {
        world.answer(soon(hex(A)));
        world.answer(soon(framed("01 83 06")));
    };
    let events = device.scope().array::<bool, 2, ReadOnly>(EVENTS);
    refuse_the_second();
    assert_eq!(events.read().unwrap_err().outcome(), Outcome::Partial);

    let point = |spec| device.scope().point::<bool, ReadOnly>(spec);
    for (first, outcome) in [
        (events.at(0), Outcome::Partial),
        (point(PLAIN), Outcome::Refused),
    ] {
        let mut selection = device.select::<2>();
        selection.add(first).unwrap().add(point(LAST)).unwrap();
        refuse_the_second();
        assert_eq!(selection.read().unwrap_err().outcome(), outcome);
        assert_eq!(selection.get(first), Ok(true));
    }
}

#[tokio::test(start_paused = true)]
async fn a_dropped_modify_frees_the_bus_and_leaves_no_write_for_later() {
    for framing in [rtu(), Framing::Tcp] {
        for waits in 1.. {
            let world = World::honest(framing);
            let bus = AsyncBus::custom(Fake::on_tokio_time(&world));
            let device = device(&bus);
            let point = device.scope().point::<bool, ReadWrite>(PLAIN);
            let ended = drop_after(waits, point.modify(|on| !on)).await;
            let sent = world.requests().len();
            assert_eq!(call_async(&bus, &unit(1), read(1, 1)).await, data("01 01"));
            assert_eq!(world.requests().len(), sent + 1);
            if ended {
                assert_eq!(sent, 2);
                break;
            }
        }
    }
}
