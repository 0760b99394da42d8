//! All the approaches on the same problems.

use crate::measure::{Bench, Shape, check, count, seconds, shape_of, timed};
use crate::problems::{self, monic, product};
use crate::{Result, page};
use blackbox::BlackBox;
use cmshl::{Method, Options};

fn with(method: Method) -> Options<'static> {
    let mut options = Options::default();
    options.method = method;
    options
}

/// One cell: the time and the probes of an approach.
fn cell(name: &str, expected: &Shape, approach: &dyn Fn() -> Result<(Shape, u64)>) -> Result<String> {
    let (time, (found, probes)) = timed(approach)?;
    check(name, found, expected)?;
    Ok(if probes > 0 { format!("{} ({})", seconds(time), count(probes)) } else { seconds(time) })
}

pub fn run(bench: &Bench) -> Result {
    for name in ["toeplitz-6", "toeplitz-8", "cyclic-8", "sparse-4-5-20", "sparse-5-4-30"]
        .into_iter()
        .filter(|name| bench.wants(name))
    {
        let (source, expected): (Box<dyn BlackBox>, Shape) = if name.starts_with("sparse") {
            let factors = problems::sparse(name)?;
            (Box::new(product(&factors)), factors.iter().map(|f| (f.len(), 1)).collect())
        } else {
            let (path, shape) = problems::matrix(name)?;
            (problems::read(&path)?, shape)
        };
        let (options, values) =
            (Options::default(), cmshl::from_fn(source.variables(), |field, point| source.evaluate(field, point)));
        let expanded = cmshl::interpolate(&source, &options)?.polynomial;
        let directly = |source: &dyn BlackBox, method, counted: bool| {
            let answer = cmshl::factor(source, &with(method))?;
            Ok((shape_of(&answer), if counted { answer.report.probes } else { 0 }))
        };
        let expand_first = || {
            let expansion = cmshl::interpolate(&values, &with(Method::Paper))?;
            Ok((shape_of(&cmshl::factor(&expansion.polynomial, &options)?), expansion.report.probes))
        };
        let factor_boxes = || {
            let boxes = cmshl::factor_boxes(&values, &options)?;
            let factors = boxes
                .factors()
                .iter()
                .map(|f| Ok((cmshl::interpolate(f, &with(Method::Paper))?.polynomial.len(), f.multiplicity())));
            Ok((factors.collect::<Result<_>>()?, boxes.probes()))
        };
        let approaches: [&dyn Fn() -> Result<(Shape, u64)>; 6] = [
            &|| directly(&values, Method::Auto, true),
            &|| directly(&values, Method::Paper, true),
            &factor_boxes,
            &expand_first,
            &|| directly(&expanded, Method::Mtshl, false),
            &|| directly(&expanded, Method::Wang, false),
        ];
        let cells =
            approaches.into_iter().map(|approach| cell(name, &expected, approach)).collect::<Result<Vec<_>>>()?;
        page::write("methods", [name.into()].into_iter().chain(cells))?;
    }
    for variables in (3..=10).filter(|_| bench.wants("growth")) {
        let rng = &mut problems::rng();
        let a = product(&[(); 2].map(|()| monic(rng, variables, 4, 20)));
        let time =
            |method| cell("growth", &vec![(20, 1); 2], &|| Ok((shape_of(&cmshl::factor(&a, &with(method))?), 0)));
        page::write("growth", [variables.to_string(), time(Method::Wang)?, time(Method::Mtshl)?, time(Method::Auto)?])?;
    }
    Ok(())
}
