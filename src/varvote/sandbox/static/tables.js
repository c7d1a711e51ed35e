// What the ballots' and the winners' tables share: pages of columns that fit, and cheap redrawing.

const MOST_ROWS = 100, MOST_COLUMNS = 40, FEWEST_COLUMNS = 2;
const exact = new Intl.NumberFormat("en");
const range = (from, to) => Array.from({ length: Math.max(0, to - from) }, (_, at) => from + at);

// For the grid's rows, the grid's columns and the winners' columns: the first one shown, and how many fit.
const page = { row: 0, column: 0, rank: 0 };
const pageSize = { row: MOST_ROWS, column: MOST_COLUMNS, rank: MOST_COLUMNS };
const main = document.querySelector("main");

// Starts again from the most columns, set loosely. For a new set of candidates, or a new width.
function forgetFit() {
  Object.assign(pageSize, { column: MOST_COLUMNS, rank: MOST_COLUMNS });
  main.classList.remove("crowded");
}

// Draws a table so that it never scrolls sideways, where a column could go unnoticed. The page first sets
// everything tighter, and then the table shows fewer columns at a time.
function drawToFit(table, axis, draw) {
  const frame = table.parentNode;
  const excess = () => frame.scrollWidth - frame.clientWidth;
  draw();
  if (excess() > 0 && !main.classList.contains("crowded")) {
    main.classList.add("crowded");
    pageSize.column = pageSize.rank = MOST_COLUMNS;
  }
  while (excess() > 0) {
    const heads = table.querySelectorAll("th.name");
    if (heads.length <= FEWEST_COLUMNS) return;
    pageSize[axis] = Math.max(FEWEST_COLUMNS, heads.length - Math.ceil(excess() / heads[0].offsetWidth));
    draw();
  }
}

// The places on the axis's current page, out of that many.
function onPage(axis, total) {
  const size = pageSize[axis];
  page[axis] = size * Math.floor(Math.min(page[axis], total - 1) / size);
  return range(page[axis], Math.min(total, page[axis] + size));
}

function pager(axis, total, noun, redraw) {
  const size = pageSize[axis], places = onPage(axis, total);
  if (total <= size) return null;
  const turn = (by, sign, label) => el("button", {
    type: "button",
    id: `${label}-${noun}`,
    "aria-label": `${label} ${noun}`,
    disabled: page[axis] + by < 0 || page[axis] + by >= total,
    click: () => {
      page[axis] += by;
      redraw();
    },
  }, sign);
  const [from, to, all] = [places[0] + 1, places.at(-1) + 1, total].map(exact.format);
  return el("span", {}, turn(-size, "‹", "previous"), " ", turn(size, "›", "next"), ` ${noun} ${from}–${to} of ${all}`);
}

function nameHead(names, candidate, change) {
  const name = names[candidate], upright = names.every((other) => other.length <= 2);
  return el("th", { scope: "col", class: `name ${upright ? "" : "long"} ${change ?? ""}`, title: name },
    change === "new" && el("small", {}, "new"), el("span", {}, name));
}

// Makes the node's content like these children, and keeps the nodes that are so already: laying out a whole
// table anew would take longer than finding the winners. A kept control keeps its old listener.
function patch(node, ...children) {
  const fresh = children.flat(Infinity).filter(Boolean), old = [...node.children];
  if (fresh.length !== old.length) return fill(node, fresh);
  fresh.forEach((child, at) => {
    if (old[at].isEqualNode(child)) return;
    if (!child.matches("thead, tbody, tfoot, tr")) return old[at].replaceWith(child);
    old[at].className = child.className;
    Object.assign(old[at].dataset, child.dataset);
    patch(old[at], ...child.children);
  });
}

// Redrawing may replace the controls, so the focus goes back to the one with the same id.
function keepingFocus(draw) {
  const { id } = document.activeElement;
  draw();
  if (id && document.activeElement.id !== id) byId(id)?.focus({ preventScroll: true });
}

// Whether a rule or an axiom has every word of that search box, in its name or in what is said of it.
function isSought(box, { spec, name, title, definition, matters, note }) {
  const text = [spec, name, title, definition, matters, note].join(" ").toLowerCase();
  return byId(box).value.toLowerCase().split(/\s+/).every((word) => text.includes(word));
}
