//! The least that any X program could do: show a pattern, and answer a key with a rectangle.

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ConnectionExt, CreateGCAux, CreateWindowAux, EventMask, GX, Rectangle, WindowClass,
};

pub const ARGUMENT: &str = "be-the-floor";

pub fn run() {
    let (x, _) = x11rb::connect(None).unwrap();
    let root = x.setup().roots[0].root;
    let window = x.generate_id().unwrap();
    let context = x.generate_id().unwrap();
    let attributes = CreateWindowAux::new()
        .background_pixel(0)
        .event_mask(EventMask::EXPOSURE | EventMask::KEY_PRESS);
    x.create_window(0, window, root, 0, 0, 900, 700, 0, WindowClass::INPUT_OUTPUT, 0, &attributes)
        .unwrap();
    x.create_gc(context, window, &CreateGCAux::new().function(GX::XOR).foreground(0xff_ffff))
        .unwrap();
    x.map_window(window).unwrap();
    while let Ok(event) = x.flush().and_then(|()| x.wait_for_event()) {
        let shapes: Vec<Rectangle> = match event {
            Event::Expose(_) => (0..100)
                .map(|bar| Rectangle { x: bar * 9, y: 200, width: 2, height: 300 })
                .collect(),
            Event::KeyPress(_) => vec![Rectangle { x: 50, y: 100, width: 9, height: 20 }],
            _ => continue,
        };
        x.poly_fill_rectangle(window, context, &shapes).unwrap();
    }
}
