//! Separators, preambles, headers and columns.

use rand::prelude::*;

use crate::{fails, filler, gives, notes, read, stops};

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
    gives("\"a,\"\"1\"\"\",\"b\r\nc\"\n \" d \" , e \n", "", "a,\"1\"+b\r\nc / d+e");
    gives("\" d \",d\n", "verbatim", " d +d");
    gives("5\" nail,6\" nail\n\"Al\" B,it's\n", "", "\"Al\" B+it's / 5\" nail+6\" nail");
    gives(filler() + "5\",b\n\"c\n\n#,\nd\",b\n", "", "1 / 5\"+b+c\n\n#,\nd");
    fails("a,b\nc,\"d\ne,f\n", "", &["line 2", "quote"]);
    fails("\"a,b\nc,d\ne,f\n", "", &["line 1", "quote"]);
    fails("a,b\n\"c\nd\",e\nf,\"g\n\"h\",i\n", "", &["line 4", "quote"]);
    fails(filler() + "a,\"b\n" + &filler(), "", &["line 40001", "quote"]);
}

#[test]
fn quotes_that_may_be_text_swallow_no_rows() {
    let tsv = "source\ttarget\tnote\na\tb\t\"so\nc\td\tx\ne\tf\t5\"\n";
    stops(tsv, "", &[("--quotes", "a+b"), ("--no-quotes", "a+b / c+d / e+f")]);
    let rows = filler().replace(',', "\t");
    stops(format!("{rows}a\t\"b\nc\td\"\n"), "", &[("--no-quotes", "1 / \"b+a / c+d\"")]);
    stops("a \"b\nc d\"\n", "format=groups", &[("--quotes", "a+b\nc d")]);
    stops("a\t\"b\nc\t\"d\" e\n", "", &[("--no-quotes", "\"b+a / \"d\" e+c")]);
    stops("source\ttarget\n\"a\tb\nc\td\"\n", "", &[("--no-quotes", "\"a+b / c+d\"")]);
    gives("\"source\",\"target\"\n\"a\",\"b\"\n", "no-quotes", "a+b");
    // Another row needs its quotes, wherever it is, or the cell is code, or the file is CSV.
    gives(format!("{rows}a\t\"b\nc\td\"\n{rows}\"e\tf\"\tg\n"), "", "1 / a+b\nc\td / e\tf+g");
    gives("source\ttarget\tnote\na\tb\t\"if so:\n\t\tpass\"\n", "", "a+b");
    gives(tsv.replace('\t', ","), "", "a+b");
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
    stops("3 2\n1 2\n3 3\n", "", &[("--skip 1", "1+2 / 3"), ("--skip 0", NUMBERS)]);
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
    stops("x9,\n1,2\n", "", &[("--header", "1+2"), ("--no-header", "1+2 / x9")]);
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
    fails("#rust,#go\n#go,#zig\n", "", &["--no-comments"]);
    stops("#rust,#go\na,b\n", "", &[("--no-comments", "#go+#rust / a+b"), ("--skip 1", "a+b")]);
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
    fails("a,b\n#x,#y,1\n", by_position, &["line 2", "--no-comments"]);
    gives("a b {}\nb c\n", by_position, PATH);
    gives("a b\nb c 1\n## Part two\n#---- end ----\n", by_position, PATH);
}

