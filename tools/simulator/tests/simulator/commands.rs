use crate::support::Rig;

#[test]
fn a_vendor_function_is_answered_as_described() {
    let rig = Rig::new();
    rig.answers("41", "41");
    rig.answers("42 55", "42 55");
    rig.answers("43", "");
    rig.answers("45", "C5 01");
}

#[test]
fn commands_that_share_a_function_differ_by_a_fixed_operand() {
    let rig = Rig::new();
    rig.answers("44 01", "44 04");
    rig.answers("44 02 0063", "44 0000");
    rig.answers("44 03", "C4 03");
}

#[test]
fn arguments_are_checked() {
    let rig = Rig::new();
    rig.answers("41 00", "C1 03");
    rig.answers("42", "C2 03");
    rig.answers("42 56", "C2 03");
    rig.answers("44 02 0064", "C4 03");
    assert_eq!(
        rig.reason(),
        "read_log: `index`: 100 is out of range: 0 to 99"
    );
}

#[test]
fn a_commands_address_takes_only_its_value_and_leaves_the_mirror_alone() {
    let rig = Rig::new();
    rig.accepts("06 1001 1234");
    rig.answers("06 1001 1235", "86 03");
    rig.answers("03 1001 0001", "03 02 0000");
}

fn uploaded(rig: &Rig) -> Vec<String> {
    rig.device
        .program("motion")
        .unwrap()
        .iter()
        .map(ToString::to_string)
        .collect()
}

#[test]
fn a_program_is_kept_until_the_next_upload() {
    let rig = Rig::new();
    assert_eq!(uploaded(&rig), [""; 0]);
    rig.accepts("10 0400 0002 04 0036 03E8");
    rig.accepts("10 0402 0004 08 0041 01F4 0000 0064");
    assert_eq!(
        uploaded(&rig),
        ["speed speed=1000", "wait time=500 then=0", "end"]
    );
    assert_eq!(
        rig.device.program("motion").unwrap()[1].operands["time"],
        500
    );
    rig.answers("03 0400 0002", "03 04 0036 03E8");
    rig.accepts("10 0400 0001 02 0064");
    assert_eq!(uploaded(&rig), ["end"]);
}

#[test]
fn only_whole_valid_instructions_are_taken() {
    let rig = Rig::new();
    rig.answers("10 0400 0002 04 0037 0001", "90 03");
    assert_eq!(rig.reason(), "motion: 55 is not an opcode");
    rig.answers("10 0400 0002 04 0036 1389", "90 03");
    rig.answers("10 0400 0002 04 0041 0001", "90 03");
    rig.answers("10 040F 0002 04 0036 0001", "90 02");
    assert_eq!(uploaded(&rig), [""; 0]);
}
