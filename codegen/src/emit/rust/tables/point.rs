//! Points, and the formulas of derived ones.

use modbind_runtime::spec::{BIT, Calculation, Content, Formula, Input, Kind, Point, Steps};

use super::{Tables, kind};
use crate::emit::rust::code::{Code, code};
use crate::emit::rust::literal;

impl Tables<'_> {
    pub fn point(&self, point: &Point) -> Code {
        let name = literal::string(point.name);
        if let Some(calculation) = point.calculation {
            let calculation = self.calculation(calculation).borrowed();
            let kind = kind::standalone(point.kind).borrowed();
            return Code::call("spec::Point::derived", [name, calculation]).then("kind", [kind]);
        }
        let format = if point.format == BIT {
            code!("spec::BIT")
        } else {
            literal::format(point.format)
        };
        let (table, address) = (literal::table(point.table), literal::integer(point.address));
        let head = Code::call("spec::Point::new", [name, table, address, format]);
        let stored = self.with_storage(self.with_kind(head, point), point);
        with_access(stored, point)
    }

    /// The table of a generated type is printed once, with the type.
    fn with_kind(&self, code: Code, point: &Point) -> Code {
        match self.api.type_name_of(point) {
            Some(name) => code.then(&format!("holds::<{}{name}>", self.root), []),
            None if *point.kind == Kind::BOOL => code.then("holds::<bool>", []),
            None => code.then("kind", [kind::standalone(point.kind).borrowed()]),
        }
    }

    fn with_storage(&self, code: Code, point: &Point) -> Code {
        let dimensions = point.dimensions.iter().map(|dimension| {
            let parts = [dimension.first, dimension.count, dimension.stride];
            Code::call("spec::Dimension::new", parts.map(literal::integer))
        });
        let scales = point.scales.iter().map(|(raw, step)| {
            let digits = literal::integer(step.digits);
            let step = code!("spec::Resolution::new({digits}, {})", step.exponent);
            Code::tuple([literal::integer(*raw), step])
        });
        let scale_setter = if point.scale_is_separate {
            "separate_scale_register"
        } else {
            "scale_register"
        };
        let words = (point.content == Content::Bytes).then(|| literal::integer(point.words));
        code.flag("float", point.content == Content::Float)
            .option("row_of_bytes", words)
            .each("repeats", dimensions)
            .each(
                "offsets",
                point.offsets.iter().copied().map(literal::integer),
            )
            .flag("read_apart", point.is_read_apart)
            .each(
                "missing",
                point.missing.iter().map(|&marker| literal::hex(marker, 4)),
            )
            .option(
                scale_setter,
                point.scale_register.map(|scale| self.reference(scale)),
            )
            .each("scales", scales)
    }

    fn calculation(&self, calculation: &Calculation) -> Code {
        let input = |input: &Input| {
            let together = match input.together {
                Some(span) => code!("Some({})", literal::span(span)),
                None => code!("None"),
            };
            Code::call("spec::Input::new", [self.element(input.element), together])
        };
        let inputs = Code::slice(calculation.inputs.iter().map(input));
        Code::call(
            "spec::Calculation::new",
            [inputs, formula(&calculation.formula)],
        )
    }
}

fn with_access(code: Code, point: &Point) -> Code {
    let steps =
        |steps: Option<&Steps>| steps.map(|steps| code!("&super::steps::LIST_{}", steps.id));
    let write_address = Some(point.write_address).filter(|&address| address != point.address);
    code.option("write_address", write_address.map(literal::integer))
        .option("busy_for", literal::unless_zero(point.busy_for))
        .flag("write_multiple", point.write_multiple)
        .flag("write_single", point.write_single)
        .flag("write_whole", point.write_whole)
        .flag("unit_id", point.is_unit_id)
        .flag("optional", point.optional)
        .flag("read_clears", point.read_clears)
        .flag("paged", point.is_paged)
        .option("before_read", steps(point.before_read))
        .option("before_write", steps(point.before_write))
        .option("after_write", steps(point.after_write))
}

fn formula(own: &Formula) -> Code {
    match *own {
        Formula::Number(numerator, denominator) => {
            let parts = [numerator, denominator].map(literal::integer);
            Code::call("spec::Formula::Number", parts)
        }
        Formula::Is(input, field, raw) => {
            let raw = literal::integer(raw);
            code!("spec::Formula::Is({input}, {field:?}, {raw})")
        }
        Formula::Apply(operator, operands) => {
            let operands = Code::slice(operands.iter().map(formula));
            let operator = code!("spec::Operator::{operator:?}");
            Code::call("spec::Formula::Apply", [operator, operands])
        }
        _ => code!("spec::Formula::{own:?}"),
    }
}
