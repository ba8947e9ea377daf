// Search is the one control that needs a script, so it stays hidden without one.
const search = document.getElementById("search");
const tables = [...document.querySelectorAll(".result")].map((element) => ({
  element,
  id: element.id.slice("table-".length).toLowerCase(),
  text: [...element.querySelectorAll("figcaption, .constants, .t")]
    .map((part) => part.textContent.toLowerCase())
    .join(" "),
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
  document.getElementById("matches").value = words.length ? `${shown} of ${tables.length}` : "";
}

search.hidden = false;
search.form.addEventListener("submit", (event) => event.preventDefault());
search.addEventListener("input", () => {
  filter();
  if (search.form.getBoundingClientRect().top < 1) document.querySelector(".index").scrollIntoView();
});
// A link must reach its table even when the search has hidden it.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#table-']");
  if (link && document.getElementById(link.hash.slice(1))?.hidden) {
    search.value = "";
    filter();
  }
});
