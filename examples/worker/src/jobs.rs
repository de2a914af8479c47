//! The rules that are written in Rust. Those of the bucket come after them.

use async_nats::Error;
use dov::{Invalid, Value, dispatch, dispatch_on_value};
use serde::Deserialize;

use crate::delivery::Delivery;

pub type Outcome = Result<(), Failure>;

pub enum Failure {
    /// The event does not fit its handler. It goes to the dead letters.
    Invalid(Invalid),
    /// The event is delivered again, a few times.
    Temporary(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Temporary(error)
    }
}

fn refuse(why: Invalid) -> Outcome {
    Err(Failure::Invalid(why))
}

dispatch_on_value! {
    #[dov(on_invalid = refuse)]
    pub async dispatcher Jobs(event: &Value, delivery: &Delivery) -> Outcome {
        _ => Ok(delivery.dead_letter("no rule matches").await?),
    }
}

#[derive(Deserialize)]
struct Invoice {
    lines: Vec<InvoiceLine>,
}

#[derive(Deserialize)]
struct InvoiceLine {
    cents: u32,
}

#[dispatch(pattern = {"type": "paid", "data": invoice})]
async fn pay(invoice: Invoice, delivery: &Delivery) -> Outcome {
    let is_free = invoice.lines.iter().all(|line| line.cents == 0);
    Ok(delivery.forward(if is_free { "receipts" } else { "payments" }).await?)
}
