// What a maintainer has decided of each finding. The browser keeps it, and it is saved as files for the commands.

const decisions = { held: new Map(), areKept: true, loaded: "" };

/** A decision outlives this file: it holds in a later report for as long as the sentence and the fix are the same. */
const decisionKey = ({ id, fingerprint, fix }) => `pgsolver ${id} ${fingerprint} ${fix?.description ?? ""}`;

/** A decision is {verdict, choice}, where the choice counts among the finding's fixes; or null. */
function decisionOn({ record }) {
  const key = decisionKey(record);
  if (decisions.held.has(key)) return decisions.held.get(key);
  try {
    const stored = JSON.parse(localStorage.getItem(key));
    return ["accepted", "rejected"].includes(stored?.verdict) ? stored : null;
  } catch {
    return null;
  }
}

function decide({ record }, decision) {
  const key = decisionKey(record);
  try {
    if (decision) localStorage.setItem(key, JSON.stringify(decision));
    else localStorage.removeItem(key);
    decisions.held.delete(key);
  } catch {
    // Storage is full or forbidden, so the decision lasts only as long as the page.
    decisions.held.set(key, decision);
    decisions.areKept = false;
  }
}

const verdictOn = (finding) => decisionOn(finding)?.verdict ?? "open";
const findingsThatAre = (verdict) => data.index.findings.filter((finding) => verdictOn(finding) === verdict);
const fixesOf = ({ record }) => (record.fix ? [record.fix, ...record.alternatives] : []);

function saveFindings(records, decision) {
  const document = { version: data.review.version, decision, sentences: data.index.total, silenced: 0, hidden: 0 };
  download(`${JSON.stringify({ ...document, findings: records }, null, 2)}\n`, "application/json", `${decision}.json`);
}

function saveAccepted() {
  const chosen = (finding) => fixesOf(finding)[decisionOn(finding).choice] ?? finding.record.fix;
  const records = findingsThatAre("accepted").map((each) => ({ ...each.record, fix: chosen(each), alternatives: [] }));
  saveFindings(records, "accepted");
}

/** The earlier baseline is in it too, so that this one can take its place. */
function saveRejected() {
  saveFindings([...data.review.baseline, ...findingsThatAre("rejected").map(({ record }) => record)], "rejected");
}

/** Take the decisions in a saved file, and say what came of it. An older file shows its kind only by its name. */
function loadDecisions(name, text) {
  let saved;
  try {
    saved = JSON.parse(text);
  } catch {
    return `${name} is not JSON.`;
  }
  const verdict = saved?.decision ?? name.match(/accepted|rejected/)?.[0];
  if (!Array.isArray(saved?.findings) || !["accepted", "rejected"].includes(verdict))
    return `${name} is neither the accepted.json nor the rejected.json of a report.`;
  if ((saved.version ?? 1) > data.review.version) return `${name} was saved by a later version.`;
  const present = new Map(data.index.findings.map((finding) => [finding.record.id, finding]));
  const silenced = new Set(data.review.baseline.map(({ id }) => id));
  const records = saved.findings.filter((record) => !(verdict === "rejected" && silenced.has(record?.id)));
  let taken = 0;
  for (const record of records) {
    const finding = present.get(record?.id);
    if (!finding || (record.fingerprint ?? finding.record.fingerprint) !== finding.record.fingerprint) continue;
    const choice = fixesOf(finding).findIndex((fix) => fix.description === record.fix?.description);
    // To accept a finding was to accept one fix, so it does not carry over to another.
    if (verdict === "accepted" && choice < 0 && (record.fix || finding.record.fix)) continue;
    decide(finding, { verdict, choice: Math.max(choice, 0) });
    taken += 1;
  }
  const others = records.length - taken;
  return `${name}: ${number(taken)} ${verdict}${others ? `, and ${number(others)} changed or not in this report` : ""}.`;
}

async function loadFiles(files) {
  const texts = await Promise.all([...files].map((file) => file.text()));
  decisions.loaded = [...files].map((file, place) => loadDecisions(file.name, texts[place])).join(" ");
  navigate();
}
