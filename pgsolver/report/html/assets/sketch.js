// The grammar in sentences, with which each category's page opens.

function sketchCard({ sketch }) {
  if (!sketch) return null;
  const topic = ({ title, statements, more }) =>
    el(
      "div",
      el("h3", title),
      el("ul.statements", statements.map(statementItem)),
      more > 0 && el("p.hint", `… and ${number(more)} more, among the properties below.`),
    );
  return el(
    "section.card.sketch",
    el("h2", "In words"),
    el("p.hint", data.index.sketch.preamble),
    sketch.topics.map(topic),
  );
}

function statementItem({ text, figures, remark, example, exception }) {
  return el(
    "li",
    el("p", prose(text), " ", el("small.number", figures)),
    remark !== "" && el("p.hint", "The grammar notes: ", prose(remark)),
    el("p.quotations", quotation("e.g.", example), quotation("but", exception)),
  );
}

/** It leads to its sentence. */
function quotation(opening, example) {
  if (!example) return null;
  const words = example.pieces.map(([text, marked], place) => [place > 0 && " ", marked ? el("mark", text) : text]);
  const address = { href: link({ sentence: example.sentence }), title: `Sentence ${example.sentence}` };
  return el("span", opening && el("small", `${opening} `), el("a", address, el("bdi", directionOf(example), words)));
}

function clauseOrderCard() {
  const { orders } = data.index.sketch;
  if (!orders) return null;
  const cells = (tag, texts) => texts.map((text, place) => el(place ? `${tag}.number` : tag, text));
  const row = (texts, place) => el("tr", cells("td", texts), el("td.quotations", quotation("", orders.examples[place])));
  const head = el("tr", cells("th", orders.header.map(capitalised)), el("th", "Example"));
  return el(
    "section.card.sketch",
    el("h2", orders.title),
    el("div.scroller", el("table.rows", el("thead", head), el("tbody", orders.rows.map(row)))),
  );
}
