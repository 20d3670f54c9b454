use std::time::Duration;

use modbind_model::model::{Datum, Device};
use modbind_model::wire::{
    Input, Strictness, check_program, command_results, decode_line, hex, parse_arguments,
    parse_hex, parse_line, rtu_frame,
};
use modbind_runtime::internal::{Expect, Request};

use crate::support::{device, map, rehearse};

fn drive() -> Device {
    device(
        "protocol: { word_order: low_first }
holding:
  level: { address: 0, type: u16 }
commands:
  enable: { function: 0x42, busy_for: 5s, request: { state: { type: u8, enum: { 0x55: on, 0xAA: off } } } }
  log:
    function: 0x44
    request: { sub: { type: u8, value: 2 }, index: { type: u16, max: 99 }, count: { type: u8, default: 1 } }
    reply: { sub: { type: u8, value: 2 }, code: { type: i32 } }
  stop: { write: { address: 0x10, value: 1 } }
programs:
  motion:
    address: 1024
    words: 10
    max_instructions: 4
    end: end
    instructions:
      move_by: { opcode: 2, operands: { distance: { type: i32 } } }
      speed: { opcode: 54, operands: { speed: { type: u16 } } }
      wait: { opcode: 65, operands: { time: { type: u16 }, then: { type: u8, jump: true } } }
      end: { opcode: 100, operands: { unused: { type: u16, value: 0 } } }",
    )
}

fn call(command: usize, arguments: &Input) -> Result<Request, String> {
    let device = drive();
    let arguments = parse_arguments(
        device.commands[command].request(),
        arguments,
        Strictness::Strict,
    )?;
    let exchanges = rehearse(&device, |own| {
        own.call(command, &arguments, None).completed()
    });
    Ok(exchanges?.remove(0).request)
}

fn upload(lines: &[(&str, &str)]) -> Result<Vec<String>, String> {
    let program = &drive().programs[0];
    let line = |&(name, operands): &(&str, &str)| match operands {
        "" => parse_line(program, &name.into()),
        _ => parse_line(program, &map(&[(name, operands.into())])),
    };
    let lines: Vec<_> = lines.iter().map(line).collect::<Result<_, _>>()?;
    check_program(program, &lines).map_err(|why| why.to_string())?;
    let exchanges = rehearse(&drive(), |own| own.upload(0, &lines, false).completed())?;
    Ok(exchanges
        .iter()
        .map(|own| hex(&rtu_frame(1, own.request.pdu())))
        .collect())
}

#[test]
fn a_lone_argument_needs_no_name() {
    for arguments in ["on".into(), map(&[("state", "on".into())])] {
        let request = call(0, &arguments).unwrap();
        assert_eq!(request.pdu(), [0x42, 0x55]);
        assert_eq!(
            (request.expect, request.busy_for),
            (Expect::Echo(1), Duration::from_secs(5))
        );
        assert!(!request.repeatable);
    }
}

#[test]
fn fixed_operands_and_defaults_are_filled_in() {
    let request = call(1, &"index=7".into()).unwrap();
    assert_eq!(
        (request.pdu(), request.expect),
        (&[0x44, 2, 0, 7, 1][..], Expect::Fixed(5))
    );
    assert_eq!(
        call(2, &Input::Null).unwrap().pdu(),
        [0x06, 0x00, 0x10, 0x00, 0x01]
    );
}

#[test]
fn wrong_arguments_are_named() {
    let refusal = |command, text: &str| call(command, &text.into()).unwrap_err();
    assert_eq!(refusal(1, "count=2"), "`index` needs a value");
    assert_eq!(
        refusal(1, "index=100"),
        "`index`: 100 is out of range: 0 to 99"
    );
    assert_eq!(
        refusal(1, "index=1,sub=3"),
        "unknown argument `sub`; expected one of: index, count"
    );
    assert_eq!(refusal(2, "now"), "expected no arguments, found `now`");
}

#[test]
fn a_reply_must_have_its_fixed_values() {
    let results = |data| command_results(&drive().commands[1], &parse_hex(data).unwrap());
    assert_eq!(results("02 FFFE FFFF"), Ok(vec![Datum::Integer(-2)]));
    assert_eq!(
        results("03 FFFE FFFF").unwrap_err(),
        "`sub` is always 2, found 3"
    );
    assert_eq!(
        results("02 FFFE").unwrap_err(),
        "expected 5 bytes of data, found 3"
    );
}

#[test]
fn instructions_are_laid_out_as_in_the_stepper_manual() {
    let frames = upload(&[
        ("speed", "1000"),
        ("move_by", "10000"),
        ("wait", "time=1000,then=3"),
        ("end", ""),
    ]);
    assert_eq!(
        frames.unwrap()[..3],
        [
            "01 10 04 00 00 02 04 00 36 03 E8 21 DF",
            "01 10 04 02 00 03 06 00 02 27 10 00 00 20 CB",
            "01 10 04 05 00 03 06 00 41 03 E8 00 03 1F DE",
        ]
    );
}

#[test]
fn a_program_is_checked_whole() {
    let (end, speed, step) = (("end", ""), ("speed", "1"), ("move_by", "1"));
    for (lines, reason) in [
        (&[][..], "is empty"),
        (
            &[speed],
            "line 0 (speed), counting from 0: the last line is not the closing",
        ),
        (
            &[("wait", "time=1,then=2"), end],
            "line 0 (wait), counting from 0: it jumps to a line",
        ),
        (
            &[step, step, step, end],
            "line 3 (end), counting from 0: the program's registers are full",
        ),
        (&[speed, speed, speed, speed, end], "no more instructions"),
        (&[("sped", "1")], "unknown instruction `sped`"),
    ] {
        let refusal = upload(lines).unwrap_err();
        assert!(refusal.contains(reason), "{refusal}");
    }
}

#[test]
fn an_instruction_is_decoded_from_its_registers() {
    let decode = |bytes| decode_line(&drive().programs[0], &parse_hex(bytes).unwrap());
    let (line, len) = decode("0002 2710 0000 0064").unwrap();
    assert_eq!(
        (line.instruction, line.arguments, len),
        (0, vec![Datum::Integer(10000)], 6)
    );
    assert_eq!(decode("0003 0000").unwrap_err(), "3 is not an opcode");
}
