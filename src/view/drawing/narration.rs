//! A frame as a screen reader is told it. Each part tells of itself as it is drawn, so this holds what
//! is on screen and no more, however large the file.

use super::grid::Grid;
use crate::document::DocumentView;
use crate::layout::VisibleRow;
use crate::text::{ByteOffset, Cell, Column, Look, Position, Shape};
use crate::ui::App;
use crate::view::Rect;
use accesskit::{
    Action, Node, NodeId, Role, TextDirection, TextPosition, TextSelection, TreeId, TreeInfo,
    TreeUpdate,
};
use bstr::ByteSlice;
use foldhash::HashSet;
use std::hash::{BuildHasher, Hash};

/// A line is told this many columns beyond each side of the pane.
const REACH: usize = 500;
/// AccessKit counts a run's characters in a byte.
const LONGEST_RUN: usize = 255;

pub struct Narration {
    nodes: Vec<(NodeId, Node)>,
    ids: HashSet<NodeId>,
    /// The groups that are open, and the part last told, by their index.
    groups: Vec<usize>,
    last: usize,
    focus: NodeId,
    /// Those of the pane that has the keyboard.
    runs: Vec<NarratedRun>,
}

/// A stretch of a row, with where each character of it starts, and where the last ends.
struct NarratedRun {
    id: NodeId,
    places: Vec<(ByteOffset, Position)>,
}

/// A cluster or a line's end, and its cells in the pane.
struct Character {
    text: String,
    place: (ByteOffset, Position),
    cells: (usize, usize),
}

impl From<Rect> for accesskit::Rect {
    fn from(area: Rect) -> Self {
        Self::new(area.x.into(), area.y.into(), area.right().into(), area.bottom().into())
    }
}

impl Narration {
    const WINDOW: NodeId = NodeId(0);

    pub(in crate::view) fn new(title: &str, window: Rect) -> Self {
        let mut node = Node::new(Role::Window);
        node.set_label(title);
        node.set_bounds(window.into());
        let nodes = vec![(Self::WINDOW, node)];
        let ids = HashSet::from_iter([Self::WINDOW]);
        Self { nodes, ids, groups: vec![0], last: 0, focus: Self::WINDOW, runs: Vec::new() }
    }

    pub fn tree(&self) -> TreeUpdate {
        let tree = Some(TreeInfo::new(Self::WINDOW));
        TreeUpdate { nodes: self.nodes.clone(), tree, tree_id: TreeId::ROOT, focus: self.focus }
    }

    /// The middle of a part.
    pub fn pixel_of(&self, id: NodeId) -> Option<(i16, i16)> {
        let area = self.nodes.iter().find(|(it, _)| *it == id)?.1.bounds()?;
        Some((area.x0.midpoint(area.x1) as i16, area.y0.midpoint(area.y1) as i16))
    }

    pub fn position_of(&self, at: TextPosition) -> Option<Position> {
        Some(self.runs.iter().find(|run| run.id == at.node)?.places.get(at.character_index)?.1)
    }

    /// A part is the same from frame to frame for as long as its group, role and name are.
    pub(super) fn add(&mut self, area: Rect, role: Role, name: &str) -> &mut Node {
        self.last = self.push(self.groups[self.groups.len() - 1], role, name, area);
        let node = self.last();
        match role {
            Role::Label => node.set_value(name),
            _ => node.set_label(name),
        }
        if matches!(role, Role::Button | Role::Tab | Role::MenuItem | Role::ListBoxOption) {
            node.add_action(Action::Click);
        }
        node
    }

    fn push(&mut self, parent: usize, role: Role, key: impl Hash, area: Rect) -> usize {
        let mut id = NodeId(foldhash::quality::FixedState::default().hash_one((
            self.nodes[parent].0,
            role,
            key,
        )));
        while !self.ids.insert(id) {
            id.0 = id.0.wrapping_add(1);
        }
        let mut node = Node::new(role);
        node.set_bounds(area.into());
        self.nodes[parent].1.push_child(id);
        self.nodes.push((id, node));
        self.nodes.len() - 1
    }

    pub(super) fn last(&mut self) -> &mut Node {
        &mut self.nodes[self.last].1
    }

    pub(super) fn focus_last(&mut self) {
        self.last().add_action(Action::Focus);
        self.focus = self.nodes[self.last].0;
    }

    pub(super) fn begin_group(&mut self) {
        self.groups.push(self.last);
    }

    pub(super) fn end_group(&mut self) {
        self.groups.pop();
    }

