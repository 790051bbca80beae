// The sections about one comparison: the answer first, then what it rests on.

function section(id, title, ...content) {
  const present = content.flat().filter(Boolean);
  return present.length > 0 && html("section", { id }, html("h2", {}, title), present);
}

function noticeBox({ tone, text, items }) {
  const list = items.length > 0 && html("ul", {}, items.map((item) => html("li", {}, item)));
  return html("div", { class: `notice ${tone}` }, html("p", {}, text), list);
}

function gapCards({ ranking, entrants, marks, isTimed, yardstick, traced, objectives }) {
  const leaders = entrants.slice(0, COLOURS.length);
  const some = leaders.length < entrants.length
    ? ` The best ${leaders.length} algorithms are shown.`
    : "";
  const lines = leaders.map(({ name, curve }, index) => curveLine(name, index, curve, marks));
  const island = objectives.length > 1 ? "Of each run's best island. " : "";
  const progress = `${island}The mean over ${
    counted(traced, "instance")
  }, shaded from their best repeats to their worst.`;
  const [across, estimate] = curveAxis(isTimed);
  const convergence = chartCard(
    "Convergence",
    linePlot(lines, { ...across, yTitle: "mean gap, %" }),
    progress + estimate,
  );
  // One run for each instance and no published value: every run is its own yardstick.
  if (entrants.length === 1 && entrants[0].gaps.every((gap) => gap === 0)) return null;
  const boxes =
    "Boxes hold the middle half of the runs, whiskers 90%. The line is the median, the dot the mean.";
  const axis = `% gap to ${yardstick}`;
  const isWide = entrants.length > COLOURS.length || entrants.some(({ name }) => name.length > 20);
  const top = [
    tableCard(ranking),
    chartCard("Gaps", boxPlot(leaders, axis, isWide ? FULL_WIDTH : HALF_WIDTH), boxes + some),
  ];
  const distribution = chartCard(
    "Distribution of gaps",
    distributionPlot(leaders, axis),
    "Higher and further left is better.",
  );
  return [isWide ? top : pair(top), pair(convergence, distribution)];
}

function answerSection(comparison, notices) {
  const { title, verdict, duels } = comparison;
  const answer = [
    html("p", { class: "eyebrow" }, title),
    html("h1", {}, verdict.headline),
    html("p", { class: "evidence" }, verdict.evidence),
  ];
  return html(
    "section",
    { id: "answer" },
    html("div", {}, answer),
    notices.map(noticeBox),
    gapCards(comparison),
    rankCard(comparison),
    tableCard(duels),
  );
}

function instanceSection(comparison) {
  const view = html("div", { id: "instance", class: "stack" });
  const select = (row) => show(view, instanceView(comparison.details[row], comparison));
  select(0);
  const table = tableCard(comparison.instances, {
    title: "Pick a row for its schedule and progress",
    select,
  });
  return section("instances", "Instances", table, view);
}

function migrationSection({ entrants, traced }) {
  const rows = entrants.filter(({ migrants }) => migrants[0] > 0).map((
    { name, migrants },
  ) => [name, ...survival(migrants)]);
  const caption = `An immigrant is kept if it enters the island's population. Summed over ${
    counted(traced, "instance")
  }.`;
  return section(
    "migration",
    "Migration",
    plainTable("How often migrants survived", caption, ["algorithm", ...SURVIVAL_COLUMNS], rows),
  );
}

function comparisonSections(comparison, { notices, budgets, models, tuning }) {
  const own = budgets.filter(({ title }) => title.endsWith(`: ${comparison.problem}`));
  const byBudget = own.map((table) => tableCard(table, { title: table.title }));
  return [
    answerSection(comparison, notices),
    section("sets", "Sets", tableCard(comparison.sets), byBudget, tableCard(comparison.classes)),
    targetSection(comparison),
    !tuning && sweepSection(comparison),
    modelSection(comparison, models),
    instanceSection(comparison),
    migrationSection(comparison),
  ];
}
