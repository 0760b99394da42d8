//! Operations on boxes, against determinants and known factors.

use crate::parse::poly;
use crate::{expand, opaque, options, powers, random_terms};
use cmshl::{BigInt, BlackBox, Determinant, Expr, Matrix, Method, NumberField, Operand, Radical};
use poly::{Int, Integers, Sparse};

fn sylvester(f: &Sparse<Int>, g: &Sparse<Int>, x: usize) -> Determinant {
    let (m, n) = (f.degree(x) as usize, g.degree(x) as usize);
    let rows = (0..n).map(|shift| (f, m, shift)).chain((0..m).map(|shift| (g, n, shift))).enumerate();
    let entries = rows.flat_map(|(row, (h, degree, shift))| {
        (0..=degree).map(move |k| (row, shift + k, Expr::Polynomial(h.coefficient_of(x, (degree - k) as u32))))
    });
    Determinant::new(f.variables(), Matrix { size: m + n, entries: entries.collect() }).unwrap()
}

#[test]
fn a_resultant_of_any_boxes_is_sylvesters_determinant() {
    for seed in 0..8 {
        let options = &options(seed, Method::Auto);
        let (f, g) = (random_terms(seed, 3, 2, 5).mul(&poly(3, "x1*x2 - x3"), &Integers), random_terms(!seed, 3, 3, 6));
        let expected = cmshl::factor(&sylvester(&f, &g, 0), options).unwrap();
        let hidden = (opaque(&f), opaque(&g));
        for (f, g) in [(f.clone().into(), g.clone().into()), (Operand::new(&hidden.0), Operand::new(&hidden.1))] {
            let found = cmshl::factor(&Operand::resultant(&f, &g, 0, options).unwrap(), options).unwrap();
            assert_eq!((&found.content, &found.factors), (&expected.content, &expected.factors), "seed {seed}");
        }
    }
}

#[test]
fn a_gcd_lifts_only_the_common_factors() {
    let (common, options) = (poly(6, "x1*x2 + x3*x4 + x5*x6 + 1"), &options(1, Method::Auto));
    let [f, g] = [1, 2]
        .map(|seed| expand(seed as i64, &vec![(common.clone(), seed as i64 + 1), (random_terms(seed, 6, 4, 1500), 1)]));
    let hidden = (opaque(&f), opaque(&g));
    let found = cmshl::gcd(&[Operand::new(&hidden.0), Operand::new(&hidden.1)], options).unwrap();
    assert_eq!((found.content.to_string(), powers(&found)), ("1".into(), vec![(common, 2)]));
    // One cofactor alone would take three for each of its terms.
    assert!(found.report.probes < 3 * 1500, "{} probes", found.report.probes);
}

#[test]
fn a_list_finds_a_shared_factor_once() {
    let (shared, options) = (random_terms(1, 5, 4, 400), &options(1, Method::Auto));
    let entries = Vec::from_iter((1..=6).map(|k| shared.mul(&poly(5, &format!("x1*x2 + {k}*x3 + 1")), &Integers)));
    let hidden = Vec::from_iter(entries.iter().map(|f| opaque(f)));
    let all = cmshl::factor_all(&Vec::from_iter(hidden.iter().map(|f| f as &dyn BlackBox)), options).unwrap();
    for (entry, found) in entries.iter().zip(&all.entries) {
        assert_eq!((found.factors.len(), &expand(1, &powers(found))), (2, entry));
    }
    let alone = cmshl::factor(&hidden[0], options).unwrap().report.probes;
    assert!(all.report.probes < 3 * alone, "{} probes, and {alone} for one", all.report.probes);
}

#[test]
fn elimination_gives_herons_formula() {
    // The corner (x1, x2) over the base x3, the other sides x4 and x5, and the area x6.
    let equations = ["x1^2 + x2^2 - x4^2", "x1^2 - 2*x1*x3 + x3^2 + x2^2 - x5^2", "x2*x3 - 2*x6"];
    let (equations, options) = (equations.map(|f| poly(6, f).into()), &options(1, Method::Auto));
    let found = cmshl::eliminate(&equations, &[0, 1], options).unwrap();
    let heron = poly(6, "x3^4 - 2*x3^2*x4^2 - 2*x3^2*x5^2 + x4^4 - 2*x4^2*x5^2 + x5^4 + 16*x6^2");
    assert!(found.nonzero.is_empty());
    assert!(powers(&cmshl::factor(&found.multiple, options).unwrap()).contains(&(heron, 1)));
}

#[test]
fn elimination_names_the_solutions_that_it_may_miss() {
    // All three vanish at x1 = x2 = 0, and elsewhere say that x1 = x3, x2 = x4 and x1 = x2.
    let equations = ["x1^2 - x1*x3", "x2^2 - x2*x4", "x1^2*x2 - x1*x2^2"].map(|f| poly(4, f).into());
    let options = &options(1, Method::Auto);
    let found = cmshl::eliminate(&equations, &[0, 1], options).unwrap();
    assert!(!found.nonzero.is_empty() && found.nonzero.iter().all(|f| f.degree(2) + f.degree(3) == 0));
    assert!(powers(&cmshl::factor(&found.multiple, options).unwrap()).iter().any(|(f, _)| *f == poly(4, "x3 - x4")));
}

#[test]
fn factors_over_a_field_come_back_from_any_box() {
    // The last two variables are the square roots of 2 and 3.
    let radicals = [2, 3].map(|n| Radical::new(BigInt::from(n).into(), 2));
    let field = NumberField::new(&radicals, &Default::default()).unwrap();
    for seed in 0..6 {
        let normal = |f: &Sparse<Int>| field.tower().normalise(&field.tower().reduce(f).1).1;
        let [f, g] = [seed, !seed].map(|seed| normal(&random_terms(seed, 5, 2, 12)));
        let conjugates = ["x1*x2 + x3*x4", "x1*x2 - x3*x4"].map(|f| (poly(5, f), 1));
        let expected = [vec![(f, 1 + seed as i64 % 2), (g, 1)], conjugates.into()].concat();
        let mut options = options(seed, if seed % 3 == 0 { Method::Paper } else { Method::Auto });
        options.field = Some(&field);
        let product = expand(1, &expected);
        for source in [&product as &dyn BlackBox, &opaque(&product)] {
            let found = powers(&cmshl::factor(source, &options).unwrap());
            assert!(found.len() == 4 && expected.iter().all(|power| found.contains(power)), "seed {seed}");
        }
    }
}
