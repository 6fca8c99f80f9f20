// Folding, search and keys for the rows of the tree, which are siblings in depth-first order.
"use strict";
(() => {
  // A large tree opens only as many levels as fit in this many rows.
  const FIRST_ROWS = 150;
  const [tree, tools, search, only, found] = ["tree", "tools", "search", "only", "found"].map(id => document.getElementById(id));
  const path = [], levels = [];
  const nodes = Array.from(tree.children, (row, place) => {
    const depth = row.getAttribute("aria-level") - 1;
    levels[depth] = (levels[depth] || 0) + 1;
    return path[depth] = {
      row, place, depth, parent: path[depth - 1],
      name: row.querySelector(".name").textContent.toLowerCase(),
      isBranch: row.hasAttribute("aria-expanded"), isOpen: true, isKept: true, isMatch: true,
    };
  });
  if (!nodes.length) return;
  const nodeOf = new Map(nodes.map(node => [node.row, node]));
  let current = nodes[0], isFiltered = false;

  function makeCurrent(node) {
    current.row.removeAttribute("tabindex");
    (current = node).row.tabIndex = 0;
  }

  function focus(node) {
    if (!node) return;
    makeCurrent(node);
    node.row.focus({ preventScroll: true });
    node.row.scrollIntoView({ block: "nearest" });
  }

  function draw() {
    for (const node of nodes) {
      const { row, parent } = node;
      node.isShown = node.isKept && (!parent || parent.isShown && parent.isOpen);
      if (row.hidden === node.isShown) row.hidden = !node.isShown;
      if (!node.isShown) continue;
      row.classList.toggle("context", !node.isMatch);
      if (node.isBranch && row.ariaExpanded !== String(node.isOpen)) row.setAttribute("aria-expanded", node.isOpen);
    }
    if (!current.isShown) makeCurrent(nodes.find(node => node.isShown) || current);
  }

  // Shows the matches with their ancestors. A match may be unfolded, and the user's own folds return afterwards.
  function filter() {
    const text = search.value.trim().toLowerCase(), wasFiltered = isFiltered;
    isFiltered = Boolean(text || only.value);
    let matches = 0;
    for (const node of nodes) {
      if (!wasFiltered) node.wasOpen = node.isOpen;
      node.isMatch = node.name.includes(text) && (!only.value || node.row.querySelector("." + only.value) !== null);
      node.isKept = node.isMatch;
      node.isOpen = !isFiltered && node.wasOpen;
      matches += node.isMatch;
      if (!isFiltered || !node.isMatch) continue;
      for (let above = node.parent; above && !above.isOpen; above = above.parent) above.isKept = above.isOpen = true;
    }
    for (const node of nodes) node.isKept ||= Boolean(node.parent && node.parent.isKept && !node.parent.isOpen);
    found.value = isFiltered ? `${matches.toLocaleString("en")} of ${nodes.length.toLocaleString("en")}` : "";
    draw();
  }

  function fold(node, isOpen) {
    node.isOpen = isOpen;
    draw();
  }

  function reveal(node) {
    if (isFiltered) {
      search.value = only.value = "";
      filter();
    }
    for (let above = node.parent; above; above = above.parent) above.isOpen = true;
    draw();
    focus(node);
    node.row.scrollIntoView({ block: "center" });
  }

  function shownFrom(place, step) {
    while (nodes[place] && !nodes[place].isShown) place += step;
    return nodes[place];
  }

  const keys = {
    ArrowDown: () => focus(shownFrom(current.place + 1, 1)),
    ArrowUp: () => focus(shownFrom(current.place - 1, -1)),
    Home: () => focus(shownFrom(0, 1)),
    End: () => focus(shownFrom(nodes.length - 1, -1)),
    ArrowRight: () => current.isBranch && (current.isOpen ? keys.ArrowDown() : fold(current, true)),
    ArrowLeft: () => current.isBranch && current.isOpen ? fold(current, false) : focus(current.parent),
    " ": () => fold(current, !current.isOpen),
    Enter: () => (current.row.querySelector("a") || current.row).click(),
  };
  tree.addEventListener("keydown", event => {
    if (!Object.hasOwn(keys, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  tree.addEventListener("click", event => {
    const node = nodeOf.get(event.target.closest(".row"));
    if (!node || event.target.closest("a")) return;
    focus(node);
    if (getSelection().isCollapsed) fold(node, !node.isOpen);
  });

  for (const control of [search, only]) {
    control.addEventListener("input", () => {
      filter();
      if (tree.getBoundingClientRect().top < 0) document.getElementById("features").scrollIntoView();
    });
  }
  search.addEventListener("keydown", event => {
    if (event.key !== "Enter" && event.key !== "ArrowDown") return;
    event.preventDefault();
    focus(nodes.find(node => node.isShown && node.isMatch));
  });
  document.addEventListener("keydown", event => {
    if (event.key !== "/" || event.target === search || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    search.focus();
    search.select();
  });
  for (const button of tools.querySelectorAll("button")) {
    button.hidden = levels.length < 2;
    button.addEventListener("click", () => {
      for (const node of nodes) node.isOpen = button.id === "unfold" || !node.parent;
      draw();
    });
  }

  // A link leads to a row or to an explanation, and either may be folded away.
  function follow(hash) {
    const target = document.getElementById(hash.slice(1));
    if (nodeOf.has(target)) return reveal(nodeOf.get(target));
    const section = target?.closest("details");
    if (!section) return;
    section.open = true;
    target.scrollIntoView();
    target.querySelector("a")?.focus();
  }
  document.addEventListener("click", event => {
    const link = event.target.closest("a");
    if (link && link.hash === location.hash) setTimeout(follow, 0, link.hash);
  });
  addEventListener("hashchange", () => follow(location.hash));

  let openLevels = 1;
  for (let rows = levels[0] + levels[1]; (rows += levels[openLevels + 1]) <= FIRST_ROWS;) openLevels++;
  for (const node of nodes) node.isOpen = node.depth < openLevels;
  tools.hidden = false;
  makeCurrent(current);
  filter();
  follow(location.hash);
})();
