//! Shortening names so that they still differ.

use super::pen::columns_of;
use unicode_segmentation::UnicodeSegmentation;

/// Each name in at most `room` columns. One that is too long loses its middle, or whatever else it
/// shares with the name that is most like it:
///
/// ```text
/// a_long_report_part_12.txt   a_long…rt_12.txt
/// report_2019_for_the_board   report_2019_for…     beside report_2020_for_the_board
/// ```
pub fn abridged(names: &[&str], room: usize) -> Vec<String> {
    let mut sorted = Vec::from_iter(names.iter().filter(|name| columns_of(name) > room));
    sorted.sort_unstable();
    sorted.dedup();
    let abridge = |name: &&str| {
        let Ok(index) = sorted.binary_search(&name) else { return name.to_string() };
        let shared = |other: &&&str| {
            name.graphemes(true)
                .zip(other.graphemes(true))
                .take_while(|(own, other)| own == other)
                .count()
        };
        let neighbours =
            [index.wrapping_sub(1), index + 1].into_iter().filter_map(|index| sorted.get(index));
        keeping(&Vec::from_iter(name.graphemes(true)), neighbours.map(shared).max(), room)
    };
    names.iter().map(abridge).collect()
}

/// `differs_at` is the cluster that must stay in sight.
fn keeping(clusters: &[&str], differs_at: Option<usize>, room: usize) -> String {
    let fitting = |clusters: &mut dyn Iterator<Item = &&str>, room: usize| {
        let mut used = 0;
        clusters
            .take_while(|cluster| {
                used += columns_of(cluster);
                used <= room
            })
            .count()
    };
    let from = |start: usize, room: usize| {
        clusters[start..][..fitting(&mut clusters[start..].iter(), room)].concat()
    };
    let head = room / 3;
    let rest = (room - room / 3).saturating_sub(1);
    let tail = clusters.len() - fitting(&mut clusters.iter().rev(), rest);
    match differs_at {
        Some(at) if at < tail && clusters[..at].concat().len() + 4 < room => {
            from(0, room - 1) + "…"
        }
        Some(at) if at < tail => format!(
            "{}…{}…",
            from(0, head),
            from(at.saturating_sub(rest / 3), rest.saturating_sub(1))
        ),
        _ => format!("{}…{}", from(0, head), clusters[tail..].concat()),
    }
}

#[cfg(test)]
#[test]
fn names_that_differ_anywhere_still_differ() {
    let long = "a_really_long_file_name_for_the_quarterly_report";
    for model in [
        format!("{long}_part_#.txt"),
        format!("#_{long}.txt"),
        format!("{long}_#_{long}.txt"),
        format!("{0}#{0}", "日本語".repeat(9)),
    ] {
        let names = Vec::from_iter((1..=14).map(|number| model.replace('#', &number.to_string())));
        let names = Vec::from_iter(names.iter().map(String::as_str));
        let mut short = abridged(&names, 24);
        assert!(short.iter().all(|name| columns_of(name) <= 24), "{short:?}");
        short.sort();
        short.dedup();
        assert_eq!(short.len(), 14, "{short:?}");
        assert_eq!(abridged(&names, 200), names);
        assert_eq!(abridged(&names, 0).len(), 14);
    }
}
