// Answers plain questions with a few rules. choosing.py has worked out which rules fit each answer.

const questionsForm = byId("questions");
const SUGGESTED = 3;
const DEFAULT_SIZE = 5;

const answerTo = (question) => question.answers.find((answer) => answer.key === view.get(`ask-${question.key}`));
const chosenSize = () => Math.max(1, Number.parseInt(view.get("ask-n"), 10) || DEFAULT_SIZE);
const missedBy = (rule, answers) => answers.filter((answer) => !answer.fits.includes(rule.spec));
// It wraps between its two halves, and never inside a flag.
const electCommand = (spec) => el("pre", { class: "command" },
  el("span", {}, "varvote elect ballots.csv"), " ", el("span", {}, `--rule ${spec}`));

// What is known to go wrong if a rule misses this answer. An untested cell shows nothing either way.
function shortfall(rule, answer) {
  const broken = (answer.axioms ?? []).map(axiomNamed).find((axiom) => cellOf(rule, axiom).state === "violated");
  if (broken) return el("a", { href: cellAddress(rule, broken) }, answer.otherwise);
  return answer.axioms ? `Not shown to have ${answer.axioms.join(" and ")}` : answer.otherwise;
}

// What the rule gives up among the axioms that the questions are about, whether or not they were asked for.
function plainCosts(rule, answers) {
  const unasked = data.questions
    .filter((question) => !answerTo(question))
    .map((question) => question.answers.find((answer) => answer.axioms && !answer.fits.includes(rule.spec)))
    .filter(Boolean);
  const missed = missedBy(rule, answers);
  const named = [...missed, ...unasked].flatMap((answer) => answer.axioms ?? []);
  return [
    missed.map((answer) => el("li", { class: "missed" }, shortfall(rule, answer))),
    unasked.map((answer) => el("li", {}, shortfall(rule, answer))),
    costItems(rule, named).slice(0, 1).map((item) => fill(item, "Lacks: ", [...item.childNodes])),
  ];
}

function suggestion(rule, answers) {
  const sized = answers.map((answer) => answer.sized?.[rule.spec]).find(Boolean);
  const spec = sized?.spec.replace("{n}", chosenSize()) ?? rule.argument;
  const title = sized?.title.replace("{n}", chosenSize()) ?? rule.title;
  const met = answers.flatMap((answer) => answer.axioms ?? []).map(axiomNamed).filter((axiom) => has(rule, axiom));
  return el("article", { class: "card suggestion" },
    el("h3", {}, el("a", { href: address({ rule: rule.spec }) }, title)),
    el("p", {}, prose(rule.matters || rule.definition)),
    met.map((axiom) => el("p", { class: "met" }, markLink(rule, axiom), ` ${axiom.title}`)),
    cautionsOf(rule.cautions),
    el("h4", {}, "What it costs"),
    el("ul", { class: "costs" }, plainCosts(rule, answers)),
    !sized && rule.size && el("p", { class: "small" }, rule.size),
    sized && spec !== rule.spec && el("p", { class: "small" },
      "These verdicts are for ", el("code", {}, rule.spec), ". For your size, run ", el("code", {}, `varvote check ${spec}`), "."),
    electCommand(spec));
}

function adviceLead(fitting, answers) {
  const required = answers.flatMap((answer) => answer.axioms ?? []);
  if (answers.length === 0) return el("p", {}, "Answer the questions that matter to you. Until then, here are some rules with many axioms.");
  if (fitting === 0) {
    const design = `varvote design ${required.map((name) => `--axiom ${name}`).join(" ")}`;
    return el("p", {}, el("b", {}, "No rule here fits every answer."), " These come closest.",
      required.length > 1 && [" To ask whether any rule could have the axioms, run ", el("code", {}, design), "."]);
  }
  return el("p", {},
    el("b", {}, `${fitting} of ${counted(rules.length, "rule")} ${fitting === 1 ? "fits" : "fit"} your answers.`),
    fitting > SUGGESTED && " Here are some with many axioms.",
    required.length > 0 && [" To list all that have the axioms, run ", el("code", {}, `varvote report --require ${required.join(" ")}`), "."]);
}

// The best few of these, with some variety: a second setting of one rule waits for the other rules, and a
// second rule that misses the same answers waits for those that miss others.
function varied(ranked, answers) {
  const traits = (rule) => [rule.spec.split(":")[0], missedBy(rule, answers).map((answer) => answer.otherwise).join()];
  const seen = new Set();
  const fresh = ranked.filter((rule) => {
    const own = traits(rule).filter(Boolean);
    if (own.some((trait) => seen.has(trait))) return false;
    own.forEach((trait) => seen.add(trait));
    return true;
  });
  return [...new Set([...fresh, ...ranked])].slice(0, SUGGESTED);
}

let drawnAnswers;

function drawChooser() {
  if (!questionsForm) return;
  const answers = data.questions.map(answerTo).filter(Boolean);
  const asked = JSON.stringify([data.questions.map((question) => answerTo(question)?.key), chosenSize()]);
  if (asked === drawnAnswers) return;
  drawnAnswers = asked;
  for (const question of data.questions) questionsForm.elements[question.key].value = answerTo(question)?.key ?? "";
  const size = questionsForm.elements.n;
  if (size) size.hidden = !answers.some((answer) => answer.sized);
  if (size && size !== document.activeElement) size.value = chosenSize();
  const misses = (rule) => missedBy(rule, answers).length;
  // Ticks that need care must not lift a rule above the others.
  const merit = (rule) => (rule.cautions.length > 0 ? 0 : howManyHad(rule));
  const ranked = [...rules].sort((one, other) => misses(one) - misses(other) || merit(other) - merit(one));
  const fitting = ranked.filter((rule) => misses(rule) === 0).length;
  const shown = varied(ranked.filter((rule) => misses(rule) === misses(ranked[0])), answers);
  byId("advice").classList.toggle("unasked", answers.length === 0);
  fill(byId("advice"), adviceLead(fitting, answers),
    el("div", { class: "suggestions" }, shown.map((rule) => suggestion(rule, answers))),
    ratesNote());
}

function wireChooser() {
  if (!questionsForm) return;
  byId("choose").hidden = false;
  questionsForm.addEventListener("submit", (event) => event.preventDefault());
  questionsForm.addEventListener("input", ({ target }) => update({ [`ask-${target.name}`]: target.value }));
}