#[test]
fn a_line_that_may_be_a_row_or_a_comment_stops_the_job() {
    let by_position = "source=1 target=2";
    for far in [String::new(), filler()] {
        let line = far.lines().count() + 3;
        for (top, row, expected) in
            [("1,1", "#x,#y,1", "1+2 / #x+#y"), ("1,1", "##x,##y,1", "1+2 / ##x+##y")]
        {
            let text = format!("{top}\n1,2\n{far}{row}\n1,2\n");
            fails(&text, by_position, &[&format!("line {line}: {row:?} could be a comment")]);
            stops(&text, by_position, &[("--no-comments", expected)]);
        }
        gives(format!("1,1\n1,2\n{far}# see, later\n"), "", "1+2");
    }
    gives("# FromNodeId\tToNodeId\n1\t2\n".repeat(2), "", "1+2");
    stops("a b\n# Section #\n", "", &[("--no-comments", "#+Section / a+b")]);
    stops("a\tb\n#\tb\t1\n", by_position, &[("--no-comments", "#+a+b")]);
    let open = "# top\nsource,target,note\na,b,t\n#x,#y,\"one\nb,c,two\"\n";
    gives(open, "", "#x+#y / a+b");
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
    gives("first,second\na1,b1\na2,b1\n", "", "a1+a2+b1");
    gives("p,q,r\na,b,0.5\nb,c,NA\n", "", PATH);
    gives("# w,to,from\n9,a,b\n9,b,c\n", "", PATH);
    gives("#p\tq\tr\na\tb\t1\nc\td\t0\n", "weight=R min=1", "a+b / c / d");
    gives("p,q\na,b\nb,c\n", "header", PATH);
    gives("p,q\na,b\nb,c\n", "source=Q", PATH);
    gives("source,target\nsource,sink\n", "", "sink+source");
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
    stops("root,1\n1,2\n", "", &[("--header", "1+2"), ("--no-header", "1+2+root")]);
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
    fails("source,target,target\na,b,c\n", "", &["several columns", "--target"]);
    gives("doc_id_a,doc_id_b,user_id_a,user_id_b\n1,2,3,4\n", "", "1+2");
    gives(",level_0,level_1,0\n0,a,b,0.9\n1,b,c,0.8\n", "", PATH);
    gives("old_id,new_id,by\n1,2,7\n3,2,7\n", "", NUMBERS);
    gives("   source target\n0   a  b\n1   b  c\n", "", PATH);
    let typed = "source_type,source_id,target_type,target_id\nuser,1,org,2\nuser,2,org,3\n";
    stops(typed, "", &[("--datasets", "org:2+user:1 / org:3+user:2")]);
    fails("(0, 1)\n(1, 2)\n", "", &["tuple"]);
    gives("batch,match,query\nx,a,b\ny,b,c\n", "", PATH);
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
    gives("from,to,travel_time\na,b,1\nb,c,0\n", "min=1", split);
    gives("id,neighbor,rank,distance\na,b,1,0.1\nb,c,1,0.3\n", "max=0.2", split);
    gives("a b 1 1600000000\nb c 0 1700000000\n", "min=1", split);
    stops("a b 1 0\nb c 0 7\n", "min=1", &[("--weight 3", split), ("--weight 4", "a / b+c")]);
    gives("a,b,0,0,1\nb,c,9,9,0\n", "min=1 weight=5", split);
    gives("a,b,inf\nb,c,-1e-300\nc,,\n", "min=0", split);
    gives("from,to,weight\na,b,junk\nb,c,\n", "", PATH);
    fails("source,target,cost,length\na,b,1,2\n", "min=1", &["--weight", "cost", "length"]);
    fails("a,b,0,0,1\n", "min=1", &["--weight", "column 3, column 4, column 5"]);
    fails("Source,Target,Id\na,b,0\n", "min=1", &["--weight"]);

    fails("a,b\n", "min=1", &["no column"]);
    for (weight, cause) in [("", "missing"), ("NaN", "NaN"), ("1x", "1x")] {
        fails(format!("a,b,1\nb,c,{weight}\nc,d,2\n"), "min=1", &["line 2", cause]);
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
    let both = [
        ("--bipartite", "item:1+user:1+user:2 / user:3"),
        ("--source user --target item", "1+2 / 3"),
    ];
    stops("user,item\n1,1\n2,1\n3,\n", "", &both);
    for lone in ["1,3\n3,\n", "1,3\n,1\n"] {
        fails(format!("user,item\n{lone}"), "", &["both ends", "--bipartite"]);
    }
    gives("user,item\n1,3\n1,\n,3\n", "", "1+3");
    gives("user_id,item_id\n1,10\n2,10\n", "", "1+2+10");
    gives("user_id,friend_id\n1,2\n2,3\n", "", NUMBERS);
    gives("1 2\n2 1\n", "bipartite", "1:1+2:2 / 1:2+2:1");
    gives("% bip unweighted\n% 2 2 2\n1 2\n2 1\n", "", "1:1+2:2 / 1:2+2:1");
    gives("% sym unweighted\n% 2 3 3\n1 2\n2 3\n", "", NUMBERS);
    gives("id,id\n1,1\n", "bipartite", "1:1+2:1");
}

#[test]
fn joined_files_leave_marks_that_are_no_part_of_an_id() {
    gives("a,b\n\u{feff}b,c\n", "", PATH);
    notes("source,target\n\u{feff}\"source\",target\n", "", "", "repeated");
}

#[test]
fn a_constant_is_no_end() {
    gives("a\tpp\tb\nc\tpp\td\ne\tpp\tf\n", "", "a+b / c+d / e+f");
    let flags: String = (0..9).map(|read| format!("r{read}\t4\t*\n")).collect();
    fails(flags, "", &["column 2 has one value"]);
}

#[test]
fn a_row_may_say_that_it_is_no_match() {
    let split = "a+b / c";
    stops("id1,id2,is_match\na,b,True\nb,c,False\n", "", &[("--where 'is_match>0'", split)]);
    stops("id1,id2,duplicate\na,b,yes\nb,c,no\n", "", &[("--where duplicate=yes", split)]);
    for (name, yes, no) in
        [("is_match", "t", "f"), ("decision", "Y", "N"), ("how", "MATCH", "NO_MATCH")]
    {
        stops(
            format!("id1,id2,{name}\na,b,{yes}\nb,c,{no}\n"),
            "",
            &[(&format!("--where {name}={yes}"), split)],
        );
    }
    gives("id1,id2,directed\na,b,t\nb,c,f\n", "", PATH);
    let late = format!("id1,id2,match_probability\n{}b,c,0.1\n", "a,b,0.9\n".repeat(40_000));
    stops(late, "", &[("--weight match_probability --min-weight 0.5", split)]);
    gives("id1,id2,is_match,match_probability\na,b,1,0.5\nb,c,1,0.9\n", "", PATH);
}

#[test]
fn a_limit_on_the_wrong_scale_stops() {
    let [fractions, percents] = [["0.95", "0.4"], ["95", "40"]]
        .map(|[high, low]| format!("a,b,identity\nx,y,{high}\ny,z,{low}\n"));
    for (table, wrong, right) in [(&fractions, 90.0, 0.9), (&percents, 0.9, 90.0)] {
        fails(table, &format!("min={wrong}"), &[&format!("--min-weight {right}")]);
        gives(table, &format!("min={right}"), "x+y / z");
    }
    fails("p q combined_score\na b 900\nb c 150\n", "min=0.7", &["--min-weight 700"]);
    gives(fractions, "min=0.99", "x / y / z");
}

#[test]
fn the_name_of_a_cluster_is_no_id() {
    gives("record_id,cluster_id\n1,2\n2,1\n3,2\n", "", "1+3 / 2");
    gives("cluster,name,id\n7,Ann,a\n7,Ann,b\n-1,Bo,c\n-1,Cy,d\n", "", "a+b / c / d");
    for header in ["id,label", "name,modularity_class", ",leiden"] {
        gives(format!("{header}\n0,1\n1,2\n2,0\n3,1\n"), "", "0+3 / 1 / 2");
    }
    gives("id,label\n0,1\n1,2\n", "source=id target=label", "0+1+2");
    let apart = "1:0+1:3+2:1 / 1:1+2:2 / 1:2+2:0";
    stops("\"\",\"x\"\n0,1\n1,2\n2,0\n3,1\n", "", &[("--bipartite", apart)]);
    fails(",0\n0,1\n1,2\n2,0\n3,1\n", "", &["--bipartite"]);
    gives("id,component\nb,a\nc,a\n", "", "b+c");
}

#[test]
fn a_label_of_rows_is_passed_over() {
    for header in ["id,left,right", "index,child,parent", "edge_id,start_node,end_node"] {
        gives(format!("{header}\n1,a,b\n2,b,c\n"), "", PATH);
    }
    gives("edge_id,u,v\n1,a,b\n2,b,c\n", "", PATH);
    gives("edge_id,u,v\n1,7,8\n2,8,9\n", "", "7+8+9");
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
        let links = crate::job([logstar_read::source::Input::reader("a", table.as_bytes())]);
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

#[test]
fn lines_are_counted_through_any_number_of_blank_ones() {
    for end in ["\n", "\r\n"] {
        let blank = end.repeat(300_000);
        gives(format!("{blank}from,to{end}a,b{blank}b,c{end}"), "", PATH);
        fails(format!("{blank}from,to{end}a,b{end}{blank}c{end}"), "", &["line 600003"]);
    }
}
