//! What the raw numbers of a type mean.

use modbind_runtime::spec::{BIT, Field, Kind, Shape, TimeLayout};

use crate::emit::rust::code::{Code, code};
use crate::emit::rust::literal;

/// A kind that names no Rust type.
pub fn standalone(own: &Kind) -> Code {
    kind(own, &[])
}

/// `field_types` has the Rust type of each field that has a generated one.
pub fn kind(kind: &Kind, field_types: &[Option<Code>]) -> Code {
    let mut code = Code::call("spec::Kind::new", [literal::string(kind.name)]);
    let ((least, greatest), (min, max)) = (kind.raw_range(), kind.value_range());
    if least > i128::MIN {
        code = code.then("raw", [least, greatest].map(literal::integer));
    }
    let stated = |limit: f64| limit.is_finite().then(|| literal::float(limit));
    code = code.option("min", stated(min)).option("max", stated(max));
    if !kind.scale.is_one() {
        let (times, plus, per) = kind.scale.parts();
        code = code.then("scale", [times, plus, per].map(literal::integer));
    }
    let also = |&(other, key): &(i128, i128)| Code::tuple([other, key].map(literal::integer));
    let unit = (!kind.unit.is_empty()).then(|| literal::string(kind.unit));
    shape(code.option("unit", unit), kind.shape, field_types)
        .each("also", kind.also.iter().map(also))
}

fn shape(kind: Code, shape: Shape, field_types: &[Option<Code>]) -> Code {
    let fields = |fields: &[Field]| {
        let typed = |(index, own)| field(own, field_types.get(index).and_then(Option::as_ref));
        [Code::slice(fields.iter().enumerate().map(typed))]
    };
    let shape = match shape {
        Shape::Number(special) => return kind.each("special", names(special)),
        Shape::Enum(choices) => return kind.then("choices", [Code::slice(names(choices))]),
        Shape::Flags(flags) => return kind.then("flags", fields(flags)),
        Shape::Fields(all) => return kind.then("fields", fields(all)),
        Shape::FloatEnum(choices, bits) => Code::call(
            "spec::Shape::FloatEnum",
            [Code::slice(names(choices)), literal::integer(bits)],
        ),
        Shape::WideFlags(flags) => {
            Code::call("spec::Shape::WideFlags", [Code::slice(names(flags))])
        }
        Shape::Version(layout) => code!(
            "spec::Shape::Version(spec::VersionLayout::new({}, {:?}))",
            layout.radix,
            layout.digits
        ),
        Shape::Time(layout) => Code::call("spec::Shape::Time", [time_layout(layout)]),
        Shape::Bool
        | Shape::Float
        | Shape::Decimal
        | Shape::Text
        | Shape::Bytes
        | Shape::Ipv4
        | Shape::Mac => code!("spec::Shape::{shape:?}"),
    };
    kind.then("shape", [shape])
}

pub fn names(names: &[(i128, &str)]) -> impl Iterator<Item = Code> {
    let pair = |&(raw, name): &(i128, &str)| [literal::integer(raw), literal::string(name)];
    names.iter().map(pair).map(Code::tuple)
}

fn time_layout(layout: &TimeLayout) -> Code {
    let TimeLayout::Bytes(..) = layout else {
        return code!("&spec::TimeLayout::{layout:?}");
    };
    let bytes = layout.bytes().iter();
    let bytes = bytes.map(|byte| code!("spec::TimeByte::{byte:?}"));
    Code::call("&spec::TimeLayout::of", [Code::slice(bytes)])
}

fn field(field: &Field, kind: Option<&Code>) -> Code {
    let (name, low_bit) = (literal::string(field.name), literal::integer(field.low_bit));
    let format = literal::format(field.format);
    match kind {
        Some(kind) => Code::call(
            &format!("spec::Field::new::<{kind}>"),
            [name, low_bit, format],
        ),
        None if field.kind.shape == Shape::Bool && field.format == BIT => {
            Code::call("spec::Field::flag", [name, low_bit])
        }
        None => {
            let kind = standalone(field.kind).borrowed();
            Code::call("spec::Field::of", [name, kind, low_bit, format])
        }
    }
    .flag("acts", field.acts)
}
