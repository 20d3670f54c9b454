//! The facts that a note states in so many words, as in `[0,3], Default: 0`.

use super::{number, types};
use crate::options::DecimalMark;
use crate::table::role::Role;

/// A row's notes, taken apart.
#[derive(Default)]
pub struct Notes {
    facts: Vec<(Role, String)>,
    /// The words that state each fact, if they are a clause of their own.
    phrases: Vec<(Role, String)>,
    /// The text between the facts.
    pub rest: Vec<String>,
}

impl Notes {
    pub fn add(&mut self, text: &str, mark: Option<DecimalMark>) {
        if !text.contains(|c: char| c.is_ascii_digit() || c == ':') {
            return self.rest.push(text.to_owned());
        }
        let is_range = |text: &str| {
            number::range(text, mark).is_some() || number::scaled_range(text, mark).is_some()
        };
        if is_range(text) {
            return self.facts.push((Role::Values, text.to_owned()));
        }
        let lower = text.to_lowercase();
        if ![
            "[", "default", "type", "format", "length", "range", "默认", "出厂", "范围",
        ]
        .iter()
        .any(|word| lower.contains(word))
        {
            return self.rest.push(text.to_owned());
        }
        let fact = regex!(
            r"(?ix)
              (?: (?:^|[\n,;(]|\.\s) \s* (?:factory\s)? (?:default(?:\svalue)?|默认值?|出厂值) \s* (?:[:=]|is)? \s*
                  (?P<default> -?(?:0x[0-9a-f]+|\d+(?:\.\d+)?)) (?P<tail> \s*[:=]|\s?[a-z%°]+|,\d|) )
            | (?: \bdefault\s*[:=]\s*[a-z][^\n,;]* )
            | (?: \b(?:data\s?)?(?:type|format)\s*:\s* (?P<type> [^\n,;]+) )
            | (?: \blength\s*:\s* (?P<length> \d+\s?(?:byte|word|register)s?) )
            | (?: (?:\brange|范围)\s*[:=]?\s* (?P<range> [-\d\[±](?:[^\n,;]|,\d)*) )
            | (?: (?:^|[\n,;:])\s* (?P<interval> \[\s*-?[\d.]+\s*,\s*-?[\d.]+\s*\]) )"
        );
        // Several intervals are a union, or are for several models.
        let has_one_interval = text.matches('[').count() == 1;
        let mut done = 0;
        for parts in fact.captures_iter(text) {
            let part = |name| {
                parts
                    .name(name)
                    .map(|part| part.as_str().trim().trim_end_matches('.'))
            };
            let found = match ["default", "type", "length", "range", "interval"].map(part) {
                [Some(_), ..]
                    if part("tail").is_some_and(|tail| tail.contains([':', '=', ','])) =>
                {
                    continue;
                }
                [Some(value), ..] => Some((Role::Default, format!("{value}{}", &parts["tail"]))),
                [_, Some(name), ..] if types::parse(name).is_some() => {
                    Some((Role::Type, name.to_owned()))
                }
                [_, _, Some(length), ..] => Some((Role::Length, length.to_owned())),
                [.., Some(range), _] if is_range(range) => Some((Role::Values, range.to_owned())),
                [.., Some(range)] if has_one_interval => Some((Role::Values, range.to_owned())),
                [None, None, None, None, None] => None,
                _ => continue,
            };
            let whole = parts.get(0).map_or(0..0, |whole| whole.range());
            let is_clause = parts[0].contains([':', '['])
                && !parts[0].starts_with(['(', ':', '.'])
                && (parts[0].starts_with(['\n', ',', ';'])
                    || text[..whole.start]
                        .chars()
                        .last()
                        .is_none_or(|last| last == '\n'))
                && text[whole.end..]
                    .chars()
                    .next()
                    .is_none_or(|next| "\n,;".contains(next));
            let phrase = found.as_ref().filter(|_| is_clause);
            self.phrases
                .extend(phrase.map(|(role, _)| (*role, parts[0].to_owned())));
            self.facts.extend(found);
            self.rest.push(text[done..whole.start].to_owned());
            done = whole.end;
        }
        self.rest.push(text[done..].to_owned());
    }

    pub fn phrases_of(&self, roles: &[Role]) -> impl Iterator<Item = &str> {
        let stated = self
            .phrases
            .iter()
            .filter(|(role, _)| roles.contains(role) && self.fact(*role).is_some());
        stated.map(|(_, phrase)| phrase.as_str())
    }

    /// What the notes say of `role`, unless they say two things.
    pub fn fact(&self, role: Role) -> Option<&str> {
        let mut facts = self.facts.iter().filter(|(other, _)| *other == role);
        let (_, first) = facts.next()?;
        facts.all(|(_, other)| other == first).then_some(first)
    }
}
