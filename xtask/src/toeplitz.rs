//! The tables of Chen's talk on the Toeplitz record, with ours.

use crate::measure::{self, Bench, count, figure, seconds};
use crate::{Result, page, plot, problems};

/// From 10x10 on: probes, seconds, and for the last variable `s` and the seconds in the box, in
/// interpolation, evaluation, lifting and solving. With the fast solver; from 15x15 on, the later runs.
#[rustfmt::skip]
const PUBLISHED: [(u64, f64, u64, [f64; 5]); 10] = [
    (109_139, 6.299, 522, [0.195, 0.024, 0.061, 0.578, 0.330]),
    (267_465, 14.679, 814, [0.394, 0.033, 0.099, 0.992, 0.453]),
    (894_358, 43.927, 3174, [1.031, 0.149, 0.634, 3.455, 1.243]),
    (2_180_399, 106.838, 5223, [2.046, 0.254, 1.269, 6.234, 1.773]),
    (6_981_462, 403.089, 19_960, [9.152, 0.981, 14.709, 24.352, 10.594]),
    (17_178_578, 623.538, 34_081, [61.493, 0.421, 14.656, 9.444, 23.860]),
    (53_419_850, 3321.708, 127_690, [33.768, 1.494, 227.538, 71.401, 214.490]),
    (131_362_184, 8940.541, 222_842, [66.888, 6.558, 552.584, 106.447, 649.404]),
    (399_884_433, 68_962.758, 821_851, [293.162, 13.275, 9396.908, 437.056, 8156.583]),
    (0, 347_216.840, 1_457_184, [557.319, 25.094, 23_078.060, 1923.675, 50_105.981]),
];

/// These matrices are the measure of lifting, so they must not be split into their hidden blocks.
const WHOLE: &str = "--no-hidden-blocks";

#[derive(clap::Args)]
pub struct Settings {
    #[arg(long, default_value_t = 8)]
    from: usize,
    #[arg(long, default_value_t = 16)]
    to: usize,
    #[arg(long, default_value = "auto", value_parser = ["auto", "paper"])]
    method: String,
    #[arg(long, default_value = "auto", value_parser = ["auto", "quadratic", "fast"])]
    solver: String,
    #[command(flatten)]
    bench: Bench,
}

pub fn run(Settings { from, to, method, solver, bench }: &Settings) -> Result {
    let (usual, mut peer_finishes) = (method == "auto" && solver == "auto", true);
    for n in (*from..=*to).filter(|n| bench.wants(&format!("toeplitz-{n}"))) {
        let ((input, shape), published) =
            (problems::matrix(&format!("toeplitz-{n}"))?, n.checked_sub(10).and_then(|i| PUBLISHED.get(i)));
        let ours = measure::unchecked(&input, &["--method", method, "--solver", solver, WHOLE])?;
        let shape = if shape.is_empty() { ours.shape() } else { shape };
        measure::check(&format!("toeplitz-{n}"), ours.shape(), &shape)?;
        let (probes, time) = published
            .map(|&(probes, time, ..)| (if probes > 0 { count(probes) } else { String::new() }, seconds(time)))
            .unwrap_or_default();
        let (name, terms) = (
            if usual { n.to_string() } else { format!("{n}, {method}, {solver}") },
            shape.iter().map(|&(terms, _)| terms as u64),
        );
        if usual {
            // FLINT's time grows more than tenfold with each size.
            let peer =
                if peer_finishes && n < 14 { bench.peer("flint", &[input], ours.seconds)? } else { Default::default() };
            peer_finishes = !peer[0].starts_with("over");
            let per_term = format!("{} µs", figure(1e6 * ours.seconds / terms.clone().sum::<u64>() as f64));
            let own = [
                name.clone(),
                Vec::from_iter(terms.map(count)).join(" + "),
                ours.probes(),
                seconds(ours.seconds),
                ours.megabytes(),
                per_term,
            ];
            page::write("toeplitz", own.into_iter().chain(peer).chain([probes, time]))?;
        } else {
            page::write("toeplitz-variants", [name.clone(), ours.probes(), seconds(ours.seconds), probes, time])?;
        }
        if let Some((&(.., s, phases), last)) =
            published.zip(ours.stats["steps"].as_array().and_then(|steps| steps.last()))
        {
            let own = ["probing", "interpolation", "evaluation", "lifting", "solving"]
                .map(|phase| last["phases"][phase].as_f64().unwrap_or(0.0));
            let sizes = format!("{} ({})", count(last["largest_system"].as_u64().unwrap_or(0)), count(s));
            page::write(
                "toeplitz-last",
                [name, sizes]
                    .into_iter()
                    .chain(own.iter().zip(phases).map(|(own, theirs)| format!("{own:.3} ({})", figure(theirs)))),
            )?;
        }
    }
    for name in ["toeplitz-14", "scrambled-14", "toeplitz-16", "scrambled-16", "cyclic-13", "cyclic-15"] {
        if usual && bench.wants(name) && (*from..=*to).contains(&name[name.len() - 2..].parse()?) {
            let (input, shape) = problems::matrix(name)?;
            let [one, two] = ["1", "2"].map(|threads| measure::process(&input, &["--threads", threads, WHOLE], &shape));
            let (one, two) = (one?.seconds, two?);
            page::write(
                "threads",
                [
                    name.into(),
                    two.probes(),
                    seconds(two.seconds),
                    two.megabytes(),
                    seconds(one),
                    format!("{:.2}", one / two.seconds),
                ],
            )?;
        }
    }
    plot::run()
}
