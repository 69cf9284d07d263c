//! The whole window: where its parts go, and what has changed since the last frame.

use super::drawing::canvas::Canvas;
use super::drawing::grid::Grid;
use super::drawing::narration::Narration;
use super::drawing::pen::{Blink, MouseTarget, Pen};
use super::drawing::scene::{Damage, Scene};
use super::drawing::strip;
use super::fonts::{FontSize, Fonts};
use super::mouse::Mouse;
use super::panels::{find_bar, history_panel, overlays, results, status_line, top_bars};
use super::{Rect, panes};
use crate::base::Error;
use crate::ui::{App, Control};
use crate::workspace::titles;

/// The interface's font size at scale 1.
const INTERFACE_EM: f32 = 13.3;
/// Outlines are rasterised in sixteen-bit coordinates.
const LARGEST_EM: f32 = 300.0;

pub struct View {
    pub window: Rect,
    /// The display's scale, which a setting may override.
    pub display_scale: f32,
    pub caret: Blink,
    /// Work has been going on long enough to be worth a progress bar.
    pub shows_progress: bool,
    pub mouse: Mouse,
    /// A screen reader listens, and this is what the last frame has to tell it.
    pub is_narrated: bool,
    pub narration: Option<Narration>,
    fonts: Fonts,
    scene: Scene,
    /// The scene before it, kept for its allocations.
    spare: Scene,
    damage: Damage,
    strip: strip::Strip,
    grid: Grid,
    caret_area: Rect,
    first_tab: usize,
}

impl View {
    pub fn new(app: &App, window: Rect, display_scale: f32) -> Self {
        Self {
            window,
            display_scale,
            caret: Blink::Solid,
            shows_progress: false,
            is_narrated: false,
            narration: None,
            fonts: Fonts::new(app.workspace.env.jobs.wake.clone()),
            scene: Scene::default(),
            spare: Scene::default(),
            damage: Damage::default(),
            strip: Default::default(),
            mouse: Default::default(),
            grid: Grid::default(),
            caret_area: Rect::default(),
            first_tab: 0,
        }
    }

    /// The grid of the pane that has the keyboard.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// The cell of the cursor that has the keyboard.
    pub fn caret_area(&self) -> Rect {
        self.caret_area
    }

    /// Describes the editor as it is now, and notes what that changes. Drawing only reads. The
    /// editor is then told how much room it has, and is drawn again if that is news.
    pub fn compose(&mut self, app: &mut App) {
        let settings = &app.workspace.env.settings;
        let hovered = self.mouse.hovered();
        let scale = settings.scale.unwrap_or(self.display_scale);
        let ems = [settings.zoomed_font_size() as f32, INTERFACE_EM]
            .map(|em| (em * scale).min(LARGEST_EM));
        if self.fonts.update(settings, ems) {
            self.damage.add(self.window);
        }
        if let Some(name) = self.fonts.take_missing() {
            app.workspace.env.warn(&Error::Failed(format!("No installed font is called `{name}`")));
        }
        self.mouse.field_cell_width = self.fonts.cell(FontSize::Interface).width;
        std::mem::swap(&mut self.scene, &mut self.spare);
        let list_rows = self.draw(app, scale, hovered);
        // What is under the pointer is known only once it has been drawn.
        if app.fit(self.mouse.grids.iter().map(|grid| (grid.pane, grid.size())), list_rows)
            || self.mouse.hovered() != hovered
        {
            self.draw(app, scale, self.mouse.hovered());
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

    /// Returns how many rows the list in front has room for.
    fn draw(&mut self, app: &App, scale: f32, hovered: Control) -> usize {
        let theme = app.workspace.env.settings.theme();
        let window = self.window;
        self.scene.clear();
        self.mouse.targets.clear();
        self.narration = self.is_narrated.then(|| Narration::new(&app.title(), window));
        let pen = &mut Pen {
            narration: self.narration.as_mut(),
            scene: &mut self.scene,
            targets: &mut self.mouse.targets,
            fonts: &mut self.fonts,
            strip: &mut self.strip,
            theme: &theme,
            scale,
            clip: window,
            pointer: self.mouse.pixel,
            hovered,
            caret: self.caret,
            caret_area: self.caret_area,
            list_rows: 1,
            cursors_off_screen: 0,
        };
        pen.fill(window, theme.background);
        let mut rest = window;
        let bar = pen.row_height();
        let has_room_for = |bars: i32| window.height >= bars * bar;
        let names = titles(&app.workspace.buffers);
        let menu_height = top_bars::menu_bar_height(pen, window.width).min(window.height / 3);
        let menu_area = rest.cut_top(if has_room_for(6) { menu_height } else { 0 });
        let titles = top_bars::draw_menu_bar(pen, app, menu_area);
        top_bars::draw_tabs(
            pen,
            app,
            &names,
            rest.cut_top(if has_room_for(5) { bar + pen.px(4) } else { 0 }),
            &mut self.first_tab,
        );
        let status_area = rest.cut_bottom(if has_room_for(2) { bar } else { 0 });

        // Parts that come and go are drawn last, so that they leave the layers of the others paired.
        let find_area = rest.cut_bottom(
            app.find_bar.as_ref().map_or(0, |bar| find_bar::height(pen, bar, window.width)),
        );
        let folder = app.find_bar.as_ref().and_then(|bar| bar.folder.as_ref());
        let results_area = rest.cut_bottom(folder.map_or(0, |it| results::height(pen, it, rest)));
        let history_area = rest.cut_right(if app.history_panel.is_some() {
            history_panel::width(pen, rest)
        } else {
            0
        });
        let old_grids = std::mem::take(&mut self.mouse.grids);
        panes::draw(pen, app, &names, app.workspace.panes.split(), rest, &mut self.mouse.grids);
        let long_message = status_line::draw(pen, app, status_area, self.shows_progress);
        pen.scene.begin_layer();
        if let Some(message) = long_message {
            status_line::draw_long_message(pen, rest, message);
        }
        pen.scene.begin_layer();
        if let Some(bar) = &app.find_bar {
            find_bar::draw(pen, app, bar, find_area);
        }
        if let Some(folder) = folder {
            results::draw(pen, app, folder, results_area);
        }
        if let Some(panel) = &app.history_panel {
            history_panel::draw(
                pen,
                panel,
                &app.workspace.buffer(panel.pane).document.history,
                history_area,
            );
        }
        if let Some(picker) = &app.covered {
            overlays::draw_picker(pen, picker, window);
        }
        if let Some(overlay) = &app.overlay {
            let is_reached = |target: &MouseTarget| {
                overlay.lets_clicks_through()
                    || matches!(target, MouseTarget::Control(Control::MenuTitle(_)))
            };
            pen.targets.retain(|(_, target)| is_reached(target));
            overlays::draw(pen, overlay, window, &titles);
        }
        self.caret_area = pen.caret_area;
        for (&grid, number) in self.mouse.grids.iter().zip(1..) {
            let Grid { area, left, cell, rows, columns, .. } = grid;
            let is_focused = grid.pane == app.workspace.panes.focused();
            let width = cell.width;
            let height = cell.height;
            if self.mouse.grids.len() > 1 && self.mouse.grids != old_grids {
                log::debug!(
                    "pane {number} at {left},{}: {columns} x {rows} cells of {width} x {height}",
                    area.y
                );
            }
            if is_focused && std::mem::replace(&mut self.grid, grid) != grid {
                log::debug!(
                    "text at {left},{}: {columns} x {rows} cells of {width} x {height}",
                    area.y
                );
            }
        }
        pen.list_rows
    }
}
