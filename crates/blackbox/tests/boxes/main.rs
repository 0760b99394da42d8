//! Every shortcut of every box, against plain values at single points.

mod common;
mod expansion;
mod large;
mod shortcuts;
