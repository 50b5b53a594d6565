//! Encodings, compression, and files that are no tables at all.

use std::io::Write;

use crate::{fails, filler, gives, notes, stops};

const TEXT: &str = "source\ttarget\r\nZoë\t李😀\r\n";
const CLUSTERS: &str = "Zoë+李😀";

fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn zstd(content: impl AsRef<[u8]>) -> Vec<u8> {
    zstd::encode_all(content.as_ref(), 1).unwrap()
}

#[test]
fn a_mark_or_a_flag_names_any_encoding_but_utf_8() {
    let long = format!("\u{feff}{TEXT}{}", "Zoë\t李😀\n".repeat(9000));
    gives(TEXT, "", CLUSTERS);
    gives(&long, "", CLUSTERS);
    for (order, name) in
        [u16::to_le_bytes, u16::to_be_bytes].into_iter().zip(["utf-16le", "utf-16be"])
    {
        let [bare, marked] =
            [TEXT, &long].map(|it| Vec::from_iter(it.encode_utf16().flat_map(order)));
        notes(&marked, "", CLUSTERS, "UTF-16");
        notes(gzip(&marked), "", CLUSTERS, "gzip");
        fails(&marked[..marked.len() - 1], "", &["line", "UTF-16"]);
        fails(&bare, "", &["--encoding"]);
        gives(&bare, &format!("encoding={name}"), CLUSTERS);
    }
    fails(b"\xff\xfe\0\0a\0\0\0", "", &["UTF-32"]);
    gives(b"\xc4\xe0,\xff\n", "encoding=cp1251", "Да+я");
    gives(b"\x83\x7c|a\n", "encoding=shift_jis", "a+ポ");
}

#[test]
fn a_byte_that_does_not_fit_stops_the_job_however_late() {
    for top in ["1,1\n".into(), filler()] {
        let line = format!("line {}", top.lines().count() + 1);
        let content = [top.as_bytes(), b"Zo\xeb,\x80\n"].concat();
        fails(&content, "", &[&line, "UTF-8"]);
        stops(&content, "", &[("--encoding windows-1252", "1 / Zoë+€")]);
    }
    fails(b"a,b\n\x83\xff,b\n", "encoding=shift_jis", &["line 2", "--encoding"]);
}

