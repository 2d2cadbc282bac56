// The checks that test-pages.sh appends to each page. They use the controls as a reader would.
"use strict";

function test(name) {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const one = (selector) => document.querySelector(selector);
  const text = (selector) => one(selector).textContent;
  const store = (path) => all("#rows .row").find((row) => row.firstChild.textContent === path)?.children[1].textContent;
  const set = (selector, property, value, event) => {
    one(selector)[property] = value;
    one(selector).dispatchEvent(new Event(event));
  };
  const same = (actual, expected) => {
    if (actual !== expected) throw new Error(`expected ${expected}, found ${actual}`);
  };
  const has = (actual, part) => same(actual.includes(part) ? part : actual, part);

  const checks = {
    five() {
      same(all("#rows .row").length, 5);
      has(text("#position"), "time 2.6");
      has(text("#command"), "--seed 1");
      same(store("0.1.root"), "Y > 5 and Y < 10");
      one("#back").click();
      same(store("0.1.root"), "Y > 5");
      set("#slider", "value", 0, "input");
      same(store("2.root"), "true");
      one("#forward").click();
      has(text("#position"), "step 1 of");
      all("#steps li")[2].click();
      has(text("#position"), "step 3 of");
    },
    thousand() {
      same(text("#shown"), "1000 of 1000 spaces");
      same(all("#rows .row").length < 30, true);
      set("#spaces", "scrollTop", 1e6, "scroll");
      same(store("10.10.9.root"), "X == 900");
      set("#filter", "value", "X == 900", "input");
      same(text("#shown"), "4 of 1000 spaces");
      set("#slider", "value", 0, "input");
      same(store("10.10.9.root"), "not yet created");
    },
    solutions() {
      const last = all("#trace option").findLastIndex((option) => option.text.endsWith("s = 1.root"));
      set("#trace", "selectedIndex", last, "change");
      has(store("1.root"), "Y > 9");
    },
    proof() {
      has(text(".headline"), "No solution");
      same(one("#player"), null);
    },
    lasso() {
      has(text("#ending"), "repeat for ever");
      same(all("#steps .cycle").length, 4);
    },
    names() {
      has(text("h1"), "<b>names.maude");
      has(text("#steps"), "<b>go");
      has(text("#term"), "<\/script><b>bold</b> &amp;");
      same(all("b").length, 0);
    },
    estimate() {
      same(all("svg").filter((chart) => chart.getBoundingClientRect().height > 100).length >= 2, true);
    },
  };
  try {
    checks[name]();
    same(all("[src], [href]:not([href^='data:']):not([href^='#'])").length, 0);
    same(document.documentElement.scrollWidth <= window.innerWidth, true);
    document.body.dataset.verdict = "passed";
  } catch (error) {
    document.body.dataset.verdict = error.stack.replace(/\s+/g, " ");
  }
}
