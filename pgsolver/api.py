"""The public API, offered by `import pgsolver`. These names keep working in every release; all others may change."""

from pgsolver.checking.findings import Finding, Findings, Fix
from pgsolver.errors import PgsolverError, PgsolverWarning
from pgsolver.formats.grammars.files import load_grammar, save_grammar
from pgsolver.formats.treebanks.brackets import parse_brackets, to_brackets
from pgsolver.formats.treebanks.nltk_trees import from_nltk, to_nltk
from pgsolver.grammar.analysis import Analysis, Phrase
from pgsolver.grammar.category import Category
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import Property, PropertyType
from pgsolver.report.display import register_displays
from pgsolver.report.drawing.svg import save_svg, to_svg
from pgsolver.report.html.page import write_report
from pgsolver.tasks.characterize import characterize
from pgsolver.tasks.check import check
from pgsolver.tasks.convert import convert
from pgsolver.tasks.corpus import read
from pgsolver.tasks.description.describe import Description, describe_grammar
from pgsolver.tasks.enrich import enrich
from pgsolver.tasks.evaluation.evaluate import Evaluation, evaluate
from pgsolver.tasks.explanation.explain import Answer, Explanation, why, why_tagged
from pgsolver.tasks.explanation.repair import Repair
from pgsolver.tasks.explanation.text import why_text
from pgsolver.tasks.fixing.fix import Fixes, fix
from pgsolver.tasks.grammar_tools.check import GrammarCheck, check_grammar
from pgsolver.tasks.grammar_tools.diff import diff_grammars
from pgsolver.tasks.grammar_tools.generate import generate
from pgsolver.tasks.induce import induce
from pgsolver.tasks.parsing.learn_weights import learn_weights
from pgsolver.tasks.parsing.model import Model, load_model, save_model
from pgsolver.tasks.parsing.parse import parse
from pgsolver.tasks.parsing.parses import Parse
from pgsolver.tasks.parsing.train import train
from pgsolver.tasks.score import score
from pgsolver.tasks.search.find import find
from pgsolver.tasks.search.matches import Match, Matches
from pgsolver.tasks.suspects import Ranking, Suspect, suspects
from pgsolver.tasks.validate import validate
from pgsolver.tasks.verdict_counts import Scores
from pgsolver.trees.edits import Edit
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree

__all__ = [
    "Analysis",
    "Answer",
    "Category",
    "Description",
    "Edit",
    "Evaluation",
    "Explanation",
    "Finding",
    "Findings",
    "Fix",
    "Fixes",
    "Grammar",
    "GrammarCheck",
    "Match",
    "Matches",
    "Model",
    "Parse",
    "PgsolverError",
    "PgsolverWarning",
    "Phrase",
    "Property",
    "PropertyType",
    "Ranking",
    "Repair",
    "Scores",
    "Sentence",
    "Suspect",
    "Tree",
    "characterize",
    "check",
    "check_grammar",
    "convert",
    "describe_grammar",
    "diff_grammars",
    "enrich",
    "evaluate",
    "find",
    "fix",
    "from_nltk",
    "generate",
    "induce",
    "learn_weights",
    "load_grammar",
    "load_model",
    "parse",
    "parse_brackets",
    "read",
    "save_grammar",
    "save_model",
    "save_svg",
    "score",
    "suspects",
    "to_brackets",
    "to_nltk",
    "to_svg",
    "train",
    "validate",
    "why",
    "why_tagged",
    "why_text",
    "write_report",
]

register_displays()
