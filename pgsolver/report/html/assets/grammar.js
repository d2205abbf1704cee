// The grammar browser: a category in words, its precedence graph, and its properties with their examples.

const MOST_LISTED = 300; // categories beside the page; the menu has them all
const CONTEXT = 3; // words before the phrase in an example
const MOST_VIOLATIONS = 10; // under a property, until the rest are asked for

async function grammarView({ category: name = data.index.categories[0]?.name }) {
  if (!data.categoryAt.has(name))
    return missingView("No such category", `The grammar does not describe ${name ?? "any category"}.`);
  const category = await loadCategory(name);
  const comment = document.getElementById("grammar-comment").content.textContent;
  const choice = menu(
    "Category",
    data.index.categories.map((each) => [each.name, each.name]),
    name,
    (category) => go(link({ category })),
  );
  return {
    title: name,
    content: el(
      "div.browser",
      categoryList(name),
      el(
        "div.stack",
        el(data.index.categories.length > MOST_LISTED ? "div.controls" : "div.controls.category-choice", choice),
        !route().category && clauseOrderCard(),
        el("h1", { tabindex: -1 }, name),
        el(
          "p.lede",
          category.sketch?.gloss ? `${capitalised(category.sketch.gloss)}. ` : null,
          `${counted(category.properties.length, "property", "properties")}. `,
          `${counted(category.phrases, "phrase")} in this corpus, ${number(category.violating)} with a violation. `,
          category.comment,
        ),
        sketchCard(category),
        category.graphs.length > 0 && precedenceCard(category),
        propertiesCard(category),
        comment !== "" && el("p.hint", "About the grammar: ", comment),
      ),
    ),
    shown() {
      document.querySelector(".categories").scrollTop =
        document.querySelector(".categories [aria-current]")?.offsetTop - innerHeight / 2;
      if (history.state) return; // on the way back, the page is where it was left
      const asked = document.querySelector(".detail")?.previousElementSibling;
      if (asked || route().type) (asked ?? document.getElementById("properties")).scrollIntoView();
    },
  };
}

function categoryList(current) {
  return el(
    "nav.categories",
    { "aria-label": "Categories" },
    el("p.hint", el("span", "Category"), el("span", "Phrases")),
    data.index.categories
      .slice(0, MOST_LISTED)
      .map(({ name, phrases, violating }) =>
        el(
          "a",
          { href: link({ category: name }), "aria-current": name === current ? "page" : null },
          el("span.category", name),
          violating > 0 && el("small.violated", { title: "Phrases with a violation" }, `✗ ${number(violating)}`),
          el("small.number", number(phrases)),
        ),
      ),
  );
}

function precedenceCard({ graphs }) {
  const picture = el("div.scroller.graph", { tabindex: 0, role: "group", "aria-label": "Precedence graph" }),
    note = el("p.hint");
  const named = (graph) =>
    graph.properties === graph.of ? `All ${number(graph.of)}` : `The ${number(graph.properties)} best supported`;

  function draw(place) {
    const graph = graphs[+place] ?? graphs[0];
    put(picture, drawing(graph.svg));
    put(
      note,
      "An arrow from A to B is A ≺ B. Where a longer path joins two labels, their own arrow is not drawn.",
      graph.cyclic.length > 0 && ` Set aside, since they close a cycle: ${graph.cyclic.join("; ")}.`,
    );
  }

  draw(route().graph);
  const choose = (graph) => (amend({ graph }), draw(graph));
  return el(
    "section.card",
    el(
      "div.controls.spread",
      el("h2", "Precedence"),
      graphs.length > 1 &&
        menu(
          "Linearity properties",
          graphs.map((graph, place) => [place, named(graph)]),
          route().graph ?? 0,
          choose,
        ),
    ),
    picture,
    note,
  );
}

