//! Divisibility.

/// The greatest common divisor, which is not negative.
pub fn gcd(a: i128, b: i128) -> i128 {
    let (mut a, mut b) = (a.abs(), b.abs());
    while b > 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { a }
}

/// The number whose product with `value` is 1 modulo `modulus`, which is positive and coprime with it.
pub fn inverse(value: i128, modulus: i128) -> i128 {
    let (mut previous, mut current) = ((modulus, 0), (value.rem_euclid(modulus), 1));
    while current.0 != 0 {
        let quotient = previous.0 / current.0;
        (previous, current) = (current, (previous.0 - quotient * current.0, previous.1 - quotient * current.1));
    }
    previous.1.rem_euclid(modulus)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn divisors_and_inverses_match_their_definitions() {
        for (a, b) in (-30..=30).flat_map(|a| (1..=30).map(move |b| (a, b))) {
            let greatest = (1..=b).rfind(|divisor| a % divisor == 0 && b % divisor == 0).unwrap();
            assert_eq!([gcd(a, b), gcd(-b, a)], [greatest; 2]);
            assert!(greatest > 1 || (a * inverse(a, b) - 1) % b == 0);
        }
    }
}
