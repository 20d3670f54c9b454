//! A program is an enum of instructions.

use proc_macro2::TokenStream;
use quote::quote;

use super::operand::{self, declaration, free};
use crate::emit::rust::api::{Api, Named};
use crate::emit::rust::code::code;
use crate::emit::rust::doc::{self, Doc};
use crate::emit::rust::print::Printer;
use crate::emit::rust::tables::Tables;

pub fn accessor(api: &Api<'_>, id: usize) -> TokenStream {
    let (program, names) = (&api.device.programs[id], &api.programs[id]);
    let Named { method, kind } = &names.named;
    let mut facts = format!(
        "At most {} instructions in {} registers from {}.",
        program.max_instructions, program.words, program.address
    );
    if let Some(end) = program.end {
        facts += &format!(
            " The last must be [`{kind}::{}`].",
            names.instructions[end].0
        );
    }
    let doc = Doc::about(&program.about, || {
        format!("The program {}.", doc::escape(&program.name))
    })
    .paragraph(&facts)
    .notes(
        api.device
            .notes
            .iter()
            .filter(|note| note.programs.contains(&id)),
    )
    .searchable(&program.about, method);
    quote!(#doc pub fn #method(&self) -> rt::Program<'_, #kind, B, T> { self.client.program() })
}

pub fn instructions(api: &Api<'_>, id: usize, printer: &mut Printer) {
    let (program, names) = (&api.device.programs[id], &api.programs[id]);
    let Named { method, kind } = &names.named;
    let table = &api.tables.programs[id];
    let (mut variants, mut arms) = (Vec::new(), Vec::new());
    for (index, (instruction, (variant, operands))) in program
        .instructions
        .iter()
        .zip(&names.instructions)
        .enumerate()
    {
        let doc = Doc::about(&instruction.about, || {
            format!("The instruction {}.", doc::escape(&instruction.name))
        })
        .paragraph(&format!("Opcode {}.", instruction.opcode))
        .searchable(&instruction.about, variant);
        let line = &table.instructions[index];
        let opcode = code!("spec::Data::opcode({})", line.opcode);
        let data = operand::put(opcode, &line.operands, operands).flag("end", line.is_end);
        let (docs, declarations) = (
            free(operands).map(operand::doc),
            free(operands).map(|names| declaration(api, names)),
        );
        let bindings = free(operands).map(|names| &names.name);
        let (fields, pattern) = match free(operands).next() {
            Some(_) => (
                quote!({ #(#docs #declarations,)* }),
                quote!({ #(#bindings),* }),
            ),
            None => Default::default(),
        };
        variants.push(quote!(#doc #variant #fields));
        arms.push(quote!(Self::#variant #pattern => #data));
    }
    let doc = Doc::new(&format!("One line of [`{0}::{method}`].", api.name));
    let spec = Tables::beside(api).program(table.program);
    printer.items(quote! {
        #doc
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum #kind {
            #(#variants,)*
        }

        impl rt::Instruction for #kind {
            const PROGRAM: &spec::Program = &#spec;
            fn encode(&self) -> spec::Data {
                match *self {
                    #(#arms,)*
                }
            }
        }
    });
}
