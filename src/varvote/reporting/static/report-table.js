// The table: its filters, its folding groups and its labels.

const matrix = byId("matrix");
const filters = byId("filters");
const frame = matrix.parentNode;
const [groupRow, axiomRow] = matrix.tHead.rows;
const ROOMY_COLUMNS = 20;
const FILTER_KEYS = ["rules", "axioms", "group", "require", "differ"];

// The page's HTML holds the marks. This finds their elements, links them, and gives each group the column
// that stands for it while it is folded.
const columnHeads = [...axiomRow.cells].slice(1);
const tableRows = rules.map((rule, at) => {
  const element = matrix.tBodies[0].rows[at];
  const cells = [...element.cells].slice(1);
  axioms.forEach((axiom) => { cells[axiom.at].firstElementChild.href = cellAddress(rule, axiom); });
  return { rule, element, cells };
});
const tableGroups = groups.map((name, at) => {
  const members = axiomsOf(name);
  const link = (...children) => el("a", { href: "#", "data-unfold": name }, children);
  const foldedHead = el("th", { scope: "col", class: "first folded", hidden: true }, link(name));
  columnHeads[members[0].at].before(foldedHead);
  const foldedCells = tableRows.map(({ rule, cells }) => {
    const had = howManyHad(rule, members);
    const cell = el("td", { class: "first folded", hidden: true }, link(`${had}/${members.length}`));
    cell.firstElementChild.style.setProperty("--share", `${(100 * had) / members.length}%`);
    cells[members[0].at].before(cell);
    return cell;
  });
  return { name, members, head: groupRow.cells[at + 1], foldedHead, foldedCells };
});

function matches(entry, wanted) {
  const text = [entry.spec ?? entry.name, entry.title, entry.matters, entry.note].join(" ").toLowerCase();
  const words = (wanted ?? "").toLowerCase().split(/\s+/).filter(Boolean);
  return words.length === 0 || words.some((word) => text.includes(word));
}

const requiredAxioms = () => view.getAll("require").map(axiomNamed).filter(Boolean);
const requireAxiom = (name) => update({ require: [...new Set([...view.getAll("require"), name])] });

function keptRules() {
  const required = requiredAxioms();
  return rules.filter((rule) => matches(rule, view.get("rules")) && required.every((axiom) => has(rule, axiom)));
}

function keptAxioms(shownRules) {
  const separates = (axiom) => new Set(shownRules.map((rule) => verdictOf(rule, axiom))).size > 1;
  return axioms
    .filter((axiom) => matches(axiom, view.get("axioms")))
    .filter((axiom) => !view.get("group") || view.get("group") === axiom.group)
    .filter((axiom) => !view.has("differ") || separates(axiom));
}

function drawColumns(shownAxioms, folded) {
  for (const group of tableGroups) {
    const kept = group.members.filter((axiom) => shownAxioms.includes(axiom));
    const isFolded = folded.includes(group.name);
    const open = isFolded ? [] : kept;
    for (const cells of [columnHeads, ...tableRows.map((row) => row.cells)]) {
      for (const axiom of group.members) {
        cells[axiom.at].hidden = !open.includes(axiom);
        cells[axiom.at].classList.toggle("first", axiom === open[0]);
      }
    }
    for (const cell of [group.foldedHead, ...group.foldedCells]) cell.hidden = !isFolded || kept.length === 0;
    group.head.hidden = kept.length === 0;
    group.head.colSpan = Math.max(1, open.length);
    group.head.firstElementChild.setAttribute("aria-expanded", String(!isFolded));
  }
  const columns = axiomRow.querySelectorAll("th:not([hidden])").length;
  matrix.style.setProperty("--columns", columns);
  matrix.classList.toggle("roomy", columns <= ROOMY_COLUMNS && !phone.matches);
}

const overflowing = () => matrix.offsetWidth > frame.clientWidth + 1;
let foldedNow = [];

// Until the reader folds or unfolds something, a table that is too wide folds groups from the right.
// Anything that was searched for or chosen stays open.
function drawFolds(shownAxioms) {
  foldedNow = view.getAll("fold");
  drawColumns(shownAxioms, foldedNow);
  const automatic = !view.has("fold") && !view.get("axioms") && groups.length > 1;
  const foldable = groups.filter((group) => group !== axiomNamed(view.get("axiom"))?.group);
  while (automatic && foldable.length > 0 && overflowing()) {
    foldedNow.push(foldable.pop());
    drawColumns(shownAxioms, foldedNow);
  }
  fill(byId("fold-all"), groups.some((group) => foldedNow.includes(group)) ? "Unfold all" : "Fold all");
  // A table that fits scrolls with the page, under its header. A wider one scrolls in its frame.
  frame.classList.toggle("scrolls", overflowing());
  byId("overflow").hidden = !overflowing();
}

// "-" names no group. It records that the reader chose to have none folded.
const setFolds = (folded) => update({ fold: folded.length > 0 ? folded : "-" });

function toggleFold(name) {
  const others = groups.filter((group) => group !== name && foldedNow.includes(group));
  setFolds(foldedNow.includes(name) ? others : [...others, name]);
}

