// A network's page: the load with nothing failed, and the worst failures, one of them on the map.
import { $, $$, delegate, number, showFragment, showProblem, toast } from "./dom.js";
import { request } from "./http.js";
import { percent } from "./map/fullness.js";
import { describeLink } from "./map/tip.js";

export function showToday(card, map) {
  const [menu, findings, caption] = [$("select", card), $(".findings", card), $("#shown span")];
  const intact = { html: caption.innerHTML };
  let latest = 0;

  /** Gives nothing if something else has been asked for meanwhile. */
  async function ask(more) {
    const mine = ++latest;
    const query = new URLSearchParams({ today: menu?.value ?? "", ...more });
    const answer = await request(`${card.dataset.url}&${query}`);
    return mine === latest ? answer : null;
  }

  function draw({ loads, shares, down = {}, html }, button) {
    map.showUtilizations(shares);
    map.mark("down", down);
    map.describeLink = (at) => {
      const { source, target } = map.data.links[at];
      const ways = [target, source].map((end, way) => {
        const amount = `${number(loads[2 * at + way])} ${map.data.unit}`;
        return `${amount} (${percent(shares[2 * at + way])}) towards ${map.data.nodes[end].id}`;
      });
      return [describeLink(map.data, at), ...ways].join("\n");
    };
    showFragment(caption, html);
    for (const each of $$("[data-risk]", card)) each.ariaPressed = each === button;
  }

  async function load() {
    card.ariaBusy = true;
    const answer = await ask({});
    if (!answer) return;
    card.ariaBusy = false;
    if (answer.error) return findings ? showProblem(findings, answer.error) : toast(answer.error);
    if (findings) showFragment(findings, answer.html);
    draw(Object.assign(intact, { loads: answer.loads, shares: answer.shares }));
  }

  delegate("click", "[data-risk]", async (button) => {
    if (button.ariaPressed === "true") return draw(intact);
    const answer = await ask({ risk: button.dataset.risk });
    if (answer?.error) toast(answer.error);
    else if (answer) draw(answer, button);
  });
  menu?.addEventListener("change", () => {
    for (const link of $$("[data-with-today]")) {
      const address = new URL(link.href);
      address.searchParams.set("today", menu.value);
      link.href = address;
    }
    load();
  });
  load();
}
