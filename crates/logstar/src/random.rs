//! Where every key and coin flip comes from: ChaCha12, seeded by the operating
//! system or by the caller.

pub(crate) use rand_chacha::rand_core::Rng;
use rand_chacha::rand_core::SeedableRng;

pub(crate) type Generator = rand_chacha::ChaCha12Rng;

/// The generator whose 256-bit key is `seed`, padded with zeros.
pub(crate) fn seeded(seed: u64) -> Generator {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    Generator::from_seed(key)
}

/// A generator keyed by the operating system. Panics if that has no randomness
/// to give, since no bound would hold without it.
pub(crate) fn fresh() -> Generator {
    let mut key = [0; 32];
    getrandom::fill(&mut key).expect("the operating system gave no random bytes");
    Generator::from_seed(key)
}

/// Draws from this thread's generator, which spares the system call.
#[cfg(not(target_os = "none"))]
pub(crate) fn draw<T>(from: impl Fn(&mut Generator) -> T) -> T {
    use std::cell::RefCell;
    thread_local!(static GENERATOR: RefCell<Generator> = RefCell::new(fresh()));
    GENERATOR
        .try_with(|generator| from(&mut generator.borrow_mut()))
        .unwrap_or_else(|_thread_is_ending| from(&mut fresh()))
}

/// There are no threads to keep a generator in.
#[cfg(target_os = "none")]
pub(crate) fn draw<T>(from: impl Fn(&mut Generator) -> T) -> T {
    from(&mut fresh())
}

pub(crate) fn next_u128(generator: &mut Generator) -> u128 {
    u128::from(generator.next_u64()) | u128::from(generator.next_u64()) << 64
}

/// A number in `0..bound`, exactly uniform. `bound` is not 0.
pub(crate) fn below(generator: &mut Generator, bound: u64) -> u64 {
    below_u128(generator, bound.into()) as u64
}

pub(crate) fn below_u128(generator: &mut Generator, bound: u128) -> u128 {
    let mask = u128::MAX.checked_shr((bound - 1).leading_zeros()).unwrap_or(0);
    loop {
        let bits = if mask >> 64 == 0 { generator.next_u64().into() } else { next_u128(generator) };
        if bits & mask < bound {
            return bits & mask;
        }
    }
}

/// A generator of its own, keyed from this thread's.
pub(crate) fn fork() -> Generator {
    draw(Generator::from_rng)
}
