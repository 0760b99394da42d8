//! A user of the first release, frozen: it has to compile and pass, unchanged, against every later one.
//!
//! There is a module for each library crate. Closed structs are built and taken apart with all their fields, closed
//! enums are matched with no wildcard, and traits are implemented with only the methods that were released.

mod support;
mod use_bhl;
mod use_blackbox;
mod use_cmshl;
mod use_mtshl;
mod use_poly;
mod use_syntax;
mod use_vandermonde;
mod use_zfactor;
mod use_zp;

fn main() {
    use_zp::check();
    use_poly::check();
    use_bhl::check();
    use_vandermonde::check();
    use_zfactor::check();
    use_blackbox::check();
    use_mtshl::check();
    use_cmshl::check();
    use_syntax::check();
    println!("the API of release 1 holds");
}
