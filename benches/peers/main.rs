//! remins beside other programs, all timed from outside. It prints Markdown tables.
//!
//! `cargo bench --bench peers` runs all parts; `-- small huge batch cursors tables folders budget edu` names some.

mod batch;
mod budget;
mod cursors;
#[path = "../../tests/support/display.rs"]
mod display;
mod editors;
mod floor;
mod folders;
mod inputs;
mod screen;
#[path = "../../tests/support/mod.rs"]
mod support;
mod tables;
mod windows;

use std::time::Duration;

fn main() {
    let named: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if named.first().is_some_and(|word| word == floor::ARGUMENT) {
        return floor::run();
    }
    let parts: [(&str, fn()); 8] = [
        ("small", windows::small_file),
        ("huge", windows::huge_file),
        ("batch", batch::commands),
        ("cursors", cursors::run),
        ("tables", tables::run),
        ("folders", folders::run),
        ("budget", budget::run),
        ("edu", batch::edu),
    ];
    for (name, run) in parts {
        if named.is_empty() || named.iter().any(|word| word == name) {
            run();
        }
    }
}

fn percentile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.get(((sorted.len() as f64 - 1.0) * share).round() as usize).copied().unwrap_or(f64::NAN)
}

fn median(values: &[f64]) -> f64 {
    percentile(values, 0.5)
}

fn milliseconds(span: Duration) -> f64 {
    span.as_secs_f64() * 1e3
}

fn figure(value: f64) -> String {
    match value {
        _ if value.is_nan() => "-".into(),
        ..0.1 => format!("{value:.3}"),
        ..10.0 => format!("{value:.2}"),
        ..100.0 => format!("{value:.1}"),
        _ => format!("{value:.0}"),
    }
}

fn print_head(columns: &[&str]) {
    println!("\n| {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len() - 1));
}

fn print_row(name: &str, values: impl IntoIterator<Item = f64>) {
    println!("| {name} | {} |", values.into_iter().map(figure).collect::<Vec<_>>().join(" | "));
}
