// Steps through a trace. A user's text reaches the page only as text nodes.
"use strict";
const ROW = 26; // pixels, as in the style sheet
const WINDOW = 15; // steps listed around the current one
const MANY = 40; // among more spaces, the idle ones start hidden
const LANE = 1000; // width of a timeline, in its own units

const $ = (id) => document.getElementById(id);
const traces = JSON.parse($("traces").textContent);
const clock = (time) => String(Number(time.toFixed(4)));
let trace, spaces, shown, at, chosen, timer;

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function load(index) {
  const steps = traces[index].steps.map(([action, space, time, routine, after]) => ({ action, space, time, routine, after }));
  trace = { ...traces[index], steps, end: steps.at(-1)?.time ?? 0 };
  const whole = typeof trace.start === "string";
  spaces = whole ? [] : tree();
  chosen = undefined;
  $("places").hidden = $("detail").hidden = whole;
  $("term").hidden = !whole;
  $("trace-title").textContent = trace.title;
  $("ending").textContent = trace.ending;
  $("waiting").hidden = trace.waiting.length === 0;
  $("waiting").lastChild.textContent = trace.waiting.map((pair) => pair.join(": ")).join("\n");
  const axis = trace.end > 0 ? `Time 0 to ${clock(trace.end)}` : `Steps 0 to ${steps.length}`;
  $("axis").replaceChildren(`${axis} \u2003 | acts \u2003 `, element("span", "key", "\u25cf"), " store changes");
  $("active").checked = spaces.length > MANY && steps.length > 0;
  $("slider").max = steps.length;
  at = steps.length;
  narrow();
  go(at);
}

// The spaces, each before its children, with the steps taken there and the stores that it held.
function tree() {
  const byName = new Map();
  const roots = [];
  const record = (step, places) => {
    for (const [name, store, consistent] of places) {
      if (!byName.has(name)) byName.set(name, { name, stores: [], acts: [], children: [] });
      byName.get(name).stores.push({ step, store, consistent });
    }
  };
  record(0, trace.start);
  trace.steps.forEach((step, index) => {
    record(index + 1, step.after);
    byName.get(step.space)?.acts.push(index + 1);
  });
  for (const space of byName.values()) {
    space.agent = space.name.split(".", 1)[0];
    space.parent = byName.get(space.name.slice(space.agent.length + 1));
    (space.parent?.children ?? roots).push(space);
  }
  const collator = new Intl.Collator("en", { numeric: true });
  const ordered = [];
  for (let space; (space = roots.pop()); ) {
    space.depth = (space.parent?.depth ?? -1) + 1;
    ordered.push(space);
    for (const child of space.children.sort((a, b) => collator.compare(b.agent, a.agent))) roots.push(child);
  }
  return ordered;
}

// Keeps the spaces that pass the filters, and their ancestors.
function narrow() {
  const text = $("filter").value.trim();
  const kept = new Set();
  for (const space of spaces) {
    const active = space.acts.length > 0 || space.stores.at(-1).step > 0;
    const named = space.name.includes(text) || space.stores.some(({ store }) => store.includes(text));
    if (!named || (!active && $("active").checked && !text)) continue;
    for (let above = space; above && !kept.has(above); above = above.parent) kept.add(above);
  }
  shown = spaces.filter((space) => kept.has(space));
  $("shown").textContent = `${shown.length} of ${spaces.length} spaces`;
  $("rows").style.height = `${shown.length * ROW}px`;
  drawSpaces();
}

function go(step) {
  at = Math.max(0, Math.min(trace.steps.length, step));
  const current = trace.steps[at - 1];
  $("slider").value = at;
  $("position").textContent = `step ${at} of ${trace.steps.length}` + (current?.time == null ? "" : `, time ${clock(current.time)}`);
  if (!$("term").hidden) $("term").textContent = current?.after ?? trace.start;
  const row = shown.findIndex((space) => space.name === current?.space) * ROW;
  const box = $("spaces");
  if (row >= 0 && (row < box.scrollTop || row + ROW > box.scrollTop + box.clientHeight)) box.scrollTop = row - box.clientHeight / 2;
  drawSpaces();
  drawSteps();
}

const storeOf = (space) => space.stores.findLast(({ step }) => step <= at);

function x(step) {
  const fraction = trace.end > 0 ? (trace.steps[step - 1]?.time ?? 0) / trace.end : step / Math.max(1, trace.steps.length);
  return Math.round(fraction * LANE);
}

