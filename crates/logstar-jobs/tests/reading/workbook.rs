//! Excel workbooks.

use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use crate::{fails, gives, notes, stops};

fn zip(parts: &[(String, String)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Each sheet is its attributes and its cells, like `A1=text B1=7`.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let cell = |cell: &str| {
        let (place, value) = cell.split_once('=').unwrap();
        match value.parse::<f64>() {
            Ok(_) => format!(r#"<c r="{place}"><v>{value}</v></c>"#),
            _ if value.starts_with('=') => {
                format!(r#"<c r="{place}"><f>{}</f><v></v></c>"#, &value[1..])
            }
            _ => format!(r#"<c r="{place}" t="inlineStr"><is><t>{value}</t></is></c>"#),
        }
    };
    let (mut listed, mut related, mut parts) = (String::new(), String::new(), Vec::new());
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    for (n, (attributes, cells)) in sheets.iter().enumerate() {
        listed += &format!(r#"<sheet {attributes} sheetId="{n}" r:id="r{n}"/>"#);
        related += &format!(
            r#"<Relationship Id="r{n}" Type="{kinds}/worksheet" Target="worksheets/{n}.xml"/>"#
        );
        let (cells, merged) = cells.split_once(" merged ").unwrap_or((cells, "Z1:Z1"));
        let cells: String = cells.split_whitespace().map(cell).collect();
        let merged = format!(r#"<mergeCells><mergeCell ref="{merged}"/></mergeCells>"#);
        let sheet =
            format!("<worksheet><sheetData><row>{cells}</row></sheetData>{merged}</worksheet>");
        parts.push((format!("xl/worksheets/{n}.xml"), sheet));
    }
    let root =
        format!(r#"<Relationship Id="r" Type="{kinds}/officeDocument" Target="xl/workbook.xml"/>"#);
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{related}</Relationships>")),
        (
            "xl/workbook.xml".into(),
            format!(r#"<workbook xmlns:r="{kinds}"><sheets>{listed}</sheets></workbook>"#),
        ),
    ]);
    zip(&parts)
}

fn sheet(cells: &str) -> Vec<u8> {
    workbook(&[(r#"name="Links""#, cells)])
}

#[test]
fn the_first_sheet_that_shows_or_the_one_asked_for() {
    let book = workbook(&[
        (r#"name="Old" state="hidden""#, "A1=x B1=y"),
        (r#"name="Links""#, "A1=a B1=b"),
        (r#"name="1""#, "A1=c B1=d"),
    ]);
    notes(&book, "", "a+b", "sheet \"Links\" of 3 sheets");
    for (name, expected) in [("OLD", "x+y"), ("1", "c+d"), ("2", "a+b")] {
        gives(&book, &format!("sheet={name}"), expected);
    }
    let gephi = workbook(&[(r#"name="Nodes""#, "A1=a B1=A"), (r#"name="Edges""#, "A1=a B1=b")]);
    stops(gephi, "", &[("--sheet Edges", "a+b")]);
    let months = workbook(&[
        (r#"name="May""#, "A1=from B1=to A2=a B2=b"),
        (r#"name="June""#, "A1=from B1=to A2=b B2=c"),
    ]);
    stops(months, "", &[("--sheet May", "a+b"), ("--sheet June", "b+c")]);
    for second in ["A1=TO B1=from A2=c B2=b", "A1=id1 B1=id2 C1=n A2=c B2=b C2=1"] {
        let book =
            workbook(&[(r#"name="May""#, "A1=from B1=to A2=a B2=b"), (r#"name="June""#, second)]);
        stops(book, "", &[("--sheet June", "b+c")]);
    }
    fails(
        workbook(&[(r#"name="A""#, "A1=a B1=b"), (r#"name="B""#, "A1=b B1=c")]),
        "",
        &["--sheet B"],
    );
    fails(&book, "sheet=New", &["no such sheet", "\"Old\", \"Links\""]);
}

#[test]
fn a_sheet_is_read_as_its_text_would_be() {
    let cells = "B1=Matches B3=to C3=from D3=p B4=7 C4=a,\"b D4=0.9 B5=7.0 C5=c D5=0.1 C7=lone";
    gives(sheet(cells), "min=0.5", "7+a,\"b / c / lone");
    fails(sheet("A1=from B1=to C1=weight A5=a B5=b"), "min=0", &["line 5", "missing"]);
    gives(sheet("A1=from B1=to A2=a B2=b B3=c B4=d B5=e merged A2:A4"), "", "a+b+c+d / e");
    gives(sheet("B1=a C1=b A2=a B2=0 C2=1 A3=b B3=1 C3=0"), "max=1", "a+b");
    fails(sheet("A1=from B1=to A2=12345678901234567 B2=1"), "", &["line 2", "as text"]);
    gives(sheet("A1=from B1=to C1=n A2=a B2=b C2=1 A3=Total C3==SUM(C2)"), "", "a+b");
    fails(sheet("A1=from B1=to A2=a B2==LOWER(A2)"), "", &["line 2", "formula"]);
}

#[test]
fn damage_and_other_archives() {
    let whole = sheet("A1=a B1=b");
    for len in [10, whole.len() / 2, whole.len() - 1] {
        fails(&whole[..len], "", &["cut off or damaged"]);
    }
    for other in [whole.clone(), sheet("A1=a B1=b A2=c B2=d")] {
        fails([&whole[..], &other].concat(), "", &["several files"]);
    }
    fails(sheet("A2=a B2=b A1=c B1=d"), "", &["out of order"]);
    fails(sheet("A1=a XFD1048576=b"), "", &["limit"]);
    fails(zip(&[("links.csv".into(), "a,b\n".into())]), "", &["this is a zip"]);
}
