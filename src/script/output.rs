//! Standard output, for a reader that may hang up.

use std::io::{self, ErrorKind, Write};

/// Unbuffered. Once the reader has gone, it swallows what it is given.
#[derive(Default)]
pub struct Output {
    pub is_closed: bool,
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match rustix::io::write(io::stdout(), bytes).map_err(io::Error::from) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => {
                self.is_closed = true;
                Ok(bytes.len())
            }
            outcome => outcome,
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
