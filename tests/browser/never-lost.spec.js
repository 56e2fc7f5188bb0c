// Random use of two tabs, against a model of what must survive. Each piece of work is a number of
// units that no other has, so its VaR tells which it is.
import { enter, expect, figure, file, settled, test, upload, visit } from "./support.js";
import { dataLink, dump, faultyStorage, follow, names, openAnalysis, savedAnalysis, setFault } from "./work.js";

const STEPS = 40;

/** The units of the made-up share in the open analysis, if it holds that. */
async function shownUnits(page) {
  const field = page.getByLabel("Units of ACME");
  return (await field.count()) ? Number(await field.inputValue()) : undefined;
}

const isOwnOpen = (page) =>
  page.getByLabel("In use").evaluate((select) => !/^(Sample|Link): /.test(select.selectedOptions[0].text));

for (const firstSeed of [1, 2, 3]) {
  test(`no analysis is lost without a delete, seed ${firstSeed}`, async ({ page, site, context }) => {
    let seed = firstSeed * 7919;
    const pick = (items) => items[(seed = (seed * 48271) % 2147483647) % items.length];
    await context.addInitScript(faultyStorage);
    const tabs = [page, await context.newPage()];
    for (const tab of tabs) await visit(tab, `${site.url}#method=historical`);
    const wanted = new Set();
    let [last, fault] = [100, ""];

    /** Lets a tab store what it was warned about, as a person would before leaving. */
    async function rescue(tab) {
      const again = tab.getByRole("button", { name: "Try again" });
      if (!(await again.count())) return;
      await setFault(tab, "");
      await again.click();
      await expect(again).toBeHidden();
      await setFault(tab, fault);
    }

    async function load(tab, fragment) {
      await rescue(tab);
      if (fragment === undefined) return tab.reload();
      await tab.goto(`${site.url}icon.svg`);
      await tab.goto(site.url + fragment);
    }

    const link = () => pick([dataLink(1), dataLink(2), "#hold=ACME=3", "#sample=stocks", "#confidence=80"]);
    async function drop(tab) {
      wanted.add(++last);
      await upload(tab, file(`${last}.json`, savedAnalysis(last, `${last}.csv`)));
    }
    async function edit(tab) {
      const before = await shownUnits(tab);
      if (!before) return enter(tab, { Confidence: pick(["95", "97.5"]) });
      // An edit takes the place of what it was made to, unless that was a link's copy.
      if (await isOwnOpen(tab)) wanted.delete(before);
      wanted.add(++last);
      await enter(tab, { "Units of ACME": String(last) });
    }
    const actions = {
      drop,
      edit,
      editAgain: edit,
      async editInBoth() {
        for (const tab of tabs) await edit(tab);
      },
      follow: (tab) => follow(tab, `${link()}&tab=risk&theme=${++last}`),
      loadLink: (tab) => load(tab, link()),
      loadBare: (tab) => load(tab, ""),
      reload: (tab) => load(tab),
      async open(tab) {
        const all = await names(tab);
        if (all.length) await openAnalysis(tab, pick(all));
      },
      async fail(tab) {
        await setFault(tab, (fault = fault ? "" : pick(["blocked", "full", "unreadable"])));
      },
      async remove(tab) {
        if (fault || !(await isOwnOpen(tab))) return;
        // In a fresh page, so that what is deleted is what is seen.
        await load(tab);
        await settled(tab);
        if (!(await isOwnOpen(tab))) return;
        wanted.delete(await shownUnits(tab));
        await tab.getByRole("button", { name: "My analyses" }).click();
        const row = tab.getByRole("listitem").filter({ hasText: "In use" });
        await row.getByRole("button", { name: "Delete" }).click();
        await row.getByRole("button", { name: "Delete for good" }).click();
        await tab.keyboard.press("Escape");
      },
    };

    const log = [];
    // It goes on until there is enough to lose.
    for (let step = 0; step < STEPS || wanted.size <= 3; step++) {
      const [index, name] = [pick([0, 1]), pick(Object.keys(actions))];
      log.push(`${name} in ${index}`);
      await actions[name](tabs[index]);
      for (const tab of tabs) await settled(tab);
    }
    await setFault(page, (fault = ""));
    for (const tab of tabs) await rescue(tab);
    await tabs[1].close();

    await load(page, "");
    const found = [];
    for (const name of await names(page)) {
      await openAnalysis(page, name);
      const units = await shownUnits(page);
      if (!wanted.has(units)) continue;
      found.push(units);
      // Its file is whole too. A link may have put the share on the sample, which has no such series.
      if (name.includes(".csv")) expect(await figure(page, "value")).toBeCloseTo(106 * units, 6);
    }

    expect(new Set(found), log.join(", ")).toEqual(wanted);
    const keys = Object.keys((await dump(page))["tailgauge analyses"]);
    expect(keys.filter((key) => key.startsWith("file ")).length).toBe(keys.length / 2);
  });
}
