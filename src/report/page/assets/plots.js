// The charts of results. Each returns null when it has nothing to show.

// A line is { name, colour, points: [[x, y, low?, high?]] }; low and high shade a band.
function linePlot(lines, { scaleX = logScale, target, dots, span = [], ...frame }) {
  const drawn = lines.filter((line) => line.points.length > 0);
  if (drawn.length === 0) return null;
  const points = drawn.flatMap((line) => line.points);
  const x = scaleX(points.map((point) => point[0]));
  const y = linearScale([
    ...points.flatMap((point) => point.slice(1)),
    ...span,
    ...(target ? [target.value] : []),
  ]);
  const keys = frame.keys ?? drawn.map((line) => [line.name, line.colour]);
  return plot({ xTitle: "evaluations", ...frame, x, y, keys }, (placeX, placeY) => {
    const edge = (line, i) =>
      line.points.map((point) => [placeX(point[0]), placeY(point[i] ?? point[1])]);
    const opacity = drawn.length > 4 ? 0.07 : 0.16;
    const band = (line) =>
      svg("path", {
        d: trail([...edge(line, 2), ...edge(line, 3).reverse()]),
        fill: line.colour,
        opacity,
      });
    const stroke = (line) => {
      const style = {
        fill: "none",
        stroke: line.colour,
        "stroke-width": 2,
        "stroke-linejoin": "round",
      };
      return svg("path", { d: trail(edge(line, 1)), ...style }, tip(line.name));
    };
    // Where dots are not wanted they are still there, unseen, for their tooltips.
    const marks = (line) =>
      edge(line, 1).map(([cx, cy], i) => {
        const fill = dots || line.points.length === 1 ? line.colour : "transparent";
        const [at, value] = line.points[i];
        const text = `${line.name}: ${figure(value)} at ${x.isPlain ? x.text(at) : figure(at)}`;
        return svg("circle", { cx, cy, r: 3.5, fill }, tip(text));
      });
    const [from, to] = [least, most].map((end) => placeX(end(points.map((point) => point[0]))));
    const aim = target && [
      rule(from, placeY(target.value), to, placeY(target.value), INK, {
        "stroke-dasharray": "4 3",
      }),
      label(from + 4, placeY(target.value) + (target.isAbove ? 9 : -9), target.name, "start"),
    ];
    const leaderOnTop = [...drawn].reverse();
    return [aim, drawn.map(band), leaderOnTop.map(stroke), leaderOnTop.map(marks)];
  });
}

// A program's evaluations are unknown, so beside one all curves go by time.
function curveAxis(isTimed) {
  return isTimed
    ? [{ xTitle: "milliseconds" }, " An island's time is estimated from its evaluations."]
    : [{}, ""];
}

// A curve has, for each mark, null, a value, or [mean, low, high].
function curveLine(name, index, curve, marks) {
  const points = curve.flatMap((point, i) => (point === null ? [] : [[marks[i], point].flat()]));
  return { name, colour: colour(index), points };
}

// Quantiles are twentieths.
function boxPlot(entrants, xTitle, width) {
  const shown = entrants.filter((entrant) => entrant.quantiles.length > 0);
  if (shown.length === 0) return null;
  const x = linearScale(
    shown.flatMap(({ quantiles, gap }) => [0, quantiles[1], quantiles[19], gap]),
  );
  const y = nameScale(shown.map((entrant) => entrant.name).reverse(), 70);
  return plot(
    { x, y, xTitle, width, height: Math.max(100, 30 * shown.length) },
    (placeX, placeY) =>
      shown.map(({ name, quantiles, gap }, index) => {
        const middle = placeY(shown.length - 1 - index);
        const [low, lower, median, upper, high] = [1, 5, 10, 15, 19].map((i) =>
          placeX(quantiles[i])
        );
        const box = {
          x: lower,
          y: middle - 9,
          width: Math.max(upper - lower, 1),
          height: 18,
          rx: 2,
        };
        const stroke = colour(index);
        return svg(
          "g",
          { "stroke-width": 1.5 },
          tip(`${name}: mean ${figure(gap)}%, median ${figure(quantiles[10])}%`),
          rule(low, middle, lower, middle, stroke),
          rule(upper, middle, high, middle, stroke),
          svg("rect", { ...box, stroke, fill: stroke, "fill-opacity": 0.2 }),
          rule(median, middle - 9, median, middle + 9, stroke, { "stroke-width": 2.5 }),
          svg("circle", { cx: placeX(gap), cy: middle, r: 3.5, fill: "#fff", stroke: INK }),
        );
      }),
  );
}

