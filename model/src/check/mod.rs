//! From a tree to the model. Each module is named for what holds once it has run.
//!
//! A check reports a bad item, drops it and goes on. What refers to a dropped item is dropped in
//! silence, so one run shows every mistake and none of their consequences.

mod addresses_disjoint;
mod blocks_laid_out;
mod budget;
mod choices_fit;
mod commands_valid;
mod examples_resolved;
mod fields_fit;
mod format_known;
mod formulas_valid;
mod frames_reproduced;
mod groups_readable;
mod keys_suit_type;
mod layouts_valid;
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
mod spans;
mod steps_finite;
mod steps_keep_meaning;
mod steps_valid;
mod types_resolved;
mod values_typed;
mod variants_applied;
mod variants_distinct;
mod whole_writes_possible;
mod writes_possible;

use std::cell::OnceCell;
use std::collections::HashSet;

pub(crate) use format_known::format_known;
pub(crate) use programs_fit::whole_program;
pub(crate) use variants_applied::devices;

use budget::Budget;

use crate::diagnostic::{Log, Place};
use crate::lower::Tables;
use crate::model::{Device, Variant};
use crate::parse::{Entry, Fields, Node, keys};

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
    /// The steps of each block, as they were written.
    block_hooks: Vec<steps_finite::Hooks<'a>>,
    /// The name of each command, and its steps as they were written.
    command_origins: Vec<(Place, &'a [Node])>,
    /// Points whose steps have mistakes, so that it is not known what they may overlap.
    unknown_pages: HashSet<usize>,
    /// Points that were dropped, but whose addresses are known.
    faulty: Vec<addresses_disjoint::Faulty<'a>>,
    had_errors_before_examples: bool,
    /// What examples run on. The first of them makes it.
    tables: OnceCell<Option<Tables>>,
}

fn device<'a>(
    log: &'a Log,
    budget: &'a Budget<'a>,
    tree: &'a Node,
    variant: Option<Variant>,
    identified_by: &[Entry],
) -> Option<Device> {
    let file = Fields::open(log, tree, &keys::FILE)?;
    let (protocol, rules) = protocol_valid::protocol(&file);
    let device = Device {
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
        derived: Vec::new(),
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
        block_hooks: Vec::new(),
        command_origins: Vec::new(),
        unknown_pages: HashSet::new(),
        faulty: Vec::new(),
        had_errors_before_examples: false,
        tables: OnceCell::new(),
    };
    checker.lay_out_tables(&file);
    if budget.is_spent() {
        return None;
    }
    checker.add_commands(&file);
    checker.add_steps();
    let usage = checker.check_addresses_disjoint();
    checker.check_reads_possible(&usage);
    checker.check_whole_writes(&usage);
    checker.resolve_scale_registers();
    checker.check_steps_keep_meaning();
    checker.add_derived(&file);
    checker.add_groups(&file);
    checker.add_programs(&file, &usage);
    checker.list_functions();
    checker.had_errors_before_examples = log.errors() > 0;
    checker.add_examples(&file);
    checker.add_notes(&file);
    let identified_by = checker.identifiers(identified_by);
    if let Some(variant) = &mut checker.device.variant {
        variant.identified_by = identified_by;
    }
    debug_assert!(
        checker.index.dropped.is_empty() || log.errors() > 0,
        "an item was dropped in silence"
    );
    Some(checker.device)
}
