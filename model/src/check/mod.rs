//! From a tree to the model. Each module is named for what holds once it has run.
//!
//! A check reports a bad item, drops it and goes on. What refers to a dropped item is dropped in
//! silence, so one run shows every mistake and none of their consequences.

mod addresses_disjoint;
mod blocks_laid_out;
mod choices_fit;
mod commands_valid;
mod examples_resolved;
mod fields_fit;
mod format_known;
mod frames_reproduced;
mod groups_readable;
mod keys_suit_type;
mod limits_fit;
mod link_valid;
mod missing_fits;
mod names_unique;
mod notes_resolved;
mod operands_valid;
mod points_valid;
mod programs_fit;
mod protocol_valid;
mod reads_possible;
mod references_resolved;
mod replies_decoded;
mod scale_registers_reachable;
mod types_resolved;
mod values_typed;
mod variants_applied;
mod writes_possible;

use std::cell::Cell;

pub(crate) use format_known::format_known;
pub(crate) use programs_fit::whole_program;
pub(crate) use variants_applied::devices;

use crate::diagnostic::{Log, Place};
use crate::model::{Device, Variant};
use crate::parse::{Fields, Node, keys, limits};

/// One device on its way from a tree to the model.
struct Checker<'a> {
    log: &'a Log,
    budget: &'a Budget<'a>,
    device: Device,
    rules: protocol_valid::Rules,
    types: types_resolved::Types<'a>,
    /// The names at the top, which points, blocks, groups, commands and programs share.
    top: names_unique::Scope,
    index: references_resolved::Index,
    /// A point was dropped, so reads cannot be planned as they will be once it is mended.
    has_holes: bool,
    /// Where each point was written.
    origins: Vec<points_valid::Origin<'a>>,
    /// Points that were dropped, but whose addresses are known.
    faulty: Vec<addresses_disjoint::Faulty<'a>>,
}

fn device<'a>(
    log: &'a Log,
    budget: &'a Budget<'a>,
    tree: &'a Node,
    variant: Option<Variant>,
) -> Option<Device> {
    let file = Fields::open(log, tree, &keys::FILE)?;
    let (protocol, rules) = protocol_valid::protocol(&file);
    let device = Device {
        derived: Vec::new(),
        name: file.read("name", names_unique::name).unwrap_or_default(),
        variant,
        title: file.line("title"),
        vendor: file.line("vendor"),
        manual: file.line("manual"),
        doc: file.text("doc"),
        link: link_valid::link(&file),
        protocol,
        blocks: Vec::new(),
        points: Vec::new(),
        groups: Vec::new(),
        commands: Vec::new(),
        programs: Vec::new(),
        examples: Vec::new(),
        notes: Vec::new(),
    };
    let mut checker = Checker {
        log,
        budget,
        device,
        rules,
        types: types_resolved::Types::new(&file, budget),
        top: names_unique::Scope::default(),
        index: references_resolved::Index::default(),
        has_holes: false,
        origins: Vec::new(),
        faulty: Vec::new(),
    };
    checker.lay_out_tables(&file);
    if budget.is_spent() {
        return None;
    }
    let usage = checker.check_addresses_disjoint();
    checker.check_reads_possible(&usage);
    checker.resolve_scale_registers();
    checker.add_groups(&file);
    checker.add_commands(&file);
    checker.add_programs(&file, &usage);
    checker.list_functions();
    checker.add_examples(&file);
    checker.add_notes(&file);
    debug_assert!(
        checker.index.dropped.is_empty() || log.errors() > 0,
        "an item was dropped in silence"
    );
    Some(checker.device)
}

/// Bounds the work that a few lines can ask for, through arrays, blocks and shared types.
struct Budget<'a> {
    log: &'a Log,
    /// How many devices share the limit.
    variants: usize,
    spent: Cell<u64>,
}

impl<'a> Budget<'a> {
    fn new(log: &'a Log, variants: usize) -> Self {
        Self {
            log,
            variants,
            spent: Cell::new(0),
        }
    }

    fn is_spent(&self) -> bool {
        self.spent.get() > (limits::ELEMENTS / self.variants) as u64
    }

    fn spend(&self, place: Place, amount: u64) -> Option<()> {
        let was_spent = self.is_spent();
        self.spent.set(self.spent.get().saturating_add(amount));
        if self.is_spent() && !was_spent {
            let message = format!(
                "the description passes the limit of {} elements here",
                limits::ELEMENTS
            );
            let draft = self.log.error(place, message).note("every address counts, with arrays unrolled, as do group members and copied enum values");
            if self.variants > 1 {
                draft.note(format!(
                    "each of its {} variants may have {}",
                    self.variants,
                    limits::ELEMENTS / self.variants
                ));
            }
        }
        (!self.is_spent()).then_some(())
    }
}
