//! A program is an enum of instructions.

use proc_macro2::TokenStream;
use quote::quote;

use super::command::{declaration, free, operand_doc, puts};
use crate::emit::rust::api::{Api, Named};
use crate::emit::rust::doc::{self, Doc};
use crate::emit::rust::literal;
use crate::emit::rust::print::Printer;
use modbind_model::model::Step;
use modbind_model::wire::Packing;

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
        let (opcode, puts) = (
            literal::integer(instruction.opcode),
            puts(operands, Packing::Registers),
        );
        let end = (program.end == Some(index)).then(|| quote!(.end()));
        let (docs, declarations) = (
            free(operands).map(operand_doc),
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
        arms.push(quote!(Self::#variant #pattern => spec::Data::opcode(#opcode) #puts #end));
    }
    let doc = Doc::new(&format!("One line of [`{0}::{method}`].", api.name));
    let spec = program_spec(api, id);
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

fn program_spec(api: &Api<'_>, id: usize) -> TokenStream {
    let program = &api.device.programs[id];
    let (called, area) = (
        &program.name,
        [program.address, program.words, program.max_instructions].map(literal::integer),
    );
    let needs_end = program.end.map(|_| quote!(.needs_end()));
    let steps = program.finish.iter().map(|step| match step {
        Step::Call(command) => {
            let (builder, names) = (&api.commands[*command].method, &api.commands[*command]);
            if names.answer.is_some() { quote!(spec::Step::Call(|| command::#builder().ignoring_reply())) } else { quote!(spec::Step::Call(command::#builder)) }
        }
        Step::Expect { element, raw } => {
            let (constant, raw) = (&api.points[element.point].constant, literal::integer(*raw));
            let indices = element.indices.iter().map(|&index| literal::integer(index));
            quote!(spec::Step::Expect(&point::#constant, spec::Indices::NONE #(.and(#indices))*, #raw))
        },
        &modbind_model::model::Step::Write { .. } | &modbind_model::model::Step::WriteArgument { .. } | &modbind_model::model::Step::Wait(_) => todo!("new keys")
    });
    let finish = (!program.finish.is_empty()).then(|| quote!(.finish(&[#(#steps),*])));
    quote!(spec::Program::new(#called, #(#area),*) #needs_end #finish)
}
