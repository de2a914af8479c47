//! IP networks, for `cidr`.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

/// The addresses of one family from `first` to `last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Network {
    pub is_v6: bool,
    pub first: u128,
    pub last: u128,
}

impl Network {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let network = Self::around_text(text)?;
        let address = text.split_once('/').and_then(|(address, _)| read_address(address));
        if address != Some((network.is_v6, network.first)) {
            return Err(format!(r#"this address has bits set past its length: write "{network}""#));
        }
        Ok(network)
    }

    /// Parses a network, and ignores the address bits past the prefix length: `10.1.2.3/8` gives `10.0.0.0/8`.
    pub fn around_text(text: &str) -> Result<Self, String> {
        let parts = text
            .split_once('/')
            .and_then(|(address, length)| Some((read_address(address)?, length.parse::<u32>().ok()?)));
        let Some(((is_v6, address), length)) = parts else {
            return Err(r#"this is not a network: write an address and a length, such as "10.0.0.0/8""#.to_owned());
        };
        let width = if is_v6 { Ipv6Addr::BITS } else { Ipv4Addr::BITS };
        let Some(host_bits) = width.checked_sub(length) else {
            return Err(format!("this network's length can be at most {width}"));
        };
        Ok(Self::around(is_v6, address, host_bits))
    }

    /// The network that contains `address`, and in which the lowest `host_bits` bits may have any value.
    #[inline]
    pub fn around(is_v6: bool, address: u128, host_bits: u32) -> Self {
        let host_mask = u128::MAX.checked_shr(u128::BITS - host_bits).unwrap_or(0);
        Self { is_v6, first: address & !host_mask, last: address | host_mask }
    }

    pub fn contains(&self, text: &str) -> bool {
        read_address(text)
            .is_some_and(|(is_v6, address)| is_v6 == self.is_v6 && (self.first..=self.last).contains(&address))
    }

    /// How many of an address's lowest bits may be anything.
    pub fn host_bits(&self) -> u32 {
        (self.last - self.first).count_ones()
    }

    /// An address of this network's family, as text.
    pub fn spell(&self, address: u128) -> String {
        if self.is_v6 { Ipv6Addr::from(address).to_string() } else { Ipv4Addr::from(address as u32).to_string() }
    }
}

/// Whether the address is IPv6, and its bits.
pub fn read_address(text: &str) -> Option<(bool, u128)> {
    Some(match text.parse().ok()? {
        IpAddr::V4(address) => (false, address.to_bits().into()),
        IpAddr::V6(address) => (true, address.to_bits()),
    })
}

impl fmt::Display for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = if self.is_v6 { Ipv6Addr::BITS } else { Ipv4Addr::BITS };
        write!(f, "{}/{}", self.spell(self.first), width - self.host_bits())
    }
}
