// Parameter sweeps: a line for each parameter that varies, and a heat map for each two.

const MOST_SWEEP_CHARTS = 12;

const setting = (entrant, key) => entrant.parameters[key] ?? "default";

function byValue(a, b) {
  const [x, y] = [Number(a), Number(b)];
  return Number.isNaN(x) || Number.isNaN(y)
    ? Number.isNaN(y) - Number.isNaN(x) || NATURAL.compare(a, b)
    : x - y;
}

// For each algorithm, the parameters that take several values.
function findSweeps(entrants) {
  const ranked = entrants.filter((entrant) => entrant.gap !== null);
  return [...new Set(ranked.map((entrant) => entrant.algorithm))].flatMap((algorithm) => {
    const members = ranked.filter((entrant) => entrant.algorithm === algorithm);
    const keys = [...new Set(members.flatMap((member) => Object.keys(member.parameters)))].sort();
    const axes = keys
      .map((key) => ({
        key,
        values: [...new Set(members.map((member) => setting(member, key)))].sort(byValue),
      }))
      .filter((axis) => axis.values.length > 1);
    return axes.length ? [{ algorithm, members, axes }] : [];
  });
}

function sweepCards({ algorithm, members, axes }, measure) {
  // Takes [axis, position] pairs, and averages the members that have those values.
  const level = (...places) => {
    const fits = (member) =>
      places.every(([axis, i]) => setting(member, axis.key) === axis.values[i]);
    const levels = members.filter(fits).map((member) => member[measure.field]).filter((value) =>
      value !== null
    );
    return levels.length ? levels.reduce((a, b) => a + b) / levels.length : null;
  };
  const rest = (shown) => (axes.length > shown ? " Averaged over the other parameters." : "");
  const line = (axis) => {
    const points = axis.values.map((_, i) => [i, level([axis, i])]).filter((point) =>
      point[1] !== null
    );
    const frame = {
      scaleX: () => nameScale(axis.values, 14),
      xTitle: axis.key,
      yTitle: measure.name,
      keys: [],
    };
    const chart = linePlot([{ name: algorithm, colour: colour(0), points }], {
      ...frame,
      dots: true,
      height: 170,
    });
    return chartCard(`${algorithm} by ${axis.key}`, chart, rest(1));
  };
  const map = (a, b) => {
    const value = (column, row) => level([a, column], [b, row]);
    const { maximised, name } = measure;
    const chart = heatMap({
      columns: a.values,
      rows: b.values,
      value,
      maximised,
      xTitle: a.key,
      yTitle: b.key,
    });
    return chartCard(
      `${algorithm} by ${a.key} and ${b.key}`,
      chart,
      `Cells show the ${name}; darker is better.${rest(2)}`,
    );
  };
  const maps = axes.flatMap((a, i) => axes.slice(i + 1).map((b) => [a, b]));
  return [...axes.map(line), ...maps.slice(0, MOST_SWEEP_CHARTS).map(([a, b]) => map(a, b))];
}

// Sweeps by one of the measures that `members` have, with a menu to choose it.
function sweepView(id, title, members, offered, caption) {
  const sweeps = findSweeps(members);
  if (sweeps.length === 0) return null;
  const measures = offered.filter(({ field }) => members.some((member) => member[field] !== null));
  if (measures.length === 0) return null;
  const charts = html("div");
  const draw = (i) => show(charts, pair(sweeps.flatMap((sweep) => sweepCards(sweep, measures[i]))));
  const choice = menu("Measure", measures.map((measure) => measure.name), draw);
  return html(
    "section",
    { id },
    html("div", { class: "bar" }, html("h2", {}, title), choice),
    caption && html("p", { class: "caption" }, caption),
    charts,
  );
}

function sweepSection({ entrants, objectives, maximised }) {
  return sweepView("sweeps", "Parameter sweeps", entrants, [
    { field: "gap", name: "mean gap, %" },
    { field: "objective", name: `mean ${objectives[0]}`, maximised: maximised[0] },
    { field: "fitness", name: "mean fitness" },
    { field: "evaluations", name: "mean evaluations" },
  ]);
}

function modelSection({ group, objectives, maximised }, models) {
  const best = objectives.length > 1 ? "best " : "";
  const measures = [
    { field: "objective", name: `mean ${best}${objectives[0]}`, maximised: maximised[0] },
    { field: "second", name: `mean ${best}${objectives[1]}`, maximised: maximised[1] },
    { field: "fitness", name: "mean fitness" },
    { field: "solved", name: "% of runs with a schedule", maximised: true },
  ];
  const caption = "Each value makes another problem. A mean leaves out the runs that found no " +
    "valid schedule, so look at their share too.";
  const members = models.find((sweep) => sweep.group === group)?.members ?? [];
  return sweepView("models", "Model parameters", members, measures, caption);
}
