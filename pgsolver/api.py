"""The public API, offered by `import pgsolver`. These names keep working in every release; all others may change."""

from pgsolver.errors import PgsolverError, PgsolverWarning
from pgsolver.formats.brackets import parse_brackets, to_brackets
from pgsolver.formats.grammars import load_grammar, save_grammar
from pgsolver.formats.nltk_trees import from_nltk, to_nltk
from pgsolver.grammar.category import Category
from pgsolver.grammar.grammar import Grammar
from pgsolver.grammar.properties import Property, PropertyType
from pgsolver.report.drawing.svg import display_in_notebooks, save_svg, to_svg
from pgsolver.report.html.page import write_report
from pgsolver.tasks.analysis import Analysis, Phrase
from pgsolver.tasks.checking import characterize
from pgsolver.tasks.convert import convert
from pgsolver.tasks.corpus import read
from pgsolver.tasks.enrich import enrich
from pgsolver.tasks.evaluate import Evaluation, evaluate
from pgsolver.tasks.explain import Answer, Explanation, why, why_tagged
from pgsolver.tasks.generate import generate
from pgsolver.tasks.grammar_check import GrammarCheck, check_grammar
from pgsolver.tasks.grammar_diff import diff_grammars
from pgsolver.tasks.induce import induce
from pgsolver.tasks.learn_weights import learn_weights
from pgsolver.tasks.model import Model, load_model, save_model
from pgsolver.tasks.parse import parse
from pgsolver.tasks.parses import Parse
from pgsolver.tasks.repair import Edit, Repair
from pgsolver.tasks.score import Scores, score
from pgsolver.tasks.suspects import Ranking, Suspect, suspects
from pgsolver.tasks.train import train
from pgsolver.trees.sentence import Sentence
from pgsolver.trees.tree import Tree

__all__ = [
    "Analysis",
    "Answer",
    "Category",
    "Edit",
    "Evaluation",
    "Explanation",
    "Grammar",
    "GrammarCheck",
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
    "check_grammar",
    "convert",
    "diff_grammars",
    "enrich",
    "evaluate",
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
    "why",
    "why_tagged",
    "write_report",
]

display_in_notebooks()
