//! Commands and programs.

use modbind_runtime::{ErrorKind, Outcome};
use modbind_tests::every_key::basic::*;

use crate::script::{accepted, fail, run};

#[test]
fn a_vendor_function_packs_its_operands_and_unpacks_its_reply() {
    let log = run(&[("44 02 0007", "44 02 1170 0001 E7FF")], |device| {
        device.read_log(Index::new(7)?)
    });
    assert_eq!((log.time.value(), log.peak.value()), (70_000, -2.5));
    run(&[("42 AA", "42 AA")], |device| {
        device.set_output(SetOutputState::Off)
    });
    run(&[("45 0001 0002", "45")], |device| {
        device.sync(Now::new(0x0001_0002)?)
    });
    run(&[("46", "")], |device| device.reboot());
}

#[test]
fn a_bad_argument_sends_nothing() {
    assert_eq!(
        fail(&[], |device| device.set_output(SetOutputState::Unknown(1))).outcome(),
        Outcome::NotSent
    );
}

#[test]
fn an_echo_that_differs_is_an_error() {
    assert_eq!(
        fail(&[("42 55", "42 AA")], |device| device
            .set_output(SetOutputState::On))
        .outcome(),
        Outcome::Unknown
    );
}

#[test]
fn a_command_can_be_a_fixed_write() {
    run(&[accepted("06 0070 0001")], |device| device.stop());
    run(&[accepted("10 0071 0002 04 1234 5678")], |device| {
        device.unlock()
    });
    run(&[accepted("05 001E FF00")], |device| device.release());
    run(&[accepted("06 0030 0001")], |device| device.heat());
}

fn heat() -> RecipeInstruction {
    RecipeInstruction::HeatTo {
        target: Target::new(50.0).unwrap(),
    }
}

fn wait(then: u8) -> RecipeInstruction {
    RecipeInstruction::Wait {
        time: WaitTime::new(70_000).unwrap(),
        then: Then::new(then).unwrap(),
    }
}

const END: RecipeInstruction = RecipeInstruction::End;

fn upload_up_to_the_check(state: &str) -> Vec<(&str, &str)> {
    vec![
        accepted("10 0400 0002 04 0001 01F4"),
        accepted("10 0402 0004 08 0002 0001 1170 0002"),
        accepted("10 0406 0002 04 0064 0000"),
        accepted("06 0070 0001"),
        ("04 0003 0001", state),
    ]
}

#[test]
fn an_upload_lays_out_the_lines_and_then_takes_its_steps() {
    let exchanges = [upload_up_to_the_check("04 02 0000"), vec![("41", "41")]].concat();
    run(&exchanges, |device| {
        device.recipe().upload(&[heat(), wait(2), END])
    });
}

#[test]
fn a_program_that_fails_its_check_is_not_saved() {
    let error = fail(&upload_up_to_the_check("04 02 0001"), |device| {
        device.recipe().upload(&[heat(), wait(2), END])
    });
    assert_eq!(
        (error.outcome(), error.subject().to_string().as_str()),
        (Outcome::Partial, "state")
    );
}

#[test]
fn an_upload_stops_at_the_first_line_that_fails() {
    let exchanges = [
        accepted("10 0400 0002 04 0001 01F4"),
        ("10 0402 0002 04 0064 0000", ""),
    ];
    assert_eq!(
        fail(&exchanges, |device| device.recipe().upload(&[heat(), END])).outcome(),
        Outcome::Partial
    );
}

#[test]
fn an_invalid_program_sends_nothing_and_names_the_line() {
    let programs: [(&[_], u16); 5] = [
        (&[], 0),
        (&[heat(), wait(3), END], 1),
        (&[heat(), heat()], 1),
        (&[wait(0), wait(0), wait(0), END], 3),
        (&[END; 6], 5),
    ];
    for (program, at) in programs {
        let error = fail(&[], |device| device.recipe().upload(program));
        assert!(
            matches!(error.kind(), ErrorKind::InvalidProgram { line, .. } if *line == at),
            "{error}"
        );
    }
}
