// What the report and the sandbox share. Users' text enters a page only as text nodes, through el().

const byId = (id) => document.getElementById(id);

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
  proved: "Holds, and proved within the scope below",
  holds: "Holds within the search, which is not a proof",
  violated: "Violated",
  untested: "Untested",
  error: "Error",
};

// Makes a table one stop for the Tab key, and moves among its controls with the arrow keys.
function arrowKeys(table, controls, moved = () => {}) {
  const moves = {
    ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0],
    Home: [0, -Infinity], End: [0, Infinity], PageUp: [-10, 0], PageDown: [10, 0],
  };
  const within = (list, at) => list[Math.max(0, Math.min(list.length - 1, at))];
  const shown = (nodes) => [...nodes].filter((node) => !node.hidden);
  table.addEventListener("focusin", ({ target }) => target.matches(controls) && tabStop(table, target));
  table.addEventListener("keydown", (event) => {
    const move = moves[event.key];
    if (!move || event.altKey || event.ctrlKey || event.metaKey || !event.target.matches(controls)) return;
    event.preventDefault();
    const cell = event.target.closest("td, th");
    const rows = shown(table.rows).filter((row) => row.querySelector(controls));
    const row = within(rows, rows.indexOf(cell.parentNode) + move[0]);
    const column = shown(cell.parentNode.cells).indexOf(cell) + move[1];
    const cells = move[0] ? shown(row.cells) : shown(row.cells).filter((c) => c.querySelector(controls));
    const at = move[0] ? column : cells.indexOf(cell) + move[1];
    const next = within(cells, at).querySelector(controls);
    if (!next) return;
    next.focus();
    moved(next);
  });
}

function tabStop(table, control) {
  for (const old of table.querySelectorAll('[tabindex="0"]')) old.tabIndex = -1;
  if (control) control.tabIndex = 0;
}
