//! The index for IP networks. A search makes one hash lookup for each network size that is in use.

use dov_base::{HashMap, Network, read_address};

use super::{Sizes, Visitor};

#[derive(Clone)]
pub(super) struct Networks<V> {
    values: HashMap<Network, V>,
    /// The numbers of host bits, for IPv4 and for IPv6.
    sizes: [Sizes; 2],
}

impl<V> Default for Networks<V> {
    fn default() -> Self {
        Self { values: HashMap::default(), sizes: Default::default() }
    }
}

impl<V> Networks<V> {
    pub(super) fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub(super) fn edit(&mut self, network: Network, edit: impl FnOnce(Option<V>) -> Option<V>) {
        let old = self.values.remove(&network);
        let removed_count = i32::from(old.is_some());
        let new = edit(old);
        self.sizes[usize::from(network.is_v6)]
            .adjust(network.host_bits() as usize, i32::from(new.is_some()) - removed_count);
        self.values.extend(new.map(|value| (network, value)));
    }

    #[inline(never)]
    pub(super) fn search(&self, text: &[u8], visitor: &mut impl Visitor<V>) {
        let Some((is_v6, address)) = str::from_utf8(text).ok().and_then(read_address) else { return };
        for host_bits in self.sizes[usize::from(is_v6)].iter() {
            if let Some(value) = self.values.get(&Network::around(is_v6, address, host_bits as u32)) {
                visitor.visit(value);
            }
        }
    }
}