#[test]
fn compression_is_known_by_content_and_may_have_many_members() {
    for compress in [gzip as fn(&'static str) -> Vec<u8>, zstd] {
        gives([compress("a,b\nb"), compress(""), compress(",c\n")].concat(), "", "a+b+c");
    }
    gives([&b"\x50\x2a\x4d\x18\x01\0\0\0x"[..], &zstd("a,b")].concat(), "", "a+b");
}

/// RFC 1952, section 2.3.1.
#[test]
fn a_gzip_header_may_have_any_of_its_optional_fields() {
    let plain = gzip("a,b\n");
    for flags in 0..32 {
        let mut file = plain[..10].to_vec();
        file[3] = flags;
        for (flag, field) in [(4, &b"\x06\0BC\x02\0\x1b\0"[..]), (8, b"a.csv\0"), (16, b"x,y\n\0")]
        {
            file.extend(if flags & flag == 0 { &[] } else { field });
        }
        if flags & 2 != 0 {
            let mut crc = flate2::Crc::new();
            crc.update(&file);
            file.extend(&crc.sum().to_le_bytes()[..2]);
        }
        gives([&file, &plain[10..]].concat(), "", "a+b");
    }
    fails([&plain[..3], &[32], &plain[4..]].concat(), "", &["gzip", "damaged"]);
}

#[test]
fn a_cut_or_damaged_archive_is_an_error() {
    let links: String = (0..30_000).map(|i| format!("{i},{}\n", i * i)).collect();
    for (whole, name) in [(gzip(&links), "gzip"), (zstd(&links), "zstd")] {
        for len in [5, 100, whole.len() / 2, whole.len() - 1] {
            fails(&whole[..len], "", &[name, "cut off"]);
        }
        fails([&whole[..], b"trailing text, not a member"].concat(), "", &[name, "line 30001"]);
    }
    let mut wrong_checksum = gzip(&links);
    *wrong_checksum.iter_mut().nth_back(5).unwrap() ^= 1;
    fails(wrong_checksum, "", &["gzip", "damaged"]);
}

#[test]
fn other_kinds_of_file_are_named() {
    for (content, kind) in [
        (&b"\xd0\xcf\x11\xe0\xa1\xb1"[..], "workbook"),
        (b"BZh91AY&SY", "bzip2"),
        (b"\xfd7zXZ\0", "xz"),
        (b"PARE\x2e\0\0\0\x91", "encrypted Parquet"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0", "binary"),
        (b">Cluster 0\n0\t120aa, >a... *\n1\t118aa, >b... at 95%\n", "CD-HIT"),
        (b"[[1, 2], [2, 3]]", "JSON"),
        (b"[[0.5,\"a\",\"b\"]]", "JSON"),
        (b"<?xml version=\"1.0\"?>\n<graphml>\n", "GraphML"),
        (b"<!DOCTYPE html>\n<html lang=en>\n", "HTML"),
        (b"graph\n[\n  node\n  [\n", "GML"),
        (b"digraph links {\n a -> b\n}\n", "DOT"),
        (b"*Vertices 2\n1 \"a\"\n", "Pajek"),
        (b"version https://git-lfs.github.com/spec/v1\n", "LFS"),
    ] {
        fails(content, "", &["this is", kind]);
        fails(gzip(content), "", &["this is", kind]);
    }
    fails("# a\nb\nc\n# b\nc\n", "", &["LGL"]);
    fails("# sp|a\nsp|b\n# sp|b\nsp|c\n", "", &["LGL"]);
    for separator in [",", ";", "|"] {
        gives("# from,to\na,b\n# more\nb,c\n".replace(',', separator), "", "a+b+c");
    }
    gives("{\"a\"},b\n", "format=table verbatim", "b+{\"a\"}");
    gives("{3f2a},<urn:x>\n[1],graph\n", "", "<urn:x>+{3f2a} / [1]+graph");
    gives("PAR1,PAR2\n", "", "PAR1+PAR2");
    gives("PARENT,a\n", "no-header", "PARENT+a");
}

#[test]
fn a_row_may_be_16_mib_and_no_more() {
    let row = |len: usize| "a,".to_owned() + &"x".repeat(len - 2);
    let read = |text: String| {
        let links = crate::job([logstar_read::source::Input::reader("a", text.as_bytes())]);
        links
            .components()
            .map(|found| found.link_count)
            .map_err(|error| (error.kind(), error.line()))
    };
    let too_long = |line| Err((logstar_read::message::ErrorKind::TooLarge, Some(line)));
    assert_eq!(read(format!("{}\r\nb,c\r\n", row(16 << 20))), Ok(2));
    assert_eq!(read(format!("{}{}\r\n", filler(), row(16 << 20))), Ok(40_001));
    // With few fields, the limit is on each.
    let long = format!("a,{}", "b".repeat((16 << 20) + 1));
    assert_eq!(read(format!("b,c\n{long}\n")), too_long(2));
    assert_eq!(read(format!("{long}\nb,c\n")), too_long(1));
    assert_eq!(read(format!("{}{long}\n", filler())), too_long(40_001));
    assert_eq!(read(format!("from,to,c,d,e\n1,2,3,{}\n", row((16 << 20) - 5))), too_long(2));
}

#[test]
fn the_longest_ids_are_read_back_from_a_result() {
    // Each quote is doubled there.
    for id in ["a".repeat(9 << 20), "a\"".repeat(6 << 20), ("a".repeat(3 << 20) + "\n").repeat(5)] {
        let mut components = logstar::graph::Components::new();
        components.add_links([("1", "2"), (&id, "b")]).unwrap();
        let (clustering, mut csv) = (components.finish().unwrap(), Vec::new());
        logstar_jobs::Output::writer("out", &mut csv, &Default::default())
            .write_clustering(&clustering)
            .unwrap();
        let links = crate::job([logstar_read::source::Input::reader("in", &csv[..])]);
        assert!(links.components().unwrap().clustering.iter().eq(clustering.iter()));
    }
    fails(
        format!("from,to\n{},b\n", "a".repeat((16 << 20) - 2)),
        "bipartite",
        &["prefix", "16 MiB"],
    );
}

#[test]
fn zeros_are_padding_only_after_the_last_member() {
    let [first, second] = ["from,to\na,b\n", "b,c\n"].map(gzip);
    for zeros in [1, 17, 512, 200_000].map(|len| vec![0; len]) {
        gives([&first[..], &second, &zeros].concat(), "", "a+b+c");
        fails([&first[..], &zeros, &second].concat(), "", &["damaged"]);
    }
}

#[test]
fn a_block_of_zeros_is_damage_wherever_it_lies() {
    for (offset, flags) in [(0, ""), (1, ""), (255, "format=groups")] {
        let text = format!("{}{},b{}c\n", filler(), "a".repeat(1 + offset), "\0".repeat(256));
        fails(text, flags, &["line 40001", "zero bytes"]);
    }
}
