//! What an `Entry` does through its `OccupiedEntry` and `VacantEntry`.

macro_rules! entry_readers {
    () => {
        /// The key.
        pub fn key(&self) -> &K {
            match self {
                Self::Occupied(entry) => entry.key(),
                Self::Vacant(entry) => entry.key(),
            }
        }

        $crate::entry::entry_changer!();
    };
}
pub(crate) use entry_readers;

macro_rules! entry_changer {
    () => {
        /// Changes the value, if there is one.
        #[inline]
        pub fn and_modify(mut self, change: impl FnOnce(&mut V)) -> Self {
            if let Self::Occupied(entry) = &mut self {
                change(entry.get_mut());
            }
            self
        }
    };
}
pub(crate) use entry_changer;

macro_rules! entry_fillers {
    ($life:lifetime, $key:ty, $occupied:ty) => {
        /// The value, which is `default` if there was none.
        #[inline]
        pub fn or_insert(self, default: V) -> &$life mut V {
            self.or_insert_with(|| default)
        }

        /// The value, which `default` makes if there was none.
        #[inline]
        pub fn or_insert_with(self, default: impl FnOnce() -> V) -> &$life mut V {
            self.or_insert_with_key(|_| default())
        }

        /// The value, which `default` makes from the key if there was none.
        #[inline]
        pub fn or_insert_with_key(self, default: impl FnOnce(&$key) -> V) -> &$life mut V {
            match self {
                Self::Occupied(entry) => entry.into_mut(),
                Self::Vacant(entry) => {
                    let value = default(entry.key());
                    entry.insert(value)
                }
            }
        }

        /// The value, which is the type's default if there was none.
        #[inline]
        pub fn or_default(self) -> &$life mut V
        where
            V: Default,
        {
            self.or_insert_with(V::default)
        }

        /// Sets the value, whether or not there was one.
        pub fn insert_entry(self, value: V) -> $occupied {
            match self {
                Self::Occupied(mut entry) => {
                    entry.insert(value);
                    entry
                }
                Self::Vacant(entry) => entry.insert_entry(value),
            }
        }
    };
}
pub(crate) use entry_fillers;

/// `Debug` for all three, given their parameters after `K` and `V`.
macro_rules! entry_debug {
    ($($param:ident $(: $bound:path)?),*) => {
        impl<K: Debug, V: Debug, $($param $(: $bound)?),*> Debug for Entry<'_, K, V, $($param),*> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self {
                    Self::Occupied(entry) => f.debug_tuple("Entry").field(entry).finish(),
                    Self::Vacant(entry) => f.debug_tuple("Entry").field(entry).finish(),
                }
            }
        }

        impl<K: Debug, V: Debug, $($param $(: $bound)?),*> Debug
            for OccupiedEntry<'_, K, V, $($param),*>
        {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let (key, value) = (self.key(), self.get());
                f.debug_struct("OccupiedEntry").field("key", key).field("value", value).finish()
            }
        }

        impl<K: Debug, V, $($param),*> Debug for VacantEntry<'_, K, V, $($param),*> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple("VacantEntry").field(self.key()).finish()
            }
        }
    };
}
pub(crate) use entry_debug;
