//! Interrupts, and the lock on a checkpoint.

use crate::gate::{self, Gated, TERMS, eventually};
use crate::*;
use rustix::process::Signal;
use std::os::unix::fs::MetadataExt;

fn after_first_save(folder: &Path) -> Gated {
    Gated::start(folder, &gate::command("--checkpoint saved --stats --seed 5", "saved/checkpoint"))
}

fn assert_program_ends(folder: &Path) {
    let status = format!("/proc/{}/status", std::fs::read_to_string(folder.join("waiting")).unwrap());
    assert!(eventually(|| std::fs::read_to_string(&status).map_or(true, |text| text.contains("zombie"))));
}

#[test]
fn each_signal_saves_and_prints_the_stats_even_if_it_is_doubled() {
    let (hangup, term, int) = (Signal::HUP, Signal::TERM, Signal::INT);
    // Two signals of one kind may arrive as one, and two of different kinds cannot.
    for signals in [&[hangup][..], &[term, term], &[term, int, hangup]] {
        let folder = scratch("signals-save");
        let run = after_first_save(&folder);
        let before = std::fs::File::open(folder.join("saved/checkpoint")).unwrap();
        signals.iter().for_each(|&signal| run.signal(signal));
        let output = run.go_on_slowly();
        assert_fails(&output, 130, "seed 5\ninterrupted: the progress is saved");
        assert_eq!(before.metadata().unwrap().nlink(), 0, "the checkpoint is a new one");
        assert_program_ends(&folder);
        assert_eq!(terms(&parse(&shell(&folder, &gate::command("--checkpoint saved", "")))), TERMS);
    }
}

#[test]
fn a_run_with_no_checkpoint_stops_and_prints_its_stats() {
    for options in ["--stats --seed 5", "--stats --seed 5 --method paper"] {
        // A machine that stalls for the whole grace ends the run from outside, with only the totals.
        let has_table = (0..5).any(|_| {
            let run = Gated::start(&scratch("signals-stats"), &gate::command(options, ""));
            run.signal(Signal::INT);
            let output = run.go_on_slowly();
            assert_fails(&output, 130, "interrupted: no result was written");
            String::from_utf8(output.stderr).unwrap().contains("seed 5")
        });
        assert!(has_table, "{options}");
    }
}

#[test]
fn a_hangup_ends_a_program_that_never_answers() {
    let folder = scratch("signals-hung");
    let run = Gated::start(&folder, &gate::command("--stats", ""));
    run.signal(Signal::HUP);
    assert_fails(&run.wait(), 130, " probes, ");
    assert_program_ends(&folder);
}

#[test]
fn a_user_who_insists_leaves_the_last_checkpoint() {
    let folder = scratch("signals-insist");
    let mut run = after_first_save(&folder);
    assert!(eventually(|| {
        run.signal(Signal::INT);
        run.has_ended()
    }));
    assert_fails(&run.wait(), 130, "the last checkpoint stands");
    assert_eq!(folder.join("saved").read_dir().unwrap().count(), 2, "the checkpoint and the journal");
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let run = Gated::start(&scratch("signals-ignored"), &format!("trap '' HUP INT TERM; {}", gate::command("", "")));
    [Signal::HUP, Signal::INT, Signal::TERM].into_iter().for_each(|signal| run.signal(signal));
    assert_eq!(terms(&parse(&run.go_on())), TERMS);
}

#[test]
fn a_checkpoint_folder_serves_one_run_at_a_time() {
    let folder = scratch("signals-lock");
    let (run, partial) = (after_first_save(&folder), folder.join("saved/.checkpoint.1.partial"));
    std::fs::write(&partial, "").unwrap();
    assert_fails(&shell(&folder, "\"$0\" factor -e x --checkpoint saved"), 1, "another run is using");
    assert!(partial.exists());

    // The lock goes with the process, although its program lives on.
    run.signal(Signal::KILL);
    assert_eq!(run.wait().status.code(), None);
    let script = format!(": > go; {}", gate::command("--checkpoint saved", ""));
    assert_eq!(terms(&parse(&shell(&folder, &script))), TERMS);
    assert_eq!(folder.join("saved").read_dir().unwrap().count(), 0);
}
