//! Each limit is refused, with a message, inside 1 GB of address space.

#![cfg(target_os = "linux")]

use crate::scratch::Scratch;

fn refused(input: &str, words: &[&str]) {
    refused_with("", input, words);
}

fn refused_with(flags: &str, input: &str, words: &[&str]) {
    let line = format!(
        "set +o pipefail; {input} | (ulimit -v 1000000; logstar components --threads 2 {flags})"
    );
    Scratch::new().fails(&line, words);
}

#[test]
fn an_endless_row() {
    refused("yes | tr -d '\\n'", &["line 1", "16 MiB"]);
    refused("yes , | tr -d '\\n'", &["line 1", "16 MiB"]);
    refused("(echo a,b; yes , | tr -d '\\n')", &["line 2", "16 MiB"]);
    refused("(seq -f 'a,%g' 50000; yes | tr -d '\\n')", &["line 50001", "16 MiB"]);
}

#[test]
fn an_endless_quote() {
    refused("(echo 'a,b'; echo 'c,\"d'; yes some,more,text,in,the,quote)", &["line 2", "16 MiB"]);
}

#[test]
fn a_declared_size() {
    refused("echo p sp 900000000000 1", &["line 1", "limit of 4294967294 IDs"]);
    refused("echo p sp 4000000000 1", &["line 1", "memory"]);
    refused("printf '%%%%MatrixMarket matrix coordinate real general\\n9 99999999 0'", &["memory"]);
}

#[test]
fn more_ids_than_memory_holds() {
    refused("seq -f 'a,%01000.0f' 9000000", &["out of memory"]);
}

#[test]
fn endless_json() {
    refused(r#"(printf '{"a": "'; yes | tr -d '\n')"#, &["16 MiB"]);
    refused(r#"(echo '[{"a":'; yes '[')"#, &["16 MiB"]);
    refused(r#"(echo '{"a": 1, "b": 2}'; yes '{"a":' | tr -d '\n')"#, &["line 2", "16 MiB"]);
}

#[test]
fn an_endless_row_of_a_matrix() {
    let rows =
        r"(printf '4\na 0 1\n 2 3\nb 1 0\n 2 3\nc 2 2\n 0 3\nd 3 3\n'; yes ' 1 2 3 4 5 6 7 8')";
    refused_with("--max-weight 1", rows, &["16 MiB"]);
    refused_with(
        "--format matrix --max-weight 1",
        r"(printf ',a,b\na,0,1\nb,1,0'; yes ,1 | tr -d '\n')",
        &["16 MiB"],
    );
}

#[test]
fn an_arrow_message_of_gigabytes() {
    let file = r"printf 'ARROW1\0\0' > a";
    let sparse = r"truncate -s 3G a; printf '\xff\xff\xff\x7fARROW1' >> a";
    let line = format!("{file}; {sparse}; ulimit -v 1000000; logstar components a");
    Scratch::new().fails(&line, &["memory"]);
}

/// A zip archive of one empty part, which declares `size`.
fn workbook(size: u32) -> Vec<u8> {
    let name = b"xl/workbook.xml";
    let sizes = [&[0; 8][..], &size.to_le_bytes(), &[name.len() as u8, 0, 0, 0]].concat();
    let part = [&b"PK\x03\x04\x14\0\0\0\x08\0\0\0\0\0"[..], &sizes, name].concat();
    let entry = [&b"PK\x01\x02\x14\0\x14\0\0\0\x08\0\0\0\0\0"[..], &sizes, &[0; 14], name].concat();
    let end = [entry.len() as u8, 0, 0, 0, part.len() as u8, 0, 0, 0, 0, 0];
    [&part[..], &entry, b"PK\x05\x06\0\0\0\0\x01\0\x01\0", &end].concat()
}

#[test]
fn a_workbook_that_unpacks_to_gigabytes() {
    let line = "ulimit -v 1000000; logstar components a.csv";
    Scratch::with(workbook(1 << 30)).fails(line, &["unpacking the workbook", "memory"]);
    Scratch::with(workbook(1000)).fails(line, &["damaged"]);
}

#[test]
fn a_zstd_window_is_not_called_damage() {
    // A frame with a window of 2 GiB, and one raw block.
    let frame = [&b"\x28\xb5\x2f\xfd\x00\xa8\x21\x00\x00"[..], b"a,b\n"].concat();
    let scratch = Scratch::with(frame);
    let outcome = scratch.run("ulimit -v 1000000; logstar components a.csv");
    assert_eq!(outcome.code, Some(2));
    assert!(outcome.stderr.contains("out of memory") && !outcome.stderr.contains("damaged"));
}

#[test]
fn any_cap_gives_the_result_or_a_refusal() {
    let links: String = (0..300_000).map(|i| format!("from-{i},to-{},{i}\n", i / 2)).collect();
    let scratch = Scratch::with(links);
    let (result, mut refusals) =
        (scratch.stdout("logstar mst a.csv -o out.parquet; cksum out.parquet"), 0);
    for cap in (64..160).step_by(8) {
        let line = format!("ulimit -v {}; logstar mst a.csv --threads 2 -o out.parquet", cap << 10);
        let outcome = scratch.run(&line);
        let is_refusal = outcome.code == Some(2) && outcome.stderr.contains("memory");
        assert!(outcome.code == Some(0) || is_refusal, "{cap}: {}", outcome.stderr);
        assert_eq!(scratch.stdout("cksum out.parquet"), result);
        refusals += usize::from(is_refusal);
    }
    assert!(refusals > 0 && scratch.names() == ["a.csv", "out.parquet"]);
}
