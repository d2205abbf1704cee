// A tree in its frame: its size, saving it, and choosing its phrases and violations.

const LEAST_SCALE = 0.8; // Any smaller, and a tree is hard to read, so it scrolls unless the reader has it fitted.
const MOST_SCALE = 1.25;

function treeFigure(source, { title, note, file, rtl }) {
  const svg = drawing(source),
    width = +svg.getAttribute("width");
  // Right to left, the scroller opens at the start of the sentence.
  const scroller = el(
    "div.scroller",
    { dir: rtl ? "rtl" : "ltr", tabindex: 0, role: "group", "aria-label": title },
    svg,
  );
  const fit = el("button", { type: "button", "aria-pressed": false, hidden: "", onclick: toggleFit }, "Fit");
  const miniature = miniatureOf(source, scroller);
  const figure = el(
    "figure.card",
    el(
      "figcaption.controls.spread",
      el("h2", title, " ", note && el("small", note)),
      el(
        "span.controls.tight",
        fit,
        el("button", { type: "button", onclick: () => download(source, "image/svg+xml", file) }, "Save SVG"),
      ),
    ),
    miniature,
    scroller,
  );
  figure.style.setProperty("--least", `${LEAST_SCALE * width}px`);
  figure.style.setProperty("--most", `${MOST_SCALE * width}px`);
  new ResizeObserver(() => (fit.hidden = scroller.clientWidth >= LEAST_SCALE * width)).observe(scroller);

  function toggleFit() {
    fit.setAttribute("aria-pressed", figure.classList.toggle("fitted"));
    bringIntoFrame(figure, figure.querySelector(".violation.chosen") ?? figure.querySelector(".chosen"));
  }

  return figure;
}

/** The whole of a tree that scrolls, in miniature, with a frame on the part in view. Dragging moves that. */
function miniatureOf(source, scroller) {
  const frame = el("span.frame");
  const miniature = el("div.miniature", { hidden: "", "aria-hidden": true }, frame);
  miniature.style.backgroundImage = `url("data:image/svg+xml,${encodeURIComponent(source)}")`;
  const boxes = () => [scroller, scroller.firstChild].map((node) => node.getBoundingClientRect());

  function follow() {
    const [view, whole] = boxes(),
      share = (length, of) => `${Math.min(100, (100 * length) / of)}%`;
    miniature.hidden = whole.width <= view.width + 1;
    miniature.style.aspectRatio = whole.width / whole.height;
    miniature.style.maxWidth = `${(7 * whole.width) / whole.height}rem`;
    frame.style.left = share(view.left - whole.left, whole.width);
    frame.style.top = share(view.top - whole.top, whole.height);
    frame.style.width = share(view.width, whole.width);
    frame.style.height = share(view.height, whole.height);
  }

  function lead(event) {
    if (!event.buttons) return;
    const [view, whole] = boxes(),
      small = miniature.getBoundingClientRect();
    scroller.scrollBy(
      whole.left + ((event.clientX - small.left) / small.width) * whole.width - (view.left + view.right) / 2,
      whole.top + ((event.clientY - small.top) / small.height) * whole.height - (view.top + view.bottom) / 2,
    );
  }

  const observer = new ResizeObserver(() => requestAnimationFrame(follow));
  for (const node of [scroller, scroller.firstChild]) observer.observe(node);
  scroller.addEventListener("scroll", follow);
  for (const name of ["pointerdown", "pointermove"]) miniature.addEventListener(name, lead);
  return miniature;
}

/** The tree is one stop for Tab, and the arrow keys go through its phrases in reading order. */
function makeChoosable(figure, sentence, choose) {
  const svg = figure.querySelector("svg");
  const nodes = [...svg.querySelectorAll("[data-phrase]")].sort(
    (one, other) => one.dataset.phrase - other.dataset.phrase,
  );
  svg.setAttribute("role", "group");
  if (nodes.length) svg.parentElement.removeAttribute("tabindex");
  nodes.forEach((node, place) => {
    const { category, span } = sentence.phrases[place];
    node.setAttribute("role", "button");
    node.setAttribute("tabindex", place ? -1 : 0);
    node.setAttribute(
      "aria-label",
      `${category}: ${sentence.words
        .slice(...span)
        .slice(0, 8)
        .join(" ")}`,
    );
    node.addEventListener("click", () => choose({ phrase: place }));
    node.addEventListener("keydown", (event) => {
      const onward = sentence.rtl ? -1 : 1;
      const step = { ArrowDown: 1, ArrowUp: -1, ArrowRight: onward, ArrowLeft: -onward, Enter: 0, " ": 0 }[event.key];
      if (step === undefined || event.altKey || event.metaKey || event.ctrlKey) return;
      event.preventDefault();
      const next = Math.min(Math.max(place + step, 0), nodes.length - 1);
      choose({ phrase: next });
      nodes[next].focus();
    });
  });
  for (const arc of svg.querySelectorAll("[data-violation]")) {
    arc.addEventListener("click", () => choose({ violation: +arc.dataset.violation }));
  }
}

/** Mark a phrase and a violation, either of which may be undefined, and bring them into the frame. */
function markChosen(figure, phrase, violation) {
  for (const node of figure.querySelectorAll(".chosen")) node.classList.remove("chosen");
  const node = figure.querySelector(`[data-phrase="${phrase}"]`),
    arc = figure.querySelector(`[data-violation="${violation}"]`);
  node?.classList.add("chosen");
  arc?.classList.add("chosen");
  if (!node) return;
  figure.querySelector('[data-phrase][tabindex="0"]').setAttribute("tabindex", -1);
  node.setAttribute("tabindex", 0);
  bringIntoFrame(figure, arc ?? node);
}

function bringIntoFrame(figure, node) {
  if (!node) return;
  const scroller = figure.querySelector(".scroller"),
    frame = scroller.getBoundingClientRect(),
    box = node.getBoundingClientRect();
  if (box.left < frame.left || box.right > frame.right)
    scroller.scrollLeft += (box.left + box.right - frame.left - frame.right) / 2;
  if (box.top < frame.top || box.bottom > frame.bottom)
    scroller.scrollTop += (box.top + box.bottom - frame.top - frame.bottom) / 2;
}
