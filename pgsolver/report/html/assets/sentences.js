// The list of sentences.

const SELECTIONS = new Map([
  ["violations", "With a violation"],
  ["suspect", "With a top suspect"],
  ["differs", "Unlike gold"],
  ["undescribed", "With an undescribed phrase"],
  ["failed", "Failed parses"],
]);

/** Without case, accents, Arabic vowels or tatweel. */
const folded = (text) =>
  text
    .normalize("NFKD")
    .replace(/[\p{Mn}\u0640]/gu, "")
    .toLowerCase();

/** The sentences that a filter of the list lets through. A query is words, or a sentence's number. */
function selectedSentences({ show, q = "" }) {
  const query = folded(q.trim());
  return data.index.sentences.filter(
    (sentence) =>
      (!SELECTIONS.has(show) || sentence[show]) &&
      (!query || String(sentence.number) === query || (sentence.folded ??= folded(sentence.text)).includes(query)),
  );
}

async function sentencesView() {
  const { sentences, total } = data.index;
  const table = sortableTable({
    columns: [
      { name: "number", title: "No.", rising: true, numeric: true, key: (sentence) => sentence.number },
      { name: "text", title: "Sentence", rising: true, key: (sentence) => sentence.text },
      { name: "length", title: "Words", numeric: true, key: (sentence) => sentence.words.length },
      { name: "violations", title: "Findings", numeric: true, key: (sentence) => sentence.violations },
    ],
    sort: sentences.some((sentence) => sentence.violations) ? "-violations" : "number",
    noun: ["sentence"],
    select: () => selectedSentences(route()),
    row: sentenceRow,
  });
  const shows = [...SELECTIONS].flatMap(([show, name]) => {
    const count = selectedSentences({ show }).length;
    return count || show === route().show ? [[show, `${name} (${number(count)})`]] : [];
  });
  const held =
    sentences.length === total
      ? `This file holds every sentence of the corpus (${number(total)}).`
      : `This file holds ${number(sentences.length)} of the ${number(total)} sentences: suspects, violations and examples of each property first.`;
  return {
    title: "Sentences",
    content: [
      el("h1", { tabindex: -1 }, "Sentences"),
      el("p.lede", held),
      el(
        "section.card",
        el(
          "div.controls",
          searchBox("Find", "words, or a number", route().q, (q) => table.refresh({ q })),
          menu("Show", [["", "All"], ...shows], route().show ?? "", (show) => table.refresh({ show })),
        ),
        table.element,
      ),
    ],
  };
}

function sentenceRow(sentence) {
  const { show, q } = route();
  const address = link({ sentence: sentence.number, show, q });
  return el(
    "tr",
    el("td.number.hint", String(sentence.number)),
    el("td.wide", el("a.text", { href: address, dir: sentence.rtl ? "rtl" : "ltr" }, sentence.text || "(no words)")),
    el("td.number.hint", number(sentence.words.length)),
    el("td.flags", badges(sentence)),
  );
}

function badges(sentence) {
  return [
    sentence.failed && el("span.badge", "failed parse"),
    sentence.undescribed && el("span.badge", "undescribed"),
    sentence.suspect && el("span.badge", "suspect"),
    sentence.differs && el("span.badge.differs", "unlike gold"),
    sentence.violations > 0 && el("span.badge.violated", `✗ ${counted(sentence.violations, "violation")}`),
  ];
}
