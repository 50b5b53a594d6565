//! For each map and set, a module like std's `hash_map` or `hash_set`, whose types take std's
//! parameters.

macro_rules! aliases {
    ($table:ty, $from:ident: $($name:ident<$($life:lifetime),* ; $($param:ident $(= $default:ty)?),+>),+) => {$(
        #[doc = concat!("[`", stringify!($from), "::", stringify!($name), "`] for this kind of table.")]
        pub type $name<$($life,)* $($param $(= $default)?),+> = $from::$name<$($life,)* $($param,)+ $table>;
    )+};
}

macro_rules! modules {
    ($table:ident, $maps:ident, $map:ident, $sets:ident, $set:ident, $entry:item) => {
        #[doc = concat!("The entries and iterators of a [`", stringify!($map), "`](crate::", stringify!($map), "), with std's parameters.")]
        ///
        /// ```
        #[doc = concat!("use logstar::", stringify!($maps), "::{Entry, ", stringify!($map), " as HashMap};")]
        ///
        /// fn is_new(entry: Entry<'_, &str, u32>) -> bool {
        ///     matches!(entry, Entry::Vacant(_))
        /// }
        /// assert!(is_new(HashMap::new().entry("ant")));
        /// ```
        ///
        /// An entry takes the hasher as a further parameter, if that is not the default.
        ///
        /// `DefaultHasher` is std's own, so that code which names it still compiles. No map uses it,
        /// and it has no proved bound.
        pub mod $maps {
            #[doc(no_inline)]
            pub use crate::$map;
            use crate::hash::UniversalState;
            use crate::map::{self, $table};
            #[doc(no_inline)]
            pub use crate::map::{Iter, IterMut, Keys, Values, ValuesMut};
            #[cfg(not(target_os = "none"))]
            #[doc(no_inline)]
            pub use std::hash::DefaultHasher;

            $entry

            /// The default hasher, under std's name.
            pub type RandomState = UniversalState;

            aliases! {
                $table<(K, V)>, map:
                OccupiedEntry<'a; K, V, S = UniversalState>,
                VacantEntry<'a; K, V, S = UniversalState>,
                EntryRef<'a, 'k; K, Q, V, S = UniversalState>,
                VacantEntryRef<'a, 'k; K, Q, V, S = UniversalState>,
                IntoIter<; K, V>, Drain<'a; K, V>, IntoKeys<; K, V>, IntoValues<; K, V>
            }

            /// [`map::ExtractIf`] for this kind of table.
            pub type ExtractIf<'a, K, V, F> = map::ExtractIf<'a, K, V, $table<(K, V)>, F>;
        }

        #[doc = concat!("The iterators of a [`", stringify!($set), "`](crate::", stringify!($set), "), with std's parameters.")]
        ///
        /// ```
        #[doc = concat!("use logstar::", stringify!($sets), "::{Iter, ", stringify!($set), " as HashSet};")]
        ///
        /// let primes = HashSet::from([2, 3, 5]);
        /// let all: Iter<'_, u32> = primes.iter();
        /// assert_eq!(all.len(), 3);
        /// ```
        pub mod $sets {
            #[doc(no_inline)]
            pub use crate::$set;
            use crate::hash::UniversalState;
            #[doc(no_inline)]
            pub use crate::map::set::Iter;
            use crate::map::{$table, set};

            aliases! {
                $table<(K, ())>, set:
                IntoIter<; K>, Drain<'a; K>,
                Difference<'a; K, S = UniversalState>,
                Intersection<'a; K, S = UniversalState>,
                SymmetricDifference<'a; K, S = UniversalState>,
                Union<'a; K, S = UniversalState>
            }

            /// [`set::ExtractIf`] for this kind of table.
            pub type ExtractIf<'a, K, F> = set::ExtractIf<'a, K, $table<(K, ())>, F>;
        }
    };
}

modules!(
    ChainedTable,
    chained_map,
    ChainedMap,
    chained_set,
    ChainedSet,
    /// [`map::Entry`] for this kind of table. It is an alias, so `use` its variants from there.
    pub type Entry<'a, K, V, S = UniversalState> = map::Entry<'a, K, V, S, ChainedTable<(K, V)>>;
);
modules!(
    CuckooTable,
    cuckoo_map,
    CuckooMap,
    cuckoo_set,
    CuckooSet,
    #[doc(no_inline)]
    pub use map::Entry;
);
