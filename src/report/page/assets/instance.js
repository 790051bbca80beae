// The pictures of one instance.

function scheduleCard(detail, objectives) {
  if (detail.schedules.length === 0) return null;
  const describe = ({ values }) =>
    objectives.map((name, i) => `${name} ${figure(values[i])}`).join(", ") +
    (detail.unit ? ` ${detail.unit}` : "");
  const [frame, choice] = [html("div"), html("span")];
  const draw = (index) => {
    const schedule = detail.schedules[index];
    const title = `${detail.name}: ${describe(schedule)}`;
    const rows = schedule.bars.map((
      [task, start, finish, assigned],
    ) => [task, start, finish, assigned]);
    const save = button(
      "CSV",
      () => download(title, "csv", csv([["task", "start", "finish", "assigned"], ...rows])),
    );
    const hidden = schedule.hidden ? ` ${counted(schedule.hidden, "more profile")} not shown.` : "";
    const which = objectives.length > 1 ? "On the merged front" : "The best schedule of any run";
    const assigned = rows.some((row) => row[3])
      ? " Point at a bar for its details."
      : "";
    const caption = `${which}, found by ${schedule.by}.${assigned}${hidden}`;
    show(frame, chartCard(title, ganttChart(schedule, detail), caption, [choice, save]));
  };
  show(choice, menu("Schedule", detail.schedules.map(describe), draw));
  return frame;
}

function survival([arrived, kept]) {
  const share = (100 * kept) / arrived;
  return [arrived, kept, arrived ? [share, share.toFixed(1)] : null];
}

const SURVIVAL_COLUMNS = ["immigrants", "kept", "% kept"];

function islandCards({ repeat, count, islands }, level) {
  const lines = (field) =>
    islands.map(({ samples }, index) => {
      const points = samples.filter((sample) => sample[field] !== null).map((
        sample,
      ) => [sample[0], sample[field]]);
      return { name: `island ${index}`, colour: colour(index), points };
    });
  const keys = islands.length > COLOURS.length || count === 1 ? [] : undefined;
  const frame = { xTitle: "evaluations on the island", height: 170, keys };
  const part = islands.length < count ? `, of which the first ${islands.length} are shown` : "";
  const caption = `Repeat ${repeat}, the best, had ${counted(count, "island")}${part}.`;
  const migration = islands.map((
    { migrants },
    index,
  ) => [`island ${index}`, ...survival(migrants)]);
  const diversity =
    "How unlike each other the members are, from 0 to 1, by the algorithm's own measure.";
  return [
    pair(
      chartCard("Progress by island", linePlot(lines(1), { ...frame, yTitle: level }), caption),
      chartCard(
        "Diversity by island",
        linePlot(lines(2), { ...frame, yTitle: "diversity", span: [0, 1] }),
        diversity,
      ),
    ),
    migration.some((row) => row[1] > 0) &&
    plainTable("Migrants by island", "", ["island", ...SURVIVAL_COLUMNS], migration),
  ];
}

function instanceView(detail, { entrants, marks, isTimed, objectives, maximised }) {
  if (!detail) {
    const text = "To keep this page small, it has no pictures of this instance.";
    return html("p", { class: "notice" }, text, " Its schedules are in solutions.jsonl.");
  }
  const hasFronts = objectives.length > 1;
  const level = hasFronts ? "hypervolume" : (objectives[0] ?? "objective");
  const name = (method) => entrants[method.entrant].name;
  const lines = detail.methods.map((method) =>
    curveLine(name(method), method.entrant, method.curve, marks)
  );
  const target = detail.target !== null && {
    value: detail.target,
    name: hasFronts ? "merged front" : "best known",
    isAbove: hasFronts || maximised[0],
  };
  const fronts = detail.methods.map((m) => ({
    name: name(m),
    colour: colour(m.entrant),
    points: m.front,
  }));
  const reference = detail.reference
    ? ` Hypervolume is measured to (${detail.reference.map(figure).join("; ")}).`
    : "";
  const spread = "The mean over repeats, shaded from the best repeat to the worst.";
  const [across, estimate] = curveAxis(isTimed);
  const convergence = (frame) =>
    chartCard(
      "Convergence on this instance",
      linePlot(lines, { ...across, ...frame, target }),
      spread + estimate,
    );
  const evolved = detail.methods.filter(({ run }) => run.islands.some((i) => i.samples.length > 0));
  const islands = html("div", { class: "stack" });
  const choose = (i) => show(islands, islandCards(evolved[i].run, level));
  return [
    html("h3", {}, detail.name),
    scheduleCard(detail, objectives),
    tableCard(detail.repeats),
    hasFronts
      ? pair(
        chartCard(
          "Pareto fronts",
          frontPlot(fronts, detail.front, objectives),
          `Each merged over repeats.${reference}`,
        ),
        convergence({ yTitle: "hypervolume of the best island" }),
      )
      : convergence({ yTitle: level, width: FULL_WIDTH }),
    evolved.length > 0 && [
      html(
        "div",
        { class: "bar" },
        html("h3", {}, "Islands"),
        menu("Algorithm", evolved.map(name), choose),
      ),
      islands,
    ],
  ];
}
