// Downloads Python and the package, once.

const PATIENCE = 30_000; // milliseconds in which nothing arrives

/**
 * The message of a failure says what the reader can do.
 * @param {(share: number) => void} onProgress
 * @returns {Promise<Record<string, Blob>>}
 */
export async function downloadRuntime(onProgress) {
  if (location.protocol === "file:") {
    throw new Error("the playground needs a file server, such as `make playground`.");
  }
  const total = RUNTIME.reduce((sum, { size }) => sum + size, 0);
  const downloads = new AbortController();
  let [received, watchdog, isMissing] = [0, 0, false];
  const waitForMore = () => {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => downloads.abort(), PATIENCE);
  };
  const download = async ({ name, url }) => {
    const { signal } = downloads;
    let response = await fetch(url, { signal });
    if (!response.ok) response = await fetch(url, { signal, cache: "reload" }); // a cached refusal
    isMissing ||= response.status === 404;
    if (!response.ok) throw new Error(`the server answered ${response.status} for ${url}`);
    const counting = new TransformStream({
      transform(chunk, next) {
        waitForMore();
        onProgress((received += chunk.length) / total);
        next.enqueue(chunk);
      },
    });
    const content = response.body
      .pipeThrough(counting)
      .pipeThrough(new DecompressionStream("gzip"));
    const type = name.endsWith(".wasm") ? "application/wasm" : "text/javascript";
    return [name, new Blob([await new Response(content).arrayBuffer()], { type })];
  };
  try {
    waitForMore();
    return Object.fromEntries(await Promise.all(RUNTIME.map(download)));
  } catch (error) {
    const cause = downloads.signal.aborted ? "the download has stalled" : error.message;
    if (isMissing) dispatchEvent(new Event("missingfile")); // for `renew.js`
    const advice = isMissing
      ? "The site may have been updated: reload this page."
      : "Run or Check tries again.";
    throw new Error(`${cause.replace(/\.$/, "")}. ${advice}`, { cause: error });
  } finally {
    clearTimeout(watchdog);
    downloads.abort();
  }
}
