//! Which question comes next, given the answers so far.

use std::collections::VecDeque;
use std::time::Duration;

use modbind_runtime::SerialSettings;

use super::plan::Pass;

/// Ids that few people choose. A device that answers to all of them answers to any.
pub const UNLIKELY_UNITS: [u8; 3] = [173, 211, 239];

/// How often one pass asks again after garbage, so that a noisy line does not slow every question.
const MOST_REPEATS: u8 = 3;

/// How many earlier units may have sent the garbage, by answering late.
const SUSPECTS: usize = 3;

/// One read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Question {
    pub line: SerialSettings,
    pub unit: u8,
    /// It waits long enough for a slow device.
    pub is_slow: bool,
    purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Purpose {
    Search,
    Repeat,
    /// To see whether a device that was found ignores the unit id.
    AnyUnit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// Data, or an exception that the device itself gave.
    Reply,
    Silence,
    /// A sound frame from this other unit.
    From(u8),
    Garbage,
}

/// What an answer has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding {
    Device,
    /// The device that was found first answers to any unit id, so the search ends.
    AnyUnit,
    /// Something came twice that is no reply.
    Unclear,
}

pub struct Search {
    passes: VecDeque<Pass>,
    /// What is left of the present pass.
    queue: VecDeque<Question>,
    /// The units that the present pass has asked.
    asked: Vec<u8>,
    repeats: u8,
    found: Vec<u8>,
    /// Go on with every setting and id, whatever is found.
    exhaustive: bool,
}

impl Search {
    pub fn new(passes: Vec<Pass>, exhaustive: bool) -> Self {
        Self {
            passes: passes.into(),
            queue: VecDeque::new(),
            asked: Vec::new(),
            repeats: 0,
            found: Vec::new(),
            exhaustive,
        }
    }

    pub fn next_question(&mut self) -> Option<Question> {
        while self.queue.is_empty() {
            let pass = self.passes.pop_front()?;
            self.queue = self.questions(&pass).collect();
            (self.asked, self.repeats) = (Vec::new(), 0);
        }
        self.queue.pop_front()
    }

    /// The last is slow, so that a late reply to any of them comes before the settings change.
    fn questions(&self, pass: &Pass) -> impl Iterator<Item = Question> {
        let units = || {
            pass.units
                .iter()
                .copied()
                .filter(|unit| !self.found.contains(unit))
        };
        let last = units().next_back();
        units().map(move |unit| Question {
            line: pass.line,
            unit,
            is_slow: Some(unit) == last,
            purpose: Purpose::Search,
        })
    }

    /// What the questions that are left take, if none is answered.
    pub fn time_left(&self, cost: impl Fn(&Question) -> Duration) -> Duration {
        let later = self.passes.iter().flat_map(|pass| self.questions(pass));
        let all = self.queue.iter().copied().chain(later);
        all.fold(Duration::ZERO, |sum, question| {
            sum.saturating_add(cost(&question))
        })
    }

    pub fn accept(&mut self, question: Question, answer: Answer) -> Option<Finding> {
        let is_check = |question: &Question| question.purpose == Purpose::AnyUnit;
        match (question.purpose, answer) {
            (Purpose::AnyUnit, Answer::Reply) if !self.queue.iter().any(is_check) => {
                (self.passes, self.queue) = Default::default();
                return Some(Finding::AnyUnit);
            }
            (Purpose::AnyUnit, Answer::Reply) => {}
            (Purpose::AnyUnit, _) => self.queue.retain(|question| !is_check(question)),
            (_, Answer::Reply) => {
                self.note_device(question);
                return Some(Finding::Device);
            }
            (_, Answer::Silence) => {}
            (_, Answer::From(unit)) if self.found.contains(&unit) => {}
            (Purpose::Repeat, _) => return Some(Finding::Unclear),
            (Purpose::Search, Answer::From(unit)) if self.asked.contains(&unit) => {
                self.ask_first(question, &[unit], Purpose::Repeat);
            }
            (Purpose::Search, _) if self.repeats < MOST_REPEATS => {
                self.repeats += 1;
                let earlier = self.asked.iter().rev().take(SUSPECTS).copied();
                let suspects: Vec<_> = [question.unit].into_iter().chain(earlier).collect();
                self.ask_first(question, &suspects, Purpose::Repeat);
            }
            (Purpose::Search, _) => return Some(Finding::Unclear),
        }
        if question.purpose == Purpose::Search {
            self.asked.push(question.unit);
        }
        None
    }

