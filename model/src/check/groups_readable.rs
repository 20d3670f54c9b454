//! A group names readable points, each once.

use std::collections::HashMap;

use super::Checker;
use crate::diagnostic::Place;
use crate::model::{About, ElementId, Group, Member, Named};
use crate::parse::{Entry, Fields, Node, keys};

impl<'a> Checker<'a> {
    pub(super) fn add_groups(&mut self, file: &Fields<'a>) {
        for entry in file.entries("groups") {
            let name = self.top.declare(self.log, &entry.key, entry.place);
            if let (Some(name), Some((about, members))) = (name, self.group(entry)) {
                self.index
                    .add(&name, Named::Group(self.device.groups.len()));
                self.device.groups.push(Group {
                    derived: Vec::new(),
                    name,
                    about,
                    members,
                });
            } else {
                self.index.dropped.insert(entry.key.to_string());
            }
        }
    }

    fn group(&self, entry: &'a Entry) -> Option<(About, Vec<Member>)> {
        let (about, nodes) = match entry.node.map() {
            None => (About::default(), entry.node.items()),
            Some(_) => {
                let long = Fields::open(self.log, &entry.node, &keys::GROUP)?;
                (long.about(), long.node("points")?.items())
            }
        };
        if nodes.is_empty() {
            return self
                .log
                .error(entry.place, "a group needs at least one point")
                .fail();
        }
        let mut seen = HashMap::new();
        let members: Vec<_> = nodes
            .iter()
            .filter_map(|node| self.group_member(node, &mut seen))
            .collect();
        (members.len() == nodes.len()).then_some((about, members))
    }

    fn group_member(&self, node: &Node, seen: &mut HashMap<ElementId, Place>) -> Option<Member> {
        let name = node.scalar(self.log)?;
        let member = self.member(name, node.place)?;
        for id in self.readable_elements(name, &member, node.place)? {
            if let Some(first) = seen.insert(id.clone(), node.place) {
                let message = format!(
                    "`{}` is in this group twice",
                    self.device.element(id).name()
                );
                return self
                    .log
                    .error(node.place, message)
                    .also(first, "first here")
                    .fail();
            }
        }
        Some(member)
    }

    pub(super) fn readable_elements(
        &self,
        name: &str,
        member: &Member,
        place: Place,
    ) -> Option<Vec<ElementId>> {
        let ids = self.elements(member, place)?;
        match ids.first() {
            None => self
                .log
                .error(place, format!("`{name}` has no point that is read with it"))
                .fail(),
            Some(id) => self.require_readable(name, id.point, place).map(|()| ids),
        }
    }

    pub(super) fn require_readable(&self, name: &str, point: usize, place: Place) -> Option<()> {
        if self.device.points[point].access.readable() {
            return Some(());
        }
        let message = format!("`{name}` is write-only, so it cannot be read");
        let draft = self.log.error(place, message);
        draft.also(self.origins[point].name, "defined here").fail()
    }
}
