//! The request to stop reading and answer with what there is.

use std::sync::atomic::{AtomicBool, Ordering};

/// The exit status that shells give to a command ended by Ctrl-C.
pub const EXIT_STATUS: u8 = 130;

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// Makes the first Ctrl-C end the input, and the second the program.
pub fn catch_ctrl_c() -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(|| {
        if REQUESTED.swap(true, Ordering::Relaxed) {
            std::process::exit(EXIT_STATUS.into());
        }
    })
}

pub fn request() {
    REQUESTED.store(true, Ordering::Relaxed);
}

pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