    pub(in crate::view) fn tell_pane(&mut self, app: &App, grid: Grid, rows: &[VisibleRow]) {
        let view = app.shown(grid.pane).0;
        let name = app.workspace.buffer(grid.pane).name();
        let panes = app.workspace.panes.shown();
        let number = panes.iter().position(|&it| it == grid.pane).filter(|_| panes.len() > 1);
        let name = number.map_or(name.clone(), |index| format!("{name}, pane {}", index + 1));
        let node = self.add(grid.area, Role::MultilineTextInput, &name);
        if view.read_only {
            node.set_read_only();
        }
        let mut runs = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let area =
                Rect { x: grid.left, width: grid.area.right() - grid.left, ..grid.row(index) };
            let ending = if row.line_no < view.end_row() { "\n" } else { "" };
            runs.extend(self.tell_row(view, row, ending, area, grid.cell.width));
        }
        self.tell_selection(view, &runs);
        if grid.pane == app.workspace.panes.focused() {
            self.runs = runs;
            self.last().add_action(Action::SetTextSelection);
            self.focus_last();
        }
    }

    pub(super) fn tell_field(
        &mut self,
        view: DocumentView,
        row: &VisibleRow,
        area: Rect,
        cell_width: i32,
    ) {
        let runs = self.tell_row(view, row, "", area, cell_width);
        self.tell_selection(view, &runs);
    }

    fn tell_row(
        &mut self,
        view: DocumentView,
        row: &VisibleRow,
        ending: &str,
        area: Rect,
        cell_width: i32,
    ) -> Vec<NarratedRun> {
        let (characters, end) =
            characters_of(view, row, ending, (area.width / cell_width).max(0) as usize);
        let mut runs = Vec::<NarratedRun>::new();
        for start in (0..characters.len().max(1)).step_by(LONGEST_RUN) {
            let part = &characters[start..characters.len().min(start + LONGEST_RUN)];
            let first = part.first().map_or(end, |it| it.place).1;
            let index = self.push(self.last, Role::TextRun, (first.line.0, first.column.0), area);
            let (id, node) = &mut self.nodes[index];
            let pixels = |cells: usize| cells as f32 * cell_width as f32;
            node.set_value(String::from_iter(part.iter().map(|it| &*it.text)));
            node.set_text_direction(TextDirection::LeftToRight);
            node.set_character_lengths(Vec::from_iter(part.iter().map(|it| it.text.len() as u8)));
            node.set_character_positions(Vec::from_iter(part.iter().map(|it| pixels(it.cells.0))));
            node.set_character_widths(Vec::from_iter(part.iter().map(|it| pixels(it.cells.1))));
            let starts = (0..part.len()).filter(|it| starts_word(&characters, start + it));
            node.set_word_starts(Vec::from_iter(starts.map(|it| it as u8)));
            let id = *id;
            if let Some(before) = runs.last() {
                self.nodes[index].1.set_previous_on_line(before.id);
                self.nodes[index - 1].1.set_next_on_line(id);
            }
            let after = characters.get(start + part.len()).map_or(end, |it| it.place);
            runs.push(NarratedRun {
                id,
                places: part.iter().map(|it| it.place).chain([after]).collect(),
            });
        }
        runs
    }

    /// An end that is out of view is told at the nearest edge. A mark that is not one stretch of text is
    /// left to the status line.
    fn tell_selection(&mut self, view: DocumentView, runs: &[NarratedRun]) {
        let place = |offset: ByteOffset| {
            let run = runs.iter().rfind(|run| run.places[0].0 <= offset).or(runs.first())?;
            let character_index =
                run.places.partition_point(|&(start, _)| start < offset).min(run.places.len() - 1);
            Some(TextPosition { node: run.id, character_index })
        };
        let cursor = view.offset();
        let mark = view.mark.filter(|it| matches!(it.region.shape(), Shape::Text | Shape::Lines));
        let (anchor, focus) = match mark.map(|it| view.bytes_of(it.region)) {
            Some(bytes) if bytes.start == cursor => (bytes.end, cursor),
            Some(bytes) if bytes.end == cursor || view.live_mark().is_some() => {
                (bytes.start, bytes.end)
            }
            _ => (cursor, cursor),
        };
        if let Some((anchor, focus)) = place(anchor).zip(place(focus)) {
            self.last().set_text_selection(TextSelection { anchor, focus });
        }
    }
}

/// With the place after them. `ending` follows the last row of a line.
fn characters_of(
    view: DocumentView,
    row: &VisibleRow,
    ending: &str,
    width: usize,
) -> (Vec<Character>, (ByteOffset, Position)) {
    let line = &row.line;
    let in_view = row.columns_in_view(width);
    let first = if row.is_first { in_view.start - REACH } else { row.columns.start };
    let last = row.columns.end.min(in_view.end.min(first + 4 * REACH + width) + REACH);
    let place = |offset, column| (offset, Position::new(row.line_no, column));
    let cells_of =
        |columns| row.cells(columns).map_or((0, 0), |it| (it.start.min(width), it.len()));
    let character = |cell: Cell| Character {
        text: match cell.look {
            Look::BadByte(_) | Look::Invisible('\0' | '\r') => char::REPLACEMENT_CHARACTER.into(),
            _ => line.bytes(cell.start.offset..cell.end.offset).to_str_lossy().into(),
        },
        place: place(cell.start.offset, cell.start.column),
        cells: cells_of(cell.start.column..cell.end.column),
    };
    let mut cells = line.cells_from(first, &view.style.tabs);
    let mut characters = Vec::new();
    while cells.at.column < last
        && let Some(cell) = cells.next()
    {
        characters.extend((cell.start.column >= first).then(|| character(cell)));
    }
    let end = place(cells.at.offset, cells.at.column);
    if row.columns.end == Column(usize::MAX) && !ending.is_empty() {
        characters.push(Character {
            text: ending.into(),
            place: end,
            cells: (cells_of(end.1.column..end.1.column + 1).0, 0),
        });
        return (characters, (line.end.max(end.0 + 1), Position::line_start(row.line_no + 1)));
    }
    (characters, end)
}

/// A word takes the blanks after it, as the word keys do not stop there.
fn starts_word(characters: &[Character], index: usize) -> bool {
    let kind = |index: usize| {
        let first = characters[index].text.chars().next().unwrap_or_default();
        (!first.is_whitespace()).then(|| first.is_alphanumeric() || first == '_')
    };
    index == 0 || (kind(index).is_some() && kind(index) != kind(index - 1))
}
