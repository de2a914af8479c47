#![deny(deprecated)]

use dov::dispatch_method;

#[deprecated]
fn is_old(version: u8) -> bool {
    version < 9
}

struct Server;

#[dispatch_method]
impl Server {
    #[allow(deprecated)]
    #[dispatch_method(pattern = ["allowed", n] if is_old(n))]
    fn allowed(&self, n: u8) -> u8 {
        n
    }

    #[warn(deprecated)]
    #[dispatch_method(pattern = ["warned", n] if is_old(n))]
    fn warned(&self, n: u8) -> u8 {
        n
    }

    #[cfg_attr(false, allow(deprecated))]
    #[dispatch_method(pattern = ["denied", n] if is_old(n))]
    fn denied(&self, n: u8) -> u8 {
        n
    }
}

fn main() {}
