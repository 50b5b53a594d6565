//! Separators, preambles, headers and columns.

use rand::prelude::*;

use crate::{fails, filler, gives, notes, read};

const PATH: &str = "a+b+c";
const NUMBERS: &str = "1+2+3";

#[test]
fn separators_and_line_ends() {
    for separator in [",", "\t", ";", "|", " ", "  \t ", ", ", " ; ", " | "] {
        for end in ["\n", "\r\n", "\r", "\r\r\n"] {
            let rows = format!("a{separator}b{end}b{separator}c");
            gives(&rows, "", PATH);
            gives(format!("Source{separator}TARGET{end}{rows}{end}{end}"), "", PATH);
        }
    }
    gives("a%b\nb%c\n", "delimiter=%", PATH);
    gives("sep=:\na:b\nb:c\n", "", PATH);
    gives("\"sep=;\"\r\na,x;b\r\n", "", "a,x+b");
    gives("1\t2\n2 3\n  1\t\t3\n", "", NUMBERS);
    gives("1\t2 0.5\n2\t3 0.5\n", "min=0", NUMBERS);
    fails("a%b\nb%c\n", "", &["line 1", "--delimiter"]);
}

#[test]
fn other_separators_inside_ids() {
    gives("sp|1|A\tgi|2|B\nsp|1|A\tgi|3|C\n", "", "gi|2|B+gi|3|C+sp|1|A");
    gives("sp|1|A,sp|2|B\nsp|2|B,sp|3|C\n", "", "sp|1|A+sp|2|B+sp|3|C");
    gives("Ann Lee,Bo Wu\nBo Wu,Cy Orr\n", "", "Ann Lee+Bo Wu+Cy Orr");
    gives("Ann Lee|Bo Wu\nBo Wu|Cy Orr\n", "", "Ann Lee+Bo Wu+Cy Orr");
    gives("Ann Lee\tBo Wu\nBo Wu\tCy Orr\n", "", "Ann Lee+Bo Wu+Cy Orr");
    gives("Lee, A;Wu, B\nWu, B;Orr, C\n", "", "Lee, A+Orr, C+Wu, B");
    gives("a,b,x;y\nb,c,y;z\n", "", PATH);
    gives("a;b;x,y\nb;c;y,z\n", "", PATH);
    gives("a,b,2026-01-01 10:00\nb,c,2026-01-02 11:00\n", "", PATH);
    gives("\"a,1\" \"b,2\"\n\"b,2\" \"c,3\"\n", "", "a,1+b,2+c,3");
    gives("from;to\na,1;b,2\n", "", "a,1+b,2");
    fails("a,x|y,5\nb,y|z,6\n", "", &["comma or pipe", "--delimiter"]);
    fails("sp|1|A gi|2|B\nsp|1|A gi|3|C\n", "", &["pipe or space", "--delimiter"]);
}

#[test]
fn the_highest_known_header_decides_the_delimiter() {
    gives("source,target\nid\tcomponent,id\tcomponent\n", "", "id\tcomponent");
    gives("source,target\nfrom\tto\tx,y\n", "", "from\tto\tx+y");
    gives("source;target\nfrom,to,x;y\n", "", "from,to,x+y");
}

#[test]
fn a_known_header_keeps_numbers_with_blanks_whole() {
    gives("id\tcomponent\n1 2\t1 2\n3 4\t1 2\n5 6\t5 6\n", "", "1 2+3 4 / 5 6");
}

#[test]
fn quotes() {
    gives("\"a,\"\"1\"\"\",\"b\r\nc\"\n \" d \" , e \n", "", " d +e / a,\"1\"+b\r\nc");
    gives("5\" nail,6\" nail\n\"Al\" B,it's\n", "", "\"Al\" B+it's / 5\" nail+6\" nail");
    gives(filler() + "5\",b\n\"c\n\n#,\nd\",b\n", "", "1 / 5\"+b+c\n\n#,\nd");
    fails("a,b\nc,\"d\ne,f\n", "", &["line 2", "quote"]);
    fails("\"a,b\nc,d\ne,f\n", "", &["line 1", "quote"]);
    fails("a,b\n\"c\nd\",e\nf,\"g\n\"h\",i\n", "", &["line 4", "quote"]);
    fails(filler() + "a,\"b\n" + &filler(), "", &["line 40001", "quote"]);
}

