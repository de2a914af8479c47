//! Two exchanges, which send prices as strings. One sends objects with a tag, and the other sends arrays.

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::one_pass::{ByKind, Parser, Skip};

#[derive(Debug, PartialEq)]
pub enum Market {
    Trades { pair: String, trades: Vec<(Num, Num)> },
    Quote { pair: String, bid: Num, ask: Num },
    Book { pair: String, asks: Vec<(Num, Num)>, bids: Vec<(Num, Num)> },
    Other,
}

/// A number that is sent as a string.
#[derive(Debug, PartialEq, Clone, Copy)]
pub struct Num(f64);

impl<'de> Deserialize<'de> for Num {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        <&str>::deserialize(from)?.parse().map(Num).map_err(D::Error::custom)
    }
}

pub mod binance {
    use super::{ByKind, Deserialize, Market, Num, Parser, Skip};

    forms! { Market:
        [{"data": {"e": "depthUpdate", "s": s @ str, "a": asks @ is::<Vec<(Num, Num)>>, "b": bids @ is::<Vec<(Num, Num)>>}}]
        book(s: &str, asks: Vec<(Num, Num)>, bids: Vec<(Num, Num)>) => Market::Book { pair: s.to_owned(), asks, bids },
        [{"data": {"e": "aggTrade", "s": s @ str, "p": p @ is::<Num>, "q": q @ is::<Num>}}]
        trade(s: &str, p: Num, q: Num) => Market::Trades { pair: s.to_owned(), trades: vec![(p, q)] },
        [{"stream": suffix("@bookTicker"), "data": {"s": s @ str, "a": ask @ is::<Num>, "b": bid @ is::<Num>}}]
        quote(s: &str, ask: Num, bid: Num) => Market::Quote { pair: s.to_owned(), bid, ask },
    }

    #[derive(Deserialize)]
    struct Frame<'a> {
        stream: &'a str,
        #[serde(borrow)]
        data: &'a serde_json::value::RawValue,
    }

    #[derive(Deserialize)]
    struct Depth {
        s: String,
        a: Vec<(Num, Num)>,
        b: Vec<(Num, Num)>,
    }

    #[derive(Deserialize)]
    struct Agg {
        s: String,
        p: Num,
        q: Num,
    }

    #[derive(Deserialize)]
    struct Best {
        s: String,
        a: Num,
        b: Num,
    }

    pub fn as_usual(text: &str) -> Market {
        let frame: Frame = serde_json::from_str(text).unwrap();
        let data = frame.data.get();
        match frame.stream.split('@').nth(1) {
            Some("depth") => {
                serde_json::from_str(data).map(|Depth { s, a, b }| Market::Book { pair: s, asks: a, bids: b })
            }
            Some("aggTrade") => {
                serde_json::from_str(data).map(|Agg { s, p, q }| Market::Trades { pair: s, trades: vec![(p, q)] })
            }
            Some("bookTicker") => {
                serde_json::from_str(data).map(|Best { s, a, b }| Market::Quote { pair: s, bid: b, ask: a })
            }
            _ => Ok(Market::Other),
        }
        .unwrap()
    }

    #[derive(Deserialize)]
    struct Flat<'a> {
        stream: &'a str,
        #[serde(borrow)]
        data: Data<'a>,
    }

    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Data<'a> {
        e: &'a str,
        s: &'a str,
        p: Option<Num>,
        q: Option<Num>,
        a: ByKind<Num, Vec<(Num, Num)>, Skip>,
        b: ByKind<Num, Vec<(Num, Num)>, Skip>,
    }

    pub fn in_one_pass<P: Parser>(text: &str) -> Market {
        let Flat { stream, data } = P::parse(text);
        let pair = data.s.to_owned();
        match data {
            Data { e: "depthUpdate", a: ByKind::Array(asks), b: ByKind::Array(bids), .. } => {
                Market::Book { pair, asks, bids }
            }
            Data { e: "aggTrade", p: Some(p), q: Some(q), .. } => Market::Trades { pair, trades: vec![(p, q)] },
            Data { a: ByKind::String(ask), b: ByKind::String(bid), .. } if stream.ends_with("@bookTicker") => {
                Market::Quote { pair, bid, ask }
            }
            _ => Market::Other,
        }
    }
}

pub mod kraken {
    use super::{ByKind, Deserialize, Market, Num, Parser, Skip};

    fn zipped(prices: Vec<Num>, sizes: Vec<Num>) -> Vec<(Num, Num)> {
        prices.into_iter().zip(sizes).collect()
    }

