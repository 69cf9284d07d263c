//! Where outlines come from: the chosen family, the embedded font, and then the system's fonts.
//!
//! The system's are scanned on a thread, and only once something is missing.

use super::outline::Outline;
use crate::workspace::Waker;
use fontdb::{Database, FaceInfo, Stretch, Style, Weight};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;
use ttf_parser::Face;

const EMBEDDED: &[u8] = include_bytes!("../../../fonts/DejaVuSansMono.ttf");
/// A frame waits this long for a chosen family, rather than flash in another font.
const FAMILY_WAIT: Duration = Duration::from_millis(100);

enum Order {
    Family(String),
    Character(char),
}

enum Delivery {
    Family(String, Option<(Vec<u8>, u32)>),
    Character(char, Option<Outline>),
}

#[derive(Clone)]
pub enum Lookup {
    Found(Outline),
    Awaited,
    Missing,
}

pub struct Typeface {
    embedded: Face<'static>,
    family_name: Option<String>,
    family: Option<Face<'static>>,
    fallbacks: foldhash::HashMap<char, Lookup>,
    finder: Option<(Sender<Order>, Receiver<Delivery>)>,
    wake: Waker,
    pub missing: Option<String>,
}

impl Typeface {
    pub fn new(wake: Waker) -> Self {
        let embedded = Face::parse(EMBEDDED, 0).expect("the embedded font is sound");
        Self {
            embedded,
            family_name: None,
            family: None,
            fallbacks: Default::default(),
            finder: None,
            wake,
            missing: None,
        }
    }

    /// The face that sets the size of a cell.
    pub fn main(&self) -> &Face<'static> {
        self.family.as_ref().unwrap_or(&self.embedded)
    }

    pub fn outline(&mut self, character: char) -> Lookup {
        let own = [self.main(), &self.embedded];
        if let Some(outline) = own.iter().find_map(|face| Outline::of(face, character)) {
            return Lookup::Found(outline);
        }
        if !self.fallbacks.contains_key(&character) {
            let is_ordered = self.order(Order::Character(character));
            self.fallbacks
                .insert(character, if is_ordered { Lookup::Awaited } else { Lookup::Missing });
        }
        self.fallbacks[&character].clone()
    }

    /// Follows the setting, and takes what has been found. Returns whether any glyph has changed.
    pub fn update(&mut self, family_name: &Option<String>) -> bool {
        let mut wait = Duration::ZERO;
        let mut has_changed = *family_name != self.family_name;
        if has_changed {
            (self.family_name, self.family) = (family_name.clone(), None);
            if family_name.clone().is_some_and(|name| self.order(Order::Family(name))) {
                wait = FAMILY_WAIT;
            }
        }
        while let Some(delivery) = self
            .finder
            .as_ref()
            .and_then(|(_, deliveries)| deliveries.recv_timeout(std::mem::take(&mut wait)).ok())
        {
            has_changed = true;
            match delivery {
                Delivery::Character(character, outline) => {
                    self.fallbacks
                        .insert(character, outline.map_or(Lookup::Missing, Lookup::Found));
                }
                Delivery::Family(name, font) if Some(&name) == family_name.as_ref() => {
                    self.family =
                        font.and_then(|(data, index)| Face::parse(data.leak(), index).ok());
                    self.missing = self.family.is_none().then_some(name);
                }
                Delivery::Family(..) => {}
            }
        }
        has_changed
    }

    fn order(&mut self, order: Order) -> bool {
        let (orders, _) = self.finder.get_or_insert_with(|| {
            let ((orders, inbox), (outbox, deliveries)) = (mpsc::channel(), mpsc::channel());
            let wake = self.wake.clone();
            let find = move || serve(&inbox, &outbox, &wake);
            std::thread::Builder::new().name("fonts".into()).spawn(find).ok();
            (orders, deliveries)
        });
        orders.send(order).is_ok()
    }
}

fn serve(orders: &Receiver<Order>, deliveries: &Sender<Delivery>, wake: &Waker) {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    let mut faces: Vec<&FaceInfo> = fonts.faces().collect();
    faces.sort_by_key(|face| {
        let is_unusual = face.style != Style::Normal || face.stretch != Stretch::Normal;
        let name = &face.post_script_name;
        (
            is_unusual,
            face.weight.0.abs_diff(Weight::NORMAL.0),
            !face.monospaced,
            name.contains("Serif"),
            name,
        )
    });
    while let Ok(first) = orders.recv() {
        let mut wanted = Vec::new();
        for order in [first].into_iter().chain(orders.try_iter()) {
            match order {
                Order::Character(character) => wanted.push(character),
                Order::Family(name) => {
                    let is_named = |face: &&&FaceInfo| {
                        face.families.iter().any(|(family, _)| family.eq_ignore_ascii_case(&name))
                    };
                    let read = |face: &&FaceInfo| {
                        fonts.with_face_data(face.id, |data, index| (data.to_vec(), index))
                    };
                    let font = faces.iter().find(is_named).and_then(read);
                    deliveries.send(Delivery::Family(name, font)).ok();
                }
            }
        }
        let mut found = Vec::new();
        for face in &faces {
            if wanted.is_empty() {
                break;
            }
            fonts.with_face_data(face.id, |data, index| {
                let Ok(face) = Face::parse(data, index) else { return };
                wanted.retain(|&character| {
                    Outline::of(&face, character)
                        .map(|outline| found.push((character, Some(outline))))
                        .is_none()
                });
            });
        }
        for (character, outline) in
            found.into_iter().chain(wanted.into_iter().map(|missing| (missing, None)))
        {
            deliveries.send(Delivery::Character(character, outline)).ok();
        }
        wake();
    }
}
