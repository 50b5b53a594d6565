//! The index reader, on a real index with any bytes changed and the checksums mended.

#![no_main]

use logstar::perfect::Index;

const SOUND: [&[u8]; 2] = [
    include_bytes!("../../crates/logstar/tests/data/version-1.idx"),
    include_bytes!("../../crates/logstar/tests/data/version-2.idx"),
];

fn read_everything(bytes: &[u8]) {
    let Ok(index) = Index::open(bytes) else { return };
    _ = (index.metadata(), index.get("absent"));
    let all_found = index.iter().flatten().all(|(key, value)| index.get(key) == Ok(Some(value)));
    assert!(all_found || index.check().is_err());
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    read_everything(data);
    let sound = SOUND[data.len() % 2];
    let mut bytes = sound.to_vec();
    let (body, checksums) = bytes.split_at_mut(sound.len() - 4 * sound.len().div_ceil(260));
    for &[low, high, byte] in data.as_chunks().0 {
        // Half the changes fall on the header and the first tables.
        let place =
            if high < 128 { low.into() } else { usize::from(u16::from_le_bytes([low, high])) };
        body[place % body.len()] = byte;
    }
    for (block, checksum) in body.chunks(256).zip(checksums.as_chunks_mut().0) {
        *checksum = crc32fast::hash(block).to_le_bytes();
    }
    read_everything(&bytes);
});