#[test]
fn ids_are_text() {
    gives("source,target\n007,7\nNA,Nan\nnull,7.0\n", "", "7+007 / 7.0+null / NA+Nan");
    gives("NA,Nan\nNan,inf\n", "", "NA+Nan+inf");
    gives(filler() + "1,x\n01,99999999999999999999\n", "", "1+x / 01+99999999999999999999");
    gives("a,\n,b\n\"\",\"\"\nc,d\n", "", "a / b / c+d");
}

#[test]
fn above_the_table() {
    for top in [
        "\n \n",
        "# it's \"unquoted, this\n% more\n",
        "https://example.org/graph.html\n# Nodes: 3 Edges: 2\n",
        "Links\n",
        "Links of the spring run\n\n",
        "Matches, spring run, second try\n",
        "3\n2\n",
        "3 3 2\n",
    ] {
        gives(format!("{top}1 2\n2 3\n"), "", NUMBERS);
    }
    for top in ["Spring run,\n,\n", "Spring run\n", "Matches, spring run\n", "Exported:,today\n"] {
        gives(format!("{top}source,target\na,b\nb,c\n"), "", PATH);
    }
    gives("Spring run;;\nleft one;right one;p\na;b;1\nb;c;2\n", "", PATH);
    notes("3 2\n1 2\n2 3\n", "", NUMBERS, "skipped as counts; if it is a link, pass --skip 0");
    gives("3 2\n1 2 0.5\n2 3 0.5\n", "min=0", NUMBERS);
    gives("#".repeat(99) + &"\n# licence".repeat(20_000) + "\na,b\nb,c\n", "", PATH);
    gives("x,y\n\"\na,b\nb,c\n", "skip=2", PATH);
    notes("Spring run\na,b\nb,c\n", "", PATH, "skipped \"Spring run\"");
}

#[test]
fn a_row_that_may_be_a_link_is_never_dropped() {
    fails("a,b\nb,c,1\nc,d,2\n", "", &["line 1", "--skip 1"]);
    fails("1 2\n2 3 0.5\n3 4 0.5\n4 5 0.5\n", "", &["line 1", "--skip 1"]);
    fails("the,cat\nfrom,to\nto,be\n", "", &["line 2", "--skip 1", "--no-header"]);
    fails("1 2\n2 3 0.5\n3 4 0.7\n", "", &["line 1", "--skip 1"]);
    gives("5 4 2\n1 2 7\n2 3 1\n", "", "1+2+3 / 4+5");
    notes("x9,\n1,2\n", "", "1+2 / x9", "--header");
    gives("the,cat\nfrom,to\n", "no-header", "cat+the / from+to");
    gives("3 2\n1 2\n2 1\n", "skip=0", NUMBERS);
    gives("3 2\n1 2\n2 1\n1 1\n", "", NUMBERS);
    fails("2,40000\n".to_owned() + &filler(), "", &["line 1", "--skip 1", "--skip 0"]);
    gives("2,50000\n".to_owned() + &filler(), "", "1 / 2+50000");
}

#[test]
fn comments_and_hashtags() {
    gives("source,target\n#rust,#go\n%a,#go\n", "", "#go+#rust+%a");
    gives("id\tcomponent\n\"\n1 2\"\t\"\n1 2\"\n#1 2\t\"\n1 2\"\n", "", "\n1 2+#1 2");
    notes("a,b\n# a note\nb,c\n", "", PATH, "1 comment among them");
    gives("# top\na\tb\n#between\nb\tc\n# \"end\n", "", PATH);
    gives("1 2 # first\n2 3\n", "", NUMBERS);
    gives("1 2 {}\n2 3 {'weight': 3, 'x': 1}\n", "", NUMBERS);
    fails("source,target\n#rust,#go\n#zig\n", "", &["line 3"]);
    fails("a,b\n# a note\n", "no-comments", &["line 2"]);
    fails("#rust,#go\n#go,#zig\n", "", &["line 1", "--no-comments"]);
    notes("#rust,#go\na,b\n", "", "a+b", "--no-comments");
    gives("#rust,#go\na,b\n", "no-comments", "#go+#rust / a+b");
}

