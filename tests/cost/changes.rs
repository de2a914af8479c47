//! The work of `remove`, counted in all the bytes that it allocates.

use dov::{Pattern, Registry};

#[test]
fn a_removal_does_not_pay_for_the_text_of_other_rules() {
    let ids: Vec<String> = (0..300).map(|id| id.to_string()).collect();
    let ids = Pattern::parse(&ids.join("|")).unwrap();
    for template in [r#"ignore_case(glob("§"))"#, r#"{"§": 1}"#, r#"eventbridge({"a": [{"wildcard": "§"}]})"#] {
        let [short, long] = [10, 3000].map(|count| {
            let rule = |index: usize| template.replace('§', &format!("{index}{}", "ab*".repeat(count)));
            let mut rules: Registry<()> = (0..10).map(|index| (rule(index).parse().unwrap(), ())).collect();
            let churn = || {
                for _ in 0..10 {
                    let id = rules.add(ids.clone(), ());
                    rules.remove(id);
                }
            };
            allocation_counter::measure(churn).bytes_total
        });
        assert!(long <= short + short / 8, "{template}: {short} bytes became {long}");
    }
}
