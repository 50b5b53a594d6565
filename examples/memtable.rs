//! The memtable of a storage engine: writers add versions, readers see a snapshot, and a flush
//! takes the keys in order.
//!
//!     cargo run -p logstar --example memtable

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use logstar::ConcurrentSkipMap;

/// A key and a time. Its newest version sorts first.
type Version = (Vec<u8>, Reverse<u64>);

/// No value means that the key was deleted.
#[derive(Default)]
struct Memtable {
    versions: ConcurrentSkipMap<Version, Option<Vec<u8>>>,
    clock: AtomicU64,
}

impl Memtable {
    /// Returns the time of the write.
    fn write(&self, key: &[u8], value: Option<&[u8]>) -> u64 {
        let time = self.clock.fetch_add(1, Ordering::Relaxed);
        self.versions.insert((key.to_vec(), Reverse(time)), value.map(<[u8]>::to_vec));
        time
    }

    /// The value at `time`, once the writes up to then have returned.
    fn read(&self, key: &[u8], time: u64) -> Option<Vec<u8>> {
        let ((found, _), value) = self.versions.range((key.to_vec(), Reverse(time))..).next()?;
        value.filter(|_| found == key)
    }

    /// The newest version of each key, in order.
    fn flush(self) -> Vec<(Vec<u8>, Option<Vec<u8>>)> {
        let mut run =
            Vec::from_iter(self.versions.into_iter().map(|((key, _), value)| (key, value)));
        run.dedup_by(|older, newer| older.0 == newer.0);
        run
    }
}

fn main() {
    let table = Memtable::default();
    let before = table.write(b"user:7", Some(b"Ada"));
    thread::scope(|scope| {
        scope.spawn(|| table.write(b"user:7", None));
        scope.spawn(|| table.write(b"user:3", Some(b"Kofi")));
        assert_eq!(table.read(b"user:7", before), Some(b"Ada".to_vec()));
    });
    assert_eq!(table.read(b"user:7", u64::MAX), None);
    for (key, value) in table.flush() {
        let value = value.map_or("deleted".into(), |value| value.escape_ascii().to_string());
        println!("{}: {value}", key.escape_ascii());
    }
}
