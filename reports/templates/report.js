// Search is the one control that needs a script, so it stays hidden without one.
const finder = document.querySelector(".finder");
const search = finder?.querySelector("input");
const tables = [...document.querySelectorAll(".finder ~ .result")].map((element) => ({
  element,
  id: element.dataset.id.toLowerCase(),
  text: `${element.querySelector(".main").textContent} ${element.dataset.verdict}`.toLowerCase(),
}));
const ids = new Set(tables.map((table) => table.id));

function matches(table, word) {
  // 12.1 is a table of its own, and not the start of 12.10.
  return ids.has(word) ? [word, `${word}-as-stated`].includes(table.id) : table.text.includes(word);
}

function filter() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const table of tables) table.element.hidden = !words.every((word) => matches(table, word));
  const shown = tables.filter((table) => !table.element.hidden).length;
  finder.querySelector("output").value = words.length ? `${shown} of ${tables.length}` : "";
}

if (finder) {
  finder.hidden = false;
  finder.addEventListener("submit", (event) => event.preventDefault());
  search.addEventListener("input", () => {
    filter();
    if (finder.getBoundingClientRect().top < 1) document.querySelector(".index").scrollIntoView();
  });
}

// A link must reach its table even when the search or the switch has hidden it.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#table-']");
  const result = link && document.getElementById(link.hash.slice(1))?.closest(".result");
  if (!result) return;
  for (const box of result.querySelectorAll(".switch")) box.checked = false;
  if (result.hidden) {
    search.value = "";
    filter();
  }
});
