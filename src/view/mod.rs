//! The editor as pixels, and pixels as places in the editor. Nothing here knows of X.

mod canvas;
mod find_bar;
mod fonts;
mod highlights;
mod history_panel;
mod mouse;
mod overlays;
mod pen;
mod rect;
mod scene;
mod scrollbar;
mod status_line;
mod strip;
#[cfg(test)]
mod tests;
mod text_area;
mod top_bars;

pub use canvas::Canvas;
pub use mouse::{MouseAction, PointerShape};
pub use pen::Caret;
pub use rect::Rect;
pub use text_area::Grid;

use crate::editor::{Control, Editor};
use fonts::Fonts;
use pen::{Pen, Target};
use scene::{Damage, Scene};

/// The interface's font size at scale 1.
const INTERFACE_EM: f32 = 13.3;
/// Outlines are rasterised in sixteen-bit coordinates.
const LARGEST_EM: f32 = 300.0;

pub struct View {
    pub window: Rect,
    /// The display's scale, which a setting may override.
    pub display_scale: f32,
    pub caret: Caret,
    /// Work has been going on long enough to be worth a progress bar.
    pub shows_progress: bool,
    fonts: Fonts,
    scene: Scene,
    /// The scene before it, kept for its allocations.
    spare: Scene,
    damage: Damage,
    targets: Vec<(Rect, Target)>,
    strip: strip::Strip,
    mouse: mouse::Mouse,
    grid: Grid,
    caret_area: Rect,
    first_tab: usize,
}

impl View {
    pub fn new(editor: &Editor, window: Rect, display_scale: f32) -> Self {
        Self {
            window,
            display_scale,
            caret: Caret::Solid,
            shows_progress: false,
            fonts: Fonts::new(editor.mailbox()),
            scene: Scene::default(),
            spare: Scene::default(),
            damage: Damage::default(),
            targets: Vec::new(),
            strip: Default::default(),
            mouse: Default::default(),
            grid: Grid::default(),
            caret_area: Rect::default(),
            first_tab: 0,
        }
    }

    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// The cell of the cursor that has the keyboard.
    pub fn caret_area(&self) -> Rect {
        self.caret_area
    }

    /// Describes the editor as it is now, and notes what that changes. The editor learns how many
    /// rows its text and its lists have room for.
    pub fn compose(&mut self, editor: &mut Editor) {
        let (settings, hovered) = (&editor.settings, self.hovered());
        let scale = settings.scale.unwrap_or(self.display_scale);
        let ems = [settings.zoomed_font_size() as f32, INTERFACE_EM]
            .map(|em| (em * scale).min(LARGEST_EM));
        if self.fonts.update(&settings.font_family, ems) {
            self.damage.add(self.window);
        }
        std::mem::swap(&mut self.scene, &mut self.spare);
        self.draw(editor, scale, hovered);
        // What is under the pointer is known only once it has been drawn.
        if self.hovered() != hovered {
            self.draw(editor, scale, self.hovered());
        }
        self.scene.compare(&self.spare, &mut self.damage);
    }

    /// Has a part of the window painted again, though the scene is the same.
    pub fn expose(&mut self, area: Rect) {
        self.damage.add(area);
    }

    /// What must be painted, from the top down.
    pub fn take_damage(&mut self) -> Vec<Rect> {
        let inside = self.damage.0.drain(..).map(|area| area.intersection(self.window));
        let mut areas: Vec<Rect> = inside.filter(|area| !area.is_empty()).collect();
        areas.sort_by_key(|area| area.y);
        if areas.iter().map(|area| area.area()).sum::<usize>() > self.window.area() {
            vec![self.window]
        } else {
            areas
        }
    }

    pub fn paint(&mut self, mut canvas: Canvas) {
        canvas.paint(&self.scene, &mut self.fonts);
    }

    /// The cells of text that show in `area`, each whole as far as it is visible.
    pub fn cells_in(&self, area: Rect) -> Vec<Rect> {
        self.scene.cells_in(area)
    }

    fn draw(&mut self, editor: &mut Editor, scale: f32, hovered: Control) {
        let (theme, window) = (editor.settings.theme(), self.window);
        self.scene.clear();
        self.targets.clear();
        let pen = &mut Pen {
            scene: &mut self.scene,
            targets: &mut self.targets,
            fonts: &mut self.fonts,
            strip: &mut self.strip,
            theme: &theme,
            scale,
            clip: window,
            pointer: self.mouse.pixel,
            hovered,
            caret: self.caret,
            caret_area: self.caret_area,
        };
        pen.fill(window, theme.background);
        let (mut rest, bar) = (window, pen.row_height());
        let has_room_for = |bars: i32| window.height >= bars * bar;
        let titles = top_bars::draw_menu_bar(
            pen,
            editor,
            rest.cut_top(if has_room_for(6) { bar + pen.px(2) } else { 0 }),
        );
        top_bars::draw_tabs(
            pen,
            editor,
            rest.cut_top(if has_room_for(5) { bar + pen.px(4) } else { 0 }),
            &mut self.first_tab,
        );
        let status_area = rest.cut_bottom(if has_room_for(2) { bar } else { 0 });

        // Parts that come and go are drawn last, so that they leave the layers of the others paired.
        let find_area =
            rest.cut_bottom(editor.find_bar.as_ref().map_or(0, |bar| find_bar::height(pen, bar)));
        let history_area = rest.cut_right(if editor.history_panel.is_some() {
            history_panel::width(pen, rest)
        } else {
            0
        });
        let grid = text_area::draw(pen, editor, rest);
        let long_message = status_line::draw(pen, editor, status_area, self.shows_progress);
        pen.scene.begin_layer();
        long_message
            .into_iter()
            .for_each(|message| status_line::draw_long_message(pen, rest, message));
        pen.scene.begin_layer();
        editor.find_bar.iter().for_each(|bar| find_bar::draw(pen, editor, bar, find_area));
        if let Some(panel) = &mut editor.history_panel {
            history_panel::draw(
                pen,
                panel,
                &editor.buffers[editor.active].document.history,
                history_area,
            );
        }
        if let Some(overlay) = &mut editor.overlay {
            pen.targets
                .retain(|(_, target)| matches!(target, Target::Control(Control::MenuTitle(_))));
            overlays::draw(pen, overlay, window, &titles);
        }
        self.caret_area = pen.caret_area;
        if std::mem::replace(&mut self.grid, grid) != grid {
            let Grid { area, left, cell, rows, columns } = grid;
            log::debug!(
                "text at {left},{}: {columns} x {rows} cells of {} x {}",
                area.y,
                cell.width,
                cell.height
            );
        }
    }
}