    fn note_device(&mut self, question: Question) {
        self.found.push(question.unit);
        self.queue.retain(|other| other.unit != question.unit);
        if self.exhaustive || self.found.len() > 1 {
            return;
        }
        // The devices on one line share its settings, but for a new one with those of the factory.
        self.passes
            .retain(|pass| pass.line == question.line || pass.is_quick);
        let passes = self.passes.make_contiguous();
        passes.sort_by_key(|pass| pass.line != question.line);
        let planned = || self.passes.iter().flat_map(|pass| &pass.units);
        if UNLIKELY_UNITS
            .iter()
            .all(|unit| planned().any(|other| other == unit))
        {
            self.ask_first(question, &UNLIKELY_UNITS, Purpose::AnyUnit);
        }
    }

    fn ask_first(&mut self, like: Question, units: &[u8], purpose: Purpose) {
        for &unit in units.iter().rev().filter(|unit| !self.found.contains(unit)) {
            self.queue.push_front(Question {
                unit,
                is_slow: true,
                purpose,
                ..like
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::plan::{common_lines, passes};
    use super::*;

    /// The findings of a whole scan, and how many questions it took.
    fn scan(
        exhaustive: bool,
        mut answer: impl FnMut(&str, Question) -> Answer,
    ) -> (Vec<String>, usize) {
        let units: Vec<_> = (1..=255).collect();
        let mut search = Search::new(passes(&common_lines(false), &units), exhaustive);
        let (mut findings, mut questions) = (Vec::new(), 0);
        while let Some(question) = search.next_question() {
            let Question { line, unit, .. } = question;
            let finding = search.accept(question, answer(&line.to_string(), question));
            findings.extend(finding.map(|finding| format!("{finding:?} {unit} {line}")));
            questions += 1;
        }
        (findings, questions)
    }

    fn devices(all: &[(&str, u8)]) -> impl FnMut(&str, Question) -> Answer {
        |line, question| match all.contains(&(line, question.unit)) {
            true => Answer::Reply,
            false => Answer::Silence,
        }
    }

    #[test]
    fn an_empty_line_is_asked_everything_once_and_the_likeliest_first() {
        let mut asked = Vec::new();
        let (findings, questions) = scan(false, |line, question| {
            asked.push(format!("{} {line}", question.unit));
            Answer::Silence
        });
        assert_eq!((findings.len(), questions), (0, 36 * 255));
        assert_eq!(asked[..3], ["1 9600 8N1", "1 19200 8N1", "1 9600 8E1"]);
        asked.sort();
        asked.dedup();
        assert_eq!(asked.len(), questions);
    }

    #[test]
    fn after_a_find_other_settings_are_tried_only_for_unit_1_unless_all_are_wanted() {
        let bus = [
            ("9600 8N1", 7),
            ("9600 8N1", 199),
            ("1200 8O1", 1),
            ("2400 8E1", 50),
        ];
        let (findings, questions) = scan(false, devices(&bus));
        assert_eq!(
            findings,
            [
                "Device 7 9600 8N1",
                "Device 199 9600 8N1",
                "Device 1 1200 8O1"
            ]
        );
        assert!(questions < 300);
        assert_eq!(scan(true, devices(&bus)).0.len(), 4);
    }

    #[test]
    fn a_slow_device_is_found_by_its_late_reply() {
        for late in [Answer::From(40), Answer::Garbage] {
            let (findings, _) = scan(false, |line, question| match (line, question.unit) {
                ("9600 8N1", 40) if question.is_slow => Answer::Reply,
                ("9600 8N1", 42) if !question.is_slow => late,
                _ => Answer::Silence,
            });
            assert_eq!(findings, ["Device 40 9600 8N1"]);
        }
    }

    #[test]
    fn a_device_that_ignores_the_unit_id_is_found_once() {
        let (findings, questions) = scan(false, |_, _| Answer::Reply);
        assert_eq!(findings, ["Device 1 9600 8N1", "AnyUnit 239 9600 8N1"]);
        assert_eq!(questions, 4);
    }

    #[test]
    fn endless_garbage_is_no_device_and_costs_few_more_questions() {
        let (findings, questions) = scan(false, |_, _| Answer::Garbage);
        assert!(
            findings
                .iter()
                .all(|finding| finding.starts_with("Unclear"))
        );
        assert!(questions < 40 * 255);
    }
}
