//! CloudFormation's functions.

use std::collections::HashMap;
use std::mem;

use super::bounds::has_unknown;
use super::evaluation::Evaluation;
use super::node::{Flaw, Kind, Member, Node, Shape};
use super::yaml;
use crate::rules::table::Cause;

const EVENT_BUS: &str = "AWS::Events::EventBus";

/// Functions that read nothing but their arguments and the account.
pub const PLAIN_FUNCTIONS: [&str; 10] = [
    "Fn::Join",
    "Fn::Select",
    "Fn::Split",
    "Fn::ImportValue",
    "Fn::Base64",
    "Fn::Cidr",
    "Fn::GetAZs",
    "Fn::Length",
    "Fn::ToJsonString",
    "Fn::Equals",
];

/// The property whose value is the `Ref` of a resource of this type.
pub fn naming_property(kind: &str) -> Option<&'static str> {
    match kind {
        EVENT_BUS => Some("Name"),
        "AWS::S3::Bucket" => Some("BucketName"),
        _ => None,
    }
}

/// The text of a known scalar.
pub fn scalar_text(node: &Node) -> Option<&str> {
    match &node.kind {
        Kind::Text(text) | Kind::Number(text) => Some(text),
        Kind::Bool(value) => Some(if *value { "true" } else { "false" }),
        _ => None,
    }
}

/// YAML has several spellings of a `bool`, and a function could give anything.
fn may_be_written_as(value: &Node, text: &str) -> bool {
    matches!(value.kind, Kind::Bool(_)) || scalar_text(value).is_none_or(|own| own == text)
}

/// Splits the text of an `Fn::Sub` into pieces of plain text, each with the name that follows it.
pub fn pieces_of(text: &str) -> impl Iterator<Item = (String, Option<&str>)> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let Some((before, (name, after))) =
            text.split_once("${").and_then(|(before, rest)| Some((before, rest.split_once('}')?)))
        else {
            return Some((text.to_owned(), None));
        };
        rest = Some(after);
        Some(match name.strip_prefix('!') {
            Some(literal) => (format!("{before}${{{literal}}}"), None),
            None => (before.to_owned(), Some(name.trim())),
        })
    })
}

