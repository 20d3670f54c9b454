//! Tests that take a description's example frames through its typed API.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::readings::{expect, read, read_derived};
use super::writes::write;
use crate::emit::rust::api::{Api, module_name};
use crate::emit::rust::code::{Code, code};
use crate::emit::rust::doc::Doc;
use crate::emit::rust::expression::Typed;
use crate::emit::rust::items::operand::free;
use crate::emit::rust::literal;
use crate::emit::rust::namespace::Namespace;
use crate::emit::rust::print::Printer;
use modbind_model::model::{
    Datum, Description, ElementId, Example, Framing, Line, Operation, Span,
};
use modbind_model::wire::{self, Slot};

/// The tests of `description`, for an API whose modules are at the path `root`.
pub fn example_tests(description: &Description, root: &str) -> String {
    let mut printer = Printer::default();
    module(
        description,
        &root.parse().unwrap_or_default(),
        &quote!(),
        &mut printer,
    );
    printer.finish()
}

/// Prints a module of tests under `attributes`, if `description` has examples.
pub fn module(
    description: &Description,
    root: &TokenStream,
    attributes: &TokenStream,
    printer: &mut Printer,
) {
    let devices: Vec<_> = description
        .devices
        .iter()
        .filter(|device| !device.examples.is_empty())
        .collect();
    if devices.is_empty() {
        return;
    }
    let name = module_name(description);
    let allow = quote! {
        #[allow(
            clippy::approx_constant,
            clippy::bool_assert_comparison,
            clippy::doc_markdown,
            clippy::float_cmp,
            clippy::ip_constant,
            clippy::module_inception,
            clippy::similar_names,
            clippy::too_many_lines
        )]
    };
    printer.module(&quote!(#attributes #allow mod #name), |printer| {
        for device in devices {
            let api = Api::new(description, device);
            match &api.variant_module {
                Some(variant) => {
                    printer.module(&quote!(mod #variant), |printer| tests(&api, root, printer))
                }
                None => tests(&api, root, printer),
            }
        }
    });
}

fn tests(api: &Api<'_>, root: &TokenStream, printer: &mut Printer) {
    let scope = api.scope_path();
    printer.together(quote!(use #root::#scope::*; use modbind_runtime::spec;));
    for (index, example) in api.device.examples.iter().enumerate() {
        printer.items(test(api, example, index + 1).unwrap_or_default());
    }
}

/// `None` if the typed API has no one call for the example.
fn test(api: &Api<'_>, example: &Example, number: usize) -> Option<TokenStream> {
    let (device, kind, unit) = (api.device, &api.name, literal::integer(example.unit));
    let elements =
        |ids: &[ElementId]| -> Vec<_> { ids.iter().map(|id| device.element(id.clone())).collect() };
    let is_broadcast = example.unit == 0 && example.framing.is_rtu();
    let mut make = if is_broadcast {
        quote!(#kind::broadcast(&replay.bus()))
    } else {
        quote!(#kind::new(&replay.bus(), #unit))
    };
    let mut check = quote!(assert_sent);
    let (name, body) = match &example.operation {
        Operation::Read {
            elements: ids,
            values,
            mirrored,
        } => {
            make.extend(mirrored.then(|| quote!(.mirrored())));
            if ids.len() > 1 {
                make.extend(as_slow(kind));
            }
            let elements = elements(ids);
            (
                format!("read {}", elements[0].name()),
                read(api, &elements, values),
            )
        }
        Operation::Write {
            elements: ids,
            values,
        } => {
            let elements = elements(ids);
            (
                format!("write {}", elements[0].name()),
                write(api, &elements, values)?,
            )
        }
        Operation::Call {
            command,
            arguments,
            results,
        } => (
            format!("call {}", device.commands[*command].name),
            call(api, *command, arguments, results),
        ),
        Operation::Upload { program, lines } => {
            check = quote!(assert_sent_first);
            let upload = api.upload(*program, &completed(api, *program, lines));
            (
                format!("upload {}", device.programs[*program].name),
                quote!(let _stops_where_the_manual_does = #upload;),
            )
        }
        Operation::RawRead { span, values } => ("raw read".to_owned(), raw_read(*span, values)),
        Operation::RawWrite {
            span,
            values,
            multiple,
        } => ("raw write".to_owned(), raw_write(*span, values, *multiple)),
        Operation::ReadDerived { derived, value } => {
            make.extend(as_slow(kind));
            let has_reply = example.frames.iter().all(|frames| frames.reply.is_some());
            (
                format!("read {}", device.derived[*derived].name),
                read_derived(api, *derived, has_reply.then_some(value.as_deref())),
            )
        }
    };
    let name = Namespace::members(&[]).claim(&format!("example {number} {name}"));
    let script = script(api, example, is_broadcast);
    let doc = Doc::default().user_text(example.doc.as_deref().unwrap_or_default());
    Some(quote! {
        #doc
        #[test]
        fn #name() -> Result<(), modbind_runtime::Error> {
            let replay = spec::Replay::#script;
            let device = #make;
            #body
            replay.#check();
            Ok(())
        }
    })
}

/// A slow device makes the planner join whatever it may, as the manual did.
fn as_slow(device: &proc_macro2::Ident) -> TokenStream {
    quote!(.with_link(#device::LINK.with_response_time(core::time::Duration::MAX)))
}

/// The manual's frames. Where it prints no reply, the one that the standard prescribes.
fn script(api: &Api<'_>, example: &Example, is_broadcast: bool) -> TokenStream {
    let usual = wire::operation_replies(api.device, &example.operation).unwrap_or_default();
    let requests = wire::operation_requests(api.device, &example.operation).unwrap_or_default();
    let frame = |pdu: &[u8]| match example.framing {
        Framing::Tcp => wire::tcp_frame(0, example.unit, pdu),
        _ => wire::rtu_frame(example.unit, pdu),
    };
    let exchanges = example.frames.iter().enumerate().map(|(index, frames)| {
        let pdu = usual
            .get(index)
            .cloned()
            .flatten()
            .or_else(|| zeros(requests.get(index)?));
        let reply = frames
            .reply
            .clone()
            .or(pdu.filter(|_| !is_broadcast).map(|pdu| frame(&pdu)));
        let (request, reply) = (
            wire::hex(&frames.request),
            wire::hex(&reply.unwrap_or_default()),
        );
        quote!((#request, #reply))
    });
    let before = scale_read(api, &example.operation).map(|pdus| {
        let [request, reply] = pdus.map(|pdu| wire::hex(&frame(&pdu)));
        quote!((#request, #reply))
    });
    let exchanges = before.into_iter().chain(exchanges);
    let framing = format_ident!(
        "{}",
        if example.framing.is_rtu() {
            "rtu"
        } else {
            "tcp"
        }
    );
    quote!(#framing(&[#(#exchanges),*]))
}

/// The read of a scale register with which a typed write starts, and which no manual prints.
fn scale_read(api: &Api<'_>, operation: &Operation) -> Option<[Vec<u8>; 2]> {
    let Operation::Write { elements, values } = operation else {
        return None;
    };
    let element = api.device.element(elements[0].clone());
    let (scale, raw) = (
        element.scale_register()?,
        Slot::point(element.point).scale_register_for(values.first()?)?,
    );
    let read = Operation::Read {
        elements: vec![scale.id],
        values: vec![Datum::Integer(raw)],
        mirrored: false,
    };
    let request = wire::operation_requests(api.device, &read).ok()?.pop()?;
    Some([
        request.pdu().to_vec(),
        wire::operation_replies(api.device, &read).ok()?.pop()??,
    ])
}

/// A reply of the right shape, for an example that gives no values.
fn zeros(request: &modbind_runtime::internal::Request) -> Option<Vec<u8>> {
    use modbind_runtime::internal::Expect;
    let (head, len) = match request.expect {
        Expect::Counted(len) => (vec![request.pdu()[0], len], len),
        Expect::Fixed(len) => (vec![request.pdu()[0]], len),
        _ => return None,
    };
    Some([head, vec![0; len.into()]].concat())
}

fn call(api: &Api<'_>, command: usize, arguments: &[Datum], results: &[Datum]) -> TokenStream {
    let call = api.call(command, arguments);
    let checks = free(&api.commands[command].reply)
        .zip(results)
        .map(|(names, value)| {
            let field = &names.name;
            expect(api, &quote!(reply.#field), Typed::operand(names), value)
        });
    if results.is_empty() {
        quote!(#call?;)
    } else {
        quote!(let reply = #call?; #(#checks)*)
    }
}

/// An example may show only the start of a program, and only a whole one is sent. This adds closing
/// instructions until it is whole.
fn completed(api: &Api<'_>, program: usize, lines: &[Line]) -> Vec<Line> {
    let program = &api.device.programs[program];
    let instruction = program.end.unwrap_or(0);
    let filler = Line {
        instruction,
        arguments: wire::sample_arguments(&program.instructions[instruction].operands),
    };
    let mut lines = lines.to_vec();
    while wire::check_program(program, &lines).is_err()
        && lines.len() < program.max_instructions.into()
    {
        lines.push(filler.clone());
    }
    lines
}

fn cells(span: Span, values: &[u16]) -> Vec<Code> {
    let cell = |&value: &u16| match (span.table.holds_bits(), value != 0) {
        (true, on) => code!("{on}"),
        (false, _) => literal::hex(value, 4),
    };
    values.iter().map(cell).collect()
}

fn raw_read(span: Span, values: &[u16]) -> TokenStream {
    let (method, zero) = if span.table.holds_bits() {
        (quote!(read_bits), quote!(false))
    } else {
        (quote!(read_registers), quote!(0))
    };
    let (table, address, count) = (
        format_ident!("{}", format!("{:?}", span.table)),
        literal::hex(span.first, 4),
        literal::integer(span.count()),
    );
    let cells = cells(span, values);
    let check = (!values.is_empty()).then(|| quote!(assert_eq!(values, [#(#cells),*]);));
    quote!(let mut values = [#zero; #count]; device.raw().#method(modbind_runtime::Table::#table, #address, &mut values)?; #check)
}

fn raw_write(span: Span, values: &[u16], multiple: bool) -> TokenStream {
    let (address, cells) = (literal::hex(span.first, 4), cells(span, values));
    let cell = if span.table.holds_bits() {
        "coil"
    } else {
        "register"
    };
    let (one, many) = (
        format_ident!("write_{cell}"),
        format_ident!("write_{cell}s"),
    );
    match cells.as_slice() {
        [only] if !multiple => quote!(device.raw().#one(#address, #only)?;),
        _ => quote!(device.raw().#many(#address, &[#(#cells),*])?;),
    }
}
