// The findings: their list, and one at a time to accept or reject.

const VERDICTS = new Map([
  ["open", "Undecided"],
  ["accepted", "Accepted"],
  ["rejected", "Rejected"],
]);
const VERDICT_SIGNS = { accepted: "✓ accepted", rejected: "✗ rejected", open: "undecided" };

const patternOf = ({ record }) => record.pattern ?? record.property ?? "";
const verdictBadge = (finding) => el(`span.badge.${verdictOn(finding)}`, VERDICT_SIGNS[verdictOn(finding)]);

/** The findings that the filters let through, in the list's order. */
function selectedFindings({ verdict, pattern, q = "" }) {
  const query = folded(q.trim());
  const text = ({ record, address }) => [record.message, record.context, record.sent_id, record.id, address].join("\n");
  return data.index.findings.filter(
    (finding) =>
      (!VERDICTS.has(verdict) || verdictOn(finding) === verdict) &&
      (!pattern || patternOf(finding) === pattern) &&
      folded(text(finding)).includes(query),
  );
}

/** A button that a key presses too. */
function keyed(key, text, onclick, more = {}) {
  return el("button", { type: "button", "data-key": key, onclick, ...more }, el("kbd", key.toUpperCase()), " ", text);
}

function savingBar() {
  const [open, accepted, rejected] = [...VERDICTS.keys()].map((verdict) => findingsThatAre(verdict).length);
  const onchange = () => loadFiles(chooser.files);
  const chooser = el("input", { id: "decisions", type: "file", accept: ".json", multiple: "", hidden: "", onchange });
  const loaded = decisions.loaded;
  decisions.loaded = "";
  return el(
    "div.controls.spread.saving",
    el(
      "p.hint",
      { role: "status" },
      `${number(accepted)} accepted, ${number(rejected)} rejected, ${number(open)} undecided.`,
      loaded && ` ${loaded}`,
      !decisions.areKept && el("span.violated", " This browser does not keep them: save before you leave."),
    ),
    el(
      "span.controls.tight",
      keyed("s", "Save accepted.json", saveAccepted, { id: "save-accepted" }),
      keyed("b", "Save rejected.json", saveRejected, { id: "save-rejected" }),
      keyed("l", "Load decisions", () => chooser.click(), { id: "load-decisions" }),
      chooser,
    ),
  );
}

function commandsHint() {
  return el(
    "p.hint",
    "Apply what you accepted with ",
    el("code", "pgsolver fix INPUT --findings accepted.json --in-place"),
    ". Silence what you rejected with ",
    el("code", "pgsolver check INPUT --baseline rejected.json"),
    ".",
  );
}

async function findingsView() {
  if (!data.review)
    return missingView("No findings were sought", "pgsolver report adds them with --check, or when it has no grammar.");
  const { findings } = data.index,
    { silenced, hidden } = data.review;
  const table = sortableTable({
    columns: [
      { name: "place", title: "Where", rising: true, key: ({ record }) => record.sentence * 1e5 + record.word },
      { name: "message", title: "Finding", rising: true, key: patternOf },
      { name: "confidence", title: "Confidence", numeric: true, key: ({ record }) => record.confidence },
      { name: "verdict", title: "Decision", rising: true, key: verdictOn },
    ],
    sort: data.index.prose ? "place" : "-confidence",
    noun: ["finding"],
    select: () => selectedFindings(route()),
    row: findingRow,
  });
  const counts = new Map();
  for (const name of findings.map(patternOf).filter(Boolean)) counts.set(name, (counts.get(name) ?? 0) + 1);
  const patterns = [...counts].sort((one, other) => other[1] - one[1]);

  function start() {
    const listed = inReadingOrder(selectedFindings(route()));
    const first = listed.find((finding) => verdictOn(finding) === "open") ?? listed[0];
    if (first) go(findingLink(first));
  }

  return {
    title: "Findings",
    content: [
      el("h1", { tabindex: -1 }, "Findings"),
      el(
        "p.lede",
        `${counted(findings.length, "finding")} in ${counted(data.index.total, "sentence")}.`,
        silenced > 0 && ` The baseline silences ${number(silenced)}.`,
        hidden > 0 && ` A larger --top shows up to ${number(hidden)} more, which are less sure.`,
      ),
      findings.length > 0 && [
        savingBar(),
        el(
          "section.card",
          el(
            "div.controls",
            keyed("n", "Review", start, { id: "review" }),
            searchBox("Find", "words, label or id", route().q, (q) => table.refresh({ q })),
            menu("Show", [["", "All"], ...VERDICTS], route().verdict ?? "", (verdict) => table.refresh({ verdict })),
            menu(
              "Pattern",
              [["", "All"], ...patterns.map(([name, count]) => [name, `${name.slice(0, 60)} (${number(count)})`])],
              route().pattern ?? "",
              (pattern) => table.refresh({ pattern }),
            ),
          ),
          table.element,
        ),
        commandsHint(),
      ],
    ],
  };
}

/** Prose is read from the top, whereas the findings in a treebank come the surest first. */
function inReadingOrder(findings) {
  if (!data.index.prose) return findings;
  return findings.toSorted(({ record: one }, { record: other }) => one.sentence - other.sentence || one.word - other.word);
}

function findingLink(finding) {
  const { verdict, pattern, q } = route();
  return link({ finding: finding.record.id, verdict, pattern, q });
}

