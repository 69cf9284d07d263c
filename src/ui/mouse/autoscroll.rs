//! How fast a drag that is held past a pane's edge scrolls.

use std::time::Duration;

/// How often a held drag is looked at.
pub const TICK: Duration = Duration::from_millis(30);

/// It starts slowly enough to stop on a line. It speeds up with the distance, and after two seconds with
/// time too, since there may be little room between the text and the screen's edge.
///
/// | Rows past the edge | 1 | 4 | 10 | 20 |
/// |---|--:|--:|--:|--:|
/// | Rows a second, at first | 5 | 14 | 114 | 824 |
#[derive(Default)]
pub struct Autoscroll {
    ticks: u32,
    /// The parts of a row and of a column that have not yet made a whole one.
    owed: [f32; 2],
}

impl Autoscroll {
    /// How many rows and columns to scroll now, for a pointer that is so many past the edge.
    pub fn tick(&mut self, (rows, columns): (isize, isize)) -> [isize; 2] {
        let overtime = (TICK * self.ticks).as_secs_f32() - 2.0;
        let haste = (1.0 + overtime.max(0.0).powi(2)).min(30.0);
        let is_first = self.ticks == 0;
        self.ticks = self.ticks.saturating_add(1);
        // A column is half as wide as a row is high.
        [(0, rows, 1.0), (1, columns, 2.0)].map(|(axis, past, per_row)| {
            let distance = past.abs() as f32 / per_row;
            let speed = (4.0 + distance + distance.powi(3) / 10.0) * per_row * haste;
            self.owed[axis] += speed * TICK.as_secs_f32() + f32::from(is_first);
            let whole = self.owed[axis].trunc();
            self.owed[axis] -= whole;
            whole as isize * past.signum()
        })
    }
}

#[cfg(test)]
#[test]
fn a_drag_just_past_the_edge_starts_gently_and_then_hurries() {
    let mut scroll = Autoscroll::default();
    let seconds = [(); 6].map(|()| {
        (0..33)
            .map(|_| scroll.tick((4, 0)))
            .inspect(|it| assert_eq!(it[1], 0))
            .map(|it| it[0])
            .sum::<isize>()
    });
    assert!((10..20).contains(&seconds[0]) && seconds[1] < 20 && seconds[5] > 150, "{seconds:?}");
    assert_eq!(Autoscroll::default().tick((-1, 0)), [-1, 0]);
}
