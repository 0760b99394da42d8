//! Handing over the result, so that it is never lost.

mod destination;
mod links;
mod spare;

pub use destination::Destination;

use crate::args::Format;
use crate::durable::{Content, Unreplaced};
use crate::failure::{self, Failure};
use crate::render::Rendering;
use std::io::ErrorKind;
use std::path::Path;

/// On a terminal, a result with more terms than this is summarised.
const TERMINAL_TERMS: usize = 10_000;

/// Whether all of the result has reached the destination.
pub enum Delivered {
    Whole,
    /// A summary, or as much as a pipe's reader wanted.
    Part,
}

pub struct Delivery<'a> {
    pub destination: &'a Destination,
    pub format: Format,
    /// Whether a long result is summarised.
    pub on_terminal: bool,
    /// Whether the result has to be on the disk, because a checkpoint is about to go.
    pub synced: bool,
}

impl Delivery<'_> {
    pub fn deliver(&self, rendering: &Rendering) -> Result<Delivered, Failure> {
        let (whole, terms): (Content, _) = (&|out| rendering.write(out, self.format), rendering.terms());
        // A user at a terminal may only have wanted a look, so the working folder is the second choice. If no folder
        // takes the result, the terminal gets all of it.
        if self.on_terminal
            && terms > TERMINAL_TERMS
            && let Some(kept) = spare::write(&[&std::env::temp_dir(), Path::new(".")], whole)
        {
            let shown = print(self.destination, &|out| rendering.summary(out));
            failure::note(&format!("note: {terms} terms are not shown on a terminal; {}", kept_in(&kept)));
            failure::note("hint: add -o FILE, or pipe the output");
            return shown.map(|()| Delivered::Part);
        }
        let (error, kept) = match self.destination.write(whole, self.synced) {
            Ok(()) => return Ok(Delivered::Whole),
            Err(Unreplaced::Unwritten(error)) if error.kind() == ErrorKind::BrokenPipe => return Ok(Delivered::Part),
            Err(Unreplaced::Unmoved { error, whole }) => (error, Some(spare::adopt(whole))),
            Err(Unreplaced::Unwritten(error) | Unreplaced::Unsynced(error)) => {
                (error, spare::write(&[Path::new("."), &std::env::temp_dir()], whole))
            }
        };
        let note =
            kept.map_or("neither the working nor the temporary folder can take the result".into(), |k| kept_in(&k));
        Err(self.destination.unwritable(&error).with_note(&note))
    }
}

fn kept_in(path: &Path) -> String {
    format!("the whole result is in {}", path.display())
}

/// Writes something that is cheap to make again. A reader that closes the pipe has all it wants.
pub fn print(destination: &Destination, content: Content) -> Result<(), Failure> {
    match destination.write(content, false).map_err(Unreplaced::abandon) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(destination.unwritable(&error)),
        _ => Ok(()),
    }
}
