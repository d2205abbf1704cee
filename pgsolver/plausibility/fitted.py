"""The few weights that were fitted once, on development data, and hold for every grammar and model."""

# What a unit of a violated property's weight costs, by what the source gives; tuned on the development sets.
PROPERTY_WEIGHTS = {"phrases": 0.03, "chunks": 0.0, "dependencies": 0.0}
NEURAL_PROPERTY_WEIGHTS = {"phrases": 0.03, "dependencies": 0.0}

# A logistic regression on two parsers' errors in the CRAFT development set: `benchmarks/suspects.py --fit` prints it.
# "undescribed" is not fitted, since those parsers know no category that the grammar lacks.
HEAD_WEIGHTS = {
    "bias": -2.7,
    "words": 0.4,
    "children": -1.1,
    "attachment": 1.8,
    "coordination": 1.5,
    "adjacency": 0.7,
    "word adjacency": 0.4,
    "left edge": 0.5,
    "bracketing": 0.4,
    "projection": 0.5,
    "government": 0.5,
    "tagging": 1.1,
    "violation": 1.9,
    "undescribed": 2.0,
}
# Not fitted. A regression gives "succession" no weight, but it orders the unseen productions and says what is odd.
PLAIN_WEIGHTS = {"bias": -2.6, "production": 0.2, "succession": 0.3, "violation": 1.5, "undescribed": 2.0}
# With a model: `benchmarks/weights.py --fit` prints these. The grammar's scores keep a share of their weights.
MODEL_WEIGHTS = {"bias": -0.52, "support": 0.66}
GRAMMAR_SHARE = 0.15
# On a dependency treebank's own trees, a finding of `check` keeps its log odds, and the grammar's scores their share.
ANNOTATION_WEIGHTS = {"bias": -4.0, "annotation": 1.0}
# For a fix of annotation, set by judgement: fitted to a treebank's corrections, they learned its change of rules.
# A rare label is always unlikely, and is seldom chosen by accident, so a commoner value counts against a fix.
REANNOTATION_WEIGHTS = {
    "bias": -4.0, "odds": 0.25, "gain": 1.5, "mended": 0.5, "made to agree": 1.5, "known word": 0.3,
    "subtype": -1.0, "attachment": -0.5, "commoner value": -0.125, "precedent": 0.5, "closeness": 1 / 6,
    "cases alike": -0.15,
}  # fmt: skip
# Whether a parser's bracket or arc is right, from the figures of `estimation.judge.evidence`, for each kind of judge.
# `benchmarks/estimate.py --fit` prints these.
ESTIMATE_WEIGHTS = {
    "F1": (0.03, 0.63, 0.99),
    "neural F1": (0.2, 1.05, 1.37),
    "LAS": (0.36, 0.4, 1.8),
    "neural LAS": (0.65, 0.8, 0.54),
}
