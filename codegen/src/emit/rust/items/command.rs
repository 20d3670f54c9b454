//! A command is a method for each kind of bus, over one function that builds its request.

use proc_macro2::TokenStream;
use quote::quote;

use super::type_of;
use crate::emit::rust::api::{Api, CommandNames, OperandNames};
use crate::emit::rust::doc::{self, Doc};
use crate::emit::rust::literal;
use crate::emit::rust::print::Printer;
use modbind_model::model::{Action, Datum, Reply};
use modbind_model::wire::{self, Packing, Slot};

/// The operands that a caller gives or gets.
pub fn free<'n, 'd>(
    operands: &'n [OperandNames<'d>],
) -> impl Iterator<Item = &'n OperandNames<'d>> + Clone {
    operands
        .iter()
        .filter(|names| names.operand.fixed.is_none())
}

/// `name: Type`.
pub fn declaration(api: &Api<'_>, names: &OperandNames<'_>) -> TokenStream {
    let (name, kind) = (&names.name, type_of(api, &names.operand.kind, names.kind));
    quote!(#name: #kind)
}

pub fn operand_doc(names: &OperandNames<'_>) -> Doc {
    let operand = names.operand;
    let doc = Doc::about(&operand.about, || {
        format!("The operand {}.", doc::escape(&operand.name))
    });
    let slot = Slot::operand(operand, Packing::Registers);
    let default = operand
        .default
        .as_ref()
        .map(|default| format!("The manual's default is {}.", doc::value(&slot, default)));
    doc.paragraph(if operand.jump {
        "The number of a line, counted from 0."
    } else {
        ""
    })
    .paragraph(&default.unwrap_or_default())
}

/// The calls on a `spec::Data` that add `operands`, each from a variable of its name.
pub fn puts(operands: &[OperandNames<'_>], packing: Packing) -> TokenStream {
    let put = |OperandNames { operand, name, .. }: &OperandNames<'_>| {
        let slot = Slot::operand(operand, packing);
        let (format, len) = (
            literal::format(operand.format()),
            literal::count(slot.size()),
        );
        match &operand.fixed {
            Some(fixed) => {
                let bytes = literal::bytes(&slot.encode(fixed).expect("a checked value encodes"));
                quote!(.fixed(&#bytes))
            }
            None if operand.jump => quote!(.jump(#name, #format, #len)),
            None => quote!(.put(#name, #format, #len)),
        }
    };
    operands.iter().map(put).collect()
}

/// What goes into the module `command`.
pub fn builder(api: &Api<'_>, id: usize) -> TokenStream {
    let (command, names) = (&api.device.commands[id], &api.commands[id]);
    let (method, called) = (&names.method, &command.name);
    let parameters = free(&names.request).map(|names| {
        let (name, kind) = (&names.name, type_of(api, &names.operand.kind, names.kind));
        if names.kind.is_some() {
            quote!(#name: super::#kind)
        } else {
            quote!(#name: #kind)
        }
    });
    let mut body = match &command.action {
        Action::Function { code, reply, .. } => {
            let (code, puts) = (literal::hex(*code, 2), puts(&names.request, Packing::Bytes));
            let head = quote!(#called, #code, spec::Data::EMPTY #puts);
            match reply {
                Reply::Echo => quote!(spec::Command::echoed(#head)),
                Reply::None => quote!(spec::Command::unanswered(#head)),
                Reply::Values(values) => {
                    let len = literal::count(wire::operands_len(values, Packing::Bytes));
                    quote!(spec::Command::answered(#head, #len))
                }
            }
        }
        Action::Write {
            data,
            multiple,
            source,
            ..
        } => {
            let span = command.written_span().map(literal::span);
            let (data, multiple) = (
                literal::bytes(data),
                multiple.then(|| quote!(.write_multiple())),
            );
            let unit = source.iter().filter_map(|(element, value)| match value {
                Datum::Integer(raw) if api.device.points[element.point].is_unit_id => {
                    u8::try_from(*raw).ok().map(literal::integer)
                }
                _ => None,
            });
            quote!(spec::Command::write(#called, #span, &#data) #multiple #(.unit_id(#unit))*)
        }
        &modbind_model::model::Action::Steps { .. } => todo!("new keys"),
    };
    let rest = rest_after(api, id);
    if !rest.is_zero() {
        let rest = literal::duration(rest);
        body.extend(quote!(.busy_for(#rest)));
    }
    let answer = names.answer.iter();
    quote!(pub fn #method(#(#parameters),*) -> spec::Command #(<super::#answer>)* { #body })
}

/// A command that writes a point rests at least as long as that point asks.
fn rest_after(api: &Api<'_>, id: usize) -> std::time::Duration {
    let command = &api.device.commands[id];
    match &command.action {
        Action::Write {
            source: Some((element, _)),
            ..
        } => command
            .busy_for
            .max(api.device.points[element.point].busy_for),
        _ => command.busy_for,
    }
}

/// The device's method, which is `async` if `awaited`.
pub fn method(api: &Api<'_>, id: usize, awaited: bool) -> TokenStream {
    let (
        command,
        CommandNames {
            method,
            request,
            answer,
            ..
        },
    ) = (&api.device.commands[id], &api.commands[id]);
    let what = match &command.action {
        Action::Function { code, .. } => format!("Sends function `{code:#04X}`, once."),
        Action::Write { table, address, .. } => {
            format!("Writes to {table} address {address} (`{address:#06X}`), once.")
        }
        &modbind_model::model::Action::Steps { .. } => todo!("new keys"),
    };
    let rest = Some(rest_after(api, id))
        .filter(|rest| !rest.is_zero())
        .map(|rest| format!("The device is then left alone for {rest:?}."));
    let doc = Doc::about(&command.about, || format!("The command {}.", doc::escape(&command.name)))
        .paragraph(format!("{what} {}", rest.unwrap_or_default()).trim_end())
        .notes(api.device.notes.iter().filter(|note| note.commands.contains(&id)))
        .errors("If the link fails or the device refuses. [`outcome`](rt::Error::outcome) says whether it may have been carried out all the same.")
        .searchable(&command.about, method);
    let (parameters, arguments) = (
        free(request).map(|names| declaration(api, names)),
        free(request).map(|names| &names.name),
    );
    let (asynchronous, wait) = if awaited {
        (quote!(async), quote!(.await))
    } else {
        Default::default()
    };
    let (result, bound) = match answer {
        Some(answer) => (quote!(#answer), quote!(where T: rt::access::Replies)),
        None => (quote!(()), quote!()),
    };
    quote! {
        #doc
        pub #asynchronous fn #method(&self, #(#parameters),*) -> Result<#result, rt::Error> #bound {
            self.client.call(command::#method(#(#arguments),*)) #wait
        }
    }
}

/// The struct of a command's reply, if that has values.
pub fn answer(api: &Api<'_>, id: usize, printer: &mut Printer) {
    let CommandNames {
        method,
        reply,
        answer: Some(answer),
        ..
    } = &api.commands[id]
    else {
        return;
    };
    let mut skipped = 0;
    let takes = reply
        .iter()
        .filter_map(|OperandNames { operand, name, .. }| {
            if operand.fixed.is_some() {
                skipped += operand.bytes_in_function();
                return None;
            }
            let skip = Some(std::mem::take(&mut skipped))
                .filter(|&len| len > 0)
                .map(literal::count)
                .into_iter();
            let (format, len) = (
                literal::format(operand.format()),
                literal::count(operand.bytes_in_function()),
            );
            Some(quote!(#name: reply #(.skip(#skip))* .take(#format, #len)))
        });
    let doc = Doc::new(&format!("What the device answers to `{method}`."));
    let (docs, declarations) = (
        free(reply).map(operand_doc),
        free(reply).map(|names| declaration(api, names)),
    );
    let (fields, keys) = (
        free(reply).map(|names| &names.name),
        free(reply).map(|names| &names.operand.name),
    );
    printer.items(quote! {
        #doc
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct #answer {
            #(#docs pub #declarations,)*
        }

        impl spec::Answer for #answer {
            fn take(reply: &mut spec::Operands<'_>) -> Self {
                Self { #(#takes,)* }
            }
        }

        spec::record_traits!(#answer, #(#fields: #keys),*);
    });
}
