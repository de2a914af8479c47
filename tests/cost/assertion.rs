//! The work of a failing `assert_match!`, counted in all the bytes that it allocates.

use std::panic::catch_unwind;

use dov::{Value, assert_match, json};

#[test]
fn a_long_key_is_not_copied_for_each_difference_under_it() {
    let assertions: [fn(&Value); 4] = [
        |value| assert_match!(value, dict[_, list[1]]),
        |value| assert_match!(value, dict[_, list[1 | [3]]]),
        |value| assert_match!(value, dict[_, contains(1)]),
        |value| assert_match!(value, dict[_, list[|number: u8| number == 1]]),
    ];
    for (index, assertion) in assertions.into_iter().enumerate() {
        let [small, large] = [100, 1000].map(|count| {
            let value = json!({"k".repeat(100 * count): vec![2; count]});
            allocation_counter::measure(|| assert!(catch_unwind(|| assertion(&value)).is_err())).bytes_total
        });
        assert!(large <= 15 * small, "assertion {index}: {small} bytes became {large}");
    }
}