function propertiesCard(category) {
  const figure = (name) => ({ name, title: capitalised(name), numeric: true, key: (property) => property[name] ?? -1 });
  const typeRank = (property) => data.index.types.indexOf(property.type);
  const ordered = category.properties.toSorted(
    (one, other) => typeRank(one) - typeRank(other) || other.support - one.support,
  );
  const table = sortableTable({
    columns: [
      { name: "formula", title: "Property", rising: true, key: (property) => property.formula },
      { name: "type", title: "Type", rising: true, key: typeRank },
      ...["support", "confidence", "weight", "satisfied", "violated"].map(figure),
    ],
    sort: category.violating ? "-violated" : "type",
    noun: ["property", "properties"],
    select: () => ordered.filter(propertyFilter(route())),
    needed: (property) => String(property.place) === route().property,
    row: propertyRows,
  });
  const types = data.index.types.filter((type) => category.properties.some((property) => property.type === type));
  const shows = [
    ["", "All"],
    ["violated", "Violated here"],
    ["evaluated", "Pertinent here"],
    ["unmet", "Never pertinent here"],
  ];
  return el(
    "section.card",
    { id: "properties" },
    el("h2", "Properties"),
    el(
      "p.hint",
      "Support, confidence and weight are the grammar's; satisfied and violated count this corpus's phrases. Choose a property for its sentences.",
    ),
    el(
      "div.controls",
      searchBox("Labels", "such as DT NN", route().q, (q) => table.refresh({ q })),
      menu("Type", [["", "All"], ...types.map((type) => [type, capitalised(type)])], route().type ?? "", (type) =>
        table.refresh({ type }),
      ),
      menu("Show", shows, route().show ?? "", (show) => table.refresh({ show })),
    ),
    table.element,
  );
}

/** Each word of the query must begin a label or a part of one, or be the type's symbol. */
function propertyFilter({ q = "", type, show }) {
  const terms = q.toLowerCase().split(/\s+/).filter(Boolean);
  const names = (property) => [
    ...property.formula.split(" "),
    ...property.labels.flatMap((label) => [label, ...label.split(/[/+]/)]),
  ];
  const passes =
    new Map([
      ["violated", (property) => property.violated],
      ["evaluated", (property) => property.violated + property.satisfied],
      ["unmet", (property) => !(property.violated + property.satisfied)],
    ]).get(show) ?? (() => true);
  return (property) =>
    (!type || property.type === type) &&
    passes(property) &&
    terms.every((term) => names(property).some((name) => name.toLowerCase().startsWith(term)));
}

function propertyRows(property) {
  const open = String(property.place) === route().property;
  const button = el(
    "button.disclosure",
    { type: "button", "aria-expanded": open, onclick: toggle },
    el("span.formula", property.formula),
  );
  const row = el(
    "tr",
    el("td", button),
    el("td.hint", property.type),
    el("td.number", property.support === null ? "–" : number(property.support)),
    el("td.number", property.confidence === null ? "–" : percent(property.confidence)),
    el("td.number", property.weight.toFixed(1)),
    el("td.number", number(property.satisfied)),
    property.violated ? el("td.number.violated", `✗ ${number(property.violated)}`) : el("td.number", "0"),
  );

  function toggle() {
    const opening = button.getAttribute("aria-expanded") === "false";
    button.setAttribute("aria-expanded", opening);
    amend({ property: opening ? property.place : null });
    if (opening) row.after(propertyDetail(property));
    else row.nextElementSibling.remove();
  }

  return [row, open && propertyDetail(property)];
}

function propertyDetail(property) {
  const isSet = property.type === "constituency" || property.type === "obligation";
  return el(
    "tr.detail",
    el(
      "td",
      { colspan: 7 },
      el(
        "div.stack",
        el("p", property.statement, " ", el("span.hint", property.evidence)),
        property.comment !== "" && el("p.hint", "The grammar notes: ", property.comment),
        isSet && property.formula.includes("…") && el("p.hint", "The whole set: ", property.labels.join("  ")),
        examples("✗ Violated", property.violated, property.violating, property),
        examples("✓ Satisfied", property.satisfied, property.satisfying, property),
      ),
    ),
  );
}

function examples(verdict, count, places, property) {
  if (!count) return null;
  const item = ([sentence, phrase, [start, end]]) => {
    const { spaced, rtl } = data.index.sentences[data.sentenceAt.get(sentence)],
      from = Math.max(start - CONTEXT, 0);
    return el(
      "li",
      el(
        "a",
        { href: link({ sentence, phrase, property: property.place }), "aria-label": `Sentence ${sentence}` },
        String(sentence),
      ),
      el(
        "span.text",
        { dir: rtl ? "rtl" : "ltr" },
        from > 0 && "… ",
        highlighted(spaced.slice(from), [start - from, end - from]),
      ),
    );
  };
  const some = places.length ? `(${number(places.length)} shown)` : "(their sentences were left out of this file)";
  return el(
    "div",
    el("h3", `${verdict} by ${counted(count, "phrase")} `, places.length < count && el("small", some)),
    el("ul.examples", places.slice(0, MOST_VIOLATIONS).map(item)),
    places.length > MOST_VIOLATIONS &&
      el(
        "details",
        el("summary", `${number(places.length - MOST_VIOLATIONS)} more`),
        el("ul.examples", places.slice(MOST_VIOLATIONS).map(item)),
      ),
  );
}
