//! Factors `x^3 + y^3 + z^3 - 3xyz`, given only as a closure: `cargo run --example closure`.

fn main() -> Result<(), cmshl::Error> {
    let source = cmshl::from_fn(3, |f, x| {
        let cubes = x.iter().fold(zp::Elem::ZERO, |sum, &x| f.add(sum, f.pow(x, 3)));
        Some(f.sub(cubes, x.iter().fold(f.from_u64(3), |product, &x| f.mul(product, x))))
    });
    for factor in cmshl::factor(&source, &cmshl::Options::default())?.factors {
        println!("({})^{}", factor.polynomial, factor.multiplicity);
    }
    Ok(())
}
