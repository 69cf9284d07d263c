//! Showing only some of a file's lines.

use super::search::new_query;
use super::tables::note_guess;
use crate::base::{Progress, Result, fail};
use crate::commands::arguments::column_names::ColumnName;
use crate::commands::command::{Condition, Showing};
use crate::commands::outcome::{DONE, Outcome, PickerKind, Plan, Prompt};
use crate::document::filter::{
    FieldTest, Relation, Rule, Test, cost_of_filtering, guess_of, lines_shown,
};
use crate::document::search::Pattern;
use crate::document::{DocumentView, Editing};
use crate::text::{ByteOffset, LineNo};
use crate::workspace::{LIGHT, PaneId, Query, Workspace};
use bstr::ByteSlice;

pub fn show(workspace: &mut Workspace, pane: PaneId, showing: Showing) -> Result<Outcome> {
    match showing {
        Showing::All => apply(workspace, pane, Vec::new()),
        Showing::Again if workspace.panes[pane].rules.is_empty() => {
            fail!("There is no filter to run again. `show /TEXT/` makes one")
        }
        Showing::Again => apply(workspace, pane, workspace.panes[pane].rules.clone()),
        Showing::Only(condition) => add_rule(workspace, pane, true, condition),
    }
}

pub fn add_rule(
    workspace: &mut Workspace,
    pane: PaneId,
    shows: bool,
    condition: Condition,
) -> Result<Outcome> {
    let rule = match condition {
        Condition::Text(phrase) => text_rule(&new_query(workspace, &phrase, false), shows)?,
        Condition::Field(name, relation, value) => {
            let sign =
                Relation::SIGNS.iter().find(|(_, it)| *it == relation).map_or("", |(sign, _)| sign);
            let label = format!(
                "{} {sign} {}",
                name.text.as_bstr(),
                value.to_str_lossy().replace('\n', r"\n")
            );
            let column = name.index(workspace.view(pane))?;
            let matches_case = workspace.env.settings.match_case != Some(false);
            let test = FieldTest { column, relation, value, matches_case };
            let test = Test::of_field(workspace.view(pane), test)?;
            Rule { shows, test, label, is_from_bar: false }
        }
    };
    apply(workspace, pane, [&workspace.panes[pane].rules[..], &[rule]].concat())
}

fn text_rule(query: &Query, shows: bool) -> Result<Rule> {
    let test = Test::Text(Pattern::new(&query.text, query.options)?);
    let label = query.text.to_str_lossy();
    Ok(Rule { shows, test, label: format!("/{}/", label.replace('\n', "\\n")), is_from_bar: false })
}

pub fn narrow(
    workspace: &mut Workspace,
    pane: PaneId,
    query: Option<Query>,
    replaces: bool,
) -> Result<Outcome> {
    let mut rules = workspace.panes[pane].rules.clone();
    rules.pop_if(|last| replaces && last.is_from_bar);
    rules.extend(
        query
            .map(|it| text_rule(&it, true))
            .transpose()?
            .map(|it| Rule { is_from_bar: true, ..it }),
    );
    apply(workspace, pane, rules)
}

/// Runs all of `rules` afresh, so that lines which were edited and no longer pass are hidden.
fn apply(workspace: &mut Workspace, pane: PaneId, mut rules: Vec<Rule>) -> Result<Outcome> {
    let view = workspace.view(pane);
    for rule in &mut rules {
        rule.test = rule.test.followed(view)?;
    }
    let cost_of = |len: usize| cost_of_filtering(&rules, len);
    let cost = cost_of(view.text().len());
    let mut before = None;
    // While a worker reads a large file, the pane shows what passes in the start of it.
    if workspace.env.is_window() && view.text().len() > 64 * LIGHT && cost_of(LIGHT / 2) < LIGHT {
        let limit = view.text().line_at(ByteOffset(2 * LIGHT));
        let first = lines_shown(view, &rules, LineNo(0)..limit, &Progress::default())
            .ok()
            .filter(|it| it.count() > 1);
        if first.is_some() {
            before = Some(workspace.panes[pane].selections.clone());
            workspace.edit(pane, |editing| editing.set_shown(first));
            workspace.panes[pane].viewport = workspace.layout(pane).filled();
        }
    }
    let run = move |editing: &mut Editing, progress: &Progress| {
        if let Some(before) = before {
            *editing.selections = before;
        }
        let view = editing.view();
        let shown =
            (!rules.is_empty()).then(|| lines_shown(view, &rules, view.all_lines(), progress));
        let guess = rules.last().map_or(Ok(None), |rule| guess_of(view, rule, progress))?;
        editing.set_shown(shown.transpose()?);
        Ok((rules, guess))
    };
    Plan(pane, "Filtering", cost).run(run, move |workspace, (rules, guess)| {
        note_guess(workspace, guess);
        (workspace.panes[pane].rules, workspace.panes[pane].pending_filter) =
            (rules, Default::default());
        workspace.panes[pane].viewport = workspace.layout(pane).filled();
        workspace.reveal_cursor(pane);
        DONE
    })
}

pub fn prompt(view: DocumentView) -> Result<Outcome> {
    let column = view
        .marked_fields()
        .map_or_else(|| view.field_at(view.cursor).column, |it| it.columns.start);
    let line = match view.table() {
        Some(_) => [b"show ", &ColumnName::spelling(view, column)[..], b" = "].concat(),
        None => b"show /".into(),
    };
    Prompt::Picker(PickerKind::CommandLine, line).show()
}
