// Demšar's critical-difference diagram, and the time to targets.

// The longest runs of neighbours in rank whose ends are within the critical difference.
function cliques(ranks, difference) {
  const ends = ranks.map((rank) => ranks.findLastIndex((other) => other - rank <= difference));
  return ends.map((last, first) => [first, last])
    .filter(([first, last]) => last > first && last !== ends[first - 1]);
}

function rankDiagram(ranked, difference, count) {
  const longest = most(ranked.map(({ name }) => shorten(name, 40).length));
  const margin = (longest + 8) * LETTER_WIDTH + 30;
  const high = Math.min(count, Math.max(Math.ceil(ranked.at(-1).rank), 2));
  const place = (rank) => margin + ((rank - 1) / (high - 1)) * (FULL_WIDTH - 2 * margin);
  const groups = cliques(ranked.map(({ rank }) => rank), difference);
  const [axis, half] = [58, Math.ceil(ranked.length / 2)];
  const top = axis + 24 + 9 * groups.length;
  const every = Math.ceil(high / 20);
  const ticks = Array.from({ length: high }, (_, i) => i + 1).filter((_, i) => i % every === 0);
  const names = ranked.map(({ name, rank, index }, i) => {
    const isLeft = i < half;
    const y = top + 19 * (isLeft ? i : ranked.length - 1 - i);
    const x = isLeft ? margin - 14 : FULL_WIDTH - margin + 14;
    const stroke = index < COLOURS.length ? colour(index) : MUTED;
    const path = trail([[place(rank), axis], [place(rank), y], [x, y]]);
    const text = `${shorten(name, 40)} (${rank.toFixed(2)})`;
    return [
      svg("path", { d: path, fill: "none", stroke, "stroke-width": 1.5 }),
      label(x + (isLeft ? -5 : 5), y, text, isLeft ? "end" : "start", { fill: INK }),
    ];
  });
  const bars = groups.map(([first, last], i) => {
    const y = axis + 13 + 9 * i;
    const style = { "stroke-width": 4, "stroke-linecap": "round", class: "clique" };
    return rule(place(ranked[first].rank) - 4, y, place(ranked[last].rank) + 4, y, INK, style);
  });
  const end = Math.min(place(1 + difference), FULL_WIDTH - 4);
  return canvas(
    FULL_WIDTH,
    top + 19 * half,
    label(place(1), 8, `critical difference ${figure(difference)}`, "start"),
    svg("path", { d: `M${place(1)} 17v8m0 -4H${end}m0 -4v8`, fill: "none", stroke: INK }),
    rule(place(1), axis, place(high), axis, INK),
    ticks.map((tick) => [
      rule(place(tick), axis - 5, place(tick), axis, INK),
      label(place(tick), axis - 14, figure(tick)),
    ]),
    names,
    bars,
  );
}

const MOST_RANKED = 20;

function rankCard({ entrants, criticalDifference, rankedCount, blocks }) {
  if (criticalDifference === null) return null;
  const ranked = entrants.map((entrant, index) => ({ ...entrant, index }))
    .filter(({ rank }) => rank !== null).sort((a, b) => a.rank - b.rank).slice(0, MOST_RANKED);
  const some = ranked.length < rankedCount ? ` The best ${ranked.length} are shown.` : "";
  return chartCard(
    "Critical difference",
    rankDiagram(ranked, criticalDifference, rankedCount),
    `Mean ranks over ${blocks}; 1 is best. A bar joins algorithms that Nemenyi's test does not ` +
      `tell apart at the level 0.05.${some}`,
  );
}

// A target has, for each leader, points of [effort, % of its runs that have reached it].
function targetSection({ targets, targetTable, entrants, isTimed }) {
  if (targets.length === 0) return null;
  const chart = html("div");
  const draw = (i) => {
    const lines = targets[i].curves.map((curve, index) => ({
      name: entrants[index].name,
      colour: colour(index),
      points: curve.flatMap(([x, y], step) => [[x, curve[step - 1]?.[1] ?? 0], [x, y]]),
    }));
    const frame = { yTitle: "% of runs", span: [0, 100], width: FULL_WIDTH };
    const xTitle = isTimed ? "milliseconds" : "evaluations";
    const title = `Runs within ${figure(targets[i].gap)}%`;
    const caption = "Higher and further left is better. A missing line never got there.";
    show(chart, chartCard(title, linePlot(lines, { ...frame, xTitle }), caption));
  };
  const choice = menu("Target", targets.map(({ gap }) => `within ${figure(gap)}%`), draw);
  return html(
    "section",
    { id: "targets" },
    html("div", { class: "bar" }, html("h2", {}, "Time to target"), choice),
    chart,
    tableCard(targetTable),
  );
}
