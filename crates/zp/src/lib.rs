//! Montgomery arithmetic modulo primes below 2^63.
