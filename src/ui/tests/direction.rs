//! The cursor, the mouse and Up and Down in text that goes from right to left.

use crate::layout::Point;
use crate::text::{Column, LineNo, Position, Shape};
use crate::ui::App;

#[test]
fn every_character_is_found_where_it_is_drawn_and_a_click_on_the_cursor_leaves_it_there() {
    // The third case looks at where a long line is cut into pieces to be ordered.
    let cases =
        [("nothing", 30), ("set wrap on", 30), ("goto 4:2040", 300), ("set separator comma", 30)];
    for (setup, repeats) in cases {
        let long = "אב גד 12 ".repeat(repeats);
        let text = format!("a,b\nשלום 12 abc עולם.,\"א\"\"ב\"\nx = \"سلام\";,\tאב😀ג\n{long},a\n");
        let mut app = App::with_text(&text);
        app.command(setup);
        let layout = app.workspace.layout(app.workspace.panes.focused());
        for (index, row) in
            layout.rows().iter().enumerate().filter(|(_, row)| row.line_no < LineNo(4))
        {
            let point = |x: usize| Point { row: index as isize, x: x as f32 };
            for x in 0..80 {
                let cell = layout.cell_at(point(x));
                let is_padding = row.aligned.as_ref().is_some_and(|it| {
                    !it.slots.iter().any(|slot| {
                        (0..slot.places_in(&(0..80)).len() as isize)
                            .contains(&(x as isize - slot.x))
                    })
                });
                if !is_padding && row.places_in_view(80).len() > x {
                    assert_eq!(
                        row.cells(cell.column..cell.column + 1),
                        Some(x..x + 1),
                        "{setup}: {index} {x}"
                    );
                }
                if let Some(edge) =
                    row.edge(layout.edge_at(point(x), Shape::Text).column).filter(|&it| it < 80)
                {
                    assert_eq!(
                        row.edge(layout.edge_at(point(edge), Shape::Text).column),
                        Some(edge),
                        "{setup}: {index} {x}"
                    );
                }
            }
        }
    }
}

#[test]
fn down_goes_to_what_is_drawn_below() {
    let mut app = App::with_text("abcdef\nאבגדהו\nאבג\nabcdef\n");
    app.press("Right Right");
    for (line, column) in [(1, 4), (2, 1), (3, 2)] {
        assert_eq!(app.press("Down").view().cursor, Position::new(LineNo(line), Column(column)));
    }
}

#[test]
fn the_start_of_a_wrapped_row_is_reached_at_its_right_edge() {
    let mut app = App::with_text("אבג ".repeat(100));
    assert_eq!(app.command("set wrap on").press("Down Up").view().cursor, Position::default());
    let layout = app.workspace.layout(app.workspace.panes.focused());
    for x in [79.7, 80.2, 85.0] {
        assert_eq!(layout.edge_at(Point { row: 0, x }, Shape::Text), Position::default());
    }
}
