"""The limits of checking, each with its reason. Gains are in log probability. They were tuned on development data."""

# Reading a typed sentence.
LONGEST = 100  # A longer run of words is a list or a table, and is not checked.
CLAUSE_BONUS = 7.0  # A tagger hides a verb that disagrees, so a clause wins over a verbless parse this much likelier.
MOST_VERBS, CLAUSE_PARSES = 2, 6  # In search of that clause, so many words are tried as verbs, each in so many parses.
LONGEST_SUBJECT, SUBJECT_BONUS = 12, 3.5  # A clause is tried as a subject among so many words, with this in its favour.
RARE_READING, SLIP = 0.03, 0.2  # A noun's reading excuses it with this share of its form; unlisted, it needs more.
WELL_KNOWN = 4  # A noun that the treebank has so often belongs to no lemma but those that it has there.
CHAIN = 2  # A modifier may belong to a noun so many steps up a chain of nouns, and then is no error.

# Proposing repairs. Each costs a parse, which is most of the time that checking takes.
MOST_VIOLATIONS, PER_VIOLATION, MOST_UNPROMPTED = 4, 3, 3  # So many are mended, by so many repairs of each kind.
MOST_FORMS, MOST_UNPROMPTED_FORMS = 8, 4  # A word's further forms are rarer, and further from what was typed.
MOST_INFLECTED = 3  # A repair that inflects more words rewrites the sentence.
INFLECTION_COST = 100  # For the solver, any other reading of a word is cheaper than another form of it.
MOST_RANKED = 20  # Of all the single changes to a sentence, only so many are looked at.
LEAST_GAIN, LEAST_GAIN_IF_SHORT, SHORT = 3.0, 1.0, 10  # An unprompted change must gain this; a short sentence is cheap.
LEAST_GAIN_IF_NEURAL = 7.0  # A neural parser seldom explains an error away, and its parses are dear.
LAST_GAP = 15  # A word that is missing further on is left for a violated property to show.
LONGEST_SCRAMBLED, LEAST_STEP = 16, 1.0  # A new order is sought among so many words, while a move gains this much.
SCRAMBLED = 1.6  # A whole new order must gain this for each word. Terse but sound prose gains less.
HOPELESS = {"inflect": -12.0, "move": -2.0, "delete": -2.0, "insert": -5.0, "reorder": 10.0}  # Below, it is not parsed.
TAGGERS_REACH = 3  # A word further than this from a change keeps its tag.
WORTH_RIVALS = 0.1  # An error that the tagger hid gets its other repairs if it is this likely.

# Scoring and selecting them.
RIVAL_PARSES = 4  # So many parses show how sure the parser is.
NO_ESCAPE = -15.0  # A parse that violates less, but is this much less likely, is as good as none.
IMPLAUSIBLE, LEAST_ARC = -4.0, 0.02  # Among a neural parser's arcs, a parse or an arc below these is not sought.
MISREAD = -2.0  # With another tag, a faultless parse this near a repair says that none is needed.
RETAGGED_PARSES = 3  # So many parses are tried with that tag.
NONSENSE = -1.0  # Under this score for fluency, a new order or a new word leaves no sentence.
CLEAR_GAIN = 6.0  # Words that parse without a violation are moved only if that is this much likelier.
SURE = 0.9  # A violation of a user's own property has this confidence at least, and higher ones are not told apart.
ALTERNATIVE, BEHIND = 0.1, 5.0  # Another repair needs this share of the best one's odds, and to be this near in merit.
SUBJECT, SIDE_EFFECT = 3.5, 2.0  # A repair loses this much merit if it changes a subject, or more than it must.
LONGEST_LINE = 4000  # A fix repeats its whole line up to this length, or a line of many errors would give gigabytes.
SANDHI_ODDS = 2.0  # A word beside a change is respelt only if that is this much likelier.

# A treebank's annotation.
FEWEST_WORDS = 2000  # Less teaches too little, and gets a warning.
LEAST_SUPPORT, LEAST_CONFIDENCE = 30, 0.95  # A property must hold so often that no one sentence made it, or unmade it.
LEAST_ODDS = 1.5  # A decision is looked into if another has these log odds against it.
FEW, ONE_IN = 300, 60  # Beyond a first few, only one decision for so many words is looked into, to bound the time.
CHOICES, HOPELESS_ODDS = 6, -12.0  # Where a keeper's rule is violated, so many values are tried, even unlikely ones.
NEXT_BEST_ODDS = -2.0  # In the place of a fix that is not valid, others are tried down to these log odds.
REATTACHED = 6.0  # Rather than get a feature that its form denies, a word takes a head that is this much less likely.
WORTH_READING = 0.5  # Without --top, a finding is shown only if it is more likely right than not.

# Suspect phrases.
SAMPLE = 500  # A grammar recognises its own treebank by so many sentences,
OWN_SHARE = 0.25  # if this share of their words is in trees that it counted,
UNIQUE_PRODUCTIONS = 5  # or if they have so many productions that it saw once. Fewer could be in any corpus.
COMMON_PRODUCTION = 500  # One sentence changes nothing for a production this common, whose score is remembered.
MOST_REASONS = 3  # More would not be read.
TELLING, TELLING_BESIDE_MODEL = 0.4, 0.2  # A further reason must add this much to the log odds.
