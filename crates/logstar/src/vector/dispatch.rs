//! Runs a plain loop with the widest vector instructions that the processor has.
//! The loop is its own portable twin: the compiler only translates it again.
//!
//! Only x86-64 has a choice to make. On 64-bit Arm, every loop is compiled with NEON.

/// Calls `work`, which must be marked `#[inline(always)]` to gain anything.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn widest<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(all(target_arch = "x86_64", not(any(logstar_portable, target_os = "none"))))]
    {
        #[target_feature(enable = "avx512dq")]
        fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }

        #[target_feature(enable = "avx2,fma")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }

        if is_x86_feature_detected!("avx512dq") {
            // SAFETY: the processor has the feature, and so those that it implies.
            return unsafe { with_avx512(work) };
        } else if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            // SAFETY: the processor has the features.
            return unsafe { with_avx2(work) };
        }
    }
    portably(work)
}

/// Like [`widest`], for scalar code that gains from instructions on bits and from three operands.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn modern<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(all(target_arch = "x86_64", not(any(logstar_portable, target_os = "none"))))]
    {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn with_bmi<R>(work: impl FnOnce() -> R) -> R {
            work()
        }

        static IS_THERE: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
            is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("popcnt")
        });
        if *IS_THERE {
            // SAFETY: the processor has the features.
            return unsafe { with_bmi(work) };
        }
    }
    portably(work)
}

/// Where there are others it stands apart, so that its registers are not saved on the way to them.
#[cfg_attr(target_arch = "x86_64", inline(never))]
fn portably<R>(work: impl FnOnce() -> R) -> R {
    work()
}
