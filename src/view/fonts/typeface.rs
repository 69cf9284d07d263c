//! Where drawings come from: the chosen family, the embedded font, and then the system's fonts.
//!
//! The system's are scanned on a thread, and only once something is missing or must be shaped.

use super::finder::{self, EMBEDDED, FontRequest, FoundFont, is_emoji};
use super::outline::Outline;
use super::shaping::Drawing;
use crate::workspace::Waker;
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;
use ttf_parser::Face;

/// A frame waits this long for a chosen family, rather than flash in another font.
const FAMILY_WAIT: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub enum Lookup {
    Found(Rc<Drawing>),
    Awaited,
    Missing,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum FontEvent {
    None,
    /// Some drawings that were awaited have come.
    Drawings,
    Family,
}

pub struct Typeface {
    embedded: Face<'static>,
    family_name: Option<String>,
    family: Option<Face<'static>>,
    ordered: foldhash::HashMap<String, Lookup>,
    finder: Option<(Sender<FontRequest>, Receiver<FoundFont>)>,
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
            ordered: Default::default(),
            finder: None,
            wake,
            missing: None,
        }
    }

    /// The face that sets the size of a cell.
    pub fn main(&self) -> &Face<'static> {
        self.family.as_ref().unwrap_or(&self.embedded)
    }

    pub fn drawing(&mut self, text: &str) -> Lookup {
        let lone = text.parse::<char>().ok().filter(|_| !is_emoji(text));
        if let Some(outline) =
            [self.main(), &self.embedded].iter().find_map(|face| Outline::of(face, lone?))
        {
            return Lookup::Found(Drawing::Outline(outline).into());
        }
        if !self.ordered.contains_key(text) {
            let is_ordered = self.order(FontRequest::Text(text.into()));
            self.ordered
                .insert(text.into(), if is_ordered { Lookup::Awaited } else { Lookup::Missing });
        }
        self.ordered[text].clone()
    }

    /// Follows the setting, and takes what has been found.
    pub fn update(&mut self, family_name: &Option<String>) -> FontEvent {
        let mut wait = Duration::ZERO;
        let mut news = FontEvent::None;
        if *family_name != self.family_name {
            (self.family_name, self.family, news) = (family_name.clone(), None, FontEvent::Family);
            self.ordered.clear();
            if self.order(FontRequest::Family(family_name.clone())) && family_name.is_some() {
                wait = FAMILY_WAIT;
            }
        }
        while let Some(delivery) = self
            .finder
            .as_ref()
            .and_then(|(_, deliveries)| deliveries.recv_timeout(std::mem::take(&mut wait)).ok())
        {
            match delivery {
                FoundFont::Text(text, drawing) => {
                    self.ordered.entry(text).and_modify(|it| {
                        *it = drawing.map(Rc::new).map_or(Lookup::Missing, Lookup::Found)
                    });
                    news = news.max(FontEvent::Drawings);
                }
                FoundFont::Family(name, font) if Some(&name) == family_name.as_ref() => {
                    self.family =
                        font.and_then(|(data, index)| Face::parse(data.leak(), index).ok());
                    (self.missing, news) =
                        (self.family.is_none().then_some(name), FontEvent::Family);
                }
                FoundFont::Family(..) => {}
            }
        }
        news
    }

    fn order(&mut self, order: FontRequest) -> bool {
        let (orders, _) = self.finder.get_or_insert_with(|| {
            let (orders, inbox) = mpsc::channel();
            let (outbox, deliveries) = mpsc::channel();
            let wake = self.wake.clone();
            let find = move || finder::serve(&inbox, &outbox, &wake);
            std::thread::Builder::new().name("fonts".into()).spawn(find).ok();
            (orders, deliveries)
        });
        orders.send(order).is_ok()
    }
}
