// The live page: the coordinator's status above the report, and both kept up to date.

const POLL_MILLISECONDS = 1000;

function lengthOfTime(seconds) {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  if (hours > 0) return `${figure(hours)} h ${minutes} min`;
  return minutes > 0 ? `${minutes} min ${seconds % 60} s` : `${seconds} s`;
}

function stateOf({ live, runs, done, failed, workers, waiting_for }, isReachable) {
  if (!live && done + failed >= runs) return failed > 0 ? "Ended, with failures" : "Complete";
  if (!isReachable) return "No answer from Skerry; this is the last that it said";
  if (!live) return "No coordinator is running; its command again resumes";
  if (waiting_for) return `Waiting for ${waiting_for}`;
  return workers.length > 0 ? "Running" : "Waiting for workers";
}

function progressCard(status, isReachable) {
  const { live, runs, done, running, failed, progress, eta_seconds, workers, losses } = status;
  const rate = workers.reduce((sum, worker) => sum + worker.evaluations_per_second, 0);
  const facts = [
    ["Runs done", `${figure(done)} of ${figure(runs)}`],
    ["Failed", figure(failed)],
    live && ["Running", figure(running)],
    live && ["ETA", eta_seconds === null ? "unknown" : lengthOfTime(eta_seconds)],
    live && ["Workers", figure(workers.length)],
    live && ["Evaluations per second", figure(rate)],
    live && ["Workers lost", figure(losses)],
  ].filter(Boolean);
  return card(
    stateOf(status, isReachable),
    html("span", { class: "caption" }, `${Math.floor(100 * progress)}%`),
    [html("progress", { value: progress, "aria-label": "Progress" }), factList(facts)],
  );
}

// Its rows change each second, so it cannot be sorted. Workers that were lost come first.
function workerCard({ workers, lost }) {
  const all = [...lost.map((worker) => ({ ...worker, isGone: true })), ...workers];
  if (all.length === 0) return null;
  all.sort((a, b) => b.losses - a.losses || NATURAL.compare(a.name, b.name));
  const line = (tag, [name, ...figures]) =>
    html("tr", {}, html(tag, {}, name), figures.map((text) => html(tag, { class: "number" }, text)));
  const rows = all.map(({ name, slots, busy, evaluations_per_second, losses, isGone }) => {
    const state = isGone ? ["gone", "–"] : [busy, evaluations_per_second].map(figure);
    return line("td", [name, figure(slots), ...state, figure(losses)]);
  });
  const headings = line("th", ["worker", "slots", "busy", "evaluations per second", "times lost"]);
  const table = html("table", {}, html("thead", {}, headings), html("tbody", {}, rows));
  return card("Workers", [], html("div", { class: "scroll workers" }, table));
}

function watch(first) {
  const [panel, offer] = [html("section", { id: "live" }), html("div")];
  const view = frame(panel, offer);
  const token = `?${new URLSearchParams({ token: new URLSearchParams(location.search).get("token") })}`;
  let [news, edition, memories, isInUse] = [first.news, null, new Map(), false];
  for (const event of ["click", "input"]) view.body.addEventListener(event, () => (isInUse = true));

  async function ask(what) {
    const answer = await fetch(what + token, { cache: "no-store", signal: AbortSignal.timeout(60000) });
    if (!answer.ok) throw new Error(`${what}: ${answer.status}`);
    return answer.json();
  }

  function present(report, number) {
    const height = scrollY;
    view.present(report);
    scrollTo(scrollX, height);
    [edition, isInUse] = [number, false];
    show(offer);
  }

  async function renew() {
    const number = news.edition;
    present(await ask("report"), number);
  }

  function showStatus(isReachable) {
    const { status, trouble } = news;
    const running = isReachable ? status.shown.filter((run) => run.islands.length > 0) : [];
    memories = new Map(running.map((run) => [run.run, remember(run, memories.get(run.run))]));
    const scrolled = panel.querySelector(".workers")?.scrollTop ?? 0;
    const more = status.running > running.length && running.length > 0 &&
      html("p", { class: "caption" }, `${running.length} of the running runs are drawn.`);
    show(
      panel,
      trouble && html("p", { class: "notice warning" }, trouble),
      progressCard(status, isReachable),
      workerCard(status),
      [...memories.values()].map(runCard),
      more,
    );
    panel.querySelector(".workers")?.scrollTo(0, scrolled);
  }

  async function poll() {
    try {
      news = await ask("status");
      showStatus(true);
      // A new report would undo the reader's choice of a row, an order or a filter.
      if (news.edition !== edition && isInUse) show(offer, button("Show newer results", renew));
      else if (news.edition !== edition) await renew();
    } catch {
      showStatus(false);
    }
    setTimeout(poll, POLL_MILLISECONDS);
  }

  if (first.report) present(first.report, news.edition);
  showStatus(true);
  setTimeout(poll, POLL_MILLISECONDS);
}
