"""The semantics again, sharing nothing with the CP-SAT encoding: once in plain Python, once in python-constraint."""

from itertools import product

from constraint import Problem

from pgsolver.trees.tree import Tree


def verdict(prop, children, head=None, features=()):
    """None where the property is not pertinent, else whether it is satisfied."""
    a = [i for i, label in enumerate(children) if label == prop.source]
    b = [i for i, label in enumerate(children) if label == prop.target]
    pairs = list(product(a, b))
    match prop.type:
        case "constituency":
            return set(children) <= set(prop.members)
        case "obligation":
            return bool(set(children) & set(prop.members))
        case "uniqueness":
            return len(a) == 1 if a else None
        case "linearity":
            return all(i < j for i, j in pairs) if pairs else None
        case "adjacency":
            return all(abs(i - j) == 1 for i, j in pairs) if pairs else None
        case "requirement":
            return bool(b) if a else None
        case "exclusion":
            return not pairs if a or b else None
        case "dependency":
            return head in b if pairs else None
    values = [(dict(features[i]).get(prop.feature), dict(features[j]).get(prop.feature)) for i, j in pairs]
    comparable = [one == other for one, other in values if one and other]
    return all(comparable) if comparable else None


def violated(category, children):
    return [prop for prop in category.properties if verdict(prop, children) is False]


def violations(grammar, tree):
    return [
        prop
        for node in tree.walk()
        if node.children and node.label in grammar.categories
        for prop in violated(grammar.categories[node.label], [child.label for child in node.children])
    ]


def constraint_verdict(prop, production):
    """The verdict as searches for witnesses: positions of children that make the property pertinent, or break it."""
    children, features = production.children, production.features

    def exists(condition):
        problem = Problem()
        problem.addVariables("ij", list(range(len(children))))
        problem.addConstraint(lambda i, j: bool(condition(i, j)), "ij")
        return problem.getSolution() is not None

    def pair(condition=lambda i, j: True):
        return exists(lambda i, j: children[i] == prop.source and children[j] == prop.target and condition(i, j))

    def some(labels):
        return exists(lambda i, _: children[i] in labels)

    def value(i):
        return dict(features[i]).get(prop.feature)

    pertinent, broken = {
        "constituency": lambda: (True, exists(lambda i, _: children[i] not in prop.members)),
        "obligation": lambda: (True, not some(prop.members)),
        "uniqueness": lambda: (
            some([prop.source]),
            exists(lambda i, j: i != j and children[i] == children[j] == prop.source),
        ),
        "linearity": lambda: (pair(), pair(lambda i, j: j < i)),
        "adjacency": lambda: (pair(), pair(lambda i, j: abs(i - j) > 1)),
        "requirement": lambda: (some([prop.source]), not pair()),
        "exclusion": lambda: (some([prop.source, prop.target]), pair()),
        "dependency": lambda: (pair(), not pair(lambda _, j: j == production.head)),
        "agreement": lambda: (
            pair(lambda i, j: value(i) and value(j)),
            pair(lambda i, j: value(i) and value(j) and value(i) != value(j)),
        ),
    }[prop.type]()
    return not broken if pertinent else None


def all_trees(tags, labels, chain):
    """Every phrase over words with these possible tags, with at most `chain` phrases over one span."""

    def nodes(start, end):
        if end - start == 1:
            layer = [Tree(tag, word=f"w{start}") for tag in tags[start]]
            found, room = list(layer), chain
        else:
            layer = [Tree(label, row) for row in rows(start, end) if len(row) > 1 for label in labels]
            found, room = list(layer), chain - 1
        for _ in range(room):
            layer = [Tree(label, [below]) for below in layer for label in labels]
            found += layer
        return found

    def rows(start, end, whole=False):
        for middle in range(start + 1, end):
            for first in nodes(start, middle):
                yield from ((first, *rest) for rest in rows(middle, end, True))
        if whole:
            yield from ((node,) for node in nodes(start, end))

    return [tree for tree in nodes(0, len(tags)) if tree.children]
