//! The risk by sector, account or any other column, opening down to the holdings.

use crate::{
    basics::format,
    document::{Block, Cell, Control, Section, Table},
    features::{
        analysis::Analysis,
        words::{Words, optional},
    },
    matching::grouping,
    risk::{Attribution, GROUP_BY, NO_GROUPS, PositionShare, group_column},
};

/// The most groups that get a fold each. With more, the list would be longer than the table of holdings.
const MOST_FOLDS: usize = 40;

pub fn by_component<'a>(shares: impl Iterator<Item = &'a PositionShare>) -> Vec<&'a PositionShare> {
    let mut ranked: Vec<_> = shares.collect();
    ranked.sort_by(|left, right| right.component.var.total_cmp(&left.component.var));
    ranked
}

pub fn table(title: &str, heading: &str, shares: &[&PositionShare], total: f64, words: &Words) -> Block {
    let row = |share: &&PositionShare| {
        let money = |amount: Option<f64>| optional(amount, |amount| words.money_cell(amount));
        vec![
            Cell::text(&share.name),
            money(share.stand_alone.map(|risk| risk.var)),
            money(Some(share.component.var)),
            optional(Some(share.component.var / total).filter(|share| share.is_finite()), Cell::percent),
            money(share.component.es),
        ]
    };
    Block::Table(Table::new(
        title,
        &[heading, "Stand-alone VaR", "Component VaR", "Share", "Component ES"],
        shares.iter().map(row).collect(),
    ))
}

/// Turns a column's key into a heading, such as "Asset class".
pub fn heading(column: &str) -> String {
    let mut letters = column.chars().map(|letter| if letter == '-' { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Returns the section on risk by group, or `None` where no column could group the holdings.
pub fn section(Analysis { case, options, words, .. }: &Analysis, attribution: Option<&Attribution>) -> Option<Section> {
    let group_by = &options.desk.group_by;
    let (columns, column) = (grouping::columns(&case.positions), group_column(&case.positions, group_by));
    if columns.is_empty() && column.is_none() {
        return None;
    }
    let chosen = column.as_deref().unwrap_or(NO_GROUPS);
    let offered = columns.iter().copied().chain(column.as_deref().filter(|own| !columns.contains(own)));
    let control =
        Control::among(&GROUP_BY, chosen, (NO_GROUPS, "Nothing"), offered.map(|key| (key.to_owned(), heading(key))));
    let mut blocks = vec![Block::Controls(vec![control])];
    match (case.groups(group_by), attribution) {
        (Err(error), _) => blocks.push(Block::Problem(error)),
        (Ok(groups), Some(attribution)) if !groups.is_empty() => {
            let (ranked, total) = (by_component(attribution.groups.iter()), attribution.total.var);
            blocks.extend((total > 0.0).then(|| {
                Block::text(format!(
                    "{} adds the most: {} of VaR.",
                    ranked[0].name,
                    format::percent(ranked[0].component.var / total, 0)
                ))
            }));
            blocks.push(table(
                &format!("By {}", heading(chosen).to_lowercase()),
                &heading(chosen),
                &ranked,
                total,
                words,
            ));
            for group in
                ranked.iter().take(MOST_FOLDS).filter_map(|share| groups.iter().find(|group| group.name == share.name))
            {
                let members = by_component(group.members.iter().map(|index| &attribution.positions[*index]));
                let title = format!("{}: {}", group.name, format::counted(members.len(), "holding"));
                blocks.push(Block::Fold(title, vec![table(&group.name, "Holding", &members, total, words)]));
            }
        }
        _ => {}
    }
    Some(Section { is_folded: column.is_none() && group_by.is_empty(), ..Section::new("groups", "By group", blocks) })
}
