//! Makes a file from a line of text, so that a fixture need not be stored.
//!
//! A recipe that opens with `>` is the file itself, with ` / ` between lines. `30* ` before a line repeats it, `@` is
//! the next date and `#` counts the repeats.
//!
//! Any other recipe is a table, in parts between semicolons. `HEADING = steps` is a column, made by the steps of
//! [`step`] in turn. The other parts are the options of [`table`]. In either form, `[3:…]` repeats a piece.

use jiff::{SignedDuration, civil::date};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub fn text(recipe: &str) -> String {
    let recipe = expanded(recipe);
    recipe.strip_prefix("> ").map_or_else(|| table(&recipe), literal)
}

/// Returns the value of an option such as `rows 30`.
pub fn option<'a>(recipe: &'a str, name: &str) -> Option<&'a str> {
    recipe.split("; ").find_map(|part| part.strip_prefix(name).filter(|_| !part.contains('='))).map(str::trim)
}

/// Writes out each `[3:…]`, with `$` counting the repeats.
fn expanded(recipe: &str) -> String {
    let Some((before, rest)) = recipe.split_once('[') else { return recipe.to_owned() };
    let (group, after) = rest.split_once(']').unwrap();
    let (count, piece) = group.split_once(':').unwrap();
    let pieces = (1..=count.parse().unwrap()).map(|repeat: usize| piece.replace('$', &repeat.to_string()));
    format!("{before}{}{}", pieces.collect::<String>(), expanded(after))
}

fn day(number: usize) -> String {
    date(2001, 1, 1).saturating_add(SignedDuration::from_hours(24 * number as i64)).to_string()
}

fn literal(lines: &str) -> String {
    let (mut text, mut days) = (String::new(), 0);
    for line in lines.split(" / ") {
        let (count, line) = line.split_once("* ").map_or((1, line), |(count, line)| (count.parse().unwrap(), line));
        for repeat in 1..=count {
            text += &(line.replace('@', &day(days)).replace('#', &repeat.to_string()) + "\n");
            days += usize::from(line.contains('@'));
        }
    }
    text.replace("\\0", "\0").replace("\\1", "\x01")
}

fn table(recipe: &str) -> String {
    let whole = |name: &str, default: usize| option(recipe, name).map_or(default, |value| value.parse().unwrap());
    let (rows, days, gap) = (whole("rows", 120), whole("days", 1), whole("gap", 0));
    let (mut headings, mut columns) = (Vec::new(), Vec::<Vec<f64>>::new());
    for (heading, steps) in recipe.split("; ").filter_map(|part| part.split_once('=')) {
        let mut values = vec![0.0; rows];
        for one in steps.split(',') {
            let (name, number) = one.trim().split_once(' ').unwrap_or((one.trim(), "0"));
            values = step(name, number.parse().unwrap(), &values, &columns);
        }
        headings.push(heading.trim());
        columns.push(if steps.contains("round") { values } else { step("round", 6.0, &values, &[]) });
    }
    let date = |row: usize| day(row * days + if row > rows / 2 { gap.saturating_sub(days) } else { 0 });
    let line = |row: usize| {
        let cell = |column: &Vec<f64>| if column[row].is_finite() { format!(",{}", column[row]) } else { ",".into() };
        format!("{}{}\n", date(row), columns.iter().map(cell).collect::<String>())
    };
    let header =
        if option(recipe, "unheaded").is_some() { String::new() } else { format!("Date,{}\n", headings.join(",")) };
    header + &(0..rows).map(line).collect::<String>()
}

/// Applies one step with its number `x` to `own`. The `columns` before it are counted from 1.
fn step(name: &str, x: f64, own: &[f64], columns: &[Vec<f64>]) -> Vec<f64> {
    let normals = |seed: usize| -> Vec<f64> {
        let random = Xoshiro256PlusPlus::seed_from_u64(seed as u64);
        random.sample_iter(rand_distr::StandardNormal).take(own.len()).collect()
    };
    let n = x as usize;
    let noise = normals(if name == "share" || name == "normal" { n } else { 100 + columns.len() });
    let sum = |values: &[f64]| values.iter().filter(|value| value.is_finite()).sum::<f64>();
    let value = |row: usize| {
        let (now, back) = (own[row], |rows: usize| row.checked_sub(rows).map_or(f64::NAN, |row| own[row]));
        let mean = |of: &dyn Fn(usize) -> f64| (0..n).map(of).sum::<f64>() / x;
        let change = |rows: usize| back(rows) - back(rows + 1);
        match name {
            // These start a column. A share starts near 100 and moves by 1% a day.
            "share" => 100.0 * (0.01 * sum(&noise[..=row])).exp(),
            "normal" => noise[row],
            "powers" => x.powi(row as i32),
            "column" => columns[n - 1][row],
            // These are arithmetic.
            "plus" => now + x,
            "times" => now * x,
            "power" => now.powf(x),
            "log" => now.ln(),
            "exp" => now.exp(),
            "abs" => now.abs(),
            "round" => (now * 10_f64.powf(x)).round() / 10_f64.powf(x),
            "add" => now + columns[n - 1][row],
            "multiply" => now * columns[n - 1][row],
            "divide" => now / columns[n - 1][row],
            "max" => now.max(columns[n - 1][row]),
            "min" => now.min(columns[n - 1][row]),
            // These are what people work out from a history.
            "returns" => now / back(1) - 1.0,
            "sum" => sum(&own[..=row]),
            "compound" => own[..=row].iter().filter(|one| one.is_finite()).map(|one| 1.0 + one).product(),
            "lag" => back(n),
            "sma" => mean(&back),
            "wma" => mean(&|rows| back(rows) * 2.0 * (x - rows as f64) / (x + 1.0)),
            "ema" => own[..=row]
                .iter()
                .fold(f64::NAN, |mean, one| if mean.is_nan() { *one } else { mean + x * (one - mean) }),
            "stdev" => (mean(&|rows| back(rows).powi(2)) - mean(&back).powi(2)).sqrt(),
            "highest" => (0..n).map(back).fold(f64::NAN, f64::max),
            "trend" => now * (x * row as f64).exp(),
            "rsi" => 50.0 + 50.0 * mean(&change) / mean(&|rows| change(rows).abs()),
            "reversed" => own[own.len() - 1 - row],
            // These make data less tidy.
            "volatility" => 100.0 * (now / 100.0).powf(x),
            "noise" => now + x * noise[row],
            "drift" => now * (x * sum(&noise[..=row])).exp(),
            "above" => now * (1.0 + x * noise[row].abs()),
            "every" => own[row - row % n],
            "from" => {
                if row < n {
                    f64::NAN
                } else {
                    now
                }
            }
            "slips" => {
                if row % 7 == 3 && row / 7 < n {
                    now + 2.0 + noise[row]
                } else {
                    now
                }
            }
            "negatives" => {
                if row % 3 == 1 && row / 3 < n {
                    -now
                } else {
                    now
                }
            }
            "spike" => {
                if row == own.len() / 2 {
                    x
                } else {
                    now
                }
            }
            "jump" => {
                if row < own.len() / 2 {
                    now * x
                } else {
                    now
                }
            }
            _ => panic!("there is no step {name}"),
        }
    };
    (0..own.len()).map(value).collect()
}
