// Uses a report as a reader would. Anything on the console but "passed" fails the test.

const all = (selector, parent = document) => [...parent.querySelectorAll(selector)];

function expect(actual, expected) {
  const [is, should] = [actual, expected].map((value) => JSON.stringify(value));
  if (is !== should) throw new Error(`${is} should be ${should}`);
}

function press(parent, text) {
  all("button", parent).find((button) => button.textContent === text).click();
}

// The text of the file that a button saves.
function saved(parent, text) {
  let file;
  URL.createObjectURL = (blob) => ((file = blob.parts), "#");
  press(parent, text);
  return file.join("");
}

function run(check) {
  // A real Blob is read asynchronously, and the browser leaves as soon as the page has loaded.
  window.Blob = class {
    constructor(parts) {
      this.parts = parts;
    }
  };
  HTMLAnchorElement.prototype.click = () => {};
  check();
  console.log("passed");
}

function checkTablesAndNames() {
  const table = document.querySelector("#instances .card");
  const names = () => all("tbody tr", table).map((row) => row.cells[0].textContent);
  const filter = (text) => {
    const input = table.querySelector("input");
    input.value = text;
    input.dispatchEvent(new Event("input"));
  };

  expect(document.querySelector("h1").textContent, "auto and hga are level");
  expect(names().length, 15);
  press(table, "Next");
  expect(names().length, 5);
  press(table, "best found");
  expect(names().slice(0, 4), ["<img src=x onerror=alert(1)>", "=cmd()", "a_b%", "{{script}}"]);
  press(table, "best found");
  expect(names().slice(0, 2), ["plain_16", "plain_15"]);
  filter("no such name");
  expect(names(), []);
  filter("CMD");
  expect(names(), ["=cmd()"]);
  expect(saved(table, "CSV").split("\n")[1].split(",")[0], "'=cmd()");

  table.querySelector("tbody tr").click();
  const schedule = document.querySelector("#instance .card");
  expect(schedule.querySelector("h4").textContent, "=cmd(): makespan 6");
  const tasks = saved(schedule, "CSV").trim().split("\n").slice(1).map((line) => line.split(","));
  expect(tasks.map(([task, start, finish]) => [task, finish - start]), [["<\/script><b>", 2], [
    "'=1+1",
    4,
  ]]);
  expect(all("text", schedule).some((text) => text.textContent === "<\/script><b>"), true);
  expect(all("main img, main b, main script").length, 0);
  expect(saved(document.querySelector("#sets .card"), "LaTeX").includes("\\toprule"), true);
}

function checkEveryView() {
  checkCliques();
  const charts = new Set();
  const inspect = (parent) => {
    expect(parent.innerHTML.match(/.{0,60}(NaN|undefined|Infinity|null|\[object)/)?.[0], undefined);
    for (const chart of all("svg", parent)) {
      charts.add(chart.getAttribute("aria-label"));
      const file = new DOMParser().parseFromString(
        saved(chart.closest(".card"), "SVG"),
        "image/svg+xml",
      );
      expect([file.documentElement.namespaceURI, all("parsererror", file).length], [
        chart.namespaceURI,
        0,
      ]);
    }
  };
  const tryMenus = (parent) => {
    for (const menu of all("select", parent)) {
      menu.selectedIndex = menu.options.length - 1;
      menu.dispatchEvent(new Event("change"));
    }
    inspect(parent);
  };

  for (const choice of all(".choices button")) {
    choice.click();
    expect(document.querySelector("h1").textContent, choice.querySelector("b").textContent);
    tryMenus(document.querySelector("main"));
    for (const row of all("#instances tr[tabindex]")) {
      row.click();
      tryMenus(document.querySelector("#instance"));
    }
  }
  const wanted = [
    "Gaps",
    "Convergence",
    "Distribution of gaps",
    "Pareto fronts",
    "Progress by island",
  ];
  wanted.push("Diversity by island", "nsga2 by population", "nsga2 by crossover and population");
  wanted.push("Critical difference", "Runs within ", "auto by deadline");
  wanted.push(": makespan ", ": cost ", ": resources ", ": duration ");
  expect(wanted.filter((title) => ![...charts].some((chart) => chart.includes(title))), []);
}

function checkPrograms() {
  const charts = all("svg").filter((chart) => chart.ariaLabel.includes("Convergence"));
  expect(charts.length, 2);
  for (const chart of charts) {
    const words = all("text", chart).map((text) => text.textContent);
    expect(["auto", "mine", "milliseconds"].filter((word) => !words.includes(word)), []);
  }
  const tips = all("circle title", charts[1]).map((tip) => tip.textContent.split(" at ")[0]);
  expect([...new Set(tips.filter((tip) => tip.startsWith("mine")))].at(-1), "mine: 7");
  expect(document.querySelector(".notice").textContent.includes("<img src=x"), true);
  expect(all("main img, main script").length, 0);
}

function checkCliques() {
  expect(cliques([1, 1.5, 2.4, 4, 4.2], 1), [[0, 1], [1, 2], [3, 4]]);
  expect(cliques([1, 1.2, 1.4], 1), [[0, 2]]);
  expect(cliques([1, 2, 3], 0.5), []);
}
