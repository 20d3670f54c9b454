//! Derived values.

use super::card::{Card, Style};
use super::layout::anchor;
use super::markdown::{code, rust};
use super::notes::Subject;
use super::value::optional;
use super::view::{View, some_of};
use modbind_model::model::Derived;
use modbind_model::wire::Wanted;

pub const TITLE: &str = "Derived values";

pub fn cards(view: &View<'_>) -> Vec<Card> {
    let card = |(id, derived): (usize, &Derived)| {
        let anchor = anchor("derived", &[&derived.name]);
        let mut card = Card::new(anchor, &derived.name, &derived.about);
        let inputs = view.device.inputs_of(id);
        let links = inputs.iter().map(|input| view.element_link(input));
        card.fact("Formula", code(&derived.text));
        card.fact("Reads", some_of(links.collect(), ", "));
        card.fact("Unit", optional(derived.unit.as_ref()));
        view.mention(&mut card, Subject::Derived(id));
        let frames = view.read_frames(&[Wanted::Derived(id)]);
        let lines = format!("{frames}\nlet value = {};", view.usage.derived(id));
        card.add(Style::Code, "code", rust(lines.trim_start()));
        card
    };
    view.device.derived.iter().enumerate().map(card).collect()
}
