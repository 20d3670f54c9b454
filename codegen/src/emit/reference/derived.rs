//! Derived values.

use super::card::{Card, Style};
use super::layout::anchor;
use super::markdown::{formula, rust};
use super::notes::Subject;
use super::value::optional;
use super::view::{View, some_of};
use crate::emit::notation::formula_inputs;
use modbind_model::model::Derived;

pub const TITLE: &str = "Derived values";

pub fn cards(view: &View<'_>) -> Vec<Card> {
    let card = |(id, derived): (usize, &Derived)| {
        let anchor = anchor("derived", &[&derived.name]);
        let mut card = Card::new(anchor, &derived.name, &derived.about);
        let inputs = formula_inputs(view.device, id);
        let links = inputs.iter().map(|input| view.element_link(&input.id));
        card.fact("Formula", formula(&derived.text));
        card.fact("Reads", some_of(links.collect(), ", "));
        card.fact("Unit", optional(derived.unit.as_ref()));
        view.mention(&mut card, Subject::Derived(id));
        let frames = view.read_frames(&inputs);
        let code = format!(
            "{frames}\nlet value = {};",
            format_args!(
                "device.{}().read()?",
                modbind_model::naming::snake(&derived.name)
            )
        );
        card.add(Style::Code, "code", rust(code.trim_start()));
        card
    };
    view.device.derived.iter().enumerate().map(card).collect()
}
