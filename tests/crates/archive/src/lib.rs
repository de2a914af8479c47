//! `.ci/optimized` builds this as a `staticlib`, and links it into `main.c` in the ways that docs/errors.md gives.

use dov::json;
use dov_guest::Commands;
use dov_plugin as _;

mod own {
    #[dov::dispatch(pattern = {"op": "here"}, on = dov_guest::Commands)]
    fn here() -> u32 {
        9
    }
}

// SAFETY: no other symbol has this name.
#[unsafe(no_mangle)]
extern "C" fn has_every_handler() -> bool {
    let results = ["double", "kept", "here"].map(|op| Commands::global().dispatch(&json!({"op": op, "n": 4}), &mut 0));
    println!("{results:?}");
    results == [8, 3, 9].map(Ok)
}