function drawLabels() {
  const labels = view.get("labels") ?? "";
  matrix.dataset.labels = labels;
  for (const axiom of axioms) {
    const label = labels === "words" ? axiom.title : axiom.name;
    fill(columnHeads[axiom.at].firstElementChild, label, axiom.note && "*");
  }
  const shaded = !view.has("unshaded");
  document.body.classList.toggle("unshaded", !shaded);
  if (byId("shading")) byId("shading").checked = shaded;
}

function drawFilters(shownRules, shownAxioms) {
  const share = (shown, all, noun) => (shown.length < all.length ? `${shown.length} of ` : "") + counted(all.length, noun);
  byId("shown").value = `${share(shownRules, rules, "rule")}, ${share(shownAxioms, axioms, "axiom")}`;
  byId("nothing").hidden = shownRules.length > 0 && shownAxioms.length > 0;
  byId("clear").hidden = !FILTER_KEYS.some((key) => view.has(key));
  fill(byId("required"), requiredAxioms().map(({ name }) => el("button", {
    type: "button",
    "aria-label": `No longer require ${name}`,
    click: () => update({ require: view.getAll("require").filter((other) => other !== name) }),
  }, `${name} ×`)));
  for (const name of ["rules", "axioms", "labels"]) filters.elements[name].value = view.get(name) ?? "";
  filters.elements.differ.checked = view.has("differ");
}

function drawChoice() {
  const row = tableRows.find(({ rule }) => rule.spec === view.get("rule"));
  const axiom = axiomNamed(view.get("axiom"));
  for (const old of matrix.querySelectorAll(".picked")) old.classList.remove("picked");
  matrix.querySelector("[aria-current]")?.removeAttribute("aria-current");
  const rowHead = row?.element.cells[0];
  const columnHead = axiom && columnHeads[axiom.at];
  rowHead?.classList.add("picked");
  columnHead?.classList.add("picked");
  const current = (row && axiom ? row.cells[axiom.at] : rowHead ?? columnHead)?.firstElementChild;
  current?.setAttribute("aria-current", "true");
  const focused = document.activeElement.matches("#matrix a") && document.activeElement;
  const candidates = [focused, current, ...matrix.querySelectorAll("a")];
  tabStop(matrix, candidates.find((link) => link && !link.closest("[hidden]")));
}

function drawTable() {
  const shownRules = keptRules();
  const shownAxioms = keptAxioms(shownRules);
  for (const { rule, element } of tableRows) element.hidden = !shownRules.includes(rule);
  drawLabels();
  drawFolds(shownAxioms);
  drawFilters(shownRules, shownAxioms);
  drawChoice();
}

// Says in words what the pointer is on, since the headers are short and may be far away.
function showTip({ target }) {
  const cell = target.closest("td, th");
  const row = tableRows.find(({ element }) => element === cell?.parentNode);
  const axiom = axioms[(row?.cells ?? columnHeads).indexOf(cell)];
  columnHeads.forEach((head, at) => head.classList.toggle("lit", at === axiom?.at));
  const tip = byId("tip");
  tip.hidden = !axiom && cell !== row?.element.cells[0];
  if (!cell || tip.hidden) {
    tip.hidden = true;
    return;
  }
  if (row && axiom) {
    const { state, rate } = cellOf(row.rule, axiom);
    fill(tip, el("b", {}, row.rule.title), el("div", {}, mark(state), ` ${axiom.title}`),
      rate && el("div", { class: "muted" }, `Fails in ${rate} of the sampled elections`));
  } else {
    const entry = axiom ?? row.rule;
    fill(tip, el("b", {}, entry.title), " ", el("code", {}, entry.name ?? entry.spec),
      el("div", { class: "muted" }, prose(entry.matters || entry.definition)));
  }
  const box = cell.getBoundingClientRect();
  tip.style.left = `${Math.max(4, Math.min(box.right + 6, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.min(box.bottom + 6, innerHeight - tip.offsetHeight - 4)}px`;
}

function wireTable() {
  for (const link of matrix.querySelectorAll("a")) link.tabIndex = -1;
  arrowKeys(matrix, "a", (link) => {
    if (!byId("detail").hidden && !link.matches("[data-unfold]")) choose(link, false);
  });
  for (const { name, head } of tableGroups) head.addEventListener("click", () => toggleFold(name));
  if (matchMedia("(hover: hover)").matches) {
    for (const kind of ["mouseover", "mouseleave"]) matrix.addEventListener(kind, showTip);
  }
  filters.addEventListener("submit", (event) => event.preventDefault());
  filters.addEventListener("input", ({ target }) => {
    if (target.id === "require") {
      requireAxiom(target.value);
      target.value = "";
    } else {
      update({ [target.name]: target.type === "checkbox" ? target.checked && "1" : target.value });
    }
  });
  byId("clear").addEventListener("click", () => update(Object.fromEntries(FILTER_KEYS.map((key) => [key, null]))));
  byId("fold-all").addEventListener("click", () => {
    setFolds(groups.some((group) => foldedNow.includes(group)) ? [] : groups);
  });
  byId("shading")?.addEventListener("input", ({ target }) => update({ unshaded: !target.checked && "1" }));
  // A closed table has no width, so whether it fits is known only once it is open.
  byId("table").addEventListener("toggle", drawTable);
  addEventListener("resize", drawTable);
}
