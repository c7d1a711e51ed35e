// What the report and the sandbox share. Users' text enters a page only as text nodes, through el().

const byId = (id) => document.getElementById(id);

// An attribute whose value is a function becomes a listener. Children that are false or empty are left out.
function el(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  return fill(node, children);
}

function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
// Definitions are docstrings, which put `code` between backticks.
const prose = (text) => String(text).split(/`([^`]+)`/).map((part, at) => (at % 2 ? el("code", {}, part) : part));
const VERDICTS = {
  proved: "Proved, within the scope below",
  holds: "Holds within the search, which is not a proof",
  violated: "Violated",
  rounding: "Violated as written, perhaps only through rounding",
  untested: "Untested",
  error: "Error",
};

const KEY_MOVES = {
  ArrowLeft: { across: -1 }, ArrowRight: { across: 1 }, Home: { across: -Infinity }, End: { across: Infinity },
  ArrowUp: { down: -1 }, ArrowDown: { down: 1 }, PageUp: { down: -10 }, PageDown: { down: 10 },
};

// The control that a move leads to from this cell. Moves stop at the table's edges, and skip what is hidden.
function controlAfter(cell, move, controls) {
  const nearest = (list, at) => list[Math.max(0, Math.min(list.length - 1, at))];
  const shown = (nodes) => [...nodes].filter((node) => !node.hidden);
  const withControls = (nodes) => shown(nodes).filter((node) => node.querySelector(controls));
  const row = cell.parentNode;
  if (move.across) {
    const cells = withControls(row.cells);
    return nearest(cells, cells.indexOf(cell) + move.across).querySelector(controls);
  }
  const rows = withControls(row.closest("table").rows);
  const nextRow = nearest(rows, rows.indexOf(row) + move.down);
  return nearest(shown(nextRow.cells), shown(row.cells).indexOf(cell)).querySelector(controls);
}

// Makes a table one stop for the Tab key, and moves among its controls with the arrow keys.
function arrowKeys(table, controls, moved = () => {}) {
  table.addEventListener("focusin", ({ target }) => {
    if (target.matches(controls)) tabStop(table, target);
  });
  table.addEventListener("keydown", (event) => {
    const move = KEY_MOVES[event.key];
    if (!move || event.altKey || event.ctrlKey || event.metaKey || !event.target.matches(controls)) return;
    event.preventDefault();
    const next = controlAfter(event.target.closest("td, th"), move, controls);
    if (!next) return;
    next.focus();
    moved(next);
  });
}

function tabStop(table, control) {
  for (const old of table.querySelectorAll('[tabindex="0"]')) old.tabIndex = -1;
  if (control) control.tabIndex = 0;
}