#[test]
fn ends_by_position_make_no_link_of_a_comment() {
    for flags in ["", "source=1 target=2"] {
        gives("a b\n# a long note\nb c\n", flags, PATH);
        gives("a,b,1\n% see, later\nb,c,2\n", flags, PATH);
        gives("source,target\na,b\n# one, two, three\nb,c\n", flags, PATH);
        gives("a b\nb c\n## Part two\n#---- end ----\n#\tlong note here\n", flags, PATH);
    }
    let by_position = "source=1 target=2";
    let wider = "b c 1 2\n".repeat(200);
    notes(format!("a b\n{wider}# a long note\n{wider}"), by_position, PATH, "1 comment");
    gives("a,b\n#x,#y,1\n", by_position, "#x+#y / a+b");
    gives("a b {}\nb c\n", by_position, PATH);
    gives("a b\nb c 1\n## Part two\n#---- end ----\n", by_position, PATH);
}

#[test]
fn a_line_that_may_be_a_row_or_a_comment_is_never_dropped_or_kept_in_silence() {
    let by_position = "source=1 target=2";
    for far in [String::new(), filler()] {
        let line = far.lines().count() + 3;
        for (top, row, flags, expected) in [
            ("# top", "#x,#y,1", by_position, "1+2 / #x+#y"),
            ("#from,to", "#x,#y,1", "source=1 target=2 skip=1", "1+2 / #x+#y"),
            ("1,1", "##x,##y,1", by_position, "1+2 / ##x+##y"),
            ("1,1", "# see, later", "", "1+2 / # see+later"),
        ] {
            let text = format!("{top}\n1,2\n{far}{row}\n1,2\n");
            let doubt = format!("line {line}: {row:?} was read as a row");
            notes(&text, flags, expected, &doubt);
            gives(&text, &format!("{flags} verbatim"), expected);
        }
    }
    let part = "# FromNodeId\tToNodeId\n1\t2\n";
    notes(part.repeat(2), "", "1+2 / # FromNodeId+ToNodeId", "line 3");
    notes("a b\n# Section #\n", "", "#+Section / a+b", "was read as a row");
    notes("a b\n#\tSection\n", "", "#+Section / a+b", "was read as a row");
    notes("a\tb\n#\tb\t1\n", by_position, "#+a+b", "was read as a row");
    notes("# top\nsource,target\na,b\n#x,b,1\n", by_position, "#x+a+b", "was read as a row");
    let open = "# top\nsource,target,note\na,b,t\n#x,#y,\"one\nb,c,two\"\n";
    notes(open, "", PATH, "was read as a comment");
    gives(open.replace("#x", "\"#x\""), "", "#x+#y / a+b");
    gives("a\tb\n#\tb\n%\tb\n", "", "#+%+a+b");
    gives("a,b\n# x,b\n", "no-comments", "# x+a+b");
    gives("id,component\na,# x\n# x,# x\n", "", "# x+a");
    // Two positions would make rows of these comments, so they are not among the pins.
    gives("# top\na b 1\n#x y\nb c 2\n", "", PATH);
    gives("# top\na b 1\n#x y\nb c 2\n", "source=1", PATH);
    gives("# top\na,b,{'w': 1, 'x': 2}\nb,c,{}\n#x,y,1,2\n", "", PATH);
}

#[test]
fn a_count_of_rows_below_the_table_is_no_link() {
    for flags in ["", "source=1 target=2"] {
        for separator in ["|", ",", "\t", " "] {
            let table = "source,target\na,b\nb,c\n".replace(',', separator);
            notes(table + "(2 rows)\n", flags, PATH, "1 comment");
        }
        notes("1\t2\n2\t3\n(2 rows)\n", flags, NUMBERS, "tab-separated");
        gives("a b 1\nb c 2\n(2 rows)\n", flags, PATH);
        gives("# top\na,b,1\n#x\nb,c,2\n(2 rows)\n", flags, PATH);
    }
    let narrower = "b c\n".repeat(200);
    gives(format!("a b x\n{narrower}(201 rows)\n"), "source=1 target=2", PATH);
    gives(format!("a b\n{narrower}(201 rows)\n"), "", PATH);
    gives("a,b\n(2 rows),c\n", "", "(2 rows)+c / a+b");
    gives("a\tb\n(1 row)\t\nb\tc\n(1 row)\t\n", "", "(1 row) / a+b+c");
    gives("#a|#b\n#b|#c\n(2 rows)\n", "no-comments", "#a+#b+#c");
    gives("a b c\n(1 row)\n", "format=groups", PATH);
    for footer in [" (2 rows) ", "(2 Zeilen)", "(2 строки)", "(2개 행)", "(2 rows affected)"]
    {
        gives(format!("1\t2\n2\t3\n{footer}\r\n"), "", NUMBERS);
    }
}

