//! The loader of a perfect hash function, on a real one with any bytes changed and the checksum
//! mended.

#![no_main]

use logstar::perfect::Mphf;
use serde::Deserialize;
use serde::de::value::{BytesDeserializer, Error};

const SOUND: [&[u8]; 2] = [
    include_bytes!("../../crates/logstar/tests/data/plain-1.mphf"),
    include_bytes!("../../crates/logstar/tests/data/compact-1.mphf"),
];

fn query(body: &[u8]) {
    let bytes = [body, &crc32fast::hash(body).to_le_bytes()].concat();
    let Ok(mphf) = Mphf::deserialize(BytesDeserializer::<Error>::new(&bytes)) else { return };
    assert!(mphf.index_batch(0..4000).all(|index| index < mphf.len().max(1)));
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let sound = SOUND[data.len() % 2];
    query(&[&sound[..12], data].concat());
    let mut body = sound[..sound.len() - 4].to_vec();
    for &[low, high, byte] in data.as_chunks().0 {
        body[usize::from(u16::from_le_bytes([low, high])) % (sound.len() - 4)] = byte;
    }
    query(&body);
});
