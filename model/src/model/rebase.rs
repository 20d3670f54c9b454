//! Moves a map to another base address.

use super::{Action, Device, Point, Span};

impl Point {
    /// Addresses from the start of its first element to the end of its last.
    pub fn extent(&self) -> u64 {
        let steps = self
            .dimensions
            .iter()
            .map(|d| u64::from(d.count - 1) * u64::from(d.stride));
        steps.sum::<u64>() + u64::from(self.width())
    }
}

impl Device {
    /// The same device with its map at the wire address `base`. Its examples no longer apply.
    pub fn with_base(&self, base: u16) -> Result<Self, String> {
        let fixed = || {
            format!(
                "the addresses of `{}` are fixed: it has no `base`",
                self.name
            )
        };
        let old = self.protocol.base.ok_or_else(fixed)?;
        let mut moved = self.clone();
        if base == old {
            return Ok(moved);
        }
        let mut end = 0;
        moved.visit_addresses(|address, extent| {
            let offset = address.saturating_sub(old);
            end = end.max(u64::from(offset) + extent);
            *address = base.wrapping_add(offset);
        });
        if u64::from(base) + end > 65536 {
            return Err(format!(
                "the map takes {end} addresses, so its base is at most {}",
                65536 - end
            ));
        }
        moved.protocol.base = Some(base);
        moved.examples.clear();
        Ok(moved)
    }

    /// Calls `visit` with each address and the number of addresses that are used from there.
    fn visit_addresses(&mut self, mut visit: impl FnMut(&mut u16, u64)) {
        for point in &mut self.points {
            let extent = point.extent();
            visit(&mut point.address, extent);
            visit(&mut point.write_address, extent);
        }
        for command in &mut self.commands {
            if let Action::Write { address, data, .. } = &mut command.action {
                visit(address, data.len().div_ceil(2) as u64);
            }
        }
        for program in &mut self.programs {
            visit(&mut program.address, program.words.into());
        }
        let protocol = &mut self.protocol;
        let mirrors = protocol
            .mirrors
            .iter_mut()
            .flat_map(|mirror| [&mut mirror.original, &mut mirror.copy]);
        let ranges = [
            &mut protocol.readable,
            &mut protocol.sweepable,
            &mut protocol.whole,
            &mut protocol.write_whole,
        ];
        for Span { first, last, .. } in ranges.into_iter().flatten().chain(mirrors) {
            visit(first, 1);
            visit(last, 1);
        }
    }
}