#[test]
fn pins_keep_what_comments_above_a_title_say() {
    gives("# FromNodeId ToNodeId\n7\n1 2\n2 3\n", "", NUMBERS);
    gives("# target,weight,source\nMarch export\na,1,b\nc,1,b\n", "", PATH);
    for flags in ["", "skip=2"] {
        gives("% bip unweighted\n2\n1 2\n2 3\n", flags, "1:1+2:2 / 1:2+2:3");
    }
    gives("% bip unweighted\n1 2\n2 3\n", "skip=1 no-comments", NUMBERS);
    gives("# Fields: query id, subject id\nMarch export\na1\tb1\n", "", "a1+b1");
    for flags in ["", "skip=2"] {
        gives("# top\nMarch export\nsource,target\na,b\n#note\nb,c\n", flags, PATH);
        gives("# top\nMarch export\na,b\nb,c\n#note,x,y\n", flags, PATH);
        fails("Links\nMarch export\nsource,target\na,b\n#note\n", flags, &["line 5"]);
    }
}

#[test]
fn no_mixture_of_titles_comments_and_counts_changes_the_links() {
    const ABOVE: &[&str] =
        &["", "# note", "#note", "% sym", "Links", "Links of the spring run", "(9 rows)"];
    const AMONG: &[&str] = &["", "# note of the spring", "%---", "(2 rows)"];
    let rng = &mut StdRng::seed_from_u64(1);
    for _ in 0..400 {
        let separator = *[",", "\t", " ", ";"].choose(rng).unwrap();
        let table = [
            &["1,2", "2,3"][..],
            &["1,2,0.5", "2,3,1"],
            &["source,target", "1,2", "2,3"],
            &["from,to,weight", "1,2,0.5", "2,3,1"],
        ];
        let mut text = String::new();
        for (place, row) in table.choose(rng).unwrap().iter().enumerate() {
            for _ in 0..rng.random_range(0..4) {
                text += if place == 0 { ABOVE } else { AMONG }.choose(rng).unwrap();
                text += "\n";
            }
            text += &(row.replace(',', separator) + "\n");
        }
        text += AMONG.choose(rng).unwrap();
        assert_eq!(read(text.as_bytes(), "").0.as_deref(), Ok(NUMBERS), "{text:?}");
    }
}

#[test]
fn headers() {
    for header in [
        "FromNodeId,ToNodeId",
        "id1,id2",
        "Node A,Node B",
        "parent,child",
        "V1,V2",
        "_c0,_c1",
        "user_id,item_id",
    ] {
        gives(format!("{header}\na,b\nb,c\n"), "", PATH);
    }
    gives("p,q\n1,2\n2,3\n", "", NUMBERS);
    gives("p,q,r\na,b,0.5\nb,c,NA\n", "", PATH);
    gives("# w,to,from\n9,a,b\n9,b,c\n", "", PATH);
    gives("#p\tq\tr\na\tb\t1\nc\td\t0\n", "weight=R min=1", "a+b / c / d");
    gives("p,q\na,b\nb,c\n", "header", PATH);
    gives("p,q\na,b\nb,c\n", "source=Q", PATH);
    gives("source,target\nsource,sink\n", "", "sink+source");
    notes("source,target\na,b\nsource,target\n", "", "a+b / source+target", "repeated");
}

#[test]
fn first_rows_that_are_data() {
    gives("user1,user2\nuser7,user8\n", "", "user1+user2 / user7+user8");
    gives("V1,V2\nV3,V4\n", "", "V1+V2 / V3+V4");
    gives("a1,a2\nb1,b2\n", "", "a1+a2 / b1+b2");
    gives("doc_a,doc_b\ndoc_c,doc_d\n", "", "doc_a+doc_b / doc_c+doc_d");
    gives("start,end\nend,x\n", "", "end+start+x");
    gives("a,b,NaN\nb,c,1\n", "", PATH);
    gives("a,b\nb,1\n", "", "1+a+b");
    gives("# my weight data\n1 2 5\n2 3 5\n", "min=5", NUMBERS);
    gives("p,q\n1,2\n", "no-header", "1+2 / p+q");
    notes("root,1\n1,2\n", "", "1+2+root", "--header");
    let hosts = "localhost,gateway\n".to_owned() + &"10.0.0.1,10.0.0.2\n".repeat(12);
    notes(hosts, "", "10.0.0.1+10.0.0.2 / gateway+localhost", "--header");
}

