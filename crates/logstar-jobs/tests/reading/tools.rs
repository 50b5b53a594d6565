//! The known layouts, each as its tool writes it. `tests/tools` runs the tools themselves.

use crate::{fails, gives, notes, stops};

const PATH: &str = "a+b+c";
const SPLIT: &str = "a+b / c";

#[test]
fn splink() {
    let one = "match_weight,match_probability,urn_l,urn_r,name_l,name_r,gamma_name,match_key\n\
               9.5,0.99,a,b,Ann,Ann,2,0\n-1.2,0.3,b,c,Ann,Anne,1,1\n";
    notes(one, "weight=match_weight min=-5", PATH, "Splink layout");
    stops(one, "", &[("--weight match_probability --min-weight 0.5", SPLIT)]);
    gives(one, "weight=match_probability min=0.9", SPLIT);
    fails(one, "min=0.9", &["match_weight", "match_probability", "--weight"]);

    let several = |id| {
        format!(
            "match_weight,source_dataset_l,source_dataset_r,unique_id_l,unique_id_r\n\
             3,crm,web,1,2\n4,crm,shop,{id},3\n"
        )
    };
    gives(several(1), "", "1+2+3");
    fails(several(2), "", &["\"2\"", "\"web\" and \"crm\""]);
    stops(several(2), "", &[("--datasets", "crm:1+web:2 / crm:2+shop:3")]);
    let labels = "unique_id_l,source_dataset_l,unique_id_r,source_dataset_r,clerical_match_score\n";
    gives(format!("{labels}1,x,1,y,1\n2,x,2,y,0\n"), "datasets min=1", "x:1+y:1 / x:2 / y:2");
}

#[test]
fn splink_with_its_own_name_for_the_dataset() {
    let rows: String = (0..30).map(|id| format!("1.5,crm,web,{id},{}\n", id + 1)).collect();
    let table = format!("match_weight,origin_l,origin_r,urn_l,urn_r\n{rows}");
    let mut pairs = Vec::from_iter((0..30).map(|id| format!("crm:{id}+web:{}", id + 1)));
    pairs.sort_by_key(|pair| pair.replace('+', " "));
    stops(table, "", &[("--datasets", &pairs.join(" / "))]);
    let few = "match_weight,src_l,src_r,uid_l,uid_r\n5,a,b,1,2\n5,a,c,3,4\n5,b,c,5,6\n";
    gives(few, "", "1+2 / 3+4 / 5+6");
    gives(few, "datasets", "a:1+b:2 / a:3+c:4 / b:5+c:6");
}

#[test]
fn recordlinkage() {
    gives(",,name,born\nb,a,1,0.5\nc,b,1,1.0\n", "", PATH);
    gives("id_1,id_2,0,1\n1,0,1,0.5\n", "", "0+1");
    gives("level_0,level_1,0,1\n2,1,1,0\n3,2,1,1\n", "", "1+2+3");
    // Two tables, each numbered from 0.
    stops(",,name\n0,0,1\n1,2,1\n", "", &[("--bipartite", "1:0+2:0 / 1:1+2:2")]);
}

#[test]
fn dedupe_and_zingg_list_members() {
    let dedupe = "Cluster ID,confidence_score,Id,name\n0,0.9,1,Ann\n0,0.8,2,Anne\n1,1.0,0,Bo\n";
    gives(dedupe, "", "0 / 1+2");
    gives(dedupe, "bipartite", "Cluster ID:0+Id:1+Id:2 / Cluster ID:1+Id:0");
    let linked = "Cluster ID,Link Score,source file,id\n0,0.9,0,1\n1,0.9,1,1\n";
    fails(linked, "", &["an ID of its own"]);
    let zingg = "z_minScore,z_maxScore,z_cluster,name,rec_id\n0.7,0.9,k,Ann,a\n0.7,0.9,k,Ann,b\n";
    gives(zingg, "", "a+b");
    gives(zingg, "bipartite", "rec_id:a+rec_id:b+z_cluster:k");
}

#[test]
fn string_grouper() {
    let table = "left_index,left_name,similarity,right_name,right_index\n\
                 0,Acme,1.0,Acme,0\n0,Acme,0.9,Acme Inc,1\n1,Acme Inc,0.5,Acne,2\n";
    gives(table, "min=0.8", "0+1 / 2");
    gives("left_side,similarity,right_side\na,0.9,b\nb,0.2,c\n", "min=0.8", SPLIT);
    let two_tables = "left_index,left_name,similarity,right_name,right_index\n\
                      0,Acme,0.9,Acme Inc,1\n1,Bolt,0.9,Bolts,0\n";
    let apart = "left_index:0+right_index:1 / left_index:1+right_index:0";
    stops(two_tables, "", &[("--bipartite", apart)]);
}

#[test]
fn neo4j() {
    gives(":TYPE,since:int,:START_ID,:END_ID\nKNOWS,1,a,b\nKNOWS,2,b,c\n", "", PATH);
    gives(":START_ID(Person),role,:END_ID(Person)\na,x,b\nb,y,c\n", "", PATH);
    gives(":START_ID(Actor),role,:END_ID(Film)\n1,x,1\n2,y,1\n", "", "Actor:1+Actor:2+Film:1");
    let composite = ":START_ID(P),:START_ID(P),:END_ID(P),:END_ID(P)\nx,1,y,1\nx,2,y,2\n";
    let advice = "--source-dataset 1 --target-dataset 3 --source 2 --target 4";
    stops(composite, "", &[(advice, "x:1+y:1 / x:2+y:2")]);
}