function findingRow(finding) {
  const { record } = finding;
  return el(
    "tr",
    el("td.hint.place", el("bdi", record.sent_id ?? finding.address.split("/").at(-1))),
    el("td.wide", el("a.message", { href: findingLink(finding) }, prose(finding.message))),
    el("td.number.hint", record.confidence.toFixed(2)),
    el("td.flags", verdictBadge(finding)),
  );
}

async function findingView(asked) {
  if (!data.findingAt.has(asked.finding))
    return missingView("No such finding", "It may have been mended or silenced before this report was made.");
  const finding = await load("findings", data.findingAt.get(asked.finding)),
    { record } = finding;
  const fixes = fixesOf(finding),
    wanted = +(asked.fix ?? decisionOn(finding)?.choice ?? 0),
    choice = fixes[wanted] ? wanted : 0,
    drawn = finding.fixes[choice];
  // A finding that has just been decided may have left the list, but it keeps its place among its neighbours.
  const listed = new Set(selectedFindings(asked).map((each) => each.record));
  const round = inReadingOrder(data.index.findings.filter((each) => listed.has(each.record) || each.record === record));
  const place = round.findIndex((each) => each.record === record),
    [previous, next] = [round[place - 1], round[place + 1]];
  const list = link({ view: "findings", verdict: asked.verdict, pattern: asked.pattern, q: asked.q });

  function judge(verdict) {
    decide(finding, verdict && { verdict, choice });
    if (verdict) go(next ? findingLink(next) : list);
    else navigate();
  }

  const figure = (source, title, note) =>
    treeFigure(source, { title, note, rtl: finding.rtl, file: `${record.id}-${title.toLowerCase()}.svg` });
  const figures = drawn
    ? [figure(drawn.before, "Before", "dashed: to change"), figure(drawn.after, "After", "dashed: changed")]
    : [figure(finding.tree, "Tree")];
  const pressed = (verdict) => ({ id: verdict, "aria-pressed": verdictOn(finding) === verdict });
  return {
    title: `Finding ${record.id}`,
    content: [
      el(
        "div.controls.spread",
        el(
          "div.controls",
          el("h1", { tabindex: -1 }, `Finding ${number(place + 1)} of ${number(round.length)}`),
          verdictBadge(finding),
          el("span.hint", el("bdi", [record.sent_id, finding.address, record.id].filter(Boolean).join(" · "))),
        ),
        el(
          "nav.controls.tight.pager",
          { "aria-label": "Other findings" },
          el("a.hint", { href: list }, "The list"),
          previous && el("a.button", { href: findingLink(previous), rel: "prev" }, "← Previous"),
          next && el("a.button", { href: findingLink(next), rel: "next" }, "Next →"),
        ),
      ),
      el(
        "div.workbench",
        el(
          "div.figures",
          el(
            "div.card.sentence",
            el("p.words", directionOf(finding), highlighted(finding.spaced, [record.word - 1, record.word])),
            data.index.prose && drawn && el("p.words.mended", directionOf(drawn), highlighted(drawn.spaced)),
            commentsOn(finding),
          ),
          figures,
        ),
        el(
          "div.findings.stack",
          el(
            "section.card",
            { id: "finding" },
            el("p", prose(finding.message)),
            fixLines(fixes, choice),
            el(
              "div.controls.tight",
              keyed("a", "Accept", () => judge("accepted"), pressed("accepted")),
              keyed("r", "Reject", () => judge("rejected"), pressed("rejected")),
              verdictOn(finding) !== "open" && keyed("u", "Undo", () => judge(null)),
            ),
            el(
              "p.hint",
              `Confidence ${record.confidence.toFixed(2)}. `,
              data.sentenceAt.has(record.sentence) &&
                el("a", { href: link({ sentence: record.sentence }) }, "See the whole tree"),
            ),
          ),
          finding.like.length > 0 && likeCasesCard(finding.like),
          savingBar(),
          el("p.hint.keys", el("kbd", "N"), " and ", el("kbd", "P"), " turn the page without deciding."),
        ),
      ),
    ],
    shown: () => figures.forEach((each) => bringIntoFrame(each, each.querySelector(".violation, rect[stroke-dasharray]"))),
  };
}

function fixLines(fixes, choice) {
  if (!fixes.length) return el("p.hint", "There is no fix to offer. If you accept it, mend it by hand.");
  if (fixes.length === 1) return el("p.fix", el("b", "Fix: "), prose(fixes[0].description), ".");
  const choose = (fix) => (amend({ fix }), navigate());
  return fixes
    .slice(0, 9)
    .map(({ description }, place) =>
      el("p.fix", keyed(String(place + 1), prose(description), () => choose(place), { "aria-pressed": place === choice })),
    );
}

function likeCasesCard(cases) {
  const item = ({ name, text, rtl, sentence }) => {
    const [before, marked, after] = text.split(/[⟦⟧]/);
    return el(
      "li",
      el("p.like", directionOf({ rtl }), before, el("mark", marked), after),
      el("p.hint", sentence ? el("a", { href: link({ sentence }) }, el("bdi", name)) : el("bdi", name)),
    );
  };
  return el(
    "section.card",
    { id: "like-cases" },
    el("h2", "Like cases ", el("small", "annotated as the fix would have it")),
    el("ul", cases.map(item)),
  );
}