#[test]
fn the_ends() {
    gives("Id,Type,Source,Target\n0,u,a,b\n1,u,b,c\n", "", PATH);
    gives("\"\",\"P\",\"Q\"\n\"1\",\"a\",\"b\"\n\"2\",\"b\",\"c\"\n", "", PATH);
    gives("\"P\" \"Q\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", "", PATH);
    gives("V1 V2\n1 10 20\n2 20 30\n", "", "10+20+30");
    gives("p\tq\n1\ta\tb\n2\tb\tc\n", "", PATH);
    fails("p q\n1 10 20\n2 20 30\n", "", &["line 1", "--skip 1", "--header"]);
    gives("p q\n1 10 20\n2 20 30\n", "header", "10+20+30");
    gives("sender,receiver,valid_from,valid_to\na,b,x,y\nb,c,x,y\n", "", PATH);
    gives(",0,1\n0,a,b\n5,b,c\n", "", PATH);
    gives("Unnamed: 0,p,q\n0,a,b\n1,b,c\n", "", PATH);
    gives(",a,b,\n,b,c,\n", "", PATH);
    gives("source,target,,\na,b\nb,c,,,\n", "", PATH);
    gives("weight,p,q\n1,a,b\n2,b,c\n", "", PATH);
    gives(
        "unique_id_l,source_dataset_l,unique_id_r,source_dataset_r\na,x,b,x\nb,x,c,x\n",
        "",
        PATH,
    );
    gives("x,a,b\nx,b,c\n", "source=2 target=3", PATH);
    gives("n,source,target\n1,a,b\n2,b,c\n", "source=target", PATH);
    fails("p,q\n1,2\n", "source=z", &["--source \"z\"", "\"p\", \"q\""]);
    fails("1,2\n", "target=3", &["--target", "1 to 2"]);
    fails("1,2\n", "source=1 target=1", &["same column"]);
    fails("source,target,target\na,b,c\n", "", &["two columns", "--target"]);
    fails(
        "doc_id_a,doc_id_b,user_id_a,user_id_b\n1,2,3,4\n",
        "",
        &["doc_id_a", "user_id_b", "--source"],
    );
}

#[test]
fn rows_of_another_shape_are_errors() {
    fails("source,target,weight\na,b,1\nb,c\n", "", &["line 3", "2 fields"]);
    fails("source,target,weight\na,b\n", "", &["line 2"]);
    fails("a,b\nc\n", "", &["line 2"]);
    fails("source,target\na,b\nLee, A,b\n", "", &["line 3", "3 fields"]);
    fails("a b\nb c\nNew York d\n", "", &["line 3"]);
    fails(filler() + "\n1\n", "", &["line 40002"]);
    gives("a,b\nb,c,extra\n", "source=1 target=2", PATH);
}

#[test]
fn the_weight() {
    let split = "a+b / c";
    gives("source,target,year,Weight\na,b,0,1\nb,c,9,0\n", "min=1", split);
    gives("source,target,kind,p\na,b,x,1\nb,c,y,0\n", "min=1", split);
    gives("a b 1 1600000000\nb c 0 1700000000\n", "min=1", split);
    notes("a b 1 0\nb c 0 7\n", "min=1", split, "column 4 could be too; pass --weight 3");
    gives("a,b,0,0,1\nb,c,9,9,0\n", "min=1 weight=5", split);
    gives("a,b,inf\nb,c,-1e-300\nc,,\n", "min=0", split);
    gives("a,b,junk\nb,c,\n", "", PATH);
    fails("source,target,cost,length\na,b,1,2\n", "min=1", &["--weight", "cost", "length"]);
    fails("a,b,0,0,1\n", "min=1", &["--weight", "column 3, column 4, column 5"]);
    fails("Source,Target,Id\na,b,0\n", "min=1", &["--weight"]);

    fails("a,b\n", "min=1", &["no column"]);
    for (weight, cause) in [("", "missing"), ("NaN", "NaN"), ("1x", "1x")] {
        fails(format!("a,b,1\nb,c,{weight}\n"), "min=1", &["line 2", cause]);
    }
}

