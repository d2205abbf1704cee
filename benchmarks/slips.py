"""Wrong inflections for fitting the confidence: a word takes another form, which its sentence's own tree forbids."""

import random

from pgsolver.checking.text.rewording import TypedSentence, inflected
from pgsolver.formats.prose.passage import Passage
from pgsolver.sources.morphology.entries import Reading
from pgsolver.trees.dependencies import with_token_at

_INFLECTED = ("VERB", "AUX", "NOUN", "ADJ", "DET", "PRON")
_NEAREST = 2  # Writers slip into a near form.


def slips(pipeline, texts, most, seed=0):
    """Up to `most` pairs of a text and a wrong one, for each text."""
    chance, morphology = random.Random(seed), pipeline.morphology
    typed = [TypedSentence(morphology.segment(text), Passage(text), 0) for text in texts]
    for text, verdict in zip(texts, pipeline.verdicts(typed), strict=True):
        tokens, found = verdict.tree.tokens, []
        places = [at for at, token in enumerate(tokens) if token.upos in _INFLECTED and token.form.isalpha()]
        for place in chance.sample(places, len(places)):
            forms = morphology.inflections(tokens[place].form, Reading.of(tokens[place]))[:_NEAREST]
            if not forms or len(found) == most:
                continue
            form, readings, _ = chance.choice(forms)
            new = tokens[place]._replace(form=form, features=readings[0].features)
            changed = pipeline.readings.verdict(with_token_at(verdict.tree, place, new))
            if any(own.identity() not in verdict.violated for own in changed.violations):
                found.append(pipeline.respeller.spell(verdict, inflected(tokens, {place: new})))
        yield from ((text, wrong) for wrong in found)
