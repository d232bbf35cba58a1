// Adds sorting and searching to the tables of groups. The page is whole without it.
const plain = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });

function sortBy(head) {
  const body = head.closest("table").tBodies[0];
  const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const isWithheld = (row) => row.dataset.value === undefined;
  const compare =
    head.dataset.sort === "name"
      ? (a, b) => sign * collator.compare(a.dataset.name, b.dataset.name)
      : (a, b) => isWithheld(a) - isWithheld(b) || sign * (a.dataset.value - b.dataset.value) || 0;
  body.append(...[...body.rows].sort(compare));
  for (const other of head.parentElement.cells) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
}

function showMatches(wanted) {
  const sections = [...document.querySelectorAll("section.groups")];
  for (const section of sections) {
    const rows = [...section.querySelectorAll("tbody tr")];
    for (const row of rows) row.hidden = !plain(row.dataset.name).includes(plain(wanted.trim()));
    section.hidden = rows.every((row) => row.hidden);
  }
  document.getElementById("no-match").hidden = sections.some((section) => !section.hidden);
}

for (const head of document.querySelectorAll("th[data-sort]")) {
  const button = document.createElement("button");
  button.append(...head.childNodes);
  head.append(button);
  head.addEventListener("click", () => sortBy(head));
}
const search = document.getElementById("search");
search.hidden = false;
search.addEventListener("input", (event) => showMatches(event.target.value));