#[test]
fn decimal_commas() {
    let split = "a+b / c";
    for separator in [";", "\t", "|", " "] {
        gives("a;b;0,95\nb;c;0,4\n".replace(';', separator), "min=0.9", split);
    }
    gives("a,b,\"0,95\"\nb,c,\"0,4\"\n", "min=0.9", split);
    gives("from;to;p\na;b;1,250\nb;c;1,125\n", "min=1.2", split);
    gives("a;b;1.250\nb;c;0.125\n", "min=1.2", split);
    fails("a\tb\t1,250\nb\tc\t1,125\n", "min=1.2", &["line 1", "--decimal"]);
    gives("a\tb\t1,250\nb\tc\t1,125\n", "min=1200 decimal=point", split);
    fails("a;b;0,5\nb;c;1.250\n", "min=1", &["line 2", "--decimal"]);
}

#[test]
fn two_id_spaces() {
    gives("user,item\n1,1\n2,1\n3,\n", "bipartite", "item:1+user:1+user:2 / user:3");
    gives("1 2\n2 1\n", "bipartite", "1:1+2:2 / 1:2+2:1");
    gives("% bip unweighted\n% 2 2 2\n1 2\n2 1\n", "", "1:1+2:2 / 1:2+2:1");
    gives("% sym unweighted\n% 2 3 3\n1 2\n2 3\n", "", NUMBERS);
    gives("id,id\n1,1\n", "bipartite", "1:1+2:1");
}

#[test]
fn joined_files_leave_marks_that_are_no_part_of_an_id() {
    gives("a,b\n\u{feff}b,c\n", "", PATH);
    notes("source,target\n\u{feff}\"source\",target\n", "", "source+target", "repeated");
}

#[test]
fn likely_mistakes_draw_a_warning() {
    notes("a\tpp\tb\nc\tpp\td\ne\tpp\tf\n", "", "a+c+e+pp", "--target 3");
    gives("a\tpp\tb\nc\tpp\td\ne\tpp\tf\n", "target=3", "a+b / c+d / e+f");
    let flags: String = (0..9).map(|read| format!("r{read}\t4\t*\n")).collect();
    notes(flags, "", "4+r0+r1+r2+r3+r4+r5+r6+r7+r8", "column 2 holds one value");
    notes("source,target\n1,2.0\n2,\n", "", "1+2.0 / 2", "2.0");
}

#[test]
fn a_label_of_rows_is_passed_over_or_doubted() {
    for header in ["id,left,right", "index,child,parent", "edge_id,start_node,end_node"] {
        gives(format!("{header}\n1,a,b\n2,b,c\n"), "", PATH);
    }
    gives("edge_id,u,v\n1,a,b\n2,b,c\n", "", PATH);
    notes("edge_id,u,v\n1,7,8\n2,8,9\n", "", "1+7 / 2+8", "pass --source u --target v if");
    for header in ["id,match,match_score", "id,copy_of,confidence", "id,parent_id,depth"] {
        gives(format!("{header}\n1,2,1\n2,3,1\n"), "", NUMBERS);
    }
    gives("id,parent,child\na,b,x\nb,c,y\n", "source=id", PATH);
    gives("id,start,end\n1,2,7\n2,3,8\n", "weight=end min=0", NUMBERS);
    gives("index,left,right,sim\n0,a,b,0.5\n1,b,c,0.5\n", "min=0", PATH);
    gives("id,match,year\na,b,1999\nb,c,2000\n", "", PATH);
    gives("user,item,start,end\na,b,1,2\nb,c,3,4\n", "", PATH);
    fails("source,target\na,b\n", "source=0", &["count from 1"]);
}

/// A search of the rows for each name would take minutes.
#[test]
fn a_very_wide_table_is_read_in_linear_time_and_its_limit_is_named() {
    let table = |width: usize| {
        let row = |row: usize| Vec::from_iter((0..width).map(|i| format!("r{row}c{i}"))).join(",");
        (0..20).map(row).collect::<Vec<_>>().join("\n")
    };
    let read = |width, flags| {
        let table = table(width);
        let links = logstar_io::Links::new([logstar_io::Input::reader("a", table.as_bytes())]);
        crate::configure(links, flags)
            .components()
            .map(|found| found.link_count)
            .map_err(|error| error.to_string())
    };
    assert_eq!(read(20_000, "header source=r0c0 target=r0c19999 strict"), Ok(19));
    assert_eq!(read(20_001, "no-header source=1 target=2 strict"), Ok(20));
    for flags in ["source=1 target=20001", "header source=1 target=r0c20000", "no-header strict"] {
        let error = read(20_001, flags).unwrap_err();
        assert!(error.contains("20000") && error.contains("limit"), "{error}");
    }
}
