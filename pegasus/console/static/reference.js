// The reference card. Its order code and its characters come from the machine's own declarations.

import { fixtures, update } from "./connection.js";
import { byId, element } from "./dom.js";

let table = null;
for (const [index, { code, notation, name, address }] of fixtures.order_code.entries()) {
  if (address !== fixtures.order_code[index - 1]?.address) {
    table = element("table", {}, element("caption", {}, address));
    byId("order-code").append(table);
  }
  // A notation in words needs no name beside it.
  const gloss = notation.includes("' = ") ? element("small", {}, ` ${name}`) : "";
  table.append(
    element("tr", {}, element("th", { scope: "row" }, code), element("td", {}, notation, gloss)),
  );
}

byId("tape-code").append(
  ...fixtures.tape_code.map(([figure, letter], value) =>
    element(
      "li",
      {},
      element("b", {}, value),
      figure === letter ? ` ${figure}` : ` ${figure} ${letter}`,
    ),
  ),
);

byId("show-card").onclick = ({ target }) => {
  const card = target.ariaExpanded !== "true";
  target.ariaExpanded = card;
  byId("card").hidden = !card;
  byId("program-view").classList.toggle("with-card", card);
  if (card) byId("card").scrollIntoView({ block: "nearest" });
  update({ card });
};
