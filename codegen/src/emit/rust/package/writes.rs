//! The part of an example's test that writes values.

use std::collections::HashMap;

use modbind_model::model::{Datum, Element, ElementId, Member};
use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::rust::api::{Api, Named};
use crate::emit::rust::literal;

/// `None` if no one call writes just these elements, as for a part of a group.
pub fn write(api: &Api<'_>, elements: &[Element<'_>], values: &[Datum]) -> Option<TokenStream> {
    let first = &elements[0];
    if let [value] = values {
        let write = api.write(first, value);
        return Some(quote!(#write?;));
    }
    if is_run(elements) {
        let (array, index) = (
            api.point_handle(first),
            literal::integer(*first.id.indices.last()?),
        );
        let method = if first.point.unchecked {
            quote!(write_from_unchecked)
        } else {
            quote!(write_from)
        };
        let values = values.iter().map(|value| api.element_value(first, value));
        return Some(quote!(#array.#method(#index, &[#(#values),*])?;));
    }
    let ids = elements.iter().map(|element| &element.id);
    let given = Given {
        api,
        values: ids.zip(values).collect(),
    };
    given.as_group().or_else(|| given.as_block(first))
}

/// Whether `elements` follow one another in one array.
pub fn is_run(elements: &[Element<'_>]) -> bool {
    elements.windows(2).all(|pair| {
        let mut next = pair[0].id.clone();
        next.indices
            .last_mut()
            .into_iter()
            .for_each(|index| *index = index.wrapping_add(1));
        pair[0].point.is_array && next == pair[1].id
    })
}

struct Given<'a> {
    api: &'a Api<'a>,
    values: HashMap<&'a ElementId, &'a Datum>,
}

impl Given<'_> {
    fn are_all_of(&self, members: &[Member]) -> bool {
        let count = |member| self.api.device.member_elements(member).len();
        members.iter().map(count).sum::<usize>() == self.values.len()
    }

    fn as_group(&self) -> Option<TokenStream> {
        let mut groups = self
            .api
            .device
            .groups
            .iter()
            .zip(&self.api.groups)
            .enumerate();
        groups.find_map(|(id, (group, names))| {
            let fits = self.api.is_group_writable(id) && self.are_all_of(&group.members);
            let values = group.members.iter().map(|member| match member {
                Member::Point { point, indices } => self.point(*point, indices),
                Member::Block { block, indices } => self.block(*block, indices),
            });
            let values: Vec<_> = fits.then(|| values.collect::<Option<_>>())??;
            let (method, kind) = (&names.method, &names.kind);
            Some(quote!(device.#method().write(&#kind::new(#(#values),*))?;))
        })
    }

    /// One repeat, or all the repeats, of a block around `inside`.
    fn as_block(&self, inside: &Element<'_>) -> Option<TokenStream> {
        let mut blocks = self.api.device.block_ids_around(inside.point.block);
        blocks.find_map(|block| {
            let (names, depth) = (&self.api.blocks[block], self.depth(block));
            let values = |depth: usize| {
                let indices = inside.id.indices[..depth].to_vec();
                let values = self.block(block, &indices)?;
                let is_all = self.are_all_of(&[Member::Block { block, indices }]);
                (is_all && self.api.is_block_writable(block)).then_some(values)
            };
            let handle = |block| self.api.block_handle(block, &inside.id.indices);
            if let Some(values) = values(depth) {
                let handle = handle(Some(block));
                return Some(quote!(#handle.values().write(&#values)?;));
            }
            let (Named { method, kind }, values) = (names.every.as_ref()?, values(depth - 1)?);
            let handle = handle(self.api.device.blocks[block].parent);
            Some(quote!(#handle.#method().write(&#kind::new(#values))?;))
        })
    }

    /// How many indices pick one repeat of `block`.
    fn depth(&self, block: usize) -> usize {
        self.api.blocks[block].pattern.matches("[]").count()
    }

    fn point(&self, point: usize, indices: &[u16]) -> Option<TokenStream> {
        if let Some(array) = self.api.device.points[point].dimensions.get(indices.len()) {
            return each(array.indices(), indices, |indices| {
                self.point(point, indices)
            });
        }
        let id = ElementId {
            point,
            indices: indices.to_vec(),
        };
        let value = self.values.get(&id)?;
        Some(self.api.element_value(&self.api.device.element(id), value))
    }

    fn block(&self, block: usize, indices: &[u16]) -> Option<TokenStream> {
        let (device, names) = (self.api.device, &self.api.blocks[block]);
        if indices.len() < self.depth(block) {
            return each(device.blocks[block].repeat?.indices(), indices, |indices| {
                self.block(block, indices)
            });
        }
        let points = names
            .points
            .iter()
            .filter(|&&id| device.points[id].is_polled());
        let blocks = names
            .blocks
            .iter()
            .filter(|&&id| self.api.blocks[id].values.is_some());
        let points = points.map(|&id| self.point(id, indices));
        let values: Vec<_> = points
            .chain(blocks.map(|&id| self.block(id, indices)))
            .collect::<Option<_>>()?;
        let kind = names.values.as_ref()?;
        Some(quote!(#kind::new(#(#values),*)))
    }
}

/// An array of the `value` at each of `inner`, after the indices `outer`.
fn each(
    inner: impl Iterator<Item = u16>,
    outer: &[u16],
    value: impl Fn(&[u16]) -> Option<TokenStream>,
) -> Option<TokenStream> {
    let values: Vec<_> = inner
        .map(|index| value(&[outer, &[index]].concat()))
        .collect::<Option<_>>()?;
    Some(quote!([#(#values),*]))
}
