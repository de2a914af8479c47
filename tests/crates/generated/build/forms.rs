//! Writes one table in each form that the macros take.

use crate::arguments::Argument;
use crate::options::Options;
use crate::plans::{Ending, Plan};
use crate::rules::{Rule, Spelling};

/// How many rules of a dispatcher are arms, if it has arms. The other rules are `#[dispatch]` functions.
pub(crate) const ARM_COUNT: usize = 4;

pub(crate) struct Forms<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) rules: &'a [Rule],
    pub(crate) options: Options,
}

impl Forms<'_> {
    /// The forms. The function `answers` asks the match expressions, and `outcomes` asks the dispatcher and the methods.
    pub(crate) fn items(&self) -> String {
        let matches = if self.plan.has_arms { self.match_expressions() } else { String::new() };
        let call = |(function, arguments): (String, String)| {
            let call = format!("{function}(question.is_open, {arguments})");
            format!(
                "({function:?}, {}.into_outcomes()),\n",
                if self.options.is_async { format!("block_on({call})") } else { call }
            )
        };
        let [plain, strict] =
            ["", "_strict"].map(|suffix| self.dispatches(suffix).into_iter().map(call).collect::<String>());
        let outcomes = self.asking("fn outcomes", "Vec<Won>", &plain, &strict);
        [matches, self.dispatcher(), self.methods(), self.answers(), outcomes].concat()
    }

    fn options(&self) -> String {
        format!("{}{}", self.order(), self.options.written())
    }

    fn order(&self) -> &'static str {
        if self.plan.is_specific { "order = specific" } else { "order = first" }
    }

    /// Whether `json match` can take the arguments.
    fn ends_with_body(&self) -> bool {
        self.plan.arguments.last().is_some_and(Argument::is_body)
    }

    fn has_default(&self) -> bool {
        self.plan.ending == Ending::Default
    }

    fn each_argument(&self, write: impl Fn(&Argument) -> String) -> String {
        self.plan.arguments.iter().map(write).collect::<Vec<_>>().join(", ")
    }

    fn names(&self) -> String {
        self.each_argument(|argument| argument.name.to_owned())
    }

    fn parameters(&self) -> String {
        self.each_argument(|argument| format!("{}: {}", argument.name, argument.ty))
    }

    /// The unmatched parameter comes first, so that a matched parameter's index among all parameters differs from its
    /// position among the matched ones.
    fn signature(&self) -> String {
        format!("(is_open: bool, {}) -> Won match ({})", self.parameters(), self.names())
    }

    /// The arms for the first `count` rules. `bound` goes before each pattern, and `wrapper` around each result.
    fn arms(&self, count: usize, bound: &str, wrapper: &str) -> String {
        let arm = |(index, rule): (usize, &Rule)| {
            format!(
                "#[dov(name = \"rule{index}\")] {bound}{} => {},\n",
                head(rule, Spelling::Arm),
                self.options.given(index, &format!("{wrapper}({})", won(index, rule)))
            )
        };
        self.rules.iter().enumerate().take(count).map(arm).collect()
    }

    fn match_expressions(&self) -> String {
        // A match sees no types. Unless its arms name them, `_` is more general than `str` even for a `&str`.
        let needs_types = self.plan.is_specific && self.plan.arguments.len() > 1;
        let domain = self.each_argument(|argument| argument.domain.to_owned());
        let bound = if needs_types { format!("({domain}) & ") } else { String::new() };
        let arms = Self { options: Options::default(), ..*self }.arms(self.rules.len(), &bound, "Ok");
        let last_arm = match self.plan.ending {
            Ending::Open => "_ => Err(DispatchFailed),",
            Ending::Default => "_ => Ok(Won::DEFAULT),",
            Ending::Kinds | Ending::Complement => "",
        };
        let function = |name: &str, keywords: &str| {
            let is_json = keywords.contains("json");
            format!(
                "fn {name}(is_open: bool, {parameters}) -> Result<Won, DispatchFailed> {{
                    dov::dispatch_on_value!(
                        #[dov({options})] #[allow(unreachable_patterns)]
                        {keywords} {scrutinee} {{ {arms} {last_arm} }}
                    ){unwrap}
                }}\n",
                parameters = self.parameters().replace("&Value", if is_json { "&str" } else { "&Value" }),
                unwrap = if is_json { ".unwrap()" } else { "" },
                options = self.order(),
                scrutinee = if self.plan.arguments.len() > 1 { format!("({})", self.names()) } else { self.names() },
            )
        };
        let of_values = function("plain", "match") + &function("strict", "strict match");
        if !self.ends_with_body() {
            return of_values;
        }
        of_values + &function("plain_json", "json match") + &function("strict_json", "strict json match")
    }

    fn dispatcher(&self) -> String {
        let arm_count = if self.plan.has_arms { ARM_COUNT } else { 0 };
        format!(
            "dov::dispatch_on_value! {{
                #[dov({options})] #[allow(unreachable_patterns)]
                {asyncness} dispatcher Declared{signature} {{ {arms} {default} }}
            }}
            {handlers}\n",
            options = self.options(),
            signature = self.signature(),
            asyncness = self.options.asyncness(),
            arms = self.arms(arm_count, "", if self.options.converts { "Box::new" } else { "identity" }),
            default = if self.has_default() { "_ => Won::DEFAULT," } else { "" },
            handlers = self.handlers(arm_count, "dov::dispatch", "on = Declared", ""),
        )
    }

    fn methods(&self) -> String {
        // The default is written first, to test that it is still tried last.
        let default = "#[dispatch_method(pattern = _)] fn otherwise(&self) -> Won { Won::DEFAULT }";
        format!(
            "struct Methods;

            #[dov::dispatch_method({asyncness} fn dispatch{signature}, {options})]
            #[allow(unreachable_patterns)]
            impl Methods {{ {default}\n{handlers} }}\n",
            asyncness = self.options.asyncness(),
            signature = self.signature().replacen('(', "(&self, ", 1),
            options = self.options(),
            default = if self.has_default() { default } else { "" },
            handlers = self.handlers(0, "dispatch_method", "", "&self, "),
        )
    }

    /// A function for each rule from `start` on. Each is on its own line, because the line decides the order.
    fn handlers(&self, start: usize, attribute: &str, target: &str, receiver: &str) -> String {
        let spelling = if self.plan.fills() { Spelling::Handler } else { Spelling::Arm };
        let handler = |(index, rule): (usize, &Rule)| {
            let pattern = if rule.has_pattern { format!("pattern = {},", head(rule, spelling)) } else { String::new() };
            let priority = if rule.priority == 0 { String::new() } else { format!("priority = {},", rule.priority) };
            let parameters: String =
                rule.captures().map(|capture| format!("{}: {},", capture.name, capture.parameter_type())).collect();
            let asyncness = if index % 2 == 0 { self.options.asyncness() } else { "" };
            let is_boxed = self.options.converts && index % 3 > 0;
            let (output, wrapper) = if is_boxed { ("Box<Won>", "Box::new") } else { ("Won", "identity") };
            let output = if self.options.runs_until_some { format!("Option<{output}>") } else { output.to_owned() };
            format!(
                "#[{attribute}({pattern} {priority} {target})] \
                {asyncness} fn rule{index}({receiver}{parameters}) -> {output} {{ {} }}\n",
                self.options.given(index, &format!("{wrapper}({})", won(index, rule)))
            )
        };
        self.rules.iter().enumerate().skip(start).map(handler).collect()
    }

    fn answers(&self) -> String {
        self.asking("fn answers", "Answer", &self.calls("plain"), &self.calls("strict"))
    }

    /// A function that reads the arguments of a question, and gives the list `plain` or `strict`.
    fn asking(&self, head: &str, answer: &str, plain: &str, strict: &str) -> String {
        let read = |argument: &Argument| match argument.name {
            name if argument.is_body() => format!("let {name} = &question.input[{name:?}];\n"),
            name => format!("let {name}: {} = question.argument({name:?});\n", argument.ty),
        };
        format!(
            "{head}(question: &Question) -> Vec<(&'static str, {answer})> {{
                {arguments}
                if question.is_strict {{ vec![{strict}] }} else {{ vec![{plain}] }}
            }}\n",
            arguments = self.plan.arguments.iter().map(read).collect::<String>(),
        )
    }

    fn names_with_bytes(&self) -> String {
        self.each_argument(|argument| if argument.is_body() { "&question.text" } else { argument.name }.to_owned())
    }

    /// Each function of the dispatcher and of the methods, with its arguments.
    fn dispatches(&self, suffix: &str) -> Vec<(String, String)> {
        let both = |form: &str| {
            [
                (format!("{form}.dispatch{suffix}"), self.names()),
                (format!("{form}.dispatch_json{suffix}"), self.names_with_bytes()),
            ]
        };
        ["Declared::global()", "Methods"].into_iter().flat_map(both).collect()
    }

    /// Each match expression, with its name.
    fn calls(&self, match_function: &str) -> String {
        let mut calls = Vec::new();
        if self.plan.has_arms {
            calls.push((match_function.to_owned(), self.names()));
            calls.extend(self.ends_with_body().then(|| (format!("{match_function}_json"), self.names_with_bytes())));
        }
        let call = |(function, arguments): &(String, String)| {
            format!("({function:?}, {function}(question.is_open, {arguments})),\n")
        };
        calls.iter().map(call).collect()
    }
}

fn head(rule: &Rule, spelling: Spelling) -> String {
    rule.pattern(spelling) + if rule.has_condition { " if is_open" } else { "" }
}

pub(crate) fn won(index: usize, rule: &Rule) -> String {
    let received: String = rule.captures().map(|capture| format!("{}.received(),", capture.name)).collect();
    format!("Won {{ rule: {index}, received: vec![{received}] }}")
}
