// Elements, numbers, data and addresses. Text reaches the page only as text nodes.

const PAGE = 100; // rows shown at a time

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value != null) node.setAttribute(name, value);
  }
  return put(node, children);
}

/** Replace the children. Arrays are flattened, and what is false or missing is skipped. */
function put(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return node;
}

/** el("a.button", {href}, "text"): a tag with its classes, then attributes if there are any, then children. */
function el(name, ...rest) {
  const [tag, ...classes] = name.split(".");
  const node = document.createElement(tag);
  if (classes.length) node.classList.add(...classes);
  return fill(node, rest[0]?.constructor === Object ? rest.shift() : {}, rest);
}

function shape(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function drawing(source) {
  return document.importNode(new DOMParser().parseFromString(source, "image/svg+xml").documentElement, true);
}

/** A labelled menu of [value, text] options. */
function menu(label, options, value, choose) {
  const select = el(
    "select",
    { onchange: () => choose(select.value) },
    options.map(([value, text]) => el("option", { value }, text)),
  );
  select.value = value;
  return el("label", label, select);
}

function searchBox(label, placeholder, value, choose) {
  return el(
    "label",
    label,
    el("input", { type: "search", dir: "auto", placeholder, value, oninput: (event) => choose(event.target.value) }),
  );
}

/** Quotations are set apart, so that right-to-left words leave the prose around them in order. */
function prose(text) {
  return text.split(/“([^“”]*)”/).map((part, place) => (place % 2 ? ["“", el("bdi", part), "”"] : part));
}

/** A sentence as it is written, with the words of a span marked. */
function highlighted(spaced, [start, end] = [0, 0]) {
  const text = (...range) => spaced.slice(...range).join("");
  const marked = text(start, end).trimEnd();
  return marked ? [text(0, start), el("mark", marked), text(start).slice(marked.length).trimEnd()] : text().trimEnd();
}

const directionOf = ({ rtl }) => ({ dir: rtl ? "rtl" : "ltr" });

/** What a treebank's comments say of a sentence: its text, if the words do not spell that, and its translations. */
function commentsOn(sentence) {
  return [
    sentence.stated && el("p.stated", directionOf(sentence), sentence.stated),
    sentence.translations.map((text) => el("p.translation", { dir: "auto" }, text)),
  ];
}

function download(text, type, name) {
  const address = URL.createObjectURL(new Blob([text], { type }));
  el("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

const number = (value) => value.toLocaleString("en", { maximumFractionDigits: value < 1 ? 3 : value < 10 ? 1 : 0 });
const counted = (count, noun, plural = `${noun}s`) => `${number(count)} ${count === 1 ? noun : plural}`;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

/** A share that is not exactly 0 or 1 never rounds to either. */
function percent(share) {
  if (share > 0 && share < 0.001) return "<0.1%";
  return share > 0.999 && share < 1 ? ">99.9%" : `${+(100 * share).toFixed(1)}%`;
}

// The data

const blocks = new Map();
const data = { index: null, review: null, sentenceAt: new Map(), categoryAt: new Map(), findingAt: new Map() };

function block(name) {
  if (!blocks.has(name)) {
    const bytes = Uint8Array.from(atob(document.getElementById(`block-${name}`).textContent), (byte) =>
      byte.charCodeAt(0),
    );
    blocks.set(name, new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"))).json());
  }
  return blocks.get(name);
}

async function loadIndex() {
  data.index = await block("index");
  data.index.sentences.forEach((sentence, place) => {
    sentence.text = sentence.stated ?? highlighted(sentence.spaced);
    data.sentenceAt.set(sentence.number, place);
  });
  data.index.categories.forEach((category, place) => data.categoryAt.set(category.name, place));
  if (!data.index.reviewed) return;
  data.review = await block("review");
  data.index.findings = data.review.findings;
  data.index.findings.forEach((finding, place) => data.findingAt.set(finding.record.id, place));
}

/** An item's line in the index, together with the rest of it. */
async function load(kind, place) {
  const size = +document.body.dataset.blockSize;
  return { ...data.index[kind][place], ...(await block(`${kind}-${Math.floor(place / size)}`))[place % size] };
}

const loadSentence = (number) => load("sentences", data.sentenceAt.get(number));

async function loadCategory(name) {
  const category = await load("categories", data.categoryAt.get(name));
  category.properties.forEach((property, place) => (property.place = place));
  return category;
}

// Addresses: all that a view shows is in the fragment, such as #sentence=96&violation=0.

const route = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

function link(parts) {
  return `#${new URLSearchParams(Object.entries(parts).filter(([, value]) => value != null && value !== ""))}`;
}

/** Record a choice within a view, without a further step for the back button. */
function amend(parts) {
  history.replaceState(history.state, "", link({ ...route(), ...parts }));
}

/** Go to another view, noting where to scroll on the way back. */
function go(address) {
  history.replaceState({ scroll: scrollY }, "");
  if (address !== location.hash) document.querySelector("main").setAttribute("aria-busy", true);
  location.hash = address;
}

// Tables

/**
 * A table that sorts by its columns, each {name, title, key, rising, numeric}, and grows a page at a time.
 * `select` gives the items that pass the filters, and `row` the row or rows of one. Call `refresh` when a filter changes.
 */
function sortableTable({ columns, select, row, sort, noun, needed }) {
  const head = el("tr"),
    body = el("tbody"),
    count = el("p.hint", { role: "status" });
  const more = el("button", { type: "button", onclick: showMore }, "Show more");
  const order = () => route().sort ?? sort;

  function showMore() {
    const shown = +route().rows || PAGE;
    amend({ rows: shown + PAGE });
    draw();
    body.querySelectorAll(":scope > tr:not(.detail)")[shown]?.querySelector("a, button").focus();
  }

  function sortBy(column) {
    const first = column.rising ? column.name : `-${column.name}`,
      second = column.rising ? `-${column.name}` : column.name;
    amend({ sort: order() === first ? second : first });
    draw();
  }

  function draw() {
    const sign = order().startsWith("-") ? -1 : 1;
    const column = columns.find((each) => each.name === order().replace("-", "")) ?? columns[0];
    const items = select().sort((one, other) => {
      const [a, b] = [column.key(one), column.key(other)];
      return sign * ((a > b) - (a < b));
    });
    const shown = items.slice(0, Math.max(+route().rows || PAGE, needed ? items.findIndex(needed) + 1 : 0));
    columns.forEach((each, place) => {
      if (each === column) head.children[place].setAttribute("aria-sort", sign < 0 ? "descending" : "ascending");
      else head.children[place].removeAttribute("aria-sort");
    });
    put(body, shown.map(row));
    more.hidden = shown.length === items.length;
    count.textContent = `${more.hidden ? "" : `${number(shown.length)} of `}${counted(items.length, ...noun)}`;
  }

  put(
    head,
    columns.map((column) =>
      el(
        column.numeric ? "th.number" : "th",
        { scope: "col" },
        el("button", { type: "button", onclick: () => sortBy(column) }, column.title),
      ),
    ),
  );
  draw();
  return {
    element: [el("div.scroller", el("table.rows", el("thead", head), body)), el("div.controls", more, count)],
    refresh(filters) {
      amend({ ...filters, rows: null });
      draw();
    },
  };
}