function lane(space) {
  const svg = (tag, attributes) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    return made;
  };
  const marks = (steps, shape) => [...new Set(steps.map(x))].map((left) => `M${left} ${shape}`).join("");
  const drawn = svg("svg", { class: "lane", viewBox: `-20 0 ${LANE + 40} ${ROW}`, preserveAspectRatio: "none" });
  drawn.append(
    svg("path", { class: "life", d: `M${x(space.stores[0].step)} 13H${LANE}` }),
    svg("path", { class: "acts", d: marks(space.acts, "8v10") }),
    svg("path", { class: "tells", d: marks(space.stores.slice(1).map(({ step }) => step), "13h0") }),
    svg("path", { class: "now", d: marks([at], `0v${ROW}`) }),
  );
  return drawn;
}

// Only the rows in sight exist, so their number does not matter.
function drawSpaces() {
  const first = Math.floor($("spaces").scrollTop / ROW);
  const acting = trace.steps[at - 1]?.space;
  const rows = shown.slice(first, first + Math.ceil($("spaces").clientHeight / ROW) + 1).map((space, index) => {
    const now = storeOf(space);
    const name = element("span", "name", space.agent, element("i", "", space.name.slice(space.agent.length)));
    name.style.setProperty("--indent", `${Math.min(space.depth, 10) * 12}px`);
    const store = element("span", "store", now?.store ?? "not yet created");
    store.classList.toggle("empty", now?.store === "true");
    store.classList.toggle("changed", at > 0 && now?.step === at);
    store.classList.toggle("inconsistent", now?.consistent === false);
    const row = element("div", "row", name, store, lane(space));
    row.classList.toggle("unborn", !now);
    row.classList.toggle("acting", space.name === acting);
    row.style.top = `${(first + index) * ROW}px`;
    row.title = `${space.name}: ${store.textContent}`;
    row.onclick = () => {
      chosen = chosen === space ? undefined : space;
      drawSpaces();
    };
    return row;
  });
  $("rows").replaceChildren(...rows);
  const detailed = chosen ?? spaces.find((space) => space.name === acting) ?? spaces[0];
  if (!detailed) return;
  const now = storeOf(detailed);
  $("detail").firstChild.textContent = `Store of ${detailed.name}${now?.consistent === false ? " (inconsistent)" : ""}`;
  $("detail").lastChild.textContent = now?.store ?? "not yet created";
}

function drawSteps() {
  const first = Math.max(0, Math.min(at - Math.ceil(WINDOW / 2), trace.steps.length - WINDOW));
  const items = trace.steps.slice(first, first + WINDOW).map((step, index) => {
    const number = first + index + 1;
    const who = step.space ? [element("b", "", step.space), " "] : [];
    const item = element("li", "", element("span", "", String(number)), element("span", "", ...who, step.action));
    item.classList.toggle("routine", step.routine);
    item.classList.toggle("current", number === at);
    item.classList.toggle("cycle", trace.cycle !== null && number > trace.cycle);
    item.onclick = () => go(number);
    return item;
  });
  $("steps").replaceChildren(...items);
}

function play(playing) {
  clearInterval(timer);
  timer = undefined;
  $("play").textContent = playing ? "Pause" : "Play";
  if (!playing) return;
  if (at === trace.steps.length) go(0);
  timer = setInterval(() => {
    if (at < trace.steps.length) go(at + 1);
    else if (trace.cycle !== null && trace.cycle < at) go(trace.cycle + 1);
    else play(false);
  }, 400);
}

// An address that ends in #step=N opens at that step.
function follow() {
  const step = /^#step=(\d+)$/.exec(location.hash);
  if (step) go(Number(step[1]));
}

$("trace").append(...traces.map(({ title }) => new Option(title)));
$("trace").hidden = traces.length === 1;
$("trace-title").hidden = traces.length > 1;
$("trace").onchange = () => load($("trace").selectedIndex);
$("slider").oninput = () => go(Number($("slider").value));
$("back").onclick = () => go(at - 1);
$("forward").onclick = () => go(at + 1);
$("play").onclick = () => play(timer === undefined);
$("filter").oninput = $("active").onchange = narrow;
$("spaces").onscroll = drawSpaces;
window.onhashchange = follow;
load(0);
follow();
