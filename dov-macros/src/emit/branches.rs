//! The forks and switches of a match tree as `if`s and `match`es.

use dov_base::Step;
use dov_pattern::{Plan, PlanSwitch};
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::cursor::{Origin, ViewCode};

impl Emitter {
    /// Code that looks for a better rule among the rules below this fork. A rule is better if its number is at least
    /// `__from` and less than `__best`. If the value passes the route of such a rule, its number is stored in `__best`.
    pub(super) fn fork(&mut self, plan: &Plan) -> TokenStream {
        let rules = plan.rules.iter().map(|rule| quote!(if __from <= #rule && #rule < __best { __best = #rule; }));
        let mut code: TokenStream = rules.collect();
        for switch in &plan.switches {
            let first = switch.first();
            let branches = self.switch(switch);
            // For the first switch of a fork, the caller has already compared `first` with `__best`.
            code.extend(if code.is_empty() { quote!(#branches;) } else { quote!(if #first < __best { #branches; }) });
        }
        code
    }

    fn switch(&mut self, switch: &PlanSwitch) -> TokenStream {
        let root = self.root();
        if let [(test, below)] = &switch.branches[..] {
            let passes = self.any_at(&root, &switch.path, &|this, view| this.test(test, view));
            let below = self.fork(below);
            return quote!(if #passes { #below });
        }
        let below: Vec<TokenStream> = switch.branches.iter().map(|(_, plan)| self.fork(plan)).collect();
        if !switch.path.iter().any(Step::is_many) {
            return self.any_at(&root, &switch.path, &|this, view| this.lookup(switch, view, &below));
        }
        // One pass over the values marks each branch that some value takes. Each marked branch is then followed once.
        let hits = self.fresh();
        let count = below.len();
        let marks: Vec<TokenStream> = (0..count).map(|index| quote!(#hits[#index] = true;)).collect();
        let pass = self.any_at(&root, &switch.path, &|this, view| {
            let lookup = this.lookup(switch, view, &marks);
            quote!(({ #lookup; false }))
        });
        let indices = 0..count;
        let firsts = switch.branches.iter().map(|(_, plan)| plan.first);
        quote!({ let mut #hits = [false; #count]; let _ = #pass; #(if #hits[#indices] && #firsts < __best { #below })* })
    }

    /// The code that `write` gives for the value at the end of `steps`. If the steps lead to many values, the result is
    /// a `bool` expression that is true if the code is true for any of the values.
    pub(super) fn any_at(
        &mut self,
        view: &ViewCode,
        steps: &[Step],
        write: &dyn Fn(&mut Self, &ViewCode) -> TokenStream,
    ) -> TokenStream {
        let Some((step, rest)) = steps.split_first() else { return write(self, view) };
        match step {
            Step::AnyElement => {
                let element = self.fresh();
                let inner = self.any_at(&view.element(&element), rest, write);
                quote!(#view.any_element(|#element| #inner))
            }
            Step::AnyInField(key) => {
                let leaf = self.fresh();
                let inner = self.any_at(&ViewCode::loose(&leaf, Origin::Built), rest, write);
                quote!(#view.any_in_field(#key, __context, |#leaf| #inner))
            }
            Step::Anywhere => {
                let found = self.fresh();
                let inner = self.any_at(&view.inside(&found), rest, write);
                quote!(#view.any_inside(|#found| #inner))
            }
            Step::Key(_) | Step::FirstKey(_) | Step::Element(_) | Step::Read(_) => {
                let part = self.step(view, step);
                self.any_at(&part, rest, write)
            }
        }
    }

    /// Runs the code in `below` for each branch that `view` passes.
    fn lookup(&mut self, switch: &PlanSwitch, view: &ViewCode, below: &[TokenStream]) -> TokenStream {
        self.reusing(view, &|this, view| {
            let mut strings = Vec::new();
            let mut numbers = Vec::new();
            let mut others = Vec::new();
            for ((test, plan), below) in switch.branches.iter().zip(below) {
                if let Some(text) = test.as_string() {
                    strings.push(quote!(#text => { #below }));
                } else if let Some(key) = test.as_number_key() {
                    numbers.push(quote!(#key => { #below }));
                } else {
                    let first = plan.first;
                    let passes = this.test(test, view);
                    others.push(quote!(if #first < __best && #passes { #below }));
                }
            }
            let strings = by_match(&quote!(#view.as_str()), &strings);
            let numbers = by_match(&quote!(#view.number_key()), &numbers);
            quote!({ #strings #numbers #(#others)* })
        })
    }
}

fn by_match(read: &TokenStream, arms: &[TokenStream]) -> Option<TokenStream> {
    (!arms.is_empty()).then(|| quote!(if let __dov::Some(__found) = #read { match __found { #(#arms)* _ => {} } }))
}
