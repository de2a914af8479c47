//! The recorded feeds as enums with `#[derive(FromJson)]`. Each enum is converted to the type that the other contenders
//! return.

use dov::FromJson;

use super::markets::{Market, Num};
use super::models::Llm;

#[derive(FromJson)]
pub enum Anthropic {
    #[dov(pattern = {"type": "message_start", "message": {"id": id, "usage": {"input_tokens": input}}})]
    Start { id: String, input: u32 },
    #[dov(pattern = {"type": "content_block_start", "index": index, "content_block": {"type": "tool_use", "name": name}})]
    Tool { index: u32, name: String },
    #[dov(pattern = {"type": "content_block_delta", "index": index, "delta": {"type": "text_delta", "text": text}})]
    Text { index: u32, text: String },
    #[dov(pattern = {"type": "content_block_delta", "index": index, "delta": {"type": "input_json_delta", "partial_json": json}})]
    Args { index: u32, json: String },
    #[dov(pattern = {"type": "message_delta", "delta": {"stop_reason": reason?}})]
    Stop { reason: Option<String> },
    #[dov(pattern = {"type": "error", "error": {"message": message}})]
    Error(String),
    #[dov(pattern = _)]
    Other,
}

#[derive(FromJson)]
pub enum OpenAi {
    #[dov(pattern = {"error": {"message": message @ str}})]
    Error(String),
    #[dov(pattern = {"choices": [{"finish_reason": reason @ str}, ..]})]
    Stop { reason: Option<String> },
    #[dov(pattern = {"choices": [{"delta": {"tool_calls": [{"index": index, "function": {"name": name @ str}}, ..]}}, ..]})]
    Tool { index: u32, name: String },
    #[dov(pattern = {"choices": [{"delta": {"tool_calls": [{"index": index, "function": {"arguments": json @ str}}, ..]}}, ..]})]
    Args { index: u32, json: String },
    #[dov(pattern = {"choices": [{"index": index, "delta": {"content": text @ str}}, ..]})]
    Text { index: u32, text: String },
    #[dov(pattern = _)]
    Other,
}

macro_rules! into_llm {
    ($feed:ident $(, $own:ident { $($field:ident),* })?) => {
        impl From<$feed> for Llm {
            fn from(message: $feed) -> Self {
                match message {
                    $($feed::$own { $($field),* } => Self::$own { $($field),* },)?
                    $feed::Tool { index, name } => Self::Tool { index, name },
                    $feed::Text { index, text } => Self::Text { index, text },
                    $feed::Args { index, json } => Self::Args { index, json },
                    $feed::Stop { reason } => Self::Stop { reason },
                    $feed::Error(message) => Self::Error(message),
                    $feed::Other => Self::Other,
                }
            }
        }
    };
}

into_llm!(Anthropic, Start { id, input });
into_llm!(OpenAi);

#[derive(FromJson)]
pub enum Binance {
    #[dov(pattern = {"data": {"e": "depthUpdate", "s": pair, "a": asks, "b": bids}})]
    Book { pair: String, asks: Vec<(Num, Num)>, bids: Vec<(Num, Num)> },
    #[dov(pattern = {"data": {"e": "aggTrade", "s": pair, "p": price, "q": size}})]
    Trade { pair: String, price: Num, size: Num },
    #[dov(pattern = {"stream": suffix("@bookTicker"), "data": {"s": pair, "a": ask, "b": bid}})]
    Quote { pair: String, bid: Num, ask: Num },
    #[dov(pattern = _)]
    Other,
}

impl From<Binance> for Market {
    fn from(message: Binance) -> Self {
        match message {
            Binance::Book { pair, asks, bids } => Self::Book { pair, asks, bids },
            Binance::Trade { pair, price, size } => Self::Trades { pair, trades: vec![(price, size)] },
            Binance::Quote { pair, bid, ask } => Self::Quote { pair, bid, ask },
            Binance::Other => Self::Other,
        }
    }
}

#[derive(FromJson)]
#[dov(pattern = [price, size, ..])]
pub struct Level {
    price: Num,
    size: Num,
}

#[derive(FromJson)]
pub enum Kraken {
    #[dov(pattern = [_, list[[prices, sizes, ..]], "trade", pair])]
    Trades { pair: String, prices: Vec<Num>, sizes: Vec<Num> },
    #[dov(pattern = [_, {"a": [ask, ..], "b": [bid, ..]}, "ticker", pair])]
    Quote { pair: String, bid: Num, ask: Num },
    #[dov(pattern = [_, {"as": asks @ list?, "bs": bids @ list?} & {"as": _}, prefix("book-"), pair])]
    #[dov(pattern = [_, {"a": asks?, "b": bids?}, prefix("book-"), pair])]
    #[dov(pattern = [_, {"a": asks?}, {"b": bids?}, prefix("book-"), pair])]
    Book { pair: String, asks: Option<Vec<Level>>, bids: Option<Vec<Level>> },
    #[dov(pattern = _)]
    Other,
}

impl From<Kraken> for Market {
    fn from(message: Kraken) -> Self {
        let pairs = |levels: Option<Vec<Level>>| {
            levels.unwrap_or_default().into_iter().map(|Level { price, size }| (price, size)).collect()
        };
        match message {
            Kraken::Trades { pair, prices, sizes } => {
                Self::Trades { pair, trades: prices.into_iter().zip(sizes).collect() }
            }
            Kraken::Quote { pair, bid, ask } => Self::Quote { pair, bid, ask },
            Kraken::Book { pair, asks, bids } => Self::Book { pair, asks: pairs(asks), bids: pairs(bids) },
            Kraken::Other => Self::Other,
        }
    }
}
