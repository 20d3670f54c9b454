//! Wrong command lines, and output that goes nowhere.

use crate::bench::folder;

#[test]
fn wrong_usage_exits_with_2_and_names_the_cause() {
    let folder = folder();
    for (arguments, cause) in [
        ("", "Usage"),
        ("raed heater.yaml", "'read'"),
        ("export heater.yaml --format xml", "json, csv"),
        ("read heater.yaml", "--serial <PATH>"),
        ("probe heater.yaml", "--serial <PATH>"),
        (
            "read heater.yaml --serial port --dry-run",
            "cannot be used with",
        ),
        ("read heater.yaml --tcp 127.0.0.1", "a host and a port"),
        ("read heater.yaml --dry-run --unit-id 256", "0 to 255"),
        (
            "read heater.yaml --dry-run --unit-id 0",
            "no device answers",
        ),
        ("read heater.yaml --dry-run --timeout 300", "ms"),
        ("read heater.yaml --dry-run --every 0s", "zero"),
        ("read heater.yaml --dry-run --count 0", "--count"),
        ("read heater.yaml --dry-run --line 9600", "9600 8E1"),
        ("read heater.yaml --dry-run --broadcast", "--broadcast"),
        ("read heater.yaml --tcp 127.0.0.1:0 --ascii", "--ascii"),
        (
            "read heater.yaml --tcp 127.0.0.1:0 --direction rts",
            "--direction",
        ),
        ("restore heater.yaml a.yaml --dry-run", "--check"),
        ("write heater.yaml mode --dry-run", "NAME=VALUE"),
        (
            "write heater.yaml mode=eco --dry-run --unit-id 0",
            "add --broadcast",
        ),
        (
            "write heater.yaml mode=eco --dry-run --broadcast --unit-id 3",
            "every unit",
        ),
        (
            "write heater.yaml mode=eco --tcp 127.0.0.1:0 --broadcast",
            "no broadcast",
        ),
        ("call heater.yaml schedule --dry-run", "--from"),
        (
            "call heater.yaml save --from heater.yaml --dry-run",
            "is a command",
        ),
    ] {
        folder.run(arguments).exits(2).prints_only("").says(cause);
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = folder();
    for arguments in [
        "schema",
        "check heater.yaml",
        "read heater.yaml status --dry-run",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
fn a_closed_pipe_does_not_hide_a_refusal() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let folder = folder();
    let mut command = folder.command("decode heater.yaml 0104000000010000");
    assert_eq!(
        command.stdout(writer).output().unwrap().status.code(),
        Some(1)
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::create("/dev/full").unwrap();
    let output = folder().command("schema").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write to stdout"));
}
