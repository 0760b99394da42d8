//! Every entry point can be cancelled, through either method of the observer.

use crate::parse::poly;
use crate::{bezout, opaque, options, toeplitz};
use cmshl::{BlackBox, Checkpoint, Error, Method, Observer, Options, Progress, Report, Selection};
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Calls each entry point on a box that would keep it busy for hours.
fn for_each_endless_run(mut check: impl FnMut(&str, &dyn Fn(&Options) -> Option<Error>)) {
    let (even, irreducible, mut selection) = (toeplitz(40), bezout(24), Selection::default());
    selection.max_degree = Some(99);
    let dense = cmshl::from_fn(3, |f, x| Some(f.add(f.pow(f.add(f.add(x[0], x[1]), x[2]), 3000), x[0])));
    let univariate = poly(1, "x1^9973 + 5*x1^4000 + 3*x1^77 + 2*x1 + 1");
    check("lifting", &|options| cmshl::factor(&even, options).err());
    check("interpolation", &|options| cmshl::factor(&irreducible, options).err());
    check("Z[x]", &|options| cmshl::factor(&univariate, options).err());
    check("first image", &|options| cmshl::factor(&dense, options).err());
    check("shape", &|options| cmshl::shape(&dense, options).err());
    check("select", &|options| cmshl::select(&even, &selection, options).err());
    check("expand", &|options| cmshl::expand(&even, options).err());
    check("interpolate", &|options| cmshl::interpolate(&opaque(&even), options).err());
}

#[test]
fn a_closure_is_asked_within_every_phase() {
    for_each_endless_run(|name, run| {
        let (started, thread) = (std::time::Instant::now(), std::thread::current().id());
        let observer = |_: &Progress| {
            assert_eq!(std::thread::current().id(), thread);
            if started.elapsed().as_millis() > 100 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let mut options = options(1, Method::Auto);
        options.observer = Some(&observer);
        assert_eq!(run(&options), Some(Error::Cancelled), "{name}");
    });
}

/// Cancels after so many questions, and keeps what it was last shown.
#[derive(Default)]
struct Countdown {
    left: AtomicU64,
    saved: Mutex<Option<Checkpoint>>,
    reports: Mutex<Vec<Report>>,
}

impl Observer for Countdown {
    fn observe(&self, progress: &Progress) -> ControlFlow<()> {
        if self.left.load(Relaxed) == 0 {
            *self.saved.lock().unwrap() = Some(progress.checkpoint());
        }
        ControlFlow::Continue(())
    }
    fn cancelled(&self) -> bool {
        self.left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_err()
    }
    fn stopped(&self, report: &Report) {
        self.reports.lock().unwrap().push(report.clone());
    }
}

#[test]
fn a_cancelled_run_shows_its_last_state_and_its_books() {
    for_each_endless_run(|name, run| {
        let (observer, mut options) = (Countdown { left: 20.into(), ..Countdown::default() }, options(1, Method::Auto));
        options.observer = Some(&observer);
        assert_eq!(run(&options), Some(Error::Cancelled), "{name}");
        assert!(observer.saved.lock().unwrap().is_some() && observer.reports.lock().unwrap().len() == 1, "{name}");
    });
}

#[test]
fn a_run_that_is_cancelled_again_and_again_still_ends() {
    for source in [&toeplitz(10) as &dyn BlackBox, &opaque(&bezout(7))] {
        let expected = cmshl::factor(source, &options(1, Method::Auto)).unwrap();
        let (mut saved, mut stops) = (None, 0);
        let answer = loop {
            let (observer, mut options) =
                (Countdown { left: (60 + 20 * stops).into(), ..Countdown::default() }, options(1, Method::Auto));
            options.observer = Some(&observer);
            options.resume = saved.as_ref();
            match cmshl::factor(source, &options) {
                Ok(answer) => break answer,
                Err(error) => assert_eq!(error, Error::Cancelled),
            }
            (saved, stops) = (observer.saved.into_inner().unwrap(), stops + 1);
        };
        assert!(answer.factors == expected.factors && (1..60).contains(&stops), "{stops} stops");
    }
}
