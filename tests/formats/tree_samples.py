"""Model-written samples of each tree format, and strategies for random trees."""

from hypothesis import strategies as st

from pgsolver.errors import PgsolverError
from pgsolver.formats.treebanks.brackets import to_brackets
from pgsolver.formats.treebanks.detection import READERS, detect
from pgsolver.trees.tree import Tree

BOAT = "(ROOT (S (NP (DT The) (NN boat)) (VP (VBD sank)) (. .)))"

TIGER = """<corpus><head><annotation><feature name="pos" domain="T"/></annotation></head><body>
<s id="s7"><graph root="n2"><terminals>
<t id="t1" word="Daran" pos="PROAV"/><t id="t2" word="hat" pos="VAFIN"/><t id="t3" word="er" pos="PPER"/>
<t id="t4" word="gedacht" pos="VVPP"><secedge label="X" idref="n2"/></t><t id="t5" word="." pos="$."/>
</terminals><nonterminals>
<nt id="n1" cat="VP"><edge label="HD" idref="t4"/><edge label="MO" idref="t1"/></nt>
<nt id="n2" cat="S"><edge label="SB" idref="t3"/><edge label="HD" idref="t2"/><edge label="OC" idref="n1"/></nt>
</nonterminals></graph></s>
<s id="s8"><graph root="u1"><terminals><t id="u1" word="Ja" pos="ITJ"/></terminals><nonterminals/></graph></s>
</body></corpus>
"""

EXPORT = """%% a comment
#BOT WORDTAG
1 NN Y noun
#EOT WORDTAG
#BOS 7 1 0 0
Daran\t\tPROAV\t--\tMO\t500
hat\t\tVAFIN\t3.Sg\tHD\t501
er\t\tPPER\t--\tSB\t501\tSB\t500
gedacht\t\tVVPP\t--\tHD\t500 %% a participle
.\t\t$.\t--\t--\t0
#500\t\tVP\t--\tOC\t501
#501\t\tS\t--\t--\t0
#EOS 7
"""

FTB = """<?xml version="1.0" encoding="ISO-8859-1"?>
<text><SENT nb="12">
<NP fct="SUJ"><w cat="D">La</w>
<w cat="N" compound="yes"><w catint="N">pomme</w> <w catint="P">de</w> <w catint="N">terre</w></w></NP>
<VN><w cat="V" lemma="résister">résiste</w></VN>
<PP fct="A-OBJ"><w cat="P">au</w><NP><w cat="D"/><w cat="N">gel</w></NP></PP>
</SENT></text>
"""

STANFORD = f"""<?xml version="1.0" encoding="UTF-8"?>
<corpus>
<s id="1"><tree style="penn">{BOAT}</tree></s>
<s id="2" skipped="true"/>
<s id="3"><words><word ind="1">Go</word></words><tree style="xml">
<node value="ROOT"><node value="VB"><leaf value="Go"/></node></node>
</tree><tree style="penn">(ROOT (VB Go))</tree></s>
</corpus>
"""

CORENLP_XML = f"""<root><document><sentences>
<sentence id="1"><tokens/><parse>{BOAT} </parse></sentence>
<sentence id="2"><tokens/></sentence>
</sentences><coreference><coreference><mention><sentence>1</sentence></mention></coreference></coreference>
</document></root>
"""

CORENLP_JSON = f'{{"docId": "a", "sentences": [\n{{"parse": "{BOAT}"}},\n{{"index": 1}}\n], "corefs": {{}}}}\n'


def entries(text, size=None):
    """What the detected reader yields for a text that arrives in pieces of `size` characters."""
    size = size or len(text) or 1
    chunks = [text[start : start + size] for start in range(0, len(text), size)]
    return list(READERS[detect(text) or "brackets"](chunks, "f"))


def outcomes(text, size=None):
    """Each entry as its brackets, as None for a failed parse, or as its error message."""
    return [
        str(entry) if isinstance(entry, PgsolverError) else entry.tree and to_brackets(entry.tree)
        for entry in entries(text, size)
    ]


def trees(labels, words):
    leaves = st.builds(lambda label, word: Tree(label, word=word), labels, words)
    return st.recursive(
        leaves, lambda nodes: st.builds(Tree, labels, st.lists(nodes, min_size=1, max_size=4)), max_leaves=12
    )


PLAIN_TREES = trees(st.sampled_from(["S", "NP", "VP-OC", "PRP$", ","]), st.sampled_from(["a", "b", "é", "<", "&"]))


@st.composite
def crossing_trees(draw):
    """A wrapped tree whose words are named after their positions, which are shuffled."""
    tree = Tree("VROOT", draw(st.lists(PLAIN_TREES, min_size=1, max_size=4)))
    positions = iter(draw(st.permutations(range(len(tree.words())))))

    def place(node, children):
        if children:
            return Tree(node.label, sorted(children, key=lambda child: min(map(int, child.words()))))
        position = next(positions)
        return Tree(node.label, word=str(position), position=position)

    return tree.fold(place)


def deep(levels):
    return "(S " * levels + "(N x)" + ")" * levels
