//! The changes that the page makes to a person's work.

use std::sync::atomic::{AtomicU32, Ordering};

use tailgauge::internal::{
    Role,
    workspace::{self, Applied, Change, Origin, Platform},
};

/// On this platform a blob is just its size.
#[derive(Clone, Default, PartialEq)]
struct Native;

impl Platform for Native {
    type Blob = u32;

    fn size(blob: &u32) -> f64 {
        f64::from(*blob)
    }

    fn now() -> f64 {
        1000.0
    }

    fn unique_id() -> String {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        format!("{:08}", NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

type Analysis = workspace::Analysis<Native>;
type Document = workspace::Document<Native>;
type FileBatch = workspace::FileBatch<Native>;
type Workspace = workspace::Workspace<Native>;

fn batch(files: &[(&str, u32)]) -> FileBatch {
    let file = |(name, size): &(&str, u32)| workspace::SourceFile::new((*name).to_owned(), *size, Role::History);
    FileBatch { histories: files.iter().map(file).collect(), ..FileBatch::default() }
}

fn own(name: &str) -> Document {
    Document::new(batch(&[(name, 100)]).on(Analysis::default()), None)
}

fn sample() -> Document {
    let analysis = Analysis { sample: Some("stocks".to_owned()), ..own("stocks.csv").analysis };
    Document::new(analysis, Some(Origin::BuiltIn)).named(Some("Stocks".to_owned()))
}

fn opened(documents: impl IntoIterator<Item = Document>) -> Workspace {
    let mut workspace = Workspace::default();
    for document in documents {
        assert_eq!(workspace.apply(Change::Open(document)), Applied::Opened);
    }
    workspace
}

fn set_horizon(workspace: &mut Workspace, edit_name: &str, horizon: usize) -> Applied {
    let mut analysis = workspace.open.analysis.clone();
    analysis.inputs.horizon = horizon;
    workspace.apply(Change::Edit(edit_name.to_owned(), analysis))
}

/// Repeats a change for as long as it has an effect, and returns the horizon after each time.
fn horizons(workspace: &mut Workspace, change: fn() -> Change<Native>) -> Vec<usize> {
    let step = || (workspace.apply(change()) == Applied::Edited).then_some(workspace.open.analysis.inputs.horizon);
    std::iter::from_fn(step).collect()
}

fn titles(workspace: &Workspace) -> Vec<String> {
    workspace.own().map(Document::title).collect()
}

#[test]
fn edits_in_a_row_under_one_name_are_undone_as_one() {
    let mut workspace = opened([own("a.csv")]);
    for (name, horizon) in [("typed", 2), ("typed", 25), ("", 3), ("", 4), ("typed", 5)] {
        assert_eq!(set_horizon(&mut workspace, name, horizon), Applied::Edited);
    }
    assert_eq!(horizons(&mut workspace, || Change::Undo), [4, 3, 25, 1]);
    assert_eq!(horizons(&mut workspace, || Change::Redo), [25, 3, 4, 5]);
}

#[test]
fn an_edit_after_undo_is_a_step_of_its_own_and_ends_redo() {
    let mut workspace = opened([own("a.csv")]);
    set_horizon(&mut workspace, "typed", 2);
    set_horizon(&mut workspace, "", 3);
    workspace.apply(Change::Undo);
    set_horizon(&mut workspace, "typed", 4);
    assert!(!workspace.open.can_redo());
    assert_eq!(horizons(&mut workspace, || Change::Undo), [2, 1]);
}

#[test]
fn undo_reaches_back_thirty_steps() {
    let mut workspace = opened([own("a.csv")]);
    for horizon in 2..=40 {
        set_horizon(&mut workspace, "", horizon);
    }
    assert_eq!(horizons(&mut workspace, || Change::Undo), Vec::from_iter((10..40).rev()));
}

#[test]
fn a_sample_becomes_ones_own_only_when_an_edit_changes_it() {
    let mut workspace = opened([sample()]);
    assert_eq!(set_horizon(&mut workspace, "", 1), Applied::Nothing);
    assert_eq!((titles(&workspace).len(), workspace.open.revision), (0, 0));
    set_horizon(&mut workspace, "", 2);
    set_horizon(&mut workspace, "", 3);
    assert_eq!((titles(&workspace), workspace.open.revision), (vec!["Stocks, changed".to_owned()], 2));
}

#[test]
fn opening_keeps_ones_own_analyses_with_their_undo_and_drops_a_sample() {
    let mut workspace = opened([own("a.csv")]);
    let id = workspace.open.id.clone();
    set_horizon(&mut workspace, "", 10);
    workspace.apply(Change::Open(sample()));
    workspace.apply(Change::Open(own("b.csv")));
    assert_eq!(titles(&workspace), ["b.csv", "a.csv"]);
    workspace.apply(Change::Open(workspace.find(&id).unwrap().clone()));
    assert_eq!(titles(&workspace), ["a.csv", "b.csv"]);
    assert_eq!(horizons(&mut workspace, || Change::Undo), [1]);
}

#[test]
fn deleting_drops_that_analysis_alone() {
    let documents = [own("a.csv"), own("b.csv"), own("c.csv")];
    let mut workspace = opened(documents.clone());
    assert_eq!(workspace.apply(Change::Delete(documents[0].id.clone())), Applied::ListChanged);
    assert_eq!(titles(&workspace), ["c.csv", "b.csv"]);
    assert_eq!(workspace.apply(Change::Delete(documents[2].id.clone())), Applied::Opened);
    assert_eq!(titles(&workspace), ["b.csv"]);
    assert_eq!(workspace.open.title(), "No data");
}

#[test]
fn adding_a_stored_copy_replaces_the_one_of_its_id() {
    let (other, open) = (own("a.csv"), own("b.csv"));
    let mut workspace = opened([other.clone(), open.clone()]);
    let stored = |id: &str, name: &str| Change::Add(Document::stored(id, 0.0, own(name).analysis));
    assert_eq!(workspace.apply(stored(&other.id, "newer a.csv")), Applied::ListChanged);
    assert_eq!(workspace.apply(stored(&open.id, "newer b.csv")), Applied::Edited);
    assert_eq!(titles(&workspace), ["newer b.csv", "newer a.csv"]);
}

#[test]
fn a_rename_or_a_fork_keeps_the_contents_and_is_due_to_be_stored() {
    let mut workspace = opened([own("a.csv")]);
    let id = workspace.open.id.clone();
    set_horizon(&mut workspace, "", 10);
    assert_eq!(workspace.apply(Change::Rename { id: id.clone(), name: Some("Fund".to_owned()) }), Applied::ListChanged);
    let name = workspace.open.title_with(", copy");
    assert_eq!(workspace.apply(Change::Fork { id: id.clone(), new_id: "new".to_owned(), name }), Applied::ListChanged);
    let fork = workspace.find("new").unwrap();
    assert_eq!((fork.title().as_str(), fork.analysis.inputs.horizon, fork.revision), ("Fund, copy", 10, 3));
    assert!(workspace.find(&id).is_none());
}

#[test]
fn a_newer_copy_of_a_file_takes_its_place_and_a_much_smaller_one_joins_it() {
    let after = |arrival: FileBatch| {
        let mut analysis = batch(&[("a.csv", 100), ("b.csv", 70)]).on(Analysis::default());
        arrival.add_to(&mut analysis);
        Vec::from_iter(analysis.files.iter().filter_map(|file| file.blob))
    };
    assert_eq!(after(batch(&[("a.csv", 51)])), [51, 70]);
    assert_eq!(after(batch(&[("a.csv", 50)])), [100, 70, 50]);
    assert_eq!(after(FileBatch { keeps_namesakes: true, ..batch(&[("a.csv", 101)]) }), [100, 70, 101]);
}

#[test]
fn a_restriction_stays_with_the_analysis_that_it_came_to() {
    let restricted = FileBatch { is_restricted: true, ..FileBatch::default() }.on(own("a.csv").analysis);
    assert!(FileBatch::default().on(restricted.clone()).is_restricted);
    assert!(!batch(&[("b.csv", 1)]).on(restricted).is_restricted);
}
