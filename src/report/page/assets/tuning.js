// What `skerry tune` tried: each configuration's lag against each of its parameters.

function parameterCard({ name, ticks }, index, entrants) {
  // A few disasters would flatten everything else.
  const lags = entrants.map(({ lag }) => lag).sort((a, b) => a - b);
  const cap = Math.max(lags[Math.floor(0.95 * (lags.length - 1))], 0);
  const texts = new Map(ticks);
  const x = {
    ticks: [...texts.keys()],
    text: (tick) => shorten(texts.get(tick), 14),
    share: (place) => 0.03 + 0.94 * place,
  };
  const y = linearScale([0, lags[0], cap]);
  const role = ({ is_winner, is_default }) => (is_winner ? 2 : is_default ? 1 : 0);
  const fills = [COLOURS[0], INK, COLOURS[1]];
  const keys = ["raced", "defaults", "winner"].map((text, i) => [text, fills[i]]);
  const shown = entrants.filter(({ values }) => values[index] !== null)
    .sort((a, b) => role(a) - role(b));
  const frame = { x, y, xTitle: name, yTitle: "lag behind the winner, points", keys, height: 170 };
  const chart = plot(frame, (placeX, placeY) =>
    shown.map((entrant) => {
      const { places, values, lag, runs } = entrant;
      const dot = {
        cx: placeX(places[index]),
        cy: placeY(Math.min(lag, y.ticks.at(-1))),
        r: role(entrant) ? 5 : Math.min(1.2 + Math.sqrt(runs) / 1.5, 5),
        fill: fills[role(entrant)],
        "fill-opacity": role(entrant) ? 1 : 0.35,
      };
      const text = `${name}=${values[index]}: lag ${figure(lag)} in ${counted(runs, "run")}`;
      return svg("circle", dot, tip(text));
    }));
  return chartCard(`Lag by ${name}`, chart, "Larger dots had more runs. The worst lie on the top edge.");
}

function tuningSection(tuning) {
  if (!tuning) return null;
  const { parameters, entrants, winner, field } = tuning;
  const order = [...parameters.keys()].sort((a, b) =>
    parameters[b].importance - parameters[a].importance
  );
  return section(
    "tuning",
    "Tuning",
    tableCard(winner, { title: winner.title }),
    pair(order.map((index) => parameterCard(parameters[index], index, entrants))),
    tableCard(field),
  );
}
