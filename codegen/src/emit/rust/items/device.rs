//! The device's own type: its constants, constructors and accessors.

use modbind_runtime::LinkSettings;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Owner, block, command, point, program, record};
use crate::emit::rust::api::Api;
use crate::emit::rust::doc::{self, Doc};
use crate::emit::rust::literal;
use crate::emit::rust::print::{Printer, members};
use modbind_model::model::{Device, Note};

/// What the device is, as Markdown.
pub fn title(device: &Device) -> String {
    let title = device
        .title
        .as_deref()
        .map(doc::escape)
        .filter(|title| !title.is_empty());
    let title = title.unwrap_or_else(|| format!("The device {}", doc::escape(&device.name)));
    format!("{}.", title.trim_end_matches('.'))
}

/// `description` is an expression for the device's YAML, if it stands alone.
pub fn device(
    api: &Api<'_>,
    description: Option<&TokenStream>,
    notes: &[Vec<&Note>],
    printer: &mut Printer,
) {
    let (device, name) = (api.device, &api.name);
    let mut doc = Doc::new(&title(device));
    if let Some(variant) = &device.variant {
        doc = doc
            .user_text(variant.about.doc.as_deref().unwrap_or_default())
            .searchable(&variant.about, name);
    }
    let doc = doc.paragraph(
        "`B` is the bus, blocking or async. `T` says whether this is one device or a broadcast.",
    );
    let (link, spec, description) = (link(device), device_spec(device), description.into_iter());
    let variant = device.variant.iter().map(|variant| &variant.name);
    printer.items(quote! {
        #doc
        #[derive(Clone, Debug)]
        pub struct #name<B = rt::Bus, T = rt::Unicast> {
            client: spec::Client<B, T>,
        }

        const DEVICE: spec::Device = #spec;

        impl #name {
            /// The line settings and timing with which the device leaves the factory.
            pub const LINK: rt::LinkSettings = #link;

            #(
                /// The description that this API was made from, for a simulator.
                pub const DESCRIPTION: &str = #description;
            )*

            #(
                /// This variant's name in the description.
                pub const VARIANT: &str = #variant;
            )*
        }

        impl<B: Clone> #name<B> {
            /// The device with the id `unit` on `bus`. Nothing is sent.
            #[must_use]
            pub fn new(bus: &B, unit: u8) -> Self {
                Self { client: spec::Client::new(bus, unit, &DEVICE, #name::LINK) }
            }

            /// Every device on a serial line at once, whatever its kind. None of them answers.
            #[must_use]
            pub fn broadcast(bus: &B) -> #name<B, rt::Broadcast> {
                #name { client: spec::Client::broadcast(bus, &DEVICE, #name::LINK) }
            }
        }
    });
    printer.implementation(&quote!(impl<B, T> #name<B, T>), accessors(api, notes));
    for (header, awaited) in [
        (quote!(impl<L: rt::Link, T> #name<rt::Bus<L>, T>), false),
        (
            quote!(impl<L: rt::AsyncLink, T> #name<rt::AsyncBus<L>, T>),
            true,
        ),
    ] {
        let doc = Doc::new(if awaited {
            "Commands on an async bus."
        } else {
            "Commands on a blocking bus."
        });
        printer.implementation(
            &quote!(#doc #header),
            (0..device.commands.len()).map(|id| members(command::method(api, id, awaited))),
        );
    }
    printer.implementation(
        &quote!(impl<B: Clone, T> #name<B, T>),
        [members(general_methods(device))],
    );
}

fn accessors<'a>(api: &'a Api<'_>, notes: &'a [Vec<&Note>]) -> impl Iterator<Item = String> + 'a {
    let device = api.device;
    let points = (0..device.points.len()).filter(|&id| device.points[id].block.is_none());
    let blocks = (0..device.blocks.len()).filter(|&id| device.blocks[id].parent.is_none());
    points
        .map(move |id| point::accessor(api, id, &notes[id], Owner::DEVICE))
        .chain(blocks.map(move |id| block::accessor(api, id, Owner::DEVICE)))
        .chain((0..device.groups.len()).map(|id| members(record::group_accessor(api, id))))
        .chain((0..device.programs.len()).map(|id| members(program::accessor(api, id))))
}

fn general_methods(device: &Device) -> TokenStream {
    let at_base = device.protocol.base.map(|base| {
        let doc = Doc::new(&format!("This device with its map at the wire address `base`, and not at {base}."));
        quote!(#doc #[must_use] pub fn at_base(self, base: u16) -> Self { Self { client: self.client.at_base(base) } })
    });
    let mirrored = (!device.protocol.mirrors.is_empty()).then(|| {
        quote! {
            /// This device, read at the second addresses of the points that have them.
            #[must_use]
            pub fn mirrored(self) -> Self {
                Self { client: self.client.mirrored() }
            }
        }
    });
    quote! {
        /// This device with other timing, such as `LINK.with_retries(2)`.
        #[must_use]
        pub fn with_link(self, link: rt::LinkSettings) -> Self {
            Self { client: self.client.with_link(link) }
        }

        #at_base
        #mirrored

        /// Room for `ROOM` points that are chosen at run time and read together.
        #[must_use]
        pub fn select<const ROOM: usize>(&self) -> rt::Selection<'_, ROOM, B, T> {
            self.client.select()
        }

        /// Access to this device by address and function code.
        #[must_use]
        pub fn raw(&self) -> rt::Raw<B, T> {
            self.client.raw()
        }
    }
}

/// Only what differs from the defaults.
fn link(device: &Device) -> TokenStream {
    let (own, usual) = (device.link.settings, LinkSettings::DEFAULT);
    let mut tokens = quote!(rt::LinkSettings::DEFAULT);
    if own.serial != usual.serial {
        let (baud, bits) = (
            literal::integer(own.serial.baud),
            literal::integer(own.serial.data_bits),
        );
        let [parity, stop] = [
            format!("{:?}", own.serial.parity),
            format!("{:?}", own.serial.stop_bits),
        ]
        .map(|name| format_ident!("{name}"));
        tokens.extend(quote!(.with_serial(rt::SerialSettings::new(#baud, #bits, rt::Parity::#parity, rt::StopBits::#stop))));
    }
    if own.unit_id != usual.unit_id {
        let unit = literal::integer(own.unit_id);
        tokens.extend(quote!(.with_unit_id(#unit)));
    }
    let durations = |link: LinkSettings| {
        [
            Some(link.timeout),
            Some(link.frame_gap),
            Some(link.broadcast_delay),
            Some(link.connect_delay),
            link.settle,
            Some(link.response_time),
        ]
    };
    let setters = [
        "timeout",
        "frame_gap",
        "broadcast_delay",
        "connect_delay",
        "settle",
        "response_time",
    ];
    for ((setter, own), usual) in setters
        .into_iter()
        .zip(durations(own))
        .zip(durations(usual))
    {
        if let Some(duration) = own.filter(|_| own != usual) {
            let (setter, duration) = (format_ident!("with_{setter}"), literal::duration(duration));
            tokens.extend(quote!(.#setter(#duration)));
        }
    }
    tokens.extend(
        own.long_mbap_length
            .then(|| quote!(.with_long_mbap_length(true))),
    );
    if !device.protocol.exceptions.is_empty() {
        let exceptions = device.protocol.exceptions.iter().map(|exception| {
            let (code, meaning) = (literal::hex(exception.code, 2), &exception.meaning);
            quote!((#code, #meaning))
        });
        tokens.extend(quote!(.with_exceptions(&[#(#exceptions),*])));
    }
    tokens
}

fn device_spec(device: &Device) -> TokenStream {
    let (called, protocol) = (&device.name, &device.protocol);
    let read = [protocol.max_read, protocol.max_read_bits].map(literal::integer);
    let write = [protocol.max_write, protocol.max_write_bits].map(literal::integer);
    let mut tokens = quote!(spec::Device::new(#called).max_read(#(#read),*).max_write(#(#write),*));
    for (setter, spans) in [
        (quote!(sweepable), &protocol.sweepable),
        (quote!(whole), &protocol.whole),
    ] {
        if !spans.is_empty() {
            let spans = spans.iter().map(|&span| literal::span(span));
            tokens.extend(quote!(.#setter(&[#(#spans),*])));
        }
    }
    if !protocol.mirrors.is_empty() {
        let mirrors = protocol
            .mirrors
            .iter()
            .map(|mirror| [mirror.original, mirror.copy].map(literal::span))
            .map(|[original, copy]| quote!((#original, #copy)));
        tokens.extend(quote!(.mirrors(&[#(#mirrors),*])));
    }
    let base = protocol.base.map(literal::integer).into_iter();
    quote!(#tokens #(.base(#base))*)
}
