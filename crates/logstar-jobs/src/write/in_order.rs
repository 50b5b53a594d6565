//! Work that all workers share, and whose results are used in order.

use logstar_read::Pool;
use logstar_read::message::Result;
use rayon::prelude::*;

/// Has `make` fill a buffer for each number below `count`, and gives `take` each in turn. While one
/// worker takes a round of `per_worker` buffers for each, the others make the next. The error is
/// that of the least number.
pub(super) fn in_order<B: Default + Send>(
    pool: &Pool,
    (count, per_worker): (usize, usize),
    make: impl Fn(usize, &mut B) -> Result<()> + Sync,
    mut take: impl FnMut(&mut B) -> Result<()> + Send,
) -> Result<()> {
    let size = per_worker * pool.workers();
    let (mut made, mut next) = (Vec::<(B, Option<_>)>::new(), Vec::<(B, Option<_>)>::new());
    pool.install(|| {
        for first in (0..count + size).step_by(size) {
            next.resize_with(size.min(count.saturating_sub(first)), Default::default);
            let fill = |(index, (buffer, fault)): (usize, &mut (B, _))| {
                *fault = make(first + index, buffer).err();
            };
            let use_up = |(buffer, fault): &mut (B, Option<_>)| {
                fault.take().map_or_else(|| take(buffer), Err)
            };
            let (taken, ()) = rayon::join(
                || made.iter_mut().try_for_each(use_up),
                || next.par_iter_mut().with_max_len(1).enumerate().for_each(fill),
            );
            taken?;
            std::mem::swap(&mut made, &mut next);
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use std::num::NonZero;

    use logstar_read::message::Error;

    use super::*;

    #[test]
    fn results_come_in_order_up_to_the_first_error() {
        let pool = Pool::new(NonZero::new(3)).unwrap();
        for (count, bad) in [(0, 9), (6, 9), (7, 9), (500, 200)] {
            let make = |number, buffer: &mut usize| {
                *buffer = number;
                if number < bad { Ok(()) } else { Err(Error::invalid(number)) }
            };
            let mut seen = Vec::new();
            let take = |buffer: &mut usize| {
                seen.push(*buffer);
                Ok(())
            };
            let fault = in_order(&pool, (count, 2), make, take).err().map(|it| it.to_string());
            assert!(seen.into_iter().eq(0..count.min(bad)));
            assert_eq!(fault, (bad < count).then(|| bad.to_string()));
        }
    }
}
