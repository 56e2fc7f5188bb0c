//! The `tailgauge` command: arguments in, a table or JSON out.

mod arguments;
mod help;
mod load;
mod text;

use std::{
    io::{ErrorKind, Write},
    process::ExitCode,
};

use crate::arguments::Extras;
use arguments::{Arguments, Command, Output};
use clap::Parser;
use serde::Serialize;
use tailgauge::internal::{
    self as engine, Audience, BacktestReport, Confidence, DataFile, DescribeReport, Error, Inputs, Inspection, Result,
    RiskReport, Section,
};

const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let written =
        answer(Arguments::parse().command).and_then(|text| match std::io::stdout().write_all(text.as_bytes()) {
            // A reader such as `head` may have seen enough.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Error::system(format!("The output could not be written: {error}.")))
            }
            _ => Ok(()),
        });
    match written {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("tailgauge: {}", text::problem(&error));
            ExitCode::from(BAD_INPUT)
        }
    }
}

fn answer(command: Command) -> Result<String> {
    match command {
        Command::Inspect { files, output } => {
            let (session, inputs) =
                (load::session(load::histories(&files)?)?, load::inputs_with(&load::settings(&files)?.1)?);
            render(&output, &Inspection::new(&session.dataset, &inputs), || {
                Ok(engine::data_sections(&session.dataset, &inputs, Audience::CommandLine))
            })
        }
        Command::Describe { options } => {
            let (files, inputs) = load::analysis(&options)?;
            let session = load::session(files)?;
            let report = DescribeReport::new(&session, &inputs, &options.methods, &options.confidences()?)?;
            render(&options.output, &report, || Ok(engine::describe_report_sections(&report)))
        }
        Command::Backtest { options, days, forecasts } => {
            let (session, mut inputs) = load::backtest(&options, forecasts.as_deref())?;
            days.iter().try_for_each(|days| inputs.set("days", days))?;
            let report = BacktestReport::new(&session, &inputs, &options.methods, &options.confidences()?)?;
            render(&options.output, &report, || Ok(engine::backtest_report_sections(&report)))
        }
        Command::Var { options, extras } => {
            risk(load::analysis(&options)?, &options.methods, &options.confidences()?, &extras, &options.output)
        }
        Command::Run { path, extras, output } => risk(load::saved_analysis(&path)?, &[], &[], &extras, &output),
    }
}

fn risk(
    (mut files, mut inputs): (Vec<DataFile>, Inputs),
    methods: &[String],
    confidences: &[Confidence],
    extras: &Extras,
    output: &Output,
) -> Result<String> {
    load::extras(extras, &mut files, &mut inputs)?;
    let session = load::session(files)?;
    let with_portfolio = extras.portfolio || extras.scenarios.is_some() || extras.against.is_some();
    let report = RiskReport::new(&session, &inputs, methods, confidences, with_portfolio)?;
    if let Some(path) = &extras.workbook {
        let [row] = &report.results[..] else {
            return Err(Error::setting("A workbook shows one method at one confidence. Choose one of each."));
        };
        let own = Inputs { method: Some(row.method.to_owned()), confidence: row.confidence, ..inputs.clone() };
        std::fs::write(path, engine::workbook(&session, &own)?).map_err(|error| {
            Error::system(format!("The workbook cannot be written: {error}. Check its path."))
                .in_file(&path.to_string_lossy())
        })?;
    }
    render(output, &report, || engine::risk_report_sections(&session, &inputs, &report))
}

fn render(output: &Output, report: &impl Serialize, sections: impl FnOnce() -> Result<Vec<Section>>) -> Result<String> {
    if output.json {
        return serde_json::to_string_pretty(report)
            .map(|json| json + "\n")
            .map_err(|error| Error::system(error.to_string()));
    }
    Ok(text::sections(&sections()?, output.details))
}
