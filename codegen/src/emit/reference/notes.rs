//! Errata and assumptions, in one list and at what they concern.

use std::collections::HashMap;

use super::card::{Card, Style};
use super::markdown::{join, text};
use super::variants::{Variants, merge};
use super::view::{View, some_of};
use modbind_model::model::{Device, Note, NoteKind, Operation};

/// Something that has a card, by its index in the device.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Point(usize),
    Derived(usize),
    Command(usize),
    Program(usize),
}

/// The indices of the notes and the examples that concern each subject.
pub struct Mentions {
    notes: HashMap<Subject, Vec<usize>>,
    examples: HashMap<Subject, Vec<usize>>,
}

impl Mentions {
    pub fn new(device: &Device) -> Self {
        Self {
            notes: index(device.notes.iter().map(subjects_of_note)),
            examples: index(
                device
                    .examples
                    .iter()
                    .map(|e| subjects_of_example(&e.operation)),
            ),
        }
    }
}

fn index(subjects: impl Iterator<Item = Vec<Subject>>) -> HashMap<Subject, Vec<usize>> {
    let mut index = HashMap::<_, Vec<_>>::new();
    for (id, subjects) in subjects.enumerate() {
        for subject in subjects {
            let ids = index.entry(subject).or_default();
            if ids.last() != Some(&id) {
                ids.push(id);
            }
        }
    }
    index
}

fn subjects_of_note(note: &Note) -> Vec<Subject> {
    let points = note.points.iter().copied().map(Subject::Point);
    let commands = note.commands.iter().copied().map(Subject::Command);
    let programs = note.programs.iter().copied().map(Subject::Program);
    let derived = note.derived.iter().copied().map(Subject::Derived);
    points
        .chain(derived)
        .chain(commands)
        .chain(programs)
        .collect()
}

fn subjects_of_example(operation: &Operation) -> Vec<Subject> {
    match operation {
        Operation::Read { elements, .. } | Operation::Write { elements, .. } => {
            elements.iter().map(|id| Subject::Point(id.point)).collect()
        }
        Operation::Call { command, .. } => vec![Subject::Command(*command)],
        Operation::Upload { program, .. } => vec![Subject::Program(*program)],
        Operation::RawRead { .. } | Operation::RawWrite { .. } => Vec::new(),
        Operation::ReadDerived { derived, .. } => vec![Subject::Derived(*derived)],
    }
}

pub fn example_anchor(id: usize) -> String {
    format!("example-{}", id + 1)
}

pub fn quote(title: &str, words: &str) -> String {
    format!("> **{title}.** {}", text(words))
}

impl View<'_> {
    /// Adds the notes on `subject` to its card, and links to its examples.
    pub fn mention(&self, card: &mut Card, subject: Subject) {
        for &id in self.mentions.notes.get(&subject).into_iter().flatten() {
            let note = &self.device.notes[id];
            let title = match note.kind {
                NoteKind::Erratum => "Erratum",
                NoteKind::Assumption => "Assumption",
            };
            card.add(Style::Note, note.text.clone(), quote(title, &note.text));
        }
        let examples = self
            .mentions
            .examples
            .get(&subject)
            .map_or(&[][..], Vec::as_slice);
        for &id in examples {
            let example = &self.device.examples[id];
            let is_its_own = || {
                subjects_of_example(&example.operation)
                    .iter()
                    .all(|&s| s == subject)
            };
            if let Some(erratum) = example.erratum.as_ref().filter(|_| is_its_own()) {
                let title = format!("Erratum in {}", self.example_link(id));
                card.add(Style::Note, example_anchor(id), quote(&title, erratum));
            }
        }
        let link = |&id: &usize| self.layout.link(&(id + 1).to_string(), &example_anchor(id));
        card.fact(
            "Example frames",
            some_of(examples.iter().map(link).collect(), ", "),
        );
    }

    fn example_link(&self, id: usize) -> String {
        self.layout
            .link(&format!("example {}", id + 1), &example_anchor(id))
    }

    fn subject_link(&self, subject: Subject) -> String {
        match subject {
            Subject::Point(id) => self.point_link(id),
            Subject::Derived(id) => self.derived_link(id),
            Subject::Command(id) => self.command_link(id),
            Subject::Program(id) => self.program_link(id),
        }
    }

    fn note_lines(&self, kind: NoteKind) -> Vec<String> {
        let notes = self.device.notes.iter().filter(|note| note.kind == kind);
        let notes = notes.map(|note| {
            let links = subjects_of_note(note)
                .into_iter()
                .map(|s| self.subject_link(s));
            join([some_of(links.collect(), ", "), text(&note.text)], ": ")
        });
        let examples = self.device.examples.iter().enumerate();
        let of_examples = examples.filter_map(|(id, example)| {
            let erratum = example
                .erratum
                .as_ref()
                .filter(|_| kind == NoteKind::Erratum)?;
            Some(format!("In {}: {}", self.example_link(id), text(erratum)))
        });
        notes.chain(of_examples).collect()
    }
}

/// Every note of one kind, as a list.
pub fn list(variants: Variants<'_>, views: &[View<'_>], kind: NoteKind) -> String {
    let lines = views.iter().enumerate().flat_map(|(variant, view)| {
        let lines = view.note_lines(kind).into_iter();
        lines.map(move |line| (variant, line.clone(), line))
    });
    let items = merge(lines).into_iter().flatten().map(|version| {
        match variants.unless_all(&version.variants, variants.count()) {
            Some(names) => format!("- {} *Only in* {names}.", version.value),
            None => format!("- {}", version.value),
        }
    });
    join(items, "\n")
}
