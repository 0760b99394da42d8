//! The progress bar.

use crate::{failure, stats, threads};
use cmshl::{Forecast, Progress, Stage};
use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressStyle};
use std::time::Duration;

/// The clock goes on between two reports of progress.
const TICK: Duration = Duration::from_millis(500);
const STEPS: u64 = 1000;

/// To the two digits that an estimate may deserve.
pub fn describe(&Forecast { terms, bytes, seconds, .. }: &Forecast) -> String {
    let rounded = |n: u64| HumanCount(n - n % 10u64.pow(n.max(10).ilog10() - 1));
    let time = HumanDuration(Duration::from_secs_f64(seconds.min(1e12)));
    format!("{} terms, {} MB and {time:#} more", rounded(terms), rounded((bytes >> 20).max(1)))
}

pub struct Bar(ProgressBar);

impl Bar {
    pub fn show() -> Self {
        let style =
            ProgressStyle::with_template("{elapsed:>3} {prefix} [{bar:14}] {wide_msg}").expect("a valid template");
        let bar = ProgressBar::new(STEPS).with_style(style.progress_chars("=> "));
        let (ticking, cleared) = (bar.clone(), bar.clone());
        // A clock that stands still is no reason to give up the run.
        let _ = threads::detach(move || {
            while !ticking.is_finished() {
                ticking.tick();
                std::thread::sleep(TICK);
            }
        });
        failure::on_exit(move || cleared.finish_and_clear());
        Self(bar)
    }

    /// `in_step` is the time since the present step began.
    pub fn draw(&self, progress: &Progress, names: &[String], in_step: Duration) {
        let Progress {
            variables: (lifted, variables), pieces: (done, pieces), images: (taken, images), fraction, ..
        } = *progress;
        let piece = if pieces > 1 { format!("piece {}/{pieces} ", done + 1) } else { String::new() };
        let (work, unit) = match (progress.stage, progress.variable) {
            (_, Some(v)) => (format!("{} ({}/{variables})", stats::name(names, v), lifted + 1), "image"),
            (Stage::Interpolating, _) => ("interpolating".into(), "value"),
            (Stage::Expanding, _) => ("expanding".into(), ""),
            (Stage::Checking, _) => ("checking".into(), ""),
            _ => ("first image".into(), ""),
        };
        let mut message = format!("{} terms", HumanCount(progress.terms as u64));
        if taken > 0 && fraction > 0.0 {
            let left = HumanDuration(in_step.mul_f64((1.0 - fraction) / fraction.max(1e-3)));
            message += &format!(", {unit} {taken}/{images}, {left:#} left");
        }
        message.extend(progress.forecast.map(|forecast| format!("; heading for {}", describe(&forecast))));
        self.0.set_prefix(piece + &work);
        self.0.set_message(message);
        self.0.set_position((STEPS as f64 * fraction) as u64);
    }

    pub fn clear(&self) {
        self.0.finish_and_clear();
    }
}
