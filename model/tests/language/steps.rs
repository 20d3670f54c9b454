//! What steps, pages and whole writes mean.

use std::time::Duration;

use modbind_model::model::{Action, Datum, ElementId, Span, Step, Table};

use crate::{device, refusal};

fn write(point: usize, raw: i128) -> Step {
    let element = ElementId {
        point,
        indices: Vec::new(),
    };
    Step::Write {
        element,
        value: Datum::Integer(raw),
    }
}

fn wait(millis: u64) -> Step {
    Step::Wait(Duration::from_millis(millis))
}

#[test]
fn the_steps_of_a_block_surround_those_of_its_points() {
    let device = device(
        "
holding:
  settings:
    before_write: [{ wait: 1ms }]
    after_write: [{ wait: 4ms }]
    points:
      limit: { address: 0, type: u16, access: rw, before_write: [{ wait: 2ms }], after_write: [{ wait: 3ms }] }
      state: { address: 1, type: u16 }",
    );
    let (limit, state) = (&device.points[0], &device.points[1]);
    assert_eq!(limit.before_write, [wait(1), wait(2)]);
    assert_eq!(limit.after_write, [wait(3), wait(4)]);
    assert!(state.before_write.is_empty() && state.after_write.is_empty());
}

#[test]
fn a_step_names_a_neighbour_in_its_block_first() {
    let device = device(
        "
holding:
  lock: { address: 0, type: u16, access: w }
  pump:
    points:
      lock: { address: 1, type: u16, access: w }
      speed: { address: 2, type: u16, access: rw, before_write: [{ write: lock, value: 7 }] }",
    );
    assert_eq!(device.points[2].before_write, [write(1, 7)]);
}

#[test]
fn pages_share_addresses_that_no_other_read_crosses() {
    let pages = "
protocol: { readable: { holding: 0-9 } }
holding:
  page: { address: 0, type: u16, access: rw }
  first: { address: 5, type: u16, before_read: [{ write: page, value: 1 }] }
  second: { address: 5, type: u16, before_read: [{ write: page, value: 2 }] }";
    let holding = |first, last| Span::new(Table::Holding, first, last);
    assert_eq!(
        device(pages).protocol.sweepable,
        [holding(0, 4), holding(6, 9)]
    );
    let unpaged = format!("{pages}\n  third: {{ address: 5, type: u16 }}");
    let report = modbind_model::load::load_text("acme.yaml", &format!("{}{unpaged}", crate::HEAD));
    assert!(
        report
            .diagnostics
            .to_string()
            .contains("`third` overlaps `first`")
    );
}

#[test]
fn a_fixed_write_keeps_the_steps_of_its_point() {
    let device = device(
        "
protocol: { write_whole: { holding: 2-3 } }
holding:
  lock: { address: 0, type: u16, access: w }
  limit: { address: 1, type: u16, access: rw, before_write: [{ call: unlock }] }
  pair: { address: 2, type: u16, access: rw, count: 2 }
commands:
  stop: { write: { point: limit, value: 0 } }
  half: { write: { point: pair.0, value: 0 } }
  unlock: { write: { point: lock, value: 1234 } }",
    );
    let actions: Vec<_> = device
        .commands
        .iter()
        .map(|command| &command.action)
        .collect();
    assert!(matches!(actions[0], Action::Steps { steps, .. } if *steps == [write(1, 0)]));
    assert!(matches!(
        actions[1..],
        [Action::Steps { .. }, Action::Write { .. }]
    ));
}

#[test]
fn a_command_takes_up_to_the_limit_of_steps() {
    let waits = |count| {
        format!(
            "coils: {{ a: {{ address: 0 }} }}\ncommands: {{ c: {{ steps: [{}] }} }}",
            "{ wait: 1s }, ".repeat(count)
        )
    };
    device(&waits(64));
    assert!(refusal(&waits(65)).contains("more than 64 steps"));
}

#[test]
fn a_group_is_all_readable_or_all_writable() {
    let points = "holding: { key: { address: 0, type: u16, access: w }, limit: { address: 1, type: u16, access: rw }, state: { address: 2, type: u16 } }\n";
    let device = device(&format!(
        "{points}groups: {{ set: [key, limit], get: [limit, state] }}"
    ));
    let ways = |group| (device.can_read(group), device.can_write(group));
    assert_eq!(
        device.groups.iter().map(ways).collect::<Vec<_>>(),
        [(false, true), (true, false)]
    );
    assert!(refusal(&format!("{points}groups: {{ g: [key, state] }}")).contains("write-only"));
}

#[test]
fn expecting_a_number_that_is_also_a_choice_expects_that_choice() {
    let device = device(
        "holding: { kind: { address: 0, type: u16, enum: { 4: { name: lithium, also: [7] } } } }
commands: { check: { steps: [{ expect: kind, value: 7 }] } }",
    );
    let Action::Steps { steps, .. } = &device.commands[0].action else {
        panic!("no steps");
    };
    assert!(matches!(steps[..], [Step::Expect { raw: 4, .. }]));
}

#[test]
fn operands_that_no_request_could_carry_are_refused() {
    let long = "{ type: bytes, words: 100 }";
    let steps = format!(
        "commands: {{ c: {{ request: {{ a: {long}, b: {long} }}, steps: [{{ wait: 1s }}] }} }}"
    );
    assert!(refusal(&steps).contains("400 bytes, but a command holds 252"));
    let fixed = "commands: { c: { function: 0x41, request: { a: { type: string, length: u8, value: x } } } }";
    assert!(refusal(fixed).contains("`length` has no use beside a fixed `value`"));
}

#[test]
fn a_device_may_have_commands_and_no_point() {
    assert!(
        device("commands: { reset: { function: 0x41 } }")
            .points
            .is_empty()
    );
}

#[test]
fn an_example_lists_the_requests_of_its_steps() {
    let example = |replies: &str| {
        format!(
            "
holding:
  page: {{ address: 0, type: u16, access: rw }}
  energy: {{ address: 5, type: u16, before_read: [{{ write: page, value: 2 }}] }}
examples:
  - read: energy
    requests: [01 06 00 00 00 02 XX XX, 01 03 00 05 00 01 XX XX]
    value: 42
    {replies}"
        )
    };
    let answered = example("replies: [01 06 00 00 00 02 XX XX, 01 03 02 00 2A XX XX]");
    assert_eq!(device(&answered).examples[0].frames.len(), 2);
    assert!(refusal(&example("")).contains("this example needs `replies`"));
}
