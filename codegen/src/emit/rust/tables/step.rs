//! Steps, and the requests of commands.

use modbind_runtime::spec::{Action, Argument, Function, Step, Steps};

use super::{Tables, indices, kind};
use crate::emit::rust::code::{Code, code};
use crate::emit::rust::literal;

impl Tables<'_> {
    pub fn steps(&self, steps: &Steps) -> Code {
        let arguments = [literal::integer(steps.id), self.numbered_steps(steps.list)];
        Code::call("spec::Steps::new", arguments)
    }

    pub fn numbered_steps(&self, list: &[(u16, Step)]) -> Code {
        let numbered = |(number, step): &(u16, Step)| [literal::integer(*number), self.step(step)];
        Code::slice(list.iter().map(numbered).map(Code::tuple))
    }

    pub fn step(&self, step: &Step) -> Code {
        let (variant, arguments) = match *step {
            Step::Expect(point, at, raw) => (
                "Expect",
                vec![self.reference(point), indices(at), literal::integer(raw)],
            ),
            Step::Send(own, data) => ("Send", vec![function(own).borrowed(), bytes(data)]),
            Step::Write(element, data) => ("Write", vec![self.element(element), bytes(data)]),
            Step::WriteDecimal(element, digits, exponent) => {
                let [digits, exponent] = [digits, exponent.into()].map(literal::integer);
                (
                    "WriteDecimal",
                    vec![self.element(element), digits, exponent],
                )
            }
            Step::WriteArgument(element, own) => {
                ("WriteArgument", vec![self.element(element), argument(own)])
            }
            Step::Prepare(ahead) => ("Prepare", vec![literal::integer(ahead)]),
            Step::Wait(time) => ("Wait", vec![literal::duration(time)]),
            _ => unreachable!("no description is lowered to {step:?}"),
        };
        Code::call(&format!("spec::Step::{variant}"), arguments)
    }
}

fn bytes(data: &[u8]) -> Code {
    literal::bytes(data).borrowed()
}

fn argument(Argument { codec, offset, len }: Argument) -> Code {
    let arguments = [
        kind::standalone(codec.kind).borrowed(),
        literal::format(codec.format),
        literal::integer(offset),
        literal::integer(len),
    ];
    Code::call("spec::Argument::new", arguments)
}

pub fn function(function: &Function) -> Code {
    let action = match function.action {
        Action::Echoed { code } => code!("spec::Action::Echoed {{ code: {code:#04X} }}"),
        Action::Answered { code, expect } => code!(
            "spec::Action::Answered {{ code: {code:#04X}, expect: spec::Expect::{expect:?} }}"
        ),
        Action::Write {
            span,
            multiple,
            new_unit,
        } => Code::record(
            "spec::Action::Write",
            [
                code!("span: {}", literal::span(span)),
                code!("multiple: {multiple}"),
                code!("new_unit: {new_unit:?}"),
            ],
        ),
    };
    let fixed = |&(place, data): &(u8, &[u8])| Code::tuple([literal::integer(place), bytes(data)]);
    Code::call(
        "spec::Function::new",
        [literal::string(function.name), action],
    )
    .option("busy_for", literal::unless_zero(function.busy_for))
    .each("fixed", function.fixed.iter().map(fixed))
}
