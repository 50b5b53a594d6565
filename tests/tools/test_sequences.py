"""Aligners and clusterers, on invented families of sequences."""

import random
from pathlib import Path

import pytest
from oracle import advised, groups, refused, right, sh

FAMILIES = groups([f"f{f}m{m}" for m in range(f % 3 + 1)] for f in range(8))
RELATED = [family for family in FAMILIES if family[1:]]


@pytest.fixture(autouse=True)
def sequences(in_an_empty_folder):
    rng = random.Random(1)
    for path, letters, length in [("dna.fa", "ACGT", 3000), ("aa.fa", "ACDEFGHIKLMNPQRSTVWY", 200)]:
        with open(path, "w") as file:
            for family in FAMILIES:
                base = rng.choices(letters, k=length)
                for name in family:
                    mutant = [rng.choice(letters) if rng.random() < 0.01 else c for c in base]
                    file.write(f">{name}\n{''.join(mutant)}\n")


DIAMOND = "diamond makedb --in aa.fa -d db && diamond blastp -d db -q aa.fa -o a"
BLASTN = "blastn -query dna.fa -subject dna.fa -outfmt"
SHUFFLED = "qseqid sseqid evalue length mismatch gapopen qstart qend sstart send pident bitscore"
VSEARCH = "vsearch --id 0.9 --threads 1"


@pytest.mark.parametrize(
    ("line", "flags", "expected"),
    [
        (DIAMOND, "--weight pident --min-weight 90", FAMILIES),
        (f"{DIAMOND} --no-self-hits --unal 1", "", RELATED),
        (f"{DIAMOND} --header simple -f 6 pident qlen slen sseqid qseqid", "", FAMILIES),
        (f"{DIAMOND} --header verbose", "", FAMILIES),
        (f"{DIAMOND} -f 6 pident qseqid sseqid", "--min-weight 90", FAMILIES),
        (f"{BLASTN} 7 > a", "--where 'evalue<1e-9'", FAMILIES),
        (f"{BLASTN} '7 {SHUFFLED}' > a", "--weight pident --min-weight 90", FAMILIES),
        (f"{BLASTN} 10 > a", "--where 'length>999'", FAMILIES),
        (f"{VSEARCH} --cluster_fast dna.fa --uc a", "--min-weight 90", FAMILIES),
        (f"{VSEARCH} --allpairs_global dna.fa --uc a", "", FAMILIES),
        (f"{VSEARCH} --allpairs_global dna.fa --output_no_hits --blast6out a", "", FAMILIES),
        ("minimap2 -x ava-ont dna.fa dna.fa > a", "--weight matches --min-weight 1000", RELATED),
        ("minimap2 -c -X --paf-no-hit dna.fa dna.fa > a", "", FAMILIES),
        ("mash triangle dna.fa > a", "--max-weight 0.1", FAMILIES),
        ("mash dist -i -t dna.fa dna.fa > a", "--max-weight 0.1", FAMILIES),
        ("mash dist -i dna.fa dna.fa > a", "--max-weight 0.1", FAMILIES),
        (f"{DIAMOND} && cut -f1,2 a > b && mcl b --abc -o a", "--format groups", FAMILIES),
    ],
)
def test_families_are_found(line, flags, expected):
    sh(line)
    right(f"a {flags}", expected)


def test_all_pairs_of_mash_need_a_limit():
    sh("mash dist -i dna.fa dna.fa > a")
    advised("a", "--max-weight 0.05", FAMILIES)


@pytest.mark.parametrize("menu", ["Y", "L\nY"])
def test_phylip_with_full_names_and_distances_too_great_to_find(menu):
    words = Path("dna.fa").read_text().replace(">", "").split()
    rows = [f"{name} sp. x{it[:300]}\n" for name, it in zip(words[::2], words[1::2], strict=True)]
    Path("infile").write_text(f"{len(rows)} 300\n" + "".join(rows))
    sh(f"echo 'D\nD\n{menu}' | phylip dnadist")
    assert "-1.0" in Path("outfile").read_text()
    right("outfile --max-weight 0.1", groups([f"{it} sp. x" for it in f] for f in FAMILIES))


def test_cd_hit():
    sh("cd-hit -i aa.fa -o a && /usr/lib/cd-hit/clstr2txt.pl a.clstr > table")
    advice = "--source id --target clstr"
    refused("a.clstr", advice)
    right(f"table {advice}", FAMILIES)


@pytest.mark.parametrize(
    ("line", "arguments"),
    [
        ("plink1.9 --bfile p --genome --out p", "p.genome --min-weight 0.9"),
        ("plink2 --bfile p --make-king-table --out p", "p.kin0 --min-weight 0.45"),
    ],
)
def test_plink_finds_twins(line, arguments):
    with open("p.ped", "w") as file:
        for person in range(60):
            alleles = random.Random(person // 2).choices("AC", k=800)
            file.write(f"F{person // 2} {person % 2 + 1} 0 0 1 1 {' '.join(alleles)}\n")
    Path("p.map").write_text("".join(f"1 rs{i} 0 {i + 1}\n" for i in range(400)))
    sh(f"plink1.9 --file p --make-bed --out p && {line}")
    advised(arguments, "--datasets", groups([f"F{f}:1", f"F{f}:2"] for f in range(30)))
