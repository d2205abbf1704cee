// How often each property of a category is satisfied: a chart for each type, strong properties against weak ones.

const THRESHOLDS = [1, 5, 10, 25, 50]; // percent of the category's phrases
const NAMED = 4; // the strongest properties listed under a chart
const CHART = { width: 340, height: 124, left: 44, top: 8, bottom: 118 };

async function showFrequencies() {
  const place = document.getElementById("frequency-chart"),
    charts = el("div.charts");
  const met = data.index.categories.filter((category) => category.phrases);
  if (!met.length) return put(place, el("p", "No phrase has a category of the grammar."));
  const chosen = () => ({
    name: (met.find((category) => category.name === route().chart) ?? met[0]).name,
    strong: THRESHOLDS.includes(+route().strong) ? +route().strong : THRESHOLDS[0],
  });

  async function draw(parts) {
    if (parts) amend(parts);
    const { name, strong } = chosen(),
      category = await loadCategory(name);
    if (name !== chosen().name) return;
    const types = data.index.types.filter((type) => type !== "constituency" && type !== "obligation");
    put(
      charts,
      types.map((type) => frequencyChart(category, type, (category.phrases * strong) / 100)),
    );
  }

  put(
    place,
    el(
      "div.controls",
      menu(
        "Category",
        met.map(({ name }) => [name, name]),
        chosen().name,
        (chart) => draw({ chart }),
      ),
      menu(
        "Strong from",
        THRESHOLDS.map((share) => [share, `${share}% of its phrases`]),
        chosen().strong,
        (strong) => draw({ strong }),
      ),
      el("span.hint", "Strong properties reach the dashed line."),
    ),
    charts,
  );
  await draw();
}

function frequencyChart(category, type, threshold) {
  const all = category.properties.filter((property) => property.type === type);
  const ranked = all.filter((property) => property.satisfied).sort((one, other) => other.satisfied - one.satisfied);
  if (!ranked.length) return null;
  const strong = ranked.filter((property) => property.satisfied >= threshold).length;
  const unmet = all.length > ranked.length ? `, ${number(all.length - ranked.length)} never satisfied` : "";
  const address = (property) => link({ category: category.name, property: property.place });
  return el(
    "div.chart",
    el(
      "h3",
      el("a", { href: link({ category: category.name, type, sort: "-satisfied" }) }, capitalised(type)),
      " ",
      el("small", `${number(strong)} strong, ${number(ranked.length - strong)} weak${unmet}`),
    ),
    bars(ranked, category.phrases, threshold, address),
    el(
      "ol",
      ranked
        .slice(0, NAMED)
        .map((property) =>
          el(
            "li",
            el("a", { href: address(property) }, el("span.formula", property.formula)),
            el("span.number", number(property.satisfied)),
          ),
        ),
    ),
  );
}

function bars(ranked, phrases, threshold, address) {
  const { width, height, left, top, bottom } = CHART;
  // The axis starts below 1, so that a property satisfied once still has a bar.
  const y = (count) => bottom - ((bottom - top) * Math.log(2 * Math.max(count, 0.5))) / Math.log(2 * phrases);
  const rule = (count, kind) => shape("line", { class: kind, x1: left, x2: width, y1: y(count), y2: y(count) });
  const ticks = Array.from(String(phrases), (_, power) => 10 ** power);
  const step = Math.min((width - left) / ranked.length, 24),
    gap = step > 4 ? step / 5 : 0;
  return shape(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, "aria-hidden": "true" },
    ticks.map((tick) => [rule(tick, "grid"), shape("text", { x: left - 5, y: y(tick) + 3 }, number(tick))]),
    ranked.map((property, rank) =>
      shape(
        "rect",
        {
          class: property.satisfied >= threshold ? "strong" : "weak",
          x: left + rank * step,
          y: y(property.satisfied),
          width: step - gap,
          height: bottom - y(property.satisfied),
          "shape-rendering": gap ? null : "crispEdges",
          onclick: () => go(address(property)),
        },
        shape("title", {}, `${property.formula}: ${counted(property.satisfied, "phrase")}`),
      ),
    ),
    rule(threshold, "threshold"),
  );
}
