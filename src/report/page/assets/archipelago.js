// A running run: its islands in their topology, and how its result improves.

const ISLAND_VIEW = { width: 530, height: 270 };

// Where each island lies: on a grid for a torus, else on a circle.
function islandPlaces({ topology, island_count: count }, shown) {
  const { width, height } = ISLAND_VIEW;
  const sizes = Array.from({ length: Math.floor(Math.sqrt(count)) }, (_, i) => i + 1);
  const columns = count / sizes.findLast((rows) => count % rows === 0);
  if (topology === "torus" && columns < count) {
    const [across, down] = [Math.min(columns, shown), Math.ceil(shown / columns)];
    const room = Math.min(width / across, height / down);
    const at = (i) => [(i % columns + 0.5) * width / across, (Math.floor(i / columns) + 0.5) * height / down];
    return { radius: Math.min(25, 0.3 * room), at };
  }
  const [wide, tall] = shown > 1 ? [width / 2 - (shown > 12 ? 34 : 110), height / 2 - 28] : [0, 0];
  const angle = (i) => (2 * Math.PI * i) / shown - Math.PI / (shown === 2 ? 1 : 2);
  const at = (i) => [width / 2 + wide * Math.cos(angle(i)), height / 2 + tall * Math.sin(angle(i))];
  return { radius: Math.min(25, (2.4 * tall) / shown || 25), at };
}

// A dot travels along each route into an island that has had immigrants since `before`.
function islandMap(run, before) {
  const shown = most(run.islands.map(({ island }) => island + 1));
  const { radius, at } = islandPlaces(run, shown);
  const workers = [...new Set(run.islands.map(({ worker }) => worker))];
  const routes = run.islands.flatMap(({ island, sources, immigrants }) => {
    const earlier = before?.islands.find((other) => other.island === island)?.immigrants ?? 0;
    return sources.filter((source) => source < shown).map((source) => {
      const [[x1, y1], [x2, y2]] = [at(source), at(island)];
      // Bent, so that two directions and the wrap of a torus can be told apart.
      const bend = [(x1 + x2) / 2 + (y2 - y1) / 7, (y1 + y2) / 2 - (x2 - x1) / 7];
      return { path: `M${x1} ${y1}Q${bend.join(" ")} ${x2} ${y2}`, isBusy: immigrants > earlier };
    });
  });
  const every = Math.ceil(routes.length / 200);
  const migrant = ({ path }) =>
    svg(
      "circle",
      { r: 3.5, fill: COLOURS[1], class: "migrant" },
      svg("animateMotion", { path, dur: "1s", repeatCount: "indefinite" }),
    );
  const isle = ({ island, epoch, evaluations, immigrants, immigrants_kept, front, worker }) => {
    const [cx, cy] = at(island);
    const stroke = colour(2 * workers.indexOf(worker));
    const value = run.objectives.length > 1 ? front.length / 2 : front[0];
    const text = value === undefined ? "–" : (Math.abs(value) < 1e4 ? THOUSANDS : SHORT).format(value);
    const facts = `Island ${island} on ${worker}: epoch ${figure(epoch)}, ` +
      `${counted(evaluations, "evaluation")}, ${figure(immigrants_kept)} of ` +
      `${counted(immigrants, "immigrant")} kept`;
    return svg(
      "g",
      { class: "island" },
      tip(facts),
      svg("circle", { cx, cy, r: radius, fill: "#fff", stroke, "stroke-width": 2.5 }),
      radius >= 16 && label(cx, cy, text, "middle", { fill: INK }),
    );
  };
  const drawn = routes.filter((_, i) => i % every === 0);
  return canvas(
    ISLAND_VIEW.width,
    ISLAND_VIEW.height,
    drawn.map(({ path }) => svg("path", { d: path, fill: "none", stroke: "#c3ccd4", class: "route" })),
    drawn.filter(({ isBusy }) => isBusy).map(migrant),
    run.islands.map(isle),
  );
}

const SHORT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });

function pairsIn(numbers) {
  return Array.from({ length: numbers.length / 2 }, (_, i) => numbers.slice(2 * i, 2 * i + 2));
}

// The points of all islands that no other dominates, best first.
function commonFront({ islands, maximised }) {
  const [a, b] = [0, 1].map((i) => (maximised[i] ? -1 : 1));
  const points = islands.flatMap(({ front }) => pairsIn(front))
    .sort((p, q) => a * (p[0] - q[0]) || b * (p[1] - q[1]));
  let record = Infinity;
  return points.filter(([, second]) => b * second < record && ((record = b * second), true));
}

// What the page has seen of a run: its first front, and its last few states. One look may well
// find the same state as the last.
function remember(run, { first = [], looks = [null] } = {}) {
  const front = commonFront(run);
  return { run, front, first: first.length ? first : front, looks: [...looks, run].slice(-5) };
}

function runCard({ run, looks: [before], first, front }) {
  const { name, topology, island_count: count, islands, objectives, progress, history } = run;
  const hasFronts = objectives.length > 1;
  const fronts = [
    { name: "when first seen", colour: COLOURS[5], points: first },
    { name: "now", colour: COLOURS[1], points: front },
  ];
  const line = { name: `best ${objectives[0]}`, colour: colour(0), points: pairsIn(history) };
  const chart = hasFronts
    ? frontPlot(fronts, front, objectives)
    : linePlot([line], { scaleX: linearScale, yTitle: line.name, keys: [] });
  const shape = count === 1
    ? "One island."
    : `${counted(count, "island")}, topology ${topology}. Dots are migrants, and colours workers.`;
  const some = islands.length < count ? ` ${islands.length} are drawn.` : "";
  const inside = hasFronts ? "size of its front" : `best ${objectives[0]}`;
  return card(
    name,
    html("span", { class: "caption" }, `${Math.floor(100 * progress)}%`),
    html(
      "div",
      { class: "pair" },
      islandMap(run, before),
      chart ?? html("p", { class: "caption" }, "No valid schedule yet."),
    ),
    `${shape}${some} An island shows the ${inside}.`,
  );
}
