//! The engine from end to end, mostly through the `tailgauge` command.

mod backtest;
mod catalogue;
mod command_line;
mod diagnostics;
mod import_exports;
mod methods;
mod portfolio;
mod support;
mod views;