    forms! { Market:
        [[_, list[[p @ is::<Num>, q @ is::<Num>, ..]], "trade", pair @ str]]
        trades(p: Vec<Num>, q: Vec<Num>, pair: &str) => Market::Trades { pair: pair.to_owned(), trades: zipped(p, q) },
        [[_, {"a": [ask @ is::<Num>, ..], "b": [bid @ is::<Num>, ..]}, "ticker", pair @ str]]
        quote(ask: Num, bid: Num, pair: &str) => Market::Quote { pair: pair.to_owned(), bid, ask },
        [[_, {"as": list[[ap @ is::<Num>, aq @ is::<Num>, ..]], "bs": list[[bp @ is::<Num>, bq @ is::<Num>, ..]]}, prefix("book-"), pair @ str]
            | [_, {"a": list[[ap @ is::<Num>, aq @ is::<Num>, ..]]}, {"b": list[[bp @ is::<Num>, bq @ is::<Num>, ..]]}, prefix("book-"), pair @ str]]
        both(ap: Vec<Num>, aq: Vec<Num>, bp: Vec<Num>, bq: Vec<Num>, pair: &str)
            => Market::Book { pair: pair.to_owned(), asks: zipped(ap, aq), bids: zipped(bp, bq) },
        [[_, {"a": list[[p @ is::<Num>, q @ is::<Num>, ..]]}, prefix("book-"), pair @ str]]
        asks(p: Vec<Num>, q: Vec<Num>, pair: &str) => Market::Book { pair: pair.to_owned(), asks: zipped(p, q), bids: vec![] },
        [[_, {"b": list[[p @ is::<Num>, q @ is::<Num>, ..]]}, prefix("book-"), pair @ str]]
        bids(p: Vec<Num>, q: Vec<Num>, pair: &str) => Market::Book { pair: pair.to_owned(), asks: vec![], bids: zipped(p, q) },
    }

    #[derive(Deserialize)]
    struct Level(Num, Num, Skip, #[serde(default)] Skip, #[serde(default)] Skip, #[serde(default)] Skip);

    #[derive(Deserialize)]
    struct Ticker {
        a: (Num, u64, Skip),
        b: (Num, u64, Skip),
    }

    #[derive(Deserialize)]
    struct Sides {
        #[serde(default, alias = "as")]
        a: Vec<Level>,
        #[serde(default, alias = "bs")]
        b: Vec<Level>,
    }

    #[derive(Deserialize)]
    #[serde(untagged)]
    #[expect(dead_code, reason = "the number of the channel is not used")]
    enum Kraken {
        Trades(u64, Vec<Level>, Skip, String),
        Book(u64, Sides, Skip, String),
        Ticker(u64, Ticker, Skip, String),
        Both(u64, Sides, Sides, Skip, String),
        Other(Skip),
    }

    fn levels(levels: Vec<Level>) -> Vec<(Num, Num)> {
        levels.into_iter().map(|level| (level.0, level.1)).collect()
    }

    pub fn as_usual(text: &str) -> Market {
        match serde_json::from_str(text).unwrap() {
            Kraken::Trades(_, trades, _, pair) => Market::Trades { pair, trades: levels(trades) },
            Kraken::Ticker(_, ticker, _, pair) => Market::Quote { pair, bid: ticker.b.0, ask: ticker.a.0 },
            Kraken::Book(_, Sides { a, b }, _, pair) | Kraken::Both(_, Sides { a, .. }, Sides { b, .. }, _, pair) => {
                Market::Book { pair, asks: levels(a), bids: levels(b) }
            }
            Kraken::Other(_) => Market::Other,
        }
    }

    /// A side of a book is an array of levels. In a ticker, it starts with a price.
    type Side = Vec<ByKind<Num, Level, Skip>>;

    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Payload {
        #[serde(alias = "as")]
        a: Side,
        #[serde(alias = "bs")]
        b: Side,
    }

    #[derive(Deserialize)]
    struct Flat<'a>(
        Skip,
        ByKind<Skip, Vec<Level>, Payload>,
        #[serde(borrow)] ByKind<&'a str, Skip, Payload>,
        &'a str,
        #[serde(default)] &'a str,
    );

    pub fn in_one_pass<P: Parser>(text: &str) -> Market {
        use ByKind::{Array, Object, String};
        let book = |pair: &str, sides: [Side; 2]| {
            let level = |level| if let Array(Level(price, size, ..)) = level { Some((price, size)) } else { None };
            let [asks, bids] = sides.map(|side| side.into_iter().filter_map(level).collect());
            Market::Book { pair: pair.to_owned(), asks, bids }
        };
        let Array(message) = P::parse::<ByKind<Skip, Flat<'_>, Skip>>(text) else { return Market::Other };
        match message {
            Flat(_, Array(trades), String("trade"), pair, _) => {
                Market::Trades { pair: pair.to_owned(), trades: levels(trades) }
            }
            Flat(_, Object(Payload { a, b }), String("ticker"), pair, _) => match (&a[..], &b[..]) {
                ([String(ask), ..], [String(bid), ..]) => Market::Quote { pair: pair.to_owned(), bid: *bid, ask: *ask },
                _ => Market::Other,
            },
            Flat(_, Object(Payload { a, b }), String(_), pair, _) => book(pair, [a, b]),
            Flat(_, Object(Payload { a, .. }), Object(Payload { b, .. }), _, pair) => book(pair, [a, b]),
            _ => Market::Other,
        }
    }
}
