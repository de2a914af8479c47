//! The rules that are written in Rust. Those of the bucket come after them.

use async_nats::Error;
use dov::{Value, dispatch, dispatch_on_value};
use serde::Deserialize;

use crate::delivery::Delivery;

/// An `Err` leaves the event unacknowledged, so that it is delivered again.
pub type Outcome = Result<(), Error>;

dispatch_on_value! {
    pub async dispatcher Jobs(event: &Value, delivery: &Delivery) -> Outcome {
        _ => delivery.dead_letter("no rule matches").await,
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
    delivery.forward(if is_free { "receipts" } else { "payments" }).await
}

/// Takes the payments that do not fit `pay`, so that no rule of the bucket gets them.
#[dispatch(pattern = {"type": "paid", "data": data})]
async fn invalid_payment(data: &Value, delivery: &Delivery) -> Outcome {
    let cause = Invoice::deserialize(data).err().map(|error| error.to_string()).unwrap_or_default();
    delivery.dead_letter(&format!("invalid: pay: at /data, {cause}")).await
}
