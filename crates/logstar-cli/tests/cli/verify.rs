use serde_json::{Value, json};

use crate::scratch::Scratch;

fn npy(version: u8, header: &str, values: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let len = &(header.len() as u32).to_le_bytes()[..if version == 1 { 2 } else { 4 }];
    [b"\x93NUMPY", &[version, 0][..], len, header.as_bytes(), &Vec::from_iter(values)].concat()
}

fn header(code: &str, fortran: &str, shape: &str) -> String {
    format!("{{'descr': '{code}', 'fortran_order': {fortran}, 'shape': ({shape}), }}\n")
}

/// Asserts that `content` is read as `matrix`, which is a table of two columns.
#[track_caller]
fn assert_reads(content: impl AsRef<[u8]>, flags: &str, matrix: &str) {
    let scratch = Scratch::with(content).file("i", "1 0\n0 1\n").file("c", matrix);
    for line in ["logstar verify a.csv i c", "gzip < a.csv | logstar verify - i c"] {
        assert!(scratch.stdout(&format!("{line} {flags}")).starts_with("equal"));
    }
}

const M: &str = "1 2\n3 4\n";

#[test]
fn npy_in_every_version_byte_order_layout_and_type() {
    macro_rules! each {
        ($($code:literal $element:ty),+) => {$(
            let values = [1, 2, 3, 4].map(|value: u8| value as $element);
            let little = values.iter().flat_map(|value| value.to_le_bytes());
            assert_reads(npy(1, &header(concat!("<", $code), "False", "2, 2"), little), "", M);
            let big = values.iter().flat_map(|value| value.to_be_bytes());
            assert_reads(npy(3, &header(concat!(">", $code), "True", "2L, 2L"), big), "", "1 3\n2 4\n");
        )+};
    }
    each!("i1" i8, "i2" i16, "i4" i32, "i8" i64, "u2" u16, "u4" u32, "u8" u64, "f4" f32, "f8" f64);
    let complex = [1f32, 2.0, 0.0, -1.0].into_iter().flat_map(f32::to_be_bytes);
    assert_reads(npy(2, &header(">c8", "False", "2,"), complex), "", "(1+2j) -1j\n");
    assert_reads(
        npy(1, r#"{"shape":(1,2),"fortran_order":False,"descr":"|b1"}"#, [1, 0]),
        "",
        "1 0\n",
    );
}

#[test]
fn matrix_market_in_every_format_field_and_symmetry() {
    for (kind, entries, matrix) in [
        ("array real general", "2 2\n1\n3.0\n\n0.2D1 4\n", M),
        ("array integer symmetric", "% note\n2 2\n1\n2\n3\n", "1 2\n2 3\n"),
        ("array real skew-symmetric", "2 2\n5\n", "0 -5\n5 0\n"),
        ("array complex hermitian", "2 2\n1 0\n2 3\n4 0\n", "1 2-3i\n2+3i 4\n"),
        ("coordinate integer general", "2 2 3\n2 1 4\n1 2 7\n2 1 -1\n", "0 7\n3 0\n"),
        ("coordinate pattern symmetric", "2 2 2\n2 1\n2 2\n", "0 1\n1 1\n"),
        ("Coordinate Complex Skew-Symmetric", "2 2 1\n2 1 1 2\n", "0 -1-2j\n1+2j 0\n"),
    ] {
        assert_reads(format!("%%MatrixMarket matrix {kind}\n{entries}"), "", matrix);
    }
}

#[test]
fn tables_as_programs_and_people_write_them() {
    for table in [
        "# savetxt\n1.0e+00 2.0e+00\n  3.0e+00\t4.0e+00\n",
        "\u{feff}Weights\r\n\r\nx,y\r\n1, 2,\r\n3, 4,",
        ",0,1\n0,1,2\n1,3,4\n",
        "\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 3 4\n",
        "name\tx\ty\nfirst row\t1\t2\nsecond row\t3\t4\n",
        "sep=;\n1,0;2\n3;4,00\n",
        "1,0 2,0\n3,0 4,0\n",
    ] {
        assert_reads(table, "", M);
    }
    assert_reads("1\t1,234\n", "--decimal comma", "1\t1,2340\n");
}

#[test]
fn bad_files_are_errors_that_say_where() {
    let market = |rest: &str| format!("%%MatrixMarket matrix coordinate {rest}").into_bytes();
    for (content, words) in [
        (b"1,2\n3\n".to_vec(), &["line 2", "1 field"][..]),
        (b"1,2\n3,x\n".to_vec(), &["line 2", "\"x\""]),
        (b"1,2,3\n4,,6\n".to_vec(), &["line 2", "missing"]),
        (b"1.5\t2\n1,234\t3\n".to_vec(), &["line 2", "--decimal"]),
        (b"1,nan\n3,4\n".to_vec(), &["a.csv", "NaN", "row 0, column 1"]),
        (b"1,2,3\n".to_vec(), &["A is 1 x 3, B is 1 x 3 and C is 1 x 3"]),
        (b"".to_vec(), &["no row"]),
        (b"[[1, 2], [3, 4]]".to_vec(), &["JSON", ".npy"]),
        ("9".repeat(50).into_bytes(), &["line 1", "2^127"]),
        (market("real general\n2 2 2\n1 1 1\n"), &["line 2", "cut off"]),
        (market("real general\n2 2 1\n1 1 1\n2 2 1\n"), &["line 4", "more entries"]),
        (market("real general\n2 2 1\n0 1 1\n"), &["line 3", "from 1 to 2"]),
        (market("integer general\n2 2 1\n1 1 0.5\n"), &["line 3", "integer"]),
        (market("real general\n9999999999999 1 0\n"), &["line 2", "memory"]),
        (market("real sideways\n"), &["line 1"]),
        (npy(1, &header("<f8", "False", "9, 9"), [0; 64]), &["cut off"]),
        (npy(1, &header("<f2", "False", "1, 1"), [0; 2]), &["f2", "float32"]),
        (npy(1, &header("|u1", "False", "1, 1, 1"), [0]), &["1 x 1 x 1"]),
        (npy(4, "", []), &["version 4"]),
    ] {
        Scratch::with(content).fails("logstar verify a.csv a.csv a.csv", words);
    }
}

#[test]
fn a_product_that_only_printing_has_changed_gets_the_tolerance_to_pass() {
    let n = 12;
    let entry = |i: usize, j: usize| ((7 * i + 3 * j + 1) as f64).sin() * 3.0;
    let product = |i, j| (0..n).map(|l| entry(i, l) * entry(l, j)).sum::<f64>();
    let single = |i, j| (0..n).map(|l| entry(i, l) as f32 * entry(l, j) as f32).sum::<f32>();
    let table = |cell: &dyn Fn(usize, usize) -> String| -> String {
        (0..n).map(|i| Vec::from_iter((0..n).map(|j| cell(i, j))).join(" ") + "\n").collect()
    };
    let formats: [&dyn Fn(f64) -> String; 4] = [
        &|x| format!("{x:.5e}"),
        &|x| format!("{x:.4}"),
        &|x| format!("{x:.9}").replace('.', ","),
        &|x| format!("({x:.6}{:+.6e}j)", 0.0),
    ];
    let mut files = Vec::from_iter(formats.map(|print| {
        let spoilt = |i, j| print(product(i, j) + if (i, j) == (9, 4) { 0.5 } else { 0.0 });
        [table(&|i, j| print(entry(i, j))), table(&|i, j| print(product(i, j))), table(&spoilt)]
    }));
    let in_full = |x: f32| format!("{:.14e}", f64::from(x));
    files.push([
        table(&|i, j| in_full(entry(i, j) as f32)),
        table(&|i, j| in_full(single(i, j))),
        table(&|i, j| in_full(single(i, j) + if (i, j) == (9, 4) { 0.5 } else { 0.0 })),
    ]);
    // The tolerance that the faint row needs would let the error pass.
    let faint = |i, j| entry(i, j) * if i == 0 { 1e-4 } else { 1.0 };
    let square = |i, j| (0..n).map(|l| faint(i, l) * faint(l, j)).sum::<f64>();
    files.push([
        table(&|i, j| format!("{:.6}", faint(i, j))),
        table(&|i, j| format!("{:.6}", square(i, j))),
        table(&|i, j| format!("{:.6}", square(i, j) + if (i, j) == (9, 4) { 0.01 } else { 0.0 })),
    ]);
    for [factor, honest, spoilt] in files {
        let scratch = Scratch::with(factor).file("honest", honest).file("spoilt", spoilt);
        let stop = scratch.run("logstar verify a.csv a.csv honest");
        assert_eq!((stop.code, &*stop.stdout), (Some(2), ""), "{}", stop.stderr);
        let advice = stop.stderr.trim_end().rsplit_once("pass ").unwrap().1;
        let verdict = scratch.stdout(&format!("logstar verify a.csv a.csv honest {advice}"));
        assert!(verdict.starts_with("equal"));
        let wrong = scratch.run("logstar verify a.csv a.csv spoilt");
        assert!(wrong.stdout.starts_with("wrong at row 9, column 4"), "{}", wrong.stdout);
    }
}

#[test]
fn json_has_the_witness_with_all_its_digits() {
    let run = |a: &str, c: &str, flags: &str| {
        let outcome =
            Scratch::with(a).file("c", c).run(&format!("logstar verify a.csv a.csv c {flags}"));
        (outcome.code, outcome.stdout)
    };
    let (code, wrapped) = run("4294967296", "0", "--json");
    assert!(code == Some(1) && wrapped.contains(r#""expected":18446744073709551616,"found":0"#));
    assert!(run("4294967296", "0", "").1.contains("overflowed 64 bits"));
    assert_eq!(run("3", "2", "--modulus 7").0, Some(0));
    assert_eq!(
        [run("1.5", "2.26", "").0, run("1.5", "2.26", "--tolerance 0.01").0],
        [Some(1), Some(0)]
    );

    let parsed = |a, c| serde_json::from_str::<Value>(&run(a, c, "--json").1).unwrap();
    let (nan, complex) = (parsed("1.5", "nan"), parsed("2j", "4"));
    assert_eq!(
        [&nan["equal"], &nan["expected"], &nan["found"]],
        [&json!(false), &json!(2.25), &json!("NaN")]
    );
    assert_eq!(complex["expected"], json!([-4.0, 0.0]));
    assert!(parsed("2", "4")["miss_probability"].as_f64().unwrap() < 1e-18);
}

#[test]
fn a_spoilt_row_is_never_dropped_in_silence() {
    let verify = "logstar verify a.csv i a.csv";
    let with = |content| Scratch::with(content).file("i", "1 0\n0 1\n");
    with("1,2\n#DIV/0!,4\n5,6\n").fails(verify, &["line 2", "#DIV/0!"]);
    with("#REF!,#REF!\n5,6\n").fails(verify, &["line 1", "#REF!"]);
    with("x,y\nNA,NA\n3,4\n").fails(verify, &["line 2", "NA"]);
    with("x,y\n1O,2\n3,4\n").fails(verify, &["line 3", "1O"]);
    with("1,2\n3,\n").fails(verify, &["line 2", "missing"]);
    with("1,2\n,\n3,4\n").fails(verify, &["a.csv: line 2"]);
    assert!(with("1,2\n# note, this\n3,4\n,\n").stdout(verify).starts_with("equal"));
    let named = with("id,0,1\n7,1,2\n8,3,4\n").file("i", "x y\n1 0\n0 1\n");
    assert!(named.stdout(&format!("{verify} --header")).starts_with("equal"));
}

#[test]
fn grouped_integers_stay_exact() {
    let scratch = Scratch::with("9,007,199,254,740,993\n")
        .file("i", "1\n")
        .file("c", "9,007,199,254,740,995\n");
    let outcome = scratch.run("logstar verify a.csv i c --decimal point --delimiter tab");
    assert!(outcome.stdout.contains("expected 9007199254740993,"), "{}", outcome.stderr);
}

#[test]
fn a_wrong_product_keeps_its_status_when_nobody_reads() {
    let late = "(sleep 0.3; logstar verify a.csv a.csv a.csv) | true";
    assert_eq!(Scratch::with(M).run(late).code, Some(1));
    Scratch::with(M).fails("logstar verify - - a.csv", &["standard input"]);
}

#[test]
fn a_verdict_says_for_which_errors_its_probability_is_proved() {
    let said = Scratch::with("1.0,0.0\n0.0,1.0\n")
        .stdout("logstar verify a.csv a.csv a.csv --tolerance 1e-14");
    let (start, proved) = said.trim_end().split_once(" for an error beyond ").unwrap();
    assert_eq!(
        start,
        "equal within a tolerance of 1.0e-14, with a miss probability of at most 2^-24"
    );
    assert!(proved.parse::<f64>().unwrap() > 1e-14);
}

#[test]
fn a_header_of_numbers_is_suspected_when_shapes_do_not_fit() {
    let scratch = Scratch::with("0,1\n1,0\n0,1\n");
    scratch.fails("logstar verify a.csv a.csv a.csv", &["3 x 2", "--header"]);
    assert!(scratch.stdout("logstar verify a.csv a.csv a.csv --header").starts_with("equal"));
}
