//! The files that are opened, made from a seed.

use std::fmt::Write;

const WORDS: &str = "the of and to in is that it was for on are as with his they at be this from have or by one \
    had not but what all were when we there can an your which their said if do will each about how up out them";

/// Lines of 79 columns.
pub fn prose(lines: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let words = WORDS.split(' ').collect::<Vec<_>>();
    let mut text = String::with_capacity(80 * lines + 20);
    for line in 1..=lines {
        while text.len() < 80 * line {
            text += words[random.usize(..words.len())];
            text.push(' ');
        }
        text.truncate(80 * line - 1);
        text.push('\n');
    }
    text
}

/// A gibibyte that ends in empty lines, so that its end can be told on screen.
pub fn gibibyte() -> String {
    let mut text = prose(1 << 17).repeat(103);
    text.truncate((1 << 30) - 200);
    text + &"\n".repeat(200)
}

/// A table of about 85 bytes a record. Every name has a quoted comma, and every fiftieth note a line break.
pub fn orders(records: usize) -> String {
    const NAMES: &str =
        "Ada Bruno Chen Dara Emil Farah Goran Hana Imani Jonas Keiko Luis Mira Noor";
    const CITIES: &str = "Accra Bergen Cusco Delhi Essen Fez Ghent Hanoi Izmir Jaipur Kyoto Lisbon \
        Malmö Nantes Osaka Perth Quito Riga Seoul Turin";
    let [names, cities, words] = [NAMES, CITIES, WORDS].map(|it| Vec::from_iter(it.split(' ')));
    let mut random = fastrand::Rng::with_seed(4);
    let mut text = String::from("id,date,name,city,amount,count,note\n");
    for id in 1..=records {
        let mut one_of = |choices: &[&'static str]| choices[random.usize(..choices.len())];
        let first = if id % 100_000 == 0 { "Zebulon" } else { one_of(&names) };
        let last = one_of(&names);
        let city = one_of(&cities);
        let mut note = [(); 9].map(|()| one_of(&words)).join(" ");
        if id % 50 == 0 {
            note = format!("\"{}\"", note.replacen(' ', "\n", 1));
        }
        let month = random.u8(1..=12);
        let day = random.u8(1..=28);
        let count = random.u8(1..);
        let amount = f64::from(random.u32(..1_000_000)) / 100.0;
        writeln!(
            text,
            "{id},2025-{month:02}-{day:02},\"{last}sen, {first}\",{city},{amount:.2},{count},{note}"
        )
        .unwrap();
    }
    text
}

/// A table of numbers.
pub fn measurements(records: usize, columns: usize) -> String {
    let mut random = fastrand::Rng::with_seed(5);
    let header = Vec::from_iter((1..=columns).map(|column| format!("m{column}"))).join(",");
    let record =
        |_| Vec::from_iter((0..columns).map(|_| random.u32(..100_000).to_string())).join(",");
    String::from_iter([header].into_iter().chain((0..records).map(record)).map(|line| line + "\n"))
}

/// Mixed commands on blocks of up to 30 lines, all different: about 700 bytes a command.
pub fn edu_mixed(commands: usize) -> String {
    let mut random = fastrand::Rng::with_seed(2);
    let mut script = String::new();
    let filler = prose(1);
    let mut lengths = vec![0];
    let mut current = 0;
    for _ in 0..commands {
        let length = lengths[current];
        let count = random.usize(1..=30);
        let first = random.usize(1..=length + 1);
        let last = first + count - 1;
        let new_length = match random.u8(..100) {
            0..50 => {
                let first = if random.bool() { length + 1 } else { first };
                writeln!(script, "{first},{}c", first + count - 1).unwrap();
                (0..count).for_each(|_| {
                    write!(script, "{:09} {filler}", random.u32(..1_000_000_000)).unwrap()
                });
                script += ".\n";
                length.max(first + count - 1)
            }
            50..60 => {
                writeln!(script, "{first},{last}d").unwrap();
                length - (last.min(length) + 1 - first)
            }
            60..70 => {
                let steps = random.usize(1..=10);
                let is_undo = random.bool();
                writeln!(script, "{steps}{}", if is_undo { 'u' } else { 'r' }).unwrap();
                current = if is_undo {
                    current.saturating_sub(steps)
                } else {
                    (current + steps).min(lengths.len() - 1)
                };
                continue;
            }
            _ => {
                writeln!(script, "{first},{last}p").unwrap();
                continue;
            }
        };
        current += 1;
        lengths.splice(current.., [new_length]);
    }
    script
}

/// `count` edits of a few lines, then as many jumps of up to 45% of them, each with a print.
pub fn edu_jumps(count: usize) -> String {
    let mut random = fastrand::Rng::with_seed(3);
    let mut script = String::new();
    let filler = prose(1);
    let mut length = 0;
    for edit in 0..count {
        let first = if random.bool() { length + 1 } else { random.usize(1..=length + 1) };
        let last = first + random.usize(..3);
        writeln!(script, "{first},{last}c").unwrap();
        (first..=last).for_each(|line| write!(script, "{edit} {line} {filler}").unwrap());
        script += ".\n";
        length = length.max(last);
    }
    for _ in 0..count {
        let steps = random.usize(1..=count * 9 / 20);
        let line = random.usize(1..=length / 2);
        writeln!(script, "{steps}{}\n{line},{}p", if random.bool() { 'u' } else { 'r' }, line + 4)
            .unwrap();
    }
    script
}
