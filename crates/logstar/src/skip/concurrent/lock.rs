//! The two kinds of lock. Poison is ignored, since no user's code runs while a node is half changed.

use std::ops::{Deref, DerefMut};
use std::sync::PoisonError;
#[cfg(not(all(test, logstar_loom)))]
pub(super) use std::sync::{RwLock, atomic};

#[cfg(not(all(test, logstar_loom)))]
use crossbeam_utils::sync::ShardedLock;
#[cfg(all(test, logstar_loom))]
use loom::sync::RwLock as ShardedLock;
#[cfg(all(test, logstar_loom))]
pub(super) use loom::sync::{RwLock, atomic};

use crate::memory::prefetch_to_write;

pub(super) trait Lock<T> {
    fn new(value: T) -> Self;

    fn read(&self) -> impl Deref<Target = T>;

    fn write(&self) -> impl DerefMut<Target = T>;

    fn get_mut(&mut self) -> &mut T;

    fn into_inner(self) -> T;
}

macro_rules! lock {
    ($(#[$attribute:meta])* $name:ident($inner:ident) $(, $before:ident)?) => {
        $(#[$attribute])*
        pub(super) struct $name<T>($inner<T>);

        impl<T> Lock<T> for $name<T> {
            fn new(value: T) -> Self {
                Self($inner::new(value))
            }

            #[inline]
            fn read(&self) -> impl Deref<Target = T> {
                $($before(self);)?
                self.0.read().unwrap_or_else(PoisonError::into_inner)
            }

            #[inline]
            fn write(&self) -> impl DerefMut<Target = T> {
                $($before(self);)?
                self.0.write().unwrap_or_else(PoisonError::into_inner)
            }

            #[inline]
            fn get_mut(&mut self) -> &mut T {
                self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
            }

            fn into_inner(self) -> T {
                self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
            }
        }
    };
}

lock! {
    /// It has a cache line to itself and its node.
    #[repr(align(64))]
    Link(RwLock), prefetch_to_write
}

lock! {
    /// A reader writes to one of eight cache lines, by its thread, and a writer to them all.
    Top(ShardedLock)
}
