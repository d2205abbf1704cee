"""`enrich --inline`. The oracles are lxml, and a regular expression that takes our elements out again."""

import gzip
import re
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import pgsolver
from pgsolver.formats import decoding
from pgsolver.formats.treebanks import tiger_xml
from tests.conftest import SCHEMAS
from tests.formats.tree_samples import BOAT, CORENLP_XML, FTB, STANFORD, TIGER, crossing_trees

pytestmark = pytest.mark.filterwarnings("ignore::pgsolver.PgsolverWarning")

URN = "urn:pgsolver:inline:1"
PG = {"pg": URN}
OURS = re.compile(rf'<pg:(\w+) xmlns:pg="{URN}"(?:[^>]*/>|.*?</pg:\1>)', re.DOTALL)
SCHEMA = etree.XMLSchema(file=str(SCHEMAS / "inline.xsd"))
TEACHING = pgsolver.load_grammar("teaching")

NODES = """<node value="ROOT">
  <node value="NP">
    <node value="NN"><leaf value="café"/></node>
    <node value="DT"><leaf value="the"/></node>
  </node>
</node>
"""
ROOTLESS = f"{NODES}\nSENTENCE_SKIPPED_OR_UNPARSABLE\ndet(café-1, the-2)\n{NODES}{NODES}"
ALPINO = """<alpino_ds version="1.3"><node cat="top" rel="top"><node cat="NP" rel="--">
<node begin="1" pos="DT" rel="det" word="de" lemma="de"/><node begin="0" pos="NN" rel="hd" word="gans"/>
<node index="1" rel="su"/></node></node><sentence sentid="a">gans de</sentence></alpino_ds>
"""
PARAGRAPH = """<XML_file_ATB penntree_name=""><Paragraph index="0">
<Category index="0" label="NP"><Category index="0:0" label="NN" value="a"/></Category>
<Category index="1" label="PP"><Category index="1:0" label="IN" value="b"/></Category>
</Paragraph><Paragraph index="1" failed="true"/></XML_file_ATB>
"""
ODD = """<?xml version='1.0'?>
<?xml-stylesheet href="a.xsl" type="text/xsl"?>
<!DOCTYPE root [<!ENTITY the "the">]>
<root xmlns:pg='mine'><!-- </sentence> é -->
<sentences>
\t<sentence  b = '/>' a="&#233;" ><pg:Sentence pg:sat="mine"/>
\t\t<parse><![CDATA[(ROOT (NP (NN <R&D>"é) ]]>(DT &the;) (NN &#x628;)))</parse>
\t</sentence
\t><sentence/><sentence></sentence>
</sentences></root>
<!-- the end -->"""
SAMPLES = {
    "corenlp": CORENLP_XML,
    "stanford": STANFORD,
    "rootless": ROOTLESS,
    "bare tree": f'<tree style="penn">{BOAT}</tree>',
    "tiger": TIGER,
    "alpino": ALPINO,
    "ftb": FTB.replace("ISO-8859-1", "UTF-8"),
    "paragraph": PARAGRAPH,
    "odd": ODD,
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("inline")


def enriched(folder, content, grammar=TEACHING, **options):
    """The content is left in in.xml, and the result in out.xml."""
    (folder / "in.xml").write_bytes(content.encode() if isinstance(content, str) else content)
    pgsolver.enrich(folder / "in.xml", grammar, folder / "out.xml", inline=True, **options)
    return (folder / "out.xml").read_bytes()


def found(content, path):
    return etree.fromstring(content).xpath(path, namespaces=PG)


def read(path):
    return [(sentence.tree, sentence.identifier) for sentence in pgsolver.read(path)]


def assert_only_verdicts_were_added(folder, content, codec="utf-8", grammar=TEACHING):
    result = enriched(folder, content, grammar)
    assert OURS.sub("", result.decode(codec)).encode(codec) == content
    assert read(folder / "out.xml") == read(folder / "in.xml")
    assert pgsolver.validate(folder / "out.xml") == []
    verdicts = []
    for element in OURS.finditer(result.decode(codec)):
        SCHEMA.assertValid(etree.fromstring(element[0]))
        verdicts += found(element[0], "//pg:Property/@sat")
    tallies = pgsolver.score(folder / "in.xml", grammar).by_type.values()
    assert verdicts.count("+") == sum(tally.satisfied for tally in tallies)
    assert verdicts.count("-") == sum(tally.violated for tally in tallies)
    assert enriched(folder, result, grammar) == result


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_gets_verdicts_and_nothing_else(tmp_path, name):
    assert_only_verdicts_were_added(tmp_path, SAMPLES[name].encode())


@given(
    st.sampled_from(sorted(SAMPLES)),
    st.sampled_from(["utf-8", "utf-16-le", "utf-16-be", "utf-32-be", "iso-8859-1"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.integers(1, 3),
    st.integers(64, 400),
)
def test_any_encoding_line_end_and_size_of_block(folder, name, codec, line_end, copies, block):
    text = re.sub(r"<\?xml .*\n", "", SAMPLES[name]).rstrip() + "\n"
    start = f'<?xml version="1.0" encoding="{codec}"?>\n' if codec == "iso-8859-1" else "\ufeff"
    content = ((start + text) * (1 if name == "paragraph" else copies)).replace("\n", line_end).encode(codec)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decoding, "_BLOCK", block)
        assert_only_verdicts_were_added(folder, content, codec)
    assert set(re.findall(r"\r\n?|\n", (folder / "out.xml").read_bytes().decode(codec))) == {line_end}


@pytest.mark.parametrize("name", SAMPLES)
def test_another_grammar_replaces_the_verdicts(tmp_path, name):
    other = pgsolver.induce(pgsolver.parse_brackets("(NP (NN a) (DT b))"))
    first = enriched(tmp_path, SAMPLES[name])
    assert enriched(tmp_path, first, other, only_violated=True) == enriched(
        tmp_path, SAMPLES[name], other, only_violated=True
    )


@pytest.mark.parametrize("prefix", ["ns0", None])
def test_verdicts_are_known_by_their_namespace_whatever_their_prefix(tmp_path, prefix):
    first = enriched(tmp_path, NODES).decode()
    if prefix:
        text = first.replace(f' xmlns:pg="{URN}"', "").replace("pg:", f"{prefix}:")
        text = text.replace('"ROOT"', f'"ROOT" xmlns:{prefix}="{URN}"')
    else:
        text = first.replace("xmlns:pg", "xmlns").replace("pg:", "")
    assert enriched(tmp_path, text).decode().replace(f' xmlns:ns0="{URN}"', "") == first
    assert pgsolver.validate(tmp_path / "in.xml") == []


def test_a_phrase_in_brackets_is_named_by_its_span_and_words(tmp_path, examples):
    assert read(examples / "stanford.xml") == read(examples / "parsed.mrg")
    result = enriched(tmp_path, (examples / "stanford.xml").read_bytes(), only_violated=True)
    [phrase] = found(result, "//sentence[@id=2]/pg:Sentence[@number=2]/*")
    names = "node", "start", "end", "words", "category", "children", "sat"
    assert [phrase.get(name) for name in names] == ["2", "0", "2", "captain the", "NP", "NN DT", "-"]
    assert [dict(verdict.attrib) for verdict in phrase] == [
        {"type": "linearity", "source": "DT", "target": "NN", "sat": "-"}
    ]
    assert found(result, "//sentence[@id=1]/pg:Sentence[not(*)]/@violated") == ["0"]


def test_words_stay_text_and_the_users_prefix_stays_theirs(tmp_path):
    result = enriched(tmp_path, ODD.replace("'1.0'", "'1.0' encoding='ISO-8859-1'").encode("latin-1"))
    assert found(result, "//pg:Characterization/@words") == ['<R&D>"é the ب']
    assert len(found(result, "//*[namespace-uri() = 'mine']")) == 1
    assert [[verdicts.get("failed") for verdicts in sentence.findall("pg:Sentence", PG)]
            for sentence in found(result, "//sentence")] == [[None], [], ["true"]]  # fmt: skip


@pytest.mark.parametrize(("text", "label"), [(NODES, "value"), (ALPINO, "cat"), (PARAGRAPH, "label")])
def test_a_phrase_with_an_element_has_its_verdicts_there(tmp_path, text, label):
    phrases = found(enriched(tmp_path, text), "//pg:Characterization")
    assert phrases
    assert [phrase.get("category") for phrase in phrases] == [phrase.getparent().get(label) for phrase in phrases]


@given(crossing_trees())
def test_in_tiger_each_phrase_has_its_own_verdicts_though_branches_cross(folder, tree):
    text = tiger_xml.HEADER + tiger_xml.render_sentence(pgsolver.Sentence(tree)) + tiger_xml.FOOTER
    document = etree.fromstring(enriched(folder, text))
    nodes = {node.get("id"): node for node in document.iter("t", "nt")}

    def children(node):
        return [nodes[edge.get("idref")] for edge in node.findall("edge")]

    def first_word(node):
        return int(node.get("word")) if node.tag == "t" else min(map(first_word, children(node)))

    for phrase in document.xpath("//nt[@cat != 'VROOT']"):
        [verdicts] = phrase.findall("pg:Characterization", PG)
        labels = [child.get("cat") or child.get("pos") for child in sorted(children(phrase), key=first_word)]
        assert verdicts.get("category") == phrase.get("cat")
        assert verdicts.get("children").replace("-OC", "").split() == [label.removesuffix("-OC") for label in labels]


def test_a_phrase_whose_element_is_empty_is_named_in_the_sentence(tmp_path):
    grammar = pgsolver.induce(pgsolver.parse_brackets("(SENT (NP (N a)))"), keep_empty=True)
    result = enriched(tmp_path, '<SENT><NP/><w cat="N">a</w></SENT>', grammar)
    assert found(result, "/SENT/pg:Sentence/pg:Characterization[@node=1]/@category") == ["NP"]


def test_the_readings_of_a_mapping_are_recorded(tmp_path):
    text = "<tree>(SBAR (IN أن) (S (VP (VBD نام) (PP (IN في) (NP (DTNN البيت))))))</tree>"
    result = enriched(tmp_path, text, "arabic-atb", mapping="stanford-arabic-to-atb")
    assert found(result, "//*[@category='SBAR' or @category='PP']/@children") == ["SUB_CONJ S", "PREP NP"]
    assert found(result, "//pg:Sentence/@mapping") == ["stanford-arabic-to-atb"]


def test_pipes_gzip_jobs_and_enriching_in_place(tmp_path, cli):
    content = (ROOTLESS * 40).encode()
    expected, packed = enriched(tmp_path, content), tmp_path / "a.xml.gz"
    command = "enrich", "-g", "teaching", "--inline"
    piped = cli(*command, "-", "--fail-on-violation", input=gzip.compress(content))
    assert (piped.exit_code, piped.stdout_bytes) == (1, expected)
    packed.write_bytes(gzip.compress(content))
    assert "Wrote 160 sentences, 120 with a violation" in cli(*command, packed, "-o", packed, "-j", 2).stderr
    assert gzip.decompress(packed.read_bytes()) == expected


def test_a_broken_tree_stops_the_run_or_is_marked(tmp_path, cli):
    path, text = tmp_path / "a.xml", STANFORD.replace("(. .)", "(. .")
    path.write_text(text)
    command = "enrich", path, "-g", "teaching", "--inline", "-o", path
    result = cli(*command)
    assert (result.exit_code, result.stderr.startswith(f"{path}:3:"), path.read_text()) == (2, True, text)
    assert cli(*command, "--skip-bad").exit_code == 0
    assert found(path.read_bytes(), "//s[pg:Sentence/@failed]/@id") == ["1"]


def test_a_folder_is_copied_file_by_file(tmp_path):
    texts = {"a/1.xml": ALPINO, "b/1.xml": TIGER, "main.xml": '<corpus><subcorpus external="file:b/1.xml"/></corpus>'}
    corpus = tmp_path / "corpus"
    for name, text in (texts | {"README": "About."}).items():
        (corpus / name).parent.mkdir(parents=True, exist_ok=True)
        (corpus / name).write_text(text)
    for _ in range(2):
        assert pgsolver.enrich(corpus, TEACHING, corpus / "out", inline=True).sentences == 3
    copies = {path.relative_to(corpus / "out").as_posix(): path.read_text() for path in corpus.glob("out/**/*.*")}
    assert {name: OURS.sub("", text) for name, text in copies.items()} == texts
    assert copies["b/1.xml"].encode() == enriched(tmp_path, TIGER)
    pgsolver.enrich(corpus / "a/1.xml", TEACHING, f"{tmp_path}/new/", inline=True)
    assert (tmp_path / "new/1.xml").read_text() == copies["a/1.xml"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("t.mrg", "t.mrg: --inline adds the verdicts to XML, and this is not XML"),
        ("a.xml sub/a.xml", "several need a folder"),
        ("a.xml sub -o t.mrg", "several need a folder"),
        ("a.xml sub -o out", "its copy and that of a.xml would be"),
        ("a.xml - -o out", "standard input has no name"),
        ("a.xml -o a.conllu", "not CoNLL-U"),
        ("a.xml -o missing/a.xml", "its folder is missing"),
        ("a.xml --format nope", "unknown format"),
        ("cut.xml", "cut.xml:3: bad XML"),
        ("newer.xml", "newer.xml:2: the inline verdicts are of version '2', and this pgsolver reads 1: upgrade it"),
    ],
)
def test_refusals(tmp_path, monkeypatch, cli, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sub").mkdir()
    newer = f'<tree>{BOAT}\n<v:New xmlns:v="urn:pgsolver:inline:2"/></tree>'
    for name, text in {
        "t.mrg": BOAT,
        "a.xml": NODES,
        "sub/a.xml": NODES,
        "cut.xml": NODES[:60],
        "newer.xml": newer,
    }.items():
        (tmp_path / name).write_text(text)
    result = cli("enrich", "-g", "teaching", "--inline", *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_trees_that_are_no_files_are_refused(tmp_path):
    with pytest.raises(pgsolver.PgsolverError, match="needs their paths, not a Tree"):
        pgsolver.enrich(pgsolver.parse_brackets(BOAT), TEACHING, tmp_path / "out.xml", inline=True)


def test_an_encoding_that_would_change_bytes_is_refused(tmp_path):
    # This code page has two codes for the sign "because".
    content = b'<?xml version="1.0" encoding="cp932"?><tree>(NP (NN \xfa\x5b))</tree>'
    with pytest.raises(pgsolver.PgsolverError, match="does not give the same bytes back"):
        enriched(tmp_path, content)


def test_verdicts_in_the_thesis_form_are_kept_with_a_warning(tmp_path):
    pgsolver.enrich(pgsolver.parse_brackets(BOAT), TEACHING, tmp_path / "thesis.xml")
    with pytest.warns(pgsolver.PgsolverWarning, match="thesis's form stay as they are"):
        assert_only_verdicts_were_added(tmp_path, (tmp_path / "thesis.xml").read_bytes())


def test_validate_names_the_line_of_a_fault_in_the_verdicts(tmp_path, cli):
    lines = enriched(tmp_path, ROOTLESS).decode().split("\n")
    assert cli("validate", tmp_path / "out.xml").stderr.endswith("is valid by inline.xsd.\n")
    at = max(number for number, line in enumerate(lines) if 'sat="+"' in line)
    lines[at] = lines[at].replace('sat="+"', 'sat="maybe"')
    (tmp_path / "out.xml").write_text("\n".join(lines), encoding="utf-8")
    [fault] = pgsolver.validate(tmp_path / "out.xml")
    assert (fault.line, fault.cause.startswith("<pg:Property>, attribute 'sat'")) == (at + 1, True)


def test_memory_does_not_grow_with_the_file(tmp_path):
    peaks = []
    for copies in (100, 400):
        sentence = f"<s><tree>{BOAT}</tree></s><!--{' ' * 20_000}-->\n"
        (tmp_path / "in.xml").write_text(f"<corpus>{sentence * copies}</corpus>")
        tracemalloc.start()
        pgsolver.enrich(tmp_path / "in.xml", TEACHING, tmp_path / "out.xml", inline=True)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


@pytest.mark.parametrize("name", ["stanford-60.corpus.xml", "stanford-60.xmltree.xml", "corenlp-60.xml"])
def test_real_parser_output(tmp_path, corpora, name):
    assert_only_verdicts_were_added(tmp_path, (corpora / "parser-output" / name).read_bytes())
