// Puts the page together.

function factList(facts) {
  const fact = ([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value));
  return html("dl", {}, facts.map(fact));
}

function folderCard({ settings, launches }) {
  const starts = launches.map(({ started, version, hardware, command }) => [
    html("p", { class: "caption" }, `Started ${started} with Skerry ${version} on ${hardware}:`),
    html("pre", {}, command),
  ]);
  return html("div", { class: "card" }, factList(settings), starts);
}

function provenanceSection({ entrants }, { folders, version }) {
  const written = (parameters) =>
    Object.entries(parameters).map((entry) => entry.join("=")).join(" ");
  const rows = entrants.map((
    { name, algorithm, parameters },
  ) => [name, algorithm, written(parameters) || "defaults"]);
  return section(
    "provenance",
    "Provenance",
    folders.map(folderCard),
    plainTable("Configurations", "", ["name", "algorithm", "parameters"], rows),
    html("p", { class: "caption" }, `This page was written by Skerry ${version}.`),
  );
}

// Makes the header, with `above` over the report. `present` shows a report, or a later one.
function frame(...above) {
  const [extent, navigation, body] = [html("span"), html("nav"), html("div")];
  let chosen = null;
  document.body.append(
    html("header", {}, html("div", {}, html("b", {}, "Skerry"), extent, navigation)),
    html("main", {}, above, body),
  );

  function present(report) {
    const content = html("div");
    const choices = report.comparisons.map(({ title, verdict }, index) =>
      button([title, html("b", {}, verdict.headline)], () => choose(index))
    );

    function choose(index) {
      const comparison = report.comparisons[index];
      chosen = comparison?.title;
      choices.forEach((choice, i) => choice.setAttribute("aria-pressed", i === index));
      const [answer, ...rest] = comparison
        ? [...comparisonSections(comparison, report), provenanceSection(comparison, report)]
        : [section("notices", "So far", report.notices.map(noticeBox))];
      show(content, answer, tuningSection(report.tuning), rest);
      const link = ({ id }) => html("a", { href: `#${id}` }, id[0].toUpperCase() + id.slice(1));
      show(navigation, [...document.querySelectorAll("main section")].map(link));
      if (comparison) document.title = `Skerry: ${comparison.verdict.headline}`;
    }

    show(extent, report.extent);
    show(
      body,
      choices.length > 1 && html("div", { class: "choices" }, choices),
      report.omission && html("p", { class: "caption" }, report.omission),
      content,
    );
    choose(Math.max(report.comparisons.findIndex(({ title }) => title === chosen), 0));
  }

  return { body, present };
}

const DATA = JSON.parse(document.getElementById("data").textContent);
