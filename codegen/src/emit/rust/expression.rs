//! Calls on a generated API, as tokens: for references, a crate's README and its tests.

use proc_macro2::TokenStream;
use quote::quote;

use super::api::{Api, OperandNames, Type, TypeId};
use super::items::command::free;
use super::literal;
use modbind_model::model::{Base, Datum, Element, Exact, Line, Shape, ValueType};

impl Api<'_> {
    /// The device's type, from the root of its crate.
    pub fn path(&self) -> TokenStream {
        let (scope, name) = (self.scope_path(), &self.name);
        quote!(#scope::#name)
    }

    /// The module that holds the device's type, from the root of its crate.
    pub fn scope_path(&self) -> TokenStream {
        let (module, variant) = (&self.module, self.variant_module.iter());
        quote!(#module #(::#variant)*)
    }

    /// The calls that lead from the device to an element's point, or to its whole array.
    pub fn point_handle(&self, element: &Element<'_>) -> TokenStream {
        let mut indices = element
            .id
            .indices
            .iter()
            .map(|&index| literal::integer(index));
        let mut blocks: Vec<_> = self.device.block_ids_around(element.point.block).collect();
        blocks.reverse();
        let blocks = blocks.into_iter().map(|id| {
            let (method, index) = (
                &self.blocks[id].method,
                self.device.blocks[id].repeat.and_then(|_| indices.next()),
            );
            quote!(.#method(#index))
        });
        let method = &self.points[element.id.point].method;
        quote!(device #(#blocks)* .#method())
    }

    /// The calls that lead from the device to an element.
    pub fn handle(&self, element: &Element<'_>) -> TokenStream {
        let point = self.point_handle(element);
        let index = element
            .id
            .indices
            .last()
            .filter(|_| element.point.is_array)
            .map(|&index| literal::integer(index))
            .into_iter();
        quote!(#point #(.at(#index))*)
    }

    pub fn element_value(&self, element: &Element<'_>, datum: &Datum) -> TokenStream {
        self.value(
            &element.point.kind,
            self.points[element.id.point].kind,
            datum,
        )
    }

    pub fn write(&self, element: &Element<'_>, datum: &Datum) -> TokenStream {
        let (handle, value) = (self.handle(element), self.element_value(element, datum));
        if element.point.unchecked {
            quote!(#handle.write_unchecked(#value))
        } else {
            quote!(#handle.write(#value))
        }
    }

    fn arguments<'a>(
        &'a self,
        operands: &'a [OperandNames<'_>],
        values: &'a [Datum],
    ) -> impl Iterator<Item = TokenStream> + 'a {
        free(operands)
            .zip(values)
            .map(|(names, value)| self.value(&names.operand.kind, names.kind, value))
    }

    pub fn call(&self, command: usize, values: &[Datum]) -> TokenStream {
        let names = &self.commands[command];
        let (method, arguments) = (&names.method, self.arguments(&names.request, values));
        quote!(device.#method(#(#arguments),*))
    }

    pub fn instruction(&self, program: usize, line: &Line) -> TokenStream {
        let names = &self.programs[program];
        let (kind, (variant, operands)) =
            (&names.named.kind, &names.instructions[line.instruction]);
        let (fields, values) = (
            free(operands).map(|names| &names.name),
            self.arguments(operands, &line.arguments),
        );
        if line.arguments.is_empty() {
            quote!(#kind::#variant)
        } else {
            quote!(#kind::#variant { #(#fields: #values),* })
        }
    }

    #[cfg(feature = "tooling")]
    pub fn upload(&self, program: usize, lines: &[Line]) -> TokenStream {
        let method = &self.programs[program].named.method;
        let lines = lines.iter().map(|line| self.instruction(program, line));
        quote!(device.#method().upload(&[#(#lines),*]))
    }

    /// An expression for a value that may be written. It can use `?`.
    pub fn value(&self, kind: &ValueType, id: Option<TypeId>, datum: &Datum) -> TokenStream {
        match (id.map(|id| &self.types[id]), datum) {
            (_, Datum::Missing) => quote!(None),
            (_, Datum::Bytes(bytes)) => row_of_bytes(kind.base, bytes),
            (None, datum) => {
                let on = *datum != Datum::Integer(0);
                quote!(#on)
            }
            (Some(item), Datum::Integer(raw)) => self.integer(item, *raw),
            (Some(Type { name, .. }), Datum::Float(raw)) => {
                let value = kind.scale.apply(*raw);
                let value = if kind.base == Base::F32 {
                    literal::float(value as f32)
                } else {
                    literal::float(value)
                };
                quote!(#name::new(#value)?)
            }
            (Some(Type { name, .. }), Datum::Decimal { raw, exponent }) => {
                let value = literal::float(
                    Exact::decimal(*raw, (*exponent).into()).map_or(0.0, Exact::to_f64),
                );
                quote!(#name::new(#value)?)
            }
            (_, Datum::Time(_)) => todo!("new keys"),
        }
    }

    fn integer(&self, item: &Type<'_>, raw: i128) -> TokenStream {
        let (name, kind, number) = (&item.name, item.kind, literal::integer(raw));
        if let Some(index) = kind.choices().iter().position(|choice| choice.raw == raw) {
            let variant = &item.variants[index];
            return quote!(#name::#variant);
        }
        let value = kind.scale.value_f64(raw);
        match kind.shape {
            Shape::Flags(_) | Shape::Fields(_) => self.bits(item, raw as u64),
            Shape::Enum(_) => quote!(#name::from_raw(#number)),
            _ if kind.scale.is_one() => quote!(#name::new(#number)?),
            _ if kind.scale.nearest(value) == Some(raw) => {
                let value = literal::float(value);
                quote!(#name::new(#value)?)
            }
            Shape::Plain => quote!(#name::from_raw(#number)?),
            Shape::Special(_) => quote!(#name::from_raw(#number)),
            modbind_model::model::Shape::WideFlags(_) | modbind_model::model::Shape::Version(_) => {
                todo!("new keys")
            }
        }
    }

    fn bits(&self, item: &Type<'_>, bits: u64) -> TokenStream {
        let (name, fields) = (&item.name, item.kind.fields());
        // Every field is stated, but of flags only those that are set.
        let is_flags = matches!(item.kind.shape, Shape::Flags(_));
        let start = if is_flags {
            quote!(default())
        } else {
            quote!(from_raw(0))
        };
        let set = fields
            .iter()
            .zip(&item.fields)
            .filter(|(field, _)| !is_flags || bits & field.mask() != 0);
        let setters: Result<Vec<_>, String> = set
            .map(|(field, names)| {
                let (setter, value) = (
                    &names.setter,
                    self.value(&field.kind, names.kind, &field.value_in(bits)?),
                );
                Ok(quote!(.#setter(#value)))
            })
            .collect();
        match setters {
            Ok(setters) if fields.iter().fold(bits, |rest, field| rest & !field.mask()) == 0 => {
                quote!(#name::#start #(#setters)*)
            }
            _ => {
                let bits = literal::hex(bits, 4);
                quote!(#name::from_raw(#bits))
            }
        }
    }
}

fn row_of_bytes(base: Base, bytes: &[u8]) -> TokenStream {
    let array = literal::bytes(bytes);
    match base {
        Base::Ipv4 => {
            let octets = bytes.iter().map(|&octet| literal::integer(octet));
            quote!(core::net::Ipv4Addr::new(#(#octets),*))
        }
        Base::Mac => quote!(modbind_runtime::Mac(#array)),
        Base::String { .. } => {
            let text =
                String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default());
            quote!(modbind_runtime::Text::new(#text)?)
        }
        _ => quote!(modbind_runtime::Bytes(#array)),
    }
}
