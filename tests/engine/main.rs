//! The engine from end to end, mostly through the `tailgauge` command.

mod backtest;
mod catalogue;
mod command_line;
mod desk;
mod diagnostics;
mod document;
mod forecast;
mod holdings;
mod import;
mod import_cases;
mod import_derived;
mod import_exports;
mod import_extremes;
mod import_forecasts;
mod import_positions;
mod import_properties;
mod import_roles;
mod library;
mod methods;
mod page;
mod portfolio;
mod released;
mod studies;
mod support;
mod views;
mod workbook;
