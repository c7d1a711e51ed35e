// The report's data, and the view of it. The address after # holds the whole view, so any view has a link.
// Every control changes the view through update(), and every part of the page is then drawn from it.

const data = JSON.parse(byId("data").textContent);
const { rules, axioms } = data;
const groups = [...new Set(axioms.map((axiom) => axiom.group))];
const phone = matchMedia("(max-width: 700px)");
let view = new URLSearchParams(location.hash.slice(1));

// Each rule gets its cells, and each axiom its place among them.
rules.forEach((rule, at) => { rule.cells = data.cells[at]; });
axioms.forEach((axiom, at) => { axiom.at = at; });

const ruleNamed = (spec) => rules.find((rule) => rule.spec === spec);
const axiomNamed = (name) => axioms.find((axiom) => axiom.name === name);
const axiomsOf = (group) => axioms.filter((axiom) => axiom.group === group);
const cellOf = (rule, axiom) => rule.cells[axiom.at];
const pooled = (places = []) => places.map((place) => data.pool[place]);

const has = (rule, axiom) => ["holds", "proved"].includes(cellOf(rule, axiom).state);
const howManyHad = (rule, among = axioms) => among.filter((axiom) => has(rule, axiom)).length;
// Proved and searched cells agree with each other. An untested one agrees with neither verdict.
const verdictOf = (rule, axiom) => (has(rule, axiom) ? "holds" : cellOf(rule, axiom).state);

const address = (place) => `#${new URLSearchParams(place)}`;
const cellAddress = (rule, axiom) => address({ rule: rule.spec, axiom: axiom.name });
const ruleLink = (rule) => el("a", { href: address({ rule: rule.spec }) }, rule.title);
const mark = (state) => el("span", { class: `mark ${state}`, role: "img", "aria-label": state }, data.marks[state]);
const noteOn = (entry) => entry.note && el("p", { class: "note" }, el("b", {}, "Note. "), prose(entry.note));
const cautionsOf = (sentences) => sentences.map((sentence) => el("p", { class: "note" }, prose(sentence)));

// A value may be a list, for a key that repeats. An empty one removes its key.
function update(changes, remember = false) {
  for (const [key, value] of Object.entries(changes)) {
    view.delete(key);
    for (const each of [value].flat().filter(Boolean)) view.append(key, each);
  }
  try {
    history[remember ? "pushState" : "replaceState"](null, "", location.href.split("#")[0] + address(view));
  } catch {
    // A sandboxed preview has no address of its own. The page works without one.
  }
  draw();
}

function jumpTo(id) {
  const section = byId(id);
  if (section.matches("details")) section.open = true;
  section.scrollIntoView();
}
