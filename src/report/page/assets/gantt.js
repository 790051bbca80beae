// A schedule as a Gantt chart, with its resources, loads or cash beneath on the same time axis.

// Up to this many tasks have a row each, and more if they have names. Others share rows.
const MOST_TASK_ROWS = 40;
const MOST_NAMED_ROWS = 300;
const LONGEST_NAME = 40;
const PLAIN_BAR = "#7d8b99";

// Tasks share a row wherever they fit, but only with those of their own group.
function sharedLanes(bars, groupOf) {
  const groups = bars.map(groupOf);
  const lanes = [];
  let first = 0;
  for (const group of [...new Set(groups)].sort((a, b) => a - b)) {
    const ends = [];
    bars.forEach(({ start, finish }, i) => {
      if (groups[i] !== group) return;
      const free = ends.findIndex((end) => end <= start);
      const lane = free < 0 ? ends.length : free;
      ends[lane] = finish;
      lanes[i] = first + lane;
    });
    first += ends.length;
  }
  return lanes;
}

function taskBars(bars, lanes, { placeX, top, hasRows, colourOf }) {
  const count = Math.max(most(lanes) + 1, 1);
  const pitch = hasRows ? 19 : Math.min(19, 760 / count);
  const marks = bars.map(({ task, title, start, finish, assigned }, i) => {
    const [x, y] = [placeX(start), top + lanes[i] * pitch];
    const [width, middle] = [Math.max(placeX(finish) - x - 1, 1), y + pitch * 0.43];
    const inside = hasRows ? (assigned ?? "") : task;
    const room = inside.length * 6 + 4;
    const times = `${title}: ${figure(start)} to ${figure(finish)}`;
    const hint = tip(assigned ? `${times}, ${assigned}` : times);
    const small = { "font-size": 10, "pointer-events": "none" };
    const isRight = x + width + room + 10 < FULL_WIDTH;
    return [
      finish > start
        ? svg("rect", { x, y, width, height: pitch * 0.86, rx: 2, fill: colourOf(assigned) }, hint)
        : svg("path", { d: `M${x} ${middle - 6}l6 6l-6 6l-6 -6z`, fill: INK }, hint),
      pitch > 12 && room < width
        ? label(x + width / 2, middle, inside, "middle", { ...small, fill: "#fff" })
        : hasRows && inside &&
          label(isRight ? x + width + 9 : x - 9, middle, inside, isRight ? "start" : "end", small),
      hasRows && label(placeX(0) - 10, middle, shorten(title, LONGEST_NAME), "end", { fill: INK }),
    ];
  });
  return { marks, bottom: top + count * pitch };
}

// Steps are time, level, time, level and so on.
function profileBand({ name, limit, steps }, placeX, { top, height, end }) {
  const levels = steps.filter((_, i) => i % 2 === 1);
  const [low, high] = [least([0, ...levels]), most([limit ?? 0, ...levels])];
  const placeY = (level) => top + height * (1 - (level - low) / (high - low || 1));
  const outline = levels.flatMap((
    level,
    i,
  ) => [[steps[2 * i], level], [steps[2 * i + 2] ?? end, level]]);
  const area = [[steps[0] ?? 0, 0], ...outline, [end, 0]].map((
    [time, level],
  ) => [placeX(time), placeY(level)]);
  const [left, right] = [placeX(0), placeX(end)];
  return [
    svg(
      "path",
      { d: trail(area), fill: COLOURS[0], "fill-opacity": 0.2, stroke: COLOURS[0] },
      tip(name),
    ),
    limit !== null &&
    rule(left, placeY(limit), right, placeY(limit), COLOURS[1], { "stroke-dasharray": "4 3" }),
    label(left - 8, top + 15, shorten(name, LONGEST_NAME), "end", { fill: INK }),
    label(
      left - 8,
      top + 30,
      limit === null ? `peak ${figure(high)}` : `limit ${figure(limit)}`,
      "end",
    ),
  ];
}

// A plan brings the names of its tasks and its unit of time, and keeps the order of its file.
function ganttChart({ bars, profiles }, { names = [], unit } = {}) {
  const all = bars.map(([task, start, finish, assigned], i) => {
    const title = names[i] && names[i] !== task ? `${task}: ${names[i]}` : task;
    return { task, title, start, finish, assigned };
  });
  const isPlan = names.length > 0 && bars.length <= MOST_NAMED_ROWS;
  const shown = isPlan ? all : all.filter((bar) => bar.finish > bar.start);
  if (!isPlan) shown.sort((a, b) => a.start - b.start || a.finish - b.finish);
  const hasRows = isPlan || shown.length <= MOST_TASK_ROWS;
  const end =
    most([...all.map((bar) => bar.finish), ...profiles.map(({ steps }) => steps.at(-2) ?? 0), 0]) ||
    1;
  const titles = [...(hasRows ? shown.map((bar) => bar.title) : []), ...profiles.map((p) => p.name)];
  const left = 16 +
    LETTER_WIDTH * Math.min(LONGEST_NAME, most([11, ...titles.map((title) => title.length)]));
  const right = FULL_WIDTH - 20;
  const placeX = (time) => left + (time / end) * (right - left);

  const teams = [...new Set(shown.map((bar) => bar.assigned).filter(Boolean))].sort(NATURAL.compare);
  // The projects of a portfolio each get a band of rows, so colours may repeat.
  const isBanded = !hasRows && teams.length > 1 && teams.every((team) => team.startsWith("project "));
  const coloured = isBanded || teams.length <= COLOURS.length ? teams : [];
  const keys = legend(isBanded ? [] : coloured.map((team, i) => [team, colour(i)]), left, right);
  const colourOf = (team) =>
    coloured.length > 0 && !team ? PLAIN_BAR : colour(Math.max(coloured.indexOf(team), 0));
  const lanes = hasRows
    ? [...shown.keys()]
    : sharedLanes(shown, (bar) => (isBanded ? teams.indexOf(bar.assigned) : 0));
  const tasks = taskBars(shown, lanes, { placeX, top: keys.height, hasRows, colourOf });
  const bands = isBanded && teams.map((team) => {
    const own = lanes.filter((_, i) => shown[i].assigned === team);
    const share = (least(own) + most(own) + 1) / 2 / (most(lanes) + 1);
    const y = keys.height + share * (tasks.bottom - keys.height);
    return label(left - 10, y, shorten(team, 12), "end", { fill: colourOf(team) });
  });
  const height = profiles.length > 2 ? 44 : 72;
  const tops = profiles.map((_, i) => tasks.bottom + 16 + i * (height + 12));
  const bottom = tops.length ? tops.at(-1) + height : tasks.bottom;
  const ticks = linearScale([0, end], 12).ticks.filter((tick) => tick <= end);
  return canvas(
    FULL_WIDTH,
    bottom + 40,
    keys.marks,
    ticks.map((
      t,
    ) => [
      rule(placeX(t), keys.height, placeX(t), bottom + 4, GRID),
      label(placeX(t), bottom + 14, figure(t)),
    ]),
    label((left + right) / 2, bottom + 31, unit ?? "time"),
    tasks.marks,
    bands,
    profiles.map((profile, i) => profileBand(profile, placeX, { top: tops[i], height, end })),
  );
}
