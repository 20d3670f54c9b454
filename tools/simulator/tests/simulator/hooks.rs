use std::sync::mpsc;

use crate::support::{Rig, model};

#[test]
fn a_write_can_change_other_points_and_other_devices() {
    let rig = Rig::new();
    let (own, other) = (rig.device.clone(), rig.simulator.add(model(), 2).unwrap());
    let hook = rig.device.on_write("setpoint", move |call| {
        call.set("temperature[1]", call.value())?;
        own.set("temperature[2]", call.get("setpoint")?)?;
        other.set("lamp", true)
    });
    hook.unwrap();
    rig.accepts("06 0000 00D7");
    rig.answers("04 0000 0002", "04 04 00D7 00D7");
    assert_eq!(rig.ask_unit(2, "01 0012 0001"), "01 01 01");
}

#[test]
fn a_hook_sees_each_valid_write_to_its_points() {
    let rig = Rig::new();
    let (sender, seen) = mpsc::channel();
    for name in [
        "relay[2]",
        "temperature",
        "start",
        "control",
        "gain",
        "channel[2].offset",
    ] {
        let sender = sender.clone();
        let attached = rig.device.on_write(name, move |call| {
            sender
                .send(format!("{}={}", call.name(), call.value()))
                .unwrap();
            Ok(())
        });
        assert_eq!(attached.is_ok(), name != "temperature");
    }
    rig.device.set("gain", 2).unwrap();
    rig.accepts("0F 0008 0003 01 02");
    rig.accepts("10 0011 0002 04 0001 0002");
    rig.accepts("10 0070 0002 04 0001 0002");
    rig.answers("06 0041 000A", "86 03");
    let seen: Vec<_> = seen.try_iter().collect();
    assert_eq!(
        seen,
        [
            "relay[2]=true",
            "start=true",
            "control=[zero]",
            "channel[2].offset=2"
        ]
    );
}

#[test]
fn a_refusal_undoes_the_write_and_what_hooks_have_set() {
    let rig = Rig::new();
    rig.device
        .on_write("setpoint", |call| call.set("version", 9))
        .unwrap();
    rig.device
        .on_write("mode", |call| call.refuse(0x06))
        .unwrap();
    rig.answers("10 0000 0002 04 00D7 0002", "90 06");
    rig.answers("03 0000 0005", "03 0A 00D2 0001 0000 0000 0003");
}

#[test]
fn a_hook_that_fails_is_a_device_failure_with_its_reason() {
    let rig = Rig::new();
    rig.device
        .on_command("save", |call| call.reply("code", 1))
        .unwrap();
    rig.answers("41", "C1 04");
    assert_eq!(rig.reason(), "the reply to save has no `code`");
}

#[test]
fn a_command_takes_arguments_and_gives_a_reply() {
    let rig = Rig::new();
    let hook = rig.device.on_command("read_log", |call| {
        let index = call.value()["index"].as_f64().unwrap();
        call.reply("code", index + 256.0)
    });
    hook.unwrap();
    rig.answers("44 02 0007", "44 0107");
    rig.answers("44 01", "44 04");
}

#[test]
fn a_fixed_write_is_a_command_too() {
    let rig = Rig::new();
    rig.device
        .on_command("store", |call| call.set("hours", 1))
        .unwrap();
    rig.device
        .on_command("economise", |call| call.set("lamp", true))
        .unwrap();
    rig.accepts("06 0001 0001");
    assert_eq!(rig.device.get("lamp").unwrap(), false);
    rig.accepts("06 0001 0002");
    rig.accepts("06 1001 1234");
    assert_eq!(rig.device.get("lamp").unwrap(), true);
    assert_eq!(rig.device.get("hours").unwrap(), 1);
}