function distributionPlot(entrants, xTitle) {
  const lines = entrants.map(({ name, gaps }, index) => {
    const points = gaps.flatMap((gap, i) =>
      [i, i + 1].map((within) => [gap, (100 * within) / gaps.length])
    );
    return { name, colour: colour(index), points };
  });
  return linePlot(lines, { scaleX: linearScale, xTitle, yTitle: "% of runs within that gap" });
}

// Fronts are { name, colour, points }. Marks shrink from one to the next, so shared points show all.
function frontPlot(fronts, merged, objectives) {
  const points = [merged, ...fronts.map((front) => front.points)].flat();
  if (points.length === 0) return null;
  const [x, y] = [0, 1].map((i) => linearScale(points.map((point) => point[i])));
  const keys = [...fronts.map((front) => [front.name, front.colour]), ["merged front", "#aab4bd"]];
  const largest = points.length > 60 ? 3.2 : 5.5;
  return plot({ x, y, xTitle: objectives[0], yTitle: objectives[1], keys }, (placeX, placeY) => {
    const stairs = merged.flatMap(([a, b], i) => [[a, (merged[i - 1] ?? merged[0])[1]], [a, b]]);
    const outline = trail(stairs.map(([a, b]) => [placeX(a), placeY(b)]));
    const marks = fronts.map((front, index) =>
      front.points.map(([a, b]) => {
        const r = largest * (1 - (0.65 * index) / fronts.length);
        const text = `${front.name}: ${objectives[0]} ${figure(a)}, ${objectives[1]} ${figure(b)}`;
        return svg("circle", { cx: placeX(a), cy: placeY(b), r, fill: front.colour }, tip(text));
      })
    );
    return [
      svg("path", { d: outline, fill: "none", stroke: "#aab4bd", "stroke-width": 1.5 }),
      marks,
    ];
  });
}

// `value(column, row)` is a number, or null where nothing was run. The best cells are darkest.
function heatMap({ columns, rows, value, maximised, ...frame }) {
  const cells = rows.flatMap((_, row) =>
    columns.map((_, column) => [column, row, value(column, row)])
  );
  const filled = cells.filter((cell) => cell[2] !== null);
  const [low, high] = [least, most].map((end) => end(filled.map((cell) => cell[2])));
  const height = Math.max(120, 28 * rows.length);
  return plot(
    { x: nameScale(columns, 14), y: nameScale(rows, 14), height, ...frame },
    (placeX, placeY) => {
      const [across, down] = [placeX(1) - placeX(0), placeY(0) - placeY(1)];
      return filled.map(([column, row, level]) => {
        const merit = high > low ? (maximised ? level - low : high - level) / (high - low) : 0.5;
        const [x, y, text] = [placeX(column), placeY(row), figure(level)];
        const box = {
          x: x - across / 2,
          y: y - down / 2,
          width: across,
          height: down,
          stroke: "#fff",
        };
        return [
          svg("rect", { ...box, fill: COLOURS[0], "fill-opacity": 0.07 + 0.93 * merit }, tip(text)),
          text.length * LETTER_WIDTH < across &&
          label(x, y, text, "middle", { fill: merit > 0.6 ? "#fff" : INK }),
        ];
      });
    },
  );
}
