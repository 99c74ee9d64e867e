// Downloads Python and the package, once.

/**
 * @param {(share: number) => void} onProgress
 * @returns {Promise<Record<string, Blob>>}
 */
export async function downloadRuntime(onProgress) {
  if (location.protocol === "file:") {
    throw new Error("the playground needs a file server, such as `make playground`");
  }
  const total = RUNTIME.reduce((sum, { size }) => sum + size, 0);
  let received = 0;
  const download = async ({ name, url }) => {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`the server answered ${response.status} for ${url}`);
    const counting = new TransformStream({
      transform(chunk, next) {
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
  return Object.fromEntries(await Promise.all(RUNTIME.map(download)));
}
