//! Scrolling by less than a notch, as XInput 2.1 reports it.
//!
//! Each axis of the pointer has a position that goes up as it scrolls. The server also sends a button for
//! each whole notch, at the same instant, and that must not scroll again.

use super::connection::XConnection;
use crate::base::Result;
use x11rb::connection::RequestConnection;
use x11rb::protocol::xinput::{
    self, ConnectionExt, Device, DeviceClass, EventMask, Fp3232, MotionEvent, ScrollType,
    XIEventMask,
};
use x11rb::protocol::xproto::{Timestamp, Window};

#[derive(Default)]
pub struct Touchpad {
    axes: Vec<ScrollAxis>,
    scrolled_at: Option<Timestamp>,
}

struct ScrollAxis {
    device: u16,
    number: usize,
    is_level: bool,
    notch: f64,
    position: Option<f64>,
}

fn value(it: Fp3232) -> f64 {
    f64::from(it.integral) + f64::from(it.frac) / 2f64.powi(32)
}

impl Touchpad {
    /// If the server can, it then sends its own kind of motion events in the place of the core's.
    pub fn listen(&mut self, link: &XConnection, window: Window) -> Result {
        let x = &link.connection;
        if x.extension_information(xinput::X11_EXTENSION_NAME)?.is_none() {
            return Ok(());
        }
        let version = x.xinput_xi_query_version(2, 1)?;
        let devices = x.xinput_xi_query_device(Device::ALL_MASTER)?;
        if version.reply().is_ok_and(|it| (it.major_version, it.minor_version) >= (2, 1)) {
            let mask = vec![XIEventMask::MOTION | XIEventMask::DEVICE_CHANGED];
            x.xinput_xi_select_events(
                window,
                &[EventMask { deviceid: Device::ALL_MASTER.into(), mask }],
            )?;
            devices.reply()?.infos.iter().for_each(|it| self.describe(it.deviceid, &it.classes));
            self.forget_positions();
        }
        Ok(())
    }

    /// A pointer takes on the axes of whichever device has moved it last.
    pub fn describe(&mut self, device: u16, classes: &[DeviceClass]) {
        self.axes.retain(|axis| axis.device != device);
        for scroll in classes
            .iter()
            .filter_map(|it| it.data.as_scroll())
            .filter(|it| value(it.increment) != 0.0)
        {
            let is_level = scroll.scroll_type == ScrollType::HORIZONTAL;
            let notch = value(scroll.increment);
            self.axes.push(ScrollAxis {
                device,
                number: scroll.number.into(),
                is_level,
                notch,
                position: None,
            });
        }
    }

    /// The axes go on moving while the pointer is in another window.
    pub fn forget_positions(&mut self) {
        self.axes.iter_mut().for_each(|axis| axis.position = None);
    }

    /// How many notches to the right and down a motion scrolls, if it does.
    pub fn scrolling(&mut self, motion: &MotionEvent) -> Option<(f32, f32)> {
        let has = |&number: &usize| motion.valuator_mask[number / 32] >> (number % 32) & 1 == 1;
        let mut notches = None;
        for (number, &position) in
            (0..32 * motion.valuator_mask.len()).filter(has).zip(&motion.axisvalues)
        {
            if let Some(axis) =
                self.axes.iter_mut().find(|it| (it.device, it.number) == (motion.deviceid, number))
                && let Some(before) = axis
                    .position
                    .replace(value(position))
                    .filter(|&before| before != value(position))
            {
                let (right, down) = notches.get_or_insert((0.0, 0.0));
                *if axis.is_level { right } else { down } +=
                    ((value(position) - before) / axis.notch) as f32;
                self.scrolled_at = Some(motion.time);
            }
        }
        notches
    }

    /// Whether a wheel's button only repeats what a motion has told.
    pub fn has_scrolled_at(&self, time: Timestamp) -> bool {
        self.scrolled_at == Some(time)
    }
}

#[cfg(test)]
#[test]
fn an_axis_scrolls_by_its_change_and_silences_the_button_of_that_instant() {
    let whole = |integral| Fp3232 { integral, frac: 0 };
    let scroll = xinput::DeviceClassDataScroll {
        number: 3,
        scroll_type: ScrollType::VERTICAL,
        flags: Default::default(),
        increment: whole(120),
    };
    let mut touchpad = Touchpad::default();
    touchpad.describe(
        2,
        &[DeviceClass { len: 6, sourceid: 9, data: xinput::DeviceClassData::Scroll(scroll) }],
    );
    let motion = |time, position| MotionEvent {
        deviceid: 2,
        time,
        valuator_mask: vec![0b1001],
        axisvalues: vec![whole(7), whole(position)],
        ..Default::default()
    };
    assert_eq!((touchpad.scrolling(&motion(1, 6000)), touchpad.has_scrolled_at(1)), (None, false));
    assert_eq!(
        (touchpad.scrolling(&motion(2, 5970)), touchpad.has_scrolled_at(2)),
        (Some((0.0, -0.25)), true)
    );
    touchpad.forget_positions();
    assert_eq!(touchpad.scrolling(&motion(3, 9000)), None);
}
