// After a new release, a cache may still give the old page, whose files are gone. This script keeps
// its name from release to release, so it still loads, and it fetches the page anew.

async function renew() {
  const [visit] = /** @type {PerformanceNavigationTiming[]} */ (
    performance.getEntriesByType("navigation")
  );
  const page = await fetch(location.pathname + location.search, { cache: "reload" });
  const text = await page.text();
  const files = [...document.querySelectorAll("#script, link[rel=stylesheet]")].map(
    (each) => each.getAttribute("src") ?? each.getAttribute("href"),
  );
  // Only once, since a host may go on giving now one page and now the other.
  const isOutdated = page.ok && files.some((file) => !text.includes(file));
  if (isOutdated && visit?.type !== "reload") location.reload();
}

const tryToRenew = () => renew().catch(() => {}); // with no network there is nothing newer

addEventListener("error", ({ target }) => target instanceof Element && tryToRenew(), true);
addEventListener("missingfile", tryToRenew);
