//! What a name refers to.

use modbind_model::model::{Device, NameError, NameKind, Target};

use crate::device;

fn plant() -> Device {
    device(
        "
holding:
  line: { address: 0, type: u16, fields: { baud: { bits: 3-0 } } }
  relay: { address: 1, type: u16, count: 3, first: 1 }
  channel: { address: 10, count: 2, points: { gain: { address: 0, type: u16 }, tap: { address: 1, type: u16, count: 2 } } }
derived: { twice: 'relay[1] * 2' }
groups: { all: [channel, line] }
commands: { save: { function: 0x41 } }",
    )
}

#[test]
fn a_name_selects_values_of_one_point() {
    let plant = plant();
    for (name, shown, is_list, addresses) in [
        ("relay", "relay", true, &[1, 2, 3][..]),
        ("relay.2", "relay[2]", false, &[2]),
        ("relay[2-3]", "relay[2-3]", true, &[2, 3]),
        ("channel[1].tap", "channel[1].tap", true, &[14, 15]),
        ("line.baud", "line.baud", false, &[0]),
    ] {
        let found = plant.select(name).unwrap();
        let at: Vec<_> = found.elements.iter().map(|e| e.span().first).collect();
        assert_eq!(
            (&*found.name, found.is_list, &at[..]),
            (shown, is_list, addresses)
        );
        assert_eq!(found.field.is_some(), name == "line.baud");
    }
}

#[test]
fn a_block_keeps_the_points_of_each_instance_together() {
    let plant = plant();
    let Ok(Target::Group(group)) = plant.resolve("all") else {
        panic!("no group");
    };
    let all = plant.selections(&plant.groups[group].members);
    let names: Vec<_> = all.iter().map(|found| &*found.name).collect();
    assert_eq!(
        names,
        [
            "channel[0].gain",
            "channel[0].tap",
            "channel[1].gain",
            "channel[1].tap",
            "line"
        ]
    );
}

#[test]
fn a_refusal_says_what_the_name_is_instead() {
    let plant = plant();
    for (name, kind) in [
        ("channel[0]", NameKind::Block),
        ("all", NameKind::Group),
        ("twice", NameKind::Derived),
        ("save", NameKind::Command),
    ] {
        let expected = NameError::NotAPoint {
            name: name.into(),
            kind,
        };
        assert_eq!(plant.select(name).unwrap_err(), expected);
    }
    for (name, said) in [
        ("twise", "there is no point `twise`; did you mean `twice`?"),
        (
            "line.boud",
            "line: unknown field `boud`; did you mean `baud`?",
        ),
        ("relay[3-2]", "`relay[3-2]`: give the lower index first"),
        ("relay[2-4]", "`relay` has the indices 1 to 3, not 4"),
        (
            "channel.gain",
            "`channel` repeats, so it needs an index, as in `channel[0].gain`",
        ),
    ] {
        assert_eq!(plant.resolve(name).unwrap_err().to_string(), said);
    }
}
