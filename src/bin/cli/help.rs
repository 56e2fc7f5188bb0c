//! The parts of the grammar and its help that come from the engine's own lists.

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use tailgauge::internal::{
    CATALOGUE, FORECAST_SETTINGS, PAIR_SETTING, READING_SETTINGS, ROLE_SETTING, SETTING_GROUPS, Setting, Settings,
};

/// The corrections to how files are read, with one flag for each.
pub struct Overrides(pub Settings);

impl FromArgMatches for Overrides {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |setting: &Setting| Some((setting.key.to_owned(), matches.get_one::<String>(setting.key)?.clone()));
        Ok(Self(READING_SETTINGS.iter().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| self.0.extend(given.0))
    }
}

impl Args for Overrides {
    fn augment_args(command: Command) -> Command {
        command.args(READING_SETTINGS.iter().map(|setting| {
            let help = format!("{} Takes {}", setting.help, setting.allowed());
            Arg::new(setting.key).long(setting.key).value_name("VALUE").help(help).help_heading("Reading files")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

pub fn methods() -> String {
    CATALOGUE
        .iter()
        .fold("Methods:\n".to_owned(), |text, entry| text + &format!("  {:<22}{}\n", entry.id, entry.explanation))
}

pub fn everything() -> String {
    let line = |setting: &Setting| {
        let default =
            if setting.default.is_empty() { String::new() } else { format!(" [default: {}]", setting.default) };
        format!("  {:<22}{}{default}\n{:24}{}\n", setting.key, setting.allowed(), "", setting.help)
    };
    let mut text = methods();
    for (title, group) in SETTING_GROUPS.iter().filter_map(|group| Some((group.title?, group))) {
        text += &format!("\n{title} (--set):\n{}", group.settings().map(line).collect::<String>());
    }
    text += "  shock.NAME            a move of that series, such as -20% (with --portfolio)\n";
    text += "  scenario.NAME         shocks such as 'all -20%; Energy -30%; volatility +50%; curve +100bp' (with --portfolio)\n";
    text += "  limit.GROUP           a limit on that group's stand-alone VaR (with --portfolio)\n";
    text += &format!("\nSeries (--set):\n{}", line(&ROLE_SETTING));
    text += &line(&PAIR_SETTING);
    text += "  holding.TERM.NAME     a term of the holding of that name, such as holding.proxy.ACME=SPY\n";
    text += "  name.NAME             a new name for that series\n";
    text += &format!("\nYour own forecasts (--set):\n{}", FORECAST_SETTINGS.iter().map(line).collect::<String>());
    text += "\nMethods' own settings (--set KEY=VALUE for all that have it, or --set METHOD.KEY=VALUE for one):\n";
    let mut listed = Vec::new();
    for setting in CATALOGUE.iter().flat_map(|entry| entry.settings) {
        if !listed.contains(&setting.key) {
            listed.push(setting.key);
            let defaults = CATALOGUE.iter().filter_map(|entry| {
                entry
                    .settings
                    .iter()
                    .find(|own| own.key == setting.key)
                    .map(|own| format!("{} ({})", entry.id, own.default))
            });
            text += &format!(
                "{}{:24}For {}\n",
                line(&setting.with_default("")),
                "",
                defaults.collect::<Vec<_>>().join(", ")
            );
        }
    }
    text
}
