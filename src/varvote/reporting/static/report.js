// Starts the report's page. The other report-*.js files each draw and wire one part of it.

function draw() {
  drawTable();
  drawCards();
  drawChooser();
  drawDetail();
}

// Shows the view that the address names.
function follow() {
  view = new URLSearchParams(location.hash.slice(1));
  draw();
  chosenFrom = matrix.querySelector("[aria-current]");
  if (byId("table").open) chosenFrom?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function followLink(event) {
  const link = event.target.closest('a[href^="#"]');
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (link.matches("[data-unfold]")) return toggleFold(link.dataset.unfold);
  const inTable = matrix.contains(link);
  choose(link, true);
  // In the table the arrow keys go on choosing cells, so the focus stays there.
  if (!inTable) detail.focus({ preventScroll: true });
}

// On a phone the cards lead, and what is long waits behind its heading.
function arrange() {
  if (phone.matches) document.querySelector("main").prepend(byId("profiles"));
  else profilesPlace.after(byId("profiles"));
  for (const section of document.querySelectorAll("[data-closed-on-phone]")) section.open = !phone.matches;
  if (FILTER_KEYS.some((key) => view.has(key))) byId("table").open = true;
}

const profilesPlace = byId("profiles").previousElementSibling;
arrange();
phone.addEventListener("change", () => {
  arrange();
  draw();
});
for (const text of document.querySelectorAll(".prose")) fill(text, prose(text.textContent));
for (const button of document.querySelectorAll("[data-jump]")) button.addEventListener("click", () => jumpTo(button.dataset.jump));
document.querySelector("nav").hidden = false;
filters.hidden = false;
wireTable();
wireCards();
wireChooser();
wireDetail();
document.addEventListener("click", followLink);
addEventListener("hashchange", follow);
follow();

// A link to a comparison or to some answers opens on them.
if (view.has("left") && detail.hidden) jumpTo("profiles");
if (questionsForm && data.questions.some(answerTo) && detail.hidden) jumpTo("choose");