#[test]
fn osmnx() {
    let table = "osmid,u,v,key,oneway,length\n70,1,2,0,True,8.5\n70,2,3,0,False,90.1\n";
    gives(table, "max=10", "1+2 / 3");
}

#[test]
fn cytoscape() {
    let table = "SUID,interaction,name,selected,shared interaction,shared name\n\
                 71,pp,a (pp) b (x),false,pp,a (pp) b (x)\n72,binds,b (x) (binds) c,false,binds,\n";
    gives(table, "", "a+b (x)+c");
    fails("SUID,interaction,name\n71,pp,a to b\n", "", &["line 2", "a to b"]);
}

#[test]
fn plink_and_king() {
    let genome = "  FID1 IID1 FID2 IID2 RT  EZ     Z0 PI_HAT\n    f1    a   f1    b OT   0 0.0000 0.5000\n\
                  \x20   f1    b   f2    c UN  NA 1.0000 0.0100\n";
    gives(genome, "min=0.2", SPLIT);
    let kin0 = "#FID1\tIID1\tFID2\tIID2\tNSNP\tKINSHIP\nf\t1\tg\t1\t900\t0.25\n";
    fails(kin0, "", &["--datasets"]);
    gives(kin0, "datasets min=0.1", "f:1+g:1");
    gives("FID\tID1\tID2\tN_SNP\tKinship\nf\ta\tb\t9\t0.25\nf\tb\tc\t9\t0\n", "min=0.1", SPLIT);
}

#[test]
fn blast() {
    let hit = |ends, identity| format!("{ends}\t{identity}\t90\t1\t0\t1\t90\t1\t90\t1e-30\t150\n");
    let none = "d\t*\t0.0\t0\t0\t0\t0\t0\t0\t0\t-1\t0\ne\t*\t0.0\t0\t0\t0\t0\t0\t0\t0\t-1\t0\n";
    let six = hit("a\tb", 99.0) + &hit("b\tc", 40.5) + none;
    gives(&six, "", "a+b+c / d / e");
    gives(&six, "weight=pident min=90 where=length>=80", "a+b / c / d / e");
    fails(&six, "min=90", &["pident", "evalue", "bitscore"]);
    let seven = "# BLASTP 2.12.0+\n# Query: a\n# Fields: evalue, subject acc.ver, query acc.ver\n\
                 # 1 hits found\n1e-9\tb\ta\n# Query: b\n# 1 hits found\n0.5\tc\tb\n";
    gives(seven, "max=0.01", SPLIT);
    fails("a\tb\t1\n", "format=blast", &["blast"]);
}

#[test]
fn blast_with_fields_of_its_own() {
    let fields = "# BLASTN 2.12.0+\n# Fields: query id, subject id, evalue, alignment length, mismatches, \
                  gap opens, q. start, q. end, s. start, s. end, % identity, bit score\n";
    let hit = |ends, identity| format!("{ends}\t1e-30\t90\t1\t0\t1\t90\t1\t90\t{identity}\t150\n");
    gives([fields, &hit("a\tb", 99.0), &hit("b\tc", 40.5)].concat(), "weight=pident min=90", SPLIT);
}

#[test]
fn mash() {
    let table = "a\ta\t0\t0\t1000/1000\na\tb\t0.01\t0\t700/1000\na\tc\t1\t1\t0/1000\n";
    stops(table, "", &[("--max-weight 0.05", SPLIT)]);
}

#[test]
fn paf() {
    let table = "a\t900\t0\t800\t+\tb\t950\t10\t810\t790\t800\t60\ttp:A:P\tcm:i:9\n\
                 b\t950\t0\t100\t-\tc\t900\t10\t110\t50\t100\t0\ttp:A:S\n\
                 d\t900\t0\t0\t*\t*\t0\t0\t0\t0\t0\t0\ne\t900\t0\t0\t*\t*\t0\t0\t0\t0\t0\t0\n";
    gives(table, "", "a+b+c / d / e");
    gives(table, "format=paf weight=matches min=500", "a+b / c / d / e");
}

#[test]
fn uc() {
    let table = "S\t0\t90\t*\t*\t*\t*\t*\ta\t*\nH\t0\t90\t99.0\t+\t0\t0\t90M\tb\ta\n\
                 S\t1\t80\t*\t*\t*\t*\t*\tc\t*\nC\t0\t2\t*\t*\t*\t*\t*\ta\t*\n\
                 C\t1\t1\t*\t*\t*\t*\t*\tc\t*\n";
    gives(table, "", SPLIT);
    gives(table, "min=99.5", "a / b / c");
}

#[test]
fn networkx() {
    let table = "a b {'kind': 'x, y', 'weight': 3}\nb c {'weight': np.float64(0.5), 'cost': 9}\n";
    gives(table, "min=1", SPLIT);
    gives("5 2 {'weight': 0.9}\n1 3 {'weight': 0.5}\n", "", "1+3 / 2+5");
    gives("a b 0 {}\nb c 0 {}\n", "", PATH);
    gives(table, "where=cost=9", "a / b+c");
    gives(table.replace(" {", "\t{").replace("a b", "a\tb").replace("b c", "b\tc"), "min=1", SPLIT);
    fails("a b {'weight': 3}\nb c {}\n", "min=1", &["line 2", "missing"]);
}