impl Evaluation<'_> {
    /// `node` with its functions applied. It is `None` for `AWS::NoValue`.
    pub fn value(&mut self, node: &Node) -> Result<Option<Node>, Flaw> {
        self.nested(node, |this| {
            let node = this.chosen(node)?;
            if let Some((function, argument)) = node.as_call() {
                return this.call(function, argument, node);
            }
            let kind = match &node.kind {
                Kind::Text(text) => return this.text(text, node).map(Some),
                Kind::List(items) => {
                    Kind::List(items.iter().filter_map(|item| this.value(item).transpose()).collect::<Result<_, _>>()?)
                }
                Kind::Map(_) => {
                    if let Some(function) = node.function() {
                        return Ok(Some(this.opaque(function, node)));
                    }
                    let evaluate = |member: &Member| {
                        this.scope.spend(member.key.len(), member.key_at)?;
                        Ok(this.value(&member.value)?.map(|value| Member { value, ..member.clone() }))
                    };
                    Kind::Map(node.members().map(evaluate).filter_map(Result::transpose).collect::<Result<_, Flaw>>()?)
                }
                other => other.clone(),
            };
            Ok(Some(Node { at: node.at, kind }))
        })
    }

    /// The string `text`, in which a dynamic reference such as `{{resolve:ssm:name}}` is unknown.
    fn text(&mut self, text: &str, node: &Node) -> Result<Node, Flaw> {
        self.scope.spend(text.len(), node.at)?;
        let mut parts = text.split("{{resolve:");
        let mut shown = parts.next().unwrap_or_default().to_owned();
        if shown.len() == text.len() {
            return Ok(Node::text(node.at, text));
        }
        for part in parts {
            let (name, after) = part.split_once("}}").unwrap_or((part, ""));
            self.unknown(Cause::new(format!("the dynamic reference {name}")), node, name, Shape::Text);
            shown += &format!("${{resolve:{name}}}{after}");
        }
        Ok(Node::unknown(node.at, shown, Shape::Text))
    }

    fn required(&mut self, node: &Node) -> Result<Node, Flaw> {
        Ok(self.value(node)?.unwrap_or_else(|| Node::text(node.at, "")))
    }

    fn call(&mut self, function: &str, argument: &Node, call: &Node) -> Result<Option<Node>, Flaw> {
        Ok(Some(match (function, argument.as_text(), argument.as_list()) {
            ("Ref", Some("AWS::NoValue"), _) => {
                self.has_removed = true;
                return Ok(None);
            }
            ("Ref" | "Fn::GetAtt", Some(name), _) => self.reference(name, call)?,
            ("Fn::GetAtt", _, Some([Node { kind: Kind::Text(id), .. }, Node { kind: Kind::Text(attribute), .. }])) => {
                self.reference(&format!("{id}.{attribute}"), call)?
            }
            ("Fn::Sub", Some(text), _) => self.substitute(text, None, call)?,
            ("Fn::Sub", _, Some([Node { kind: Kind::Text(text), at }, locals])) if locals.is_map() => {
                Node { at: *at, ..self.substitute(text, Some(locals), call)? }
            }
            ("Fn::FindInMap", _, Some([map, first, second, ..])) => self.find_in_map([map, first, second], call)?,
            _ if PLAIN_FUNCTIONS.contains(&function) => self.apply(function, argument, call)?,
            _ => self.opaque(function, call),
        }))
    }

    /// The value of a parameter, of a resource, or of an attribute such as `Queue.Arn`.
    fn reference(&mut self, name: &str, call: &Node) -> Result<Node, Flaw> {
        let parameter = self.scope.parameters.get(name);
        let kind = parameter.and_then(|parameter| parameter.text_of("Type")).unwrap_or_default();
        let is_list = kind.contains("List") || name == "AWS::NotificationARNs";
        // For these types, the default is only the key under which the value is stored.
        let is_stored = kind.starts_with("AWS::SSM::Parameter::Value");
        let default =
            parameter.and_then(|parameter| parameter.get("Default")).filter(|_| !is_stored && !self.is_choosing);
        let text = match (self.scope.given(name), default.and_then(|default| Some((default, scalar_text(default)?)))) {
            (Some(given), _) => {
                let allowed =
                    parameter.and_then(|parameter| parameter.get("AllowedValues")).filter(|_| !is_list && !is_stored);
                if let Some(list) = allowed.filter(|list| !list.children().any(|value| may_be_written_as(value, given)))
                {
                    return Err(Flaw::new(
                        list.at,
                        format!("--parameter gives {name} a value that is not one of these"),
                    ));
                }
                given
            }
            (None, Some((default, text))) => {
                if let Kind::Number(digits) = &default.kind {
                    yaml::check_number(digits, default.at)?;
                }
                let is_secret = parameter.and_then(|parameter| scalar_text(parameter.get("NoEcho")?)) == Some("true");
                self.scope.defaults.borrow_mut().insert(if is_secret {
                    name.to_owned()
                } else {
                    format!("{name}={text}")
                });
                text
            }
            (None, None) => {
                let shape = if is_list || name.contains('.') { Shape::Data } else { Shape::Text };
                return Ok(self
                    .name_of_resource(name, call)?
                    .unwrap_or_else(|| self.unknown(self.cause_for(name), call, name, shape)));
            }
        };
        if !is_list {
            return self.text(text, call);
        }
        Ok(Node::list(
            call.at,
            text.split(',').map(|item| self.text(item.trim(), call)).collect::<Result<Vec<Node>, _>>()?,
        ))
    }

    fn cause_for(&self, name: &str) -> Cause {
        let scope = self.scope;
        let is_declared = name.starts_with("AWS::")
            || name.starts_with("Serverless")
            || scope.parameters.contains_key(name)
            || scope.resources.contains_key(name)
            || scope.parents_of(name).next().is_some();
        let cause = Cause::value(name);
        if is_declared {
            cause
        } else {
            Cause { words: format!("{name}, which the template does not declare"), ..cause }
        }
    }

    /// The name that the template gives to a resource, if `reference` stands for that.
    fn name_of_resource(&mut self, reference: &str, call: &Node) -> Result<Option<Node>, Flaw> {
        let (id, attribute) = reference.split_once('.').unwrap_or((reference, ""));
        let Some(resource) = self.scope.resources.get(id) else { return Ok(None) };
        let kind = resource.text_of("Type").unwrap_or_default();
        // Where a bus is wanted, its ARN says no more than its name.
        let is_bus = kind == EVENT_BUS && (attribute == "Name" || (attribute == "Arn" && self.bus_resource.is_some()));
        let name = naming_property(kind).and_then(|property| resource.get("Properties")?.get(property));
        if kind == EVENT_BUS
            && let Some(met) = &mut self.bus_resource
        {
            *met = Some(id.to_owned());
        }
        let name = name.filter(|_| attribute.is_empty() || is_bus).map(|name| self.value(name)).transpose()?.flatten();
        Ok(name.map(|name| Node {
            at: call.at,
            kind: scalar_text(&name).map_or(name.kind.clone(), |text| Kind::Text(text.into())),
        }))
    }

    fn substitute(&mut self, text: &str, locals: Option<&Node>, call: &Node) -> Result<Node, Flaw> {
        let locals: HashMap<&str, &Node> =
            locals.into_iter().flat_map(Node::all_members).map(|member| (&*member.key, &member.value)).collect();
        let mut parts: Vec<Node> = Vec::new();
        for (plain, name) in pieces_of(text) {
            parts.push(Node::text(call.at, &plain));
            parts.extend(match name.map(|name| (name, locals.get(name))) {
                Some((_, Some(local))) => Some(self.required(local)?),
                Some(("AWS::NoValue", None)) | None => None,
                Some((name, None)) => {
                    Some(self.reference(name, &Node::pair(call.at, "Ref", Node::text(call.at, name)))?)
                }
            });
        }
        self.joined(&parts, "", call)
    }

    fn joined(&mut self, parts: &[Node], delimiter: &str, call: &Node) -> Result<Node, Flaw> {
        let mut texts: Vec<&str> = Vec::new();
        for part in parts {
            let text = match &part.kind {
                Kind::Unknown(unknown) => &unknown.shown,
                _ => scalar_text(part)
                    .ok_or_else(|| Flaw::new(part.at, "this value must be a string, since it is joined with others"))?,
            };
            self.scope.spend(text.len() + delimiter.len(), call.at)?;
            texts.push(text);
        }
        let whole = self.text(&texts.join(delimiter), call)?;
        Ok(match whole.as_text() {
            Some(shown) if parts.iter().any(has_unknown) => Node::unknown(call.at, shown.to_owned(), Shape::Text),
            _ => whole,
        })
    }

    fn find_in_map(&mut self, keys: [&Node; 3], call: &Node) -> Result<Node, Flaw> {
        let was_choosing = mem::replace(&mut self.is_choosing, true);
        let keys = [self.required(keys[0])?, self.required(keys[1])?, self.required(keys[2])?];
        self.is_choosing = was_choosing;
        let found = || {
            self.scope.mappings.get(scalar_text(&keys[0])?)?.get(scalar_text(&keys[1])?)?.get(scalar_text(&keys[2])?)
        };
        match found() {
            Some(found) => self.required(found),
            None => Ok(self.unknown_result("Fn::FindInMap", &Node::list(call.at, keys), call, Shape::Data)),
        }
    }

    /// Applies one of the [`PLAIN_FUNCTIONS`].
    fn apply(&mut self, function: &str, argument: &Node, call: &Node) -> Result<Node, Flaw> {
        let argument = self.required(argument)?;
        let known = match argument.as_list() {
            Some([first, second]) => scalar_text(first).map(|first| (first, second)),
            _ => None,
        };
        let result = match (function, known, argument.as_text()) {
            ("Fn::Join", Some((delimiter, parts)), _) => {
                parts.as_list().map(|parts| self.joined(parts, delimiter, call)).transpose()?
            }
            ("Fn::Select", Some((index, items)), _) => {
                index.parse().ok().and_then(|index: usize| items.as_list()?.get(index)).cloned()
            }
            ("Fn::Split", Some((delimiter, text)), _) if !delimiter.is_empty() => {
                self.scope.spend(
                    text.as_text().map_or(0, |text| text.matches(delimiter).count() * size_of::<Node>()),
                    call.at,
                )?;
                text.as_text()
                    .map(|text| Node::list(call.at, text.split(delimiter).map(|part| Node::text(call.at, part))))
            }
            ("Fn::ImportValue", _, Some(name)) => Some(match self.scope.given(name) {
                Some(given) => Node::text(call.at, given),
                None => self.unknown(Cause::value(name), call, name, Shape::Text),
            }),
            _ => None,
        };
        let is_text = matches!(function, "Fn::Join" | "Fn::ImportValue" | "Fn::Base64" | "Fn::ToJsonString");
        Ok(result.unwrap_or_else(|| {
            self.unknown_result(function, &argument, call, if is_text { Shape::Text } else { Shape::Data })
        }))
    }

    fn unknown_result(&mut self, function: &str, argument: &Node, call: &Node, shape: Shape) -> Node {
        // Without its braces, the argument cannot end the `${..}` around it.
        let shown = format!("{function} {}", argument.to_json().replace(['"', '{', '}', '\\'], ""));
        // An unknown argument has already added the cause that the user can remove.
        let cause = self.in_value.causes.first().filter(|_| has_unknown(argument)).cloned();
        self.unknown(cause.unwrap_or_else(|| Cause::new(function)), call, &shown, shape)
    }
}
