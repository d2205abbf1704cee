"""The kinds of error that learners make, and sound sentences that look like them. All are model-written."""

import functools

import pytest

import pgsolver
from pgsolver.formats.prose.passage import Passage
from pgsolver.tasks.check_text import TextChecker
from pgsolver.trees.dependencies import feature_values

MENDED = {
    "a distant subject": ("english", "The letters on the kitchen table {} for you.", "is", "are"),
    "a gerund": ("english", "Keeping old letters {} a good habit.", "are", "is"),
    "a gerund that the parser misses": ("english", "Using social media {} many benefits.", "have", "has"),
    "coordinated verbs": ("english", "He washes the dishes and then {} the news.", "watch", "watches"),
    "a relative clause": ("english", "The woman who {} upstairs plays the cello.", "live", "lives"),
    "there is": ("english", "There {} many tourists in the old town.", "is", "are"),
    "a later clause": ("english", "When it rains, the streets near the river {} quickly.", "floods", "flood"),
    "a modal with to": ("english", "You {} call your mother tonight.", "should to", "should"),
    "the accusative alef": ("arabic", "اشتريت كتابا {}.", "جديد", "جديدا"),
    "a sound plural subject": ("arabic", "وصل {} إلى المحطة صباحا.", "المسافرين", "المسافرون"),
    "a sound plural genitive": ("arabic", "تحدثت مع {} عن الامتحان.", "المدرسون", "المدرسين"),
    "a dual": ("arabic", "سلمت على {} في المدرسة.", "الطالبان", "الطالبين"),
    "the five nouns": ("arabic", "ذهبت مع {} إلى السوق.", "أخوك", "أخيك"),
    "the jussive": ("arabic", "لم {} إلى العمل أمس.", "يذهبون", "يذهبوا"),
    "the subjunctive": ("arabic", "لن {} هذا الصيف.", "يسافرون", "يسافروا"),
    "kana": ("arabic", "كان الامتحان {} جدا.", "صعب", "صعبا"),
    "inna": ("arabic", "إن {} متعبون.", "اللاعبون", "اللاعبين"),
    "person": ("arabic", "نحن {} في القاهرة", "يسكن", "نسكن"),
    "a plural of people": ("arabic", "الأطفال {} في الشارع.", "يلعب", "يلعبون"),
}
SOUND = {
    "a partitive": ("english", "A lot of the students are late."),
    "a participle like a gerund": ("english", "Rising prices worry many families."),
    "a gerund with a copula": ("english", "Being kind to strangers is important."),
    "a gerund without a main verb": ("english", "Hoping the kids like it."),
    "a collective": ("english", "The police have found the stolen bicycle."),
    "a subject cut at of": ("english", "Neither of my brothers has a driving licence."),
    "a subject cut at and": ("english", "An A and a B both have the feature."),
    "a verb like a plural": ("english", "This bus stops outside the hospital."),
    "a verb like the end of a compound": ("english", "A split symbol backs off to the pooled rules of its label."),
    "a plural like a name": ("english", "Dependencies serve all three languages."),
    "a construct with its predicate": ("arabic", "غرفة النوم واسعة ونظيفة"),
    "an unvowelled verb": ("arabic", "زرت صديقتي المريضة"),
    "a plural of things": ("arabic", "هذه الأشجار عالية جدا."),
    "a pronoun like a preposition": ("arabic", "التسامح يجعلك إنسانا صالحا."),
}


@functools.cache
def checker(language):
    return TextChecker(pgsolver.load_model(f"{language}-ud"))


def findings(language, text):
    return [finding for own in checker(language).check([Passage(text)]) for finding, _ in own.errors]


@pytest.mark.parametrize(("language", "frame", "wrong", "right"), MENDED.values(), ids=MENDED)
def test_the_first_repair_is_the_right_one_and_passes(language, frame, wrong, right):
    assert [own.fix.text for own in findings(language, frame.format(wrong))] == [frame.format(right)]
    assert findings(language, frame.format(right)) == []


@pytest.mark.parametrize(("language", "text"), SOUND.values(), ids=SOUND)
def test_a_sound_sentence_passes(language, text):
    assert [own.message for own in findings(language, text)] == []


def test_two_errors_in_a_sentence_are_both_found():
    assert [own.fix.text for own in findings("english", "They was tired because the train were late.")] == [
        "They were tired because the train were late.",
        "They was tired because the train was late.",
    ]


@pytest.mark.parametrize(
    ("language", "text", "word"),
    [("english", "She can't goes home.", "can't"), ("arabic", "ذهبت مع أخوك إلى السوق.", "أخوك")],
)
def test_a_message_quotes_whole_words(language, text, word):
    [finding] = findings(language, text)
    assert f"“{word}”" in finding.message


def test_a_repair_that_leaves_nonsense_is_not_offered():
    [finding] = findings("english", "Captain the looked at her and and of the smiled with.")
    assert (finding.fix, finding.alternatives) == (None, ())


@pytest.mark.parametrize(
    ("form", "upos", "feature", "values"),
    [
        ("زرت", "VERB", "Person", {"1", "2", "3"}),
        ("المعلمون", "NOUN", "Case", {"Nom"}),
        ("المعلمين", "NOUN", "Case", {"Acc", "Gen"}),
        ("المعلمين", "NOUN", "Number", {"Dual", "Plur"}),
        ("كتابا", "NOUN", "Case", {"Acc"}),
        ("يكتبون", "VERB", "Mood", {"Ind"}),
        ("يكتبوا", "VERB", "Mood", {"Jus", "Sub"}),
    ],
)
def test_an_unvowelled_form_has_the_readings_that_its_spelling_allows(form, upos, feature, values):
    readings = checker("arabic").pipeline.morphology.readings(form, upos)
    assert {feature_values(own.features).get(feature) for own in readings} == values
